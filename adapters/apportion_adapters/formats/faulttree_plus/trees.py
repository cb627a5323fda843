"""Fault trees from FaultTree+'s tables, whether they came as XML, CSV or sheets."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Gate, InputError
from apportion.sdk import Answer, Draft, Place, Question, bottom_up, suggestion, top_gates
from apportion_adapters.formats.faulttree_plus.facts import add_facts
from apportion_adapters.formats.faulttree_plus.records import Export, Record
from apportion_adapters.formats.faulttree_plus.unread import unread_columns
from apportion_adapters.helpers.gate_types import gate_type, is_inhibit, note_sequence_gate
from apportion_adapters.helpers.unread import UnreadPart

_NUMBERED_GATES = {"0": "OR", "1": "AND", "2": "VOTE"}
_NUMBERED_OBJECTS = {"0": "gate", "1": "primary event"}
_NUMBERED_BASIC_EVENT = "0"
_FAILING_EVENTS = ("", "basic", "undeveloped", "conditional", "dormant")


def add_trees(export: Export, draft: Draft) -> list[UnreadPart]:
    """Add the trees with their facts, and return the cells of their tables that are not read."""
    gates, events, inputs, _, numbered, place = export
    if not gates:
        raise InputError("there is no row in the table Gates", place)
    gate_ids, event_ids = _ids(gates, "gate"), _ids(events, "event")
    built: dict[str, Gate] = {}
    below: dict[str, tuple[list[str], list[str]]] = {name: ([], []) for name in gate_ids}
    last: dict[str, tuple[str, bool]] = {}
    for row in sorted(
        inputs, key=lambda row: int(own) if (own := row.get("subindex")).isdecimal() else 0
    ):
        parent = (
            gate_ids[_position(row, "gate", gate_ids, "Gates")] if numbered else row.need("gate")
        )
        if parent not in below:
            raise InputError(
                f"gate '{parent}' is not defined{suggestion(parent, below)}", row.place
            )
        kind, house = row.need("objecttype").casefold(), None
        kind = _NUMBERED_OBJECTS.get(kind, kind) if numbered else kind
        if kind == "gate":
            below[parent][1].append(gate_ids[_position(row, "objectindex", gate_ids, "Gates")])
        elif kind.replace(" ", "") == "primaryevent":
            index = _position(row, "objectindex", event_ids, "PrimaryEvents")
            if (house := _house(events[index], numbered, draft)) is None:
                below[parent][0].append(event_ids[index])
            else:
                name = f"{event_ids[index]} (house)"
                built[name] = house
                below[parent][1].append(name)
        else:
            raise InputError(f"unknown ObjectType '{row.get('objecttype')}'", row.place)
        is_gate = kind == "gate" or house is not None
        last[parent] = below[parent][is_gate][-1], is_gate
    for name, row in zip(gate_ids, gates, strict=True):
        built[name] = _gate(name, row, *below[name], numbered, draft)
    bottom_up(built, built)
    tops = top_gates(built)
    names = draft.add_trees(built, tops)
    for name, row in zip(gate_ids, gates, strict=True):
        if is_inhibit(row.get("type")) and name in last:
            child, is_gate = last[name]
            draft.says_inhibit(
                names[name], names[child] if is_gate else child, last_is_gate=is_gate
            )
    used = {event for gate in built.values() for event in gate.events}
    add_facts(export, names, tops, used, draft)
    return list(unread_columns(export, names, tops, used))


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


def _house(row: Record, numbered: bool, draft: Draft) -> Gate | None:
    """Return the constant that a house event is. For any other event there is none."""
    name, kind = row.get("id"), row.get("eventtype").casefold()
    if kind in _FAILING_EVENTS or (numbered and kind == _NUMBERED_BASIC_EVENT):
        return None
    if kind != "house" and draft.house_state(name) is None:
        if name in (*(draft.option("failure") or ()), *(draft.option("condition") or ())):
            return None
        raise InputError.asking(_unknown_type_question(row))
    doubt = f"event '{name}' is a house event, whose state is not known"
    state = draft.needed_house_state(name, doubt, row.place)
    return Gate("true" if state else "false", place=row.place)


def _unknown_type_question(row: Record) -> Question:
    name = row.get("id")
    answers = [
        Answer("It is a failure of something developed", [("failure", name)]),
        Answer("It is a condition, with no level", [("condition", name)]),
        Answer("It is a house event that is true", [("house", f"{name}=true")]),
        Answer("It is a house event that is false", [("house", f"{name}=false")]),
    ]
    text = f"event '{name}' is of the unknown EventType '{row.get('eventtype')}'. What is it?"
    return Question.blocking("house", [name], text, row.place, answers)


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
