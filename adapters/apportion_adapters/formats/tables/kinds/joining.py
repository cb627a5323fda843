"""Joining the rows of a table that takes a row for each event of a cut set."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.sdk import Answer
from apportion_adapters.formats.tables.asking import (
    brief,
    columns_are,
    only_column,
    refusal,
    skip_column,
)
from apportion_adapters.formats.tables.kinds.from_plugins import columns_beside_hazards
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading


def joined_sets(
    reading: Reading,
    members: Sequence[tuple[str, ...]],
    hazards: Sequence[str],
    rows: Sequence[int],
    number: int,
    known: Known,
) -> tuple[list[tuple[str, ...]], list[int]]:
    """Return the cut sets of these rows, and the position of the first row of each.

    Rows are one cut set if they agree in their number and in every cell that describes the whole.
    Some reports number the sets of each order, phase or variant from 1 again.
    """
    table = reading.table
    order = only_column(table, "order")
    of_the_whole = [number, *table.columns("order", "situation", "level", "severity")]
    of_the_whole += [column for _, column in columns_beside_hazards(table)]
    sets: dict[tuple[str, ...], tuple[int, list[str]]] = {}
    key: tuple[str, ...] = ()
    scattered = 0
    for position, index in enumerate(rows):
        row, line, above = table.rows[index], table.lines[index], key
        if not above or hazards[index] != above[0]:
            table.needed(row, number, table.place.at(line))
            key = (hazards[index], *(row[column] for column in of_the_whole))
        else:  # a blank cell repeats the one above
            cells = zip(of_the_whole, above[1:], strict=True)
            key = (hazards[index], *(row[column] or cell for column, cell in cells))
            if not row[number] and table.grid.has_gap(table.lines[rows[position - 1]], line):
                _refuse_unless_listed(reading, members[index], line, known)
        if key != above and key in sets:
            scattered = scattered or line
        sets.setdefault(key, (index, []))[1].extend(members[index])
    is_plain_number = table.fields[number] in ("number", "id") and order is None
    apart = skip_column(table, number)
    apart = Answer("No, each row is a cut set of its own", apart.settings)
    if scattered:
        reading.ask(
            "rows",
            ["scattered", *table.rows[table.lines.index(scattered)]],
            "this row is read as part of an earlier cut set with the same number. Is it?",
            table.place.at(scattered),
            [apart],
            as_it_is="Yes, no two cut sets share a number",
        )
    elif is_plain_number and len(sets) < len(rows):
        reading.ask(
            "rows",
            ["joined", table.name, table.title(number)],
            f"rows are joined into cut sets by {table.quoted(number)}. Is that right?",
            table.place,
            [columns_are(table, {number: "set"}, "Yes, it numbers the cut sets"), apart],
            as_it_is="Go on as it is",
        )
    return [tuple(events) for _, events in sets.values()], [first for first, _ in sets.values()]


def _refuse_unless_listed(reading: Reading, events: Sequence[str], line: int, known: Known) -> None:
    if events and events[0] not in known.listed:
        text = (
            f"'{brief(events[0])}' stands apart from the cut set above, and has no number. "
            "What is it?"
        )
        answers = [
            Answer("A note", [("condition", events[0])]),
            Answer("One more event of the cut set above", [("failure", events[0])]),
        ]
        raise refusal(reading.table, "name", text, answers, reading.table.place.at(line))
