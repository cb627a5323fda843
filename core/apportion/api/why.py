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
from apportion.support.questions import questions_json

_MOST_PER_HAZARD = 1000


class Why(NamedTuple):
    """`cut_sets`, by hazard, and `constraints` fail if only this element goes one level lower.

    `one_lower` is the study solved with it exactly there, and `any_lower` with it anywhere below.
    Both are None if it is at the lowest level, or with `compare=False`. Unless `complete`, there
    may be more cut sets.
    """

    result: Result
    element: str
    cut_sets: dict[str, list[tuple[str, ...]]]
    complete: bool
    constraints: list[str]
    tied_to: list[str]
    one_lower: Result | None
    any_lower: Result | None

    @property
    def level(self) -> str:
        """The level of the element, or the highest in the component."""
        return (
            self.result.allocation.get(self.element) or self.result.component_levels[self.element]
        )

    @property
    def not_independent(self) -> list[str]:
        """What keeps members of those cut sets from backing each other up."""
        model = self.result.study.model
        sets = (cut_set for own in self.cut_sets.values() for cut_set in own)
        return list(dict.fromkeys(text for own in sets for text in model.dependence_in(own)))

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        return {
            "format_version": FORMAT_VERSION,
            "element": self.element,
            "level": self.level,
            "status": self.result.status,
            "cost": for_json(self.result.cost),
            "cut_sets": {name: list(map(list, sets)) for name, sets in self.cut_sets.items()},
            "complete": self.complete,
            "constraints": self.constraints,
            "tied_to": self.tied_to,
            "not_independent": self.not_independent,
            "one_lower": _in_brief(self.one_lower),
            "any_lower": _in_brief(self.any_lower),
            "conditions": self.result.study.model.condition_reasons,
            **questions_json(self.result.questions),
            "warnings": list(self.result.warnings),
        }


def _in_brief(result: Result | None) -> dict[str, Any] | None:
    data = result.to_json() if result else {}
    keys = ("status", "cost", "lower_bound", "tolerance", "allocation", "conflict")
    return {key: data[key] for key in keys if key in data} or None


def why(
    study: Study | Result,
    element: str,
    *,
    time_limit: float | Budget | None = None,
    compare: bool = True,
) -> Why:
    """Explain an element's level in a result, or in the allocation that `solve` gives.

    With `compare`, also solve the study with the element lower.
    Where levels go to events, a component stands for its highest events, which go lower together.
    """
    given, study = (study, study.study) if isinstance(study, Result) else (None, study)
    model, budget = study.model, budget_for(study, time_limit)
    events = [event for event, component in model.component_of.items() if component == element]
    if element not in model.costs and (element in model.element_of or not events):
        if element in model.conditions:
            reason = model.conditions[element].reason
            raise InputError(f"'{element}' has no level: it is a condition, since {reason}")
        if element not in model.element_of:
            hint = suggestion(element, [*model.costs, *model.component_of.values()])
            raise InputError(f"unknown element '{element}'{hint}")
        element = model.element_of[element]
    result = given or solve(study, time_limit=budget.part(budget.left / 2))
    if result.status == "unknown":
        raise OutOfTimeError
    if not result.valid:
        raise no_allocation(result.conflict)
    parts = [element] if element in model.costs else events
    rank = max(result.ranks[part] for part in parts)
    highest = [part for part in parts if result.ranks[part] == rank]
    if not rank:
        return Why(result, element, {}, True, [], [], None, None)
    lower = OneLower(
        model, result.ranks, budget.part(budget.left / 5) if compare else budget, highest
    )
    cut_sets: dict[str, list[tuple[str, ...]]] = {}
    complete = True
    try:
        for index, goal in enumerate(model.goals):
            found = list(islice(lower.cut_sets(highest[0], index), _MOST_PER_HAZARD))
            complete &= len(found) < _MOST_PER_HAZARD
            if found:
                complete &= lower.lists_all(index)
                cut_sets.setdefault(goal.hazard.name, []).extend(dict.fromkeys(found))
    except OutOfTimeError:
        complete = False

    def capped(relation: str, seconds: float) -> Result:
        level = model.standard.levels[rank - 1]
        asked = [Constraint(part, relation, level, "as asked", "level") for part in highest]
        asked += [
            Constraint(p, "<=", level, "as asked", "level") for p in parts if p not in highest
        ]
        changed = replace(study, constraints=[*study.constraints, *asked])
        return solve(changed, time_limit=budget.part(seconds))

    one_lower = capped("=", budget.left / 2) if compare else None
    any_lower = capped("<=", budget.left) if compare and rank > 1 else one_lower
    tied = [name for name in lower.tied_to(highest[0]) if name not in parts]
    constraints = lower.constraints(highest[0])
    return Why(result, element, cut_sets, complete, constraints, tied, one_lower, any_lower)
