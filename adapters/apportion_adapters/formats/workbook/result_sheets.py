"""The sheets that state a result: Summary, Allocation and Claims."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal

from apportion import Result, __version__
from apportion.sdk import Budget, standards
from apportion_adapters.formats.tables.fields import DESCRIPTION_AS_SOLVED
from apportion_adapters.formats.tables.sheets import Cell, Sheet, shortened
from apportion_adapters.formats.tables.words import BESIDE, Words
from apportion_adapters.formats.workbook.layout import (
    Placement,
    Upkeep,
    colour_verdict,
    put_entry_table,
    put_paragraphs,
    question_lines,
)
from apportion_adapters.formats.workbook.marks import ALLOCATION_END, CLAIMS, GONE, SUMMARY
from apportion_adapters.formats.workbook.page import Page, as_number
from apportion_adapters.helpers.scope import NOT_ESTABLISHED, REASONS_SECONDS

_MOST_FINDINGS = 100
_Line = tuple[str, Cell]


def put_allocation(page: Page, result: Result, budget: Budget, words: Words) -> Placement:
    """Each element's level, cost and reason. Where there is no allocation, the levels are blank."""
    model, standard = result.study.model, result.study.model.standard
    reasons = result.reasons(budget.part(REASONS_SECONDS)).elements if result.ranks else {}
    rows = []
    for key, (element, costs) in enumerate(model.costs.items(), 1):
        level = None
        found: Sequence[Cell] = (None, None, "there is no allocation; see the summary")
        if (rank := result.ranks.get(element)) is not None:
            level, notation = (
                standard.levels[rank],
                standard.notation(rank, model.inherited[element]),
            )
            found = (notation, as_number(costs[rank]), shortened(reasons[element]))
        rows.append((element, level, *words.beside(element), *found, key))
    table = Sheet(page.name, ("Element", standard.label, *BESIDE, *ALLOCATION_END), rows, BESIDE)
    first = page.earlier.grid.rows[0] if page.earlier else []
    labels = [title for title in first if title in {own.label for own in standards()}]
    upkeep = Upkeep(
        keys=["Element"],
        is_ours=lambda row: row["Key"] or row["Reason"] == GONE or row["Element"] in model.costs,
        gone={"Reason": GONE},
        renamed={} if standard.label in first else dict.fromkeys(labels[:1], standard.label),
    )
    return put_entry_table(page, table, standard, upkeep)


def put_claims(page: Page, result: Result, budget: Budget, words: Words) -> None:
    """The pairs behind the register."""
    rows: list[Sequence[Cell]] = [("NONE LISTED: there is no valid allocation", None, None, None)]
    if result.is_sound:
        claims = result.claims(budget)
        rows = [
            (*pair, shortened(", ".join(hazards)), words.of_all(pair))
            for pair, hazards in claims.hazards.items()
        ]
        if not claims.complete:
            rows.insert(0, ("INCOMPLETE: more pairs are needed than these", None, None, None))
    table = Sheet(page.name, (*CLAIMS, DESCRIPTION_AS_SOLVED), rows, [DESCRIPTION_AS_SOLVED])
    upkeep = Upkeep(
        keys=CLAIMS[:2],
        is_ours=lambda row: row[CLAIMS[1]] or row[CLAIMS[0]].startswith(("NONE", "INCOMPLETE")),
        gone={"Hazards": "no longer applies"},
    )
    put_entry_table(page, table, result.study.model.standard, upkeep)


def put_summary(page: Page, result: Result, names: Mapping[str, str], words: Words) -> None:
    """Write the verdict, the open questions, the headline facts, and what to do next.

    `names` gives each sheet's name in this workbook.
    """
    study, standard = result.study, result.study.model.standard

    def worded(name: str) -> str:
        text = words.beside(name)[0]
        return f"{name} ({text})" if text else name

    header = study.header._asdict()
    verdict, asked = result.verdict(), set(map(str, result.questions))
    lines: list[_Line] = [("Verdict", verdict.text), *question_lines(result.questions)]
    lines += [(name, Decimal(text) if name == "Cost" else text) for name, text in result.summary()]
    lines += [("Standard", f"{standard.title} ({standard.label}), by {study.by}")]
    lines += [(name.capitalize(), text) for name, text in header.items() if text]
    lines += [("Read", result.reading_summary())]
    lines += [("Conflict", str(cause)) for cause in result.conflict]
    lines += [("Violation", str(violation)) for violation in result.violations[:_MOST_FINDINGS]]
    lines += [
        ("Changed", f"{worded(e)}: {old or 'new'} to {new or 'gone'}")
        for e, old, new in result.changes
    ]
    lines += [
        ("Condition", f"{worded(event)} gets no level and lends no credit: {why}")
        for event, why in study.model.condition_reasons.items()
    ]
    lines += [("Warning", warning) for warning in result.warnings if warning not in asked]
    analysis = standard.independence_analysis
    lines += [("Not established", text.format(analysis=analysis)) for text in NOT_ESTABLISHED]
    if result.ranks:
        lines.append(
            (
                "To try a level",
                f"Change it on the sheet '{names['Allocation']}'. The sheet '{names['Check']}' "
                f"follows at once.",
            )
        )
    if "Independence" in names:
        lines.append(
            (
                "To answer a claim",
                f"Set its status on the sheet '{names['Independence']}', and solve this workbook. "
                f"A rejected claim is then not relied on.",
            )
        )
    lines += [
        (
            "To keep a level",
            f"Enter it under Fixed on the sheet '{names['Elements']}', and solve this workbook. "
            f"Limits, costs and kinds go there too.",
        ),
        (
            "To declare a dependence",
            f"List the elements under one group on the sheet '{names['Dependencies']}', and solve "
            f"this workbook.",
        ),
        (
            "Written by",
            f"apportion {__version__}. This sheet does not follow later edits, and each run "
            f"rewrites its first two columns.",
        ),
    ]
    put_paragraphs(page, SUMMARY, lines)
    colour_verdict(page, verdict.colour)
