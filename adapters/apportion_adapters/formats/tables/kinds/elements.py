"""Tables of events and components: their descriptions, kinds, costs, limits and hosts."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import Kind
from apportion.sdk import amount, shell_word, standards
from apportion_adapters.formats.tables.asking import missing_column
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.kinds import facts
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.facts import LIMITS, read_facts
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.kinds.layouts import refuse_untitled
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import NOT_BINDING, Reading
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import is_identifier, word_of
from apportion_adapters.helpers.cell_text import for_people
from apportion_adapters.helpers.event_kinds import kind_in, written
from apportion_adapters.helpers.event_names import is_plain

BEARING = (
    "component",
    "kind",
    "eventtype",
    "weight",
    "cost",
    *LIMITS,
    "host",
    "contained",
    "monitors",
)
"""The fields by which this table bears on levels."""
MASS = "mass"
"""The field of a column titled "Weight" that is no weight on the costs."""
MASS_UNIT = re.compile(r"(?i)[(\[]\s*(k?g|lbs?|oz|t)\s*[)\]]")


def _fits(header: Titles) -> bool:
    if not header.has_subject:
        return False
    lowest = {word for standard in standards() if len(word := word_of(standard.levels[0])) > 1}
    has_costs = header.fields.count("cost") > 1 and not header.has_risk
    if has_costs or header.words & lowest or header.has_any("weight", *LIMITS):
        return True
    if header.has_any("element", "event") and header.has_any("component", "kind"):
        return True
    return header.has_any("host", "contained", "monitors", "monitored by")


def subject_columns(table: Table) -> list[int]:
    """Return the columns that could name the element, the likeliest first."""
    events, elements = table.columns("event"), table.columns("element")
    is_item = [word_of(table.read_as[column]) for column in elements] == ["item"]
    named = [*events, *elements] if is_item else [*elements, *events]
    named.sort(key=lambda c: (c not in table.chosen, not is_identifier(table.read_as[c])))
    return [*named, *table.columns("id", "other id", "name"), *table.columns("component")]


def subject_column(table: Table, known: Known) -> int:
    """Return the column that names the element: the one with the names that the logic uses."""
    columns = subject_columns(table)
    if not columns:
        raise missing_column(table, "element", "the names of the elements")
    if len(columns) > 1 and columns[0] not in table.chosen:
        for names in (known.events, known.components):
            if joining := [c for c in columns if not names.isdisjoint(table.filled(c))]:
                return joining[0]
    titled = [c for c in columns if table.fields[c] in ("element", "event", "component")]
    return (titled or columns)[0]


def names_listed(table: Table) -> set[str]:
    """Return the names that a table lists. They settle doubts in the logic, which is read first."""
    return {name for column in subject_columns(table) for name in table.filled(column)}


def names_declared(table: Table) -> set[str]:
    """Return the names that a table gives a kind, so that no doubt is left that they are events."""
    return {
        row[subject]
        for subject in subject_columns(table)[:1]
        for column in table.columns("kind")
        for row in table.rows
        if kind_in(row[subject], row[column], "", table.place, is_stated=True)
    }


def components_listed(tables: Sequence[Table], known: Known) -> set[str]:
    """Return the components that these tables give the events of the logic."""
    components: set[str] = set()
    for table in tables:
        events = (name for c in table.columns("event", "element") for name in table.filled(c))
        if table.kind == KIND.name and not known.events.isdisjoint(events):
            components.update(*map(table.filled, table.columns("component")))
    return components


def _read(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    subject = subject_column(table, known)
    reading.use(subject, "element")
    subjects = []
    for row, place in table:
        subjects.append(with_meanings(table, subject, [table.needed(row, subject, place)]))
        for name in subjects[-1]:
            reading.refer(name, place)
    # Beside an event, the item is its component.
    items = [c for c in table.columns("element") if word_of(table.read_as[c]) == "item"]
    owners = [c for c in items if c != subject and set(table.columns("component")) <= {subject}]
    read_facts(reading, subjects, known, next(iter(owners), None))
    refuse_untitled(reading, "attribute")
    reading.subject, reading.subjects = "element", subjects
    for column in table.columns("level"):
        reading.use(column, "", NOT_BINDING)
    for column in table.columns(MASS):
        if not MASS_UNIT.search(table.titles[column]):
            message = f"{table.quoted(column)} is read as a mass; if it weighs the costs, give"
            option = shell_word(f"{table.title(column)}=weight")
            reading.statements.warn(f"{message} --column {option}", table.place)
    keep_attributes(reading)
    _note_list_of_events(reading, subject)
    return reading


def _note_list_of_events(reading: Reading, subject: int) -> None:
    """Note the names and descriptions in a table that is meant as a list of the events."""
    table = reading.table
    texts = [column for column in reading.columns_used_as("description") if table.filled(column)]
    has_other_use = table.columns("weight", "cost", "kind", "host", *LIMITS)
    is_titled = table.fields[subject] == "event" and not has_other_use
    is_list = texts or is_titled or table.columns("probability", "rate")
    if is_list and table.fields[subject] != "component":
        for row in table.rows:
            reading.listed[row[subject]] = "".join(for_people(row[column]) for column in texts)


def _write(stated: Stated) -> Sheet:
    study, model, standard = stated.study, stated.model, stated.standard
    # A level may be named like another column, as "Min" or "E1" would be.
    costs = [t if stated.field_of(t) == "cost" else f"Cost {t}" for t in standard.levels]
    titles = ("Component", "Weight", "Min", "Max", "Fixed", *costs, "Kind", "Host", "Contained")
    rows: dict[str, dict[str, Cell]] = {} if stated.kept else {name: {} for name in model.costs}
    for name, component, weight, prices, place in study.elements:
        if stated.is_new(place):
            cells = rows.setdefault(name, {})
            if component:
                cells["Component"] = component
            if weight is not None:
                cells["Weight"] = amount(weight, "")
            for level, cost in (prices or {}).items():
                cells[costs[standard.rank(level) or 0]] = amount(cost, "")
    if stated.kept:  # beside the user's sheets, a row with a name alone would say nothing
        for name, cells in rows.items():
            if not any(cells.values()):
                cells["Component"] = model.component_of.get(name)
    for name, kind in _kinds(stated).items():
        rows.setdefault(name, {})["Kind"] = kind
    for name, host, is_contained, place in study.hosts:
        if stated.is_new(place):
            cells = rows.setdefault(name, {})
            cells["Host"] = "; ".join(str(h) for h in (cells.get("Host"), host) if h) or None
            if is_contained is not None and cells.get("Contained") != "no":
                cells["Contained"] = "yes" if is_contained else "no"
    for name in (*model.costs, *model.element_of, *model.component_of.values()):
        words = stated.new_words.describe("element", name)
        if words.text or words.attributes:
            rows.setdefault(name, {})
    table = [[name, *map(cells.get, titles)] for name, cells in rows.items()]
    return stated.described(Sheet("Elements", ("Element", *titles), table), "element")


def _kinds(stated: Stated) -> dict[str, str]:
    """Return the conditions, and "failure" for each event that would otherwise be read as none."""
    study = stated.study
    options = study.settings if stated.kept else {}
    in_settings = {*options.get("condition", ()), *options.get("failure", ())}

    def is_new(kind: Kind) -> bool:
        return stated.is_new(kind.place) and kind.name not in in_settings

    failures = [event for event in stated.model.element_of if not is_plain(event)]
    if stated.kept:
        hazards = [hazard for hazard in study.hazards if stated.is_new(hazard.place)]
        in_new_logic = {e for hazard in hazards for events in hazard.cut_sets or () for e in events}
        gates = [gate for gate in study.gates.values() if stated.is_new(gate.place)]
        in_new_logic.update(event for gate in gates for event in gate.events)
        failures = [event for event in failures if event in in_new_logic]
    failures += [kind.name for kind in study.kinds if kind.kind == "failure" and is_new(kind)]
    conditions = {e: written(kind) for e, kind in stated.model.conditions.items() if is_new(kind)}
    return dict.fromkeys(failures, "failure") | conditions


KIND = TableKind(
    name="elements", fields=facts.FIELDS, fits=_fits, read=one_by_one(_read), write=_write
)
