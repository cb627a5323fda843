"""What a row can say of an event or a component, in whichever kind of table it stands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import filterfalse, product

from apportion import Constraint, Element, Hosting
from apportion.sdk import Answer, Place, folded
from apportion_adapters.formats.tables.asking import brief, cell_means, only_column, quoted
from apportion_adapters.formats.tables.cells.keywords import YES_OR_NO, keyword
from apportion_adapters.formats.tables.cells.levels import read_level
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.cells.names import names_in
from apportion_adapters.formats.tables.cells.numbers import Numbers
from apportion_adapters.formats.tables.kinds.targets import note_standard
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import ATTRIBUTE, Field, cost_level
from apportion_adapters.helpers.cell_text import BLANKS, Row, for_people
from apportion_adapters.helpers.event_kinds import is_known_kind, kind_in
from apportion_adapters.helpers.event_names import is_filler

FIELDS = (
    Field("kind", "Kind, Event kind, Art, Nature, 种类"),
    Field("eventtype", "Event type, Ereignistyp, Type d'événement, 事件类型"),
    Field("category", "Category, Class, Kategorie, Catégorie, 类别"),
    Field("weight", "Weight, Cost weight, Gewichtung, Pondération, 权重"),
    Field("min", "Min, Minimum, Min level, Minimum level, At least", "Min {}, Minimum {}"),
    Field("max", "Max, Maximum, Max level, Maximum level, At most", "Max {}, Maximum {}"),
    Field(
        "fixed",
        "Fixed, Fixed level, Preferred, Preferred level, Festgelegt, Imposé, 固定",
        "Fixed {}, Preferred {}",
    ),
    Field("host", "Host, Hosted on, Runs on, Hôte, 宿主"),
    Field("contained", "Contained, Partitioned"),
    Field("monitors", "Monitors"),
    Field("monitored by", "Monitored by"),
)
LIMITS = {"min": ">=", "max": "<=", "fixed": "="}

_STATED_KINDS = ("kind", "eventtype")
_MOST_KINDS_OFFERED = 8
_CONTAINED = YES_OR_NO | {"contained": True}
_CONTAINED_OFFERS = {"no": "It is not contained", "yes": "It is contained"}

_Subjects = Sequence[Sequence[str]]


def read_facts(
    reading: Reading, subjects: _Subjects, known: Known, component: int | None = None
) -> None:
    """Read the columns about the `subjects` of each row.

    `component` is the column of their components, where its title does not say so.
    """
    table, statements = reading.table, reading.statements
    reading.has_facts = True
    if component is None:
        component = _claim(reading, "component")
    reading.use(component, "component")
    weight = _claim(reading, "weight")
    priced = table.columns("cost") if table.kind == "elements" else []
    limits = {
        c: r for field, r in LIMITS.items() if (c := _claim(reading, field, "limit")) is not None
    }
    for column in priced:
        reading.use(column, "cost")
    standard = next(iter(note_standard(reading, [*priced, *limits])), known.standard)
    has_hosts = _read_hosts(reading, subjects)
    _read_monitors(reading, subjects, known)
    _read_kinds(reading, subjects)
    _note_labels(reading, component, known)
    for column in table.columns("probability"):
        if table.kind != "cut sets":  # there it is as likely that of the whole cut set
            for (row, place), names in zip(table, subjects, strict=True):
                for name in names:
                    statements.says_probability(name, row[column], place)
    if not (priced or limits or has_hosts or weight is not None or component is not None):
        return
    numbers = Numbers(table, [*priced, *table.columns("weight")])
    levels = {column: cost_level(table.read_as[column]) or "" for column in priced}
    for (row, place), names in zip(table, subjects, strict=True):
        for name in names:
            costs: dict[str | int, str] = {
                level: cost for c, level in levels.items() if (cost := numbers.at(row, c, place))
            }
            owner, factor = table.text(row, component, place), numbers.at(row, weight, place)
            if name in known.events or name not in known.negated:
                element = Element(name, owner or None, factor or None, costs or None, place)
                statements.elements.append(element)
            for column, relation in limits.items():
                if cell := table.text(row, column, place):
                    level = read_level(table, column, cell, place, standard)
                    where = table.cell_place(place, column)
                    statements.constraints.append(
                        Constraint(name, relation, level, "", "level", where)
                    )


def _claim(reading: Reading, field: str, use: str = "") -> int | None:
    """Claim the column with this field, unless it is read as something else already."""
    if not set(reading.table.columns(field)) & set(reading.unused()):
        return None
    column = only_column(reading.table, field)
    return None if column in reading.uses else reading.use(column, use or field)


def _read_hosts(reading: Reading, subjects: _Subjects) -> bool:
    """Add a record for each host that a row names, or one for its mark alone."""
    table = reading.table
    hosts = [column for column in table.columns("host") if column in reading.unused()]
    for column in hosts:
        reading.use(column, "host")
        reading.labels[column] = "host"
    contained = _claim(reading, "contained")
    if not hosts and contained is None:
        return False
    for (row, place), names in zip(table, subjects, strict=True):
        named = [host for column in hosts for host in hosts_in(table, row, column, place)]
        is_contained = None
        if contained is not None and (mark := table.text(row, contained, place)):
            what = "word for yes or no"
            is_contained = keyword(
                table, contained, mark, place, _CONTAINED, what, _CONTAINED_OFFERS
            )
            named = named or [""]
        for name in names:
            reading.statements.hosts += (Hosting(name, host, is_contained, place) for host in named)
    return bool(hosts)


def hosts_in(table: Table, row: Row, column: int, place: Place) -> list[str]:
    """Return the hosts that a cell lists."""
    listed = [part.strip() for part in re.split("[;,\n]", table.text(row, column, place))]
    return [host for host in with_meanings(table, column, listed) if host and not is_filler(host)]


def _read_monitors(reading: Reading, subjects: _Subjects, known: Known) -> None:
    """Hold each safety mechanism at least at the level of the elements that it monitors."""
    table = reading.table
    for column in table.columns("monitors", "monitored by"):
        reading.use(column, table.fields[column])
        for (row, place), names in zip(table, subjects, strict=True):
            cell, where = table.text(row, column, place), table.cell_place(place, column)
            others = with_meanings(table, column, names_in(cell, known.is_named))
            for name, other in product(names, filterfalse(is_filler, others)):
                is_monitor = table.fields[column] == "monitors"
                monitor, monitored = (name, other) if is_monitor else (other, name)
                reading.refer(other, where, is_needed=is_monitor)
                if is_monitor:  # a row of its own shows that the name is no slip
                    reading.outside_logic.add(monitor)
                    reading.statements.elements.append(Element(monitor, place=place))
                reason = f"it monitors {monitored}"
                constraint = Constraint(monitor, ">=", monitored, reason, "element", where)
                reading.statements.constraints.append(constraint)


def _read_kinds(reading: Reading, subjects: _Subjects) -> None:
    """Read which events are conditions. A word that is not known may well mean one."""
    table = reading.table
    for column in table.columns(*_STATED_KINDS, "type", "category"):
        if column in reading.uses:
            continue
        is_stated = table.fields[column] in _STATED_KINDS
        unknown: dict[str, Place] = {}
        for (row, place), names in zip(table, subjects, strict=True):
            text = for_people(row[column])
            if text in BLANKS or not names:
                continue
            is_sure = is_stated or table.is_explained(column, text)
            for name in names:
                if kind := kind_in(name, text, table.title(column), place, is_stated=is_sure):
                    reading.statements.kinds.append(kind)
                    reading.use(column, "kind")
            if not is_known_kind(text):
                unknown.setdefault(text, place)
        if is_stated:
            reading.use(column, "kind")
        reading.settled.add(column)
        if unknown:
            _ask_about_kinds(reading, column, unknown)


def _ask_about_kinds(reading: Reading, column: int, unknown: dict[str, Place]) -> None:
    table = reading.table
    answers: list[Answer] = [
        cell_means(table, column, text, "condition", f"'{brief(text)}' is a condition")
        for text in list(unknown)[:_MOST_KINDS_OFFERED]
    ]
    reading.ask(
        "word",
        ["kind", *sorted(unknown)],
        f"the kind {quoted(unknown)} is not known, so it counts as a failure of something that is "
        "developed. Is it a condition instead, such as weather or a person's action?",
        table.cell_place(next(iter(unknown.values())), column),
        answers,
        as_it_is="No, it is developed",
        is_exhaustive=len(unknown) == 1,
    )


def _note_labels(reading: Reading, component: int | None, known: Known) -> None:
    """Note the other columns whose equal values tie elements together, for the audit."""
    table = reading.table
    if component is not None and known.options.get("by") == "component":
        reading.labels[component] = "component"
    coupled = {folded(title) for title in known.options.get("coupled", ())}
    for column in range(len(table.titles)):
        title = table.title(column).removeprefix(ATTRIBUTE)
        if folded(title) in coupled and table.fields[column] != "skip":
            reading.labels.setdefault(column, title.casefold())
