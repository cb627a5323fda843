"""Finding the cut sets of a tree that an allocation leaves short."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple

from apportion.circuits.circuit_sat import CircuitSat
from apportion.problem.problem import Leaf, Need, Row, Tree, row_for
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
        return found if found or self.tree.additive else self._short_teams(ranks, most)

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

    def _short_teams(self, ranks: Sequence[int], most: int) -> list[Shortfall]:
        """Minimal cut sets with a member below the target, and no independent ones to excuse it."""
        tree, sat, search = self.tree, self.sat, self._search
        credit = {leaf: tree.demand.credit[ranks[leaf.variable]] for leaf in self._members}
        this_round = self._without_plain_teams(ranks, credit)
        found: list[Shortfall] = []
        while len(found) < most and sat.solve([this_round]):
            leaves = sorted(search.minimal(search.solution()))
            members = [tree.leaves[leaf] for leaf in leaves if tree.leaves[leaf] in credit]
            row = row_for(members, tree.demand)
            if all(need.lack(ranks) > 0 for need in row):
                found.append(Shortfall(tuple(leaves), row, False))
            elif team := _good_team(members, credit, tree.demand.total):
                self._rule_out(team[:-1], credit, this_round)
            sat.add([-this_round, *(-search.failed[leaf] for leaf in leaves)])
        sat.add([-this_round])
        return found

    @cached_property
    def _members(self) -> dict[Leaf, int]:
        """A literal for the failure of each distinct leaf, but for conditions."""
        alike: dict[Leaf, list[int]] = {}
        for index, leaf in enumerate(self.tree.leaves):
            if not leaf.is_condition:
                alike.setdefault(leaf, []).append(self._search.failed[index])
        return {leaf: self._search.counting.any_of(failed) for leaf, failed in alike.items()}

    def _without_plain_teams(self, ranks: Sequence[int], credit: dict[Leaf, int]) -> int:
        """A literal to assume: a failed member is below the target, and those in no group do not
        excuse it."""
        sat, counting, demand = self.sat, self._search.counting, self.tree.demand
        this_round, members = sat.new(), self._members
        sat.add(
            [-this_round, *(x for m, x in members.items() if ranks[m.variable] < demand.target)]
        )
        free = [leaf for leaf in members if not leaf.groups]
        partial = [
            (members[leaf],) * credit[leaf] for leaf in free if 0 < credit[leaf] < demand.total
        ]
        sat.add([-this_round, -counting.total(partial, demand.total)[-1]])
        whole = counting.any_of([members[leaf] for leaf in free if credit[leaf] >= demand.total])
        sat.add([-this_round, -whole, -counting.total([(members[leaf],) for leaf in free], 2)[1]])
        return this_round

    def _rule_out(self, firsts: Sequence[Leaf], credit: dict[Leaf, int], this_round: int) -> None:
        """Forbid these independent members together with any that brings them to the total."""
        lacking = self.tree.demand.total - sum(credit[leaf] for leaf in firsts)
        lasts = [
            failed
            for leaf, failed in self._members.items()
            if credit[leaf] >= lacking and all(map(leaf.independent_of, firsts))
        ]
        last = self._search.counting.any_of(lasts)
        self.sat.add([-this_round, -last, *(-self._members[leaf] for leaf in firsts)])


def _good_team(members: Sequence[Leaf], credit: dict[Leaf, int], total: int) -> list[Leaf]:
    """Two or more independent members whose credit reaches the total, or none."""
    ordered = sorted(members, key=lambda leaf: -credit[leaf])
    pending: list[tuple[list[Leaf], int]] = [([], 0)]
    for team, start in pending:
        if len(team) > 1 and sum(credit[leaf] for leaf in team) >= total:
            return team
        for position, leaf in enumerate(ordered[start:], start):
            if (credit[leaf] or len(team) == 1) and all(map(leaf.independent_of, team)):
                pending.append(([*team, leaf], position + 1))
    return []
