"""The paper's experiment (section IX): expand, connect and reduce, then share, step by step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Budget
from apportion_plugins.architecture import transform
from apportion_plugins.architecture.analysis import Analysis, analyse
from apportion_plugins.architecture.blocks import blocks_of
from apportion_plugins.architecture.model import Architecture
from apportion_plugins.architecture.transform import Pattern


class Design(NamedTuple):
    """`best` means valid, with no other valid design as good in both ways and better in one."""

    pattern: str
    step: str
    model: Architecture
    analysis: Analysis
    best: bool = False


def explore(
    model: Architecture, names: Sequence[str], patterns: Sequence[Pattern], budget: Budget
) -> list[Design]:
    """Every design on the way. With no names, the functional nodes and the links between them."""
    names = list(dict.fromkeys(names)) or _processing_nodes(model)
    if not names:
        raise InputError("there is no functional node to expand; name the nodes", model.place)
    asil = max(model.node(name).asil for name in names)
    designs = []
    for pattern in patterns or [(asil - low, low) for low in range(asil // 2, -1, -1)]:
        for step, changed in _steps(model, names, pattern):
            budget.report(f"exploring {transform.pattern_name(pattern)}: {step}")
            designs.append(
                Design(transform.pattern_name(pattern), step, changed, analyse(changed, budget))
            )
    valid = {
        (d.analysis.cost, d.analysis.failure_probability)
        for d in designs
        if not d.analysis.problems
    }
    front = {a for a in valid if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in valid)}
    return [
        d._replace(
            best=not d.analysis.problems
            and (d.analysis.cost, d.analysis.failure_probability) in front
        )
        for d in designs
    ]


def _processing_nodes(model: Architecture) -> list[str]:
    in_blocks = {
        n for block in blocks_of(model).values() for own in block.branches for n in own.nodes
    }
    functional = set(model.of_kind("functional")) - in_blocks
    between = (
        n
        for n in model.of_kind("communication")
        if functional >= {*model.inputs[n], *model.outputs[n]}
    )
    chosen = functional.union(between)
    return [name for name in model.nodes if name in chosen]


def _steps(
    model: Architecture, names: Sequence[str], pattern: Pattern
) -> Iterator[tuple[str, Architecture]]:
    original = set(model.nodes)
    yield "start", model
    for name in names:
        model = transform.expand(model, name, pattern)
        yield f"expand {name}", model
    for joint in list(transform.joints(model)):
        # A joint that fails one of the four conditions simply stays.
        with suppress(InputError):
            if joint in transform.joints(model):
                model = transform.connect(model, joint)
                yield f"connect {joint[0]} {joint[-1]}", model
    while pairs := [pair for pair in transform.reducible(model) if not original.issuperset(pair)]:
        model = transform.reduce(model, *pairs[0])
        yield f"reduce {' '.join(pairs[0])}", model
    branches = [branch.own for block in blocks_of(model).values() for branch in block.branches]
    for own in sorted(branches, key=len, reverse=True):
        for kind in ("functional", "communication"):
            nodes = [
                n
                for n in own
                if n not in original
                and model.nodes[n].kind == kind
                and not model.nodes[n].resources
            ]
            if len(nodes) > 1:
                with suppress(InputError):
                    model = transform.share(model, nodes)
                    yield f"share {len(nodes)} {kind} nodes with {nodes[0]}", model
