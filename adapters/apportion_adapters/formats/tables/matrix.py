"""Cut sets as a matrix: a column for each event, marked where it is a member."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

from apportion import InputError
from apportion.sdk import Draft, some
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import MARKS, UNMARKED, for_people

_EVENT_ROLES = (
    "",
    "cost",
    "member",
    "other id",
    "fmeda",
    "requirement",
    "test",
    "signal",
    "part",
    "category",
    "kind",
)
"""An event's name may look like any of these titles."""
_REMARKS = ("attribute", "description", "name", "situation", "malfunction", "allocated")


def marked_columns(table: Table) -> list[int]:
    """The columns that could be events of a matrix: they hold marks, and nothing else."""
    found = []
    for index, title in enumerate(table.titles):
        is_chosen = index in table.chosen and table.roles[index] == "event"
        if title and (table.roles[index] in _EVENT_ROLES or is_chosen):
            cells = (row[index] for row in table.rows)
            if all(cell in MARKS or cell in UNMARKED for cell in cells):
                found.append(index)
    return [index for index in found if any(row[index] in MARKS for row in table.rows)]


def is_matrix(table: Table, marked: list[int], numbered: bool) -> bool:
    """Whether the marked columns, and no others, hold the events."""
    wide = table.columns("member")
    if any(row[column] not in MARKS | UNMARKED for column in wide for row in table.rows):
        return False
    if wide:
        return len(set(marked) & set(wide)) > 1
    return len(marked) > 1 or not numbered


def matrix_rows(table: Table, marked: list[int], draft: Draft) -> Iterator[tuple[str, ...]]:
    """The events of each row."""
    others = [
        column for column in table.unused() if column not in marked and column not in table.chosen
    ]
    for column in others:
        if table.roles[column] not in ("hazard", "level", "number", "set", "cut set"):
            _refuse_stray_marks(table, column)
    if aside := [column for column in others if _looks_marked(table, column)]:
        titles = some([table.title(column) for column in aside])
        remedy = f"if it is one, mark it with x or 1, and give {table.option(aside[0], 'event')}"
        draft.warn(f"{titles} is marked but not read as an event; {remedy}", table.place)
    styles = [{row[column].lower() for row in table.rows} & MARKS for column in marked]
    ones = [column for column, style in zip(marked, styles, strict=True) if style == {"1"}]
    if ones and len(ones) < len(marked):
        message = f"events are marked with x, but {some([*map(table.title, ones)])} holds 1"
        remedy = f"mark all events one way, or give {table.option(ones[0], 'skip')}"
        raise InputError(f"{message}; {remedy}", table.place)
    everywhere = [table.title(c) for c in marked if all(row[c] in MARKS for row in table.rows)]
    if everywhere and len(table.rows) > 1:
        message = f"{some(everywhere)} is marked in every row and read as an event"
        draft.warn(f"{message}; check that it is one", table.place)
    for column in marked:
        table.use(column, "event", "its cells are marks")
    names = [table.titles[column] for column in marked]
    return (tuple(compress(names, [row[c] in MARKS for c in marked])) for row in table.rows)


def _looks_marked(table: Table, column: int) -> bool:
    """Whether a column that is not read could be meant as an event."""
    title, cells = table.titles[column], {row[column] for row in table.rows}
    if table.roles[column] not in _REMARKS:
        return bool(title) and not table.roles[column] and not cells <= UNMARKED
    # A 1 in every row is more likely a count or a revision.
    is_mixed = cells <= MARKS | UNMARKED and bool(cells & MARKS and cells & UNMARKED)
    return is_mixed or not cells.isdisjoint(("x", "X"))


def _refuse_stray_marks(table: Table, column: int) -> None:
    """A column that is not read as an event must not look like one."""
    title, cells = table.titles[column], {row[column] for row in table.rows}
    known = table.roles[column] not in _EVENT_ROLES
    if cells & ({"x", "X"} if known else MARKS) and table.roles[column] not in _REMARKS:
        for row, place in table:
            if row[column] not in UNMARKED and (known or not title or row[column] not in MARKS):
                is_named = title and not known
                cause = (
                    "is not a mark (x or 1) or blank"
                    if is_named
                    else "has no event's name above it"
                )
                message = f"'{for_people(row[column])}' {cause}; to leave the column out, give"
                raise InputError(
                    f"{message} {table.option(column, 'skip')}", table.cell_place(place, column)
                )
