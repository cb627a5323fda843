"""A table as text cells, with a record of what is made of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Literal

from apportion import InputError
from apportion.sdk import CellUse, ColumnUse, Place, TableUse, shell_word
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.helpers.cell_text import BLANKS, Row, for_people, letters, unreadable

_MOST_CELLS_RECORDED = 2000


@dataclass(eq=False)
class Table:
    """`rows` are as wide as `titles`, and `lines` gives the line or row number of each.

    kind       what it is taken for; "" once it is left, for the reason in `why`
    titles     as the user wrote them
    read_as    the titles, after --column
    roles      what each column holds, or "" where that is not known
    chosen     the columns that --column names
    is_chosen  whether --sheet says what the table is
    aside      the rows that are no data: captions, notes and totals
    """

    kind: str
    grid: Grid
    place: Place
    titles: Row
    read_as: Row
    roles: list[str]
    rows: list[Row]
    lines: list[int]
    chosen: set[int] = field(default_factory=set)
    is_chosen: bool = False
    why: str = ""
    aside: list[tuple[int, Row]] = field(default_factory=list)
    uses: dict[int, tuple[str, str]] = field(default_factory=dict)
    _cells: list[CellUse] = field(default_factory=list)
    _unrecorded: int = 0

    def __iter__(self) -> Iterator[tuple[Row, Place]]:
        return zip(self.rows, map(self.place.at, self.lines), strict=True)

    def columns(self, *roles: str) -> list[int]:
        """The columns with these roles, from left to right."""
        return [index for index, role in enumerate(self.roles) if role in roles]

    def column(self, *roles: str) -> int | None:
        """The column for the first of these roles that the table has. Two are an error."""
        found = next(filter(None, map(self.columns, roles)), [])
        found = [column for column in found if column in self.chosen] or found
        if len(found) > 1:
            raise InputError(
                f"the columns {self.quoted(found[0])} and {self.quoted(found[1])} mean the same; "
                f"leave one out, as with {self.option(found[1], 'skip')}",
                self.place,
            )
        return found[0] if found else None

    def filled(self, column: int) -> list[str]:
        """The distinct texts in a column, but for dashes."""
        return [
            cell for cell in dict.fromkeys(map(itemgetter(column), self.rows)) if cell not in BLANKS
        ]

    def title(self, column: int) -> str:
        """A column's title on one line or, where that does not tell it apart, its letter."""
        title = for_people(self.titles[column])
        is_own = title and self.titles.count(self.titles[column]) == 1
        return title if is_own else f"column {letters(column)}"

    def quoted(self, column: int) -> str:
        """A column, as a message names it."""
        title = for_people(self.titles[column])
        if title == self.title(column):
            return f"'{title}'"
        return f"'{title}' ({letters(column)})" if title else letters(column)

    def option(self, column: int, role: str) -> str:
        """The option that gives a column a role."""
        return f"--column {shell_word(f'{self.title(column)}={role}')}"

    def sheet_option(self, role: str) -> str:
        """The option that says what the table is."""
        return f"--sheet {shell_word(f'{self.grid.name}={role}')}"

    def cell_place(self, place: Place, column: int) -> Place:
        """A row's place, narrowed to one cell."""
        if place.sheet:
            return place.at(place.line, f"cell {letters(column)}{place.line}")
        return place.at(place.line, f"column {self.quoted(column)}")

    def text(self, row: Row, column: int | None, place: Place) -> str:
        """A cell's text, or "" for a blank, a dash or a column that is not there."""
        if column is None or row[column] in BLANKS:
            return ""
        if fault := unreadable(row[column]):
            raise InputError(fault, self.cell_place(place, column))
        return row[column]

    def needed(self, row: Row, column: int | None, place: Place) -> str:
        """A cell's text, which must be there."""
        if text := self.text(row, column, place):
            return text
        raise InputError("this cell is empty", self.cell_place(place, column or 0))

    def use(self, column: int | None, use: str, why: str = "") -> int | None:
        """Record what a column is read as, and return it. With "", record why it is not read."""
        if column is not None:
            self.uses[column] = use, why or ("set by --column" if column in self.chosen else "")
        return column

    def unused(self) -> list[int]:
        """The columns that nothing has claimed so far, and that --column does not skip."""
        return [c for c, role in enumerate(self.roles) if c not in self.uses and role != "skip"]

    def note(
        self, place: Place, use: Literal["used", "split", "left"], text: str, why: str
    ) -> None:
        """Record what is made of a row or a cell."""
        if len(self._cells) < _MOST_CELLS_RECORDED:
            self._cells.append(CellUse(place, use, for_people(text), why))
        else:
            self._unrecorded += 1

    def leave_row(self, line: int, row: Row, why: str) -> None:
        """Record a row that is not data."""
        self.aside.append((line, row))
        text = " | ".join(dict.fromkeys(filter(None, map(for_people, row))))
        self.note(self.place.at(line), "left", text, why)

    def leave(self, why: str) -> None:
        """Take the table for no part of the study."""
        self.kind, self.why, self.uses = "", why, {}

    def record(self) -> TableUse:
        """What was made of it."""
        columns = []
        for column, title in enumerate(self.titles):
            if self.kind and (column in self.chosen or any(row[column] for row in self.rows)):
                is_skipped = self.roles[column] == "skip" and column in self.chosen
                why = "skipped by --column" if is_skipped else "no level rests on it"
                use = self.uses.get(column, ("", why))
                columns.append(ColumnUse(for_people(title) or self.title(column), *use))
        cells = sorted(self._cells, key=lambda cell: cell.place.line)
        if self._unrecorded:
            more = f"{self._unrecorded:,} more cells"
            cells.append(CellUse(self.place, cells[-1].use, more, "too many to list"))
        why = "set by --sheet" if self.is_chosen and self.kind else self.why
        return TableUse(self.place, self.kind, why, len(self.rows), columns, cells)
