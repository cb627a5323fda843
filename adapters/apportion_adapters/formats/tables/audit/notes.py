"""The rows of a table that were taken for no data, and what they give away about it."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator

from apportion import InputError
from apportion.sdk import Answer, Question, standards
from apportion_adapters.formats.tables.asking import brief
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.fields import NAME_LISTS
from apportion_adapters.formats.tables.finding.notes import COUNT, CUT_OFF, NOTE_START, SOME_OF
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Note, Table
from apportion_adapters.helpers.cell_text import for_people

_OWN_WARNING = "Warning: "  # as `cutsets` writes it above a list
_OPERATORS = ("<", "<=", "=", ">=", ">", "AND", "OR")


def questions(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Yield a question for each note that may be an event, or says that cut sets are missing."""
    table = reading.table
    for note in reading.notes:
        place = table.place.at(note.line)
        if note.line < table.place.line:
            _refuse_data_above(table, note, scope)
        elif event := _like_an_event(table, note):
            yield Question.open(
                "note",
                [event],
                f"'{brief(event)}' is read as a note, not as an event. Is it one?",
                place,
                [Answer("It is an event", [("failure", event)])],
                as_it_is="It is a note",
            )
        if note.line > table.place.line and _heads_blank_hazards(reading, note):
            yield Question.open(
                "note",
                ["heading", note.text],
                f"the rows under '{brief(note.text)}' name no hazard, so they are read as those of "
                "the hazard above it. If they belong to another, name it in their rows. Do they?",
                place,
                as_it_is="No, they belong to the hazard above",
            )
        if table.kind == "cut sets":
            _refuse_if_incomplete(reading, note)
            if _says_cut_off(note):
                yield Question.open(
                    "cut-off",
                    [_text(note)],
                    f"the list says '{brief(_text(note))}'. Are cut sets left out?",
                    place,
                    as_it_is="None that matters is left out",
                )


def caveats(reading: Reading) -> Iterator[str]:
    """Yield what every output must say of a list of cut sets that may not be whole."""
    if reading.table.kind != "cut sets":
        return
    for note in reading.notes:
        text = _text(note)
        if _is_own_warning(text):
            yield text.removeprefix(_OWN_WARNING)
        elif _says_cut_off(note):
            message = (
                f"the list says '{text[:80]}'; if cut sets are left out, levels may be too low"
            )
            yield reading.table.place.at(note.line).says(message)


def _text(note: Note) -> str:
    return " ".join(dict.fromkeys(filter(None, map(for_people, note.row))))


def _is_own_warning(text: str) -> bool:
    return text.startswith(_OWN_WARNING) and bool(re.search("too low|for a condition", text))


def _says_cut_off(note: Note) -> bool:
    text = _text(note)
    if _is_own_warning(text):
        return "too low" in text
    return bool(CUT_OFF.search(text)) and not (SOME_OF.search(text) or COUNT.search(text))


def _refuse_if_incomplete(reading: Reading, note: Note) -> None:
    text = _text(note)
    stated = SOME_OF.search(text) or COUNT.search(text)
    if not stated or _is_own_warning(text):
        return
    if {int(number.replace(",", "")) for number in stated.groups() if number} != {reading.count}:
        raise InputError(
            f"the list is incomplete: it says '{stated[0].strip()}', and holds {reading.count:,} "
            "cut sets. Export all of them, or give the tree",
            reading.table.place.at(note.line),
        )


def _heads_blank_hazards(reading: Reading, note: Note) -> bool:
    """Tell a note within a table, under which a blank cell repeats the hazard from before it."""
    table = reading.table
    below = bisect_right(table.lines, note.line)
    if not 0 < below < len(table.rows):
        return False
    return any(not table.rows[below][column] for column in reading.columns_used_as("hazard"))


def _like_an_event(table: Table, note: Note) -> str:
    """Return a note that stands where the events do, and is not labelled as a note."""
    if note.why != "a note" or table.kind not in ("cut sets", "gates"):
        return ""
    cells = (note.row[column] for column in table.columns(*NAME_LISTS, "element"))
    text = next(filter(None, cells), "")
    is_banner = note.row.count(text) > 2
    return "" if NOTE_START.match(text) or CUT_OFF.fullmatch(text) or is_banner else text


def _refuse_data_above(table: Table, note: Note, scope: Scope) -> None:
    """Refuse data above the header. Sorting a sheet can move the header down."""
    texts = set(note.row) - {""}
    if len(texts) < 2 or any(text.endswith(":") for text in texts):
        return
    cells = dict(enumerate(note.row))
    keys = [cells.get(column, "") for column in table.columns("level", "relation", "type")]
    is_level = any(standard.rank(key) is not None for key in keys for standard in standards())
    is_keyed = len(texts) > 2 and (is_level or any(key.upper() in _OPERATORS for key in keys))
    has_event = any(cells.get(c) in scope.known.events for c in table.columns("member", "input"))
    if is_keyed or has_event:
        message = f"this looks like data, but the header is below it, in line {table.place.line}"
        raise InputError(message, table.place.at(note.line))
