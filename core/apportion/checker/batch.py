"""Checking thousands of allocations at once, for `enumerate`.

A set of allocations is an integer with a bit for each, so & and | work on all of them together.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import combinations, islice, permutations

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.checker.violations import broken_constraints, short_cut_sets
from apportion.study.model import Goal, Member, Model, Ranks
from apportion.study.standard import Rule, Scheme
from apportion.support.budget import Budget

_LISTING_PAYS_FROM = 200
_Bits = dict[str, list[int]]  # by element and rank, the allocations at that rank or above


class BatchChecker:
    """Checks about `expected` allocations of one model.

    A tree's cut sets are listed once, where that is cheaper than a search for each allocation.
    """

    def __init__(self, model: Model, budget: Budget, expected: int) -> None:
        self._model, self._budget = model, budget
        self._listed: list[tuple[Rule, set[frozenset[Member]]]] = []
        self._searched: list[Goal] = []
        most = min(100_000, 10 * expected) if expected >= _LISTING_PAYS_FROM else 0
        for goal in model.goals:
            sets = goal.hazard.cut_sets or ()
            if goal.hazard.gate is not None:
                tree = TreeSat(model.gates, goal.hazard.gate, budget, model.conditions)
                sets = list(islice(tree.minimal_cut_sets(), most))
                if len(sets) == most:
                    self._searched.append(goal)
                    continue
            members = {frozenset(model.members[event] for event in events) for events in sets}
            self._listed.append((model.rule(goal), members))

    @property
    def size(self) -> int:
        """How many allocations to give at a time."""
        return 4 if self._searched else 8192

    def all_valid(self, allocations: Sequence[Ranks]) -> bool:
        """Whether every one of them is valid."""
        model = self._model
        at_least = {
            element: _bits_by_rank([ranks[element] for ranks in allocations], model.standard.ranks)
            for element in model.costs
        }
        everyone = (1 << len(allocations)) - 1
        for rule, sets in self._listed:
            if any(_meeting(members, rule, at_least, everyone) != everyone for members in sets):
                return False
        for ranks in allocations:
            if any(broken_constraints(model, ranks)):
                return False
            for goal in self._searched:
                judge = Judge(model.members, ranks, model.rule(goal))
                if any(short_cut_sets(model, goal, judge, self._budget)):
                    return False
        return True


def _bits_by_rank(column: list[int], ranks: range) -> list[int]:
    """For each rank, the allocations in which an element is at that rank or above."""
    as_digits = (bytes(ord("1" if own >= rank else "0") for own in range(256)) for rank in ranks)
    return [int(bytes(column).translate(table), 2) for table in as_digits]


def _meeting(members: Collection[Member], rule: Rule, at_least: _Bits, everyone: int) -> int:
    """The allocations under which one cut set meets the rule."""
    above_floor = met = everyone
    for member in members:
        above_floor &= at_least[member.element][rule.floor]
        met &= at_least[member.element][rule.target]
    units = {member.unit: member for member in members}.values()
    for scheme in rule.schemes:
        if met == everyone:
            break
        if any(member.groups for member in members):
            met |= _by_choosing(members, scheme, at_least, everyone)
        else:
            met |= _by_counting(units, scheme, at_least, everyone)
    return above_floor & met


def _by_choosing(
    members: Collection[Member], scheme: Scheme, at_least: _Bits, everyone: int
) -> int:
    """The allocations in which some choice of independent members meets a scheme."""
    met = 0
    for chosen in combinations(members, len(scheme.ranks)):
        if all(independent(a, b) for a, b in combinations(chosen, 2)):
            for ranks in set(permutations(scheme.ranks)):
                fitting = everyone
                for member, rank in zip(chosen, ranks, strict=True):
                    fitting &= at_least[member.element][rank]
                met |= fitting
    return met


def _by_counting(units: Collection[Member], scheme: Scheme, at_least: _Bits, everyone: int) -> int:
    """The allocations with as many members at each rank or above as the scheme has."""
    met = everyone
    for rank in set(scheme.ranks):
        wanted = sum(other >= rank for other in scheme.ranks)
        reached = [everyone] + [0] * wanted  # the allocations with 0, 1, 2, ... such members so far
        for member in units:
            for count in range(wanted, 0, -1):
                reached[count] |= reached[count - 1] & at_least[member.element][rank]
        met &= reached[wanted]
    return met
