"""Adding tables to a study, whether they came from text files or from sheets.

A table is understood by the names that it shares with the others, so none is read before all
inputs are in. The logic comes first, then what is said about it, then a look at what is left.
"""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from apportion import InputError
from apportion.sdk import Assignment, Draft, folded, standards
from apportion_adapters.formats.tables import leftovers, sorting
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.cut_sets import add_cut_sets
from apportion_adapters.formats.tables.elements import (
    add_elements,
    listed_events,
    note_names,
    subject_column,
    warn_of_unused,
)
from apportion_adapters.formats.tables.faulttree_plus import add_exported
from apportion_adapters.formats.tables.finding import find_tables
from apportion_adapters.formats.tables.gates import add_gates, warn_of_tops
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.hazards import add_hazards
from apportion_adapters.formats.tables.lookalikes import check_against_list, warn_of_lookalikes
from apportion_adapters.formats.tables.notes import refuse_data_above, set_notes_aside
from apportion_adapters.formats.tables.records import add_records
from apportion_adapters.formats.tables.relations import add_constraints, add_dependencies
from apportion_adapters.formats.tables.settings import (
    add_settings,
    holds_settings,
    is_product_settings,
)
from apportion_adapters.formats.tables.struck import settle_struck, warn_of_dropped
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import standard_in

_PENDING: WeakKeyDictionary[Draft, list[Grid]] = WeakKeyDictionary()


def add_grids(grids: Sequence[Grid], draft: Draft) -> None:
    """Set the options in these now, and read their other tables once all inputs are in."""
    if draft not in _PENDING:
        _PENDING[draft] = []
        draft.when_all_read(lambda: _read(_PENDING.pop(draft), draft))
    _PENDING[draft] += grids
    given = Choices(draft.option("sheet") or {})
    maybe = [
        grid
        for grid in grids
        if any("setting" in map(str.casefold, row) for row in grid.rows[:2000])
    ]
    tables = [table for grid in maybe for table in find_tables(grid, given)]
    settings = [table for table in tables if table.kind == "settings" and holds_settings(table)]
    for table in sorted(settings, key=is_product_settings):
        add_settings(table, draft)


def _read(grids: list[Grid], draft: Draft) -> None:
    choices = Choices(draft.option("sheet") or {}, draft.option("column") or {})
    for grid in grids if draft.option("struck") == "drop" else ():
        grid.drop_struck()
    tables = [table for grid in grids for table in find_tables(grid, choices)]
    try:
        choices.refuse_unapplied(draft.options)
        context = Context(draft)
        _read_logic(tables, context)
        add_records(tables, context)
        _read_the_rest(tables, context)
        _check_what_is_left(tables, context)
    finally:
        draft.tables += (table.record() for table in tables)


def _of_kind(tables: Sequence[Table], *kinds: str) -> list[Table]:
    return [table for table in tables if table.kind in kinds]


def _read_logic(tables: list[Table], context: Context) -> None:
    for table in tables:
        sorting.sort_by_shape(table)
    settle_struck(_of_kind(tables, "cut sets", "gates", "settings", "GateInputs"), context.draft)
    for table in _of_kind(tables, "elements", "allocation", "list", "ids"):
        note_names(table, context)
    analyses = _of_kind(tables, "hazards", "levels")
    named = {cell for table in analyses for row in table.rows for cell in row}
    named |= {*(context.draft.option("target") or {})}
    for table in _of_kind(tables, "cut sets"):
        add_cut_sets(table, context, named)
    if gates := _of_kind(tables, "gates"):
        add_gates(gates, context)
    add_exported(_of_kind(tables, "ids"), _of_kind(tables, "GateInputs"), context.draft)
    context.take_stock()
    # Those with fewer columns are less likely to be about something else.
    for table in sorted(_of_kind(tables, "single events"), key=lambda table: len(table.titles)):
        sorting.sort_single_events(table, context, is_only_logic=not context.hazards)
        if table.kind == "cut sets":
            settle_struck([table], context.draft)
            add_cut_sets(table, context, named)
            context.take_stock()


