"""What a FaultTree+ export says beside its logic: descriptions, probabilities and levels."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Literal

from apportion import Constraint, Description, Hazard, Kind
from apportion.sdk import Draft, standards
from apportion_adapters.formats.faulttree_plus.records import Export, Record, column_word

_NO_ATTRIBUTES = (
    "id type vote totalinputcount eventtype description asilenabled asilrequirement".split()
)
_NO_REFERENCE = "-1"  # in the numbered dialect


def add_facts(
    export: Export,
    gate_names: Mapping[str, str],
    tops: Collection[str],
    used_events: Collection[str],
    draft: Draft,
) -> None:
    """Add the facts of all gates and of the events in use. `gate_names` are those in the draft."""
    for row in export.gates:
        name = row.get("id")
        draft.descriptions.append(_described("gate", gate_names[name], row))
        if name in tops:
            for level in stated_levels(row).values():
                draft.hazards.append(Hazard(name, level, place=row.place))
    events = [row for row in export.events if row.get("id") in used_events]
    for row in events:
        _add_event(row, draft)
    _add_probabilities(events, export, draft)


def stated_levels(row: Record) -> dict[str, str]:
    """Return the levels that a row states beyond doubt, by the titles of their columns."""
    levels = {}
    if row.get("asilenabled").casefold() in ("true", "1") and (level := row.get("asilrequirement")):
        # The column's own name says which standard its levels belong to.
        levels["AsilRequirement"] = level if level.upper().startswith("ASIL") else f"ASIL {level}"
    label = row.get("labeltext")
    if any(label.upper().startswith(s.label.upper()) and s.rank(label) for s in standards()):
        levels["LabelText"] = label
    return levels


def _add_event(row: Record, draft: Draft) -> None:
    name = row.get("id")
    draft.descriptions.append(_described("event", name, row))
    if row.get("eventtype").casefold() == "conditional":
        reason = "its EventType is Conditional"
        draft.kinds.append(Kind(name, "condition", reason, False, row.place))
    else:
        for title, level in stated_levels(row).items():
            draft.constraints.append(Constraint(name, ">=", level, title, "level", row.place))


def models_by_reference(export: Export) -> dict[str, Record]:
    """Return the failure models, by each text with which an event can refer to one."""
    models = {row.get("id"): row for row in export.failure_models}
    if export.is_numbered:
        models = {key: row for key, row in models.items() if not key.isdecimal()}
        models |= {str(position): row for position, row in enumerate(export.failure_models)}
    return models


def _add_probabilities(events: list[Record], export: Export, draft: Draft) -> None:
    """Pass on each event's Unavailability, which stands in its row or in its failure model."""
    models = models_by_reference(export)
    lost = []
    for row in events:
        reference = row.get("failuremodel")
        draft.says_probability(row.get("id"), row.get("unavailability"), row.place)
        if reference and reference in models:
            model = models[reference]
            draft.says_probability(row.get("id"), model.get("unavailability"), model.place)
        elif models and reference not in ("", _NO_REFERENCE):
            lost.append(row)
    if lost:
        reason = "its FailureModel is not in the export, so its probability may be 1"
        draft.doubts_kinds([row.get("id") for row in lost], reason, lost[0].place)


def is_written_level(note: str) -> bool:
    """Tell whether a note is a level as it is written back. Such a level does not bind."""
    return any(note == s.labelled(level) for s in standards() for level in s.levels)


def is_attribute(title: str) -> bool:
    """Tell whether a column is kept among the attributes of its event or gate."""
    return column_word(title) not in _NO_ATTRIBUTES


def _described(subject: Literal["gate", "event"], name: str, row: Record) -> Description:
    attributes = {title: text for title, text in row.cells.items() if text and is_attribute(title)}
    return Description(subject, name, row.get("description"), attributes, row.place)
