"""The independence register of a result, as a table for the user to answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from apportion import Result, Review, Study
from apportion.sdk import Budget, Claim, Place, UnsupportedError
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.fields import DESCRIPTION_AS_SOLVED
from apportion_adapters.formats.tables.finding.tables import find_tables
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.kinds.independence import (
    AFTER_SIDES,
    BEFORE_SIDES,
    INCOMPLETE,
    KIND,
    read_register,
    side_cell,
    side_titles,
)
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.sheets import Cell, Sheet, shortened
from apportion_adapters.formats.tables.words import Words
from apportion_adapters.helpers.versions import FORMAT_VERSION


def users_titles(study: Study) -> list[str]:
    """Return the titles of the columns that the user fills in."""
    stated = (title for row in study.register for title in row.cells)
    titles = dict.fromkeys(["Evidence", *study.model.standard.coupling_factors, *stated])
    return [title for title in titles if title not in (*BEFORE_SIDES, *AFTER_SIDES)]


def register_sheet(
    result: Result,
    budget: Budget,
    is_wanted: Callable[[Claim], bool] = lambda _: True,
    least_sides: int = 2,
) -> Sheet:
    """Return a row for each claim, then for each of the study's other rows that `is_wanted`."""
    register, words = result.register(budget), Words(result.study)
    others = list(filter(is_wanted, register.others))
    width = max([least_sides, *(len(claim.sides) for claim in (*register.claims, *others))])
    of_user = users_titles(result.study)
    titles = (*BEFORE_SIDES, *side_titles(width), *AFTER_SIDES[:-1], *of_user, AFTER_SIDES[-1])
    current = [(claim, _cells_of(claim, result, words)) for claim in register.claims]
    rows: list[Sequence[Cell]] = []
    for claim, cells in (*current, *((other, {}) for other in others)):
        cells = {
            **claim.cells,
            **cells,
            "ID": claim.id,
            "Status": claim.status,
            "Change": claim.change,
        }
        cells |= dict(zip(side_titles(width), map(side_cell, claim.sides), strict=False))
        rows.append([*(cells.get(title) or None for title in titles[:-1]), FORMAT_VERSION])
    if result.is_sound and not register.complete:
        rows.insert(0, [INCOMPLETE if title == "Change" else None for title in titles])
    return Sheet("Independence", titles, rows, [DESCRIPTION_AS_SOLVED])


def _cells_of(claim: Claim, result: Result, words: Words) -> dict[str, str]:
    """Return what this run says of a claim, by title."""
    study, levels = result.study, result.study.model.standard.levels
    where = claim.gate or claim.host or ""
    text = study.describe("gate", claim.gate).text if claim.gate else ""
    hazards = (f"{n} ({worded})" if (worded := words.of_hazard(n)) else n for n in claim.hazards)
    ranks = ({result.rank_of(name) for name in side} for side in claim.sides)
    described = (words.of_all(side) or "-" for side in claim.sides)
    return {
        "Hazards": shortened("; ".join(hazards)),
        "Gate or host": f"{where} ({text})" if text else where,
        "Scheme": "; ".join(claim.schemes),
        "Required at": claim.required_at,
        "Levels as solved": " | ".join(
            ", ".join(levels[r] for r in sorted(side)) for side in ranks
        ),
        DESCRIPTION_AS_SOLVED: shortened("\nagainst\n".join(described))
        if any(map(words.of_all, claim.sides))
        else "",
        "Shared values": shortened("\n".join(claim.shared)),
    }


def refuse_loss(grids: Sequence[Grid], result: Result, place: Place) -> None:
    """Refuse to write over a register whose answers the study does not hold."""

    def is_answered(row: Review | Claim) -> bool:
        entered = (
            text for title, text in row.cells.items() if title not in BEFORE_SIDES + AFTER_SIDES
        )
        return row.status != "open" or any(entered)

    held: list[Review | Claim] = [*result.study.register, *result.register().claims]
    known = {row.id or ";".join(map(side_cell, row.sides)) for row in held if is_answered(row)}
    tables = [table for table in find_tables(grids, Choices({})) if table.kind == KIND.name]
    readings = (read_register(table, Known(options={}), lambda _: True) for table in tables)
    for row in (review for reading in readings for review in reading.statements.register):
        if is_answered(row) and (row.id or ";".join(map(side_cell, row.sides))) not in known:
            raise UnsupportedError(
                place.says(
                    "it is not overwritten, since its independence register has answers that would "
                    "be lost; give it as an input, or write to another file"
                )
            )
