"""Which elements have an attribute's value in common, such as a supplier."""

from __future__ import annotations

import re

from apportion.study.model import Model
from apportion.study.study import Study
from apportion.support.names import folded

Values = dict[str, list[str]]
"""For each value of an attribute, as it was first spelled, the members that have it."""


def attribute_values(study: Study, model: Model) -> dict[str, Values]:
    """The values of each attribute, the component and the host among them.

    An event has the values of its component too, and a component those of its events. A cell may
    list values with semicolons, or with commas and slashes where they also stand alone somewhere.
    """
    hosts_of: dict[str, list[str]] = {}
    for host, elements in model.hosts.items():
        for element in elements:
            hosts_of.setdefault(element, []).append(host)
    titles: dict[str, str] = {}
    cells: dict[str, list[tuple[str, str]]] = {}
    for event, member in model.members.items():
        component = model.component_of[event]
        own = [("Component", component), *(("Host", h) for h in hosts_of.get(member.element, ()))]
        for name in dict.fromkeys([event, component]):
            own += study.describe("element", name).attributes.items()
        for title, cell in own:
            listed = cells.setdefault(titles.setdefault(folded(title), title), [])
            listed += ((part.strip(), member.name) for part in cell.split(";") if part.strip())
    return {title: _values(listed) for title, listed in cells.items()}


def value_key(value: str) -> str:
    """What two spellings of one host or supplier have in common. Only digits need their signs."""
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", folded(value)) or value


def pieces(value: str) -> list[str]:
    """What a value would list, if its commas and slashes part a list."""
    return [piece.strip() for piece in re.split(r"[,/&+]", value) if piece.strip()]


def _values(cells: list[tuple[str, str]]) -> Values:
    spelling = {value_key(value): value for value, _ in reversed(cells)}
    found: dict[str, dict[str, None]] = {}
    for value, name in cells:
        for key in map(value_key, (value, *pieces(value))):
            if key in spelling:
                found.setdefault(spelling[key], {})[name] = None
    return {value: list(names) for value, names in found.items()}
