"""Two ways to a proof, and a search for good allocations, taking turns.

Turns are measured in work, not in seconds, so a result is the same on every run unless time is
nearly up.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

from apportion.sdk import Budget, Descent, Outcome, OutOfTimeError, Problem
from apportion_plugins.maxsat.cores import CoreSearch, Solution
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding

# A second is about 6,000,000 of work.
_HEAD_START = 3_000_000  # for the cores, which finish most proofs in that time
_FIRST_BRANCHING = 3_000_000
_IMPROVER_WAIT = 12_000_000  # for a dive, which is quicker than repairing a poor allocation
_LEAST_SHARE = 0.1
_WORK_PER_TURN = 1000
_LAST_SHARE_OF_TIME = 0.15


class _Engine(Protocol):
    """`steps` lowers `best` or raises `bound`, pauses often, and ends only with a proof."""

    bound: int

    @property
    def best(self) -> Solution | None: ...

    @property
    def work(self) -> int: ...

    def offer(self, solution: Solution) -> None: ...

    def steps(self) -> Iterator[None]: ...


def best_allocation(problem: Problem, budget: Budget, seed: int) -> Outcome:
    """The cheapest allocation with its proof or, when time runs out, the best one and a bound."""
    team = _Team(problem, budget, seed)
    with suppress(OutOfTimeError):
        for _ in team.steps():
            budget.report_bounds(team.best.value if team.best else None, team.bound)
    if best := team.best:
        return Outcome(best.ranks, team.bound, best.claims)
    return Outcome(None if problem.claim_cost else problem.ceiling, team.bound)


class _Team:
    """Engines that share the cuts they find and the best allocation."""

    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        self._problem, self._budget, self._seed = problem, budget, seed
        self._used: dict[_Engine, float] = {}  # each engine's work, divided by its share
        self._last_stretch = _LAST_SHARE_OF_TIME * budget.left

    @property
    def best(self) -> Solution | None:
        found = (engine.best for engine in self._used if engine.best)
        return min(found, key=lambda solution: solution.value, default=None)

    @property
    def bound(self) -> int:
        return max((engine.bound for engine in self._used), default=0)

    def steps(self) -> Iterator[None]:
        problem, budget = self._problem, self._budget
        descent = Descent(problem, budget)
        cuts = Cuts(problem, descent.separators)
        cores = CoreSearch(Encoding(problem, budget), cuts, None)
        self._used[cores], started = 0, cores.steps()
        while cores.work + cuts.work <= _HEAD_START or not cores.latest or problem.claim_cost:
            cores.hurry = budget.left < self._last_stretch
            if next(started, True):
                return
            yield
        from apportion_plugins.maxsat.branching import BranchSearch
        from apportion_plugins.maxsat.cutting import can_relax
        from apportion_plugins.maxsat.neighbourhoods import Improver

        improver = Improver(problem, cuts, descent, budget, self._seed, cores.latest)
        self._used[improver] = 0
        if branches := BranchSearch(problem, cuts, budget) if can_relax(problem) else None:
            self._used |= {branches: -_FIRST_BRANCHING, improver: _IMPROVER_WAIT}
        steps = {engine: started if engine is cores else engine.steps() for engine in self._used}
        while not (best := self.best) or self.bound < best.value:
            yield
            cores.hurry = budget.left < self._last_stretch
            improver.guide = (branches and branches.latest) or cores.latest
            engine = min(self._used, key=self._used.__getitem__)
            if best:
                engine.offer(best)
            before = engine.work + cuts.work
            if next(steps[engine], True):
                return
            work = engine.work + cuts.work - before + _WORK_PER_TURN
            share = improver.share if engine is improver else self._standing(engine)
            self._used[engine] += work / max(share, _LEAST_SHARE)

    def _standing(self, engine: _Engine) -> float:
        """The smallest gap of any engine, as a share of this one's."""
        best = self.best
        return (best.value - self.bound) / max(1, best.value - engine.bound) if best else 1.0
