"""The exact solver: core-guided MaxSAT, joined by branch and cut when a proof takes long.

A small problem is searched directly, and one with many trees goes to CP-SAT.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from apportion import hookimpl
from apportion.sdk import Budget, Enumerator, Outcome, Problem, Solver

_MANY_TREES, _MANY_VARIABLES = 10, 100
# More than any cost scale grows by, and less than the objective `levels` does in a large problem.
_STEEP_GROWTH = 50


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    from apportion_plugins.maxsat.direct import searched

    if not budget.spent and (outcome := searched(problem)):
        return outcome
    if not budget.spent and _has_many_trees(problem):
        from apportion_plugins.maxsat import many_trees

        return many_trees.solve(problem, budget, seed)
    from apportion_plugins.maxsat.solver import best_allocation

    return best_allocation(problem, budget, seed)


def _has_many_trees(problem: Problem) -> bool:
    """Tell whether CP-SAT suits a problem: it has many trees, or a wide vote."""
    from apportion_plugins.maxsat.short_sets import has_wide_vote, is_monotone

    wide = list(filter(has_wide_vote, problem.trees))
    is_large = len(problem.trees) >= _MANY_TREES and len(problem.costs) >= _MANY_VARIABLES
    if wide:
        return all(map(is_monotone, wide))
    return is_large and not _has_steep_costs(problem)


def _has_steep_costs(problem: Problem) -> bool:
    """Tell whether each rank outweighs those below it, for most variables.

    The cores then settle one rank after the other, which is quicker than CP-SAT.
    """
    steep = []
    for prices in problem.costs:
        rises = [high - low for low, high in pairwise(p for p in prices if p is not None)]
        if len(rises) > 1:
            steep.append(all(high > _STEEP_GROWTH * low for low, high in pairwise(rises)))
    return 2 * sum(steep) > len(steep)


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
