"""Where a table of cut sets keeps its events: a column each, one cell, a row each, or a matrix."""

from __future__ import annotations

import re
from operator import itemgetter
from typing import NamedTuple

from apportion import Description
from apportion_adapters.formats.tables.asking import (
    brief,
    columns_are,
    missing_column,
    only_column,
    quoted,
    refusal,
    skip_column,
)
from apportion_adapters.formats.tables.cells.alternatives import (
    SEVERAL_SETS,
    sets_of_cells,
    written,
)
from apportion_adapters.formats.tables.cells.lists import split_column, with_meanings
from apportion_adapters.formats.tables.fields import NAME_LISTS
from apportion_adapters.formats.tables.kinds.matrix import is_matrix, marked_columns, matrix_rows
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER, for_people

_SERIAL = re.compile(r"((cut ?set|set|m?cs|ffs|no\.?|#)[\s_#-]*)?\d+(\.0)?|", re.IGNORECASE)
_LIST_MARK = re.compile(r"[,;&*]")


class Layout(NamedTuple):
    """The events of each row.

    event   the column that holds them, if a row has only one
    number  the column that joins rows, if a cut set takes several
    """

    members: list[tuple[str, ...]]
    event: int | None = None
    number: int | None = None


def layout_of(reading: Reading, known: Known) -> Layout:
    """Find the layout, and claim its columns."""
    table = reading.table
    if several := table.columns(SEVERAL_SETS):
        reading.use(several[0], "cut sets")
        sets_by_row = sets_of_cells([row[several[0]] for row in table.rows])
        return Layout(
            [(written(sets),) if len(sets) > 1 else sum(sets, ()) for sets in sets_by_row]
        )
    serials = [column for column in table.columns("cut set") if _is_serial(table, column)]
    cells = [column for column in table.columns("cut set", "events") if column not in serials]
    single = table.columns("event") or table.columns("element")
    marked = marked_columns(table)
    has_other_events = cells or not set(single) <= set(marked) & table.chosen
    if marked and not has_other_events and is_matrix(table, marked, bool(serials)):
        return Layout(matrix_rows(reading, marked))
    titles = table.read_as
    repeated = [column for column in cells + single if titles.count(titles[column]) > 1]
    if table.columns("member") or repeated:
        bare = [column for column in single if word_of(titles[column]) == "event"]
        wide = _wide(reading, sorted({*table.columns("member"), *repeated, *bare}))
        if len(cells) != 1 or not table.chosen.issuperset(table.columns("member")):
            return wide
        listed = split_column(reading, cells[0], "cut set", known.listed)  # and more beside them
        return Layout([first + more for first, more in zip(listed, wide.members, strict=True)])
    single = table.preferred(single)
    single = [column for column in single if is_identifier(titles[column])] or single
    if len(single) > 1 and not cells:
        only_column(table, "event", "element")
    numbers = [*table.columns("cut set", "set"), *table.columns("number"), *table.columns("id")]
    numbers = [column for column in numbers if column not in reading.uses]
    if single and numbers and _takes_a_row_for_each_event(table, cells, single, numbers[0]):
        return _long(reading, single[0], table.preferred(numbers)[0])
    if len(cells) > 1:
        cells = [only_column(table, "events", "cut set") or 0]
    has_only_numbers = all(cell[0].isdigit() for c in serials for cell in table.filled(c))
    lists = cells or single or (serials if has_only_numbers else [])
    if not lists:
        raise missing_column(table, "cut set", "the events")
    if _is_ragged(table, lists[0]):
        return Layout(_ragged(reading, lists[0], known))
    refuse_untitled(reading, "event")
    members = split_column(reading, lists[0], "cut set", known.listed)
    has_one_each = not cells and all(len(events) < 2 for events in members)
    return Layout(members, lists[0] if has_one_each else None)


def _is_serial(table: Table, column: int) -> bool:
    return column not in table.chosen and all(_SERIAL.fullmatch(row[column]) for row in table.rows)


def _takes_a_row_for_each_event(
    table: Table, cells: list[int], single: list[int], number: int
) -> bool:
    # Where every row has a number of its own, a row is a whole cut set, and may list its events.
    is_numbered = len({row[number] for row in table.rows} - {""}) == len(table.rows)
    lists = cells + single if is_numbered else cells
    return not any(_LIST_MARK.search(cell) for column in lists for cell in table.filled(column))


