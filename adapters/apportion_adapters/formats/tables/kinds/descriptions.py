"""A list of hazards or gates that gives them words, but no targets."""

from __future__ import annotations

from apportion_adapters.formats.tables.asking import missing_column
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.kind import TableKind, one_by_one
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table


def naming_column(table: Table, known: Known) -> int | None:
    """Return the column that is titled as a name, and names hazards or gates of the study."""
    for column in table.columns("hazard", "gate", "id", "other id"):
        if any(cell in known.hazards or cell in known.gates for cell in table.filled(column)):
            return column
    return None


def _read(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    column = reading.use(naming_column(table, known), "hazard")
    if column is None:
        raise missing_column(table, "hazard", "the names of hazards or gates")
    names = {*known.hazards, *known.gates}
    reading.subject = "gate" if known.hazards.isdisjoint(table.filled(column)) else "hazard"
    reading.subjects = [[row[column]] if row[column] in names else [] for row in table.rows]
    keep_attributes(reading)
    return reading


KIND = TableKind(name="descriptions", read=one_by_one(_read))
