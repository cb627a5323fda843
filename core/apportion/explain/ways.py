"""Choosing, for each cut set, the members whose independence it is to rest on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from apportion.checker.judge import Judge, independent
from apportion.problem.problem import Pair
from apportion.study.model import Member
from apportion.study.standard import Scheme
from apportion.support.errors import SolverError

MOST_WAYS = 100


class Way(NamedTuple):
    """A scheme, and the members that meet it, highest first."""

    scheme: Scheme
    names: tuple[str, ...]

    @property
    def pairs(self) -> list[Pair]:
        """The claims that it makes."""
        return list(combinations(sorted(self.names), 2))


class Chooser:
    """Prefers the pairs that are `claimed` already. Where they were given, it adds none."""

    def __init__(self, given: Collection[Pair] | None) -> None:
        self.is_closed = given is not None
        self.claimed = set(given or ())

    def claimed_way(self, judge: Judge, cut_set: Sequence[str]) -> Way | None:
        """A way that needs no new claim, if there is one."""
        ways = judge.ways(cut_set, self._is_claimed)
        return next((Way(scheme, tuple(m.name for m in own)) for scheme, own in ways), None)

    def way(self, judge: Judge, cut_set: Sequence[str], common: Counter[str]) -> Way | None:
        """The way that adds the fewest claims, on the most `common` members. None if it fails."""
        if way := self.claimed_way(judge, cut_set):
            return way
        if self.is_closed:
            raise SolverError("a solver's independence claims do not serve every cut set")

        def novelty(way: Way) -> tuple[int, int]:
            new = sum(pair not in self.claimed for pair in way.pairs)
            return new, -sum(common[name] for name in way.names)

        found = islice(judge.ways(cut_set), MOST_WAYS)
        ways = (Way(scheme, tuple(m.name for m in own)) for scheme, own in found)
        way = min(ways, key=novelty, default=None)
        self.claimed.update(way.pairs if way else ())
        return way

    def _is_claimed(self, a: Member, b: Member) -> bool:
        pair = (a.name, b.name) if a.name < b.name else (b.name, a.name)
        return pair in self.claimed and independent(a, b)
