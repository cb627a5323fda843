"""One hazard's tree as a solver sees it, with nothing merged or left out."""

from __future__ import annotations

from apportion.circuits.circuit import compacted, from_gates, rewritten
from apportion.problem.problem import NO_UNIT, Leaf, Tree
from apportion.reduction.conditions import without_empty_sets
from apportion.study.gates import events_under
from apportion.study.model import Goal, Model
from apportion.support.budget import Budget


def whole_tree(model: Model, goal: Goal, budget: Budget) -> tuple[Tree, list[str]]:
    """The tree, and the event of each leaf. It asks only for the sum that any valid cut set has.

    An element's variable is its position in `model.costs`. Conditions have the one after the last.
    """
    top, demand = goal.hazard.gate or "", model.demand(goal)
    events = events_under(model.gates, top)
    circuit = from_gates(model.gates, [top], {event: n for n, event in enumerate(events)})
    conditions = {n for n, event in enumerate(events) if event in model.conditions}
    flat, used = compacted(rewritten(without_empty_sets(circuit, conditions, budget), {}))
    variables = {element: n for n, element in enumerate(model.costs)}
    units: dict[str, int] = {}
    leaves = tuple(
        Leaf(variables[member.element], units.setdefault(member.unit, len(units)))
        if (member := model.members.get(events[n]))
        else Leaf(len(variables), NO_UNIT)
        for n in used
    )
    return Tree(flat, leaves, demand, demand.least_credit, True), [events[n] for n in used]
