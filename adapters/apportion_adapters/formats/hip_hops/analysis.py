"""What one HiP-HOPS file says, whether it is a model or results."""

from __future__ import annotations

from typing import NamedTuple

from apportion import Gate, Hazard, InputError
from apportion.sdk import Place
from apportion_adapters.helpers.xml_files import Node


class Analysis(NamedTuple):
    """`components` gives the component of each event that the file defines, and `nodes` its XML.

    `descriptions` are those of the hazards.
    """

    model: str
    hazards: list[Hazard]
    gates: dict[str, Gate]
    components: dict[str, str]
    nodes: dict[str, Node]
    descriptions: dict[str, str]


def target(text: str, place: Place) -> int | None:
    """The rank in a SIL or SafetyRequirement. 0 also means unset, so it is no target."""
    if text not in ("", "0", "1", "2", "3", "4"):
        raise InputError(f"the level '{text}' is not a rank from 0 to 4", place)
    return int(text or 0) or None


def unique(name: str, hazards: list[Hazard]) -> str:
    """The name, numbered if a hazard has it already, as happens in merged files."""
    taken, new, number = {hazard.name for hazard in hazards}, name, 1
    while new in taken:
        number += 1
        new = f"{name} ({number})"
    return new
