"""The claims of listed cut sets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from apportion.checker.judge import Judge
from apportion.explain.sides import Apart, Sides, covering, pairs_across
from apportion.explain.ways import MOST_WAYS, Chooser, Way
from apportion.problem.problem import Pair
from apportion.study.model import Goal
from apportion.support.budget import Budget

_MOST_FOR_PRUNING = 20_000


@dataclass(slots=True)
class _Served:
    hazard: str
    judge: Judge
    cut_set: Sequence[str]
    way: Way


class ListedClaims:
    """Gives each cut set that needs one a way."""

    def __init__(self, chooser: Chooser, budget: Budget) -> None:
        self._chooser, self._budget = chooser, budget
        self._served: list[_Served] = []
        self._beside: dict[str, set[str]] = defaultdict(set)  # who shares a cut set with each

    def serve(self, goal: Goal, judge: Judge) -> None:
        """Take in one hazard's cut sets, the shortest first, as they have the least choice."""
        cut_sets = [s for s in goal.hazard.cut_sets or () if not judge.undecomposed(s)]
        common: Counter[str] = Counter()
        for event, count in Counter(chain.from_iterable(cut_sets)).items():
            common[judge.members[event].name] += count
        recent: dict[frozenset[str], Way] = {}  # most cut sets are served like an earlier one
        for cut_set in sorted(sorted(map(sorted, cut_sets)), key=len):
            names = {judge.members[event].name for event in cut_set}
            fitting = filter(names.issuperset, islice(reversed(recent), MOST_WAYS))
            way = recent.get(next(fitting, frozenset()))
            if way is None:
                self._budget.check()
                if (way := self._chooser.way(judge, cut_set, common)) is None:
                    continue
                recent[frozenset(way.names)] = way
            self._served.append(_Served(goal.hazard.name, judge, cut_set, way))
            for name in names:
                self._beside[name] |= names

    def prune(self, needed: Collection[Pair]) -> None:
        """Give up each pair, but those `needed`, whose cut sets can all be served by the others."""
        if self._chooser.is_closed or len(self._served) > _MOST_FOR_PRUNING:
            return
        users: dict[Pair, set[int]] = {}
        for index, served in enumerate(self._served):
            for pair in served.way.pairs:
                users.setdefault(pair, set()).add(index)
        for pair in sorted(users.keys() - needed, key=lambda pair: (len(users[pair]), pair)):
            self._chooser.claimed.remove(pair)
            others = dict(self._other_ways(sorted(users[pair])))
            if len(others) < len(users[pair]):
                self._chooser.claimed.add(pair)
                continue
            for index, way in others.items():
                for old in self._served[index].way.pairs:
                    users[old].discard(index)
                for new in way.pairs:
                    users.setdefault(new, set()).add(index)
                self._served[index].way = way

    def _other_ways(self, indices: list[int]) -> Iterator[tuple[int, Way]]:
        for index in indices:
            served = self._served[index]
            if (way := self._chooser.claimed_way(served.judge, served.cut_set)) is None:
                return
            yield index, way

    def uses(self) -> dict[Pair, list[tuple[str, str]]]:
        """For each pair, the hazards that rely on it, each with a scheme."""
        found: dict[Pair, list[tuple[str, str]]] = {}
        for hazard, way in dict.fromkeys((own.hazard, own.way) for own in self._served):
            for pair in way.pairs:
                found.setdefault(pair, []).append((hazard, way.scheme.name))
        return found

    def records(self, apart: Apart) -> Iterator[Sides]:
        """The pairs as few records. Members of different sides share some cut set."""
        uses = self.uses()
        names = {name for pair in uses for name in pair}
        allowed = {a: {b for b in self._beside[a] & names if apart(a, b)} for a in names}
        targets = {own.hazard: own.judge.rule.target for own in self._served}
        by_target: dict[int, list[Pair]] = {}  # independence is required at the hazard's level
        for pair, own in uses.items():
            by_target.setdefault(max(targets[hazard] for hazard, _ in own), []).append(pair)
        for pairs in by_target.values():
            for sides in covering(pairs, allowed):
                schemes = Counter(use for pair in pairs_across(sides) for use in uses.get(pair, ()))
                yield Sides(
                    None, {name: n for n, side in enumerate(sides) for name in side}, schemes
                )
