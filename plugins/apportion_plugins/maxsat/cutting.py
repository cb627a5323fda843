"""The cutting plane step: from a solution of the relaxation to the inequalities that it breaks."""

from __future__ import annotations

import numpy as np

from apportion.sdk import Budget, Problem
from apportion_plugins.maxsat.cores import Solution
from apportion_plugins.maxsat.covers import Covers
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.relaxation import Point, Relaxation, at_least, fractional

_MOST_ENTRIES = 2_000_000
_PROBING_SHARE = 0.2
_THRESHOLDS = 0.2, 0.7


def can_relax(problem: Problem) -> bool:
    """Whether a problem asks only for sums and relations, and for few enough to hold as arrays."""
    if any(len(row) > 1 or row[0].claims for row in problem.rows):
        return False
    longest = max((len(row[0].variables) for row in problem.rows), default=0)
    return longest * len(problem.rows) <= _MOST_ENTRIES and all(t.additive for t in problem.trees)


class Cutter:
    """Tightens the relaxation `lp`, and keeps the `best` valid allocation that it comes across."""

    def __init__(self, problem: Problem, cuts: Cuts, budget: Budget) -> None:
        self._problem, self._cuts = problem, cuts
        self.lp, self._covers = Relaxation(problem, budget), Covers(problem, cuts.known, budget)
        self.best = Solution(problem.cost(problem.ceiling), problem.ceiling)
        self.latest: tuple[int, ...] | None = None
        self._random = np.random.default_rng(0)
        self._probing = 0

    @property
    def work(self) -> int:
        """The effort so far, apart from finding cuts in the trees."""
        return self.lp.work + self._covers.work

    def cut_off(self, point: Point) -> bool:
        """Add inequalities that the last solution breaks, and say whether there were any."""
        self.lp.drop_idle()
        if self.lp.add(self._covers.broken(point)):
            return True
        if fractional(point).any():
            return False
        self.judge(tuple(point.argmax(axis=1).tolist()))
        return self.lp.add(self._covers.broken(point))

    def probe(self, point: Point) -> None:
        """Now and then, round a solution at random and search the trees for what that breaks."""
        if self._probing <= _PROBING_SHARE * self.work:
            before = self._cuts.work
            thresholds = self._random.uniform(*_THRESHOLDS, (len(point), 1))
            self.judge(tuple(((at_least(point) > thresholds).sum(axis=1) - 1).tolist()))
            self._probing += self._cuts.work - before

    def judge(self, ranks: tuple[int, ...]) -> None:
        """Learn some cuts that an allocation breaks, or keep it if it is valid and better."""
        problem, self.latest = self._problem, ranks
        if (
            not self._cuts.found(ranks)
            and problem.cost(ranks) < self.best.value
            and all(rank in problem.allowed(variable) for variable, rank in enumerate(ranks))
            and all(ranks[high] >= ranks[low] + gap for high, low, gap in problem.relations)
            and all(need.lack(ranks) <= 0 for (need,) in problem.rows)
        ):
            self.best = Solution(problem.cost(ranks), ranks)
