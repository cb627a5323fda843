"""Every optimal or minimal allocation of a sub-problem, by blocking each one that is found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apportion.sdk import Budget, Problem, Separator
from apportion_plugins.maxsat.cores import CoreSearch
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding


class _Valid:
    """Valid allocations under assumptions."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.encoding = Encoding(problem, budget)
        self.cuts = Cuts(problem, [Separator(tree, budget) for tree in problem.trees])

    def find(self, assumptions: Sequence[int]) -> tuple[int, ...] | None:
        encoding = self.encoding
        while encoding.sat.solve(assumptions):
            ranks = encoding.ranks(encoding.sat.model())
            if not (broken := self.cuts.broken(ranks)):
                return ranks
            encoding.add(broken)
        return None

    def below(self, ranks: Sequence[int]) -> list[int]:
        """For each variable, the literal "it is below this rank"."""
        return [-steps[rank] for steps, rank in zip(self.encoding.at_least, ranks, strict=True)]

    def above(self, ranks: Sequence[int]) -> list[int]:
        """For each variable, the literal "it is above this rank"."""
        return [steps[rank + 1] for steps, rank in zip(self.encoding.at_least, ranks, strict=True)]


def all_optimal(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    """Once the optimum is proven, the solutions that pay nothing further are the cheapest."""
    valid = _Valid(problem, budget)
    search = CoreSearch(valid.encoding, valid.cuts, None)
    for _ in search.steps(every_optimum=True):
        budget.report("proving the optimum")
    while (ranks := valid.find(list(search.weights))) is not None:
        yield ranks
        valid.encoding.sat.add(valid.below(ranks) + valid.above(ranks))


def all_minimal(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    """The non-dominated allocations (Azevedo 2015, section 2.5.4).

    Ruling out all at or above a valid allocation loses no other minimal one, and it is minimal
    itself when nothing is left at or below it.
    """
    valid = _Valid(problem, budget)
    valid.encoding.sat.prefer([-literal for literal in valid.encoding.steps])
    while (lower := valid.find(())) is not None:
        while lower is not None:
            ranks = lower
            valid.encoding.sat.add(valid.below(ranks))
            lower = valid.find([-literal for literal in valid.above(ranks)])
        yield ranks
