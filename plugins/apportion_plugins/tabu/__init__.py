"""Tabu search."""

from __future__ import annotations

from apportion import hookimpl
from apportion.sdk import Budget, Outcome, Problem, Solver


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    from apportion_plugins.tabu.search import solve

    return solve(problem, budget, seed)


@hookimpl
def register_solvers() -> list[Solver]:
    return [Solver("tabu", "heuristic; tabu search", solve)]
