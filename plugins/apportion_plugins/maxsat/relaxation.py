"""The linear relaxation: each variable spreads a share of 1 over its ranks.

HiGHS solves it in floating point, and nothing that it says is trusted. Its dual values are only
multipliers, from which each bound is worked out again in whole numbers (Neumaier and Shcherbina,
2004). A wrong multiplier gives a weak bound, never a false one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from math import gcd
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from apportion.sdk import Budget, Problem

Box = NDArray[np.bool_]
"""For each variable and rank, whether it is still open."""

Point = NDArray[np.float64]
"""For each variable and rank, its share."""

TOLERANCE = 1e-5
_SLICE_ITERATIONS, _MOST_SLICES = 300, 200
_PRECISION = 1 << 30
_LARGEST_COST = 1000
_MOST_ITERATION_WORK = 1000  # large programs are sparse
_IDLE_SOLVES = 3
_MOST_TILT = 1e-5
# In a larger cost, a unit is lost in the tolerances of the simplex method, which then stalls.
_MOST_UNITS_TOLD_APART = 10**5
_OPTIONS = {"output_flag": False, "presolve": "off", "parallel": "off", "simplex_scale_strategy": 0}


def at_least(point: Point) -> Point:
    """For each variable and rank, the share at that rank or above."""
    return point[:, ::-1].cumsum(axis=1)[:, ::-1]


def fractional(point: Point) -> NDArray[np.bool_]:
    """For each variable, whether it is spread over several ranks."""
    return np.asarray(point.max(axis=1) < 1 - TOLERANCE)


class Inequality(NamedTuple):
    """The weights of the chosen columns reach `least`. Columns run by variable, then rank."""

    columns: tuple[int, ...]
    weights: tuple[int, ...]
    least: int


class State(NamedTuple):
    """Where the simplex method stood."""

    rows: tuple[Inequality, ...]
    basis: highspy.HighsBasis


class Relaxation:
    """One linear program, solved again for each box. `work` counts its effort.

    One that `is_guide` to another solver may give up the last digits of its bound for speed.
    """

    def __init__(self, problem: Problem, budget: Budget, *, is_guide: bool = False) -> None:
        self._budget = budget
        self.work = 0
        self.whole: Box = np.array([[cost is not None for cost in own] for own in problem.costs])
        self._costs = np.array([cost or 0 for own in problem.costs for cost in own], object)
        self._unit: int = gcd(*self._costs) or 1
        self._largest: int = max(self._costs) or 1
        self._columns = np.arange(self.whole.size, dtype=np.int32)
        self._zeros = np.zeros(self.whole.size)
        lp: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self._lp = lp  # its type stubs are incomplete
        for name, value in _OPTIONS.items():
            lp.setOptionValue(name, value)
        lp.addVars(self.whole.size, self._zeros, self._zeros + 1)
        lp.changeColsCost(self.whole.size, self._columns, self._tilted_costs(is_guide))
        ones, starts = np.ones(len(self.whole)), self._columns[:: self.whole.shape[1]].copy()
        lp.addRows(len(ones), ones, ones, self.whole.size, starts, self._columns, self._zeros + 1)
        self._first = len(problem.costs)
        self._rows: dict[Inequality, int] = {}  # and for how many solves each has been idle
        self._dropped_at = -1.0

    def _tilted_costs(self, is_guide: bool) -> NDArray[np.float64]:
        """Return the costs with their ties broken, as a rule by too little to add up to a unit.

        Among equally cheap solutions, the simplex method would wander from one round to the next.
        """
        dearest = sum(self._costs.reshape(self.whole.shape).max(axis=1))
        tilt = min(_MOST_TILT, self._unit / (20 * dearest + 1))
        if is_guide and self._largest > _MOST_UNITS_TOLD_APART * self._unit:
            tilt = _MOST_TILT
        ties = np.arange(self.whole.shape[1]) + np.random.default_rng(0).random(
            (len(self.whole), 1)
        )
        scaled = np.array([cost * _LARGEST_COST / self._largest for cost in self._costs])
        return np.asarray(scaled * (1 + tilt * ties.ravel()))

    def add(self, inequalities: Iterable[Inequality]) -> bool:
        """Require these, and say whether any was new."""
        new = dict.fromkeys([row for row in inequalities if row not in self._rows], 0)
        self._rows |= new
        starts = np.cumsum([0, *(len(row.columns) for row in new)], dtype=np.int32)
        self._lp.addRows(
            len(new),
            np.array([row.least for row in new], float),
            np.full(len(new), np.inf),
            starts[-1],
            starts[:-1],
            np.fromiter(chain.from_iterable(row.columns for row in new), np.int32),
            np.fromiter(chain.from_iterable(row.weights for row in new), float),
        )
        return bool(new)

    def drop_idle(self) -> None:
        """Forget the inequalities that the last few solutions had no use for."""
        # Rows that are dropped while the cost stands still could come and go for ever.
        if abs((cost := self._lp.getObjectiveValue()) - self._dropped_at) < 1e-9:
            return
        self._dropped_at = cost
        # HiGHS numbers a row whose slack is in the basis -1 - row.
        idle = set((-1 - self._first - self._lp.getBasicVariables()[1]).tolist())
        ages = [age + 1 if i in idle else 0 for i, age in enumerate(self._rows.values())]
        aged = zip(self._rows, ages, strict=True)
        self._rows = {row: age for row, age in aged if age < _IDLE_SOLVES}
        self._delete([index for index, age in enumerate(ages) if age >= _IDLE_SOLVES])

    def _delete(self, rows: Sequence[int]) -> None:
        self._lp.deleteRows(len(rows), np.array(rows, np.int32) + self._first)

    def saved(self) -> State:
        """The inequalities and the basis, to go on from later."""
        return State(tuple(self._rows), self._lp.getBasis())

    def restore(self, state: State) -> None:
        """Go back to a saved state."""
        if state.rows != tuple(self._rows):
            self._delete(range(len(self._rows)))
            self._rows = {}
            self.add(state.rows)
        self._lp.setBasis(state.basis)

    def solve(self, box: Box, iterations: int = 0) -> float:
        """An estimate of the least cost in a box, after at most `iterations` if given."""
        lp = self._lp
        lp.changeColsBounds(box.size, self._columns, self._zeros, box.ravel().astype(float))
        lp.setOptionValue("simplex_iteration_limit", iterations or _SLICE_ITERATIONS)
        for _ in range(1 if iterations else _MOST_SLICES):
            self._budget.check()
            lp.run()
            steps = max(0, lp.getInfo().simplex_iteration_count) + 10
            self.work += steps * min((len(self._rows) + box.size) // 3, _MOST_ITERATION_WORK)
            if lp.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        if lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return np.inf
        return float(lp.getObjectiveValue() * self._largest / _LARGEST_COST)

    def point(self) -> Point | None:
        """The last solution, if there was one."""
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._lp.getSolution().col_value).reshape(self.whole.shape)

    @property
    def rows(self) -> list[Inequality]:
        """The inequalities that it holds now."""
        return list(self._rows)

    def bound(self) -> int:
        """What the last solution proves of the whole problem."""
        return self.narrowed(self.whole, 0)[0] if self.point() is not None else 0

    def narrowed(self, box: Box, best: int) -> tuple[int, Box]:
        """A proven bound for a box, and the ranks in it that could still cost less than `best`."""
        if self._lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            lack, _ = self._lagrangian(box, self._lp.getDualRay()[2], 0)
            return best if lack > 0 else 0, box
        scale = _PRECISION * _LARGEST_COST
        least, extra = self._lagrangian(box, self._lp.getSolution().row_dual, scale)
        # Every cost is a multiple of the unit.
        bound = -(-least // (scale * self._unit)) * self._unit
        return bound, box & (extra <= (best - self._unit) * scale - least)

    def _lagrangian(
        self, box: Box, duals: Iterable[float], scale: int
    ) -> tuple[int, NDArray[np.object_]]:
        """The least of `scale` * cost less the rows' weighted slack, and what each rank adds."""
        prices, least = (self._costs * scale).tolist(), 0
        for row, dual in zip(self._rows, list(duals)[self._first :], strict=False):
            if 0 < dual < np.inf:
                multiplier = int(dual * _PRECISION) * self._largest
                least += multiplier * row.least
                for column, weight in zip(row.columns, row.weights, strict=True):
                    prices[column] -= multiplier * weight
        table = np.array(prices, object).reshape(self.whole.shape)
        cheapest = np.where(box, table, max(prices)).min(axis=1)
        self.work += 10 * (len(self._rows) + box.size)
        return least + sum(cheapest), table - cheapest[:, None]
