"""The claims of fault trees, found without listing their cut sets.

A SAT solver is asked for a cut set that the claims so far do not serve, until there is none. At
first each answer claims only the pairs that it needs. A large tree would take too many answers
that way. So after a number of them, a member that joins a side is claimed against all of the
other sides, as the register will state it anyway, and those that could stand in for it join too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.explain.meeting import Meeting, Meetings
from apportion.explain.sides import Apart, Sides, at_one_gate, first_to_admit, pairs_across
from apportion.explain.ways import Chooser, Way
from apportion.problem.problem import Pair
from apportion.study.model import Goal, Model
from apportion.support.budget import Budget

# Limits in steps give the same claims on every run, as evidence must.
_MOST_EXACT_STEPS, _MOST_EXACT_WORK = 3000, 200_000  # the work of a step is the number of gates
_Use = tuple[Meeting, str, str]  # with its hazard and its scheme


class TreeClaims:
    """Serves one tree after another. They may share gates."""

    def __init__(self, model: Model, chooser: Chooser, apart: Apart, budget: Budget) -> None:
        self._model, self._chooser, self._apart, self._budget = model, chooser, apart, budget
        self._exact: list[_Use] = []
        self._whole: dict[str, list[Sides]] = {}  # by gate, the records claimed as a whole

    def serve(self, goal: Goal, judge: Judge) -> None:
        """Find the claims of one tree."""
        model, top, hazard = self._model, goal.hazard.gate or "", goal.hazard.name
        search = _Search(TreeSat(model.gates, top, self._budget, model.conditions), judge)
        meetings = Meetings(model.gates, top, model.members)
        most = min(_MOST_EXACT_STEPS, _MOST_EXACT_WORK // len(search.tree.gate_literals))
        common: Counter[str] = Counter()
        start = len(self._exact)
        for step, way in enumerate(search.ways(self._chooser, common)):
            self._budget.report(f"listing independence claims: {len(self._chooser.claimed):,}")
            common.update(way.names)
            found = list(meetings.of(search.tree.latest, way.names))
            is_exact = step < most or self._chooser.is_closed
            found += [] if is_exact else [own for m in found for own in search.like(m, meetings)]
            self._exact += ((meeting, hazard, way.scheme.name) for meeting in found)
            if not is_exact:
                self._claim_whole(self._exact[start:], search)
                del self._exact[start:]
            search.rule_out(way)

    def _claim_whole(self, uses: list[_Use], search: _Search) -> None:
        for use in uses:
            record = self._admitted(self._whole, use)
            for name in use[0].names:
                search.link(name, record.across(name), self._chooser)

    def _admitted(self, records: dict[str, list[Sides]], use: _Use) -> Sides:
        meeting, hazard, scheme = use
        record = first_to_admit(records.setdefault(meeting.gate, []), meeting, self._apart)
        record.schemes[hazard, scheme] += 1
        return record

    def pairs(self) -> Iterator[tuple[Pair, list[str]]]:
        """The claimed pairs, each with hazards that rely on it."""
        yield from ((meeting.names, [hazard]) for meeting, hazard, _ in self._exact)
        for records in self._whole.values():
            for record in records:
                hazards = record.hazards
                yield from ((own, hazards) for own in pairs_across(record.lists().values()))

    def records(self) -> Iterator[Sides]:
        """The claims by gate. A gate has one record, unless its members do not fit into one."""
        by_gate: dict[str, list[_Use]] = {}
        for use in self._exact:
            by_gate.setdefault(use[0].gate, []).append(use)
        found = dict(self._whole)
        for name, uses in by_gate.items():
            gate = self._model.gates[name]
            size, meetings = len(gate.events) + len(gate.gates), [use[0] for use in uses]
            if name not in found and (record := at_one_gate(meetings, size, self._apart)):
                found[name] = [record]
            for use in sorted(uses):
                self._admitted(found, use)
        return (record for records in found.values() for record in records)


def insist_served(model: Model, goal: Goal, judge: Judge, chooser: Chooser, budget: Budget) -> None:
    """Raise SolverError unless the chooser's pairs serve every cut set of a tree."""
    search = _Search(TreeSat(model.gates, goal.hazard.gate or "", budget, model.conditions), judge)
    for a, b in chooser.claimed:
        if (
            a in search.members
            and b in search.members
            and independent(search.members[a], search.members[b])
        ):
            search.link(a, [b], chooser)
    for way in search.ways(chooser, Counter()):
        search.rule_out(way)


class _Search:
    """The cut sets of one tree that are not yet served."""

    def __init__(self, tree: TreeSat, judge: Judge) -> None:
        self.tree, self._judge = tree, judge
        events_of: dict[str, list[int]] = {}
        for event, literal in tree.counted.items():
            events_of.setdefault(judge.members[event].name, []).append(literal)
        self.members = {judge.members[event].name: judge.members[event] for event in tree.counted}
        self._failed = {name: tree.some(literals) for name, literals in events_of.items()}
        self._partners: dict[str, set[str]] = {name: set() for name in self.members}
        self._any_of: dict[frozenset[str], int] = {}

    def ways(self, chooser: Chooser, common: Counter[str]) -> Iterator[Way]:
        """A way for each cut set that holds none that is ruled out."""
        tree, judge = self.tree, self._judge
        asked = tree.sat.new()
        below = (x for event, x in tree.counted.items() if not judge.undecomposed([event]))
        tree.sat.add([-asked, *below])
        for cut_set in tree.minimal_cut_sets([asked]):
            if not judge.undecomposed(cut_set) and (way := chooser.way(judge, cut_set, common)):
                yield way

    def like(self, meeting: Meeting, meetings: Meetings) -> Iterator[Meeting]:
        """Meetings not yet claimed, in which another member of its rank stands in for one."""
        ranks, members = self._judge.ranks, self.members
        for which, (name, other) in enumerate([meeting.names, meeting.names[::-1]]):
            for new in meetings.stand_ins(self.tree.latest, meeting, which):
                is_level = ranks[members[new].element] == ranks[members[name].element]
                is_new = new != name and new not in self._partners[other]
                if is_level and is_new and independent(members[new], members[other]):
                    yield meeting._replace(names=(other, new) if which else (new, other))

    def link(self, name: str, others: list[str], chooser: Chooser) -> None:
        """Claim a member against others, for every cut set of this tree."""
        for other in (set(others) & self.members.keys()) - self._partners[name]:
            self._partners[name].add(other)
            self._partners[other].add(name)
            chooser.claimed.add((name, other) if name < other else (other, name))

    def rule_out(self, way: Way) -> None:
        """Ask for no more cut sets with these members, or with linked ones in their places."""
        ranks = self._judge.ranks
        places = [{name} for name in way.names]
        for position, least in enumerate(sorted(way.scheme.ranks, reverse=True)):
            others = set().union(*places[:position], *places[position + 1 :])
            fitting = set.intersection(*(self._partners[name] for name in others)) if others else ()
            places[position].update(n for n in fitting if ranks[self.members[n].element] >= least)
        for place in map(frozenset, places):
            if place not in self._any_of:
                self._any_of[place] = self.tree.some([self._failed[name] for name in sorted(place)])
        self.tree.sat.add([-self._any_of[frozenset(place)] for place in places])
