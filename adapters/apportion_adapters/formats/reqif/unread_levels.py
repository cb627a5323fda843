"""The levels that a ReqIF input states for elements and hazards, and that are not applied."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress

from apportion import InputError
from apportion.sdk import Draft, Standard, standards, top_gates
from apportion_adapters.formats.reqif.document import Attribute, Document, Requirement, is_wording
from apportion_adapters.formats.reqif.markup import identifier
from apportion_adapters.formats.reqif.matching import level_attribute, original_attribute, rank_in
from apportion_adapters.helpers.mentions import NameFinder, highest_level_in
from apportion_adapters.helpers.named_standard import named_standard
from apportion_adapters.helpers.unread import UnreadPart


class StatedLevels:
    """Finds the levels in the objects of one document."""

    def __init__(self, document: Document, draft: Draft) -> None:
        self._document = document
        standard = named_standard(draft)
        self._standards = [standard] if standard else list(standards())
        hazards = [name for hazard in draft.hazards for name in (hazard.name, hazard.gate or "")]
        self._hazard_finder = NameFinder([*hazards, *top_gates(draft.gates)])
        options = {"level_attribute": draft.option("level_attribute")}
        self._written = {key: self._written_titles(key, options) for key in document.types}

    def unread_in(
        self, requirement: Requirement, elements: Sequence[str], *, is_matched: bool
    ) -> Iterator[UnreadPart]:
        """Yield each level of an object, for the `elements` and the hazards that it names.

        If it `is_matched` to an element, the attributes that get its level are left out.
        """
        cells = self._document.cells(requirement)
        written = self._written.get(requirement.type, set()) if is_matched else set()
        hazards = self._hazards_in(cells, written)
        if not elements and not hazards:
            return
        attributes = {a.name: a for a in self._document.attributes_of.get(requirement.type, ())}
        for title, values in cells.items():
            # A goal often has its level in its name, but an element's wording is left alone.
            if title in written or (elements and is_wording(title)):
                continue
            attribute = attributes.get(title) or Attribute(title, title, "", "", {})
            for text in values:
                if text not in elements and (level := self._level_in(text, attribute)):
                    part = UnreadPart(f"the attribute {title}", level, requirement.place)
                    for owner in (*hazards, *elements):
                        yield part._replace(owner=owner, is_level=True)

    def _hazards_in(self, cells: Mapping[str, list[str]], written: Collection[str]) -> list[str]:
        values = (text for title, texts in cells.items() if title not in written for text in texts)
        return self._hazard_finder.names_in("\n".join(values))

    def _level_in(self, text: str, attribute: Attribute) -> str:
        """Return the level that a value is or mentions, with its label."""
        for standard in self._standards:
            rank = rank_in(text, attribute, standard)
            if rank is not None:
                return _labelled(standard, rank)
        mentioned = highest_level_in(text) or highest_level_in(f"{attribute.name} {text}")
        return _labelled(*mentioned) if mentioned else ""

    def _written_titles(self, type_id: str, options: Mapping[str, str | None]) -> set[str]:
        """Return the attributes of a type that apportion writes into, or has added."""
        document = self._document
        written: list[Attribute | None] = [
            attribute
            for attribute in document.attributes_of[type_id]
            if attribute.id == identifier(type_id, attribute.name)
        ]
        for standard in self._standards:
            written.append(original_attribute(document, type_id, standard))
            with suppress(InputError):  # several could hold the level, so each is asked about
                written.append(level_attribute(document, type_id, standard, options))
        return {attribute.name for attribute in written if attribute}


def _labelled(standard: Standard, rank: int) -> str:
    return standard.labelled(standard.levels[rank])
