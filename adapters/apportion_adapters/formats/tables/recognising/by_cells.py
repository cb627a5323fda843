"""What a table's own cells tell of its kind, before any other table is read."""

from __future__ import annotations

from apportion_adapters.formats.tables.kinds import faulttree_plus, settings
from apportion_adapters.formats.tables.kinds.matrix import marked_columns
from apportion_adapters.formats.tables.kinds.targets import risk_columns
from apportion_adapters.formats.tables.recognising.by_header import COMMON, RESEMBLES
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.helpers.cell_text import is_date
from apportion_adapters.helpers.gate_types import is_gate_type

NO_TABLE = "no table of a study is in it"
_TOPICS = {
    "fmeda": "an FMEA",
    "requirement": "requirements",
    "allocated": "requirements",
    "test": "tests",
    "signal": "signals",
    "part": "parts",
}


def topic_of(table: Table, *fields: str) -> str:
    """Return what else a table's titles say that it is about, among the topics of these fields."""
    return next((_TOPICS[field] for field in fields or _TOPICS if table.columns(field)), "")


def by_cells(table: Table) -> Table:
    """Correct the verdict of the header where the cells deny it."""
    if table.is_chosen:
        return table
    kind, topic = table.kind, topic_of(table)
    if kind in ("gates", RESEMBLES + "gates") and not _has_gate_types(table):
        is_titled = bool(table.columns("gate")) or word_of(table.grid.name) == "gates"
        if not is_titled or (topic and kind != "gates"):
            return table.taken_for(COMMON)
    if kind.startswith(RESEMBLES) and topic:
        return table.taken_for(COMMON)
    if kind == "settings" and not settings.holds_settings(table):
        return table.left(NO_TABLE)
    if kind in ("", COMMON) and faulttree_plus.is_named_as_events(table):
        return table.taken_for(faulttree_plus.LISTS.name)
    if kind in ("hazards", COMMON) and table.columns("hazard") and not topic and _is_matrix(table):
        return table.taken_for("cut sets", "its cells are marks")
    return table


def _has_gate_types(table: Table) -> bool:
    cells = (cell for column in table.columns("type") for cell in table.filled(column))
    return any(is_gate_type(cell) or is_date(cell) for cell in cells)


def _is_matrix(table: Table) -> bool:
    has_targets = table.kind == "hazards" or table.columns("level", "severity")
    marked = marked_columns(table) if has_targets else []
    has_crosses = any(row[column] in ("x", "X") for row in table.rows for column in marked)
    return len(marked) > 1 and (has_crosses or not risk_columns(table))
