"""Redundant blocks: for each merger, its branches and the splitters that feed them all."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from apportion import InputError
from apportion_plugins.architecture.model import Architecture

_DEEPEST = 12


class Branch(NamedTuple):
    """`nodes` are all behind one input of a merger; `own` leaves out those in inner blocks."""

    nodes: list[str]
    own: list[str]


class Block(NamedTuple):
    merger: str
    splitters: list[str]
    branches: list[Branch]


class CommonCause(NamedTuple):
    """A resource or a location that nodes of different branches of one block rest on."""

    kind: str
    name: str
    block: str
    nodes: list[str]

    def __str__(self) -> str:
        return (
            f"{self.kind} '{self.name}' is shared by {', '.join(self.nodes)}, "
            f"in redundant branches of '{self.block}'"
        )


def blocks_of(model: Architecture) -> dict[str, Block]:
    """The block of each merger."""
    found = {}
    for merger in model.of_kind("merger"):
        reached = [_opening_splitters(model, start, merger) for start in model.inputs[merger]]
        splitters = [name for name in reached[0] if all(name in other for other in reached)]
        stops = {merger, *splitters}
        branches = [
            Branch(reachable(model.inputs, [start], stops), outside_blocks(model, start, stops))
            for start in model.inputs[merger]
        ]
        found[merger] = Block(merger, splitters, branches)
    return found


def reachable(
    step: Mapping[str, list[str]], starts: Iterable[str], stops: Collection[str] = ()
) -> list[str]:
    """The starts and all that can be reached from them, short of the stops."""
    found = {name: None for name in starts if name not in stops}
    pending = list(found)
    while pending:
        for name in step[pending.pop()]:
            if name not in found and name not in stops:
                found[name] = None
                pending.append(name)
    return list(found)


def outside_blocks(model: Architecture, start: str, stops: Collection[str] = ()) -> list[str]:
    """The nodes behind a start that are inside no further block. Its merger stands for a block."""
    return [name for name, depth in _walk(model, start, stops, through=True) if not depth]


def _opening_splitters(model: Architecture, start: str, merger: str) -> list[str]:
    states = _walk(model, start, [merger], through=False)
    return [name for name, depth in states if not depth and model.nodes[name].kind == "splitter"]


def _walk(
    model: Architecture, start: str, stops: Collection[str], through: bool
) -> list[tuple[str, int]]:
    """Go against the flow, one block deeper at each merger and one less at each splitter."""
    states = [] if start in stops else [(start, 0)]
    seen = set(states)
    for name, depth in states:
        kind = model.nodes[name].kind
        if kind == "splitter" and not depth and not through:
            continue
        depth = min(_DEEPEST, max(0, depth + (kind == "merger") - (kind == "splitter")))
        for before in model.inputs[name]:
            if before not in stops and (before, depth) not in seen:
                seen.add((before, depth))
                states.append((before, depth))
    return states


def common_causes(model: Architecture, blocks: Iterable[Block]) -> list[CommonCause]:
    """What a block's branches have in common. A location is left out if a resource explains it."""
    found = []
    for block in blocks:
        users: dict[tuple[str, str], dict[tuple[int, str, str], None]] = {}
        for index, branch in enumerate(block.branches):
            for node in branch.nodes:
                for resource in model.mapping[node]:
                    places = [("location", name) for name in model.hardware[resource].locations]
                    for cause in [("resource", resource), *places]:
                        users.setdefault(cause, {})[index, node, resource] = None
        for (kind, name), own in users.items():
            indices, nodes, resources = (dict.fromkeys(part) for part in zip(*own, strict=True))
            if len(indices) > 1 and (kind == "resource" or len(resources) > 1):
                found.append(CommonCause(kind, name, block.merger, list(nodes)))
    return found


def check_structure(model: Architecture) -> None:
    """Refuse a graph whose fault tree would not mean what its author did."""
    actuators = model.of_kind("actuator")
    if not actuators:
        raise InputError("the model has no actuator", model.place)
    inputs = (
        (start, merger) for merger in model.of_kind("merger") for start in model.inputs[merger]
    )
    closed = {name for start, merger in inputs for name in _opening_splitters(model, start, merger)}
    for splitter in model.of_kind("splitter"):
        if splitter not in closed:
            raise InputError(f"splitter '{splitter}' has no merger", model.place)
    useful = set(reachable(model.inputs, actuators))
    for name, node in model.nodes.items():
        fault = None
        if name not in useful:
            fault = "dangles: no edge leads from it to an actuator"
        elif not model.inputs[name] and node.kind not in ("sensor", "functional"):
            fault = "dangles: no edge leads to it"
        elif node.kind == "merger" and len(model.inputs[name]) < 2:
            fault = "has one input, so there is nothing to merge"
        if fault:
            raise InputError(f"{node.kind} node '{name}' {fault}", model.place)
    for block in blocks_of(model).values():
        for start, branch in zip(model.inputs[block.merger], block.branches, strict=True):
            if not block.splitters and all(
                model.inputs[n] and model.nodes[n].kind != "sensor" for n in branch.nodes
            ):
                message = (
                    f"input '{start}' of merger '{block.merger}' is fed only "
                    "by a loop, so it is no redundant branch"
                )
                raise InputError(message, model.place)
