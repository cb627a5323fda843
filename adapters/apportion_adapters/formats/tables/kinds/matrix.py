"""Cut sets as a matrix: a column for each event, marked where it is a member."""

from __future__ import annotations

from itertools import compress

from apportion.sdk import Answer, some
from apportion_adapters.formats.tables.asking import (
    brief,
    cell_means,
    columns_are,
    refusal,
    skip_column,
)
from apportion_adapters.formats.tables.fields import OF_OTHER_TOPICS
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import MARKS, UNMARKED

_LIKE_EVENTS = {"", "cost", "member", "other id", "signal", "part", "category", "kind"}
_LIKE_EVENTS |= {field.name for field in OF_OTHER_TOPICS if field.name != "allocated"}
"""An event's name may look like a title of any of these fields."""
_REMARKS = {"attribute", "description", "name", "situation", "malfunction", "allocated", "status"}
_REMARKS |= {"function", "variant"}
_NAMING = ("hazard", "level", "number", "set", "cut set")


def marked_columns(table: Table) -> list[int]:
    """Return the columns that could be events of a matrix: they hold marks, and nothing else."""
    marked = []
    for column, title in enumerate(table.titles):
        is_chosen = column in table.chosen and table.fields[column] == "event"
        if title and (table.fields[column] in _LIKE_EVENTS or is_chosen):
            has_only_marks = all(r[column] in MARKS or r[column] in UNMARKED for r in table.rows)
            if has_only_marks and any(row[column] in MARKS for row in table.rows):
                marked.append(column)
    return marked


def is_matrix(table: Table, marked: list[int], is_numbered: bool) -> bool:
    """Tell whether the marked columns, and no others, hold the events."""
    wide = table.columns("member")
    if any(row[column] not in MARKS | UNMARKED for column in wide for row in table.rows):
        return False
    if wide:
        return len(set(marked) & set(wide)) > 1
    return len(marked) > 1 or not is_numbered


def matrix_rows(reading: Reading, marked: list[int]) -> list[tuple[str, ...]]:
    """Return the events of each row."""
    table = reading.table
    for column in reading.unused():
        if column not in marked and column not in table.chosen:
            if table.fields[column] not in _NAMING:
                _refuse_stray_marks(table, column)
            _ask_if_marked(reading, column)
    styles = {column: {cell.lower() for cell in table.filled(column)} & MARKS for column in marked}
    ones = [column for column in marked if styles[column] == {"1"} and column not in table.chosen]
    if ones and any(style != {"1"} for style in styles.values()):
        text = (
            f"events are marked with x, but {some([*map(table.title, ones)])} holds 1. Is it one?"
        )
        as_events = columns_are(table, dict.fromkeys(ones, "event"), "Yes, it is an event")
        raise refusal(table, "column", text, [skip_column(table, ones[0]), as_events])
    everywhere = [c for c in marked if all(row[c] in MARKS for row in table.rows)]
    everywhere = [column for column in everywhere if column not in table.chosen]
    if everywhere and len(table.rows) > 1:
        titles = [table.title(column) for column in everywhere]
        reading.ask(
            "column",
            ["marked in every row", *titles],
            f"{some(titles)} is marked in every row and read as an event. Is it one?",
            table.place,
            [skip_column(table, column) for column in everywhere],
            as_it_is="Yes, it is an event",
        )
    for column in marked:
        reading.use(column, "event", "its cells are marks")
    names = [table.titles[column] for column in marked]
    return [tuple(compress(names, [row[c] in MARKS for c in marked])) for row in table.rows]


def _ask_if_marked(reading: Reading, column: int) -> None:
    """Ask about a column that has other marks than those known, or is titled like a remark."""
    table = reading.table
    cells = {row[column] for row in table.rows}
    are_marks = cells <= MARKS | UNMARKED
    if table.fields[column] in _REMARKS:
        # A 1 in every row is more likely a count or a revision.
        is_mixed = are_marks and bool(cells & MARKS and cells & UNMARKED)
        is_doubted = is_mixed or not cells.isdisjoint(("x", "X"))
    else:
        is_unknown = bool(table.titles[column]) and not table.fields[column]
        is_doubted = is_unknown and len(cells - UNMARKED) == 1
    if not is_doubted:
        return
    settings = list(columns_are(table, {column: "event"}, "").settings)
    for cell in cells - MARKS - UNMARKED:
        settings += cell_means(table, column, cell, "x", "").settings
    reading.ask(
        "column",
        ["marked", table.title(column)],
        f"{table.title(column)} is marked but not read as an event. Is it one?",
        table.place,
        [Answer("Yes, it is an event", settings)],
        as_it_is="No, leave it out",
    )
    reading.use(column, "", "it is not marked as the events are")


def _refuse_stray_marks(table: Table, column: int) -> None:
    """Refuse a column that is not read as an event, though some of its cells are marks."""
    is_event_title = bool(table.titles[column]) and table.fields[column] in _LIKE_EVENTS
    marks = MARKS if table.fields[column] in _LIKE_EVENTS else {"x", "X"}
    if marks.isdisjoint(table.filled(column)) or table.fields[column] in _REMARKS:
        return
    for row, place in table:
        cell = row[column]
        if cell in UNMARKED or (is_event_title and cell in MARKS):
            continue
        answers = [skip_column(table, column)]
        text = f"'{brief(cell)}' has no event's name above it. Is it left out?"
        if is_event_title:
            text = f"'{brief(cell)}' is not a mark (x or 1) or blank. What does it mean?"
            answers[:0] = [
                cell_means(table, column, cell, "x", "The event is a member"),
                cell_means(table, column, cell, "-", "The event is no member"),
            ]
        raise refusal(table, "word", text, answers, table.cell_place(place, column), column)
