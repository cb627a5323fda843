"""Branch and cut on the linear relaxation, lowest bound first.

Where many cut sets overlap evenly, as in a system of like trains, cores raise the bound slowly
and the relaxation starts close to the optimum. A few splits are tried out at each node: new ones,
and those that gained most before.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from heapq import heappop, heappush
from itertools import count
from math import prod
from random import Random
from typing import NamedTuple

import numpy as np

from apportion.sdk import Budget, Problem
from apportion_plugins.maxsat.cores import Solution
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.cutting import Cutter
from apportion_plugins.maxsat.diving import dive
from apportion_plugins.maxsat.relaxation import TOLERANCE, Box, Point, State, at_least, fractional

_NEW_TRIALS, _REPEATED_TRIALS, _TRIAL_ITERATIONS = 10, 6, 100
_PROGRESS, _ROOT_ROUNDS, _ROUNDS = 0.003, 10, 4  # cutting ends if it closes less of the gap
_DIVING_SHARE = 0.2
_LEAST_GAIN = 1e-3

Split = tuple[int, int]
"""A variable, and the lowest rank of its upper half."""


class _Node(NamedTuple):
    bound: int
    guess: float
    age: int
    box: Box
    state: State | None


class _Tightened(NamedTuple):
    bound: int
    box: Box
    estimate: float
    point: Point | None


class BranchSearch:
    """`steps` raises `bound` and lowers `best` until they meet. `latest` may be invalid."""

    def __init__(self, problem: Problem, cuts: Cuts, budget: Budget) -> None:
        self._problem = problem
        self._cutter = Cutter(problem, cuts, budget)
        self._random, self._ages = Random(0), count(0, -1)
        self._gains: dict[Split, list[float]] = {}
        self.bound = problem.least_cost
        self._open = [_Node(self.bound, 0, next(self._ages), self._cutter.lp.whole, None)]

    @property
    def best(self) -> Solution:
        return self._cutter.best

    @property
    def latest(self) -> tuple[int, ...] | None:
        return self._cutter.latest

    @property
    def work(self) -> int:
        """The effort so far, apart from finding cuts in the trees."""
        return self._cutter.work

    def offer(self, solution: Solution) -> None:
        """Take note of an allocation that was found elsewhere."""
        self._cutter.best = min(self.best, solution, key=lambda own: own.value)

    def steps(self) -> Iterator[None]:
        """Search, pausing often."""
        diving = 0
        while self._open and self._open[0].bound < self.best.value:
            node = yield from self._tightened(heappop(self._open))
            if node.bound < self.best.value:
                yield from self._branch(node)
            if diving <= _DIVING_SHARE * self.work and (
                hopeful := [node for node in self._open if node.bound < self.best.value]
            ):
                before, start = self.work, self._random.choice(hopeful)
                self._resume(start)
                yield from dive(self._cutter, start.box)
                diving += self.work - before
        self.bound = self.best.value

    def _resume(self, node: _Node) -> None:
        if node.state:
            self._cutter.lp.restore(node.state)

    def _tightened(self, node: _Node) -> Generator[None, None, _Tightened]:
        """Add cuts while they help, and close the ranks that cannot lead to anything better."""
        cutter, lp, bound, box = self._cutter, self._cutter.lp, node.bound, node.box
        rounds = _ROUNDS if node.state else _ROOT_ROUNDS
        estimates: list[float] = []
        self._resume(node)
        while True:
            yield
            estimates.append(estimate := min(lp.solve(box), self.best.value))
            point = lp.point()
            proven, box = lp.narrowed(box, self.best.value)
            bound = max(bound, proven)
            self.bound = min(bound, self.best.value, *(other.bound for other in self._open[:1]))
            if bound >= self.best.value or point is None:
                break
            if fractional(point).any():
                cutter.probe(point)
                risen = estimate - estimates[-1 - rounds] if len(estimates) > rounds else np.inf
                if risen < _PROGRESS * (self.best.value - estimate):
                    break
            if not cutter.cut_off(point):
                break
        return _Tightened(bound, box, estimate, point)

    def _branch(self, node: _Tightened) -> Iterator[None]:
        if not (splits := self._splits(node.box, node.point)):
            self._cutter.judge(tuple(node.box.argmax(axis=1).tolist()))
            return
        state, gains = self._cutter.lp.saved(), self._gains
        known = sorted((split for split in splits if split in gains), key=lambda s: -prod(gains[s]))
        tried = [split for split in splits if split not in gains][:_NEW_TRIALS]
        tried += known[:_REPEATED_TRIALS]
        for split in tried:
            yield
            gains[split] = [self._gain(node, state, half) for half in _halves(node.box, split)]
        split = max(tried, key=lambda split: prod(gains[split]))
        for half, gain in zip(_halves(node.box, split), gains[split], strict=True):
            child = _Node(node.bound, node.estimate + gain, next(self._ages), half, state)
            heappush(self._open, child)

    def _gain(self, node: _Tightened, state: State, half: Box) -> float:
        self._cutter.lp.restore(state)
        estimate = self._cutter.lp.solve(half, _TRIAL_ITERATIONS)
        return max(_LEAST_GAIN, min(estimate, self.best.value) - node.estimate)

    def _splits(self, box: Box, point: Point | None) -> list[Split]:
        """Ways to cut a solution off, the dearest first. Failing that, any way to halve the box."""
        found: list[Split] = []
        if point is not None:
            shares = at_least(point)
            doubt = np.where(point > TOLERANCE, np.minimum(shares, 1 - shares), 0)
            open_ones = np.argwhere(doubt > max(TOLERANCE, doubt.max() / 10)).tolist()
            found = [(v, r) for v, r in open_ones if box[v, :r].any() and box[v, r:].any()]
        if not found:
            undecided = np.flatnonzero(box.sum(axis=1) > 1).tolist()
            found = [(variable, int(box[variable].argmax()) + 1) for variable in undecided]
        costs = self._problem.costs
        return sorted(found, key=lambda split: -max(cost or 0 for cost in costs[split[0]]))


def _halves(box: Box, split: Split) -> tuple[Box, Box]:
    variable, rank = split
    below, above = box.copy(), box.copy()
    below[variable, rank:] = above[variable, :rank] = False
    return below, above
