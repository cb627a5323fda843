"""A genetic algorithm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from apportion import hookimpl
from apportion.sdk import Solver

if TYPE_CHECKING:
    from apportion.sdk import Budget, Outcome, Problem


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    from apportion_plugins.genetic.search import solve

    return solve(problem, budget, seed)


@hookimpl
def register_solvers() -> list[Solver]:
    return [Solver("genetic", "heuristic; genetic algorithm", solve)]
