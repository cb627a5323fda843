"""The last step: a question for whatever no step used, or may have used wrongly.

What is asked depends on what a cell holds. A known title or word can only save a question.

tables       the tables that are not read
columns      the columns that are not read, in the tables that are
notes        captions, totals and notes, and what they give away about their table
hazard_rows  what else a hazard's row says of its target
remarks      text in words, which `texts` collects from wherever it stands
values       hosts, groups and the like that are blank, or nearly the same
names        events that may be one, and names that match nothing in the logic
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apportion.sdk import Question
from apportion_adapters.formats.tables.audit import (
    columns,
    hazard_rows,
    names,
    notes,
    remarks,
    tables,
    values,
)
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading


def questions(readings: Sequence[Reading], known: Known) -> Iterator[Question]:
    """Yield the questions about all tables. Those that may be the cause of others come first."""
    scope = Scope(known, readings)
    read = [reading for reading in readings if reading.table.kind]
    unread = tables.questions(readings, scope)
    yield from unread.values()
    asked_columns = {}
    for reading in read:
        yield from notes.questions(reading, scope)
        asked_columns[reading.table] = columns.questions(reading, scope)
        yield from asked_columns[reading.table].values()
        yield from columns.about_levels_of_events(reading, scope)
        yield from hazard_rows.questions(reading, scope)
    yield from names.questions(read, scope)
    yield from values.questions(read, scope)
    others = [reading for reading in readings if reading.table not in unread]
    yield from remarks.questions(others, asked_columns, scope)
