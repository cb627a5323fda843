"""A table as text cells, and finding the tables in the rows of a file or a sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from apportion import InputError
from apportion.sdk import Place, standards
from apportion_adapters.tables.headers import NEEDED, TITLES, kind_of, known_words, role_of, word_of

HEADER_ROWS = 50
UNREADABLE = "\0"
"""Starts a cell that has no usable value. The rest of the cell says why."""
MARKS = frozenset(("x", "X", "1", "1.0", "\u00d7", "\u2713", "\u2714", "TRUE", "true", "True"))
BLANKS = frozenset(("", "-", "--", "---", "\u2013", "\u2014", "n/a", "N/A", "n.a."))
UNMARKED = BLANKS | {"0", "0.0", "FALSE", "false", "False"}
_ERRORS = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|CALC!)|Err:\d+")
Row = list[str]


@dataclass
class Table:
    """`rows` are as wide as `titles`, and `lines` gives the line or row number of each."""

    kind: str
    place: Place
    titles: Row
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    decimal_comma: bool = False
    caveats: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[tuple[Row, Place]]:
        return zip(self.rows, map(self.place.at, self.lines), strict=True)

    @property
    def own_name(self) -> str:
        """The name of the sheet or file."""
        return self.place.sheet or PurePath(self.place.file).stem

    def columns(self, *roles: str) -> list[int]:
        """The columns with these roles, from left to right."""
        return [index for index, title in enumerate(self.titles) if role_of(title) in roles]

    def column(self, *roles: str) -> int | None:
        """The column for the first of these roles that the table has. Two are an error."""
        found = next(filter(None, map(self.columns, roles)), [])
        if len(found) > 1:
            first, second = (self.titles[index] for index in found[:2])
            message = f"the columns '{first}' and '{second}' mean the same; keep one, or rename one"
            raise InputError(message, self.place)
        return found[0] if found else None

    def cell_place(self, place: Place, column: int) -> Place:
        """A row's place, narrowed to one cell."""
        if place.sheet:
            return place.at(place.line, f"cell {letters(column)}{place.line}")
        return place.at(place.line, f"column '{self.titles[column]}'")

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

    def unknown_columns(self, used: Sequence[int | None], expected: Sequence[str]) -> list[str]:
        """The titles that mean nothing here. One that is nearly a known title is an error."""
        unknown = [t for i, t in enumerate(self.titles) if t and i not in used and not role_of(t)]
        for title in unknown:
            from difflib import get_close_matches

            known = [word for word, role in known_words().items() if role in expected]
            if near := get_close_matches(word_of(title).rstrip("0123456789"), known, 1, 0.88):
                message = f"unknown column '{title}' (did you mean '{near[0]}'?); rename it"
                raise InputError(message, self.place)
        return unknown


def unreadable(cell: str) -> str | None:
    """Why a cell has no usable value, if it has none."""
    if cell.startswith(UNREADABLE):
        return cell[1:]
    return f"this cell holds the error {cell}" if _ERRORS.fullmatch(cell) else None


