"""A ReqIF document: its requirements, and the attributes that their types define."""

from __future__ import annotations

import re
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place, Source, folded, tidy
from apportion_adapters.helpers.archives import open_archive, read_part, within_part
from apportion_adapters.helpers.versions import refuse_newer
from apportion_adapters.helpers.xml_edit import Editor
from apportion_adapters.helpers.xml_files import Node, child_text, place_of

TOOL = "apportion"
_OWN_ATTRIBUTES = ("IDENTIFIER", "LONG-NAME")
_DELETED = "ReqIF.ForeignDeleted"  # a tool exports a deleted object with this mark
# The standard's own names for what a requirement says and is called.
_WORDING = (*_OWN_ATTRIBUTES, "ReqIF.Text", "ReqIF.Name", "ReqIF.ChapterName", "ReqIF.Description")
_BLOCKS = ("p", "div", "li", "br", "tr", "td")


class Attribute(NamedTuple):
    """`kind` is STRING, ENUMERATION and so on. `choices` are an enumeration's texts, by ID."""

    id: str
    name: str
    kind: str
    datatype: str
    choices: dict[str, str]
    default: Node | None = None


class Requirement(NamedTuple):
    """A SPEC-OBJECT, the ID of its type, and its values by the IDs of their attributes."""

    node: Node
    type: str
    values: dict[str, Node]
    place: Place


class Document:
    """`types` and `attributes_of` go by a type's ID, and `enumerations` by a datatype's.

    `part` is its name in a .reqifz. Edits go through `editor`. Deleted objects are no
    `requirements`.
    """

    def __init__(self, source: Source, part: str = "") -> None:
        self.editor, self.part, self._source = Editor(source), part, source
        root = self.editor.root
        if (content := root.find("CORE-CONTENT/REQ-IF-CONTENT")) is None:
            raise InputError("there is no REQ-IF-CONTENT", self.place(root))
        self.content = content
        self.is_ours = child_text(root, "THE-HEADER/*/REQ-IF-TOOL-ID") == TOOL
        version = re.match(r"format version (\w+)", child_text(root, "THE-HEADER/*/COMMENT"))
        if version and self.is_ours:
            refuse_newer(version[1], self.place(root))
        self.enumerations = {
            _id(node): {_id(value): _choice(value) for value in node.iter("ENUM-VALUE")}
            for node in content.iterfind("DATATYPES/DATATYPE-DEFINITION-ENUMERATION")
        }
        self.types = {_id(node): node for node in content.iterfind("SPEC-TYPES/SPEC-OBJECT-TYPE")}
        self.attributes_of = {
            name: [self._attribute(own) for own in node.iterfind("SPEC-ATTRIBUTES/*")]
            for name, node in self.types.items()
        }
        objects = map(self._requirement, content.iterfind("SPEC-OBJECTS/SPEC-OBJECT"))
        self.requirements = [each for each in objects if not self._is_deleted(each)]

    def place(self, node: Node) -> Place:
        """Where an element stands."""
        place = place_of(self._source, node)
        return place._replace(detail=self.part) if self.part else place

    def cells(self, requirement: Requirement) -> dict[str, list[str]]:
        """The texts of a requirement, by the names of its attributes, or else by their IDs."""
        found = {key: [tidy(requirement.node.get(key, ""))] for key in _OWN_ATTRIBUTES}
        known = {own.id: own for own in self.attributes_of.get(requirement.type, ())}
        for key in {**known, **requirement.values}:
            attribute = known.get(key) or Attribute(key, key, "", "", {})
            found.setdefault(attribute.name, []).extend(texts(requirement, attribute))
        return found

    def _is_deleted(self, requirement: Requirement) -> bool:
        marks = (
            text
            for attribute in self.attributes_of.get(requirement.type, ())
            if is_named(attribute, _DELETED)
            for text in texts(requirement, attribute)
        )
        return any(mark.casefold() in ("true", "1") for mark in marks)

    def _attribute(self, node: Node) -> Attribute:
        datatype, kind = child_text(node, "TYPE/*"), node.tag.rpartition("-")[2]
        name, choices = tidy(node.get("LONG-NAME", "")), self.enumerations.get(datatype, {})
        default = node.find("DEFAULT-VALUE/*")
        return Attribute(_id(node), name or _id(node), kind, datatype, choices, default)

    def _requirement(self, node: Node) -> Requirement:
        values = {child_text(own, "DEFINITION/*"): own for own in node.iterfind("VALUES/*")}
        return Requirement(node, child_text(node, "TYPE/*"), values, self.place(node))


def documents(source: Source) -> list[Document]:
    """The document of a .reqif, or all those in a .reqifz."""
    if not source.data.startswith(b"PK"):
        return [Document(source)]
    archive, found = open_archive(source), []
    for name in (own for own in archive.namelist() if own.lower().endswith(".reqif")):
        with within_part(name):
            found.append(Document(Source(source.name, read_part(archive, name, source)), name))
    return found


def texts(requirement: Requirement, attribute: Attribute) -> list[str]:
    """What a requirement holds in an attribute. Only an enumeration can hold several texts."""
    if (value := requirement.values.get(attribute.id, attribute.default)) is None:
        return []
    if (rich := value.find("THE-VALUE")) is not None:
        found = [_plain(rich)]
    else:
        references = (tidy(own.text or "") for own in value.iter("ENUM-VALUE-REF"))
        found = [
            value.get("THE-VALUE", ""),
            *(attribute.choices.get(own, own) for own in references),
        ]
    return [text for own in found if (text := tidy(own))]


def is_named(attribute: Attribute, name: str) -> bool:
    """Whether a user means this attribute."""
    return folded(name) == folded(attribute.name) or name == attribute.id


def is_wording(title: str) -> bool:
    """Tell whether an attribute holds the text or the name of a requirement."""
    return title in _WORDING


def _plain(node: Node) -> str:
    inside = "".join(_plain(child) + (child.tail or "") for child in node)
    gap = "\n" * (node.tag in _BLOCKS)
    return gap + (node.text or "") + inside + gap


def _id(node: Node) -> str:
    return node.get("IDENTIFIER", "")


def _choice(value: Node) -> str:
    embedded = (own.get("OTHER-CONTENT", "") for own in value.iter("EMBEDDED-VALUE"))
    return tidy(value.get("LONG-NAME") or next(embedded, ""))
