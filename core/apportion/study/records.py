"""The records that a study is made of. Programs unpack them, so none ever gains a field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from apportion.support.errors import NOWHERE, Place
from apportion.support.frozen import FrozenDict

Level = str | int
"""A level as engineers write it ("B", "ASIL B", "B(D)"), or a rank, where 0 is the lowest."""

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


class Hosting(NamedTuple):
    """Where an event or a component runs, and whether it is kept from disturbing others there.

    Either may be left out, and be stated in another record.
    """

    name: str
    host: str = ""
    contained: bool | None = None
    place: Place = NOWHERE


Status = Literal["open", "confirmed", "rejected"]


class Review(NamedTuple):
    """A row of the independence register: are the elements of different `sides` independent?

    Once it is rejected, they are not. `cells` holds the row's other cells, by their titles.
    """

    sides: Sequence[Sequence[str]]
    status: Status = "open"
    id: str = ""
    cells: Mapping[str, str] = FrozenDict()
    place: Place = NOWHERE


class Kind(NamedTuple):
    """Whether an event is a failure of something that is developed, or a mere condition.

    A condition, such as the weather or a driver's action, gets no level and lends no credit. An
    event with no record is a failure, and a "failure" record overrides any other. `name` may be a
    component. An `inferred` condition is one that nobody stated, so every output warns of it.
    """

    name: str
    kind: Literal["condition", "failure"] = "condition"
    reason: str = "it is stated to be one"
    inferred: bool = False
    place: Place = NOWHERE


class Record(NamedTuple):
    """A row of a table that a plugin's analysis defines. `cells` are by the titles of its shape."""

    kind: str
    cells: Mapping[str, str]
    place: Place = NOWHERE


class Override(NamedTuple):
    """Where a target that overrides the input was stored.

    One that apportion stored has `lowers`: the hazards that it lowered then, and from which level.
    It lowers no others, and none that has risen since.
    """

    place: Place
    lowers: Mapping[str, Level] | None = None


class Assignment(NamedTuple):
    """One row of an allocation that was read from a file."""

    element: str
    level: Level
    place: Place = NOWHERE
