"""What is known of the study so far. A table is understood by the names that it shares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from apportion import Hazard
from apportion.sdk import Draft, Standard, top_gates
from apportion_adapters.helpers.named_standard import named_standard


@dataclass(frozen=True, kw_only=True)
class Known:
    """Each step of the reader gets one of these, and the next step a new one.

    listed     every name in a table of elements, or in an option
    declared   those that are said to be an event by a kind, so that no doubt is left
    in_element_tables  those of them whose table is sure to be one of elements
    analysed   the texts in the hazard analyses, by which the logic may name a hazard
    declared_elements  those that a table gives costs, limits or a host, in the logic or not
    hazards    those that have logic
    stated_targets  the hazards that have a target, even if no standard is named yet
    targets    the rank of each hazard's target; None where it has none
    """

    options: Mapping[str, Any]
    standard: Standard | None = None
    listed: Set[str] = frozenset()
    declared: Set[str] = frozenset()
    in_element_tables: Set[str] = frozenset()
    analysed: Set[str] = frozenset()
    events: Set[str] = frozenset()
    components: Set[str] = frozenset()
    declared_elements: Set[str] = frozenset()
    conditions: Set[str] = frozenset()
    negated: Set[str] = frozenset()
    gates: Set[str] = frozenset()
    hazards: Set[str] = frozenset()
    stated_targets: Set[str] = frozenset()
    targets: Mapping[str, int | None] = field(default_factory=dict)

    @cached_property
    def longest_event(self) -> int:
        """Return the most words in the name of an event."""
        return max((event.count(" ") + 1 for event in self.events), default=0)

    def is_element(self, name: str) -> bool:
        """Tell whether the logic has an event or a component of this name."""
        return name in self.events or name in self.components

    def is_named(self, name: str) -> bool:
        """Tell whether the logic, or a list of elements, has this name."""
        return self.is_element(name) or name in self.in_element_tables

    def is_given_as(self, file: str, option: str) -> bool:
        """Tell whether an option, such as --allocation, names this file."""
        given = self.options.get(option)
        return (
            bool(given) and PurePath(str(getattr(given, "name", given))).name == PurePath(file).name
        )

    def is_overridden(self, hazard: str) -> bool:
        """Tell whether the user gave this very hazard a target."""
        return hazard in self.options.get("target", {})

    def is_raised_to(self, hazard: str, rank: int) -> bool:
        """Tell whether the user gave this very hazard a target of this rank, or a higher one."""
        given = self.options.get("target", {}).get(hazard)
        if given is None or self.standard is None:
            return False
        return rank <= (self.standard.rank(given) or 0)

    def with_logic(self, draft: Draft) -> Known:
        """Add the events, components, gates and hazards of a draft's logic."""
        events = draft.event_names()
        components = {event.rpartition(".")[0] for event in events}
        components.update(element.component or "" for element in draft.elements)
        return replace(
            self.with_hazards(draft),
            events=events,
            components=components - {""},
            negated=set(draft.negated),
            gates=set(draft.gates),
        )

    def with_events(self, events: Iterable[str]) -> Known:
        """Add the events that a plugin will add to the logic."""
        new = set(events)
        if not new:
            return self
        components = {event.rpartition(".")[0] for event in new}
        return replace(self.with_components(components), events=new.union(self.events))

    def with_components(self, components: Iterable[str]) -> Known:
        """Add components that a table gives the events."""
        return replace(self, components={*self.components, *components} - {""})

    def with_elements(self, draft: Draft) -> Known:
        """Add what a draft says of elements: which it declares, and which are conditions."""
        conditions = {kind.name for kind in draft.kinds if kind.kind == "condition"}
        return replace(
            self,
            declared_elements={element.name for element in draft.elements},
            conditions=conditions.union(self.options.get("condition", ())),
        )

    def with_named_tops(self, hazards: Iterable[Hazard]) -> Known:
        """Add those of these hazards that name their top gate, which is no hazard itself then."""
        named = [hazard for hazard in hazards if hazard.gate in self.gates]
        unclaimed = set(self.hazards) - {hazard.gate for hazard in named}
        return replace(self, hazards=unclaimed | {hazard.name for hazard in named})

    def with_hazards(self, draft: Draft) -> Known:
        """Add a draft's hazards and their targets, and the standard that it names."""
        with_logic = [h for h in draft.hazards if h.cut_sets is not None or h.gate is not None]
        tops = {t for t in top_gates(draft.gates) if draft.gates[t].kind not in ("true", "false")}
        hazards = {h.name for h in with_logic} | (tops - {h.gate for h in with_logic})
        hazards.update(h.name for h in draft.hazards if h.name in draft.gates)
        standard = self.standard or named_standard(draft)
        targets: dict[str, int | None] = dict.fromkeys([*hazards, *(h.name for h in draft.hazards)])
        if standard:
            for hazard in draft.hazards:
                if hazard.target is not None and (rank := standard.rank(hazard.target)) is not None:
                    targets[hazard.name] = max(rank, targets[hazard.name] or 0)
            given = self.options.get("target", {})
            for name in targets:
                if (level := given.get(name, given.get(""))) is not None:
                    targets[name] = standard.rank(level)
        stated = {hazard.name for hazard in draft.hazards if hazard.target is not None}
        return replace(
            self, hazards=hazards, stated_targets=stated, targets=targets, standard=standard
        )
