"""The tables that plugins define for their analyses. Each becomes a kind like any other."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from apportion.sdk import Place, Record, TableShape, analyses
from apportion_adapters.formats.tables.asking import missing_column, quoted
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.kinds.layouts import refuse_untitled
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.stored_targets import EVERYWHERE
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, word_of
from apportion_adapters.helpers.cell_text import Row
from apportion_adapters.helpers.event_names import is_filler, is_stand_in


class HazardRow(NamedTuple):
    """A row of a table of hazards or cut sets, as a plugin's column beside it refers to it."""

    cells: Row
    place: Place
    hazard: str
    level: str
    events: Collection[str]


def kind_of_shape(shape: TableShape) -> TableKind:
    """Make the kind for a plugin's table."""

    def fits(header: Titles) -> bool:
        return not shape.key and set(shape.required) <= columns_of(header.titles, shape).keys()

    fields = [Field(t.casefold(), ", ".join([t, *others])) for t, others in shape.columns.items()]
    return TableKind(
        name=shape.kind,
        fields=fields,
        fits=fits,
        read=one_by_one(partial(_read, shape)),
        write=partial(_write, shape),
        shape=shape,
    )


def columns_of(titles: Sequence[str], shape: TableShape) -> dict[str, list[int]]:
    """Return the columns that may have each of a shape's titles, by the order of its spellings."""
    words = list(map(word_of, titles))
    by_title = {}
    for title, others in shape.columns.items():
        spellings = dict.fromkeys(map(word_of, (title, *others)))
        if columns := [
            c for spelling in spellings for c, word in enumerate(words) if word == spelling
        ]:
            by_title[title] = columns
    return by_title


def chosen_columns(table: Table, shape: TableShape, known: Known) -> dict[str, int]:
    """Return the column for each of a shape's titles. For its key, that with the logic's names."""
    columns = {}
    for title, candidates in columns_of(table.read_as, shape).items():
        candidates = table.preferred(candidates)
        if title == shape.key:
            naming = [c for c in candidates if any(map(known.is_element, table.filled(c)))]
            candidates = naming or candidates
        columns[title] = candidates[0]
    return columns


def _read(shape: TableShape, table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    columns = chosen_columns(table, shape, known)
    for title in shape.required:
        if title not in columns:
            raise missing_column(table, title.casefold(), f"the {title.casefold()}")
    # New events may stand in several columns, as the software and the hardware of a function do.
    more_events = [
        c for c in columns_of(table.read_as, shape).get(shape.new_events, ()) if c in table.chosen
    ]
    of_title = {title: [column] for title, column in columns.items()}
    if more_events:
        of_title[shape.new_events] = more_events
    for title, group in of_title.items():
        for column in group:
            reading.use(column, title.casefold())
            if title in (shape.new_events, shape.beside_hazards):
                reading.labels[column] = title.casefold()
    first, above = shape.required[0], ""
    subjects = []
    for index, (row, place) in enumerate(table):
        cells = {title: table.text(row, column, place) for title, column in columns.items()}
        for title in filter(None, (shape.key, shape.new_events)):
            listed = (_names_in(table, row, column, place, known) for column in of_title[title])
            cells[title] = "; ".join(name for names in listed for name in names)
        if index and not table.grid.has_gap(table.lines[index - 1], place.line):
            cells[first] = cells[first] or above  # as under a merged cell
        above = cells[first]
        subjects.append(list(filter(None, cells.get(shape.new_events, "").split("; "))))
        reading.new_events.update(dict.fromkeys(subjects[-1], place))
        reading.statements.records.append(Record(shape.kind, cells, place))
        for name in filter(None, cells.get(shape.key, "").split("; ")):
            reading.refer(name, place, is_needed=True)
    _ask_about_stand_ins(reading, shape)
    if table.kind == shape.kind:
        refuse_untitled(reading, "attribute")
        reading.subject, reading.subjects = "element" if shape.new_events else None, subjects
        keep_attributes(reading)
    return reading


def _names_in(table: Table, row: Row, column: int, place: Place, known: Known) -> Sequence[str]:
    """Return the names in a cell. No comma in brackets or in a known name parts any."""
    names: list[str] = []
    for part in map(str.strip, re.split("[;\n]", table.text(row, column, place))):
        names += [part] if known.is_named(part) else re.split(r",(?![^()]*\))", part)
    return with_meanings(table, column, [name.strip() for name in names if name.strip()])


def _ask_about_stand_ins(reading: Reading, shape: TableShape) -> None:
    doubted = [name for name in reading.new_events if is_stand_in(name) or is_filler(name)]
    if doubted:
        what = shape.new_events.casefold()
        reading.ask(
            "name",
            [what, *doubted],
            f"{quoted(doubted)} is read as a separate {what}. If it stands for one that "
            "is used elsewhere too, name that one. Is it separate?",
            reading.new_events[doubted[0]],
            as_it_is="Yes, it is separate",
        )


def columns_beside_hazards(table: Table) -> list[tuple[TableShape, int]]:
    """Return the filled columns of a table of hazards or cut sets that belong to some shape."""
    beside = []
    for shape in (shape for analysis in analyses() for shape in analysis.tables):
        for column in columns_of(table.read_as, shape).get(shape.beside_hazards, [])[:1]:
            if table.filled(column):
                beside.append((shape, column))
    return beside


def read_beside_hazards(reading: Reading, rows: Iterable[HazardRow]) -> None:
    """Add a record for each row and each such column."""
    table = reading.table
    columns = columns_beside_hazards(table)
    if not columns:
        return
    for shape, column in columns:
        reading.use(column, shape.beside_hazards.casefold())
        reading.labels[column] = shape.beside_hazards.casefold()
    for row, place, hazard, level, events in rows:
        for shape, column in columns:
            cells = {"Hazard": hazard, "Level": level, "Cut set": "\n".join(events)}
            cells[shape.beside_hazards] = table.text(row, column, place) or EVERYWHERE
            reading.statements.records.append(Record(shape.kind, cells, place))


def _write(shape: TableShape, stated: Stated) -> Sheet:
    records = (r for r in stated.targets.records if r.kind == shape.kind and stated.is_new(r.place))
    # Read back, a blank under this title would repeat the cell above.
    for_blanks = {shape.beside_hazards: EVERYWHERE}
    rows = [
        [record.cells.get(title) or for_blanks.get(title) for title in shape.columns]
        for record in records
    ]
    optional = [title for title in shape.columns if title not in shape.required]
    return Sheet(shape.kind.capitalize(), list(shape.columns), rows, optional)
