"""Independence claims: pairs of members that, if independent, serve every cut set."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from apportion.checker.judge import Judge, independent
from apportion.explain.ways import Chooser, Way
from apportion.problem.problem import Pair
from apportion.study.model import Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError
from apportion.support.names import natural

# The searches are imported where they are used, since most commands need no claims.
if TYPE_CHECKING:
    from apportion.explain.sides import Sides


class Claims(NamedTuple):
    """Each pair with the hazards that rely on it. Unless `complete`, more pairs are needed."""

    hazards: dict[Pair, list[str]]
    complete: bool


class ClaimSearch:
    """Finds `claims` that suffice, and keeps them few by preferring pairs that it has already.

    With pairs `given`, it uses no others, and raises SolverError if they do not suffice.
    """

    def __init__(
        self, model: Model, ranks: Ranks, budget: Budget, given: Collection[Pair] | None = None
    ) -> None:
        from apportion.explain.listed_claims import ListedClaims
        from apportion.explain.tree_claims import TreeClaims

        self._members = {member.name: member for member in model.members.values()}
        self._judges: dict[str, Judge] = {}
        chooser = Chooser(given)
        self._listed = ListedClaims(chooser, budget)
        self._trees = TreeClaims(model, chooser, self._apart, budget)
        complete = True
        try:
            for goal in sorted(model.goals, key=lambda goal: natural(goal.hazard.name)):
                judge = self._judges[goal.hazard.name] = Judge(
                    model.members, ranks, model.rule(goal)
                )
                (self._listed if goal.hazard.gate is None else self._trees).serve(goal, judge)
            self._listed.prune({pair for pair, _ in self._trees.pairs()})
        except OutOfTimeError:
            complete = False
        hazards: dict[Pair, dict[str, None]] = {}
        for pair, names in self._trees.pairs():
            hazards.setdefault(pair, {}).update(dict.fromkeys(names))
        for pair, uses in self._listed.uses().items():
            hazards.setdefault(pair, {}).update((hazard, None) for hazard, _ in uses)
        place = {name: n for n, name in enumerate(sorted(self._members, key=natural))}
        order = sorted(hazards, key=lambda pair: (place[pair[0]], place[pair[1]]))
        self.claims = Claims({pair: list(hazards[pair]) for pair in order}, complete)
        self._final = Chooser(order)

    def records(self) -> list[Sides]:
        """The claims as sides: by gate for trees, and in few records for lists."""
        return [*self._trees.records(), *self._listed.records(self._apart)]

    def way_of(self, hazard: str, cut_set: Sequence[str]) -> Way | None:
        """How the claims serve a cut set of a hazard. None if it needs none, or they do not."""
        judge = self._judges.get(hazard)
        if judge is None or judge.undecomposed(cut_set):
            return None
        return self._final.claimed_way(judge, cut_set)

    def _apart(self, a: str, b: str) -> bool:
        return independent(self._members[a], self._members[b])


def insist_sufficient(model: Model, ranks: Ranks, pairs: Collection[Pair], budget: Budget) -> None:
    """Raise SolverError unless these pairs serve every cut set."""
    from apportion.explain.listed_claims import ListedClaims
    from apportion.explain.tree_claims import insist_served

    chooser = Chooser(pairs)
    for goal in model.goals:
        judge = Judge(model.members, ranks, model.rule(goal))
        if goal.hazard.gate is None:
            ListedClaims(chooser, budget).serve(goal, judge)
        else:
            insist_served(model, goal, judge, chooser, budget)
