"""Which requirement belongs to which elements, and which attribute holds its level."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from apportion import InputError
from apportion.sdk import (
    Answer,
    Model,
    Place,
    Question,
    Standard,
    folded,
    some,
    suggestion,
)
from apportion_adapters.formats.reqif.document import (
    Attribute,
    Document,
    Requirement,
    is_named,
    texts,
)

ELEMENT = "Element"
"""The attribute that names the element, in the files that apportion makes."""
_ORIGINAL = re.compile(r"(?i)origin|ursprung|initial|before|(un|pre)\W?decompos")
_OTHER_LETTERS = re.compile(r"(?i)priorit|revision|version|variant")  # here an A is no level


class Match(NamedTuple):
    """A requirement, the `elements` that it names, and its names that are `unknown`."""

    document: Document
    requirement: Requirement
    elements: list[str]
    unknown: list[str]


def matches(
    documents: Sequence[Document], options: Mapping[str, Any], model: Model | None, place: Place
) -> tuple[str, list[Match]]:
    """The attribute that names the elements, and each requirement in which it is filled."""
    elements_of = _elements_by_name(model) if model else {}
    rows = [(doc, own, doc.cells(own)) for doc in documents for own in doc.requirements]
    titles = {title: None for _, _, cells in rows for title in cells}
    if given := options.get("match"):
        chosen = [title for title in titles if folded(title) == folded(given)]
        if not chosen:
            message = f"no requirement has the attribute '{given}'{suggestion(given, titles)}"
            raise InputError(message, place)
    else:
        naming = {
            title
            for _, _, cells in rows
            for title, values in cells.items()
            if not elements_of.keys().isdisjoint(names_in(values, elements_of))
        }
        chosen = [ELEMENT] if ELEMENT in (naming if model else titles) else sorted(naming)
        if not chosen:
            message = "no attribute is seen to name the elements; give --match ATTRIBUTE"
            raise InputError(message, place)
        if len(chosen) > 1:
            raise _choice("match", chosen, "several attributes name the elements", place)
    found = []
    for document, requirement, cells in rows:
        if names := names_in(
            [text for title in chosen for text in cells.get(title, ())], elements_of
        ):
            elements = [
                e for name in names for e in (elements_of.get(name, ()) if model else [name])
            ]
            unknown = [name for name in names if model and name not in elements_of]
            found.append(Match(document, requirement, elements, unknown))
    return chosen[0], found


def _choice(option: str, attributes: Sequence[str], doubt: str, place: Place) -> InputError:
    """Make the refusal that asks which of these attributes an option is to name."""
    answers = [Answer(f"Take '{name}'", [(option, name)]) for name in attributes]
    cause = [option, *attributes]
    return InputError.asking(Question.blocking("attribute", cause, doubt, place, answers))


def _elements_by_name(model: Model) -> dict[str, list[str]]:
    """A component stands for all of its events, and an event for what receives its level."""
    found: dict[str, list[str]] = {}
    for event, element in model.element_of.items():
        found.setdefault(model.component_of[event], []).append(element)
    return found | {
        event: [element] for event, element in model.element_of.items() if event not in found
    }


def names_in(values: Sequence[str], known: Collection[str]) -> list[str]:
    """Return the names in some values. A text that is no name as a whole may list several."""
    for marks in ("\n", ";", ","):
        values = [own.strip() for t in values for own in ([t] if t in known else t.split(marks))]
    return [text for text in values if text]


def level_attribute(
    document: Document, type_id: str, standard: Standard, options: Mapping[str, Any]
) -> Attribute | None:
    """The attribute of a type that holds the level, if it has one."""
    attributes = document.attributes_of.get(type_id, [])
    if given := options.get("level_attribute"):
        return next((own for own in attributes if is_named(own, given)), None)
    labels = (standard.label, *standard.other_labels)
    found = [own for own in attributes if any(is_named(own, label) for label in labels)]
    found = found or [
        own for own in attributes if _holds_levels(own, standard) and not _ORIGINAL.search(own.name)
    ]
    if len(found) > 1:
        names, place = (
            [attribute.name for attribute in found],
            document.place(document.types[type_id]),
        )
        raise _choice("level_attribute", names, f"{some(names)} could each hold the level", place)
    return next(iter(found), None)


def refuse_lower_level(
    match: Match, taken: Attribute, rank: int, standard: Standard, options: Mapping[str, Any]
) -> None:
    """Ask which attribute holds the level, if another one of a requirement holds a lower level."""
    if options.get("level_attribute"):
        return
    for attribute in match.document.attributes_of[match.requirement.type]:
        if attribute.id == taken.id or _ORIGINAL.search(attribute.name):
            continue
        for text in texts(match.requirement, attribute):
            other = rank_in(text, attribute, standard)
            if other is not None and other < rank and text not in match.elements:
                doubt = (
                    f"'{taken.name}' is taken for the level of '{match.elements[0]}', but "
                    f"'{attribute.name}' holds the lower {text}. Which is it developed to?"
                )
                names = [attribute.name, taken.name]
                raise _choice("level_attribute", names, doubt, match.requirement.place)


def rank_in(text: str, attribute: Attribute, standard: Standard) -> int | None:
    """Return the rank that a value of any attribute spells. A number or a severity is none."""
    rank = standard.rank(text)
    if rank is None or standard.levels[rank].casefold() not in re.split(r"\W+", text.casefold()):
        return rank if standard.label.casefold() in text.casefold() else None
    is_bare = len(text) == 1
    if is_bare and (text.isdecimal() or _OTHER_LETTERS.search(attribute.name)):
        return rank if _holds_levels(attribute, standard) else None
    return rank


def original_attribute(document: Document, type_id: str, standard: Standard) -> Attribute | None:
    """The attribute of a type that holds the level before a decomposition, if it has one."""
    attributes = (own for own in document.attributes_of[type_id] if _ORIGINAL.search(own.name))
    name = f"Original {standard.label}"
    return next((a for a in attributes if is_named(a, name) or _holds_levels(a, standard)), None)


def are_levels(choices: Collection[str], standard: Standard) -> bool:
    """Whether an enumeration is one of levels. Bare letters alone could be anything."""
    levels = [text for text in choices if standard.rank(text) is not None]
    return len(levels) > 2 and any(
        standard.named_in(text) or (len(text) > 1 and text in standard.levels) for text in levels
    )


def _holds_levels(attribute: Attribute, standard: Standard) -> bool:
    is_labelled = standard.label.casefold() in re.split(r"[\W_]+", attribute.name.casefold())
    has_letters = set(standard.levels[1:]) <= set(attribute.choices.values())
    return are_levels(attribute.choices.values(), standard) or (is_labelled and has_letters)
