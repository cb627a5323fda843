"""Independence claims: pairs of members that, if independent, serve every cut set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.problem.problem import Pair
from apportion.study.model import Goal, Member, Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError, SolverError
from apportion.support.names import natural

# Limits in steps give the same list on every run, as evidence must.
_MOST_TREE_STEPS = 20_000
_MOST_WAYS = 100
_MOST_FOR_PRUNING = 20_000


class Claims(NamedTuple):
    """Each pair with the hazards that rely on it. Unless `complete`, more pairs are needed."""

    hazards: dict[Pair, list[str]]
    complete: bool


def find_claims(model: Model, ranks: Ranks, time_limit: float | Budget) -> Claims:
    """A sufficient list, kept short by preferring pairs that are already on it."""
    return _ClaimFinder(model, ranks, Budget.of(time_limit), None).run()


def confirmed_claims(model: Model, ranks: Ranks, pairs: Collection[Pair], budget: Budget) -> Claims:
    """The pairs of a solver, once they are seen to serve every cut set."""
    return _ClaimFinder(model, ranks, budget, pairs).run()


def _pairs(members: Sequence[Member]) -> list[Pair]:
    return list(combinations(sorted(member.name for member in members), 2))


class _ClaimFinder:
    def __init__(
        self, model: Model, ranks: Ranks, budget: Budget, given: Collection[Pair] | None
    ) -> None:
        self._model, self._ranks, self._budget = model, ranks, budget
        self._closed = given is not None
        self._claimed = set(given or ())
        self._served: list[tuple[str, Judge, Sequence[str], list[Pair]]] = []
        self._fixed: list[tuple[str, list[Pair]]] = []
        self._steps = 0

    def run(self) -> Claims:
        complete = True
        try:
            for goal in self._model.goals:
                judge = Judge(self._model.members, self._ranks, self._model.rule(goal))
                if goal.hazard.gate is None:
                    self._serve_listed(goal, judge)
                else:
                    complete &= self._serve_tree(goal, judge)
            if not self._closed and len(self._served) <= _MOST_FOR_PRUNING:
                self._prune()
        except OutOfTimeError:
            complete = False
        hazards: dict[Pair, dict[str, None]] = {}
        for name, pairs in [*self._fixed, *((s[0], s[3]) for s in self._served)]:
            for pair in pairs:
                hazards.setdefault(pair, {})[name] = None
        order = sorted(hazards, key=lambda pair: (natural(pair[0]), natural(pair[1])))
        return Claims({pair: list(hazards[pair]) for pair in order}, complete)

    def _is_claimed(self, a: Member, b: Member) -> bool:
        pair = (a.name, b.name) if a.name < b.name else (b.name, a.name)
        return pair in self._claimed and independent(a, b)

    def _claimed_way(self, judge: Judge, cut_set: Sequence[str]) -> tuple[Member, ...] | None:
        return next((members for _, members in judge.ways(cut_set, self._is_claimed)), None)

    def _way(self, judge: Judge, cut_set: Sequence[str], common: Counter[str]) -> Sequence[Member]:
        """Members that serve a cut set, claiming as little more as it takes. None if it fails."""
        self._budget.check()
        if way := self._claimed_way(judge, cut_set):
            return way
        if self._closed:
            raise SolverError("a solver's independence claims do not serve every cut set")

        def novelty(members: Sequence[Member]) -> tuple[int, int]:
            new = sum(pair not in self._claimed for pair in _pairs(members))
            return new, -sum(common[member.name] for member in members)

        ways = (members for _, members in islice(judge.ways(cut_set), _MOST_WAYS))
        way = min(ways, key=novelty, default=())
        self._claimed.update(_pairs(way))
        return way

    def _serve_listed(self, goal: Goal, judge: Judge) -> None:
        cut_sets = [s for s in goal.hazard.cut_sets or () if not judge.undecomposed(s)]
        common = Counter(judge.members[event].name for events in cut_sets for event in events)
        recent: dict[
            frozenset[str], list[Pair]
        ] = {}  # most cut sets are served like an earlier one
        for cut_set in sorted(cut_sets, key=len):
            names = {judge.members[event].name for event in cut_set}
            pairs = next(
                (own for way, own in islice(reversed(recent.items()), _MOST_WAYS) if way <= names),
                None,
            )
            if pairs is None:
                way = self._way(judge, cut_set, common)
                pairs = _pairs(way)
                recent |= {frozenset(member.name for member in way): pairs} if way else {}
            self._served.append((goal.hazard.name, judge, cut_set, [*pairs]))

    def _serve_tree(self, goal: Goal, judge: Judge) -> bool:
        """Ask for a cut set that holds none of the ways used so far, until there is none."""
        tree = TreeSat(
            self._model.gates, goal.hazard.gate or "", self._budget, self._model.conditions
        )
        events_of: dict[str, list[int]] = {}
        for event, literal in tree.counted.items():
            events_of.setdefault(judge.members[event].name, []).append(literal)
        failed = {name: tree.some(literals) for name, literals in events_of.items()}
        asked = tree.sat.new()
        below = (x for event, x in tree.counted.items() if not judge.undecomposed([event]))
        tree.sat.add([-asked, *below])
        common: Counter[str] = Counter()
        for cut_set in tree.minimal_cut_sets([asked]):
            self._steps += 1
            self._budget.report(f"listing independence claims: {len(self._claimed):,} so far")
            if self._steps > _MOST_TREE_STEPS and not self._closed:
                return False
            if not judge.undecomposed(cut_set) and (way := self._way(judge, cut_set, common)):
                common.update(member.name for member in way)
                self._fixed.append((goal.hazard.name, _pairs(way)))
                tree.sat.add([-failed[member.name] for member in way])
        return True

    def _prune(self) -> None:
        """Give up each pair whose cut sets can all be served by the others."""
        needed = {pair for _, pairs in self._fixed for pair in pairs}
        users: dict[Pair, set[int]] = {}
        for index, (*_, pairs) in enumerate(self._served):
            for pair in pairs:
                users.setdefault(pair, set()).add(index)
        for pair in sorted(users.keys() - needed, key=lambda pair: (len(users[pair]), pair)):
            self._claimed.remove(pair)
            others = dict(self._other_ways(sorted(users[pair])))
            if len(others) < len(users[pair]):
                self._claimed.add(pair)
                continue
            for index, pairs in others.items():
                for old in self._served[index][3]:
                    users[old].discard(index)
                for new in pairs:
                    users.setdefault(new, set()).add(index)
                self._served[index][3][:] = pairs

    def _other_ways(self, indices: list[int]) -> Iterator[tuple[int, list[Pair]]]:
        for index in indices:
            way = self._claimed_way(*self._served[index][1:3])
            if way is None:
                return
            yield index, _pairs(way)
