"""Fault trees from FaultTree+'s three tables, whether they came as XML, CSV or sheets."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from apportion import Constraint, Description, Gate, InputError, Kind
from apportion.sdk import Draft, Place, Question, bottom_up, some, suggestion, top_gates
from apportion_adapters.helpers.gate_types import gate_type, is_inhibit, note_sequence_gate

_NUMBERED_GATES = {"0": "OR", "1": "AND", "2": "VOTE"}
_NUMBERED_OBJECTS = {"0": "gate", "1": "primary event"}
_FAILING_EVENTS = ("", "basic", "undeveloped", "conditional", "dormant")
_READ = "id type vote totalinputcount eventtype description asilenabled asilrequirement".split()
_MAY_CHANGE_LOGIC = re.compile("ccf|commoncause|logicmode|sequenc|negat|invert|complement|exclusi")
_SAYS_NOTHING = ("", "false", "0", "none", "basic", "-1", "default", "normal", "probabilistic")


@cache
def _word(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


class Record(NamedTuple):
    """A row, keyed by its column names. Any column may be absent or empty."""

    cells: Mapping[str, str]
    place: Place

    def get(self, column: str) -> str:
        """A cell, by its column's name in lower case."""
        return next((text for title, text in self.cells.items() if _word(title) == column), "")

    def need(self, column: str) -> str:
        """A cell that must be there."""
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
            if (house := _house(events[index], draft)) is None:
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
    names = draft.add_trees(built, top_gates(built))
    for name, row in zip(gate_ids, gates, strict=True):
        draft.descriptions.append(_described("gate", names[name], row))
        if is_inhibit(row.get("type")) and name in last:
            own, is_gate = last[name]
            draft.says_inhibit(names[name], names[own] if is_gate else own, last_is_gate=is_gate)
    used = {event for gate in built.values() for event in gate.events}
    for row in events:
        if row.get("id") in used:
            _add_event(row, draft)
    for rows in (gates, events, inputs):
        _name_unread_logic(rows, draft)


def _add_event(row: Record, draft: Draft) -> None:
    name = row.get("id")
    draft.descriptions.append(_described("event", name, row))
    if row.get("eventtype").casefold() == "conditional":
        draft.kinds.append(
            Kind(name, "condition", "its EventType is Conditional", False, row.place)
        )
    elif row.get("asilenabled").casefold() in ("true", "1") and (
        level := row.get("asilrequirement")
    ):
        # The column's own name says which standard its levels belong to.
        level = level if level.upper().startswith("ASIL") else f"ASIL {level}"
        draft.constraints.append(
            Constraint(name, ">=", level, "AsilRequirement", "level", row.place)
        )


def _described(subject: Literal["gate", "event"], name: str, row: Record) -> Description:
    attributes = {t: text for t, text in row.cells.items() if text and _word(t) not in _READ}
    return Description(subject, name, row.get("description"), attributes, row.place)


def _name_unread_logic(rows: Sequence[Record], draft: Draft) -> None:
    """Common cause models and logic modes can change the cut sets; their layout is not known."""
    filled: list[tuple[str, str, Record]] = [
        (title, text, row)
        for row in rows
        for title, text in row.cells.items()
        if _MAY_CHANGE_LOGIC.search(_word(title)) and text.casefold() not in _SAYS_NOTHING
    ]
    if filled:
        titles = list(dict.fromkeys(title for title, _, _ in filled))
        question = Question.open(
            "unread",
            sorted(f"{row.get('id')} {title} {text}" for title, text, row in filled),
            f"{some(titles)} is filled in, but not read; if it changes the logic, levels may be "
            "too low",
            min(row.place for _, _, row in filled),
            as_it_is="That changes no cut set, or the study states it another way",
        )
        draft.ask(question, is_caveat=True)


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
    what = "a house event, whose state is not known"
    if kind != "house":
        what = f"of the unknown EventType '{row.get('eventtype')}'"
    state = draft.needed_house_state(name, f"event '{name}' is {what}", row.place)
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
