"""Open-PSA names. A public name is known everywhere; a private one goes by its path."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place, Source, tidy
from apportion_adapters.helpers.xml_files import Node, place_of

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
}


class Definition(NamedTuple):
    """`name` is unique in the model, and `scope` is the path of the container."""

    kind: str
    name: str
    path: str
    scope: str
    node: Node
    source: Source

    @property
    def place(self) -> Place:
        return place_of(self.source, self.node)


def name_of(source: Source, node: Node) -> str:
    """The name attribute, which must be there."""
    name = tidy(node.get("name") or "")
    if not name:
        raise InputError("this element has no name", place_of(source, node))
    return name


def definitions(
    source: Source, node: Node, scope: str = "", role: str = ""
) -> Iterator[Definition]:
    """What a document defines. The members of a common-cause group are defined by the group."""

    def define(kind: str, element: Node, own_role: str) -> Definition:
        name = name_of(source, element)
        path = f"{scope}.{name}" if scope else name
        return Definition(
            kind, path if own_role == "private" else name, path, scope, element, source
        )

    for child in node:
        own_role = child.get("role", role)
        if child.tag in _CONTAINERS:
            inner = ".".join(filter(None, [scope, child.get("name")]))
            yield from definitions(source, child, inner, own_role)
        elif child.tag in _KINDS:
            yield define(_KINDS[child.tag], child, own_role)
        elif child.tag == "define-CCF-group":
            yield define("group", child, own_role)
            yield from (define("member", m, own_role) for m in child.iterfind("members/*"))
        else:
            yield Definition("other", child.tag, "", scope, child, source)
