"""What a study says for people. No level depends on it, unless --coupled names an attribute."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, get_args

from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.frozen import FrozenDict

Subject = Literal["event", "component", "element", "gate", "hazard"]
"""What is described. "element" is for a table that does not say if it is an event or component."""


class Description(NamedTuple):
    """Words about an event, component, gate or hazard, and free attributes such as its supplier."""

    subject: Subject
    name: str
    text: str = ""
    attributes: Mapping[str, str] = FrozenDict()
    place: Place = NOWHERE


class Header(NamedTuple):
    """What identifies the document that a study becomes."""

    project: str = ""
    number: str = ""
    revision: str = ""
    author: str = ""


def by_name(descriptions: Iterable[Description]) -> dict[tuple[str, str], Description]:
    """One description for each subject and name. Where several differ, all their words are kept."""
    found: dict[tuple[str, str], list[Description]] = {}
    for own in descriptions:
        if own.subject not in get_args(Subject):
            choices = ", ".join(get_args(Subject))
            message = f"'{own.name}' is described as a '{own.subject}'; choose from {choices}"
            raise InputError(message, own.place)
        also = ("event", "component") if own.subject == "element" else ()
        also_element = ("element",) if own.subject in ("event", "component") else ()
        for subject in (own.subject, *also, *also_element):
            found.setdefault((subject, own.name), []).append(own)
    return {key: _merged(parts) for key, parts in found.items()}


def _merged(parts: list[Description]) -> Description:
    titles = dict.fromkeys(title for part in parts for title in part.attributes)
    attributes = {t: _joined(part.attributes.get(t, "") for part in parts) for t in titles}
    text = _joined(part.text for part in parts)
    return parts[0]._replace(text=text, attributes=FrozenDict(attributes))


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(str(text) for text in texts if text != ""))