def letters(column: int) -> str:
    """A column's letters in a spreadsheet, counting from 0."""
    return (letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


def find_header(rows: Sequence[Row]) -> tuple[int, str] | None:
    """The position and kind of the header among the first rows. Titles may stand above it."""
    fallback = None
    for index, row in enumerate(rows[:HEADER_ROWS]):
        kind = kind_of(row) if any(row) and not _is_caption(row) else None
        if kind is None and _heads_matrix(row, rows[index + 1 : index + 6]):
            kind = "cut sets"
        if kind and len(set(row) - {""}) > 1 and kind[0] != "?":
            return index, kind
        if kind and (fallback is None or fallback[1][0] != "?"):
            fallback = index, kind
    return fallback


def find_tables(rows: list[Row], lines: list[int], place: Place, strict: bool) -> list[Table]:
    """The tables in some rows: one, or several with blank rows between. No row is blank.

    If `strict`, as for CSV, a cell beyond the header is always an error.
    """
    found = find_header(rows)
    if found is None:
        name = TITLES.get(word_of(place.sheet))
        if name == "PrimaryEvents" or word_of(PurePath(place.file).stem) == "primaryevents":
            found = next(((i, "ids") for i, r in enumerate(rows) if "id" in map(word_of, r)), None)
        if found is None and name and rows:
            found = 0, f"?{name}"
        if found is None:
            return []
    starts = [found]
    for index in range(found[0] + 2, len(rows)):
        if lines[index] > lines[index - 1] + 1 and sum(map(_is_title, rows[index])) > 1:
            kind = kind_of(rows[index])
            starts += [(index, kind)] if kind else []
    tables = []
    for (start, kind), (end, _) in zip(starts, [*starts[1:], (len(rows), "")], strict=True):
        where = place.at(lines[start])
        if kind[0] == "?":
            message = f"this looks like a {kind[1:]} table, but its header cannot be read"
            raise InputError(f"{message}; it needs {NEEDED[kind[1:]]}", where)
        table = Table(kind, where, rows[start], rows[start + 1 : end], lines[start + 1 : end])
        _square(table, strict)
        tables.append(table)
    # A list that `cutsets` left incomplete says so above its header, and goes on saying so.
    above = (row[0] for row in rows[: found[0]])
    tables[0].caveats = [
        text[9:] for text in above if text.startswith("Warning: ") and "too low" in text
    ]
    _refuse_data_above(tables[0], rows[: found[0]], lines)
    return tables


def _is_title(cell: str) -> bool:
    return (
        len(cell) > 2
        and not cell[-1].isdigit()
        and cell.replace(" ", "").casefold() in known_words()
    )


def _is_caption(row: Row) -> bool:
    """A line such as "Hazard: | Loss of braking | ASIL: | D" above a table."""
    cells = [cell for cell in row if cell]
    if cells[0].endswith(":") and not all(cell.endswith(":") for cell in cells):
        return True
    return len(cells) == 4 and [*map(role_of, cells)] == ["hazard", "", "level", "cost"]


def _heads_matrix(row: Row, below: Sequence[Row]) -> bool:
    if not below or not any(role_of(title) in ("hazard", "number") for title in row):
        return False
    columns = [
        i for i, title in enumerate(row) if title and role_of(title) in ("", "cost", "member")
    ]
    cells = [other[i] for other in below for i in columns if i < len(other)]
    return len(columns) > 1 and not MARKS.isdisjoint(cells) and set(cells) <= MARKS | UNMARKED


def _square(table: Table, strict: bool) -> None:
    """Make the rows as wide as the header, and drop repeats of it, as on each printed page."""
    titles = table.titles
    while not titles[-1]:
        titles.pop()
    width = len(titles)
    lists = ("member", "event", "events", "cut set", "inputs")
    # Beside a list of events, a cell with no title may be one more of them.
    guarded = [
        i
        for i in range(1, width + 1)
        if (i == width or not titles[i])
        and (role_of(titles[i - 1]) in lists or (strict and i == width))
    ]
    inner = [i for i in guarded if i < width]
    for row, line in zip(table.rows, table.lines, strict=True):
        if len(row) == width and not inner:
            continue
        for i in guarded:
            if stray := next(
                filter(None, row[i:] if strict and i == width else row[i : i + 1]), ""
            ):
                hint = "; if a cell holds the delimiter, put it in quotes" * strict
                message = f"'{stray}' stands in a column that has no title{hint}"
                raise InputError(message, table.place.at(line))
        row[:] = row[:width] + [""] * (width - len(row))
    if titles in table.rows:
        kept = [i for i, row in enumerate(table.rows) if row != titles]
        table.rows, table.lines = [table.rows[i] for i in kept], [table.lines[i] for i in kept]


def _refuse_data_above(table: Table, above: list[Row], lines: list[int]) -> None:
    """Sorting a sheet can move its header down, and rows above it must not pass for titles."""
    for row, line in zip(above, lines, strict=False):
        for column in table.columns("level", "relation", "type"):
            cell = row[column] if column < len(row) and len(set(row) - {""}) > 2 else ""
            is_level = any(standard.rank(cell) is not None for standard in standards())
            if is_level or cell.upper() in ("<", "<=", "=", ">=", ">", "AND", "OR"):
                message = (
                    f"this looks like data, but the header is below it, in line {table.place.line}"
                )
                raise InputError(message, table.place.at(line))
