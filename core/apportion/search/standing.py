"""How a search stands, as one cost and one bound over all of its problems."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.problem.problem import Problem
from apportion.reduction.objectives import Pricing
from apportion.study.costs import shown
from apportion.support.budget import Budget


class Standing:
    """Reports to a budget whenever a solver says how one problem stands."""

    def __init__(self, problems: Sequence[Problem], pricing: Pricing, budget: Budget) -> None:
        self._problems, self._pricing, self._budget = problems, pricing, budget
        self._bounds: dict[int, tuple[int, int]] = {}
        self._message = "solving"

    def note(self, problem: Problem, best: int | None, bound: int) -> None:
        """Take note of one problem's best cost and its bound."""
        bounds = self._bounds
        if not bounds:
            for own in self._problems:
                is_open = own.rows or own.relations or own.trees
                bounds[id(own)] = (
                    own.cost(own.ceiling) if is_open else own.least_cost,
                    own.least_cost,
                )
        high, low = bounds[id(problem)]
        if (now := (high if best is None else min(high, best), max(low, bound))) != (high, low):
            bounds[id(problem)] = now
            cost, least = (
                self._pricing.cost_bound(sum(own)) for own in zip(*bounds.values(), strict=True)
            )
            if cost is not None and least is not None:
                self._message = f"solving: cost {shown(cost)}, bound {shown(least)}"
        self._budget.report(self._message)
