"""What each variant would cost alone, and which variants hold each level of the line."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import apportion
from apportion import Result, Study
from apportion.sdk import (
    Budget,
    Findings,
    Listing,
    Model,
    OneLower,
    OutOfTimeError,
    bottom_up,
    for_json,
    shown,
    vote_of,
)
from apportion_plugins.variants.line import Line, chosen_variant, each_alone

_NOT_IN_TIME = "not worked out in the time allowed"


def findings(result: Result, budget: Budget) -> Findings:
    """Solve each variant by itself, and try each level of the line one lower in it."""
    study = result.study
    names = [] if chosen_variant(study) else Line(study).variants
    studies = {name: _without_absent_costs(alone) for name, alone in each_alone(study).items()}
    alone: dict[str, Result] = {}
    for done, (name, own) in enumerate(studies.items()):
        budget.report(f"solving the variant {name} alone")
        share = budget.part(budget.left / (len(studies) - done + 1))
        alone[name] = apportion.solve(own, solver="maxsat", objective="cost", time_limit=share)
    drivers = _drivers(result, studies, budget) if result.valid and studies else {}
    used = {name: _elements_of(own.model) for name, own in studies.items()}
    costs = {name: _cost_of(used[name], own) for name, own in alone.items()}
    in_line = {name: _cost_of(used[name], result) for name in alone}
    cost_rows = [
        (name, str(len(used[name])), _text(costs[name]), own.status, _text(in_line[name]))
        for name, own in alone.items()
    ]
    cost_rows += [(name, "0", "0", "no hazard", "0") for name in names if name not in alone]
    driver_rows = [
        (element, level, _driven_by(drivers[element], result.ranks[element], names))
        for element, level in result.allocation.items()
        if element in drivers
    ]
    return Findings(
        name="variants",
        title="Product variants",
        summary=[("Variants", ", ".join(names) or study.settings.get("variant", "none"))],
        listings=[
            Listing(
                "Costs",
                ("Variant", "Elements", "Cost alone", "Status", "Cost in the line"),
                cost_rows,
            ),
            Listing("Drivers", ("Element", study.model.standard.label, "Driven by"), driver_rows),
        ],
        data={
            "alone": {
                name: {
                    "status": own.status,
                    "cost": for_json(own.cost),
                    "lower_bound": for_json(own.lower_bound),
                    "tolerance": for_json(own.tolerance),
                    "allocation": {e: v for e, v in own.allocation.items() if e in used[name]},
                }
                for name, own in alone.items()
            },
            "drivers": drivers,
        },
    )


def _without_absent_costs(study: Study) -> Study:
    """Return one variant's study, in which the elements that it lacks cost nothing."""
    model = study.model
    free = {
        element: ",".join("-" if cost is None else "0" for cost in model.costs[element])
        for element in model.costs.keys() - _elements_of(model)
    }
    return replace(study, own_costs={**study.own_costs, **free})


def _elements_of(model: Model) -> set[str]:
    """The elements that the logic names, but for branches that house events switch off."""
    tops = [goal.hazard.gate for goal in model.goals if goal.hazard.gate is not None]
    constant: dict[str, bool] = {}
    order = bottom_up(model.gates, tops)
    for name in order:
        gate, known = (
            model.gates[name],
            [constant[c] for c in model.gates[name].gates if c in constant],
        )
        unknown = len(gate.events) + len(gate.gates) - len(known)
        if gate.kind in ("not", "xor"):
            constant |= {} if unknown else {name: sum(known) % 2 != (gate.kind == "not")}
        elif sum(known) >= vote_of(gate) or sum(known) + unknown < vote_of(gate):
            constant[name] = sum(known) >= vote_of(gate)
    events = {e for goal in model.goals for cut_set in goal.hazard.cut_sets or () for e in cut_set}
    reached = set(tops)
    for name in (own for own in reversed(order) if own in reached and own not in constant):
        events.update(model.gates[name].events)
        reached.update(model.gates[name].gates)
    return {model.element_of[event] for event in events if event in model.element_of}


def _drivers(
    result: Result, studies: dict[str, Study], budget: Budget
) -> dict[str, list[str] | None]:
    """The variants in which a cut set fails if an element goes one lower. None is not known."""
    found: dict[str, list[str] | None] = dict.fromkeys(result.ranks)
    trials = {name: OneLower(own.model, result.ranks, budget) for name, own in studies.items()}
    with suppress(OutOfTimeError):
        for element, rank in result.ranks.items():
            found[element] = [
                name
                for name, trial in trials.items()
                if rank and any(any(trial.cut_sets(element, goal)) for goal in trial.goals(element))
            ]
    return found


def _driven_by(variants: list[str] | None, rank: int, every: Collection[str]) -> str:
    if variants is None:
        return _NOT_IN_TIME
    if not variants:
        return "none: a constraint or a cost holds it" if rank else "none: it is the lowest level"
    return "all" if len(variants) == len(every) > 1 else ", ".join(variants)


def _cost_of(elements: Collection[str], result: Result) -> Decimal | None:
    costs = result.study.model.costs
    own = (costs[element][result.ranks[element]] or Decimal(0) for element in elements)
    return sum(own, Decimal(0)) if result.valid else None


def _text(cost: Decimal | None) -> str:
    return "" if cost is None else shown(cost)
