"""Tables of events and components: their descriptions, kinds, costs and limits."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import Constraint, Element, Hosting, InputError
from apportion.sdk import Place, some
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.layouts import refuse_untitled
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.notes import set_notes_aside
from apportion_adapters.formats.tables.numbers import Numbers
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.targets import note_standard
from apportion_adapters.formats.tables.titles import cost_level, is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, MARKS, Row, for_people
from apportion_adapters.helpers.event_kinds import is_known_kind, kind_in
from apportion_adapters.helpers.event_names import is_filler

LIMITS = {"min": ">=", "max": "<=", "fixed": "="}
_CONTAINED = {
    **dict.fromkeys((*MARKS, "yes", "y", "contained", "ja", "oui", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "non", "否"), False),
}
_KIND_ROLES = ("kind", "eventtype", "type", "category")


def subject_columns(table: Table) -> list[int]:
    """The columns that could name the element, the likeliest first."""
    events, elements = table.columns("event"), table.columns("element")
    is_item = [word_of(table.read_as[column]) for column in elements] == ["item"]
    named = [*events, *elements] if is_item else [*elements, *events]
    named.sort(
        key=lambda column: (column not in table.chosen, not is_identifier(table.read_as[column]))
    )
    return [*named, *table.columns("id", "other id", "name"), *table.columns("component")]


def subject_column(table: Table, context: Context | None = None) -> int | None:
    """The column that names the element: the one with the names that the logic uses."""
    columns = subject_columns(table)
    if context and len(columns) > 1 and columns[0] not in table.chosen:
        for names in (context.events, context.components):
            if joining := [
                column for column in columns if not names.isdisjoint(table.filled(column))
            ]:
                return joining[0]
    titled = [
        column for column in columns if table.roles[column] in ("element", "event", "component")
    ]
    return next(iter([*titled, *columns]), None)


def note_names(table: Table, context: Context) -> None:
    """Before the logic is read, note the names that a table lists, as they settle doubts there."""
    columns = subject_columns(table)
    for column in columns:
        context.names.listed.update(table.filled(column))
    for column in table.columns("kind") if columns else ():
        kinds = (
            kind_in(row[columns[0]], row[column], "", table.place, is_stated=True)
            for row in table.rows
        )
        context.names.declared.update(kind.name for kind in kinds if kind)


def add_elements(table: Table, context: Context) -> None:
    """Add what a table says of each element. Only costs, limits and components make it one."""
    draft = context.draft
    set_notes_aside(table, (), context.events | context.components, draft)
    own = subject_column(table, context)
    if own is None:
        raise InputError("no column names the elements; give --column TITLE=element", table.place)
    table.use(own, "element")
    items = [
        c for c in table.columns("element") if word_of(table.read_as[c]) == "item" and c != own
    ]
    component = next((c for c in (table.column("component"), *items) if c not in (None, own)), None)
    weight, priced = table.column("weight"), table.columns("cost")
    limits = {
        c: relation for role, relation in LIMITS.items() if (c := table.column(role)) is not None
    }
    uses: tuple[tuple[str, Sequence[int | None]], ...] = (
        ("component", [component]),
        ("weight", [weight]),
        ("cost", priced),
        ("limit", [*limits]),
        ("host", [table.column("host")]),
        ("contained", [table.column("contained")]),
    )
    for use, columns in uses:
        for column in columns:
            table.use(column, use)
    note_standard(table, [*priced, *limits], draft)
    refuse_untitled(table, "attribute")
    _leave_levels(table, context)
    numbers = Numbers(table, [*priced, *table.columns("weight")])
    declares = bool(priced or limits) or (weight, component, table.column("host")) != (None,) * 3
    subjects, levels = [], {column: cost_level(table.read_as[column]) or "" for column in priced}
    for row, place in table:
        name = table.needed(row, own, place)
        subjects.append([name])
        costs: dict[str | int, str] = {
            level: text for c, level in levels.items() if (text := numbers.at(row, c, place))
        }
        owner, factor = table.text(row, component, place), numbers.at(row, weight, place)
        if declares and name not in draft.negated.keys() - context.events:
            draft.elements.append(
                Element(name, owner or None, factor or None, costs or None, place)
            )
        for column, relation in limits.items():
            if level := table.text(row, column, place):
                where = table.cell_place(place, column)
                draft.constraints.append(Constraint(name, relation, level, "", "level", where))
        _add_kind(table, name, row, place, context)
        draft.hosts += _hostings(table, name, row, place)
    context.components |= set() if component is None else set(table.filled(component))
    account_for_columns(table, "element", subjects, context)


def _hostings(table: Table, name: str, row: Row, place: Place) -> list[Hosting]:
    """A record for each host that a row names, or one for its mark alone."""
    hosts = [
        own.strip() for own in re.split("[;,\n]", table.text(row, table.column("host"), place))
    ]
    mark = table.text(row, table.column("contained"), place)
    if mark and mark.casefold() not in _CONTAINED:
        message = f"'{mark}' does not say whether '{name}' is contained; write yes or no"
        raise InputError(message, table.cell_place(place, table.column("contained") or 0))
    contained = _CONTAINED.get(mark.casefold())
    named = [host for host in hosts if host and not is_filler(host)] or [""] * bool(mark)
    return [Hosting(name, host, contained, place) for host in named]


def _leave_levels(table: Table, context: Context) -> None:
    """A column of levels is an allocation, which is for `check`."""
    if levels := [column for column in table.columns("level") if table.filled(column)]:
        context.draft.warn(
            f"the allocation in {table.quoted(levels[0])} does not bind `solve`; use `check "
            f"--allocation`, or give {table.option(levels[0], 'fixed')} (or min)",
            table.place,
        )
    for column in levels:
        table.use(column, "", "an allocation, which does not bind")


def _add_kind(table: Table, name: str, row: Row, place: Place, context: Context) -> None:
    for column in table.columns(*_KIND_ROLES):
        if (text := for_people(row[column])) in BLANKS:
            continue
        is_stated = table.roles[column] in ("kind", "eventtype")
        if kind := kind_in(name, text, table.title(column), place, is_stated=is_stated):
            context.draft.kinds.append(kind)
        if is_stated and not is_known_kind(text):
            message = f"the kind '{text}' is not known, so it counts as a failure"
            context.draft.warn(f"{message}; name a condition with --condition", table.place)
        table.use(column if is_stated or kind else None, "kind")
    for column in table.columns("probability"):
        context.draft.says_probability(name, row[column], place)


def listed_events(table: Table, context: Context) -> dict[str, str]:
    """The names and descriptions in a table, if it is meant as a list of the events."""
    own = subject_column(table, context)
    texts = [c for c, (use, _) in table.uses.items() if use == "description" and table.filled(c)]
    if own is None or table.roles[own] == "component":
        return {}
    is_titled = table.roles[own] == "event" and not table.columns(
        "weight", "cost", "kind", "host", *LIMITS
    )
    if not (texts or is_titled or table.columns("probability", "rate")):
        return {}
    return {row[own]: "".join(for_people(row[column]) for column in texts) for row in table.rows}


def warn_of_unused(table: Table, names: list[str], context: Context) -> None:
    """A listed event that no logic names gets no level, and may have been left out of it."""
    draft = context.draft
    told = {element.name for element in draft.elements} | {kind.name for kind in draft.kinds}
    known = (told, draft.gates, draft.negated, context.hazards, context.events, context.components)
    if unused := [name for name in names if not any(name in own for own in known)]:
        draft.warn(f"no hazard's logic names {some(unused)}", table.place)
