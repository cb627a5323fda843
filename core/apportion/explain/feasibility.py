"""Whether any allocation is valid, and if none is, a minimal conflict.

Raising a level never breaks a cut set, and the constraints have one highest solution. So a study
is feasible exactly if that solution is valid, which takes no search.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from apportion.checker.violations import COMPARE, Violation, violations
from apportion.study.costs import total
from apportion.study.model import Goal, Model
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import NoAllocationError, Place


class Cause(NamedTuple):
    """One part of a conflict. `kind` is as in a Violation, or "coupling"."""

    kind: str
    text: str
    place: Place

    def __str__(self) -> str:
        return f"{self.text} [{self.place}]" if str(self.place) else self.text


def no_allocation(causes: Sequence[Cause]) -> NoAllocationError:
    """The error for a command that cannot go on with an infeasible study."""
    listed = "".join(f"\n  {cause}" for cause in causes)
    return NoAllocationError(f"no valid allocation exists; these cannot all hold:{listed}")


def open_ranks(model: Model, lowest: Mapping[str, int] = {}) -> dict[str, list[int]] | None:
    """The ranks that offers and constraints leave each element, or None if they leave one none."""
    ranks = {
        element: [r for r in model.standard.ranks[lowest.get(element, 0) :] if costs[r] is not None]
        for element, costs in model.costs.items()
    }
    links = []
    for element, relation, value, _ in model.limits:
        if isinstance(value, int):
            ranks[element] = [rank for rank in ranks[element] if COMPARE[relation](rank, value)]
        else:
            links.append((element, COMPARE[relation], value))
    for dependence in () if model.standard.pairwise else model.dependences:
        links += [(a, COMPARE["="], b) for a, b in pairwise(dependence.elements)]
    changed = True
    while changed:
        changed = False
        for a, holds, b in links:
            pairs = [(x, y) for x in ranks[a] for y in ranks[b] if holds(x, y)]
            for element, side in ((a, 0), (b, 1)):
                kept = sorted({pair[side] for pair in pairs}.intersection(ranks[element]))
                changed |= kept != ranks[element]
                ranks[element] = kept
    return ranks if all(ranks.values()) else None


def highest(model: Model) -> dict[str, int] | None:
    """The highest allocation within the constraints."""
    ranks = open_ranks(model)
    return None if ranks is None else {element: left[-1] for element, left in ranks.items()}


def without_decomposition(model: Model) -> tuple[dict[str, int], Decimal] | None:
    """The allocation in which every element inherits its hazards' targets, and its cost."""
    ranks = open_ranks(model, model.inherited)
    if ranks is None:
        return None
    cost = total(min(model.costs[e][r] or Decimal(0) for r in left) for e, left in ranks.items())
    return {element: left[0] for element, left in ranks.items()}, cost


def conflict(study: Study, model: Model, budget: Budget) -> list[Cause]:
    """Parts of the study that cannot all hold, none of them needless. Empty if it is feasible."""
    top = highest(model)
    broken = None
    if top is not None:
        if all(rank == model.standard.ranks[-1] for rank in top.values()):
            return []
        broken = next(violations(model, top, budget), None)
        if broken is None:
            return []
    goals = [_only(model, broken)] if broken else []
    stated = _statements(study, model)

    def infeasible(kept: Sequence[Cause]) -> bool:
        part = _restricted(model, goals, [stated[cause] for cause in kept])
        ranks = highest(part)
        return ranks is None or any(violations(part, ranks, budget))

    kept, size = list(stated), max(1, len(stated) // 2)
    while size:
        for start in reversed(range(0, len(kept), size)):
            if infeasible(rest := kept[:start] + kept[start + size :]):
                kept = rest
        size //= 2
    return [Cause(broken.kind, broken.subject, broken.place), *kept] if broken else kept


def _only(model: Model, broken: Violation) -> Goal:
    goal = next(goal for goal in model.goals if goal.hazard.name == broken.hazard)
    return Goal(goal.hazard._replace(gate=None, cut_sets=[broken.cut_set]), goal.target)


def _statements(study: Study, model: Model) -> dict[Cause, object]:
    """Each thing that the user stated and that can stand in the way."""
    found: dict[Cause, object] = {}
    places = {element.name: element.place for element in study.elements if element.costs}
    for element, costs in model.costs.items():
        if None in costs:
            levels = [
                level for r, level in enumerate(model.standard.levels) if costs[r] is not None
            ]
            text = f"{element} is on offer only at {', '.join(levels) or 'no level'}"
            found[Cause("offer", text, places.get(element, Place()))] = element
    for _, group in model.dependences:
        found[Cause("dependency", str(group), group.place)] = group
    for coupling in model.couplings:
        found[Cause("coupling", coupling.text(), coupling.place)] = coupling
    for *_, stated in model.limits:
        found[Cause("constraint", f"constraint {stated}", stated.place)] = stated
    return found


def _restricted(model: Model, goals: list[Goal], kept: list[object]) -> Model:
    same = {id(statement) for statement in kept}
    offers = {statement for statement in kept if isinstance(statement, str)}
    anything = (Decimal(0),) * len(model.standard.levels)
    return replace(
        model,
        goals=goals,
        limits=[limit for limit in model.limits if id(limit.stated) in same],
        dependences=[d for d in model.dependences if id(d.stated) in same],
        couplings=[coupling for coupling in model.couplings if id(coupling) in same],
        costs={e: costs if e in offers else anything for e, costs in model.costs.items()},
    )
