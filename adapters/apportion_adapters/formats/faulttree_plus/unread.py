"""The columns and tables of a FaultTree+ export that are not read.

Few of its columns are documented, so any other that is filled in could change the logic.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from apportion_adapters.formats.faulttree_plus.facts import (
    is_attribute,
    is_written_level,
    models_by_reference,
    stated_levels,
)
from apportion_adapters.formats.faulttree_plus.records import Export, Record, column_word
from apportion_adapters.helpers.shared_values import is_usually_shared
from apportion_adapters.helpers.unread import UnreadPart

_READ_OF_GATES = "id type vote totalinputcount description asilenabled".split()
_READ_OF_EVENTS = "id eventtype description asilenabled failuremodel unavailability".split()
_READ_OF_INPUTS = "gate subindex objecttype objectindex".split()
# What these columns hold is drawn or calculated, and is no part of the logic.
_LOOKS_AND_RESULTS = re.compile(
    r"page|[xy]position|guid|font\w*|\w*colou?r|unavailability|frequency|failurerate|mtt[fr]"
)
# These columns of a failure model say how likely one event is, and tie it to no other.
_RELIABILITY = re.compile(
    r"id|(model)?type|(unavailability|probability|frequency|q|w|lambda|mu|mt[tb][fr]"
    r"|(standby|dormant|operating)?(failure|repair)?rate|(test|inspection|prooftest)interval"
    r"|(mission|repair|test|life|exposure)time|timeatrisk|testduration|characteristiclife(time)?)?"
    r"(std|stddev|standarddeviation|errorfactor|ef|distribution|dist|units?)?"
)
_FREE_TEXT = re.compile(r"notes?\d*|remarks?|labeltext|hyperlink")
_SAYS_NOTHING = ("", "false", "none", "basic", "-1", "default", "normal", "probabilistic")
# A row of these tables may be named after an event, and its numbers are no references.
_OF_THEIR_OWN = ("Project", "FailureModels")


def unread_columns(
    export: Export,
    gate_names: Mapping[str, str],
    tops: Collection[str],
    used_events: Collection[str],
) -> Iterator[UnreadPart]:
    """Yield the filled cells of the gates, the events in use and the inputs that are not read."""
    for row in export.gates:
        name = row.get("id")
        applied = stated_levels(row) if name in tops else {}
        read = [*_READ_OF_GATES, *map(column_word, applied)]
        yield from _cells(row, "Gates", read, gate_names[name], export)
    for row in export.events:
        if row.get("id") in used_events:
            read = [*_READ_OF_EVENTS, *map(column_word, stated_levels(row))]
            yield from _cells(row, "PrimaryEvents", read, row.get("id"), export)
    for row in export.inputs:
        yield from _cells(row, "GateInputs", _READ_OF_INPUTS, "", export)
    yield from _cells_of_models(export, used_events)


def _cells_of_models(export: Export, used_events: Collection[str]) -> Iterator[UnreadPart]:
    """Yield the unknown cells of each failure model, as properties of the events that use it."""
    users: dict[str, list[str]] = {}
    for event in export.events:
        if event.get("id") in used_events:
            users.setdefault(event.get("failuremodel"), []).append(event.get("id"))
    for reference, model in models_by_reference(export).items():
        for title, text in model.cells.items() if reference and reference in users else ():
            word = column_word(title)
            is_known = any(
                p.fullmatch(word) for p in (_RELIABILITY, _LOOKS_AND_RESULTS, _FREE_TEXT)
            )
            if not (is_known or is_usually_shared(word) or _says_nothing(word, text, export)):
                yield UnreadPart(
                    f"the column {title} of FailureModels",
                    text,
                    model.place,
                    model.get("id"),
                    bearers=users[reference],
                )


def _cells(
    row: Record, table: str, read: Collection[str], owner: str, export: Export
) -> Iterator[UnreadPart]:
    is_event = table == "PrimaryEvents"
    for title, text in row.cells.items():
        word = column_word(title)
        if word in read or _LOOKS_AND_RESULTS.fullmatch(word) or _says_nothing(word, text, export):
            continue
        part = UnreadPart(f"the column {title} of {table}", text, row.place, owner)
        if word == "asilrequirement":
            if row.get("asilenabled").casefold() not in ("false", "0"):
                yield part._replace(text=f"ASIL {text.removeprefix('ASIL ')}")
        elif not _FREE_TEXT.fullmatch(word):
            attribute = title if is_event and is_attribute(title) else ""
            yield part._replace(is_on_logic=True, attribute=attribute)
        elif not (is_event and word.startswith("notes") and is_written_level(text)):
            yield part


def _says_nothing(column: str, text: str, export: Export) -> bool:
    if column == "quantity":
        return text in ("", "1")
    # In the numbered dialect, 0 refers to the first row of some table.
    return text.casefold() in _SAYS_NOTHING or (text == "0" and not export.is_numbered)


def unread_table(table: str, rows: Sequence[Record], export: Export) -> Iterator[UnreadPart]:
    """Yield the cells of another table. They may refer to an event by its ID or its position."""
    for row in rows:
        for title, text in row.cells.items():
            part = UnreadPart(f"the table {table}", text, row.place)
            word = column_word(title)
            if table in _OF_THEIR_OWN:
                if word not in ("id", "description", "modeltype") and not _is_number(text):
                    yield part._replace(owner=row.get("id") if table != "Project" else "")
            elif text.isdecimal() and _may_hold_positions(word, row, export):
                lists = (export.events, export.gates)
                names = [known[int(text)].get("id") for known in lists if int(text) < len(known)]
                yield part._replace(refers_to=names)
            elif text:
                yield part


def _may_hold_positions(column: str, row: Record, export: Export) -> bool:
    """Tell whether a number may count rows. In XMLExport that is known only beside a type."""
    types = {column_word(text) for text in row.cells.values()}
    return export.is_numbered or "index" in column or bool(types & {"primaryevent", "gate"})


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+.,\dEe]*\d", text))
