"""`-o bound:FILE.opb`: a relaxation of the study that has the same optimum.

It starts with the rows that follow from single gates. HiGHS is then asked for something cheaper
than the allocation, and the cut sets that this breaks are added, until there is nothing cheaper.
Nothing rests on HiGHS: the file is for another solver to solve.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import gcd
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import highspy

from apportion import Result, check
from apportion.sdk import Budget, Goal, OutOfTimeError, Separator, bottom_up, whole_tree
from apportion_adapters.outputs.pseudo_boolean.lifting import Lifter
from apportion_adapters.outputs.pseudo_boolean.relaxation import Relaxation

_CUT_SETS_A_ROUND = 60


class Bound(NamedTuple):
    """The file, and whether its optimum was seen to be the least cost."""

    text: str
    is_tight: bool


# HiGHS works in floats. It stalls on a total of many more units, and takes 1e20 for infinite.
_MOST_UNITS = 10**8
_FOUND: WeakKeyDictionary[Result, Bound] = WeakKeyDictionary()


def bound_of(result: Result, budget: Budget) -> Bound:
    """The bound for a valid result. One that is tight is worked out once."""
    if result not in _FOUND or not _FOUND[result].is_tight:
        relaxation, is_tight = Relaxation(result.study.model), False
        program = _Program(relaxation, result.ranks, budget)
        verdict = "its optimum may be under the least cost"
        with suppress(OutOfTimeError):
            _tighten(relaxation, program, result, budget)
            is_tight, verdict = True, "its optimum is the least cost"
            if not program.is_exact:
                verdict += f", to within one part in {_MOST_UNITS:,} of the result's cost"
        _FOUND[result] = Bound(relaxation.text([verdict, *result.remarks]), is_tight)
    return _FOUND[result]


def _tighten(relaxation: Relaxation, program: _Program, result: Result, budget: Budget) -> None:
    model = result.study.model
    sums = [_Sums(relaxation, result, goal, budget) for goal in model.goals if goal.target]
    goals: dict[str | None, list[Goal]] = {}
    for goal in model.goals:
        goals.setdefault(goal.hazard.name, []).append(goal)
    best = dict(result.ranks)
    while (ranks := program.cheaper_than(best)) is not None:
        budget.report(f"tightening the bound: {len(relaxation.rows):,} rows")
        if any([own.add_broken(ranks) for own in sums]):  # noqa: C419 (each must add its own)
            continue
        checked = check(result.study, ranks, time_limit=budget, compare=False, try_answers=False)
        for violation in checked.violations:
            # A hazard may have several trees and lists. Each is known by its place.
            goal = next(
                own
                for own in goals[violation.hazard]
                if violation.cut_set in map(tuple, own.hazard.cut_sets or ())
                or (own.hazard.gate is not None and own.hazard.place == violation.place)
            )
            relaxation.add_minimal(goal, violation.cut_set, ranks)
        best = ranks if checked.valid else best


class _Sums:
    """Finds the cut sets of one goal that have too little credit."""

    def __init__(self, relaxation: Relaxation, result: Result, goal: Goal, budget: Budget) -> None:
        self._relaxation, self._model, self._goal = relaxation, result.study.model, goal
        self._lifter: Lifter | None = None
        self._separator: Separator | None = None
        if (top := goal.hazard.gate) is not None:
            gates = [self._model.gates[name] for name in bottom_up(self._model.gates, [top])]
            events = (event for gate in gates for event in gate.events)
            negates = any(gate.kind in ("not", "xor") for gate in gates)
            if not negates and self._model.conditions.keys().isdisjoint(events):
                self._lifter = Lifter(self._model.gates, top)
                relaxation.add_gates(goal)
            tree, self._events = whole_tree(self._model, goal, budget)
            self._separator = Separator(tree, budget) if tree.leaves else None

    def add_broken(self, ranks: dict[str, int]) -> bool:
        """Add some that these ranks break. Returns whether any was new."""
        is_new, members = False, self._model.members
        for events in self._broken(ranks):
            gates: list[str] = []
            if self._lifter:
                # Events of one unit count once, which their gates would not.
                uses = Counter(members[event].unit for event in events)
                events, gates = self._lifter.lifted(
                    events, [e for e in events if uses[members[e].unit] > 1]
                )
            is_new |= self._relaxation.add_sum(self._goal, events, gates)
        return is_new

    def _broken(self, ranks: dict[str, int]) -> Iterator[list[str]]:
        model, demand = self._model, self._model.demand(self._goal)
        if self._separator:
            for shortfall in self._separator.find([*ranks.values(), 0], _CUT_SETS_A_ROUND):
                yield [self._events[leaf] for leaf in shortfall.leaves]
        credit = demand.least_credit
        for events in self._goal.hazard.cut_sets or ():
            units = {model.members[event].unit: ranks[model.element_of[event]] for event in events}
            if sum(credit[rank] for rank in units.values()) < demand.total:
                yield list(events)


class _Program:
    """The relaxation in HiGHS, which is handed the rows that are new each time.

    Unless it `is_exact`, it cannot tell apart costs that differ only in their last digits.
    """

    def __init__(self, relaxation: Relaxation, ranks: Mapping[str, int], budget: Budget) -> None:
        self._relaxation, self._elements, self._budget = relaxation, list(ranks), budget
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        exact_unit = gcd(*relaxation.costs.values()) or 1
        self._unit = max(exact_unit, self._cost(ranks) // _MOST_UNITS)
        self.is_exact = self._unit == exact_unit
        # HiGHS refuses another number of threads than it first ran with, so none is set.
        for name, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
            self._highs.setOptionValue(name, value)

    def cheaper_than(self, best: dict[str, int]) -> dict[str, int] | None:
        """The cheapest ranks that meet the rows, if they cost less than these."""
        relaxation, highs = self._relaxation, self._highs
        for column in range(highs.getNumCol(), len(relaxation.variables)):
            highs.addCol(relaxation.costs.get(column + 1, 0) / self._unit, 0, 1, 0, [], [])
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        for weights, least in relaxation.rows[highs.getNumRow() :]:
            columns = [variable - 1 for variable in weights]
            highs.addRow(least, highspy.kHighsInf, len(columns), columns, list(weights.values()))
        self._budget.check()
        highs.setOptionValue("time_limit", self._budget.left)
        highs.setOptionValue("objective_bound", self._cost(best) / self._unit - 0.5)
        highs.run()
        status, known = highs.getModelStatus(), highspy.HighsModelStatus
        if status in (known.kInfeasible, known.kObjectiveBound, known.kModelEmpty):
            return None
        if status != known.kOptimal:
            raise OutOfTimeError
        values, ranks = highs.getSolution().col_value, Counter[str]()
        for (kind, *meaning), variable in relaxation.variables.items():
            if kind == "level" and meaning[1] and values[variable - 1] > 0.5:
                ranks[str(meaning[0])] += 1
        found = {element: ranks[element] for element in self._elements}
        return found if self._cost(found) < self._cost(best) else None

    def _cost(self, ranks: Mapping[str, int]) -> int:
        level, costs = self._relaxation.level, self._relaxation.costs
        return sum(costs[level(e, rank)] for e, own in ranks.items() for rank in range(own + 1))
