"""The readings that a table's cells allow, where its titles do not tell. Each is an answer."""

from __future__ import annotations

from collections.abc import Iterator

from apportion.sdk import Answer
from apportion_adapters.formats.tables.asking import columns_are
from apportion_adapters.formats.tables.cells.contents import (
    content_of,
    mostly_holds,
    names_held,
    repeats,
)
from apportion_adapters.formats.tables.cells.names import pieces
from apportion_adapters.formats.tables.fields import NAME_LISTS, OF_NO_BEARING, REMARKS
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.gate_types import is_gate_type

_MOST_GATE_TYPES = 6  # a column with more distinct words holds no types
_MOST_ANSWERS = 7


def proposals(table: Table, known: Known) -> list[Answer]:
    """Return the ways to read a table, the likeliest first."""
    columns = _Columns(table, known)
    answers = [
        *_as_constraints(columns),
        *_as_gates(columns),
        *as_pairs(table, columns.elements, columns.verdicts),
        *_as_elements(columns),
        *_as_cut_sets(columns),
        *_as_hazards(columns),
    ]
    return list({tuple(answer.settings): answer for answer in answers}.values())[:_MOST_ANSWERS]


def has_gate_types(table: Table, column: int) -> bool:
    """Tell whether half or more of a column's distinct cells are types of gate."""
    cells = table.filled(column)
    return 0 < len(cells) <= 2 * sum(map(is_gate_type, cells[: 2 * _MOST_GATE_TYPES]))


class _Columns:
    """A table's columns, sorted by what their cells hold."""

    def __init__(self, table: Table, known: Known) -> None:
        self.table, self.known = table, known
        free = [c for c, field in enumerate(table.fields) if field != "skip"]
        content = {column: content_of(table, column, known) for column in free}
        self.hazards = [c for c in free if names_held(table, c, known.targets.__contains__)]
        self.elements = [
            c for c in free if c not in self.hazards and mostly_holds(table, c, known.is_element)
        ]
        self.levels = [c for c in free if content[c] == "levels" or table.fields[c] == "level"]
        self.numbers = [c for c in free if content[c] == "digits"]
        self.texts = [
            column
            for column in free
            if content[column] in ("words", "prose", "classes")
            and table.fields[column] not in REMARKS - {"name"}
            and column not in self.levels
        ]
        self.names = [column for column in self.texts if content[column] != "prose"]
        naming = {*self.elements, *self.hazards}
        self.verdicts = [c for c in free if content[c] in ("words", "marks") and c not in naming]
        self.verdicts = [
            column for column in self.verdicts if table.fields[column] not in OF_NO_BEARING
        ]
        self.verdicts.sort(key=lambda column: content[column] != "marks")

    def listed(self, columns: list[int]) -> str:
        return ", ".join(map(self.table.quoted, columns))

    def with_level(self, fields: dict[int, str]) -> dict[int, str]:
        """Add the column of levels to a reading, unless its title says so already."""
        if self.levels and not self.table.columns("level", "severity"):
            return fields | {self.levels[0]: "level"}
        return fields


def _as_constraints(columns: _Columns) -> Iterator[Answer]:
    table = columns.table
    for column in range(1, len(table.titles) - 1):
        cells = table.filled(column)
        if table.fields[column] == "relation" or (cells and all(c[0] in "<=>" for c in cells)):
            fields = {column - 1: "element", column: "relation", column + 1: "value"}
            text = f"These are constraints on the elements under {table.quoted(column - 1)}"
            yield columns_are(table, fields, text, "constraints")


def _as_gates(columns: _Columns) -> Iterator[Answer]:
    """Offer gates where a column holds their types, or the first names come back as inputs."""
    table, texts = columns.table, columns.texts
    types = [column for column in texts if has_gate_types(table, column)]
    if not types and len(texts) > 2:
        later = {p for c in texts[2:] for cell in table.filled(c) for p in pieces(cell)}
        if not later.isdisjoint(table.filled(texts[0])):
            few = [c for c in texts[1:-1] if len(table.filled(c)) <= _MOST_GATE_TYPES]
            types = sorted(few, key=lambda column: max(map(len, table.filled(column))))[:1]
    if not types or texts[0] >= types[0]:
        return
    inputs = [column for column in columns.names if column > types[0]]
    # One input too many lowers a level, so the columns that belong together come first.
    for chosen in (_series(table, inputs), inputs[:1], inputs):
        if chosen:
            fields = {texts[0]: "gate", types[0]: "type", **_numbered(chosen, "input", "inputs")}
            text = (
                f"These are gates: {table.quoted(texts[0])} names them, {table.quoted(types[0])} "
                f"has their types, and {columns.listed(chosen)} their inputs"
            )
            yield columns_are(table, columns.with_level(fields), text, "gates")


