"""Tables of levels by element: an allocation to check, and the baseline of a study."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from apportion.sdk import Assignment, standards
from apportion_adapters.formats.tables.asking import missing_column, only_column
from apportion_adapters.formats.tables.cells.levels import level_in, read_level
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.cells.names import names_in
from apportion_adapters.formats.tables.kinds import elements
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, standard_in


def assignments(
    reading: Reading, subject: int, columns: Sequence[int], is_name: Callable[[str], bool]
) -> list[Assignment]:
    """Return each row's level. It is that of the first of these columns that is filled there."""
    table, rows = reading.table, []
    reading.use(subject, "element")
    for row, place in table:
        column = next((c for c in columns if table.text(row, c, place)), columns[0])
        cell = table.needed(row, column, place)
        titled = standard_in(table.titles[column])
        level = next((text for s in standards() if (text := level_in(cell, s))), None)
        level = level or read_level(table, column, cell, place, titled or standards()[0])
        if titled and not any(standard.named_in(level) for standard in standards()):
            level = titled.labelled(level)
        listed = names_in(table.needed(row, subject, place), is_name)
        names = listed if all(map(is_name, listed)) else [row[subject]]
        for name in with_meanings(table, subject, names):
            rows.append(Assignment(name, level, place))
    return rows


def _fits(header: Titles) -> bool:
    return header.has_subject and "level" in header.has and not header.has_risk


def _read_baseline(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    column = reading.use(only_column(table, "baseline", "level"), "baseline")
    if column is None:
        raise missing_column(table, "baseline", "the levels")
    reading.statements.baseline += assignments(
        reading, elements.subject_column(table, known), [column], known.is_named
    )
    return reading


def baseline_sheet(stated: Stated) -> Sheet:
    """Return the agreed allocation."""
    rows = [(row.element, stated.level(row.level)) for row in stated.study.baseline or ()]
    return Sheet("Baseline", ("Element", "Baseline"), rows)


KIND = TableKind(name="allocation", fits=_fits, read=elements.KIND.read)
"""Among a study's inputs, its levels bind nothing. The rest is read as any table of elements."""

BASELINE = TableKind(
    name="baseline",
    fields=[Field("baseline", "Baseline")],
    fits=lambda header: header.has_subject and "baseline" in header.has,
    read=one_by_one(_read_baseline),
)
