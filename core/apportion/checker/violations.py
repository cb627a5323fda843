"""The independent checker. It reads the model as stated, and nothing from the reduction."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import NamedTuple

from apportion.checker.judge import Judge
from apportion.checker.tree_sat import TreeSat
from apportion.checker.trees import rejected_in_tree
from apportion.checker.wide_votes import worst_case
from apportion.study.model import Goal, Model, Ranks
from apportion.support.budget import Budget
from apportion.support.errors import Place
from apportion.support.names import braces

COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class Violation(NamedTuple):
    """One reason why an allocation is invalid.

    `kind` is "cut set", "constraint", "dependency", "offer" or, where `check` is asked to
    require confirmed claims, "claim".
    """

    kind: str
    subject: str
    lacks: str
    elements: tuple[str, ...]
    place: Place
    hazard: str | None = None
    cut_set: tuple[str, ...] = ()

    def __str__(self) -> str:
        where = f" [{self.place}]" if str(self.place) else ""
        return f"{self.subject}: {self.lacks}{where}"


def violations(model: Model, ranks: Ranks, budget: Budget) -> Iterator[Violation]:
    """Everything that is wrong with an allocation. On a tree, may raise OutOfTimeError."""
    yield from broken_constraints(model, ranks)
    for goal in model.goals:
        judge = Judge(model.members, ranks, model.rule(goal))
        for cut_set, place in short_cut_sets(model, goal, judge, budget):
            standard = model.standard
            title = f"{goal.hazard.name} ({standard.labelled(standard.levels[goal.target])})"
            yield Violation(
                "cut set",
                f"cut set {braces(cut_set)} of {title}",
                "; ".join([judge.lacks(cut_set, standard), *model.dependence_in(cut_set)]),
                tuple(dict.fromkeys(model.element_of[event] for event in cut_set)),
                place,
                goal.hazard.name,
                cut_set,
            )


def short_cut_sets(
    model: Model, goal: Goal, judge: Judge, budget: Budget
) -> Iterator[tuple[tuple[str, ...], Place]]:
    """The cut sets of one goal that the judge rejects. Of a wide vote, only the worst."""
    hazard = goal.hazard
    if hazard.gate is None:
        for index in judge.rejected(hazard.cut_sets or ()):
            yield tuple((hazard.cut_sets or ())[index]), hazard.place_of(index)
    elif any(judge.rank(event) < goal.target for event in model.events_of(goal)):
        gates = worst_case(model.gates, hazard.gate, judge) or model.gates
        tree = TreeSat(gates, hazard.gate, budget, model.conditions)
        for cut_set in rejected_in_tree(tree, judge):
            yield cut_set, hazard.place


def broken_constraints(model: Model, ranks: Ranks) -> Iterator[Violation]:
    """What is wrong with an allocation, apart from cut sets."""
    levels = model.standard.levels

    def state(*elements: str) -> str:
        return ", ".join(f"{element} is at {levels[ranks[element]]}" for element in elements)

    for element, costs in model.costs.items():
        if costs[ranks[element]] is None:
            lacks = f"{state(element)}, which is not on offer"
            yield Violation("offer", f"the costs of {element}", lacks, (element,), Place())
    for element, relation, value, stated in model.limits:
        elements = (element, value) if isinstance(value, str) else (element,)
        if not COMPARE[relation](ranks[element], ranks[value] if isinstance(value, str) else value):
            subject = f"constraint {stated}"
            yield Violation("constraint", subject, state(*elements), elements, stated.place)
    for members, group in () if model.standard.pairwise else model.dependences:
        if len({ranks[member] for member in members}) > 1:
            lacks = f"they must share one level, but {state(*members)}"
            yield Violation("dependency", str(group), lacks, members, group.place)
