"""From the rows of an allocation, as a user wrote them, to the rank of each element."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.resolve.levels import rank_of
from apportion.study.model import Model
from apportion.study.records import Assignment
from apportion.support.errors import InputError, Place
from apportion.support.names import folded, some, suggestion


def ranks_of(model: Model, rows: Sequence[Assignment], *, whole: bool) -> dict[str, int]:
    """The rank of each element. If `whole`, unknown and missing elements are errors.

    A row for a condition is passed over.
    """
    events_of: dict[str, list[str]] = {}
    for event, component in model.component_of.items():
        events_of.setdefault(component, []).append(model.element_of[event])
    spellings = {folded(name) for name in (*events_of, *model.element_of)}
    of_conditions = {event.rpartition(".")[0] for event in model.conditions}
    ranks: dict[str, int] = {}
    for name, level, place in rows:
        rank = rank_of(model.standard, level, place)
        elements = [name] if name in model.costs else events_of.get(name, [])
        if not elements and name in model.element_of:
            elements = [model.element_of[name]]
        if not elements and (name in model.conditions or name in of_conditions):
            continue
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


def baseline_of(model: Model, rows: Sequence[Assignment]) -> dict[str, int]:
    """The agreed ranks, with those of elements that are no longer in the study."""
    ranks = ranks_of(model, rows, whole=False)
    if rows and ranks.keys().isdisjoint(model.costs):
        raise InputError("the baseline names no element of the study", rows[0].place)
    return ranks
