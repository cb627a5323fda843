"""The independence register as a table, in and out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from apportion import InputError, Result, Review, Study
from apportion.sdk import Budget, Claim, Place, UnsupportedError, suggestion
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.finding import find_tables
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.sheets import Cell, Sheet, shortened
from apportion_adapters.formats.tables.spellings import DESCRIPTION_AS_SOLVED
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.formats.tables.words import Words
from apportion_adapters.helpers.cell_text import BLANKS, UNREADABLE, for_people
from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer

STATUSES: tuple[Literal["open", "confirmed", "rejected"], ...] = ("open", "confirmed", "rejected")
BEFORE_SIDES = ("ID", "Status", "Change", "Hazards", "Gate or host", "Scheme", "Required at")
AFTER_SIDES = ("Levels as solved", DESCRIPTION_AS_SOLVED, "Shared values", "Format version")
"""The columns that each run writes. All others are the user's."""

_INCOMPLETE = "INCOMPLETE: the allocation relies on more claims than were found in time"


def add_register(table: Table, context: Context) -> None:
    """Add a record for each row."""
    status = _status_column(table)
    cells = (cell for column in table.columns("side") for cell in table.filled(column))
    is_about_study = any(any(map(context.is_element, _names(c, context.is_element))) for c in cells)
    has_verdict = not {*STATUSES[1:]}.isdisjoint(map(word_of, table.filled(status)))
    if is_about_study or has_verdict or table.is_chosen or "Required at" in table.titles:
        context.draft.register += _reviews(table, context.is_element)
    else:
        table.leave("it names nothing of the study")


def _status_column(table: Table) -> int:
    found = [column for column, title in enumerate(table.read_as) if word_of(title) == "status"]
    if len(found) != 1 or len(table.columns("side")) < 2:
        message = 'a register needs one column "Status", and "Side 1", "Side 2" and so on'
        raise InputError(f"{message}; name them with --column TITLE=FIELD", table.place)
    return found[0]


def _reviews(table: Table, is_known: Callable[[str], bool]) -> list[Review]:
    status, sides = _status_column(table), table.columns("side")
    own = next(iter(table.columns("id")), None)
    others = [column for column in range(len(table.titles)) if column not in (status, own, *sides)]
    for use, columns in (("status", [status]), ("id", [own]), ("side", sides), ("kept", others)):
        for column in columns:
            table.use(column, use)
    found = []
    for row, place in table:
        text = table.text(row, status, place)
        stated = next((known for known in STATUSES if known == (word_of(text) or "open")), None)
        if stated is None:
            message = f"unknown status '{text}'{suggestion(text, STATUSES)}"
            raise InputError(
                f"{message}; write {', '.join(STATUSES)}", table.cell_place(place, status)
            )
        cells = {
            table.title(c): for_people(row[c]) if row[c].startswith(UNREADABLE) else row[c]
            for c in others
        }
        refuse_newer(cells.get("Format version") or FORMAT_VERSION, place)
        names = [side for c in sides if (side := _names(table.text(row, c, place), is_known))]
        if names or cells.get("Change") != _INCOMPLETE:
            found.append(Review(names, stated, table.text(row, own, place), cells, place))
    return found


def _names(cell: str, is_known: Callable[[str], bool], marks: str = "\n;, ") -> list[str]:
    """The names in a cell. A comma or a space parts them only where that gives known ones."""
    if cell in BLANKS or is_known(cell) or not marks:
        return [] if cell in BLANKS else [cell]
    parts = [part.strip() for part in re.split(marks[0], cell)]
    names = [name for part in parts for name in _names(part, is_known, marks[1:])]
    is_sure = {",": any, " ": all}.get(marks[0], bool)
    return names if is_sure(map(is_known, names)) else [cell]


def side_cell(names: Sequence[str]) -> str:
    """A side as one cell."""
    return ("\n" if any(";" in name for name in names) else "; ").join(names)


