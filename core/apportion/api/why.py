"""`why`: what holds one element at its level, and what lowering it would cost."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from apportion.api.solving import budget_for, solve
from apportion.explain.feasibility import no_allocation
from apportion.explain.reasons import OneLower
from apportion.result.result import FORMAT_VERSION, Result
from apportion.study.costs import for_json
from apportion.study.records import Constraint
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import InputError, OutOfTimeError
from apportion.support.names import suggestion

_MOST_PER_HAZARD = 1000


class Why(NamedTuple):
    """`cut_sets`, by hazard, and `constraints` fail if only this element goes one level lower.

    `one_lower` is the study solved with it exactly there, and `any_lower` with it anywhere below.
    Both are None if it is at the lowest level. Unless `complete`, there are more cut sets.
    """

    result: Result
    element: str
    cut_sets: dict[str, list[tuple[str, ...]]]
    complete: bool
    constraints: list[str]
    tied_to: list[str]
    one_lower: Result | None
    any_lower: Result | None

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        return {
            "format_version": FORMAT_VERSION,
            "element": self.element,
            "level": self.result.allocation[self.element],
            "status": self.result.status,
            "cost": for_json(self.result.cost),
            "cut_sets": {name: list(map(list, sets)) for name, sets in self.cut_sets.items()},
            "complete": self.complete,
            "constraints": self.constraints,
            "tied_to": self.tied_to,
            "one_lower": _in_brief(self.one_lower),
            "any_lower": _in_brief(self.any_lower),
            "conditions": self.result.study.model.condition_reasons,
            "warnings": list(self.result.warnings),
        }


def _in_brief(result: Result | None) -> dict[str, Any] | None:
    data = result.to_json() if result else {}
    keys = ("status", "cost", "lower_bound", "allocation", "conflict")
    return {key: data[key] for key in keys if key in data} or None


def why(study: Study, element: str, *, time_limit: float | Budget | None = None) -> Why:
    """Explain an element's level in the allocation that `solve` gives."""
    model, budget = study.model, budget_for(study, time_limit)
    if element not in model.costs:
        if element in model.conditions:
            reason = model.conditions[element].reason
            raise InputError(f"'{element}' has no level: it is a condition, since {reason}")
        if element not in model.element_of:
            raise InputError(f"unknown element '{element}'{suggestion(element, model.costs)}")
        element = model.element_of[element]
    result = solve(study, time_limit=budget.part(budget.left / 2))
    if result.status == "unknown":
        raise OutOfTimeError
    if not result.valid:
        raise no_allocation(result.conflict)
    rank = result.ranks[element]
    if not rank:
        return Why(result, element, {}, True, [], [], None, None)
    lower = OneLower(model, result.ranks, budget.part(budget.left / 5))
    cut_sets: dict[str, list[tuple[str, ...]]] = {}
    complete = True
    try:
        for index, goal in enumerate(model.goals):
            found = list(islice(lower.cut_sets(element, index), _MOST_PER_HAZARD))
            complete &= len(found) < _MOST_PER_HAZARD
            if found:
                cut_sets.setdefault(goal.hazard.name, []).extend(dict.fromkeys(found))
    except OutOfTimeError:
        complete = False

    def capped(relation: str, seconds: float) -> Result:
        asked = Constraint(element, relation, model.standard.levels[rank - 1], "as asked", "level")
        changed = replace(study, constraints=[*study.constraints, asked])
        return solve(changed, time_limit=budget.part(seconds))

    one_lower = capped("=", budget.left / 2)
    any_lower = capped("<=", budget.left) if rank > 1 else one_lower
    tied = [name for name in lower.tied_to(element) if name != element]
    constraints = lower.constraints(element)
    return Why(result, element, cut_sets, complete, constraints, tied, one_lower, any_lower)
