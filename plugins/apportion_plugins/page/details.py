"""What the page asks for when it is needed: one hazard's logic, and one element's reason."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import apportion
from apportion import InputError, Result, Study
from apportion.sdk import Budget, bottom_up, shown
from apportion_plugins.page.run import Run
from apportion_plugins.page.views import conflict, cost_change
from apportion_plugins.page.wording import with_controls

_CUT_SETS_A_PAGE, _MOST_REASONS = 200, 10


def hazard(study: Study, name: str, search: str, pages: int) -> dict[str, Any]:
    """A hazard's trees, and the first pages of those of its listed cut sets that match a search."""
    model = study.model
    own = [goal.hazard for goal in model.goals if goal.hazard.name == name]
    if not own:
        raise InputError(f"the study has no hazard '{name}'")
    tops = [part.gate for part in own if part.gate is not None]
    gates = {gate: model.gates[gate] for gate in bottom_up(model.gates, tops)}
    listed = [cut_set for part in own for cut_set in part.cut_sets or ()]
    texts = {event: study.describe("event", event).text for event in set(chain(*listed))}
    wanted = {e for e, text in texts.items() if search.casefold() in f"{e} {text}".casefold()}
    matching = sorted((own for own in listed if not wanted.isdisjoint(own)), key=len)
    cut_sets = matching[: pages * _CUT_SETS_A_PAGE]
    events = {*chain(*cut_sets), *(event for gate in gates.values() for event in gate.events)}
    return {
        "name": name,
        "tops": tops,
        "gates": [
            gate._asdict() | {"name": own, "text": study.describe("gate", own).text, "place": None}
            for own, gate in gates.items()
        ],
        "events": [
            {"name": e, "element": model.element_of.get(e), "text": study.describe("event", e).text}
            for e in events
        ],
        "cut_sets": cut_sets,
        "listed": len(listed),
        "matching": len(matching),
    }


def reason(run: Run, result: Result, element: str, budget: Budget) -> dict[str, Any]:
    """What would fail if one element alone went a level lower."""
    found = apportion.why(result, element, time_limit=budget, compare=False)
    model, chosen = result.study.model, tuple(f"{place}:" for place in run.choices_at)
    hazards = sorted(found.cut_sets, key=lambda name: -model.targets[name].rank)
    sets = [(name, own) for name in hazards for own in sorted(found.cut_sets[name], key=len)]
    return {
        "cut_sets": [{"hazard": name, "events": own} for name, own in sets[:_MOST_REASONS]],
        "count": len(sets),
        "complete": found.complete,
        "constraints": [
            "You chose that." if text.startswith(chosen) else with_controls(text)
            for text in found.constraints
        ],
        "tied_to": found.tied_to,
        "not_independent": found.not_independent[:_MOST_REASONS],
    }


def one_lower(run: Run, result: Result, element: str, budget: Budget) -> dict[str, Any]:
    """What the study costs with one element a level lower, pinned or not, and what else moves."""
    study, own_limit = result.study, ("limit", element)
    others = [own for own in study.constraints if run.choices_at.get(own.place) != own_limit]
    released = replace(result, study=replace(study, constraints=others))
    lower = apportion.why(released, element, time_limit=budget).one_lower
    if lower is None:
        raise InputError(f"'{element}' is at the lowest level")
    now = result.allocation
    moves = [(name, now[name], own) for name, own in lower.allocation.items() if own != now[name]]
    return {
        "status": lower.status,
        "cost": None if lower.cost is None else shown(lower.cost),
        "change": cost_change(result, lower) if lower.valid else None,
        "moves": [move for move in moves if move[0] != element],
        "conflict": conflict(run, lower),
    }
