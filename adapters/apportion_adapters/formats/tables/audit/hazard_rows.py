"""What else a hazard's row can say of its target, or of its logic."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from apportion.sdk import Question, some
from apportion_adapters.formats.tables.asking import brief, excerpt
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.kinds.targets import target_answer
from apportion_adapters.formats.tables.reading import Reading

_BANDED_STANDARD = "SIL"  # each of its levels is a tenfold reduction of risk (IEC 61508-1, Table 2)
_REDUCTION = re.compile(r"(?i)\bRRF\b|risk reduction")
_FAILURE_ON_DEMAND = re.compile(r"(?i)\bPFD")
_REACHED = re.compile(r"(?i)achiev|actual|calc|result|verif")


def questions(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Yield the questions about the rows of a hazard analysis."""
    if reading.table.kind == "hazards":
        yield from _about_risk_reduction(reading, scope)
        yield from _about_other_hazards(reading, scope)


def _about_risk_reduction(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Ask about a required risk reduction, or probability on demand, of a higher SIL's band."""
    table, standard = reading.table, scope.known.standard
    if not standard or standard.label != _BANDED_STANDARD:
        return
    for column, title in enumerate(table.titles):
        is_reduction = bool(_REDUCTION.search(title))
        if column in table.chosen or _REACHED.search(title):
            continue
        if not is_reduction and not _FAILURE_ON_DEMAND.search(title):
            continue
        levels, lines = {}, []
        for (row, place), hazards in zip(table, reading.subjects, strict=True):
            rank = min(_band(row[column], is_reduction), standard.ranks[-1])
            for hazard in hazards:
                if scope.is_above(rank, [hazard]):
                    levels[hazard] = standard.labelled(standard.levels[rank])
                    lines.append(place.line)
        if levels:
            raised = some([f"{hazard} is {level}" for hazard, level in levels.items()], 3)
            yield Question.open(
                "target",
                [title, *map("=".join, levels.items())],
                f"by {table.quoted(column)}, {raised}, which is above the target. Which counts?",
                table.cell_place(table.place.at(lines[0]), column),
                [target_answer(levels, raised)],
                as_it_is="The target that is stated",
                cells=excerpt(table, lines, column),
            )


def _band(cell: str, is_reduction: bool) -> int:
    """Return the SIL whose band holds a number. A reduction of exactly 100 still needs SIL 1."""
    text = re.sub(r"(?<=[1-9])[,. ](?=\d{3}$)", "", cell) if is_reduction else cell
    with suppress(ValueError, OverflowError):
        exponent = math.log10(float(text.replace(",", ".")))
        return math.ceil(round(exponent if is_reduction else -exponent, 9)) - 1
    return 0


def _about_other_hazards(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Ask about a description that has the ID of a lower hazard, as "same cuts as H1" does."""
    table, known = reading.table, scope.known
    for column in reading.columns_used_as("description"):
        for (row, place), hazards in zip(table, reading.subjects, strict=True):
            rank = max((known.targets.get(hazard) or 0 for hazard in hazards), default=0)
            others = [h for h in scope.hazards_in(row[column]) if re.search(r"\d", h)]
            lower = [h for h in others if h not in hazards and scope.is_above(rank, [h])]
            if lower and known.standard:
                level = known.standard.labelled(known.standard.levels[rank])
                yield Question.open(
                    "target",
                    [*hazards, *lower, level],
                    f"'{brief(row[column])}' refers to {some(lower)}, which has a lower target. "
                    f"Does its logic cause '{hazards[0]}' too?",
                    table.cell_place(place, column),
                    [target_answer(dict.fromkeys(lower, level), f"Yes, so it needs {level}")],
                    as_it_is="No, or the logic says so already",
                    cells=excerpt(table, [place.line], column),
                )
