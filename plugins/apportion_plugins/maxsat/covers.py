"""The inequalities that a fractional allocation breaks.

A cut set's credits must add up to a total. Hand out part of that total to the members in advance,
and the `rest` must come from credit beyond what each was handed, of which none needs to count more
than `rest`. These are knapsack cover inequalities (Carr, Fleischer, Leung and Phillips, 2000).
Handing out nothing gives the plain sum, and all but 1 gives a clause.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apportion.sdk import Budget, Problem, Tree
from apportion_plugins.maxsat.products import Choice, Cut, Product
from apportion_plugins.maxsat.relaxation import Inequality, Point

_TOLERANCE = 1e-3
_LEAST_PER_ROUND, _VARIABLES_PER_CUT = 20, 8
_SMALL_TOTAL = 4


class _Member(NamedTuple):
    variable: int
    unit: int  # counts once in a cut set


class Covers:
    """Follows the relations, rows and known cuts of a problem. `work` counts its effort."""

    def __init__(self, problem: Problem, known: Collection[Cut], budget: Budget) -> None:
        self._problem, self._known, self._budget = problem, known, budget
        self._taken = self.work = 0
        self._by_demand: dict[tuple[tuple[int, ...], int], _AlikeCuts] = {}
        self._members: dict[tuple[int, Choice], tuple[_Member, ...]] = {}
        for row in problem.rows:
            self._take(row)

    def broken(self, point: Point) -> list[Inequality]:
        """Some of the worst, or none if the point breaks none."""
        for cut in islice(self._known, self._taken, None):
            self._take(cut)
        self._taken = len(self._known)
        found = list(self._broken_relations(point))
        for alike in self._by_demand.values():
            found += alike.broken(point)
            self.work += alike.size
        self.work += 300 * len(found)
        return found

    def _broken_relations(self, point: Point) -> Iterator[Inequality]:
        width = self._problem.level_count
        for high, low, gap in self._problem.relations:
            for rank in range(width):
                if point[low, rank:].sum() > point[high, rank + gap :].sum() + _TOLERANCE:
                    weights = Counter(range(width * high + rank + gap, width * (high + 1)))
                    weights.subtract(range(width * low + rank, width * (low + 1)))
                    yield Inequality(tuple(weights), tuple(weights.values()), 0)

    def _take(self, cut: Cut) -> None:
        self._budget.check()
        if isinstance(cut, Product):
            tree = self._problem.trees[cut.tree]
            for choice in cut.choices:
                if (cut.tree, choice) not in self._members:
                    self._members[cut.tree, choice] = _enough_alone(tree, choice)
            choices = [self._members[cut.tree, choice] for choice in cut.choices]
            key = tree.credit, tree.demand.total
        else:
            (need,) = cut
            choices = [(_Member(v, unit),) for unit, v in enumerate(need.variables)]
            key = need.credit, need.total
        if key not in self._by_demand:
            self._by_demand[key] = _AlikeCuts(*key)
        self._by_demand[key].add(choices)


def _enough_alone(tree: Tree, choice: Choice) -> tuple[_Member, ...]:
    """The leaves that make one of these nodes true through OR gates alone."""
    seen: set[int] = set()
    pending = list(choice)
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node < 0 and tree.circuit.gates[~node][0] == 1:
                pending += tree.circuit.gates[~node][1]
    return tuple(_Member(*tree.leaves[node // 2][:2]) for node in sorted(seen) if node >= 0)


class _AlikeCuts:
    """Cuts with one credit and total. A cut takes any one member from each of its choices."""

    def __init__(self, credit: tuple[int, ...], total: int) -> None:
        # What a rank counts for, by the rest and by what its member was handed.
        self._weights = {
            rest: np.clip(np.array(credit) - np.arange(total - rest + 1)[:, None], 0, rest)
            for rest in (range(1, total + 1) if total <= _SMALL_TOTAL else [total])
        }
        self._width = len(credit)
        self._numbers: dict[tuple[_Member, ...], int] = {}
        self._choices: list[tuple[_Member, ...]] = []
        self._cuts: list[list[int]] = []
        self._flat = self._starts = np.zeros(0, np.intp)
        self._table = np.zeros((0, 0), np.intp)
        self._random = np.random.default_rng(0)
        self.size = 0

    def add(self, choices: Sequence[tuple[_Member, ...]]) -> None:
        for choice in choices:
            if choice not in self._numbers:
                self._numbers[choice] = len(self._choices)
                self._choices.append(choice)
        self._cuts.append([self._numbers[choice] for choice in choices])

    def broken(self, point: Point) -> Iterator[Inequality]:
        self._catch_up()
        # Noise breaks ties, so that cuts with choices in common give different inequalities.
        noise = self._random.random(len(point)) * 1e-6
        most = max(_LEAST_PER_ROUND, len(point) // _VARIABLES_PER_CUT)
        for rest, weights in self._weights.items():
            worth = weights @ point.T + noise
            least = np.minimum.reduceat(worth.take(self._flat, axis=1), self._starts, axis=1)
            nothing = np.full((len(least), 1), np.inf)  # stands in where a cut has fewer choices
            nothing[0] = 0
            least = np.hstack([least, nothing])
            sums = _least_sums(least, self._table)
            short = np.flatnonzero(sums[-1][-1] < rest - _TOLERANCE)
            worst = short[np.argsort(sums[-1][-1][short], kind="stable")][: 3 * most]
            shares = _shares(least, self._table, sums, worst)
            found = self._inequalities(worst.tolist(), shares, worth.tolist(), rest)
            yield from islice(found, most)

    def _inequalities(
        self, cuts: list[int], shares: list[list[int]], worth: list[list[float]], rest: int
    ) -> Iterator[Inequality]:
        """The distinct inequalities of some cuts, each with the weakest member of each choice."""
        weights = [[t for t in enumerate(own) if t[1]] for own in self._weights[rest].tolist()]
        weakest: dict[tuple[int, int], _Member] = {}
        seen = set()
        for cut, own in zip(cuts, shares, strict=True):
            handed: dict[_Member, int] = {}
            for choice, share in zip(self._cuts[cut], own, strict=False):
                if (choice, share) not in weakest:
                    members = self._choices[choice]
                    weakest[choice, share] = min(members, key=lambda m: worth[share][m.variable])
                handed[weakest[choice, share]] = handed.get(weakest[choice, share], 0) + share
            if (key := tuple(sorted(handed.items()))) not in seen:
                seen.add(key)
                terms: dict[int, int] = {}
                for (variable, _), share in key:
                    for rank, weight in weights[share]:
                        column = self._width * variable + rank
                        terms[column] = terms.get(column, 0) + weight
                yield Inequality(tuple(terms), tuple(terms.values()), rest)

    def _catch_up(self) -> None:
        if (known := self._table.shape[1]) == len(self._cuts):
            return
        new = self._choices[len(self._starts) :]
        starts = np.cumsum([len(self._flat), *map(len, new)])[:-1]
        variables = np.array([member.variable for choice in new for member in choice], np.intp)
        self._starts = np.concatenate([self._starts, starts])
        self._flat = np.concatenate([self._flat, variables])
        longest = max(len(self._table), *map(len, self._cuts[known:]))
        table = np.full((longest, len(self._cuts)), -1, np.intp)
        table[: len(self._table), :known] = self._table
        for index, cut in enumerate(self._cuts[known:], known):
            table[: len(cut), index] = cut
        self._table = table
        self.size = (len(self._flat) + 2 * table.size) * len(self._weights) // 12


def _least_sums(least: Point, table: NDArray[np.intp]) -> list[Point]:
    """For the first 1, 2, ... choices of every cut, the least sum for each amount handed out."""
    sums = [least.take(table[0], axis=1)]
    for choices in table[1:]:
        own = least.take(choices, axis=1)
        total = sums[-1] + own[0]
        for share in range(1, len(least)):
            np.minimum(total[share:], sums[-1][:-share] + own[share], out=total[share:])
        sums.append(total)
    return sums


def _shares(
    least: Point, table: NDArray[np.intp], sums: list[Point], cuts: NDArray[np.intp]
) -> list[list[int]]:
    """For some cuts, what each choice was handed on the way to the least sum."""
    left, amounts = np.full(len(cuts), len(least) - 1), np.arange(len(least))[:, None]
    shares = []
    for position in range(len(table) - 1, 0, -1):
        options = least[:, table[position, cuts]] + sums[position - 1][left - amounts, cuts]
        shares.append(np.where(amounts <= left, options, np.inf).argmin(axis=0))
        left = left - shares[-1]
    return list(np.array([left, *reversed(shares)]).T.tolist())
