"""Writing levels onto the requirements of a user's document, and changing no other value."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from apportion import InputError
from apportion.sdk import Standard
from apportion_adapters.formats.reqif.document import Attribute, Document, Requirement, texts
from apportion_adapters.formats.reqif.markup import Markup, choices_of, identifier
from apportion_adapters.formats.reqif.matching import (
    Match,
    are_levels,
    level_attribute,
    original_attribute,
    refuse_lower_level,
)
from apportion_adapters.formats.reqif.times import current_time, later_than
from apportion_adapters.helpers.xml_files import Node


class Update:
    """Collects the changes to one document."""

    def __init__(self, document: Document, standard: Standard, options: Mapping[str, Any]) -> None:
        self._document, self._standard, self._options = document, standard, options
        self._now = current_time()
        self._markup = Markup(document.editor.prefix(document.content), self._now)
        self._changed: dict[Node, None] = {}
        self._additions: dict[tuple[Node, str], list[str]] = {}
        self.lowered: list[Requirement] = []

    def put(self, match: Match, rank: int, original: int) -> None:
        """Set a requirement's level and, if that is lower than its `original` one, that too."""
        document, standard, requirement = self._document, self._standard, match.requirement
        type_id = requirement.type
        if type_id not in document.types:
            message = "the file does not define this requirement's type; export the whole document"
            raise InputError(message, requirement.place)
        level = level_attribute(document, type_id, standard, self._options)
        level = level or self._defined(
            type_id, self._options.get("level_attribute") or standard.label
        )
        refuse_lower_level(match, level, rank, standard, self._options)
        if any((standard.rank(text) or 0) > rank for text in texts(requirement, level)):
            self.lowered.append(requirement)
        self._set(requirement, level, self._spelling(level, rank, original, requirement))
        before = original_attribute(document, type_id, standard)
        if before and before.id == level.id:  # the user has chosen that one for the level itself
            return
        if rank < original:
            before = before or self._defined(type_id, f"Original {standard.label}")
            self._set(requirement, before, self._spelling(before, original, original, requirement))
        elif before and any(standard.rank(own) != rank for own in texts(requirement, before)):
            self._set(requirement, before, self._spelling(before, rank, rank, requirement))

    def finish(self, remarks: list[str]) -> bytes:
        """Return the changed document, in which each changed object has a new LAST-CHANGE."""
        editor = self._document.editor
        for node in self._changed:
            time = later_than(node.get("LAST-CHANGE", ""), self._now)
            editor.set_attribute(node, "LAST-CHANGE", time)
        for (owner, tag), pieces in self._additions.items():
            if (holder := owner.find(tag)) is None:
                editor.insert(owner, 0, self._markup.tag(tag, *pieces))
            else:
                editor.insert(holder, len(holder), "".join(pieces))
        return editor.finish(remarks)

    def _spelling(self, attribute: Attribute, rank: int, original: int, at: Requirement) -> str:
        """How an attribute holds a level. An enumeration may have a choice such as B(D)."""
        standard = self._standard
        if attribute.kind in ("STRING", "XHTML"):
            return standard.levels[rank]
        fitting = [text for text in attribute.choices.values() if standard.rank(text) == rank]
        marked = (own for own in fitting if standard.rank(own.partition("(")[2][:-1]) == original)
        plain = (own for own in fitting if "(" not in own)
        if text := next(marked if rank < original else plain, None) or next(plain, None):
            return text
        level = standard.labelled(standard.levels[rank])
        message = f"the attribute '{attribute.name}' cannot hold {level}"
        raise InputError(f"{message}; add that value, or give --level-attribute NAME", at.place)

    def _set(self, requirement: Requirement, attribute: Attribute, text: str) -> None:
        old, new = requirement.values.get(attribute.id), self._markup.value(attribute, text)
        if old is None:
            self._add(requirement.node, "VALUES", new)
        elif texts(requirement, attribute) != [text]:
            self._document.editor.replace(old, new)
            self._changed[requirement.node] = None

    def _defined(self, type_id: str, name: str) -> Attribute:
        """A new attribute of a type, with the document's own enumeration of levels, if any."""
        document, standard = self._document, self._standard
        whole = (
            key
            for key, choices in document.enumerations.items()
            if are_levels(choices.values(), standard)
            and {*standard.ranks} <= {standard.rank(t) for t in choices.values() if "(" not in t}
        )
        datatype = next(whole, None) or identifier("levels", standard.name)
        if datatype not in document.enumerations:
            choices = document.enumerations[datatype] = choices_of(datatype, standard.levels)
            enumeration = self._markup.enumeration(datatype, standard.label, choices)
            self._add(document.content, "DATATYPES", enumeration)
        choices = document.enumerations[datatype]
        attribute = Attribute(identifier(type_id, name), name, "ENUMERATION", datatype, choices)
        document.attributes_of[type_id].append(attribute)
        self._add(document.types[type_id], "SPEC-ATTRIBUTES", self._markup.definition(attribute))
        return attribute

    def _add(self, owner: Node, tag: str, piece: str) -> None:
        self._additions.setdefault((owner, tag), []).append(piece)
        if owner is not self._document.content:
            self._changed[owner] = None
