"""Lowering a valid allocation until no single variable can go lower for free."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

from apportion.problem.problem import Problem, Relation, Row
from apportion.problem.separator import Separator
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError


class Descent:
    """Lowers valid ranks of one problem as far as that costs nothing.

    The cut sets that it finds on the way are kept.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._separator = cache(lambda number: Separator(problem.trees[number], budget))
        self._rows: list[list[Row]] = [[] for _ in problem.costs]
        self._relations: list[list[Relation]] = [[] for _ in problem.costs]
        self._trees: list[list[int]] = [[] for _ in problem.costs]
        for row in problem.rows:
            self._learn(row)
        for relation in problem.relations:
            self._relations[relation.low].append(relation)
            self._relations[relation.high].append(relation)
        for number, tree in enumerate(problem.trees):
            for variable in {leaf.variable for leaf in tree.leaves}:
                self._trees[variable].append(number)

    @cached_property
    def separators(self) -> list[Separator]:
        """One for each of the problem's trees."""
        return list(map(self._separator, range(len(self._problem.trees))))

    def lowered(self, start: Sequence[int], order: Sequence[int] = ()) -> tuple[int, ...]:
        """Lower the variables, in `order` or dearest first. Stays valid when time runs out."""
        costs, ranks = self._problem.costs, list(start)
        pending = list(order or sorted(range(len(ranks)), key=lambda v: -(costs[v][ranks[v]] or 0)))
        try:
            while pending:
                again = [v for v in pending if self._step(ranks, v)]
                # A variable that a relation held up may be free once the other one has moved.
                above = [relation.high for v in again for relation in self._relations[v]]
                pending = list(dict.fromkeys(again + above))
        except OutOfTimeError:
            pass
        return tuple(ranks)

    def _step(self, ranks: list[int], variable: int) -> bool:
        self._budget.check()
        prices, now = self._problem.costs[variable], ranks[variable]
        free = [r for r, p in enumerate(prices[:now]) if p is not None and p <= (prices[now] or 0)]
        if not free:
            return False
        trial = [*ranks]
        trial[variable] = free[-1]
        if any(trial[high] < trial[low] + gap for high, low, gap in self._relations[variable]):
            return False
        if any(all(need.lack(trial) > 0 for need in row) for row in self._rows[variable]):
            return False
        for separator in map(self._separator, self._trees[variable]):
            for shortfall in separator.find(trial):
                self._learn(shortfall.row)
                return False
        ranks[variable] = free[-1]
        return True

    def _learn(self, row: Row) -> None:
        for variable in {variable for need in row for variable in need.variables}:
            self._rows[variable].append(row)
