"""Judging one cut set by the schemes that the standard permits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from apportion.study.model import Member, Ranks
from apportion.study.standard import Rule, Scheme, Standard

Independent = Callable[[Member, Member], bool]


def independent(a: Member, b: Member) -> bool:
    """Whether the study lets two members back each other up."""
    return a.unit != b.unit and a.groups.isdisjoint(b.groups)


class Judge:
    """Says whether cut sets meet one rule under one allocation, and if not, what they lack."""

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
        """Each scheme that the cut set meets, with each choice of members for it.

        `apart` says whether two members count as independent.
        """
        members = self.members_of(cut_set)

        def fill(
            chosen: tuple[Member, ...], start: int, ranks: tuple[int, ...]
        ) -> Iterator[tuple[Member, ...]]:
            """Extend `chosen` by one member from `start` on for each of the remaining ranks."""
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
        """The positions of the cut sets that do not meet the rule.

        A long list has few kinds of cut set, so `accepts` is asked once for each kind.
        """
        events = {event for cut_set in cut_sets for event in cut_set}
        name_of = {event: self.members[event].name for event in events}
        kind_of = self._kinds({self.members[event] for event in events})
        verdicts: dict[tuple[int, ...], bool] = {}
        for position, cut_set in enumerate(cut_sets):
            names = set(map(name_of.__getitem__, cut_set))
            kind = tuple(sorted(map(kind_of.__getitem__, names)))
            if kind not in verdicts:
                verdicts[kind] = self.accepts(cut_set)
            if not verdicts[kind]:
                yield position

    def _kinds(self, members: set[Member]) -> dict[str, int]:
        """A number for each member, shared by those that can stand in for each other.

        Of a member that is independent of all others only the rank matters, so that is its number.
        Any other gets a negative number of its own.
        """
        unit_sizes = Counter(member.unit for member in members)
        kinds = {}
        for number, member in enumerate(members, 1):
            is_independent = unit_sizes[member.unit] == 1 and not member.groups
            kinds[member.name] = self.ranks[member.element] if is_independent else -number
        return kinds

    def lacks(self, cut_set: Sequence[str], standard: Standard) -> str:
        """What a rejected cut set has, and what it would need."""
        levels, (target, floor, schemes) = standard.levels, self.rule
        members = self.members_of(cut_set)
        has = ", ".join(f"{m.name} at {levels[self.ranks[m.element]]}" for m in members)
        if len(members) == 1:
            return f"has {has}; alone in its cut set, it needs {levels[target]}"
        if not any(independent(a, b) for a in members for b in members):
            return f"has {has}; they are not independent, so all need {levels[target]}"
        if len(members) < (fewest := min((len(own.ranks) for own in schemes), default=0)):
            return f"has {has}; with fewer than {fewest} members, all need {levels[target]}"
        needs = []
        if low := [m.name for m in members if self.ranks[m.element] < floor]:
            needs.append(f"{', '.join(low)} at {levels[floor]} or above")
        if not any(self.ways(cut_set)):
            options = (s.ranks for s in schemes if len(s.ranks) <= len(members))
            sums = (" + ".join(levels[max(rank, floor)] for rank in ranks) for ranks in options)
            needs.append(f"independent members at {' or '.join(dict.fromkeys(sums))}")
        return f"has {has}; needs {', and '.join(needs)}"
