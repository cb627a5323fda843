"""Checking a budget, by other arithmetic than the search uses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import expm1, fsum, prod

from apportion.sdk import Diagram
from apportion_plugins.budget.demands import Demands

_ROUNDING = 1e-9


def hourly_probabilities(
    demands: Demands,
    rates: Mapping[str, float],
    intervals: Mapping[str, int],
    diagrams: Mapping[str, Diagram],
) -> dict[str, float]:
    """For each hazard, its probability on the worst flight, for each hour of that flight.

    That of a tree is exact. That of a list is the sum over its cut sets, which is never less.
    """

    def chances(flights_less: int) -> dict[str, float]:
        spans = {e: demands.hours * (intervals.get(e, 1) - flights_less) for e in rates}
        failed = {event: -expm1(-rates[event] * span) for event, span in spans.items()}
        return failed | dict.fromkeys(demands.model.conditions, 1.0)

    by_end, by_start = chances(0), chances(1)
    parts: dict[str, list[float]] = {name: [] for name in demands.limits}
    for name, terms in parts.items():
        for top in demands.tops(name):
            terms += diagrams[top].probability(by_end), -diagrams[top].probability(by_start)
        for events in set(map(frozenset, demands.listed(name))):
            terms += prod(by_end[e] for e in events), -prod(by_start[e] for e in events)
    return {name: fsum(own) / demands.hours for name, own in parts.items()}


def faults(
    demands: Demands,
    rates: Mapping[str, float],
    intervals: Mapping[str, int],
    probabilities: Mapping[str, float],
) -> Iterator[str]:
    """Everything that is wrong with a budget, given the probabilities that it leads to."""
    for name, event in demands.events.items():
        if (
            not event.low <= rates[name] <= event.high
            or intervals.get(name, 1) not in event.intervals
        ):
            yield f"the rate or the interval of {name} is not allowed"
    for name, limit in demands.limits.items():
        if not probabilities[name] <= limit * (1 + _ROUNDING):
            yield f"{name} has the probability {probabilities[name]:g}"
