"""Allocations that users bring: to check, or as a baseline."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from apportion.errors import InputError, Place
from apportion.levels import rank_of
from apportion.model import Model
from apportion.names import folded, some, suggestion
from apportion.recognition import importer_for
from apportion.source import Source
from apportion.study import Assignment, Level, Study

Given = Mapping[str, Level] | Sequence[Assignment] | Source | str | os.PathLike[str]
"""Levels by element, or a file that holds them."""


def assignments(given: Given) -> tuple[list[Assignment], Source | None]:
    """The rows of an allocation, and the file that they came from."""
    if isinstance(given, Mapping):
        return [Assignment(name, level) for name, level in given.items()], None
    if isinstance(given, str | os.PathLike):
        given = Source.read(Path(given))
    if not isinstance(given, Source):
        return list(given), None
    importer = importer_for(given)
    rows = importer.read_allocation(given) if importer.read_allocation else []
    if not rows:
        message = "there is no allocation in it, such as a table with the columns Element and Level"
        raise InputError(message, given.place)
    return rows, given


def ranks_of(model: Model, rows: Sequence[Assignment], *, whole: bool) -> dict[str, int]:
    """The rank of each element. If `whole`, unknown and missing elements are errors."""
    events_of: dict[str, list[str]] = {}
    for event, component in model.component_of.items():
        events_of.setdefault(component, []).append(model.element_of[event])
    spellings = {folded(name) for name in (*events_of, *model.element_of)}
    ranks: dict[str, int] = {}
    for name, level, place in rows:
        rank = rank_of(model.standard, level, place)
        elements = [name] if name in model.costs else events_of.get(name, [])
        if not elements and name in model.element_of:
            elements = [model.element_of[name]]
        if not elements and (whole or folded(name) in spellings):
            hint = suggestion(name, [*events_of, *model.element_of])
            raise InputError(f"unknown element '{name}'{hint}", place)
        for element in elements or [name]:
            if ranks.setdefault(element, rank) != rank:
                first, second = (model.standard.levels[r] for r in (ranks[element], rank))
                raise InputError(f"'{element}' is given both {first} and {second}", place)
    if whole and (missing := [element for element in model.costs if element not in ranks]):
        place = rows[0].place.at(0) if rows else Place()
        raise InputError(f"the allocation gives no level for {some(missing)}", place)
    return ranks


def baseline_of(study: Study) -> dict[str, int]:
    """The agreed ranks, with those of elements that are no longer in the study."""
    ranks = ranks_of(study.model, study.baseline or (), whole=False)
    if study.baseline and ranks.keys().isdisjoint(study.model.costs):
        raise InputError("the baseline names no element of the study", study.baseline[0].place)
    return ranks
