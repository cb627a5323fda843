"""A medini project: XMI files in a zip, and the references between their elements."""

from __future__ import annotations

import posixpath
import re
from typing import NamedTuple
from urllib.parse import unquote

from apportion import InputError
from apportion.sdk import Place, Source, tidy
from apportion_adapters.helpers.archives import open_archive, read_part, within_part
from apportion_adapters.helpers.xml_files import Node, parse, place_of

XMI_ID = "{http://www.omg.org/XMI}id"
_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
# XML 1.1 allows these control characters, and the parser knows 1.0 only.
_CONTROL = re.compile(rb"&#x0*(?:[1-8bcef]|1[0-9a-f]);", re.IGNORECASE)

_OLD_COPY = re.compile(r"_baseline|\.pre\d+$")  # from a baseline, or from before an upgrade


class Item(NamedTuple):
    """An XML element, and the file in the project that holds it."""

    part: str
    node: Node

    @property
    def type(self) -> str:
        """Its class, such as LogicalGate."""
        return self.node.get(_TYPE, "").rpartition(":")[2]

    def text(self, attribute: str) -> str:
        """An attribute on one line, or ""."""
        return " ".join(tidy(self.node.get(attribute, "")).split())

    def children(self, tag: str = "*") -> list[Item]:
        """The elements directly in it."""
        return [Item(self.part, node) for node in self.node.iterchildren(tag)]

    def owners(self) -> list[Item]:
        """The elements around it, the nearest first."""
        return [Item(self.part, node) for node in self.node.iterancestors()]


class Project:
    """Each file is parsed when it is first needed."""

    def __init__(self, source: Source) -> None:
        self.source, self._archive = source, open_archive(source)
        self._parts = set(self._archive.namelist())
        self._roots: dict[str, Item] = {}
        self._by_id: dict[tuple[str, str | None], Item] = {}

    def roots(self, ending: str) -> list[Item]:
        """The root of each file with an ending, but for the old copies that medini keeps."""
        parts = (
            own
            for own in self._parts
            if own.endswith(ending) and not own.endswith(f"_baseline{ending}")
        )
        return [self.root(part) for part in sorted(parts)]

    def parts_other_than(self, endings: tuple[str, ...]) -> list[str]:
        """Return the files with none of these endings, but for the old copies that medini keeps."""
        others = (part for part in self._parts if not part.endswith((*endings, "/")))
        return sorted(part for part in others if not _OLD_COPY.search(part))

    def place(self, item: Item) -> Place:
        """Where an element stands."""
        return place_of(self.source, item.node)._replace(detail=_without_project(item.part))

    def referred(self, item: Item, feature: str, *, required: bool = True) -> list[Item]:
        """What an element refers to, in its own file or another.

        Unless `required`, a reference that leads nowhere is passed over.
        """
        references = [f"#{own}" for own in item.node.get(feature, "").split()]
        references += (child.node.get("href", "") for child in item.children(feature))
        found = []
        for reference in references:
            if target := self.follow(item.part, reference):
                found.append(target)
            elif required:
                message = f"{feature} refers to '{reference}', which is not in the project"
                raise InputError(message, self.place(item))
        return found

    def one(self, item: Item, feature: str) -> Item:
        """The one element that a feature must refer to."""
        if len(found := self.referred(item, feature)) != 1:
            raise InputError(
                f"this {item.type or item.node.tag} has no {feature}", self.place(item)
            )
        return found[0]

    def follow(self, part: str, reference: str) -> Item | None:
        """The element that "file#id" or "#id" stands for in some part."""
        path, _, own_id = reference.partition("#")
        if path:
            part = posixpath.normpath(posixpath.join(posixpath.dirname(part), unquote(path)))
        if part not in self._parts:
            return None
        self.root(part)
        return self._by_id.get((part, own_id))

    def root(self, part: str) -> Item:
        """Return the root element of a file."""
        if part not in self._roots:
            data = _CONTROL.sub(b" ", read_part(self._archive, part, self.source))
            with within_part(_without_project(part)):
                root = parse(Source(self.source.name, data.replace(b'"1.1"', b'"1.0"', 1)))
            self._roots[part] = Item(part, root)
            self._by_id |= {(part, node.get(XMI_ID)): Item(part, node) for node in root.iter()}
        return self._roots[part]


def _without_project(part: str) -> str:
    return part.partition("/")[2] or part
