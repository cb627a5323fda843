"""The fault trees of a medini project, from its flat lists of nodes and connections.

An event that has inputs becomes a gate with the event's name and the logic of the gate under it.
"""

from __future__ import annotations

import re
from collections import Counter

from apportion import Gate, InputError
from apportion.sdk import Draft, folded, some
from apportion_adapters.formats.medini.project import Item, Project
from apportion_adapters.helpers.gate_types import Kind, gate_type, note_sequence_gate

CONDITION_KINDS = ("CONDITION", "CONDITIONAL", "CONDITIONING", "EXTERNAL")
_FAILURE_KINDS = ("", "TOP_LEVEL", "INTERMEDIATE", "BASE", "BASIC", "UNDEVELOPED", "DORMANT")
_GATE_KINDS = ("AND", "OR", "XOR", "NOT", "VOTE", "PAND", "PRIORITY_AND")
_UNSET = ("", "false", "0", "0.0")
_LISTS = ("events", "eventNodes", "gates", "connections")
_HARMLESS = re.compile(r"eventProbabilityParameters|eAnnotations|propertyGroups|user_.*")
_PLAIN_ATTRIBUTE = re.compile(
    r"\{.*|mediniIdentifier|id|name|description|user_.*|inputs|outputs|event|inputNode|outputNode"
    r"|kind|threshold|targetEvent"
)
_MAY_CHANGE_LOGIC = re.compile("ccf|common.?cause|beta|negat|invert|house|flag|disabled", re.I)


class Trees:
    """`names` has every event's name, `gates` the logic, and `basic` the events in that logic."""

    def __init__(self, project: Project, draft: Draft) -> None:
        self._project, self._draft = project, draft
        models = project.roots(".fta")
        if not models:
            raise InputError("the project has no fault tree", project.source.place)
        self._inputs: dict[Item, list[Item]] = {}
        for model in models:
            self._refuse_unknown(model)
            for connection in model.children("connections"):
                child, parent = (
                    project.one(connection, end) for end in ("outputNode", "inputNode")
                )
                self._inputs.setdefault(parent, []).append(child)
        self._developed_by: dict[Item, Item] = {}
        for model in models:
            self._note_inputs(model)
        events = [event for model in models for event in model.children("events")]
        self.names = self._distinct_names(events)
        self.gates: dict[str, Gate] = {}
        self.basic: dict[Item, None] = {}
        self._gate_names = {
            below: self.names[event]
            for event, below in self._developed_by.items()
            if _is_logic(below)
        }
        for model in models:
            self._name_inner_gates(model)
        for gate, name in self._gate_names.items():
            self.gates[name] = self._gate(name, gate)
        for event, below in self._developed_by.items():
            if self._gate_names.get(below) != self.names[event]:
                self.gates[self.names[event]] = self._over("or", 0, [below], event)

    def as_top(self, event: Item) -> str:
        """The name of an event's gate. One with no inputs gets a gate that holds itself alone."""
        if (name := self.names[event]) not in self.gates:
            self.gates[name] = Gate("or", [name], place=self._project.place(event))
            self.basic[event] = None
        return name

    def is_developed(self, event: Item) -> bool:
        """Whether an event has inputs."""
        return event in self._developed_by

    def _refuse_unknown(self, model: Item) -> None:
        if model.node.tag != "FTAModel":
            raise InputError("this is no FTAModel", self._project.place(model))
        for item in model.children():
            tag = item.node.tag
            filled = [str(key) for key, own in item.node.attrib.items() if own not in _UNSET]
            filled += (child.tag for child in item.node)
            if tag == "events":
                unknown = [key for key in filled if _MAY_CHANGE_LOGIC.search(key)]
            elif tag in _LISTS:
                unknown = [key for key in filled if not _PLAIN_ATTRIBUTE.fullmatch(key)]
            else:
                unknown = [tag]
            if unknown := [key for key in unknown if not _HARMLESS.fullmatch(key)]:
                message = f"{some(unknown)} is not understood, and could change the logic"
                raise InputError(message, self._project.place(item))

    def _note_inputs(self, model: Item) -> None:
        for node in (*model.children("eventNodes"), *model.children("gates")):
            inputs = self._inputs.get(node, [])
            if "inputs" in node.node.attrib and len(inputs) != len(
                self._project.referred(node, "inputs")
            ):
                raise InputError(
                    "its inputs and the connections disagree", self._project.place(node)
                )
            for below in inputs if node.node.tag == "eventNodes" else ():
                event = self._project.one(node, "event")
                if self._developed_by.setdefault(event, below) != below:
                    message = f"event '{event.text('id')}' has several inputs with no gate between"
                    raise InputError(message, self._project.place(node))

    def _distinct_names(self, events: list[Item]) -> dict[Item, str]:
        """An ID that several events have is followed by the name of the tree."""
        names = {e: e.text("id") or e.text("name") or e.text("mediniIdentifier") for e in events}
        uses, taken = Counter(map(folded, names.values())), Counter[str]()
        for event, name in names.items():
            if uses[folded(name)] > 1:
                longer = f"{name} ({event.owners()[0].text('name')})".replace(".", "_")
                taken[longer] += 1
                names[event] = longer + f" {taken[longer]}" * (taken[longer] > 1)
        return names

    def _name_inner_gates(self, model: Item) -> None:
        """Name the gates that have no event of their own."""
        unnamed = (g for g in model.children("gates") if _is_logic(g) and g not in self._gate_names)
        for gate in list(unnamed):
            self._gate_names[gate] = f"gate {len(self._gate_names) + 1} of {model.text('name')}"

    def _gate(self, name: str, gate: Item) -> Gate:
        place, inputs = self._project.place(gate), self._inputs.get(gate, [])
        kind = "VOTE" if gate.type == "VotingGate" else gate.text("kind") or "AND"
        if gate.type not in ("LogicalGate", "VotingGate") or kind not in _GATE_KINDS:
            what = f"{gate.type} {gate.text('kind')}".strip()
            raise InputError(f"the gate of '{name}' is a {what}, which is not understood", place)
        note_sequence_gate(name, kind, place, self._draft)
        return self._over(
            *gate_type(name, kind, gate.text("threshold"), len(inputs), place), inputs, gate
        )

    def _over(self, kind: Kind, vote: int, inputs: list[Item], at: Item) -> Gate:
        events, gates = [], []
        for node in inputs:
            if _is_logic(node):
                gates.append(self._gate_names[node])
                continue
            if node.type == "TransferGate" and node in self._inputs:
                raise InputError(
                    "a transfer with inputs is not understood", self._project.place(node)
                )
            event = self._project.one(
                node, "targetEvent" if node.type == "TransferGate" else "event"
            )
            if event not in self.names:
                raise InputError("this refers to no event of a tree", self._project.place(node))
            if self.is_developed(event) or self._is_house(event):
                gates.append(self.names[event])
            else:
                events.append(self.names[event])
                self.basic[event] = None
        return Gate(kind, events, gates, vote, self._project.place(at))

    def _is_house(self, event: Item) -> bool:
        """Whether an event with no inputs is a constant. Its gate is then added."""
        name, kind, place = self.names[event], event.text("kind"), self._project.place(event)
        if kind in (*_FAILURE_KINDS, *CONDITION_KINDS):
            return False
        doubt = f"event '{name}' is of the kind {kind}, which is not understood"
        state = self._draft.needed_house_state(name, doubt, place)
        self.gates[name] = Gate("true" if state else "false", place=place)
        return True


def _is_logic(node: Item) -> bool:
    return node.node.tag == "gates" and node.type != "TransferGate"
