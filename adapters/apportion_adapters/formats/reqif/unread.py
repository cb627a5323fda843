"""What a ReqIF input says of levels, or of several elements together. It is asked, not applied.

The wording of a requirement is left alone, as a description is in any other format.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain

from apportion.sdk import Draft, folded
from apportion_adapters.formats.reqif.document import Document
from apportion_adapters.formats.reqif.matching import ELEMENT, names_in
from apportion_adapters.formats.reqif.unread_levels import StatedLevels
from apportion_adapters.helpers.unread import UnreadPart, ask_at_once
from apportion_adapters.helpers.xml_files import child_text


def ask_about_documents(documents: Sequence[Document], draft: Draft) -> None:
    """Ask about unread levels, and about what ties a requirement to another element."""
    events = draft.event_names()
    names = events | {event.rpartition(".")[0] for event in events}
    names.update(element.component or "" for element in draft.elements)
    names.discard("")
    ask_at_once([part for document in documents for part in _parts(document, names, draft)], draft)


def _parts(document: Document, names: Collection[str], draft: Draft) -> Iterator[UnreadPart]:
    named_in = [
        {
            title: listed
            for title, values in document.cells(requirement).items()
            if (listed := [name for name in names_in(values, names) if name in names])
        }
        for requirement in document.requirements
    ]
    uses = Counter(title for by_title in named_in for title in by_title)
    match = folded(draft.option("match") or ELEMENT)
    matching = max(uses, key=lambda title: (folded(title) == match, uses[title]), default="")
    yield from _ties(document, named_in, matching)
    if not document.is_ours:
        levels = StatedLevels(document, draft)
        for requirement, by_title in zip(document.requirements, named_in, strict=True):
            elements = by_title.get(matching) or [*dict.fromkeys(chain(*by_title.values()))]
            yield from levels.unread_in(requirement, elements, is_matched=matching in by_title)


def _ties(
    document: Document, named_in: Sequence[Mapping[str, list[str]]], matching: str
) -> Iterator[UnreadPart]:
    """Yield what joins two elements. `named_in` has the names in each requirement, by attribute."""
    elements_of: dict[str, list[str]] = {}
    for requirement, by_title in zip(document.requirements, named_in, strict=True):
        elements = elements_of[requirement.node.get("IDENTIFIER", "")] = by_title.get(matching, [])
        for title, listed in by_title.items():
            if _are_several([*elements, *listed]) and not {*listed} <= {*elements}:
                text = "\n".join([*elements, *listed])
                yield UnreadPart(f"the attribute {title}", text, requirement.place)
    for relation in document.content.iterfind("SPEC-RELATIONS/SPEC-RELATION"):
        source, target = (
            elements_of.get(child_text(relation, f"{end}/*"), []) for end in ("SOURCE", "TARGET")
        )
        if source and target and {*source} != {*target} and _are_several([*source, *target]):
            text = "\n".join([*source, *target])
            yield UnreadPart("a relation between requirements", text, document.place(relation))


def _are_several(names: Sequence[str]) -> bool:
    """Tell whether these are more than one element. An event's own component is no other."""
    return len({*names} - {name.rpartition(".")[0] for name in names}) > 1