def _read_the_rest(tables: list[Table], context: Context) -> None:
    draft = context.draft
    for table in _of_kind(tables, "elements"):  # a list of events names their components
        if table.columns("event", "element"):
            context.components.update(
                *map(table.filled, table.columns("component"))
                if _names_events(table, context)
                else ()
            )
    sorting.sort_by_names(tables, context)
    settle_struck([t for t in tables if t.kind and t.kind not in ("cut sets", "gates")], draft)
    for table in _of_kind(tables, "hazards"):
        set_notes_aside(table, (), {*context.hazards, *draft.gates}, draft)
    add_hazards(_of_kind(tables, "hazards"), context)
    for table in _of_kind(tables, "descriptions"):
        _add_descriptions(table, context)
    for table in _of_kind(tables, "elements"):
        add_elements(table, context)
    for table in _of_kind(tables, "constraints"):
        add_constraints(table, context)
    add_dependencies(_of_kind(tables, "dependencies"), context)
    for table in _of_kind(tables, "independence"):
        from apportion_adapters.formats.tables.register import (
            add_register,  # most studies have none
        )

        add_register(table, context)
    for table in _of_kind(tables, "baseline"):
        draft.baseline += _levels(table, table.use(table.column("baseline"), "baseline"))
    for table in _of_kind(tables, "settings"):
        for column in table.columns("setting", "value"):
            table.use(column, table.roles[column])


def _names_events(table: Table, context: Context) -> bool:
    return any(
        cell in context.events
        for c in table.columns("event", "element")
        for cell in table.filled(c)
    )


def _add_descriptions(table: Table, context: Context) -> None:
    """A list of hazards or gates with no targets."""
    known = {*context.hazards, *context.draft.gates}
    columns = table.columns("hazard", "gate", "id", "other id")
    own = next(column for column in columns if not known.isdisjoint(table.filled(column)))
    table.use(own, "hazard")
    table.kind = "hazards"
    subject = "gate" if context.hazards.isdisjoint(table.filled(own)) else "hazard"
    names = [[row[own]] if row[own] in known else [] for row in table.rows]
    leftovers.account_for_columns(table, "gate" if subject == "gate" else "hazard", names, context)


def _check_what_is_left(tables: list[Table], context: Context) -> None:
    draft, names = context.draft, context.names
    leftovers.check_columns(context)
    idle = {folded(hazard.name) for hazard in draft.hazards} - set(
        map(folded, [*context.hazards, *draft.gates])
    )
    for table in tables:
        if table.kind:
            refuse_data_above(table, context.events)
            leftovers.check_notes(table, context)
        elif table.why == sorting.NO_TABLE and folded(table.place.sheet) in idle:
            message = (
                "this sheet is named after a hazard, but has no header such as Event 1, Event 2"
            )
            raise InputError(
                f"{message}; add one, or give {table.sheet_option('skip')}", table.place.at(0)
            )
        elif not table.is_chosen:
            leftovers.check_unread(table, context, is_known=table.why != sorting.NO_TABLE)
    for file in dict.fromkeys(table.place.file for table in tables):
        own = [table for table in tables if table.place.file == file]
        if not any(table.kind or table.is_chosen for table in own):
            draft.warn(
                f"nothing in this file is read: {own[0].why}",
                own[0].place._replace(line=0, sheet=""),
            )
    leftovers.check_doubts(context)
    listed: dict[str, str] = {}
    for table in _of_kind(tables, "elements"):
        events = listed_events(table, context)
        listed |= events
        if context.hazards:
            warn_of_unused(table, list(events), context)
    if listed:
        check_against_list(names.seen, listed, names.listed, draft)
    warn_of_lookalikes(names.seen, context.events, names.listed, draft)
    warn_of_tops(_of_kind(tables, "gates"), draft)
    warn_of_dropped(tables, context)


def allocation_in(grids: Sequence[Grid]) -> list[Assignment]:
    """The rows of the allocation tables among these."""
    tables = [table for grid in grids for table in find_tables(grid, Choices())]
    found = _of_kind(tables, "allocation") or [
        t for t in _of_kind(tables, "elements") if t.columns("level")
    ]
    for table in found:
        if struck := [line for line, _ in table.grid.struck if line in table.lines]:
            raise InputError(
                "this row has struck-through text; delete it, or restore it",
                table.place.at(struck[0]),
            )
    return [row for table in found for row in _levels(table, table.column("level"))]


def _levels(table: Table, column: int | None) -> list[Assignment]:
    titled, own = (
        standard_in(table.titles[column or 0]),
        table.use(subject_column(table), "element"),
    )
    found = []
    for row, place in table:
        text = table.needed(row, column, place)
        is_bare = not any(standard.named_in(text) for standard in standards())
        level = titled.labelled(text) if titled and is_bare else text
        found.append(Assignment(table.needed(row, own, place), level, place))
    return found
