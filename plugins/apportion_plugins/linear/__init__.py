"""Allocation as a system of linear equations (Dhouibi, Perquis, Saintis and Barreau, 2014)."""

from __future__ import annotations

from collections.abc import Iterator

from apportion import hookimpl
from apportion.sdk import Budget, Enumerator, Outcome, OutOfTimeError, Problem, Solver


def exact(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    from apportion_plugins.linear.allocations import all_exact

    return all_exact(problem, budget)


def solve(problem: Problem, budget: Budget, _seed: int) -> Outcome:
    """The cheapest exact allocation. An inexact one may be cheaper, so it claims no bound."""

    best = None
    try:
        for ranks in exact(problem, budget):
            best = min(best or ranks, ranks, key=problem.cost)
    except OutOfTimeError:
        pass
    return Outcome(best)


@hookimpl
def register_solvers() -> list[Solver]:
    return [Solver("linear", "the cheapest exact allocation, where ranks add up", solve, "none")]


@hookimpl
def register_enumerators() -> list[Enumerator]:
    return [Enumerator("exact", "each cut set's ranks add up to its target", exact, "none")]
