"""FaultTree+'s tables as CSV files or sheets: Gates, PrimaryEvents, GateInputs, FailureModels."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Gate, InputError
from apportion_adapters.formats.faulttree_plus.records import Export, Record
from apportion_adapters.formats.faulttree_plus.trees import add_trees
from apportion_adapters.formats.faulttree_plus.unread import unread_table
from apportion_adapters.formats.tables.kinds.kind import TableKind
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, word_of
from apportion_adapters.helpers.cell_text import for_people
from apportion_adapters.helpers.unread import ask_at_once

_READ = "id type vote totalinputcount eventtype gate subindex objecttype objectindex".split()


def is_named_as_events(table: Table) -> bool:
    """Tell a list of IDs that has the name which FaultTree+ gives its table of events."""
    return word_of(table.grid.name).endswith("primaryevents") and bool(table.columns("id"))


def parts_of_export(tables: Sequence[Table]) -> list[Table]:
    """Return those of the tables that make an export, each under its name. There may be none.

    A table with an Id column may also be a user's own list.
    """
    lists = [table for table in tables if table.kind == LISTS.name]
    gates = [table for table in lists if _lists_gates(table)]
    inputs = [table for table in tables if table.kind == INPUTS.name]
    if not gates and not inputs:
        return []
    events = [table for table in lists if table not in gates and _lists_events(table)]
    parts = {"Gates": gates, "PrimaryEvents": events, "GateInputs": inputs}
    for name, given in parts.items():
        if len(given) != 1:
            message = f"a FaultTree+ export needs one {name} table, and {len(given)} are given"
            raise InputError(message, [*gates, *events, *inputs][0].place)
    models = [table for table in tables if _lists_failure_models(table)]
    return [
        *(given[0].taken_for(f"FaultTree+ {name}") for name, given in parts.items()),
        *(table.taken_for("FaultTree+ FailureModels") for table in models),
    ]


def _read(parts: Sequence[Table], known: Known) -> list[Reading]:
    """Read the `parts_of_export`."""
    readings = [Reading(table, known) for table in parts]
    gates, events, inputs, *models = map(_records, readings)
    # With no root element to name the dialect, ObjectType shows it: an Id can be a number too.
    is_numbered = {row.get("objecttype").isdecimal() for row in inputs}
    if len(is_numbered) > 1:
        raise InputError("ObjectType holds both numbers and words", inputs[0].place)
    statements = readings[0].statements
    statements.gates = dict.fromkeys(known.gates, Gate("false"))  # so that no name is taken twice
    failure_models = [row for rows in models for row in rows]
    export = Export(gates, events, inputs, failure_models, is_numbered == {True}, parts[0].place)
    unread = add_trees(export, statements)
    unread += unread_table("FailureModels", failure_models, export)
    statements.gates = {n: gate for n, gate in statements.gates.items() if n not in known.gates}
    ask_at_once(unread, statements)
    return readings


def _lists_gates(table: Table) -> bool:
    if not table.columns("type") or table.columns("eventtype", "failuremodel"):
        return False
    types = {cell.upper() for cell in table.filled(table.columns("type")[0])}
    is_logical = not types.isdisjoint(("AND", "OR", "VOTE"))
    return is_logical or bool(table.columns("vote")) or "gates" in word_of(table.grid.name)


def _lists_events(table: Table) -> bool:
    return bool(table.columns("eventtype", "failuremodel")) or "events" in word_of(table.grid.name)


def _lists_failure_models(table: Table) -> bool:
    titles = set(map(word_of, table.titles))
    is_named_so = word_of(table.grid.name).endswith("failuremodels")
    is_other_part = not titles.isdisjoint(("type", "eventtype", "failuremodel"))
    has_models = "modeltype" in titles or (is_named_so and "unavailability" in titles)
    return "id" in titles and has_models and not is_other_part


def _records(reading: Reading) -> list[Record]:
    table = reading.table
    titles = {column: table.title(column) for column in reading.unused()}
    read = {column for column, title in titles.items() if word_of(title) in _READ}
    for column, title in titles.items():
        reading.use(column, word_of(title) if column in read else "attribute")
        reading.settled.add(column)  # the tool wrote it, and its own importer judges it
    records = []
    for row, place in table:
        cells = {
            title: table.text(row, column, place) if column in read else for_people(row[column])
            for column, title in titles.items()
        }
        records.append(Record(cells, place))
    return records


INPUTS = TableKind(
    name="GateInputs",
    fields=[Field("objecttype", "ObjectType"), Field("objectindex", "ObjectIndex")],
    fits=lambda header: {"gate", "objecttype", "objectindex"} <= header.has,
    signs=({"objecttype"}, {"objectindex"}),
    read=_read,
)
LISTS = TableKind(
    name="FaultTree+ list",
    fields=[Field("failuremodel", "FailureModel")],
    fits=lambda header: "id" in header.has and header.has_any("type", "eventtype", "failuremodel"),
    read=_read,
)
