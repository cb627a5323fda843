"""The independence register: an allocation's claims, with what the user has said of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from apportion.study.records import Status
from apportion.support.errors import NOWHERE, Place


@dataclass(frozen=True, kw_only=True)
class Claim:
    """Elements on different `sides` must be independent, at the level `required_at`.

    A decomposition in a tree has a `gate`, and `inputs` names the input that each side belongs to.
    A containment has a `host`: its first side cannot interfere with its second.

    schemes  those that are used here, the most frequent at the highest target first
    shared   the values of attributes that stand on more than one side, in words
    change   how it differs from its row in the study's register
    cells    that row's other cells, and `place` where it stands
    """

    id: str
    sides: Sequence[Sequence[str]]
    gate: str | None = None
    inputs: Sequence[str] = ()
    host: str | None = None
    hazards: Sequence[str] = ()
    schemes: Sequence[str] = ()
    required_at: str = ""
    shared: Sequence[str] = ()
    status: Status = "open"
    change: str = ""
    cells: Mapping[str, str] = field(default_factory=dict)
    place: Place = NOWHERE

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        plain = {
            name: getattr(self, name)
            for name in ("id", "gate", "host", "required_at", "status", "change")
        }
        lists = {
            name: list(getattr(self, name)) for name in ("hazards", "inputs", "schemes", "shared")
        }
        return plain | {"sides": list(map(list, self.sides))} | lists


@dataclass(frozen=True)
class Register:
    """What an allocation relies on. Unless `complete`, it relies on more decompositions.

    `others` are the rows of the study's register that are not among these: rejected ones, which
    bind, and obsolete ones. Their sides are as the user left them.
    """

    decompositions: Sequence[Claim]
    containments: Sequence[Claim]
    others: Sequence[Claim]
    complete: bool

    @property
    def claims(self) -> list[Claim]:
        """The decompositions and the containments."""
        return [*self.decompositions, *self.containments]

    def summary(self) -> str:
        """How many claims there are, by status."""
        counts = Counter(claim.status for claim in self.claims)
        rejected = sum(row.status == "rejected" for row in self.others)
        text = f"{counts['open']:,} open, {counts['confirmed']:,} confirmed"
        text += f", {rejected:,} rejected and no longer relied on" * bool(rejected)
        return text if self.complete else f"INCOMPLETE: more than {text}"
