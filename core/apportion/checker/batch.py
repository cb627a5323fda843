"""Checking thousands of allocations at once, one in each bit of an integer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice, permutations

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.checker.violations import broken_constraints, short_cut_sets
from apportion.study.model import Goal, Member, Model, Ranks
from apportion.study.standard import Rule
from apportion.support.budget import Budget

_LISTING_PAYS_FROM = 200


class BatchChecker:
    """Lists a tree's cut sets once that is cheaper than a search for each allocation."""

    def __init__(self, model: Model, budget: Budget, expected: int) -> None:
        self._model, self._budget = model, budget
        self._listed: list[tuple[Rule, set[frozenset[Member]]]] = []
        self._searched: list[Goal] = []
        most = min(100_000, 10 * expected) if expected >= _LISTING_PAYS_FROM else 0
        for goal in model.goals:
            sets = goal.hazard.cut_sets or ()
            if goal.hazard.gate is not None:
                tree = TreeSat(model.gates, goal.hazard.gate, budget)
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
        at: dict[str, list[int]] = {}
        for element in model.costs:
            column = bytes([ranks[element] for ranks in allocations])
            digits = (
                bytes(b"01"[value >= rank] for value in range(256)) for rank in model.standard.ranks
            )
            at[element] = [int(column.translate(table), 2) for table in digits]
        everyone = (1 << len(allocations)) - 1
        for rule, sets in self._listed:
            if any(_meeting(members, rule, at, everyone) != everyone for members in sets):
                return False
        for ranks in allocations:
            if any(broken_constraints(model, ranks)):
                return False
            for goal in self._searched:
                judge = Judge(model.members, ranks, model.rule(goal))
                if any(short_cut_sets(model, goal, judge, self._budget)):
                    return False
        return True


def _meeting(members: Iterable[Member], rule: Rule, at: dict[str, list[int]], everyone: int) -> int:
    floor = met = everyone
    for member in members:
        floor &= at[member.element][rule.floor]
        met &= at[member.element][rule.target]
    units = {member.unit: member for member in members}.values()
    grouped = any(member.groups for member in units)
    for scheme in rule.schemes:
        if met == everyone:
            break
        if grouped:
            first, second = scheme.ranks
            for a, b in permutations(units, 2):
                if independent(a, b):
                    met |= at[a.element][first] & at[b.element][second]
            continue
        matching = everyone
        for rank in set(scheme.ranks):
            wanted = sum(other >= rank for other in scheme.ranks)
            reached = [everyone] + [0] * wanted
            for member in units:
                for count in range(wanted, 0, -1):
                    reached[count] |= reached[count - 1] & at[member.element][rank]
            matching &= reached[wanted]
        met |= matching
    return floor & met
