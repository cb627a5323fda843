"""The hazards with a budget's probabilities, as Open-PSA, for another tool to confirm.

A latent event is split into failing before the worst flight and failing during it. A hazard then
is to have occurred by the end of that flight, and not by its start.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from math import expm1

from lxml import etree
from lxml.builder import E

from apportion.sdk import bottom_up, vote_of
from apportion_plugins.budget.demands import Demands

Node = etree._Element


class QuantifiedTrees:
    """Each hazard is a top gate, whose probability for one flight must be within its label's."""

    def __init__(
        self, demands: Demands, rates: Mapping[str, float], intervals: Mapping[str, int]
    ) -> None:
        self._demands, self._rates, self._intervals = demands, rates, intervals
        self._gates: dict[object, Node] = {}
        self._events: dict[object, Node] = {}
        self._taken: set[str] = set()
        for name, limit in demands.limits.items():
            label = f"{name}: at most {limit * demands.hours:g} for one flight"
            top = self._name(name)
            inputs = [self._hazard(name, at_end=True)]
            if max(intervals.values(), default=1) > 1:
                earlier = self._hazard(name, at_end=False)
                inputs.append(self._gate((name, "not"), f"not {name}", E("not", earlier)))
            self._gates[name, "top"] = E(
                "define-gate", _label(label), _vote(len(inputs), inputs), name=top
            )

    def to_bytes(self) -> bytes:
        """The file."""
        trees = E("define-fault-tree", *self._gates.values(), name="budget")
        root = E("opsa-mef", trees, E("model-data", *self._events.values()))
        return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)

    def _hazard(self, name: str, *, at_end: bool) -> Node:
        ways = [self._tree(top, at_end=at_end) for top in self._demands.tops(name)]
        for listed in self._demands.listed(name):
            events = tuple(sorted(set(listed)))
            inputs = [self._failed(event, at_end=at_end) for event in events]
            ways.append(self._gate((events, at_end), "cut set", _vote(len(inputs), inputs)))
        ways = list({way.get("name"): way for way in ways}.values()) or [self._constant(False)]
        return self._gate((name, "logic", at_end), f"{name} logic", _vote(1, ways))

    def _tree(self, top: str, *, at_end: bool) -> Node:
        gates = self._demands.gates
        for name in (own for own in bottom_up(gates, [top]) if (own, at_end) not in self._gates):
            gate = gates[name]
            inputs = [self._failed(event, at_end=at_end) for event in gate.events]
            inputs += (_reference("gate", self._gates[own, at_end]) for own in gate.gates)
            names = [own.get("name") for own in inputs]
            for n in (n for n, own in enumerate(names) if own in names[:n]):  # tools refuse twins
                inputs[n] = self._gate((name, n, at_end), f"{name} input", inputs[n])
            while gate.kind == "xor" and len(inputs) > 2:
                inputs[:2] = [
                    self._gate((name, "xor", len(inputs), at_end), name, E("xor", *inputs[:2]))
                ]
            if gate.kind == "not" or (gate.kind == "xor" and len(inputs) == 2):
                formula = E(gate.kind, *inputs)
            else:
                formula = _vote(vote_of(gate), inputs or [self._constant(gate.kind == "true")])
            self._gate((name, at_end), name, formula)
        return _reference("gate", self._gates[top, at_end])

    def _failed(self, event: str, *, at_end: bool) -> Node:
        if event not in self._rates:
            return self._event(event, f"{event} (a condition)", 1)
        exposure, earlier = (
            self._rates[event] * self._demands.hours,
            self._intervals.get(event, 1) - 1,
        )
        if at_end and not earlier:
            return self._event(event, event, -expm1(-exposure))
        before = self._event((event, "before"), f"{event} before", -expm1(-exposure * earlier))
        if not at_end:
            return before
        during = self._event(event, event, -expm1(-exposure))
        return self._gate((event, "either"), f"{event} by the end", E("or", before, during))

    def _constant(self, state: bool) -> Node:
        return self._event(state, "always" if state else "never", int(state))

    def _event(self, key: object, label: str, chance: float) -> Node:
        if key not in self._events:
            value, name = E("float", value=repr(chance)), self._name(label)
            self._events[key] = E("define-basic-event", _label(label), value, name=name)
        return _reference("basic-event", self._events[key])

    def _gate(self, key: object, label: str, formula: Node) -> Node:
        if key not in self._gates:
            self._gates[key] = E("define-gate", formula, name=self._name(label))
        return _reference("gate", self._gates[key])

    def _name(self, label: str) -> str:
        """A free name that Open-PSA allows."""
        name = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", label, flags=re.ASCII))
        while name.casefold() in self._taken:
            name += f"_{len(self._taken)}"
        self._taken.add(name.casefold())
        return name


def _vote(least: int, inputs: Sequence[Node]) -> Node:
    if len(inputs) == 1:
        return inputs[0]
    kind = {1: "or", len(inputs): "and"}.get(least)
    formula: Node = E(kind, *inputs) if kind else E("atleast", *inputs, min=str(least))
    return formula


def _label(text: str) -> Node:
    label: Node = E("label", "".join(filter(str.isprintable, text)))
    return label


def _reference(kind: str, definition: Node) -> Node:
    return etree.Element(kind, name=definition.get("name", ""))
