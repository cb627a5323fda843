"""Failure probability, cost, achieved ASILs and common causes (Frigerio 2019, V to VII)."""

from __future__ import annotations

from decimal import Decimal
from math import expm1
from typing import NamedTuple

from apportion.sdk import Budget, Diagram, UnsupportedError, some
from apportion_plugins.architecture.blocks import (
    Block,
    CommonCause,
    blocks_of,
    common_causes,
    outside_blocks,
)
from apportion_plugins.architecture.fault_tree import TOP, fault_tree
from apportion_plugins.architecture.model import LEVELS, Architecture

_HIGHEST = len(LEVELS) - 1


class Levels:
    """The ASILs that nodes, branches and blocks achieve."""

    def __init__(self, model: Architecture) -> None:
        self._model = model
        self.blocks = blocks_of(model)
        self.causes = common_causes(model, self.blocks.values())
        self.nodes = {  # Equation 3
            name: min(node.asil, *(model.hardware[own].asil for own in model.mapping[name]))
            for name, node in model.nodes.items()
        }
        self._known: dict[str, int] = {}

    def weakest(self, names: list[str]) -> int:
        """The ASIL of nodes in series, where a merger stands for its block."""
        levels = (self.block(n) if n in self.blocks else self.nodes[n] for n in names)
        return min(levels, default=_HIGHEST)

    def branches(self, block: Block) -> list[int]:
        return [self.weakest(branch.own) for branch in block.branches]

    def block(self, merger: str) -> int:
        """Equation 4. Branches with a common cause do not add up."""
        if merger not in self._known:
            self._known[merger] = self.nodes[merger]  # met again only through a feedback loop
            block, shared = self.blocks[merger], any(c.block == merger for c in self.causes)
            together = (max if shared else sum)(self.branches(block))
            self._known[merger] = min(
                together, *(self.nodes[n] for n in (merger, *block.splitters))
            )
        return self._known[merger]

    def problems(self) -> list[str]:
        """Why the design does not meet its ASILs. Empty if it does."""
        nodes = self._model.nodes
        found = [f"common cause: {cause}" for cause in self.causes]
        for name, node in nodes.items():
            achieved, what = self.nodes[name], f"node '{name}' runs on a resource at"
            if name in self.blocks and achieved >= node.asil:
                achieved, what = self.block(name), f"the block of '{name}' achieves"
            if achieved < node.asil:
                found.append(f"{what} {LEVELS[achieved]}, but needs {LEVELS[node.asil]}")
        for name in self._model.of_kind("actuator"):
            series = outside_blocks(self._model, name)
            if weak := [other for other in series if nodes[other].asil < nodes[name].asil]:
                level = LEVELS[nodes[name].asil]
                found.append(
                    f"actuator '{name}' needs {level}, but rests with no "
                    f"redundancy on {some(weak)}, below that"
                )
        return found


class Analysis(NamedTuple):
    failure_probability: float
    cost: Decimal
    levels: Levels
    common_causes: list[CommonCause]
    problems: list[str]


def analyse(model: Architecture, budget: Budget, approximate: bool = False) -> Analysis:
    """The probability is exact, by a BDD, unless the paper's approximation is asked for."""
    levels = Levels(model)
    if approximate and levels.causes:
        raise UnsupportedError(
            f"the approximation needs branches with no event in common, but {levels.causes[0]}"
        )
    gates, rates = fault_tree(model, levels.blocks if approximate else {})
    chances = {event: -expm1(-rate * model.hours) for event, rate in rates.items()}
    cost = sum((model.costs_of(own)[own.asil] for own in model.hardware.values()), Decimal(0))
    probability = Diagram(gates, TOP, budget).probability(chances)
    return Analysis(probability, cost, levels, levels.causes, levels.problems())
