"""Checking a placement against the demands as stated. It shares no code with the search."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from apportion_plugins.resources.demands import Demands, Placement


def faults(demands: Demands, placement: Placement) -> Iterator[str]:
    """Everything that is wrong with a placement."""
    resource_of, pairs = placement.resource_of, {frozenset(pair) for pair in placement.pairs}
    if sorted(resource_of) != sorted(demands.members):
        yield "not every element is on a resource"
        return
    if demands.most is not None and placement.resource_count > demands.most:
        yield "there are too many resources"
    members = {member.name: member for member in demands.model.members.values()}
    for a, b in placement.pairs:
        is_dependent = members[a].unit == members[b].unit or members[a].groups & members[b].groups
        if resource_of[a] == resource_of[b] or is_dependent:
            yield f"{a} and {b} cannot be independent"
    for cut_set in demands.cut_sets:
        teams = combinations(cut_set, min(demands.size, len(cut_set)))
        if not any(pairs.issuperset(map(frozenset, combinations(team, 2))) for team in teams):
            yield f"cut set {sorted(cut_set)} has too few independent members"
    for kind, sides, text, number, _ in demands.statements:
        used = {resource_of[name] for side in sides for name in side}
        if kind == "together" and (len(used) > 1 or (number is not None and used - {number})):
            yield text
        across = ({a, b} for x, y in combinations(sides, 2) for a in x for b in y)
        if kind == "independent" and not all(pair in pairs for pair in across):
            yield text
