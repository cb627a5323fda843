"""A problem's rows as arrays.

A position holds, for each variable, an index into its allowed ranks, so no move leaves them.
An entry is one variable in one need.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from apportion.sdk import Problem, Row

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
_CELLS_AT_ONCE = 4_000_000


class Landscape:
    """`rank` and `price` are by variable and index; `gain` is by entry and index."""

    def __init__(self, problem: Problem, rows: Sequence[Row]) -> None:
        self.problem = problem
        self.size = len(problem.costs)
        self.variables = np.arange(self.size)
        self.allowed = [problem.allowed(variable) for variable in range(self.size)]
        self.last = np.array([len(ranks) - 1 for ranks in self.allowed])
        width = problem.level_count
        padded = [ranks + ranks[-1:] * (width - len(ranks)) for ranks in self.allowed]
        self.rank = np.array(padded)
        prices = [
            [c[r] or 0 for r in ranks] for c, ranks in zip(problem.costs, padded, strict=True)
        ]
        # Prices can be too large for a float, so each is kept as a share of the largest step.
        scale = max(max(own) - min(own) for own in prices) or 1
        self.price = np.array([[(price - min(own)) / scale for price in own] for own in prices])
        needs = [need for row in rows for need in row]
        entries = [(n, v, k) for n, need in enumerate(needs) for v, k in Counter(need[0]).items()]
        self.need, self.variable, times = np.array(entries, np.int64).reshape(-1, 3).T
        credit = np.array([need.credit for need in needs], np.int64).reshape(-1, width)
        self.gain = credit[self.need[:, None], self.rank[self.variable]] * times[:, None]
        self.total = np.array([need.total for need in needs], np.int64)
        self.need_starts = np.searchsorted(self.need, np.arange(len(needs)))
        self.row_starts = np.array([0, *accumulate(map(len, rows))][:-1], np.int64)
        self.row = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self.has_choices = len(needs) > len(rows)
        self._high, self._low, self._gap = np.array(problem.relations, np.int64).reshape(-1, 3).T
        self._offsets = width * np.arange(len(entries))

    def position(self, ranks: Sequence[int]) -> Ints:
        return np.array([own.index(rank) for own, rank in zip(self.allowed, ranks, strict=True)])

    def ranks(self, position: Ints) -> tuple[int, ...]:
        return tuple(self.rank[self.variables, position].tolist())

    def random(self, generator: np.random.Generator, count: int) -> Ints:
        return generator.integers(0, self.last + 1, (count, self.size))

    def cost(self, positions: Ints) -> Floats:
        return np.asarray(self.price[self.variables, positions].sum(axis=-1))

    def slack(self, positions: Ints) -> Ints:
        """By how much each position exceeds each need."""
        if not len(self.total):
            return np.zeros((len(positions), 0), np.int64)
        gains = self.gain.ravel()[positions[:, self.variable] + self._offsets]
        return np.asarray(np.add.reduceat(gains, self.need_starts, axis=1) - self.total)

    def infeasibility(self, positions: Ints) -> Ints:
        """The total degree of infeasibility of each position: the ranks that it lacks."""
        if len(positions) > 1 and len(positions) * len(self.need) > _CELLS_AT_ONCE:
            return np.concatenate(
                [self.infeasibility(half) for half in np.array_split(positions, 2)]
            )
        slack = self.slack(positions)
        if self.has_choices:
            slack = np.maximum.reduceat(slack, self.row_starts, axis=1)
        lack: Ints = -np.minimum(slack, 0).sum(axis=1)
        if len(self._gap):
            ranks = self.rank[self.variables, positions]
            lack += np.maximum(ranks[:, self._low] + self._gap - ranks[:, self._high], 0).sum(
                axis=1
            )
        return lack
