"""What a ReqIF input says of several elements together. None of it is applied, so it is asked.

The wording of a requirement is left alone, as a description is in any other format.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from apportion.sdk import Draft, folded
from apportion_adapters.formats.reqif.document import Document
from apportion_adapters.formats.reqif.matching import ELEMENT, names_in
from apportion_adapters.helpers.unread import UnreadPart, ask_at_once
from apportion_adapters.helpers.xml_files import child_text


def ask_about_ties(documents: Sequence[Document], draft: Draft) -> None:
    """Ask about the attributes and relations that tie a requirement to another element."""
    events = draft.event_names()
    names = events | {event.rpartition(".")[0] for event in events}
    names.update(element.component or "" for element in draft.elements)
    names.discard("")
    match = draft.option("match") or ELEMENT
    ask_at_once([part for document in documents for part in _ties(document, names, match)], draft)


def _ties(document: Document, names: Collection[str], match: str) -> Iterator[UnreadPart]:
    named_in = [
        {
            title: listed
            for title, values in document.cells(requirement).items()
            if (listed := [name for name in names_in(values, names) if name in names])
        }
        for requirement in document.requirements
    ]
    uses = Counter(title for by_title in named_in for title in by_title)
    if not uses:
        return
    matching = max(uses, key=lambda title: (folded(title) == folded(match), uses[title]))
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
