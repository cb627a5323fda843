"""A depth-first search for sub-problems that take less time to solve than python-sat to load.

Every row has a field in one long integer, so one addition and one mask judge them all.
"""

from __future__ import annotations

from contextlib import suppress

from apportion.sdk import Outcome, Problem

_MOST_VARIABLES, _MOST_ROWS, _MOST_NODES = 24, 500, 5000

_Step = tuple[int, int, int]
"""A rank, its cost, and the credit that it gives each row less than the highest rank does."""


class _TooLongError(Exception):
    pass


def searched(problem: Problem) -> Outcome | None:
    """The optimum, or None if the problem is not a small and easy one of plain sums."""
    rows = problem.rows
    is_small = len(problem.costs) <= _MOST_VARIABLES and len(rows) <= _MOST_ROWS
    is_plain = not (problem.trees or problem.relations or problem.claim_cost)
    if is_small and is_plain and all(len(row) == 1 and not row[0].claims for row in rows):
        with suppress(_TooLongError):
            ranks = _Search(problem).run()
            return Outcome(ranks, problem.cost(ranks))
    return None


class _Search:
    """`spare` holds each row's credit beyond its total, under a guard bit that a lack clears."""

    def __init__(self, problem: Problem) -> None:
        needs = [need for (need,) in problem.rows]
        width = max((len(n.variables) * n.credit[-1] for n in needs), default=0).bit_length() + 1
        self._guards = self._spare = sum(1 << width * (row + 1) - 1 for row in range(len(needs)))
        fields: list[dict[tuple[int, ...], int]] = [{} for _ in problem.costs]
        load = [0.0] * len(problem.costs)
        for row, need in enumerate(needs):
            self._spare += -need.lack(problem.ceiling) << width * row
            for variable in need.variables:
                own = fields[variable]
                own[need.credit] = own.get(need.credit, 0) + (1 << width * row)
                load[variable] += 4 ** -len(need.variables)
        # Variables in many short rows settle the most, so they go first.
        order = sorted(range(len(load)), key=lambda variable: -load[variable])
        self._free = [(variable, _steps(problem, variable, fields[variable])) for variable in order]
        self._best, self._ranks = problem.ceiling, list(problem.ceiling)
        self._to_beat = problem.cost(problem.ceiling)
        self._nodes = 0

    def run(self) -> tuple[int, ...]:
        self._descend(self._free, self._spare, 0)
        return self._best

    def _descend(self, free: list[tuple[int, list[_Step]]], spare: int, cost: int) -> None:
        """Try the ranks of the first free variable, while the others stand at their highest."""
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise _TooLongError
        guards, still_free, bound, lowest = self._guards, [], cost, spare
        for variable, steps in free:
            while spare - steps[0][2] & guards != guards:
                steps = steps[1:]
            bound += steps[0][1]
            lowest -= steps[0][2]
            if len(steps) > 1:
                still_free.append((variable, steps))
            else:
                self._ranks[variable], cost = steps[0][0], cost + steps[0][1]
        if bound >= self._to_beat:
            return
        if lowest & guards == guards:
            for variable, steps in still_free:
                self._ranks[variable] = steps[0][0]
            self._best, self._to_beat = tuple(self._ranks), bound
            return
        (variable, steps), *rest = still_free
        for rank, price, loss in steps:
            if bound - steps[0][1] + price < self._to_beat:
                self._ranks[variable] = rank
                self._descend(rest, spare - loss, cost + price)


def _steps(problem: Problem, variable: int, fields: dict[tuple[int, ...], int]) -> list[_Step]:
    """The ranks that cost less than every higher one, lowest first."""
    highest, steps = problem.ceiling[variable], list[_Step]()
    for rank, price in reversed([*enumerate(problem.costs[variable])]):
        if price is not None and (not steps or price < steps[0][1]):
            loss = sum((credit[highest] - credit[rank]) * ones for credit, ones in fields.items())
            steps.insert(0, (rank, price, loss))
    return steps
