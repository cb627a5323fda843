"""From a study to the findings of `budget`, through the check."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from apportion import ApportionError, Study
from apportion.sdk import Budget, Diagram, Findings, Listing, as_listed
from apportion_plugins.budget.checking import faults, hourly_probabilities
from apportion_plugins.budget.demands import LOWEST_RATE, Demands, Event, demands_of
from apportion_plugins.budget.filling import Filling, Limit
from apportion_plugins.budget.open_psa import QuantifiedTrees
from apportion_plugins.budget.questions import questions, stored_limit_questions
from apportion_plugins.budget.sums import InDiagram, Listed, OneSet, Sum

_TITLE = "Failure rate budget"
_SCOPE = (
    "Scope",
    "this is a budget, not a PMHF analysis: it assumes independent, constant rates, no diagnostic "
    "coverage, and that every condition holds",
)


def findings(study: Study, budget: Budget) -> Findings:
    """The best budget that is found in time, or why there is none."""
    demands = demands_of(study, budget.grace(1))
    asked = study.unanswered(
        [*questions(study, demands.limits), *stored_limit_questions(study, demands)]
    )
    warnings = [*demands.warnings, *map(str, asked)]
    return replace(_budgeted(study, demands._replace(warnings=warnings), budget), questions=asked)


def _budgeted(study: Study, demands: Demands, budget: Budget) -> Findings:
    whole = budget.grace(1)
    model, has_shares = demands.model, bool(study.settings.get("equal_shares"))
    tops = dict.fromkeys(top for name in demands.limits for top in demands.tops(name))
    diagrams = {top: Diagram(demands.gates, top, whole, None, model.conditions) for top in tops}
    limits = list(_equal_shares(demands, whole) if has_shares else _sums(demands, diagrams, whole))
    filling = Filling(list(demands.events.values()), limits, demands.hours)
    broken = next((limit for limit in limits if not filling.holds(limit)), None)
    if causes := _by_conditions(demands) or (broken and _conflict(demands, broken)):
        return Findings(
            name="budget",
            title=_TITLE,
            status="infeasible",
            summary=[("Status", "infeasible: no rates meet the probabilities"), _SCOPE],
            conflict=causes,
            warnings=demands.warnings,
            data={"rates": {}, "intervals": {}},
        )
    filling.run(budget.part(budget.left * 0.8))
    return _checked(study, demands, filling, diagrams)


def _sums(demands: Demands, diagrams: Mapping[str, Diagram], budget: Budget) -> Iterator[Limit]:
    column = {event: number for number, event in enumerate(demands.events)}
    for name, limit in demands.limits.items():
        distinct = dict.fromkeys(map(frozenset, demands.listed(name)))
        sums: list[Sum] = [Listed([sorted(column[event] for event in own) for own in distinct])]
        for top in demands.tops(name):
            sums.append(InDiagram(diagrams[top].minimal_cut_sets().nodes(budget), column))
        yield Limit(name, sums, limit * demands.hours)


def _equal_shares(demands: Demands, budget: Budget) -> Iterator[Limit]:
    """Each cut set has a limit of its own, so trees are listed."""
    model, column = demands.model, {event: number for number, event in enumerate(demands.events)}
    for name, limit in demands.limits.items():
        listed = (
            as_listed(part, demands.gates, None, budget, conditions=model.conditions)
            for part in demands.hazards[name].logic
        )
        cut_sets = [events for own in listed for events in own.cut_sets or ()]
        for events in cut_sets:
            own = OneSet(sorted({column[event] for event in events}))
            yield Limit(name, [own], limit * demands.hours / len(cut_sets))


def _by_conditions(demands: Demands) -> list[str]:
    """Name a hazard that occurs with no failure at all, if there is one. It meets no limit."""
    for hazard in demands.hazards.values():
        if hazard.by_conditions:
            return [_demand(demands, hazard.name), "conditions alone can cause it"]
    return []


def _conflict(demands: Demands, broken: Limit) -> list[str]:
    """The hazard, and as few of the stated rates and intervals as still break it."""
    names, events = list(demands.events), list(demands.events.values())
    stated = []
    for number in broken.events:
        event, events[number] = events[number], Event(min(LOWEST_RATE, events[number].low))
        if event[:3:2] != events[number][:3:2] and Filling(events, [], demands.hours).holds(broken):
            events[number] = event
            interval = f", checked every {event.intervals[0]} flights" * event.is_latent
            text = f"{names[number]} fails at {event.low:g} an hour or more{interval}"
            stated.append(f"{text} [{event.place}]" if str(event.place) else text)
    return [_demand(demands, broken.hazard), *(stated or [f"no rate is under {LOWEST_RATE:g}"])]


def _demand(demands: Demands, hazard: str) -> str:
    return f"{hazard} has a probability of at most {demands.limits[hazard]:g} an hour"


def _checked(
    study: Study, demands: Demands, filling: Filling, diagrams: Mapping[str, Diagram]
) -> Findings:
    rates = dict(zip(demands.events, filling.rates.tolist(), strict=True))
    flights = zip(demands.events.items(), filling.intervals.tolist(), strict=True)
    intervals = {name: int(own) for (name, event), own in flights if event.is_latent}
    reached = hourly_probabilities(demands, rates, intervals, diagrams)
    if fault := next(faults(demands, rates, intervals, reached), None):
        raise ApportionError(f"the search gave a wrong budget, which is withheld: {fault}")
    free = [rates[name] for name, event in demands.events.items() if event.low < event.high]
    status = "optimal: checked; no smallest rate is larger, and no rate can rise alone"
    if not filling.is_complete:
        status = (
            f"feasible: checked; time ran out, and the smallest rate is at most {filling.bound:g}"
        )
    shares = "an equal share for each cut set" if study.settings.get("equal_shares") else "the sum"
    limits = [(n, f"{limit:g}", f"{reached[n]:.4g}") for n, limit in demands.limits.items()]
    return Findings(
        name="budget",
        title=_TITLE,
        status="optimal" if filling.is_complete else "feasible",
        summary=[
            ("Status", status),
            ("Smallest free rate", f"{min(free):g} an hour" if free else "all are fixed"),
            ("What is bounded", f"{shares}, on the worst flight or drive of {demands.hours:g} h"),
            _SCOPE,
        ],
        listings=[
            _rate_listing(study, demands, rates, intervals),
            Listing("Hazards", ("Hazard", "Limit an hour", "With this budget"), limits),
        ],
        warnings=demands.warnings,
        data={
            "rates": rates,
            "intervals": intervals,
            "smallest_rate": min(free, default=None),
            "upper_bound": max(filling.bound, min(free)) if free else None,
            "limits": demands.limits,
            "probabilities": reached,
            "flight_time": demands.hours,
            "scope": _SCOPE[1],
        },
        own_files={".xml": lambda: QuantifiedTrees(demands, rates, intervals).to_bytes()},
    )


def _rate_listing(
    study: Study, demands: Demands, rates: Mapping[str, float], intervals: Mapping[str, int]
) -> Listing:
    """Without the columns that are empty."""
    columns: dict[str, Sequence[str]] = {
        "Event": list(rates),
        "Description": [study.describe("event", name).text for name in rates],
        "Failures an hour": [f"{rate:g}" for rate in rates.values()],
        "Checked every (flights)": [str(intervals.get(name, "")) for name in rates],
        "Stated": ["fixed" * (own.low == own.high) for own in demands.events.values()],
    }
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    return Listing("Rates", list(columns), list(zip(*columns.values(), strict=True)))
