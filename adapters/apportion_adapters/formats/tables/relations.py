"""Tables that relate elements: constraints, and dependent groups."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Constraint, Group, InputError
from apportion.sdk import folded
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.elements import subject_column
from apportion_adapters.formats.tables.headers import example
from apportion_adapters.formats.tables.layouts import refuse_untitled, split_column
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.notes import set_notes_aside
from apportion_adapters.formats.tables.table import Table

_RELATIONS = {
    **dict.fromkeys((">=", "=>", "\u2265", "ge", "atleast"), ">="),
    **dict.fromkeys(("<=", "=<", "\u2264", "le", "atmost"), "<="),
    **dict.fromkeys(("=", "==", "eq", "equals"), "="),
    **dict.fromkeys((">", "gt"), ">"),
    **dict.fromkeys(("<", "lt"), "<"),
}


def add_constraints(table: Table, context: Context) -> None:
    """Add one constraint for each row."""
    set_notes_aside(table, (), context.events | context.components, context.draft)
    columns = (subject_column(table, context), table.column("relation"), table.column("value"))
    _claim(table, dict(zip(("element", "relation", "value"), columns, strict=True)))
    reasons = table.use(table.column("reason"), "reason")
    for row, place in table:
        name, relation, value = (table.needed(row, column, place) for column in columns)
        relation = _RELATIONS.get(folded(relation).lstrip("'"), relation)
        stated = Constraint(name, relation, value, table.text(row, reasons, place), None, place)
        if value.startswith("element "):
            stated = stated._replace(value=value[8:], against="element")
        context.draft.constraints.append(stated)
    account_for_columns(table, None, (), context)


def add_dependencies(tables: Sequence[Table], context: Context) -> None:
    """Add the groups. Rows with one group name make one group, in whichever table they stand."""
    groups: dict[str, Group] = {}
    known = context.events | context.components
    for table in tables:
        set_notes_aside(table, (), known, context.draft)
        titled = table.columns("element", "event", "component")
        single = subject_column(table, context) if titled else None
        columns = [*table.columns("member"), *([] if single is None else [single])]
        lists = [] if columns else table.columns("events")
        names, reasons = table.column("group"), table.use(table.column("reason"), "reason")
        _claim(table, {"group": names, "element": next(iter(columns or lists), None)})
        for column in columns:
            table.use(column, "element")
        split = [split_column(table, column, "elements", known, context) for column in lists]
        name = ""
        for index, (row, place) in enumerate(table):
            if not name or table.text(row, names, place):
                name = table.needed(row, names, place)
            members = [text for column in columns if (text := table.text(row, column, place))]
            members += (member for cells in split for member in cells[index])
            if not members:
                table.needed(row, (columns or lists)[0], place)
            group = groups.get(folded(name), Group(name, (), "", place))
            reason = group.reason or table.text(row, reasons, place)
            groups[folded(name)] = group._replace(members=[*group.members, *members], reason=reason)
        account_for_columns(table, None, (), context)
    for group in groups.values():
        if len(set(group.members)) < 2:
            context.draft.warn(f"group '{group.name}' has only one member", group.place)
    context.draft.dependencies += groups.values()


def _claim(table: Table, columns: dict[str, int | None]) -> None:
    """Record the columns that a table must have."""
    for field, column in columns.items():
        if table.use(column, field) is None:
            message = (
                f'no column holds the {field}; a header such as "{example(table.kind)}" has one'
            )
            raise InputError(f"{message}, and --column TITLE={field} names one", table.place)
    refuse_untitled(table, "attribute")
