"""Expand, Connect, Reduce, and sharing a resource (Frigerio 2019, section VII)."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, permutations

from apportion import InputError
from apportion.sdk import folded
from apportion_plugins.architecture.analysis import Levels
from apportion_plugins.architecture.blocks import blocks_of, common_causes
from apportion_plugins.architecture.model import (
    LEVELS,
    STANDARD,
    Architecture,
    Edge,
    Node,
    Resource,
    fresh,
)

Pattern = tuple[int, ...]
"""The ASIL of each branch."""


def read_pattern(text: str) -> Pattern:
    """B+B, BB, "C(D) + A(D)" and the like."""
    bare = re.sub(rf"{STANDARD.label}|\(\w+\)|[\s+,/-]", "", text.upper())
    parts = re.findall("|".join(LEVELS), bare)
    if "".join(parts) != bare or len(parts) < 2:
        raise InputError(f"the pattern '{text}' needs an ASIL for each branch, as in B+B or C+A")
    return tuple(map(LEVELS.index, parts))


def pattern_name(pattern: Pattern) -> str:
    return "+".join(LEVELS[rank] for rank in pattern)


def expand(model: Architecture, name: str, pattern: Pattern | None = None) -> Architecture:
    """Replace a node by branches, with a splitter for each input and a merger for each output."""
    kind, asil, _ = model.node(name)
    pattern = pattern or ((asil + 1) // 2, asil // 2)
    if kind not in ("functional", "communication", "sensor"):
        raise InputError(f"'{name}' is of type {kind}, which cannot be expanded", model.place)
    if sum(pattern) < asil:
        raise InputError(
            f"{pattern_name(pattern)} does not add up to {LEVELS[asil]}, which '{name}' needs",
            model.place,
        )
    nodes: dict[str, Node] = {}
    edges: list[Edge] = []
    taken = {folded(other) for other in model.nodes}

    def add(suffix: str, own_kind: str, level: int = asil) -> str:
        nodes[new := fresh(f"{name}_{suffix}", taken)] = Node(own_kind, level)
        return new

    def wire(suffix: str, level: int) -> list[str]:
        return [] if kind == "communication" else [add(suffix, "communication", level)]

    before, after = ([n for n in side[name] if n != name] for side in (model.inputs, model.outputs))
    if kind == "communication":
        first, last = add("in", kind), add("out", kind)
        edges += [*((other, first) for other in before), *((last, other) for other in after)]
        before, after = [first], [last]
    splitters = [add("split", "splitter") for _ in before]
    mergers = [add("merge", "merger") for _ in after]
    edges += zip(before, splitters, strict=True)
    for number, level in enumerate(pattern, 1):
        copy = add(str(number), kind, level)
        for splitter in splitters:
            edges += pairwise([splitter, *wire(f"{number}_in", level), copy])
        for merger in mergers:
            edges += pairwise([copy, *wire(f"{number}_out", level), merger])
    edges += zip(mergers, after, strict=True)
    return _changed(model, [name], nodes, edges)


def joints(model: Architecture) -> Iterator[list[str]]:
    """Each path from a merger through communication nodes to a splitter."""
    paths = [[merger] for merger in model.of_kind("merger")]
    for path in paths:
        for name in model.outputs[path[-1]]:
            if model.nodes[name].kind == "splitter":
                yield [*path, name]
            elif model.nodes[name].kind == "communication" and name not in path:
                paths.append([*path, name])


def find_joint(model: Architecture, names: Sequence[str]) -> list[str]:
    """The one joint that the names point to: nodes on it, or a node of each block."""
    blocks, found = blocks_of(model), []
    for name in names:
        model.node(name)
    for joint in joints(model):
        sides = [b for b in blocks.values() if b.merger == joint[0] or joint[-1] in b.splitters]
        near = {
            n
            for b in sides
            for n in (b.merger, *b.splitters, *(m for own in b.branches for m in own.nodes))
        }
        found += [joint] if near.union(joint).issuperset(names) else []
    found = [joint for joint in found if names and set(names) <= set(joint)] or found
    if len(found) != 1:
        choices = "; ".join(" -> ".join(joint) for joint in found)
        cause = f"several blocks could be meant; name a node of one of: {choices}"
        raise InputError(
            cause if found else "there are no two consecutive blocks there to connect", model.place
        )
    return found[0]


def connect(model: Architecture, joint: Sequence[str]) -> Architecture:
    """Join two blocks branch to branch, without the merger, the splitter and what is between."""
    levels, merger, splitter = Levels(model), joint[0], joint[-1]

    def refuse(number: int, cause: str) -> InputError:
        return InputError(
            f"cannot connect '{merger}' to '{splitter}': condition {number} fails, as {cause}",
            model.place,
        )

    first = levels.blocks[merger]
    second = next((b for b in levels.blocks.values() if splitter in b.splitters), None)
    ends, starts = model.inputs[merger], model.outputs[splitter]
    if second and (a := levels.block(merger)) != (b := levels.block(second.merger)):
        raise refuse(1, f"the blocks have different ASILs, {LEVELS[a]} and {LEVELS[b]}")
    branch_of = (
        {name: i for i, own in enumerate(second.branches) for name in own.nodes} if second else {}
    )
    if (
        not second
        or len(ends) != len(starts)
        or sorted(branch_of.get(n, -1) for n in starts) != [*range(len(second.branches))]
    ):
        raise refuse(
            2,
            f"the number of branches differs: {len(ends)} are merged, and {len(starts)} are split",
        )
    for start, end in pairwise(joint):
        for inner, others, expected in ((start, model.outputs, end), (end, model.inputs, start)):
            if outside := [name for name in others[inner] if name != expected]:
                raise refuse(3, f"'{inner}' is also connected to '{outside[0]}'")
    ours, theirs = levels.branches(first), levels.branches(second)
    if sorted(ours) != sorted(theirs):
        raise refuse(
            4,
            f"the branches' ASILs differ: {pattern_name(tuple(ours))} "
            f"and {pattern_name(tuple(theirs))}",
        )
    causes = []
    for order in permutations(starts):
        if ours == [theirs[branch_of[name]] for name in order]:
            joined = _changed(model, joint, {}, zip(ends, order, strict=True))
            if not (causes := _new_causes(model, joined)):
                return joined
    raise InputError(
        f"connecting '{merger}' to '{splitter}' would add a common cause: {causes[0]}", model.place
    )


def reducible(model: Architecture) -> list[Edge]:
    """Pairs of communication nodes that carry the same data, the first only to the second."""
    return [
        (a, b)
        for a, b in model.edges
        if model.nodes[a].kind == model.nodes[b].kind == "communication"
        and (model.outputs[a], model.inputs[b]) == ([b], [a])
    ]


def reduce(model: Architecture, first: str, second: str) -> Architecture:
    """One communication node for two, at the lower ASIL, on the resources stated for both."""
    a, b = model.node(first), model.node(second)
    pair = next((p for p in reducible(model) if set(p) == {first, second}), None)
    if pair is None:
        message = (
            f"'{first}' and '{second}' are not two communication nodes in a "
            "row with nothing else attached between them"
        )
        raise InputError(message, model.place)
    joined = Node(a.kind, min(a.asil, b.asil), tuple(dict.fromkeys(a.resources + b.resources)))
    return _changed(
        model, [pair[1]], {pair[0]: joined}, ((pair[0], n) for n in model.outputs[pair[1]])
    )


def share(model: Architecture, names: Sequence[str], resource: str | None = None) -> Architecture:
    """Map nodes onto one resource. A new one gets their highest ASIL and dearest type."""
    nodes = [model.node(name) for name in names]
    asil = max(node.asil for node in nodes)
    name = resource or fresh(
        f"{names[0]}_shared", {folded(other) for other in (*model.resources, *model.nodes)}
    )
    if name not in model.resources and folded(name) in map(folded, model.resources):
        raise InputError(f"'{name}' differs from a resource only by case or spacing", model.place)
    kind = max((node.kind for node in nodes), key=lambda kind: model.costs[kind][asil])
    # The new resource stands wherever the stated ones stood, so that no shared location is hidden.
    places = (
        place
        for node in nodes
        for own in node.resources
        for place in model.resources[own].locations
    )
    target = model.resources.get(name) or Resource(kind, asil, tuple(dict.fromkeys(places)))
    if target.asil < asil:
        raise InputError(
            f"resource '{name}' is at {LEVELS[target.asil]}, and the nodes need {LEVELS[asil]}",
            model.place,
        )
    moved = {own: model.nodes[own]._replace(resources=(name,)) for own in names}
    shared = _changed(replace(model, resources={**model.resources, name: target}), [], moved, [])
    if causes := _new_causes(model, shared):
        raise InputError(
            f"nodes of redundant branches cannot share a resource: {causes[0]}", model.place
        )
    return shared


def _new_causes(before: Architecture, after: Architecture) -> list[str]:
    old, new = (common_causes(model, blocks_of(model).values()) for model in (before, after))
    known = {(cause.kind, cause.name, node) for cause in old for node in cause.nodes}
    return [str(c) for c in new if any((c.kind, c.name, node) not in known for node in c.nodes)]


def _changed(
    model: Architecture, removed: Collection[str], added: Mapping[str, Node], edges: Iterable[Edge]
) -> Architecture:
    """The model with other nodes and edges. A resource goes when its last node does."""
    nodes = {name: node for name, node in model.nodes.items() if name not in removed} | {**added}
    before, after = (
        {r for node in own.values() for r in node.resources} for own in (model.nodes, nodes)
    )
    resources = {name: own for name, own in model.resources.items() if name not in before - after}
    touched = [index for index, edge in enumerate(model.edges) if not set(edge).isdisjoint(removed)]
    kept = [edge for edge in model.edges if set(edge).isdisjoint(removed)]
    position = touched[0] if touched else len(kept)
    return replace(
        model,
        nodes=nodes,
        edges=tuple(dict.fromkeys([*kept[:position], *edges, *kept[position:]])),
        resources=resources,
        links=tuple(link for link in model.links if resources.keys() >= set(link)),
    )
