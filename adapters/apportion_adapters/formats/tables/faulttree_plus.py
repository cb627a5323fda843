"""FaultTree+'s tables as CSV files or sheets."""

from __future__ import annotations

from apportion import InputError
from apportion.sdk import Draft
from apportion_adapters.formats.faulttree_plus.trees import Record, add_trees
from apportion_adapters.formats.tables.struck import settle_struck
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.helpers.cell_text import for_people

_READ = "id type vote totalinputcount eventtype gate subindex objecttype objectindex".split()


def add_exported(lists: list[Table], inputs: list[Table], draft: Draft) -> None:
    """`lists` have an Id column: the gates, the events, or a user's own list, which is left."""
    gates = [table for table in lists if _lists_gates(table)]
    if not gates and not inputs:
        return
    events = [table for table in lists if table not in gates and _lists_events(table)]
    found = {"Gates": gates, "PrimaryEvents": events, "GateInputs": inputs}
    given = [*gates, *events, *inputs]
    for name, tables in found.items():
        if len(tables) != 1:
            message = f"a FaultTree+ export needs one {name} table, and {len(tables)} are given"
            raise InputError(message, given[0].place)
        tables[0].kind = f"FaultTree+ {name}"
    settle_struck(given, draft)
    gate_rows, event_rows, input_rows = (_records(tables[0]) for tables in found.values())
    # With no root element to name the dialect, ObjectType shows it: an Id can be a number too.
    numbered = {row.get("objecttype").isdecimal() for row in input_rows}
    if len(numbered) > 1:
        raise InputError("ObjectType holds both numbers and words", inputs[0].place)
    add_trees(gate_rows, event_rows, input_rows, numbered == {True}, gates[0].place, draft)


def _lists_gates(table: Table) -> bool:
    column = table.column("type")
    if column is None or table.columns("eventtype", "failuremodel"):
        return False
    logical = any(row[column].upper() in ("AND", "OR", "VOTE") for row in table.rows)
    return logical or bool(table.columns("vote")) or "gates" in word_of(table.grid.name)


def _lists_events(table: Table) -> bool:
    return bool(table.columns("eventtype", "failuremodel")) or "events" in word_of(table.grid.name)


def _records(table: Table) -> list[Record]:
    titles = {
        column: table.title(column) for column, role in enumerate(table.roles) if role != "skip"
    }
    read = {column for column, title in titles.items() if word_of(title) in _READ}
    for column, title in titles.items():
        table.use(column, word_of(title) if column in read else "attribute")
    return [
        Record(
            {
                t: table.text(row, c, place) if c in read else for_people(row[c])
                for c, t in titles.items()
            },
            place,
        )
        for row, place in table
    ]
