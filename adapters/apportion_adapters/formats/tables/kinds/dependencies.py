"""Tables of dependent groups. Rows with one group name make one group, in whichever table."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Group
from apportion.sdk import folded
from apportion_adapters.formats.tables.asking import missing_column, only_column, quoted
from apportion_adapters.formats.tables.cells.lists import split_column, with_meanings
from apportion_adapters.formats.tables.cells.names import names_in
from apportion_adapters.formats.tables.kinds.elements import BEARING, subject_column
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles
from apportion_adapters.formats.tables.kinds.layouts import refuse_untitled
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field

_GROUP = Field(
    "group",
    "Group, Dependent group, Dependency group, Common cause, CCF group, Gruppe, Groupe, 共因组",
)


def _fits(header: Titles) -> bool:
    is_about_elements = header.has_any(*set(BEARING) - {"component"})
    has_members = header.has_subject or header.has_any("events", "member")
    return "group" in header.has and has_members and not is_about_elements


def _read(tables: Sequence[Table], known: Known) -> list[Reading]:
    readings = [Reading(table, known) for table in tables]
    groups: dict[str, tuple[Group, list[str], Reading]] = {}
    for reading in readings:
        for part in _rows(reading, known):
            group, members, first = groups.setdefault(folded(part.name), (part, [], reading))
            members += part.members
            groups[folded(part.name)] = (
                group._replace(reason=group.reason or part.reason),
                members,
                first,
            )
    alone: dict[Reading, list[Group]] = {}
    for group, members, reading in groups.values():
        reading.statements.dependencies.append(group._replace(members=members))
        if len(set(members)) < 2 and reading.table.kind == KIND.name:
            alone.setdefault(reading, []).append(group)
    for reading, lone_groups in alone.items():
        reading.ask(
            "group",
            sorted(f"{group.name}: {group.members[0]}" for group in lone_groups),
            f"group {quoted(group.name for group in lone_groups)} has only one member, so it has "
            "no effect. Is one missing?",
            lone_groups[0].place,
            as_it_is="No, none is missing",
        )
    return readings


def _rows(reading: Reading, known: Known) -> list[Group]:
    """Return each row as a group. With no column for the group, each row is one of its own."""
    table = reading.table
    is_beside_other_facts = table.kind != KIND.name
    names = reading.use(only_column(table, "group"), "group")
    reasons = reading.use(only_column(table, "reason"), "reason")
    members = _members(reading, known)
    if names is None and all(len(row) < 2 for row in members):
        raise missing_column(table, "group", "the group")
    if names is not None:
        reading.labels[names] = "group"
    if not is_beside_other_facts:
        refuse_untitled(reading, "attribute")
    groups, name = [], ""
    for (row, place), listed in zip(table, members, strict=True):
        if names is None:
            name = f"{table.name}, row {place.line}"
        elif is_beside_other_facts or row[names]:
            name = table.text(row, names, place)
        elif not name:
            name = table.needed(row, names, place)
        if not listed:
            table.needed(row, reading.columns_used_as("element", "elements")[0], place)
        for group in with_meanings(table, names or 0, [name] if name else []):
            groups.append(Group(group, listed, table.text(row, reasons, place), place))
            for member in listed:
                reading.refer(member, place, is_needed=True)
    return groups


def _members(reading: Reading, known: Known) -> list[list[str]]:
    table = reading.table
    columns = table.columns("member")
    if table.columns("element", "event", "component"):
        columns.append(subject_column(table, known))
    lists = [] if columns else table.columns("events")
    if not columns and not lists:
        raise missing_column(table, "elements", "the elements")
    members: list[list[str]] = [[] for _ in table.rows]
    for column in columns:
        reading.use(column, "element")
        for listed, (row, place) in zip(members, table, strict=True):
            names = names_in(table.text(row, column, place), known.is_named)
            listed += with_meanings(table, column, names)
    for column in lists:
        cells = split_column(reading, column, "elements", {*known.events, *known.components})
        for listed, cell in zip(members, cells, strict=True):
            listed += cell
    return members


def _write(stated: Stated) -> Sheet:
    groups = stated.study.dependencies
    taken = {folded(group.name) for group in groups if not stated.is_new(group.place)}
    rows: list[tuple[Cell, ...]] = []
    for name, members, reason, place in groups:
        if stated.is_new(place):
            while folded(name) in taken or not name:
                name += f" ({len(taken) + 1})"
            taken.add(folded(name))
            rows += [(name, member, reason or None) for member in members]
    return Sheet("Dependencies", ("Group", "Element", "Reason"), rows)


KIND = TableKind(
    name="dependencies",
    fields=[_GROUP],
    fits=_fits,
    signs=({"group", "reason"},),
    read=_read,
    write=_write,
)
