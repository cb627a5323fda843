"""The levels in a ReqIF file, as an allocation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from apportion import InputError
from apportion.sdk import Assignment, Model, Source, Standard, standards
from apportion_adapters.formats.reqif.document import documents, texts
from apportion_adapters.formats.reqif.matching import (
    Match,
    level_attribute,
    matches,
    refuse_lower_level,
)
from apportion_adapters.formats.reqif.withdrawn import refuse_withdrawn


def read_levels(
    source: Source, options: Mapping[str, Any], model: Model | None
) -> list[Assignment]:
    """Each element has the lowest level among its requirements, none of which may lack one."""
    found = [m for m in matches(documents(source), options, model, source.place)[1] if m.elements]
    for standard in [model.standard] if model else standards():
        ranks = [_rank(match, standard, options) for match in found]
        if any(rank is not None for rank in ranks):
            break
    else:
        label = model.standard.label if model else "level"
        message = f"no matching requirement states its {label}; give --level-attribute ATTRIBUTE"
        raise InputError(message, source.place)
    if model:
        refuse_withdrawn(found)
    lowest: dict[str, tuple[int, Match]] = {}
    for match, rank in zip(found, ranks, strict=True):
        if rank is None and model:
            message = f"this requirement of '{match.elements[0]}' has no {standard.label}"
            raise InputError(message, match.requirement.place)
        for element in match.elements:
            if rank is not None and (element not in lowest or rank < lowest[element][0]):
                lowest[element] = rank, match
    return [
        Assignment(element, standard.labelled(standard.levels[rank]), match.requirement.place)
        for element, (rank, match) in lowest.items()
    ]


def _rank(match: Match, standard: Standard, options: Mapping[str, Any]) -> int | None:
    attribute = level_attribute(match.document, match.requirement.type, standard, options)
    ranks = []
    for text in texts(match.requirement, attribute) if attribute else ():
        if (rank := standard.rank(text)) is None:
            message = f"'{text}' is no {standard.label}; choose from {', '.join(standard.levels)}"
            raise InputError(message, match.requirement.place)
        ranks.append(rank)
    if attribute and ranks:
        refuse_lower_level(match, attribute, min(ranks), standard, options)
    return min(ranks, default=None)