def _long(reading: Reading, event: int, number: int) -> Layout:
    table = reading.table
    reading.use(event, "event")
    reading.use(number, "number of the cut set")
    refuse_untitled(reading, "event")
    members: list[tuple[str, ...]] = [(row[event],) if row[event] else () for row in table.rows]
    if table.meanings[event]:
        members = [with_meanings(table, event, names) for names in members]
    return Layout(members, event, number)


def refuse_untitled(reading: Reading, field: str) -> None:
    """Refuse a cell with no title that stands beside a list of names, or past the last title."""
    table = reading.table
    last = max(column for column, title in enumerate(table.titles) if title)
    for column in reading.unused():
        is_past_end = column > last and table.grid.is_text
        is_beside = column > 0 and table.fields[column - 1] in NAME_LISTS
        if table.titles[column] or column in table.chosen or not (is_past_end or is_beside):
            continue
        for row, place in table:
            if row[column]:
                text = f"'{brief(row[column])}' stands in a column that has no title."
                if table.grid.is_text:
                    text += " If a cell holds the delimiter, put it in quotes."
                more = f"{field} {column + 1}" if field != "attribute" else field
                taken = columns_are(table, {column: more}, f"One more {field}")
                answers = [taken, skip_column(table, column)]
                raise refusal(table, "column", f"{text} What is it?", answers, place, column)


def _wide(reading: Reading, columns: list[int]) -> Layout:
    table = reading.table
    numbered = [
        table.read_as[column] for column in table.columns("member") if column not in table.chosen
    ]
    if len(set(numbered)) > len(set(map(word_of, numbered))):
        second = next(
            c for c in table.columns("member") if "(" in table.read_as[c] or c == columns[-1]
        )
        answers = [
            columns_are(table, {second: "description"}, "It describes the event before it"),
            columns_are(table, {second: f"event {len(columns)}"}, "One more event"),
        ]
        text = f"two columns have the number of one event. What is under {table.quoted(second)}?"
        raise refusal(table, "column", text, answers)
    for column in columns:
        reading.use(column, "event")
        _describe(reading, column)
    refuse_untitled(reading, "event")
    rows = zip(*(map(itemgetter(column), table.rows) for column in columns), strict=True)
    members = [tuple(filter(None, cells)) for cells in rows]
    for column in columns:
        if table.meanings[column]:
            members = [with_meanings(table, column, names) for names in members]
    return Layout(members)


def _describe(reading: Reading, column: int) -> None:
    """Take "Event 1 (description)" as the description of the events in "Event 1"."""
    table, after = reading.table, column + 1
    if table.fields[after : after + 1] != ("description",):
        return
    if word_of(table.titles[column]) in word_of(table.titles[after]):
        reading.use(after, "description of the event before it")
        pairs = dict.fromkeys((row[column], for_people(row[after])) for row in table.rows)
        reading.statements.descriptions += (
            Description("event", name, text, place=table.place)
            for name, text in pairs
            if name and text
        )


def _is_ragged(table: Table, column: int) -> bool:
    """Tell whether the events run on past the last title, one to a cell, as some tools print."""
    after = range(column + 1, len(table.titles))
    return (
        table.fields[column] in ("cut set", "events")
        and not any(table.titles[other] or other in table.chosen for other in after)
        and any(row[other] for row in table.rows for other in after)
        and not any(re.search(r"[,;&*{\n]", row[column]) for row in table.rows)
        and all(row[other - 1] for row in table.rows for other in after if row[other])
    )


def _ragged(reading: Reading, first: int, known: Known) -> list[tuple[str, ...]]:
    table = reading.table
    after = range(first + 1, len(table.titles))
    reading.use(first, "event")
    for column in after:
        reading.use(column, "event", "the events run on past the last title")
    members, unsure = [], {}
    for row, place in table:
        events = tuple(cell for cell in row[first:] if cell not in BLANKS)
        members.append(events)
        unlisted = [n for n in events if n not in known.listed and not NUMBER.fullmatch(n)]
        # In a sheet, a cell with no title is as likely a remark.
        is_doubted = any(" " in n or (not table.grid.is_text and n != events[0]) for n in unlisted)
        if len(events) > 1 and is_doubted:
            unsure[place] = ", ".join(map(for_people, events))
            reading.note(place, "split", unsure[place], "no list confirms the pieces")
    if unsure:
        reading.ask(
            "list",
            unsure.values(),
            f"{quoted(unsure.values())} runs on past the last title, and is read as several "
            "events. Is each cell an event of its own?",
            next(iter(unsure)),
            [columns_are(table, dict.fromkeys(after, "skip"), "No, leave the untitled cells out")],
            as_it_is="Yes, each cell is an event",
            is_exhaustive=False,
        )
    return members
