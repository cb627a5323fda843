"""A study as its author states it: hazards, their failure logic, costs and constraints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from apportion.errors import NOWHERE, Place

if TYPE_CHECKING:
    from apportion.model import Model
    from apportion.source import Source

Level = str | int
"""A level as engineers write it ("B", "ASIL B", "B(D)"), or a rank from 0 to 4."""

Number = Decimal | int | float | str
GateKind = Literal["and", "or", "atleast", "not", "xor", "true", "false"]


class Gate(NamedTuple):
    """A fault tree gate. Gates and events are named apart, as some tools let them share a name.

    `k` is the vote of an `atleast` gate. `true` and `false` are house events.
    """

    kind: GateKind
    events: Sequence[str] = ()
    gates: Sequence[str] = ()
    k: int = 0
    place: Place = NOWHERE


class Hazard(NamedTuple):
    """A safety goal or failure condition, with listed cut sets or the top gate of a tree.

    Records with one name are one hazard, so its target and its logic may come from different
    files. `lines` gives the line of each cut set in the file that `place` names.
    """

    name: str
    target: Level | None = None
    cut_sets: Sequence[Sequence[str]] | None = None
    gate: str | None = None
    place: Place = NOWHERE
    lines: Sequence[int] = ()

    def place_of(self, index: int) -> Place:
        """Where a listed cut set stands."""
        return self.place.at(self.lines[index]) if index < len(self.lines) else self.place


class Element(NamedTuple):
    """What is known of an event or a component. A level missing from `costs` is not on offer."""

    name: str
    component: str | None = None
    weight: Number | None = None
    costs: Mapping[Level, Number] | None = None
    place: Place = NOWHERE


class Constraint(NamedTuple):
    """An element against a level or another element: `<`, `<=`, `=`, `>=` or `>`, by rank.

    `against` says what `value` is, where an element has the name of a level.
    """

    element: str
    relation: str
    value: Level
    reason: str = ""
    against: Literal["level", "element"] | None = None
    place: Place = NOWHERE

    def __str__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        return f"{self.element} {self.relation} {self.value}{reason}"


class Group(NamedTuple):
    """Elements that are not independent of each other."""

    name: str
    members: Sequence[str]
    reason: str = ""
    place: Place = NOWHERE

    def __str__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        return f"group {self.name}: {', '.join(self.members)} are dependent{reason}"


class Assignment(NamedTuple):
    """One row of an allocation that was read from a file."""

    element: str
    level: Level
    place: Place = NOWHERE


class Origin(NamedTuple):
    """The files and options that a study was loaded from."""

    sources: tuple[Source, ...]
    options: Mapping[str, Any]
    baseline: Source | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """Everything that an allocation depends on. `apportion.load` builds one from files.

    `targets` overrides the hazards' own; its key "" serves every hazard that no other key names.
    `independent` holds groups stated to be independent, which must not contradict `dependencies`.
    `settings` holds defaults for `solve`. `caveats` are warnings that every output must carry.
    """

    hazards: Sequence[Hazard]
    standard: str | None = None
    gates: Mapping[str, Gate] = field(default_factory=dict)
    elements: Sequence[Element] = ()
    constraints: Sequence[Constraint] = ()
    dependencies: Sequence[Group] = ()
    independent: Sequence[Group] = ()
    targets: Mapping[str, Level] = field(default_factory=dict)
    costs: str | Sequence[Number] | None = None
    by: str = "event"
    cost_per: str = "element"
    count_modes: bool = False
    dal_rule: str | None = None
    max_order: int | None = None
    baseline: Sequence[Assignment] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    caveats: Sequence[str] = ()
    # Not an argument, so that a changed copy of a study does not claim the original's files.
    origin: Origin | None = field(default=None, init=False, repr=False)

    @cached_property
    def model(self) -> Model:
        """The study with every name and level resolved. Raises InputError where it is unclear."""
        from apportion.resolve import resolve

        return resolve(self)
