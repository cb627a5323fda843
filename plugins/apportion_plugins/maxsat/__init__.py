"""The exact solver: core-guided MaxSAT, joined by branch and cut when a proof takes long."""

from __future__ import annotations

from collections.abc import Iterator

from apportion import hookimpl
from apportion.sdk import Budget, Enumerator, Outcome, Problem, Solver


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    from apportion_plugins.maxsat.direct import searched

    if not budget.spent and (outcome := searched(problem)):
        return outcome
    from apportion_plugins.maxsat.solver import best_allocation

    return best_allocation(problem, budget, seed)


def minimal(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    from apportion_plugins.maxsat.listing import all_minimal

    return all_minimal(problem, budget)


def optimal(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    from apportion_plugins.maxsat.listing import all_optimal

    return all_optimal(problem, budget)


@hookimpl
def register_solvers() -> list[Solver]:
    return [
        Solver("maxsat", "exact; proves the optimum (the default)", solve, claims=True, proves=True)
    ]


@hookimpl
def register_enumerators() -> list[Enumerator]:
    return [
        Enumerator("minimal", "valid, with no other valid allocation at or below it", minimal),
        Enumerator("optimal", "valid, at the least cost", optimal, priced=True),
    ]
