"""What the readers of all tables share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from apportion.sdk import Draft, Place, Standard, standards, top_gates
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.event_names import Names


class Doubt(NamedTuple):
    """A cell that is not read, but may be a hazard's level. It matters if the target is lower.

    With a `remedy`, the option that settles it, that is an error. Otherwise it is a warning.
    """

    hazard: str
    cell: str
    place: Place
    remedy: str = ""


class Context:
    """The draft, and the names in it. Call `take_stock` once all logic is read.

    `leftovers` holds each table with the columns that it left, and the hazards of each row.
    `other_events` are those that the analyses of plugins will add to the logic.
    """

    def __init__(self, draft: Draft) -> None:
        self.draft, self.names = draft, Names(draft)
        self.doubts: list[Doubt] = []
        self.leftovers: list[tuple[Table, list[int], Sequence[Sequence[str]]]] = []
        self.events: set[str] = set()
        self.other_events: set[str] = set()
        self.components: set[str] = set()
        self.hazards: set[str] = set()

    def take_stock(self) -> None:
        """Collect the events and components that the logic names, and the hazards with logic."""
        draft = self.draft
        self.events = {event for gate in draft.gates.values() for event in gate.events}
        self.events |= self.other_events
        for hazard in draft.hazards:
            self.events.update(*hazard.cut_sets or ())
        self.components = {event.rpartition(".")[0] for event in self.events} - {""}
        self.components |= {element.component for element in draft.elements if element.component}
        with_logic = [h for h in draft.hazards if h.cut_sets is not None or h.gate is not None]
        claimed = {hazard.gate for hazard in with_logic}
        tops = [
            top for top in top_gates(draft.gates) if draft.gates[top].kind not in ("true", "false")
        ]
        self.hazards = {hazard.name for hazard in with_logic} | ({*tops} - claimed)

    def is_element(self, name: str) -> bool:
        """Whether the logic has an event or a component of this name."""
        return name in self.events or name in self.components

    def is_overridden(self, hazard: str) -> bool:
        """Whether the user gave this very hazard a target, in this run."""
        return hazard in self.draft.options.get("target", {})

    @property
    def standard(self) -> Standard | None:
        """The standard, as far as the options and the input so far name one."""
        stated = [name for name, _ in self.draft.standards]
        targets = (self.draft.option("target") or {}).values()
        named = (s for s in standards() if s.name in stated or any(map(s.named_in, targets)))
        return next(named, None)