def _series(table: Table, columns: list[int]) -> list[int]:
    """Return those of these columns whose titles differ only in a number at the end."""
    stems = [table.titles[column].rstrip("0123456789") for column in columns]
    return [column for column, stem in zip(columns, stems, strict=True) if stems.count(stem) > 1]


def _numbered(columns: list[int], stem: str, alone: str) -> dict[int, str]:
    if len(columns) == 1:
        return {columns[0]: alone}
    return {column: f"{stem} {number}" for number, column in enumerate(columns, 1)}


def _as_cut_sets(columns: _Columns) -> Iterator[Answer]:
    table = columns.table
    if columns.elements and not columns.hazards and not columns.levels:
        return
    others = [column for column in columns.texts if column not in columns.elements]
    hazard = next(iter(columns.hazards or table.columns("hazard") or others), None)
    if hazard is None:
        return
    beside = [c for c in columns.names if c > hazard and c not in columns.hazards]
    after_level = [column for column in beside if columns.levels and column > columns.levels[0]]
    titled = [column for column in beside if table.fields[column] in NAME_LISTS]
    sets = [column for column in columns.numbers if repeats(table, column)]
    series = _series(table, beside)
    for events in (series, columns.elements, titled, after_level, beside, beside[-1:]):
        if not events:
            continue
        text = (
            f"These are cut sets: {table.quoted(hazard)} names the hazard, and "
            f"{columns.listed(events)} the events"
        )
        fields = columns.with_level({hazard: "hazard", **_numbered(events, "event", "cut set")})
        yield columns_are(table, fields, text, "cut sets")
        if len(events) == 1 and sets:
            text += f"; rows with one number under {table.quoted(sets[0])} are one cut set"
            yield columns_are(
                table, fields | {events[0]: "event", sets[0]: "set"}, text, "cut sets"
            )


def _as_hazards(columns: _Columns) -> Iterator[Answer]:
    table = columns.table
    hazard = next(iter(columns.hazards or columns.texts), None)
    if hazard is None or hazard in columns.elements:
        return
    for level in (columns.levels or columns.numbers)[:2]:
        text = f"{table.quoted(level)} has the targets of the hazards under {table.quoted(hazard)}"
        yield columns_are(table, {hazard: "hazard", level: "level"}, text, "hazards")
    if not columns.levels and not columns.known.targets and len(columns.texts) > 2:
        last = columns.texts[-1]
        text = f"{table.quoted(last)} has the severity of the hazards under {table.quoted(hazard)}"
        yield columns_are(table, {hazard: "hazard", last: "severity"}, text, "hazards")


def as_pairs(table: Table, sides: list[int], verdicts: list[int]) -> Iterator[Answer]:
    """Offer the readings under which each row is about the independence of its elements."""
    if len(sides) < 2:
        return
    for status in verdicts[:3]:
        text = f"{table.quoted(status)} says whether the elements of a row are independent"
        fields = {**_numbered(sides, "side", ""), status: "status"}
        yield columns_are(table, fields, text, "independence")
    text = "The elements of each row depend on each other"
    yield columns_are(table, _numbered(sides, "element", ""), text, "dependencies")


def _as_elements(columns: _Columns) -> Iterator[Answer]:
    table, known = columns.table, columns.known
    holding = [c for c in columns.texts if names_held(table, c, known.is_element)]
    subject = next(iter(columns.elements or holding), None)
    if subject is None:
        return
    if not all(len(pieces(cell)) == 1 or known.is_element(cell) for cell in table.filled(subject)):
        text = f"The elements in one cell of {table.quoted(subject)} depend on each other"
        yield columns_are(table, {subject: "members"}, text, "dependencies")
        return
    for level in columns.levels[:1]:
        for field, limit in (("min", "lowest"), ("max", "highest")):
            text = f"{table.quoted(level)} has the {limit} level that each element may have"
            yield columns_are(table, {subject: "element", level: field}, text, "elements")
    text = f"Its columns tell about the elements under {table.quoted(subject)}"
    yield columns_are(table, {subject: "element"}, text, "elements")