def stated_sheet(rows: Sequence[Review]) -> Sheet:
    """Rows of a study's register, as they were stated."""
    width = max([2, *(len(row.sides) for row in rows)])
    titles = list(dict.fromkeys(title for row in rows for title in row.cells))
    cells = [
        (row.id, row.status, *_side_cells(row.sides, width), *map(row.cells.get, titles))
        for row in rows
    ]
    return Sheet("Independence", ("ID", "Status", *side_titles(width), *titles), cells)


def side_titles(width: int) -> list[str]:
    """Side 1, Side 2 and so on."""
    return [f"Side {number}" for number in range(1, width + 1)]


def _side_cells(sides: Sequence[Sequence[str]], width: int) -> list[Cell]:
    return [*map(side_cell, sides), *[None] * (width - len(sides))]


def users_titles(study: Study) -> list[str]:
    """The titles of the columns that the user fills in."""
    stated = (title for row in study.register for title in row.cells)
    titles = dict.fromkeys(["Evidence", *study.model.standard.coupling_factors, *stated])
    return [title for title in titles if title not in (*BEFORE_SIDES, *AFTER_SIDES)]


def register_sheet(
    result: Result,
    budget: Budget,
    is_wanted: Callable[[Claim], bool] = lambda _: True,
    least_sides: int = 2,
) -> Sheet:
    """A row for each claim, then for each of the study's other rows that `is_wanted`."""
    register, words = result.register(budget), Words(result.study)
    others = list(filter(is_wanted, register.others))
    width = max([least_sides, *(len(claim.sides) for claim in (*register.claims, *others))])
    own = users_titles(result.study)
    titles = (*BEFORE_SIDES, *side_titles(width), *AFTER_SIDES[:-1], *own, AFTER_SIDES[-1])
    found = [(claim, _found(claim, result, words)) for claim in register.claims]
    rows: list[Sequence[Cell]] = []
    for claim, cells in (*found, *((other, {}) for other in others)):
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
        rows.insert(0, [_INCOMPLETE if title == "Change" else None for title in titles])
    return Sheet("Independence", titles, rows, [DESCRIPTION_AS_SOLVED])


def _found(claim: Claim, result: Result, words: Words) -> dict[str, str]:
    """What this run says of a claim, by title."""
    study, levels = result.study, result.study.model.standard.levels
    where = claim.gate or claim.host or ""
    text = study.describe("gate", claim.gate).text if claim.gate else ""
    hazards = (f"{n} ({own})" if (own := words.of_hazard(n)) else n for n in claim.hazards)
    ranks = ({result.rank_of(name) for name in side} for side in claim.sides)
    described = (words.of_all(side) or "-" for side in claim.sides)
    return {
        "Hazards": shortened("; ".join(hazards)),
        "Gate or host": f"{where} ({text})" if text else where,
        "Scheme": "; ".join(claim.schemes),
        "Required at": claim.required_at,
        "Levels as solved": " | ".join(", ".join(levels[r] for r in sorted(own)) for own in ranks),
        DESCRIPTION_AS_SOLVED: shortened("\nagainst\n".join(described))
        if any(map(words.of_all, claim.sides))
        else "",
        "Shared values": shortened("\n".join(claim.shared)),
    }


def refuse_loss(grids: Iterable[Grid], result: Result, place: Place) -> None:
    """Refuse to write over a register whose answers the study does not hold."""

    def is_answered(row: Review | Claim) -> bool:
        own = (text for title, text in row.cells.items() if title not in BEFORE_SIDES + AFTER_SIDES)
        return row.status != "open" or any(own)

    held: list[Review | Claim] = [*result.study.register, *result.register().claims]
    known = {row.id or ";".join(map(side_cell, row.sides)) for row in held if is_answered(row)}
    tables = (t for grid in grids for t in find_tables(grid, Choices()) if t.kind == "independence")
    for row in (own for table in tables for own in _reviews(table, lambda _: True)):
        if is_answered(row) and (row.id or ";".join(map(side_cell, row.sides))) not in known:
            raise UnsupportedError(
                place.says(
                    "it is not overwritten, since its independence register has answers that would "
                    "be lost; give it as an input, or write to another file"
                )
            )
