"""Fault trees from FaultTree+'s three tables, whether they came as XML, CSV or sheets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from apportion import Gate, InputError
from apportion.sdk import Draft, Place, bottom_up, suggestion, top_gates
from apportion_adapters.gate_types import gate_type, note_sequence_gate

_NUMBERED_GATES = {"0": "OR", "1": "AND", "2": "VOTE"}
_NUMBERED_OBJECTS = {"0": "gate", "1": "primary event"}
_FAILING_EVENTS = ("", "basic", "undeveloped", "conditional", "dormant")


class Record(NamedTuple):
    """A row, keyed by its column names in lower case. Any column may be absent or empty."""

    cells: Mapping[str, str]
    place: Place

    def get(self, column: str) -> str:
        return self.cells.get(column, "")

    def need(self, column: str) -> str:
        if not self.get(column):
            raise InputError(f"this row has no {column}", self.place)
        return self.get(column)


def add_trees(
    gates: Sequence[Record],
    events: Sequence[Record],
    inputs: Sequence[Record],
    numbered: bool,
    place: Place,
    draft: Draft,
) -> None:
    """`numbered` is the dialect in which types are numbers and a parent is a row position."""
    if not gates:
        raise InputError("there is no row in the table Gates", place)
    gate_ids, event_ids = _ids(gates, "gate"), _ids(events, "event")
    built: dict[str, Gate] = {}
    below: dict[str, tuple[list[str], list[str]]] = {name: ([], []) for name in gate_ids}
    for row in inputs:
        parent = (
            gate_ids[_position(row, "gate", gate_ids, "Gates")] if numbered else row.need("gate")
        )
        if parent not in below:
            raise InputError(
                f"gate '{parent}' is not defined{suggestion(parent, below)}", row.place
            )
        kind = row.need("objecttype").casefold()
        kind = _NUMBERED_OBJECTS.get(kind, kind) if numbered else kind
        if kind == "gate":
            below[parent][1].append(gate_ids[_position(row, "objectindex", gate_ids, "Gates")])
        elif kind.replace(" ", "") == "primaryevent":
            index = _position(row, "objectindex", event_ids, "PrimaryEvents")
            if (house := _house(events[index], draft)) is None:
                below[parent][0].append(event_ids[index])
            else:
                name = f"{event_ids[index]} (house)"
                built[name] = house
                below[parent][1].append(name)
        else:
            raise InputError(f"unknown ObjectType '{row.get('objecttype')}'", row.place)
    for name, row in zip(gate_ids, gates, strict=True):
        built[name] = _gate(name, row, *below[name], numbered, draft)
    bottom_up(built, built)
    draft.add_trees(built, top_gates(built))


def _ids(rows: Sequence[Record], what: str) -> list[str]:
    first: dict[str, Place] = {}
    for row in rows:
        if (name := row.need("id")) in first:
            raise InputError(f"{what} '{name}' is defined twice, first at {first[name]}", row.place)
        first[name] = row.place
    return list(first)


def _position(row: Record, column: str, ids: Sequence[str], table: str) -> int:
    text = row.need(column)
    if not text.isdecimal() or int(text) >= len(ids):
        raise InputError(
            f"{column} {text} is out of range: it is a row position in {table}, "
            f"counted from 0, and {table} has {len(ids)} rows",
            row.place,
        )
    return int(text)


def _house(row: Record, draft: Draft) -> Gate | None:
    name, kind = row.get("id"), row.get("eventtype").casefold()
    if kind in _FAILING_EVENTS:
        return None
    state = draft.house_state(name)
    if state is None:
        what = "a house event, whose state is not known"
        what = what if kind == "house" else f"of the unknown EventType '{row.get('eventtype')}'"
        message = f"event '{name}' is {what}; for a house event give --house {name}=true or =false"
        raise InputError(message, row.place)
    return Gate("true" if state else "false", place=row.place)


def _gate(
    name: str, row: Record, events: list[str], gates: list[str], numbered: bool, draft: Draft
) -> Gate:
    size, stated = len(events) + len(gates), row.get("totalinputcount")
    if stated and stated != str(size):
        message = f"gate '{name}' has TotalInputCount {stated}, but {size} rows in GateInputs"
        raise InputError(message, row.place)
    text = row.need("type")
    text = _NUMBERED_GATES.get(text, text) if numbered else text
    if text.casefold() in ("null", "transfer") and not size:
        message = (
            f"{text} gate '{name}' has no input: export the part of the tree that it stands for"
        )
        raise InputError(message, row.place)
    kind, k = gate_type(name, text, row.get("vote"), size, row.place)
    note_sequence_gate(name, text, row.place, draft)
    return Gate(kind, events, gates, k, row.place)
