"""The three layers: application nodes, the resources that run them, and where those are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place, find_standard, folded, suggestion

STANDARD = find_standard("asil")  # the method and its tables are for this standard alone
LEVELS = STANDARD.levels
# The paper's Tables I and II, from QM to D. Its "10e-9" means 1e-9.
_QM_COSTS = {
    "sensor": 8,
    "actuator": 8,
    "functional": 5,
    "communication": 4,
    "splitter": 1,
    "merger": 1,
}
KINDS = tuple(_QM_COSTS)
COSTS = {
    kind: tuple(Decimal(cost * 10**rank) for rank in STANDARD.ranks)
    for kind, cost in _QM_COSTS.items()
}
RATES = {
    kind: tuple(
        float(f"1e-{rank + 5 + (kind in ('splitter', 'merger'))}") for rank in STANDARD.ranks
    )
    for kind in KINDS
}
LOCATION_RATE = 1e-11
Edge = tuple[str, str]


class Node(NamedTuple):
    """A function, with the ASIL that its requirement asks for."""

    kind: str
    asil: int
    resources: tuple[str, ...] = ()


class Resource(NamedTuple):
    """Hardware, with the ASIL that it can give. What is None comes from the tables."""

    kind: str
    asil: int
    locations: tuple[str, ...] = ()
    failure_rate: float | None = None
    costs: tuple[Decimal, ...] | None = None


@dataclass(frozen=True)
class Architecture:
    """A model as it is written. The cached properties add the resources and places left out."""

    nodes: Mapping[str, Node]
    edges: tuple[Edge, ...]
    resources: Mapping[str, Resource]
    links: tuple[Edge, ...]
    locations: Mapping[str, float | None]
    rates: Mapping[str, tuple[float, ...]]
    costs: Mapping[str, tuple[Decimal, ...]]
    location_rate: float
    hours: float
    place: Place

    @cached_property
    def inputs(self) -> dict[str, list[str]]:
        return self._adjacent([(b, a) for a, b in self.edges])

    @cached_property
    def outputs(self) -> dict[str, list[str]]:
        return self._adjacent(list(self.edges))

    @cached_property
    def mapping(self) -> dict[str, tuple[str, ...]]:
        """The resources of each node. An unmapped node has one of its own, named after it."""
        taken = {folded(name) for name in self.resources}
        return {name: node.resources or (fresh(name, taken),) for name, node in self.nodes.items()}

    @cached_property
    def hardware(self) -> dict[str, Resource]:
        """The resources in use, each with at least one location."""
        taken, found = {folded(name) for name in self.locations}, {}
        for name, node in self.nodes.items():
            for own in self.mapping[name]:
                if own not in found:
                    resource = self.resources.get(own) or Resource(node.kind, node.asil)
                    found[own] = resource._replace(
                        locations=resource.locations or (fresh(own, taken),)
                    )
        return found

    def costs_of(self, resource: Resource) -> tuple[Decimal, ...]:
        return resource.costs or self.costs[resource.kind]

    def node(self, name: str) -> Node:
        """A node that the user named."""
        if name not in self.nodes:
            raise InputError(f"unknown node '{name}'{suggestion(name, self.nodes)}", self.place)
        return self.nodes[name]

    def of_kind(self, *kinds: str) -> list[str]:
        return [name for name, node in self.nodes.items() if node.kind in kinds]

    def _adjacent(self, edges: list[Edge]) -> dict[str, list[str]]:
        adjacent: dict[str, list[str]] = {name: [] for name in self.nodes}
        for start, end in edges:
            adjacent[start].append(end)
        return adjacent


def fresh(name: str, taken: set[str]) -> str:
    """The name, numbered if need be. It is added to `taken`, which holds folded names."""
    new, number = name, 1
    while folded(new) in taken:
        number += 1
        new = f"{name}_{number}"
    taken.add(folded(new))
    return new
