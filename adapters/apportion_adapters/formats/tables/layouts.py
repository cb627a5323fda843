"""Where a table of cut sets keeps its events: a column each, one cell, a row each, or a matrix."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from apportion import Description, InputError
from apportion.sdk import some
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.headers import example
from apportion_adapters.formats.tables.matrix import is_matrix, marked_columns, matrix_rows
from apportion_adapters.formats.tables.splitting import Splitter
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER, for_people

LISTS = ("member", "event", "events", "cut set", "input", "inputs")
_SERIAL = re.compile(r"((cut ?set|set|m?cs|ffs|no\.?|#)[\s_#-]*)?\d+(\.0)?|", re.IGNORECASE)


class Layout(NamedTuple):
    """The events of each row. `number` is the column that joins rows, if a set takes several."""

    members: Iterable[tuple[str, ...]]
    number: int | None = None


def layout_of(table: Table, context: Context) -> Layout:
    """Find the layout, and claim its columns."""
    serials = [
        c for c in table.columns("cut set") if all(_SERIAL.fullmatch(r[c]) for r in table.rows)
    ]
    cells = [column for column in table.columns("cut set", "events") if column not in serials]
    single = table.columns("event") or table.columns("element")
    marked = marked_columns(table)
    if (
        marked
        and not cells
        and set(single) <= set(marked) & table.chosen
        and is_matrix(table, marked, bool(serials))
    ):
        return Layout(matrix_rows(table, marked, context.draft))
    titles = table.read_as
    repeated = [column for column in cells + single if titles.count(titles[column]) > 1]
    if table.columns("member") or repeated:
        bare = [column for column in single if word_of(titles[column]) == "event"]
        return _wide(table, sorted({*table.columns("member"), *repeated, *bare}), context)
    numbers = [*table.columns("cut set", "set"), *table.columns("number"), *table.columns("id")]
    if len(single) > 1:  # an ID beside a name
        single = (
            [c for c in single if c in table.chosen]
            or [c for c in single if is_identifier(titles[c])]
            or single
        )
    if len(single) > 1 and not cells:
        table.column("event", "element")
    # Where every row has a number of its own, a row is a whole cut set.
    is_numbered = numbers and len({row[numbers[0]] for row in table.rows} - {""}) == len(table.rows)
    lists = cells + (single if is_numbered else [])
    if (
        single
        and numbers
        and not any(re.search(r"[,;&*]", r[c]) for c in lists for r in table.rows)
    ):
        column = table.use(single[0], "event") or 0
        refuse_untitled(table, "event")
        members = ((row[column],) if row[column] else () for row in table.rows)
        return Layout(members, table.use(numbers[0], "number of the cut set"))
    if len(cells) > 1:
        cells = [table.column("events", "cut set") or 0]
    if not (lists := cells or single or serials):
        raise InputError(
            f'no column holds the events; a header such as "{example("cut sets")}" has some, '
            "and --column TITLE=event names one",
            table.place,
        )
    if _is_ragged(table, lists[0]):
        return Layout(_ragged(table, lists[0], context))
    refuse_untitled(table, "event")
    return Layout(split_column(table, lists[0], "cut set", context.names.listed, context))


def split_column(
    table: Table, column: int, use: str, known: set[str], context: Context
) -> list[tuple[str, ...]]:
    """The names in each cell of a column."""
    splitter = Splitter(table, column, context.draft, known)
    found = [splitter.parts(index) for index in range(len(table.rows))]
    splitter.finish()
    table.use(column, use, splitter.how)
    described = splitter.descriptions.items()
    context.draft.descriptions += (
        Description("event", n, text, place=table.place) for n, text in described
    )
    return found


def refuse_untitled(table: Table, field: str) -> None:
    """Beside a list of events, a cell with no title may be one more of them."""
    last = max(column for column, title in enumerate(table.titles) if title)
    for column in table.unused():
        is_past_end = column > last and table.grid.is_text
        is_beside = column and table.roles[column - 1] in LISTS
        if not table.titles[column] and column not in table.chosen and (is_past_end or is_beside):
            for row, place in table:
                if row[column]:
                    hint = (
                        "If a cell holds the delimiter, put it in quotes. Otherwise give"
                        if table.grid.is_text
                        else "Give"
                    )
                    raise InputError(
                        f"'{for_people(row[column])}' stands in a column that has no title. {hint} "
                        f"{table.option(column, field)}, or {table.option(column, 'skip')}",
                        place,
                    )


def _wide(table: Table, columns: list[int], context: Context) -> Layout:
    numbered = [table.read_as[column] for column in table.columns("member")]
    if len(set(numbered)) > len(set(map(word_of, numbered))):
        second = next(
            c for c in table.columns("member") if "(" in table.read_as[c] or c == columns[-1]
        )
        message = "two columns have the number of one event; if one only describes it, give"
        raise InputError(f"{message} {table.option(second, 'description')}", table.place)
    for column in columns:
        table.use(column, "event")
        _describe(table, column, context)
    refuse_untitled(table, "event")
    members = zip(*(map(itemgetter(column), table.rows) for column in columns), strict=True)
    return Layout([tuple(filter(None, cells)) for cells in members])


def _describe(table: Table, column: int, context: Context) -> None:
    """Take "Event 1 (description)" as the description of the events in "Event 1"."""
    after = column + 1
    if table.roles[after : after + 1] == ["description"] and word_of(
        table.titles[column]
    ) in word_of(table.titles[after]):
        table.use(after, "description of the event before it")
        pairs = {
            (row[column], for_people(row[after])): None
            for row in table.rows
            if row[column] and row[after]
        }
        context.draft.descriptions += (
            Description("event", n, text, place=table.place) for n, text in pairs
        )


def _is_ragged(table: Table, column: int) -> bool:
    """Whether the events run on past the last title, one to a cell, as some tools print them."""
    after = range(column + 1, len(table.titles))
    return (
        table.roles[column] in ("cut set", "events")
        and not any(table.titles[other] or other in table.chosen for other in after)
        and any(row[other] for row in table.rows for other in after)
        and not any(re.search(r"[,;&*{\n]", row[column]) for row in table.rows)
        and all(row[other - 1] for row in table.rows for other in after if row[other])
    )


def _ragged(table: Table, first: int, context: Context) -> Iterator[tuple[str, ...]]:
    for column in range(first, len(table.titles)):
        table.use(
            column, "event", "" if column == first else "the events run on past the last title"
        )
    unsure = []
    for row, place in table:
        events = tuple(cell for cell in row[first:] if cell not in BLANKS)
        names = [
            name
            for name in events
            if name not in context.names.listed and not NUMBER.fullmatch(name)
        ]
        # In a sheet, a cell with no title is as likely a remark.
        doubted = [
            name for name in names if " " in name or (not table.grid.is_text and name != events[0])
        ]
        if len(events) > 1 and doubted:
            unsure.append((place, ", ".join(map(for_people, events))))
            table.note(place, "split", unsure[-1][1], "no list confirms the pieces")
        yield events
    if unsure:
        cells = some([f"'{text}'" for _, text in unsure], 3)
        message = f"{cells} runs on past the last title, and is read as several events"
        context.draft.warn(f"{message}; list the events to settle it", unsure[0][0])
