"""A table as text cells, and what it is taken for. Neither changes once it is made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.helpers.cell_text import BLANKS, Row, for_people, letters, unreadable


class Recognition(NamedTuple):
    """The verdict on a table: its kind, the field of each column, and why.

    A table with no kind is not read. The kinds in `also` read some of its columns as well.
    """

    kind: str
    fields: tuple[str, ...]
    why: str = ""
    also: tuple[str, ...] = ()


class Note(NamedTuple):
    """A row that is no data, such as a caption or a total, and why it is none."""

    line: int
    row: Row
    why: str

    @property
    def text(self) -> str:
        """Return its cells on one line."""
        return " | ".join(dict.fromkeys(filter(None, map(for_people, self.row))))


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """`rows` are as wide as `titles`, and `lines` gives the line or row number of each.

    name       what options call it. No other table of the study has this name
    names      all that options may call it, the most exact first
    titles     as the user wrote them
    read_as    the titles, after --column
    chosen     the columns that --column names
    is_chosen  whether --sheet says what the table is
    meanings   for each column, what --read says of its texts. Whole cells are replaced already
    """

    grid: Grid
    place: Place
    name: str
    names: Sequence[str]
    titles: Row
    read_as: Row
    rows: list[Row]
    lines: list[int]
    recognition: Recognition
    chosen: frozenset[int] = frozenset()
    is_chosen: bool = False
    meanings: Sequence[Mapping[str, str]] = ()
    notes: Sequence[Note] = ()

    def __iter__(self) -> Iterator[tuple[Row, Place]]:
        return zip(self.rows, map(self.place.at, self.lines), strict=True)

    @property
    def kind(self) -> str:
        """Return the name of its kind, or "" if it is not read."""
        return self.recognition.kind

    @property
    def fields(self) -> tuple[str, ...]:
        """Return what each column holds, or "" where that is not known."""
        return self.recognition.fields

    def taken_for(self, kind: str, why: str = "", fields: Mapping[int, str] = {}) -> Table:
        """Return the table under another verdict, with other fields for some columns."""
        changed = tuple(fields.get(column, field) for column, field in enumerate(self.fields))
        return replace(self, recognition=Recognition(kind, changed, why, self.recognition.also))

    def left(self, why: str) -> Table:
        """Return the table as one that is not read."""
        return replace(self, recognition=Recognition("", self.fields, why))

    def also_read_as(self, kind: str) -> Table:
        """Return the table as one that a second kind reads too."""
        also = (*self.recognition.also, kind)
        return replace(self, recognition=self.recognition._replace(also=also))

    def columns(self, *fields: str) -> list[int]:
        """Return the columns with these fields, from left to right."""
        return [column for column, field in enumerate(self.fields) if field in fields]

    def preferred(self, columns: list[int]) -> list[int]:
        """Return those of these columns that the user chose, or all if there is none."""
        return [column for column in columns if column in self.chosen] or columns

    def filled(self, column: int) -> list[str]:
        """Return the distinct texts in a column, but for dashes."""
        if column not in self._distinct:
            cells = dict.fromkeys(map(itemgetter(column), self.rows))
            self._distinct[column] = [cell for cell in cells if cell not in BLANKS]
        return self._distinct[column]

    @cached_property
    def _distinct(self) -> dict[int, list[str]]:
        return {}

    def is_explained(self, column: int, text: str) -> bool:
        """Tell whether a text is what --read made of a cell in this column."""
        return text in self.meanings[column].values()

    def title(self, column: int) -> str:
        """Return a column's title on one line or, where that does not tell it apart, its letter."""
        title = for_people(self.titles[column])
        is_unique = title and self.titles.count(self.titles[column]) == 1
        return title if is_unique else f"column {letters(column)}"

    def quoted(self, column: int) -> str:
        """Return a column as a message names it."""
        title = for_people(self.titles[column])
        if title == self.title(column):
            return f"'{title}'"
        return f"'{title}' ({letters(column)})" if title else letters(column)

    def cell_place(self, place: Place, column: int) -> Place:
        """Narrow a row's place to one cell."""
        if place.sheet:
            return place.at(place.line, f"cell {letters(column)}{place.line}")
        return place.at(place.line, self._columns_in_words[column])

    @cached_property
    def _columns_in_words(self) -> list[str]:
        return [f"column {self.quoted(column)}" for column in range(len(self.titles))]

    def text(self, row: Row, column: int | None, place: Place) -> str:
        """Return a cell's text, or "" for a blank, a dash or a column that is not there."""
        if column is None or row[column] in BLANKS:
            return ""
        if fault := unreadable(row[column]):
            raise InputError(fault, self.cell_place(place, column))
        return row[column]

    def needed(self, row: Row, column: int | None, place: Place) -> str:
        """Return a cell's text, which must be there."""
        if text := self.text(row, column, place):
            return text
        raise InputError("this cell is empty", self.cell_place(place, column or 0))
