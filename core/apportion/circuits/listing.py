"""A hazard's cut sets as a list, for --max-order and for the methods that need one."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from apportion.circuits.diagram import Diagram
from apportion.study.records import Gate, Hazard
from apportion.support.budget import Budget
from apportion.support.errors import UnsupportedError
from apportion.support.limits import LIMITS


def as_listed(
    hazard: Hazard,
    gates: Mapping[str, Gate],
    max_order: int | None,
    budget: Budget,
    most: int = LIMITS.listed_from_tree,
    *,
    conditions: Collection[str] = (),
) -> Hazard:
    """The hazard with listed cut sets, up to an order. More than `most` from a tree is refused.

    The `conditions`, such as a model's, are struck from the sets, and do not count for their order.
    """
    if hazard.gate is not None:
        minimal = Diagram(gates, hazard.gate, budget, max_order, conditions).minimal_cut_sets()
        if minimal.count > most:
            raise UnsupportedError(
                f"hazard '{hazard.name}' has {minimal.count:,} minimal cut sets, and at most "
                f"{most:,} can be listed here; `cutsets --count`, `check`, and `solve` for the "
                "least cost need no list"
            )
        by_name = sorted(tuple(sorted(events)) for events in minimal)
        return hazard._replace(gate=None, cut_sets=sorted(by_name, key=len))
    hazard = without_conditions(hazard, conditions)
    if max_order is None:
        return hazard
    cut_sets = hazard.cut_sets or ()
    kept = [index for index, events in enumerate(cut_sets) if len(set(events)) <= max_order]
    lines = [hazard.lines[index] for index in kept] if hazard.lines else ()
    return hazard._replace(cut_sets=[cut_sets[index] for index in kept], lines=lines)


def without_conditions(hazard: Hazard, conditions: Collection[str]) -> Hazard:
    """The hazard with conditions struck from its listed cut sets, and no set that is left empty."""
    if not conditions or not hazard.cut_sets:
        return hazard
    struck = [tuple(e for e in events if e not in conditions) for events in hazard.cut_sets]
    lines = [line for line, events in zip(hazard.lines, struck, strict=False) if events]
    return hazard._replace(cut_sets=[events for events in struck if events], lines=lines)
