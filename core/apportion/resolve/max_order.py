"""What is asked where --max-order may leave out cut sets."""

from __future__ import annotations

from collections.abc import Container, Mapping

from apportion.resolve.logic import Logic
from apportion.study.gates import bottom_up, events_under, vote_of
from apportion.study.option_values import ALL_ORDERS
from apportion.study.records import Gate, Hazard
from apportion.study.study import Study
from apportion.support.names import some
from apportion.support.questions import Answer, Question


def max_order_question(study: Study, logic: Logic) -> Question | None:
    """Ask about the hazards that may have larger cut sets than those that are taken."""
    if study.max_order is None:
        return None
    cut_short = {
        hazard.name: None
        for hazard in logic.hazards
        if _most_members(hazard, study.gates, logic.conditions) > study.max_order
    }
    if not cut_short:
        return None
    return Question.open(
        "order",
        [str(study.max_order), *sorted(cut_short)],
        f"cut sets above order {study.max_order} are left out of {some(list(cut_short))}. Should "
        "they count? They can raise levels",
        answers=[Answer("Take the cut sets of every order", [("max_order", ALL_ORDERS)])],
        as_it_is="Leave them out",
    )


def _most_members(hazard: Hazard, gates: Mapping[str, Gate], conditions: Container[str]) -> int:
    """Return a size that none of a hazard's cut sets exceeds."""
    if hazard.gate is None:
        return max((len(set(events)) for events in hazard.cut_sets or ()), default=0)
    event_count = sum(event not in conditions for event in events_under(gates, hazard.gate))
    most: dict[str, int] = {}
    for name in bottom_up(gates, [hazard.gate]):
        gate = gates[name]
        if gate.kind in ("not", "xor"):
            return event_count
        sizes = [int(event not in conditions) for event in gate.events]
        sizes += (most[child] for child in gate.gates)
        most[name] = min(event_count, sum(sorted(sizes, reverse=True)[: vote_of(gate)]))
    return most[hazard.gate]
