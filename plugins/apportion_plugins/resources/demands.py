"""What a study asks of resources: its cut sets, and what it states about their members."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from apportion import Group, InputError, Study
from apportion.sdk import Budget, Model, Place, as_listed, logic_model, some, suggestion

Pair = tuple[str, str]


class Statement(NamedTuple):
    """Members on different `sides` share a resource, are not independent, or are independent.

    What shares a resource is not independent either. `resource` is the number that it must have.
    Dependent groups that `merges` marks make one group where they overlap.
    """

    kind: Literal["together", "dependent", "independent"]
    sides: Sequence[Sequence[str]]
    text: str
    resource: int | None = None
    merges: bool = False

    @property
    def names(self) -> list[str]:
        """Its members."""
        return [name for side in self.sides for name in side]


class Demands(NamedTuple):
    """Each of the `cut_sets`, given with its hazard, needs `size` independent members.

    A shorter one needs all of its own.
    """

    members: list[str]
    cut_sets: dict[frozenset[str], str]
    size: int
    statements: list[Statement]
    most: int | None
    model: Model


class Placement(NamedTuple):
    """The number of each member's resource, and the pairs that must be independent."""

    resource_of: dict[str, int]
    pairs: frozenset[Pair]

    @property
    def resource_count(self) -> int:
        """How many resources it uses."""
        return len(set(self.resource_of.values()))


def demands_of(study: Study, budget: Budget) -> Demands:
    """Trees are listed. The study needs no standard and no target."""
    model = logic_model(replace(study, independent=(), members=None))
    cut_sets: dict[frozenset[str], str] = {}
    for goal in model.goals:
        hazard = as_listed(goal.hazard, model.gates, None, budget, conditions=model.conditions)
        for events in hazard.cut_sets or ():
            cut_sets.setdefault(frozenset([model.members[e].name for e in events]), hazard.name)
    members = list(dict.fromkeys(member.name for member in model.members.values()))
    statements = list(_statements(model, study.independent))
    most = study.settings.get("max_resources")
    return Demands(members, cut_sets, study.members or 2, statements, most, model)


def _statements(model: Model, independent: Sequence[Group]) -> Iterator[Statement]:
    members_of: dict[str, dict[str, None]] = {}
    for event, member in model.members.items():
        for name in (event, member.element, model.component_of[event]):
            members_of.setdefault(name, {})[member.name] = None

    def each(elements: Sequence[str]) -> list[list[str]]:
        return [[name] for name in dict.fromkeys(n for e in elements for n in members_of[e])]

    merges = not model.standard.pairwise
    for elements, group in model.dependences:
        number = group.name.removeprefix("resource ")
        if group.reason == "Alloc" and number.isdecimal():
            text = _located(f"{some(elements)} on resource {number}", group.place)
            yield Statement("together", each(elements), text, int(number), merges)
        elif group.name.startswith("Coloc"):
            text = _located(f"{some(elements)} on one resource", group.place)
            yield Statement("together", each(elements), text, merges=merges)
        else:
            text = _located(str(group), group.place)
            yield Statement("dependent", each(elements), text, merges=merges)
    for host, hosted in model.hosts.items():
        yield Statement("together", each([*hosted]), f"{some([*hosted])} on the host {host}")
    for coupling in model.couplings:
        yield Statement("dependent", coupling.sides, _located(coupling.text(), coupling.place))
    for group in independent:
        for name in (own for own in group.members if own not in members_of):
            raise InputError(f"unknown element '{name}'{suggestion(name, members_of)}", group.place)
        text = _located(f"{some(group.members)} are independent", group.place)
        yield Statement("independent", [list(members_of[own]) for own in group.members], text)


def _located(text: str, place: Place) -> str:
    return f"{text} [{place}]" if str(place) else text
