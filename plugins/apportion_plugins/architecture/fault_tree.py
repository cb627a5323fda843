"""The fault tree of an architecture (Frigerio 2019, section V), and its export to Open-PSA."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from apportion import Gate
from apportion.sdk import bottom_up, without_loops
from apportion_plugins.architecture.blocks import Block
from apportion_plugins.architecture.model import Architecture, fresh

TOP = "system"


class FaultTree(NamedTuple):
    """Gates under TOP, and the failure rate of each event."""

    gates: dict[str, Gate]
    rates: dict[str, float]


def gate_of(node: str) -> str:
    """The gate for a node's output being lost."""
    return f"{node} fails"


def node_gates(
    model: Architecture, events: Mapping[str, list[str]], skipped: Mapping[str, Block] = {}
) -> dict[str, Gate]:
    """A node fails with its own events or any input; a merger only with all of its inputs.

    The mergers of `skipped` blocks hang directly on their splitters: the paper's approximation.
    """
    gates = {}
    for name, node in model.nodes.items():
        inputs = [*map(gate_of, skipped[name].splitters if name in skipped else model.inputs[name])]
        if node.kind == "merger" and name not in skipped:
            gates[f"{name} has no input"] = Gate("and", (), inputs, 0, model.place)
            inputs = [f"{name} has no input"]
        gates[gate_of(name)] = Gate("or", events[name], inputs, 0, model.place)
    return without_loops(gates)


def fault_tree(model: Architecture, skipped: Mapping[str, Block] = {}) -> FaultTree:
    """The tree over resources and locations, whose top is the loss of any actuator."""
    rates, events = {}, dict[str, list[str]]()
    for node, names in model.mapping.items():
        own = {}
        for name in names:
            kind, asil, locations, rate, _ = model.hardware[name]
            own[f"resource {name}"] = model.rates[kind][asil] if rate is None else rate
            for location in locations:
                stated = model.locations.get(location)
                own[f"location {location}"] = model.location_rate if stated is None else stated
        rates.update(own)
        events[node] = list(own)
    gates = node_gates(model, events, skipped)
    gates[TOP] = Gate("or", (), [gate_of(name) for name in model.of_kind("actuator")])
    return FaultTree({name: gates[name] for name in bottom_up(gates, [TOP])}, rates)


def open_psa(tree: FaultTree, hours: float) -> bytes:
    """The tree with names that the schema accepts, and the original ones as labels."""
    from lxml import etree
    from lxml.builder import E

    taken: set[str] = set()
    names = {
        (tag, name): fresh(re.sub(r"^(?=\d)|[^A-Za-z0-9]+", "_", name), taken)
        for tag, own in (("gate", tree.gates), ("basic-event", tree.rates))
        for name in own
    }
    definitions = []
    for name, gate in reversed(tree.gates.items()):
        inputs = [("basic-event", e) for e in gate.events] + [("gate", g) for g in gate.gates]
        parts = [E(tag, name=names[tag, own]) for tag, own in inputs] or [E.constant(value="false")]
        formula = E(gate.kind, *parts) if len(parts) > 1 else parts[0]
        definitions.append(E("define-gate", E.label(name), formula, name=names["gate", name]))
    for name, rate in tree.rates.items():
        law = E.exponential(E.float(value=repr(rate)), E.float(value=repr(hours)))
        definitions.append(
            E("define-basic-event", E.label(name), law, name=names["basic-event", name])
        )
    root = E("opsa-mef", E("define-fault-tree", *definitions, name="architecture"))
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True))
