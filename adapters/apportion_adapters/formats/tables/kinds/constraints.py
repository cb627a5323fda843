"""Tables of constraints: an element against a level or another element."""

from __future__ import annotations

from apportion import Constraint
from apportion.sdk import standards
from apportion_adapters.formats.tables.asking import missing_column, only_column
from apportion_adapters.formats.tables.cells.keywords import keyword
from apportion_adapters.formats.tables.kinds.elements import subject_column
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.kinds.layouts import refuse_untitled
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field

_RELATIONS = {
    **dict.fromkeys((">=", "=>", "\u2265", "ge", "atleast"), ">="),
    **dict.fromkeys(("<=", "=<", "\u2264", "le", "atmost"), "<="),
    **dict.fromkeys(("=", "==", "eq", "equals"), "="),
    **dict.fromkeys((">", "gt"), ">"),
    **dict.fromkeys(("<", "lt"), "<"),
}
_OFFERS = {">=": "At least", "=": "Equal to", "<=": "At most", ">": "Above", "<": "Below"}
_ELEMENT = "element "  # goes before an element that is named like a level


def _fits(header: Titles) -> bool:
    return header.has_subject and {"relation", "value"} <= header.has


def _read(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    subject = reading.use(subject_column(table, known), "element")
    relation = reading.use(only_column(table, "relation"), "relation")
    if relation is None:
        raise missing_column(table, "relation", "the relation")
    values = reading.use(only_column(table, "value", "level"), "value")
    if values is None:
        raise missing_column(table, "value", "the value")
    reasons = reading.use(only_column(table, "reason"), "reason")
    refuse_untitled(reading, "attribute")
    for row, place in table:
        name, word, value = (table.needed(row, c, place) for c in (subject, relation, values))
        sign = keyword(table, relation, word, place, _RELATIONS, "relation", _OFFERS)
        constraint = Constraint(name, sign, value, table.text(row, reasons, place), None, place)
        if value.startswith(_ELEMENT):
            constraint = constraint._replace(value=value.removeprefix(_ELEMENT), against="element")
        reading.statements.constraints.append(constraint)
        reading.refer(name, place, is_needed=True)
        if all(standard.rank(value) is None for standard in standards()):
            reading.refer(str(constraint.value), place, is_needed=True)
            if name in known.declared_elements and known.is_element(str(constraint.value)):
                reading.outside_logic.add(name)  # as a safety mechanism is
    return reading


def _write(stated: Stated) -> Sheet:
    standard = stated.standard
    rows: list[tuple[Cell, ...]] = []
    # The model also has the limits that follow from hosts, items and options.
    constraints = set(stated.study.constraints)
    limits = (limit for limit in stated.model.limits if limit.stated in constraints)
    for limit in {id(limit.stated): limit for limit in limits}.values():
        element, relation, value, reason, _, place = limit.stated
        if isinstance(limit.value, int):
            value = standard.labelled(standard.levels[limit.value])
        elif standard.rank(value) is not None or str(value).startswith(_ELEMENT):
            value = f"{_ELEMENT}{value}"
        if stated.is_new(place):
            rows.append((element, relation, value, reason or None))
    return Sheet("Constraints", ("Element", "Relation", "Value", "Reason"), rows)


KIND = TableKind(
    name="constraints",
    fields=[Field("relation", "Relation, Operator, Op, 关系")],
    fits=_fits,
    signs=({"element", "value"}, {"relation", "value"}, {"element", "relation"}),
    read=one_by_one(_read),
    write=_write,
)
