"""A study with every name and level resolved. The checker and the reduction both start here."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import chain, combinations
from typing import NamedTuple

from apportion.study.costs import Costs, total
from apportion.study.gates import events_under
from apportion.study.records import Constraint, Gate, Group, Hazard, Kind, Review
from apportion.study.standard import Demand, Rule, Scheme, Standard
from apportion.support.errors import Place
from apportion.support.names import some
from apportion.support.partition import merged
from apportion.support.questions import Question

Ranks = Mapping[str, int]
"""An allocation, as the rank of each element."""

DECOMPOSITION, CONTAINMENT = "DEC-", "FFI-"
"""How the IDs of the two kinds of claim start."""


class Member(NamedTuple):
    """What an event stands for in a cut set.

    Events with one `name` are one member. Members of one `unit`, or with a group in common,
    are not independent.
    """

    name: str
    element: str
    unit: str
    groups: frozenset[int]


class Goal(NamedTuple):
    """A hazard's logic with its target's rank. A hazard read from several tables has several."""

    hazard: Hazard
    target: int


class Target(NamedTuple):
    """A hazard's target, and where it comes from. `stated` is the input's, if overridden."""

    rank: int
    place: Place
    stated: int | None = None


class Limit(NamedTuple):
    """A constraint on one element: against a rank, or against another element."""

    element: str
    relation: str
    value: int | str
    stated: Constraint


class Dependence(NamedTuple):
    """A dependent group, as elements."""

    elements: tuple[str, ...]
    stated: Group


class Coupling(NamedTuple):
    """Members on different `sides` are not independent, but need not share a level."""

    sides: tuple[tuple[str, ...], ...]
    cause: str
    place: Place

    def among(self, names: Container[str]) -> list[str]:
        """Those of these members that it couples with each other."""
        present = [own for side in self.sides if (own := [name for name in side if name in names])]
        return list(dict.fromkeys(chain(*present))) if len(present) > 1 else []

    def text(self, names: Container[str] | None = None) -> str:
        """The coupling in words, as far as it bears on some members."""
        sides = [[name for name in side if names is None or name in names] for side in self.sides]
        parts = [some(side, 3) for side in sides if side]
        joined = " and ".join(parts) if len(parts) < 4 else some(parts)
        return f"{joined} are not independent ({self.cause})"

    def cliques(self) -> Iterator[tuple[str, ...]]:
        """Sets of members that are all coupled with each other. Each coupled pair is in one."""
        if all(len(side) == 1 for side in self.sides):
            yield tuple(chain(*self.sides))
        else:
            for one, other in combinations(self.sides, 2):
                yield from ((a, b) for a in one for b in other if a != b)


@dataclass(frozen=True, eq=False)
class Model:
    """A study with every name and level resolved. `Study.model` gives it.

    goals         each hazard's logic, with the rank of its target
    targets       for each hazard, that rank and where it comes from
    element_of    for each event, what receives its level: itself or its component
    component_of  for each event, its component
    costs         for each element, in display order, the cost of each rank
    limits        the constraints, one for each element that they bear on
    dependences   the dependent groups
    variant       which of the standard's variants applies
    caveats       those of the `warnings` that every output must carry
    baseline      the agreed ranks, if there are any
    conditions    the events that get no level. They are in `gates`, but in no listed cut set
    couplings     the pairs that are not independent, apart from those of dependent groups
    hosts         for each host, its elements, and whether each is contained
    register      the study's register, with members on its sides
    least_independent  how many independent members a scheme needs. Above 2, no goal is a tree
    questions     those that are open. Each is among the `warnings` too
    accepted      those that the user has accepted; the study's `accept` has the reasons
    derived_limits  those of the `limits` that come from --same-level or from a plugin's rule
    strictest     for each hazard with a target, its rank with nothing decomposed or lowered
    caused_by_conditions  the hazards with a cut set of conditions alone, which is in no goal's list
    """

    standard: Standard
    variant: str
    goals: Sequence[Goal]
    gates: Mapping[str, Gate]
    element_of: Mapping[str, str]
    component_of: Mapping[str, str]
    costs: Mapping[str, Costs]
    limits: Sequence[Limit]
    dependences: Sequence[Dependence]
    count_modes: bool
    warnings: Sequence[str]
    caveats: Sequence[str]
    baseline: Ranks | None = None
    targets: Mapping[str, Target] = field(default_factory=dict)
    conditions: Mapping[str, Kind] = field(default_factory=dict)
    couplings: Sequence[Coupling] = ()
    hosts: Mapping[str, Mapping[str, bool]] = field(default_factory=dict)
    register: Sequence[Review] = ()
    least_independent: int = 2
    questions: Sequence[Question] = ()
    accepted: Sequence[Question] = ()
    derived_limits: Sequence[Limit] = ()
    strictest: Mapping[str, int] = field(default_factory=dict)
    caused_by_conditions: frozenset[str] = frozenset()

    @property
    def elements(self) -> list[str]:
        """What receives a level."""
        return list(self.costs)

    @property
    def condition_reasons(self) -> dict[str, str]:
        """Why each condition is one."""
        return {event: kind.reason for event, kind in self.conditions.items()}

    @property
    def remarks(self) -> list[str]:
        """Lines for a format that has room for comments only: the caveats, then the conditions."""
        conditions = (
            f"condition, with no level: {e} ({k.reason})" for e, k in self.conditions.items()
        )
        return [*(f"warning: {caveat}" for caveat in self.caveats), *conditions]

    @cached_property
    def members(self) -> Mapping[str, Member]:
        """The member that each event stands for."""
        groups: dict[str, set[int]] = {}
        # Sorted, so that a group's number does not follow the order of the input.
        dependent = sorted(sorted(dependence.elements) for dependence in self.dependences)
        for index, elements in enumerate(dependent):
            for element in elements:
                groups.setdefault(element, set()).add(index)
        shared = {} if self.standard.pairwise else merged(dependent)
        cliques = {tuple(sorted(own)) for coupling in self.couplings for own in coupling.cliques()}
        coupled: dict[str, set[int]] = {}
        for index, names in enumerate(sorted(cliques), len(dependent)):
            for name in names:
                coupled.setdefault(name, set()).add(index)
        members = {}
        for event, element in self.element_of.items():
            name = event if self.count_modes else element
            own = frozenset(groups.get(element, ()) if self.standard.pairwise else ())
            own = own.union(coupled.get(name, ()))
            members[event] = Member(name, element, shared.get(element, name), own)
        return members

    def dependence_in(self, cut_set: Iterable[str]) -> list[str]:
        """What the study says of members of a cut set that are not independent, with the places."""
        if not self.couplings and not self.dependences:
            return []
        members = [self.members[event] for event in cut_set]
        names, elements = {m.name for m in members}, {m.element for m in members}
        found = [(c.text(names), c.place) for c in self.couplings if c.among(names)]
        found += [(str(g), g.place) for own, g in self.dependences if len(elements & {*own}) > 1]
        return [f"{text} [{place}]" if str(place) else text for text, place in found]

    @cached_property
    def inherited(self) -> Mapping[str, int]:
        """For each element, the highest target among the hazards whose logic names it."""
        ranks = dict.fromkeys(self.costs, 0)
        for goal in sorted(self.goals, key=lambda goal: goal.target):
            for event in self.events_of(goal):
                ranks[self.element_of[event]] = goal.target
        return ranks

    def events_of(self, goal: Goal) -> set[str]:
        """The events that a goal's logic names, but for conditions."""
        if goal.hazard.gate is not None:
            return set(events_under(self.gates, goal.hazard.gate)).difference(self.conditions)
        return set(chain.from_iterable(goal.hazard.cut_sets or ()))

    def rule(self, goal: Goal) -> Rule:
        """The rule for a goal's cut sets, in the checker's terms."""
        rule = self.standard.rule(goal.target, self.variant)
        if self.least_independent == 2:
            return rule
        padded = (
            Scheme(ranks + (0,) * (self.least_independent - len(ranks)), f"{name}, among a triple")
            for ranks, name in rule.schemes
        )
        return rule._replace(schemes=tuple(padded))

    def demand(self, goal: Goal) -> Demand:
        """The rule for a goal's cut sets, in the solvers' terms, apart from `least_independent`."""
        return self.standard.demand(goal.target, self.variant)

    def cost(self, ranks: Ranks) -> Decimal | None:
        """What an allocation costs, or None if it uses a level that is not on offer."""
        prices = [costs[ranks[element]] for element, costs in self.costs.items()]
        return None if None in prices else total(p for p in prices if p is not None)

    def levels(self, ranks: Ranks) -> dict[str, str]:
        """An allocation with levels for ranks."""
        return {element: self.standard.levels[ranks[element]] for element in self.costs}
