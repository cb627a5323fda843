"""Judging one cut set by the schemes that the standard permits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from operator import itemgetter

from apportion.study.model import Member, Ranks
from apportion.study.standard import Rule, Scheme, Standard

_AT_ONCE = 4000
Independent = Callable[[Member, Member], bool]


def independent(a: Member, b: Member) -> bool:
    """Whether the study lets two members back each other up."""
    return a.unit != b.unit and a.groups.isdisjoint(b.groups)


class Judge:
    """One allocation under one rule."""

    def __init__(self, members: Mapping[str, Member], ranks: Ranks, rule: Rule) -> None:
        self.members, self.ranks, self.rule = members, ranks, rule

    def rank(self, event: str) -> int:
        """The rank of an event's element."""
        return self.ranks[self.members[event].element]

    def members_of(self, cut_set: Iterable[str]) -> list[Member]:
        """The distinct members of a cut set, highest first."""
        distinct = {self.members[event] for event in cut_set}
        return sorted(distinct, key=lambda member: (-self.ranks[member.element], member.name))

    def undecomposed(self, cut_set: Iterable[str]) -> bool:
        """Whether every member is at the target, so that no independence is needed."""
        return all(self.rank(event) >= self.rule.target for event in cut_set)

    def ways(
        self, cut_set: Iterable[str], apart: Independent = independent
    ) -> Iterator[tuple[Scheme, tuple[Member, ...]]]:
        """Each scheme that the cut set meets, with each choice of members for it."""
        members = self.members_of(cut_set)

        def fill(
            chosen: tuple[Member, ...], start: int, ranks: tuple[int, ...]
        ) -> Iterator[tuple[Member, ...]]:
            if not ranks:
                yield chosen
                return
            for position in range(start, len(members)):
                member = members[position]
                if self.ranks[member.element] < ranks[0]:
                    return
                if all(apart(member, other) for other in chosen):
                    yield from fill((*chosen, member), position + 1, ranks[1:])

        for scheme in self.rule.schemes:
            for chosen in fill((), 0, tuple(sorted(scheme.ranks, reverse=True))):
                yield scheme, chosen

    def accepts(self, cut_set: Sequence[str]) -> bool:
        """Whether a cut set meets the rule."""
        if any(self.rank(event) < self.rule.floor for event in cut_set):
            return False
        return self.undecomposed(cut_set) or any(self.ways(cut_set))

    def rejected(self, cut_sets: Sequence[Sequence[str]]) -> Iterator[int]:
        """The positions of the cut sets that do not meet the rule."""
        verdicts: dict[object, bool] = {}
        for start in range(0, len(cut_sets), _AT_ONCE):
            some = cut_sets[start : start + _AT_ONCE]
            patterns = self._patterns(some)
            for pattern, cut_set in dict(zip(patterns, some, strict=True)).items():
                if pattern not in verdicts:
                    verdicts[pattern] = self.accepts(cut_set)
            if not all(verdicts.values()):
                yield from (start + i for i, own in enumerate(patterns) if not verdicts[own])

    def _patterns(self, cut_sets: Sequence[Sequence[str]]) -> list[object]:
        """Something for each cut set that only those with the same verdict have in common."""
        members = {event: self.members[event] for event in set(chain.from_iterable(cut_sets))}
        if any(member.groups for member in members.values()):
            return [*map(frozenset, map(map, repeat(members.__getitem__), cut_sets))]
        # With no groups, what matters is the highest rank in each unit, and the lowest of all.
        state = {event: (member.unit, self.rank(event)) for event, member in members.items()}
        if len(dict(state.values())) == len(set(state.values())):
            # The base is the same for every batch, and above any count of units.
            return _tallies(cut_sets, state, len(self.members) + 1)
        states = map(map, repeat(state.__getitem__), cut_sets)
        ordered = map(partial(sorted, key=itemgetter(1)), states)
        return [(own[0][1], *sorted(dict(own).values())) for own in ordered]

    def lacks(self, cut_set: Sequence[str], standard: Standard) -> str:
        """What a rejected cut set has, and what it would need."""
        levels, (target, floor, schemes) = standard.levels, self.rule
        members = self.members_of(cut_set)
        has = ", ".join(f"{m.name} at {levels[self.ranks[m.element]]}" for m in members)
        if len(members) == 1:
            return f"has {has}; alone in its cut set, it needs {levels[target]}"
        if not any(independent(a, b) for a in members for b in members):
            return f"has {has}; they are not independent, so all need {levels[target]}"
        needs = []
        if low := [m.name for m in members if self.ranks[m.element] < floor]:
            needs.append(f"{', '.join(low)} at {levels[floor]} or above")
        if not any(self.ways(cut_set)):
            options = (s.ranks for s in schemes if len(s.ranks) <= len(members))
            sums = (" + ".join(levels[max(rank, floor)] for rank in ranks) for ranks in options)
            needs.append(f"independent members at {' or '.join(dict.fromkeys(sums))}")
        return f"has {has}; needs {', and '.join(needs)}"


def _tallies(
    cut_sets: Sequence[Sequence[str]], state: dict[str, tuple[str, int]], base: int
) -> list[object]:
    """How many units each cut set has at each rank, as the digits of one number."""
    digit = {unit: base**rank for unit, rank in state.values()}
    unit_of = {event: unit for event, (unit, _) in state.items()}
    units: Iterable[Iterable[str]] = cut_sets
    if any(event != unit for event, unit in unit_of.items()):
        units = map(map, repeat(unit_of.__getitem__), cut_sets)
    return [*map(sum, map(map, repeat(digit.__getitem__), map(set, units)))]
