"""What holds each element at its level, and which cut sets have no slack."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from apportion.checker.judge import Judge
from apportion.checker.violations import broken_constraints, short_cut_sets
from apportion.checker.wide_votes import is_wide_vote
from apportion.study.costs import shown
from apportion.study.gates import bottom_up
from apportion.study.model import Goal, Limit, Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError
from apportion.support.names import braces, some
from apportion.support.partition import merged

_MOST_TIGHT = 200
_TREE_SEARCHES = 1000


class TightCutSet(NamedTuple):
    """A cut set that fails if one of its members is lowered, and the scheme that it uses."""

    cut_set: tuple[str, ...]
    scheme: str


class Reasons(NamedTuple):
    """A sentence for each element, and by hazard, cut sets with no slack.

    `partial` names the hazards that may have more of those than are listed.
    """

    elements: dict[str, str]
    tight: dict[str, list[TightCutSet]]
    partial: set[str]


class OneLower:
    """Finds what breaks when one element goes one level lower, with those tied to it.

    The elements `together` count as tied.
    """

    def __init__(
        self, model: Model, ranks: Ranks, budget: Budget, together: Sequence[str] = ()
    ) -> None:
        self._model, self._ranks, self._budget = model, dict(ranks), budget
        ties: list[Sequence[str]] = [
            (limit.element, limit.value)
            for limit in model.limits
            if limit.relation == "=" and isinstance(limit.value, str)
        ]
        ties += [] if model.standard.pairwise else [d.elements for d in model.dependences]
        self._leader = merged([*ties, together])
        self._containing = [self._index(goal) for goal in model.goals]
        self._limits: dict[str | int, list[Limit]] = {}
        for limit in model.limits:
            for name in (limit.element, limit.value):
                self._limits.setdefault(name, []).append(limit)
        self._goals: dict[str, list[int]] = {}
        for index, elements in enumerate(self._containing):
            for name in elements:
                self._goals.setdefault(name, []).append(index)
        self._found: dict[tuple[int, str], list[tuple[str, ...]]] = {}
        self._broken = {str(v.subject) for v in broken_constraints(model, ranks)}

    def tied_to(self, element: str) -> list[str]:
        """The element and those that must share its level."""
        leader = self._leader.get(element)
        return [e for e, own in self._leader.items() if own == leader] or [element]

    def constraints(self, element: str) -> list[str]:
        """The constraints and offers that forbid one level lower."""
        tied, model = self.tied_to(element), self._model
        limits = {id(limit): limit for name in tied for limit in self._limits.get(name, ())}
        costs = {name: model.costs[name] for name in tied}
        own = replace(model, costs=costs, limits=list(limits.values()), dependences=())
        broken = broken_constraints(own, self._lowered(element))
        return [
            v.place.says(v.subject + (": the level below is not on offer" * (v.kind == "offer")))
            for v in broken
            if v.subject not in self._broken
        ]

    def goals(self, element: str) -> list[int]:
        """The positions of the goals whose logic names the element, or one tied to it."""
        return sorted({n for name in self.tied_to(element) for n in self._goals.get(name, ())})

    def cut_sets(self, element: str, index: int) -> Iterator[tuple[str, ...]]:
        """The cut sets of one goal that fail at one level lower."""
        goal, containing = self._model.goals[index], self._containing[index]
        tied = self.tied_to(element)
        if containing.keys().isdisjoint(tied):
            return
        self._budget.check()
        if goal.hazard.gate is None:
            own = [cut_set for name in tied for cut_set in containing.get(name, ())]
            goal = Goal(goal.hazard._replace(cut_sets=own), goal.target)
        judge = Judge(self._model.members, self._lowered(element), self._model.rule(goal))
        for cut_set, _ in short_cut_sets(self._model, goal, judge, self._budget):
            if any(self._model.element_of[event] in tied for event in cut_set):
                for event in cut_set if goal.hazard.gate is not None else ():
                    self._found.setdefault((index, self._model.element_of[event]), []).append(
                        cut_set
                    )
                yield cut_set

    def lists_all(self, index: int) -> bool:
        """Whether `cut_sets` gives them all for a goal. Of a wide vote, it gives the worst."""
        gates, top = self._model.gates, self._model.goals[index].hazard.gate
        return top is None or not any(is_wide_vote(gates[own]) for own in bottom_up(gates, [top]))

    def known_cut_sets(self, element: str, index: int) -> list[tuple[str, ...]]:
        """Those of them that the search of a tree has brought up already, for other elements."""
        judge = Judge(
            self._model.members, self._lowered(element), self._model.rule(self._model.goals[index])
        )
        return [own for own in self._found.get((index, element), ()) if not judge.accepts(own)]

    def _lowered(self, element: str) -> Ranks:
        lower = {name: max(0, self._ranks[name] - 1) for name in self.tied_to(element)}
        return ChainMap(lower, self._ranks)

    def _index(self, goal: Goal) -> dict[str, list[Sequence[str]]]:
        element_of = self._model.element_of
        index: dict[str, list[Sequence[str]]] = {
            element_of[event]: [] for event in self._model.events_of(goal)
        }
        for cut_set in goal.hazard.cut_sets or ():
            for element in {element_of[event] for event in cut_set}:
                index[element].append(cut_set)
        return index


def find_reasons(model: Model, ranks: Ranks, time_limit: float | Budget) -> Reasons:
    """A reason for each element. Where time runs out, the reason says so."""
    budget = Budget.of(time_limit)
    lower = OneLower(model, ranks, budget)
    levels = model.standard.levels
    judges = [Judge(model.members, ranks, model.rule(goal)) for goal in model.goals]
    tight: dict[str, dict[tuple[str, ...], Judge]] = {g.hazard.name: {} for g in model.goals}
    partial: set[str] = set()
    in_trees = max(2, _TREE_SEARCHES // max(1, len(model.costs) * len(model.goals)))
    reasons = {}
    for done, (element, costs) in enumerate(model.costs.items()):
        rank = ranks[element]
        budget.report(f"finding reasons: {done} of {len(model.costs)} elements")
        if not rank:
            reasons[element] = "the lowest level"
            continue
        found = lower.constraints(element)
        try:
            for index in sorted(lower.goals(element), key=lambda n: -model.goals[n].target):
                goal, judge = model.goals[index], judges[index]
                name, listed = goal.hazard.name, goal.hazard.gate is None
                most = _MOST_TIGHT + 1 if listed else in_trees
                known = [] if listed or most > 2 else lower.known_cut_sets(element, index)
                sets = known[:1] or sorted(islice(lower.cut_sets(element, index), most), key=len)
                is_partial = known or len(sets) == most or (sets and not lower.lists_all(index))
                partial.update([name] if is_partial else [])
                tight[name].update(dict.fromkeys(sets, judge))
                for cut_set in sets[:1]:
                    title = f"cut set {braces(cut_set)} of {name} ({levels[goal.target]})"
                    found.append("; ".join([title, *model.dependence_in(cut_set)[:2]]))
                if sets and not listed and most == 2:  # in a large study, one reason must do
                    partial.update(model.goals[n].hazard.name for n in lower.goals(element))
                    break
        except OutOfTimeError:
            partial.update(model.goals[index].hazard.name for index in lower.goals(element))
            found.append("not worked out in the time allowed; ask `apportion why`")
        others = [name for name in lower.tied_to(element) if name != element]
        shared = f"; it shares its level with {some(others, 3)}" if others else ""
        below, own = costs[rank - 1], costs[rank]
        dearer = below is not None and own is not None and below > own
        free = f"one level lower costs more ({shown(below)})" if below and dearer else None
        reasons[element] = (found[0] if found else free or "it could be one level lower") + shared
    listing = {name: list(islice(_met(sets), _MOST_TIGHT + 1)) for name, sets in tight.items()}
    partial.update(name for name, sets in listing.items() if len(sets) > _MOST_TIGHT)
    return Reasons(reasons, {name: sets[:_MOST_TIGHT] for name, sets in listing.items()}, partial)


def _met(sets: dict[tuple[str, ...], Judge]) -> Iterator[TightCutSet]:
    """Those of these cut sets that their judges accept, the shortest first."""
    for cut_set in sorted(sets, key=lambda own: (len(own), own)):
        if sets[cut_set].accepts(cut_set):
            yield TightCutSet(cut_set, _scheme(sets[cut_set], cut_set))


def _scheme(judge: Judge, cut_set: Sequence[str]) -> str:
    if judge.undecomposed(cut_set):
        return "no decomposition: every member is at the target"
    return next(judge.ways(cut_set))[0].name
