"""The warning that an allocation relies on two events of one component being independent."""

from __future__ import annotations

from apportion.checker.judge import Judge
from apportion.checker.violations import short_cut_sets
from apportion.study.model import Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError
from apportion.support.names import braces
from apportion.support.partition import merged


def shared_component_warning(model: Model, ranks: Ranks, budget: Budget) -> list[str]:
    """Check a valid allocation again, with the events of each component counted once."""
    component = model.component_of
    if len(set(component.values())) >= len(model.costs):
        return []
    unit = merged((f"c {component[e]}", f"u {member.unit}") for e, member in model.members.items())
    groups: dict[str, frozenset[int]] = {}
    for event, member in model.members.items():
        groups[component[event]] = groups.get(component[event], frozenset()) | member.groups
    members = {
        event: member._replace(unit=unit[f"u {member.unit}"], groups=groups[component[event]])
        for event, member in model.members.items()
    }
    advice = "show that they are, or use --by component"
    try:
        for goal in model.goals:
            judge = Judge(members, ranks, model.rule(goal)._replace(floor=0))
            for cut_set, _ in short_cut_sets(model, goal, judge, budget):
                if len({component[event] for event in cut_set}) < len(set(cut_set)):
                    return [
                        "this allocation relies on two events of one component being independent, "
                        f"as in {braces(cut_set)} of {goal.hazard.name}; {advice}"
                    ]
    except OutOfTimeError:
        return [f"this allocation may rely on events of one component being independent; {advice}"]
    return []
