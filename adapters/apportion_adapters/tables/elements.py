"""The tables about elements: their costs and limits, constraints, and dependent groups."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import Constraint, Element, Group, InputError
from apportion.sdk import Draft, Place, amount, folded, some
from apportion_adapters.tables.hazards import note_standard
from apportion_adapters.tables.headers import cost_level
from apportion_adapters.tables.splitting import splitter
from apportion_adapters.tables.table import Row, Table

_LIMITS = {"min": ">=", "max": "<=", "fixed": "="}
_RELATIONS = {
    **dict.fromkeys((">=", "=>", "\u2265", "ge", "atleast"), ">="),
    **dict.fromkeys(("<=", "=<", "\u2264", "le", "atmost"), "<="),
    **dict.fromkeys(("=", "==", "eq", "equals"), "="),
    **dict.fromkeys((">", "gt"), ">"),
    **dict.fromkeys(("<", "lt"), "<"),
}
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?:(?!\1)[.,](\d+))?")


def subject_column(table: Table) -> int | None:
    """The column that names the element."""
    return table.column("element", "event", "component")


def add_elements(table: Table, draft: Draft) -> None:
    """Add components, weights, own costs, and the constraints in Min, Max and Fixed."""
    own, weight, priced = subject_column(table), table.column("weight"), table.columns("cost")
    component = None if own == table.column("component") else table.column("component")
    if own is not None and table.titles[own].casefold() == "item" and table.columns("event"):
        own, component = table.column("event"), own
    limits = {c: r for role, r in _LIMITS.items() if (c := table.column(role)) is not None}
    note_standard(table, [*priced, *limits], draft)
    ignored = table.unknown_columns([], (*_LIMITS, "weight", "component"))
    if ignored := ignored + [table.titles[column] for column in table.columns("level")]:
        draft.warn(f"not read: {some(ignored)}; limits go in Min, Max or Fixed", table.place)
    numbers = _Numbers(table, [*priced, *table.columns("weight")])
    for row, place in table:
        name = table.needed(row, own, place)
        if name.casefold().rstrip(":") in ("total", "sum") and row is table.rows[-1]:
            draft.warn(f"'{name}' is read as the sum of the rows above, not as an element", place)
            break
        costs: dict[str | int, str] = {
            cost_level(table.titles[c]) or "": text
            for c in priced
            if (text := numbers.at(row, c, place))
        }
        owner, factor = table.text(row, component, place), numbers.at(row, weight, place)
        draft.elements.append(Element(name, owner or None, factor or None, costs or None, place))
        for column, relation in limits.items():
            if level := table.text(row, column, place):
                where = table.cell_place(place, column)
                draft.constraints.append(Constraint(name, relation, level, "", "level", where))


def add_constraints(table: Table, draft: Draft) -> None:
    """Add one constraint for each row."""
    columns = (subject_column(table), table.column("relation"), table.column("value"))
    for row, place in table:
        name, relation, value = (table.needed(row, column, place) for column in columns)
        relation = _RELATIONS.get(folded(relation).lstrip("'"), relation)
        reason = table.text(row, table.column("reason"), place)
        stated = Constraint(name, relation, value, reason, None, place)
        if value.startswith("element "):
            stated = stated._replace(value=value[8:], against="element")
        draft.constraints.append(stated)


def add_dependencies(tables: Sequence[Table], draft: Draft) -> None:
    """Add the groups. Rows with one group name make one group, in whichever table they stand."""
    groups: dict[str, Group] = {}
    for table in tables:
        columns = table.columns("member") or [subject_column(table) or table.column("events") or 0]
        split = None
        if columns == table.columns("events"):
            split = splitter(table, columns[0], draft.option("separator"), draft.warnings)
        name = ""
        for row, place in table:
            if not name or table.text(row, table.column("group"), place):
                name = table.needed(row, table.column("group"), place)
            cells = [table.needed(row, columns[0], place)]
            cells += filter(None, (table.text(row, column, place) for column in columns[1:]))
            group = groups.get(folded(name), Group(name, (), "", place))
            groups[folded(name)] = group._replace(
                members=[*group.members, *(split(cells[0]) if split else cells)],
                reason=group.reason or table.text(row, table.column("reason"), place),
            )
    for group in groups.values():
        if len(set(group.members)) < 2:
            draft.warn(f"group '{group.name}' has only one member", group.place)
    draft.dependencies += groups.values()


class _Numbers:
    """Numbers with a decimal point or comma. 1,500 is read only where the table shows which."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self._table = table
        cells = {_digits(row[column]) for row in table.rows for column in columns}
        plain = [cell for cell in cells if not _GROUPED.fullmatch(cell)]
        self._marks = {mark for mark in ".," if any(mark in cell for cell in plain)}

    def at(self, row: Row, column: int | None, place: Place) -> str:
        raw = self._table.text(row, column, place)
        if not raw or column is None:
            return ""
        text, where = _digits(raw), self._table.cell_place(place, column)
        if grouped := _GROUPED.fullmatch(text):
            mark = grouped[1]
            usual = set() if self._table.decimal_comma else {"."}
            if grouped[2] or grouped[3]:
                text = text.replace(mark, "")
            elif (self._marks or usual) != {mark}:
                message = f"'{raw}' can be read two ways; leave out thousands separators"
                raise InputError(f"{message}, or add a fourth decimal", where)
        text = text.replace(",", ".")
        amount(text if re.fullmatch(r"[-+\d.eE]+", text) else raw, "this cell", where)
        return text


def _digits(cell: str) -> str:
    return re.sub(r"^[\u20ac$\u00a3]\s*|\s*[\u20ac$\u00a3]$|(?<=\d)[ '\u2019](?=\d{3})", "", cell)
