"""The tables that plugins define for their analyses, in and out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from apportion import InputError
from apportion.sdk import Place, Record, TableShape
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.elements import subject_columns
from apportion_adapters.formats.tables.layouts import refuse_untitled
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.notes import set_notes_aside
from apportion_adapters.formats.tables.shapes import columns_of, shapes
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.struck import settle_struck
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import Row


def add_records(tables: Sequence[Table], context: Context) -> None:
    """Read the tables that have one of the shapes. The logic must be known."""
    known = context.events | context.components
    for table in tables:
        for column in subject_columns(table) if table.kind == "elements" else ():
            known.update(table.filled(column))
    for table in tables:
        for shape in shapes():
            if table.kind == shape.kind or _is_keyed_by_the_logic(table, shape, context):
                _read(table, shape, known, context)
    context.take_stock()


def _is_keyed_by_the_logic(table: Table, shape: TableShape, context: Context) -> bool:
    columns = columns_of(table.read_as, shape)
    if table.is_chosen or not shape.key or not {*shape.required} <= {*columns}:
        return False
    naming = {
        title for title, c in columns.items() if any(map(context.is_element, table.filled(c)))
    }
    if table.kind != "list":  # beside costs, say, and then it must bring new elements
        return table.kind == "elements" and naming == {shape.key}
    return shape.key in naming or (not naming and table.read_as == [*shape.required])


def _read(table: Table, shape: TableShape, known: Collection[str], context: Context) -> None:
    draft, columns = context.draft, columns_of(table.read_as, shape)
    if missing := [title for title in shape.required if title not in columns]:
        message = f"a table of {shape.kind} needs the column '{missing[0]}'"
        raise InputError(f"{message}; name it with --column TITLE={missing[0]}", table.place)
    is_alone = table.kind != "elements"
    settle_struck([table], draft)
    if is_alone and shape.key:
        set_notes_aside(table, (), context.events | context.components, draft)
    for title, column in columns.items():
        table.use(column, title.casefold())
    above, subjects = "", []
    for index, (row, place) in enumerate(table):
        cells = {title: table.text(row, column, place) for title, column in columns.items()}
        first = shape.required[0]
        if index and not table.grid.has_gap(table.lines[index - 1], place.line):
            cells[first] = cells[first] or above  # as under a merged cell
        above = cells[first]
        subjects.append(_names_in(cells.get(shape.new_events, ""), known))
        for title in filter(None, (shape.key, shape.new_events)):
            cells[title] = "; ".join(_names_in(cells[title], known))
        draft.records.append(Record(shape.kind, cells, place))
        context.other_events.update(subjects[-1])
    if is_alone:
        table.kind = shape.kind
        refuse_untitled(table, "attribute")
        account_for_columns(table, "element" if shape.new_events else None, subjects, context)


def _names_in(cell: str, known: Collection[str]) -> list[str]:
    """The names that a cell lists. A comma parts none inside brackets, or of a known name."""
    names: list[str] = []
    for part in map(str.strip, re.split("[;\n]", cell)):
        names += [part] if part in known else re.split(r",(?![^()]*\))", part)
    return [name.strip() for name in names if name.strip()]


def shape_columns(table: Table) -> list[tuple[TableShape, int]]:
    """The columns of a table of hazards or cut sets that belong to a shape, and are filled."""
    found = ((own, columns_of(table.read_as, own).get(own.beside_hazards)) for own in shapes())
    return [
        (shape, column) for shape, column in found if column is not None and table.filled(column)
    ]


def add_beside_hazards(
    table: Table, rows: Iterable[tuple[Row, Place, str, str, Collection[str]]], context: Context
) -> None:
    """Add a record for each row, given with its place, hazard, level and cut set."""
    columns = shape_columns(table)
    for row, place, hazard, level, events in rows if columns else ():
        for shape, column in columns:
            table.use(column, shape.beside_hazards.casefold())
            cells = {"Hazard": hazard, "Level": level, "Cut set": "\n".join(events)}
            cells[shape.beside_hazards] = table.text(row, column, place) or "all"
            context.draft.records.append(Record(shape.kind, cells, place))


def record_sheets(records: Sequence[Record]) -> Iterator[Sheet]:
    """A table for each kind that has records."""
    for shape in shapes():
        own = (record.cells for record in records if record.kind == shape.kind)
        if rows := [[cells.get(title) or None for title in shape.columns] for cells in own]:
            optional = [title for title in shape.columns if title not in shape.required]
            yield Sheet(shape.kind.capitalize(), list(shape.columns), rows, optional)
