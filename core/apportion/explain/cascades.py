"""Finding where a failure may cascade from a low member to one that a cut set relies on.

A rejected row says that two members are not independent, but not why. If the failure of the lower
one can bring down the higher one, the cut set has no more than the lower level there.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

from apportion.checker.judge import Judge
from apportion.checker.tree_sat import TreeSat
from apportion.study.model import Goal, Model, Ranks
from apportion.study.option_values import names_as_text
from apportion.study.records import Review
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError
from apportion.support.names import natural, some
from apportion.support.questions import Answer, Question
from apportion.support.sat import Sat

_MOST_CUT_SETS_SEEN = 200  # for one member of a tree; after these, it is taken to be relied on
_MOST_PAIRS_NAMED = 4

_LowerPartners = Mapping[str, set[str]]
"""For each member, those that lie across a rejected row from it and have a lower level."""

_Pair = tuple[str, str]  # the lower member, and the higher one


def cascade_questions(model: Model, ranks: Ranks, budget: Budget) -> list[Question]:
    """Ask once for each rejected row across which a valid allocation may let a failure cascade."""
    rejected = [row for row in model.register if row.status == "rejected"]
    if not rejected:
        return []
    element_of = {member.name: member.element for member in model.members.values()}
    rank_of = {name: ranks[element] for name, element in element_of.items()}
    lower_partners: dict[str, set[str]] = {}
    for row in rejected:
        for low, high in _uneven_pairs(row, rank_of):
            lower_partners.setdefault(high, set()).add(low)
    exposed: set[_Pair] = set()
    for goal in model.goals if lower_partners else ():
        exposed |= _Search(model, goal, ranks, lower_partners).exposed_pairs(budget)
    questions = []
    for row in rejected:
        pairs = {(element_of[a], element_of[b]) for a, b in _uneven_pairs(row, rank_of) & exposed}
        if pairs:
            in_order = sorted(pairs, key=lambda pair: (natural(pair[1]), natural(pair[0])))
            questions.append(_question(row, in_order, model, ranks))
    return questions


def _uneven_pairs(row: Review, rank_of: Mapping[str, int]) -> set[_Pair]:
    sides = [[name for name in side if name in rank_of] for side in row.sides]
    return {
        (low, high)
        for one, other in permutations(sides, 2)
        for low in one
        for high in other
        if rank_of[low] < rank_of[high]
    }


def _question(row: Review, pairs: Sequence[_Pair], model: Model, ranks: Ranks) -> Question:
    levels = model.standard.levels
    cases = [
        f"'{low}' ({levels[ranks[low]]}) bring down '{high}' ({levels[ranks[high]]})"
        for low, high in pairs
    ]
    settings = [("same_level", names_as_text([high, low])) for low, high in pairs]
    which = "the two" if len(pairs) == 1 else "each two"
    return Question.open(
        "cascade",
        sorted(f"{low}\n{high}" for low, high in pairs),
        f"can a failure of {some(cases, _MOST_PAIRS_NAMED)}? They are not independent, and share "
        "a cut set that relies on the higher level",
        row.place,
        [Answer(f"Yes: give {which} one level", settings)],
        as_it_is="No, the failure cannot cascade",
    )


class _Search:
    """Looks through one goal for cut sets that rely on a member beside a lower partner of it."""

    def __init__(self, model: Model, goal: Goal, ranks: Ranks, partners: _LowerPartners) -> None:
        self._model, self._hazard = model, goal.hazard
        self._judge = Judge(model.members, ranks, model.rule(goal))
        self._events_of: dict[str, list[str]] = {}
        for event in sorted(model.events_of(goal)):
            self._events_of.setdefault(model.members[event].name, []).append(event)
        self._partners = {
            high: present
            for high, lows in partners.items()
            if high in self._events_of and (present := lows & self._events_of.keys())
        }

    def exposed_pairs(self, budget: Budget) -> set[_Pair]:
        """Return the pairs of this goal. Whatever is not cleared in time is among them."""
        if not self._partners:
            return set()
        try:
            if self._hazard.gate is not None:
                return self._in_tree(self._hazard.gate, budget)
            exposed: set[_Pair] = set()
            for cut_set in self._hazard.cut_sets or ():
                budget.check()
                exposed.update(self._in_cut_set(cut_set))
            return exposed
        except OutOfTimeError:
            return {(low, high) for high, lows in self._partners.items() for low in lows}

    def _in_cut_set(self, cut_set: Sequence[str]) -> Iterator[_Pair]:
        """Yield each pair of which only the higher member can fill some place in a scheme."""
        judge = self._judge
        rank_of = {judge.members[event].name: judge.rank(event) for event in cut_set}
        if all(self._partners.get(name, set()).isdisjoint(rank_of) for name in rank_of):
            return
        if judge.undecomposed(cut_set):
            return
        for scheme, team in judge.ways(cut_set):
            for member in team:
                needed = max(rank for rank in scheme.ranks if rank <= rank_of[member.name])
                for low in self._partners.get(member.name, set()) & rank_of.keys():
                    if rank_of[low] < needed:
                        yield low, member.name

    def _in_tree(self, top: str, budget: Budget) -> set[_Pair]:
        """Search only among failures that need both members of a pair to reach the top."""
        tree = TreeSat(self._model.gates, top, budget, self._model.conditions)
        is_needed = {}
        for name in sorted(set(self._partners).union(*self._partners.values())):
            budget.check()
            working = dict.fromkeys(self._events_of[name], Sat.FALSE)
            is_needed[name] = -tree.copy(tree.failed | working)[-1]
        exposed: set[_Pair] = set()
        for high, partners in sorted(self._partners.items()):
            for _ in range(_MOST_CUT_SETS_SEEN):
                lows = sorted(low for low in partners if (low, high) not in exposed)
                assumed = [is_needed[high], tree.some([is_needed[low] for low in lows])]
                cut_set = next(tree.minimal_cut_sets(assumed), None)
                if cut_set is None:
                    break
                exposed.update(self._in_cut_set(cut_set))
            else:
                exposed.update((low, high) for low in partners)
        return exposed
