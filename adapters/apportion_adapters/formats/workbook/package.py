"""A workbook as a zip of XML parts, in the usual or the Strict dialect."""

from __future__ import annotations

import posixpath
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import unquote
from zipfile import BadZipFile

from lxml import etree

from apportion import InputError
from apportion.sdk import Source
from apportion_adapters.helpers.archives import open_archive
from apportion_adapters.helpers.xml_files import Node

SAFE = {"resolve_entities": False, "load_dtd": False, "no_network": True}


class Relationship(NamedTuple):
    """A link from one part to another. `kind` is the last word of its type."""

    id: str
    kind: str
    part: str


class SheetEntry(NamedTuple):
    """A sheet of any kind, and its part."""

    name: str
    link: Relationship


class Package:
    """The parts of a workbook. Nothing is parsed before it is asked for."""

    def __init__(self, source: Source) -> None:
        self.source, self.archive = source, open_archive(source)
        self._names = {part_name(name): name for name in self.archive.namelist()}
        main = [link.part for link in self.links("") if link.kind == "officeDocument"]
        self.main = next((part for part in (*main, "xl/workbook.xml") if self.has(part)), "")
        if not self.main.endswith(".xml") or local(self.parse(self.main)) != "workbook":
            raise InputError("this zip file is no workbook", source.place)

    def has(self, part: str) -> bool:
        """Whether there is such a part. Case does not matter."""
        return part.casefold() in self._names

    def read(self, part: str) -> bytes:
        """The bytes of an XML part."""
        if not self.has(part):
            raise InputError(f"the workbook is damaged: {part} is missing", self.source.place)
        with self.damage_as_error():
            data = self.archive.read(self._names[part.casefold()])
        if b"<!DOCTYPE" in data[:65536].replace(b"\0", b""):
            raise InputError(
                f"{part} declares XML entities, which are never expanded", self.source.place
            )
        return data

    def parse(self, part: str) -> Node:
        """The root of an XML part."""
        with self.damage_as_error():
            return etree.fromstring(self.read(part), etree.XMLParser(**SAFE))  # type: ignore[arg-type]

    def links(self, part: str) -> list[Relationship]:
        """The relationships of a part, or with "" those of the package."""
        folder = posixpath.dirname(part)
        if not self.has(links := links_part(part)):
            return []
        return [
            Relationship(
                node.get("Id", ""),
                node.get("Type", "").rpartition("/")[2],
                posixpath.normpath(
                    posixpath.join("/", folder, unquote(node.get("Target", "")).replace("\\", "/"))
                ).lstrip("/"),
            )
            for node in self.parse(links).iterfind("{*}Relationship")
        ]

    def part_of_kind(self, kind: str) -> str | None:
        """The workbook's part of a kind, such as "styles", if it has one."""
        parts = (link.part for link in self.links(self.main) if link.kind == kind)
        return next(filter(self.has, parts), None)

    def sheets(self) -> list[SheetEntry]:
        """The sheets, in the order of their tabs."""
        links = {link.id: link for link in self.links(self.main)}
        found = []
        for node in self.parse(self.main).iterfind("{*}sheets/{*}sheet"):
            name = node.get("name", "")
            own = next(
                (str(value) for key, value in node.attrib.items() if str(key).endswith("}id")), ""
            )
            if own and own not in links:
                raise InputError(
                    f"the workbook is damaged: sheet '{name}' has no part", self.source.place
                )
            found.append(SheetEntry(name, links.get(own, Relationship("", "", ""))))
        return found

    @contextmanager
    def damage_as_error(self) -> Iterator[None]:
        """Turn what a damaged part raises into an error for the user."""
        try:
            yield
        except (
            BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            NotImplementedError,
            etree.XMLSyntaxError,
            ValueError,
            IndexError,
        ) as error:
            raise InputError(f"the workbook is damaged ({error})", self.source.place) from None


def part_name(name: str) -> str:
    """The one spelling of a part's name."""
    return name.replace("\\", "/").lstrip("/").casefold()


def links_part(part: str) -> str:
    """The name of the part that holds another's relationships."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def local(node: Node) -> str:
    """An element's name without its namespace."""
    return str(node.tag).rpartition("}")[2]
