"""The independence register: which elements are claimed, confirmed or denied to be independent."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from apportion import Review
from apportion.sdk import Place
from apportion_adapters.formats.tables.asking import missing_column, only_column
from apportion_adapters.formats.tables.cells.keywords import keyword
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.cells.names import names_in
from apportion_adapters.formats.tables.fields import DESCRIPTION_AS_SOLVED
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import ATTRIBUTE, Field, word_of
from apportion_adapters.helpers.cell_text import UNREADABLE, Row, for_people
from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer

_Status = Literal["open", "confirmed", "rejected"]
STATUSES: tuple[_Status, ...] = ("open", "confirmed", "rejected")
BEFORE_SIDES = ("ID", "Status", "Change", "Hazards", "Gate or host", "Scheme", "Required at")
AFTER_SIDES = ("Levels as solved", DESCRIPTION_AS_SOLVED, "Shared values", "Format version")
"""The columns that each run writes. All others are the user's."""
INCOMPLETE = "INCOMPLETE: the allocation relies on more claims than were found in time"

_OFFERS = {
    "rejected": "They are not independent",
    "open": "It is not decided yet",
    "confirmed": "Their independence is confirmed",
}


def _fits(header: Titles) -> bool:
    return header.fields.count("side") > 1 and "status" in header.has


def _read(table: Table, known: Known) -> Reading:
    return read_register(table, known, known.is_named)


def read_register(table: Table, known: Known, is_name: Callable[[str], bool]) -> Reading:
    """Read a record for each row. `is_name` tells where a comma or a space parts two names."""
    reading = Reading(table, known)
    status, sides = reading.use(only_column(table, "status"), "status"), table.columns("side")
    if status is None:
        raise missing_column(table, "status", "the status")
    if len(sides) < 2:
        raise missing_column(table, f"side {len(sides) + 1}", "another side")
    identifier = reading.use(next(iter(table.columns("id")), None), "id")
    for column in sides:
        reading.use(column, "side")
    others = [column for column in range(len(table.titles)) if column not in reading.uses]
    for column in others:
        reading.use(column, "kept")
    for row, place in table:
        verdict = _status_in(table, row, status, place)
        cells = {
            _kept_title(table, column): for_people(row[column])
            if row[column].startswith(UNREADABLE)
            else row[column]
            for column in others
        }
        refuse_newer(cells.get("Format version") or FORMAT_VERSION, place)
        listed = (
            with_meanings(table, c, names_in(table.text(row, c, place), is_name)) for c in sides
        )
        names = [list(side) for side in listed if side]
        if names or cells.get("Change") != INCOMPLETE:
            review = Review(names, verdict, table.text(row, identifier, place), cells, place)
            reading.statements.register.append(review)
        # Only a rejection can be lost with a name. Of apportion's own rows, the core asks that.
        if verdict == "rejected" and "Required at" not in cells:
            for name in (name for side in names for name in side):
                reading.refer(name, place, is_needed=True)
    return reading


def read_verdicts(reading: Reading, column: int, sets: Iterable[tuple[int, Sequence[str]]]) -> None:
    """Read a column beside cut sets that says whether their events are independent.

    Each set comes with the position of its row.
    """
    table = reading.table
    reading.use(column, "status")
    for index, events in sets:
        row, place = table.rows[index], table.place.at(table.lines[index])
        if len(events) > 1 and row[column]:
            sides = [[event] for event in events]
            review = Review(sides, _status_in(table, row, column, place), place=place)
            reading.statements.register.append(review)


def _status_in(table: Table, row: Row, column: int, place: Place) -> _Status:
    text, words = table.text(row, column, place), {str(word): word for word in STATUSES}
    word = word_of(text) if word_of(text) in words else text or "open"
    return keyword(table, column, word, place, words, "status", _OFFERS)


def _kept_title(table: Table, column: int) -> str:
    """Return the title to keep a column under. A second status must not pass for the first."""
    title = table.title(column)
    return ATTRIBUTE + title if table.fields[column] == "status" else title


def side_cell(names: Sequence[str]) -> str:
    """Return a side as one cell."""
    return ("\n" if any(";" in name for name in names) else "; ").join(names)


def side_titles(width: int) -> list[str]:
    """Return the titles Side 1, Side 2 and so on."""
    return [f"Side {number}" for number in range(1, width + 1)]


def _write(stated: Stated) -> Sheet:
    reviews = [review for review in stated.study.register if stated.is_new(review.place)]
    width = max([2, *(len(review.sides) for review in reviews)])
    titles = list(dict.fromkeys(title for review in reviews for title in review.cells))
    rows = []
    for review in reviews:
        sides: list[Cell] = [*map(side_cell, review.sides), *[None] * (width - len(review.sides))]
        rows.append((review.id, review.status, *sides, *map(review.cells.get, titles)))
    return Sheet("Independence", ("ID", "Status", *side_titles(width), *titles), rows)


KIND = TableKind(
    name="independence",
    fields=[Field("side", stems="Side, Seite, Côté")],
    fits=_fits,
    read=one_by_one(_read),
    write=_write,
)
