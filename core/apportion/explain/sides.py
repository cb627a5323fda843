"""Gathering claimed pairs into sides, so that each pair lies across two sides of one record."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, product

from apportion.explain.meeting import Meeting
from apportion.problem.problem import Pair
from apportion.support.partition import merged

Apart = Callable[[str, str], bool]
"""Whether the study lets two members be independent."""

_SEEDS = 12


@dataclass(eq=False)
class Sides:
    """The side of each member. In a tree, a side's number is that of its input of the `gate`.

    `schemes` counts how often each hazard uses each scheme there.
    """

    gate: str | None
    side_of: dict[str, int] = field(default_factory=dict)
    schemes: Counter[tuple[str, str]] = field(default_factory=Counter)

    @property
    def hazards(self) -> list[str]:
        """Those that rely on it."""
        return list(dict.fromkeys(hazard for hazard, _ in self.schemes))

    def lists(self) -> dict[int, list[str]]:
        """The members of each side."""
        found: dict[int, list[str]] = {}
        for name, side in self.side_of.items():
            found.setdefault(side, []).append(name)
        return dict(sorted(found.items()))

    def across(self, name: str) -> list[str]:
        """The members that are on another side than this one."""
        own = self.side_of[name]
        return [other for other, side in self.side_of.items() if side != own]

    def admit(self, meeting: Meeting, apart: Apart) -> bool:
        """Put two members on the sides of their inputs, unless that is at odds with others."""
        (a, b), side_of = meeting.names, self.side_of
        first, second = side_of.get(a, meeting.inputs[0]), side_of.get(b, meeting.inputs[1])
        new = [(name, side) for name, side in ((a, first), (b, second)) if name not in side_of]
        if first == second or not all(
            apart(name, other)
            for name, side in new
            for other, own in side_of.items()
            if own != side
        ):
            return False
        side_of.update(new)
        return True


def pairs_across(sides: Iterable[Collection[str]]) -> Iterator[Pair]:
    """Each two members of different sides."""
    for one, other in combinations(sides, 2):
        yield from ((a, b) if a < b else (b, a) for a, b in product(one, other))


def first_to_admit(records: list[Sides], meeting: Meeting, apart: Apart) -> Sides:
    """The one of a gate's records that takes in a meeting. One is added if none does."""
    for record in records:
        if record.admit(meeting, apart):
            return record
    records.append(Sides(meeting.gate, dict(zip(meeting.names, meeting.inputs, strict=True))))
    return records[-1]


def at_one_gate(meetings: Collection[Meeting], input_count: int, apart: Apart) -> Sides | None:
    """One record for all that meets at a gate, unless members on its sides would be dependent.

    A member that arrives through several inputs goes on the side of one of them. If it has a
    partner on each, it goes on a further side, which belongs to no input.
    """
    arrivals: dict[str, Counter[int]] = {}
    partners: dict[str, set[str]] = {}
    for _, (a, b), (first, second) in meetings:
        for name, position, other in ((a, first, b), (b, second, a)):
            arrivals.setdefault(name, Counter())[position] += 1
            partners.setdefault(name, set()).add(other)
    record = Sides(next(iter(meetings)).gate)
    for name in sorted(arrivals, key=lambda name: (len(arrivals[name]), name)):
        taken = {record.side_of.get(other) for other in partners[name]}
        own = sorted(arrivals[name], key=lambda position: (-arrivals[name][position], position))
        further = range(input_count, input_count + len(arrivals))
        record.side_of[name] = next(side for side in (*own, *further) if side not in taken)
    return record if all(apart(*pair) for pair in pairs_across(record.lists().values())) else None


def covering(pairs: Iterable[Pair], allowed: Mapping[str, set[str]]) -> Iterator[list[set[str]]]:
    """Few records that cover the pairs. Across each lie only members that are `allowed` as a pair.

    Greedy: each record starts from one member and its partners, and takes in all that fit.
    """
    left: dict[str, set[str]] = {}
    for a, b in pairs:
        left.setdefault(a, set()).add(b)
        left.setdefault(b, set()).add(a)
    linked = merged((name, *others) for name, others in left.items())
    parts: dict[str, dict[str, set[str]]] = {}
    for name in sorted(left):
        parts.setdefault(linked[name], {})[name] = left[name]
    for part in parts.values():
        while part := {name: others for name, others in part.items() if others}:
            seeds = sorted(part, key=lambda name: -len(part[name]))[:_SEEDS]
            grown = [_grown(seed, part, allowed) for seed in seeds]
            sides = max(grown, key=lambda own: sum(b in part[a] for a, b in pairs_across(own)))
            for a, b in pairs_across(sides):
                part[a].discard(b)
                part[b].discard(a)
            yield sides


def _grown(
    seed: str, left: Mapping[str, set[str]], allowed: Mapping[str, set[str]]
) -> list[set[str]]:
    def fitting(other: set[str]) -> set[str]:
        partners = set().union(*(left[name] for name in other))
        return {name for name in partners if other <= allowed[name]}

    first = fitting(left[seed])
    sides: list[set[str]] = []
    for side in (first, fitting(first)):
        # A side falls into more where its own members back each other up, as in two out of three.
        together = merged((name, *side - allowed[name]) for name in sorted(side))
        backing = {together[a] for a in side for b in left[a] & side if together[a] != together[b]}
        parts: dict[str | None, set[str]] = {}
        for name in sorted(side):
            parts.setdefault(together[name] if together[name] in backing else None, set()).add(name)
        sides += parts.values()
    return sides
