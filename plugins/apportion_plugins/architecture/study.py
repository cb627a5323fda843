"""An architecture as a study: which ASIL does each resource need?"""

from __future__ import annotations

from apportion import Element, Gate, Group, Hazard
from apportion.sdk import Draft, Source, bottom_up
from apportion_plugins.architecture.blocks import blocks_of, common_causes
from apportion_plugins.architecture.fault_tree import TOP, gate_of, node_gates
from apportion_plugins.architecture.model import LEVELS, STANDARD
from apportion_plugins.architecture.reading import read_model


def add_model(source: Source, draft: Draft) -> None:
    """The events are the resources, and the targets are the actuators' ASILs.

    A shared resource is one event, so it counts once. A location takes no ASIL; resources of
    redundant branches that share one are a dependent group instead.
    """
    model, place = read_model(source), source.place
    draft.says_standard(STANDARD.name, place)
    gates = node_gates(model, {name: list(own) for name, own in model.mapping.items()})
    actuators: dict[int, list[str]] = {}
    for name in model.of_kind("actuator"):
        actuators.setdefault(model.nodes[name].asil, []).append(gate_of(name))
    tops = {f"{TOP} {LEVELS[asil]}" if len(actuators) > 1 else TOP: asil for asil in actuators}
    gates |= {top: Gate("or", (), actuators[asil], 0, place) for top, asil in tops.items()}
    names = draft.add_gates({name: gates[name] for name in bottom_up(gates, tops)})
    draft.hazards += (Hazard(top, asil, gate=names[top], place=place) for top, asil in tops.items())
    for name, resource in model.hardware.items():
        costs: dict[str | int, str] = {
            rank: str(cost) for rank, cost in enumerate(model.costs_of(resource))
        }
        draft.elements.append(
            Element(name, name, None, None if draft.option("costs") else costs, place)
        )
    for cause in common_causes(model, blocks_of(model).values()):
        draft.warn(f"common cause: {cause}", place)
        if cause.kind == "location":
            own = (name for node in cause.nodes for name in model.mapping[node])
            there = [
                name for name in dict.fromkeys(own) if cause.name in model.hardware[name].locations
            ]
            draft.dependencies.append(Group(cause.name, there, "one location", place))
