"""FaultTree+'s tables as CSV files or sheets."""

from __future__ import annotations

from apportion import InputError
from apportion.sdk import Draft
from apportion_adapters.faulttree_plus.trees import Record, add_trees
from apportion_adapters.tables.headers import word_of
from apportion_adapters.tables.table import Table

_READ = ["id", "type", "vote", "totalinputcount", "eventtype", "gate", "objecttype", "objectindex"]


def add_exported(lists: list[Table], inputs: list[Table], draft: Draft) -> None:
    """`lists` have an Id column: the gates, the events, or a user's own list."""
    gates = [table for table in lists if _lists_gates(table)]
    events = [table for table in lists if table not in gates and _lists_events(table)]
    for table in lists:
        if table not in gates and table not in events:
            draft.warn("this is not a table of the study, and is left alone", table.place)
    found = {"Gates": gates, "PrimaryEvents": events, "GateInputs": inputs}
    if not (given := [*gates, *events, *inputs]):
        return
    for name, tables in found.items():
        if len(tables) != 1:
            message = f"a FaultTree+ export needs one {name} table, and {len(tables)} are given"
            raise InputError(message, given[0].place)
    gate_rows, event_rows, input_rows = (_records(tables[0]) for tables in found.values())
    # With no root element to name the dialect, ObjectType shows it: an Id can be a number too.
    numbered = {row.get("objecttype").isdecimal() for row in input_rows}
    if len(numbered) > 1:
        raise InputError("ObjectType holds both numbers and words", inputs[0].place)
    add_trees(gate_rows, event_rows, input_rows, numbered == {True}, gates[0].place, draft)


def _lists_gates(table: Table) -> bool:
    column = table.column("type")
    if column is None or table.columns("eventtype"):
        return False
    logical = any(row[column].upper() in ("AND", "OR", "VOTE") for row in table.rows)
    return logical or bool(table.columns("vote")) or "gates" in word_of(table.own_name)


def _lists_events(table: Table) -> bool:
    return bool(table.columns("eventtype")) or "events" in word_of(table.own_name)


def _records(table: Table) -> list[Record]:
    columns = {word_of(t): index for index, t in enumerate(table.titles) if word_of(t) in _READ}
    return [
        Record({name: table.text(row, index, place) for name, index in columns.items()}, place)
        for row, place in table
    ]
