"""Warnings that an allocation relies on the independence of parts of one component or host."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from apportion.checker.judge import Judge
from apportion.checker.violations import short_cut_sets
from apportion.study.model import Coupling, Member, Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import NOWHERE, OutOfTimeError
from apportion.support.names import braces
from apportion.support.partition import merged


def doubtful_pair_warnings(model: Model, ranks: Ranks, budget: Budget) -> list[str]:
    """Check a valid allocation again, as if such parts were not independent."""
    doubts = []
    if len(set(model.component_of.values())) < len(model.costs):
        advice = "show that they are, or use --by component"
        doubts.append((_by_component(model), "events of one component", advice))
    if model.hosts:
        advice = "show that they are, or give --coupled Host"
        doubts.append((_by_host(model), "elements of one host", advice))
    warnings = []
    for members, what, advice in doubts:
        try:
            if example := _failing(model, members, ranks, budget):
                warnings.append(
                    f"this allocation relies on two {what} being independent, as in {example}; "
                    f"{advice}"
                )
        except OutOfTimeError:
            warnings.append(f"this allocation may rely on {what} being independent; {advice}")
    return warnings


def _failing(model: Model, members: Mapping[str, Member], ranks: Ranks, budget: Budget) -> str:
    for goal in model.goals:
        judge = Judge(members, ranks, model.rule(goal)._replace(floor=0))
        for cut_set, _ in short_cut_sets(model, goal, judge, budget):
            # Dependent groups can make one unit of two components, which is no such case.
            is_in_one = len({model.component_of[event] for event in cut_set}) < len(set(cut_set))
            if is_in_one or any(members[e].groups != model.members[e].groups for e in cut_set):
                return f"{braces(cut_set)} of {goal.hazard.name}"
    return ""


def _by_component(model: Model) -> Mapping[str, Member]:
    """The members, with the events of each component in one unit."""
    component = model.component_of
    unit = merged((f"c {component[e]}", f"u {member.unit}") for e, member in model.members.items())
    return {
        e: member._replace(unit=unit[f"u {member.unit}"]) for e, member in model.members.items()
    }


def _by_host(model: Model) -> Mapping[str, Member]:
    """The members, with those on each host coupled."""
    members = set(model.members.values())
    couplings = [
        Coupling(tuple((m.name,) for m in members if m.element in elements), host, NOWHERE)
        for host, elements in model.hosts.items()
    ]
    return replace(model, couplings=[*model.couplings, *couplings]).members
