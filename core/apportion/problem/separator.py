"""Finding the cut sets of a tree that an allocation leaves short."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from random import Random
from typing import NamedTuple

from apportion.circuits.circuit_sat import CircuitSat
from apportion.problem.problem import Need, Row, Tree, row_for
from apportion.support.budget import Budget

_LOW_ORDER, _ORDER_CONFLICTS = 12, 300


class Shortfall(NamedTuple):
    """Leaves that reach the top, and a row that every valid allocation meets but this one fails.

    If `plain`, the row is just the tree's sum over these leaves, each a unit of its own.
    """

    leaves: tuple[int, ...]
    row: Row
    plain: bool


class Separator:
    """Finds the cut sets of one `Tree` that some ranks leave short. It learns from call to call."""

    def __init__(self, tree: Tree, budget: Budget) -> None:
        self.tree = tree
        self._search = search = CircuitSat(tree.circuit, budget)
        self.sat, self.lanes = search.sat, search.lanes
        self._random = Random(0)
        members: dict[int, list[int]] = {}
        for index, leaf in enumerate(tree.leaves):
            members.setdefault(leaf.unit, []).append(index)
        total = tree.demand.total
        self._units = []
        earned = []
        for indices in members.values():
            failed = search.counting.any_of([search.failed[index] for index in indices])
            worth = [self.sat.new() for _ in range(total)]
            self._units.append((tree.leaves[indices[0]], failed, worth))
            earned.append(tuple(search.counting.all_of([failed, step]) for step in worth))
        self._earned = search.counting.total(earned, total)

    def find(self, ranks: Sequence[int], most: int = 1) -> list[Shortfall]:
        """Up to `most` shortfalls, the worst first. None at all means that the tree is met."""
        found = self._short_sums(ranks, most)
        return found if found or self.tree.additive else self._short_pairs(ranks, most)

    def _short_sums(self, ranks: Sequence[int], most: int) -> list[Shortfall]:
        """Sets of leaves that reach the top with less credit than the total."""
        tree, sat, search = self.tree, self.sat, self._search
        credit = [tree.credit[ranks[leaf.variable]] for leaf in tree.leaves]
        this_round = sat.new()
        assumed = [
            literal if step < tree.credit[ranks[leaf.variable]] else -literal
            for leaf, _, worth in self._units
            for step, literal in enumerate(worth)
        ]
        found: list[Shortfall] = []
        for enough in self._earned if most > 1 else self._earned[-1:]:
            while len(found) < most and sat.solve(asked := [this_round, *assumed, -enough]):
                order = self._of_low_order(asked) if most > 1 else search.solution()
                self._random.shuffle(order)
                leaves = sorted(search.shrunk(sorted(order, key=lambda leaf: -credit[leaf])))
                units = {tree.leaves[leaf].unit: tree.leaves[leaf].variable for leaf in leaves}
                need = Need(tuple(sorted(units.values())), tree.credit, tree.demand.total)
                found.append(Shortfall(tuple(leaves), (need,), len(units) == len(leaves)))
                # Ask next for other members with credit, which tells more than other filling.
                avoid = [leaf for leaf in leaves if credit[leaf]] or leaves
                sat.add([-this_round, *(-search.failed[leaf] for leaf in avoid)])
        sat.add([-this_round])
        return found

    def _of_low_order(self, assumptions: list[int]) -> list[int]:
        """The last solution, or one with fewer leaves if a little search finds it.

        A cut set of low order forces more, so the lower bound rises sooner.
        """
        search = self._search
        leaves = search.solution()
        while 2 < (order := len(search.shrunk(leaves))) <= _LOW_ORDER:
            if not self.sat.attempt([*assumptions, -self._order[order - 1]], _ORDER_CONFLICTS):
                break
            leaves = search.solution()
        return leaves

    @cached_property
    def _order(self) -> tuple[int, ...]:
        return self._search.counting.total([(x,) for x in self._search.failed.values()], _LOW_ORDER)

    def _short_pairs(self, ranks: Sequence[int], most: int) -> list[Shortfall]:
        """Minimal cut sets with a member below the target and no independent pair to excuse it."""
        tree, sat, search = self.tree, self.sat, self._search
        this_round = self._without_good_pairs(ranks)
        found: list[Shortfall] = []
        while len(found) < most and sat.solve([this_round]):
            leaves = sorted(search.minimal(search.solution()))
            row = row_for([tree.leaves[leaf] for leaf in leaves], tree.demand)
            if all(need.lack(ranks) > 0 for need in row):
                found.append(Shortfall(tuple(leaves), row, False))
            sat.add([-this_round, *(-search.failed[leaf] for leaf in leaves)])
        sat.add([-this_round])
        return found

    def _without_good_pairs(self, ranks: Sequence[int]) -> int:
        """A literal to assume: a failed unit is below the target, and no pair has the total."""
        sat, (target, _, credit, total) = self.sat, self.tree.demand
        this_round = sat.new()
        members = [(leaf, failed) for leaf, failed, _ in self._units if not leaf.is_condition]
        units = [(leaf, failed, credit[ranks[leaf.variable]]) for leaf, failed in members]
        sat.add([-this_round, *(x for leaf, x, _ in units if ranks[leaf.variable] < target)])
        grouped = [unit for unit in units if unit[0].groups]
        for (a, x, first), (b, y, second) in combinations(grouped, 2):
            if first + second >= total and a.independent_of(b):
                sat.add([-this_round, -x, -y])
        # A unit in no group pairs with any other; earlier[c] is "an earlier one has credit c".
        earlier = [sat.FALSE] * (total + 1)
        for leaf, failed, own in grouped + [unit for unit in units if not unit[0].groups]:
            if not leaf.groups:
                sat.add([-this_round, -failed, -earlier[max(0, total - own)]])
            for step in range(min(own, total) + 1):
                earlier[step] = self._search.counting.any_of([earlier[step], failed])
        return this_round
