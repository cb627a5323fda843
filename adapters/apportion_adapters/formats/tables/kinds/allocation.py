"""Tables of levels by element: an allocation to check, and the baseline of a study."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence

from apportion.sdk import Assignment, Place, Standard, standards
from apportion_adapters.formats.tables.asking import missing_column, only_column
from apportion_adapters.formats.tables.cells.keywords import unknown_word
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
        level = _plain_level(table, column, cell, place, titled or standards()[0])
        if titled and not any(standard.named_in(level) for standard in standards()):
            level = titled.labelled(level)
        listed = names_in(table.needed(row, subject, place), is_name)
        names = listed if all(map(is_name, listed)) else [row[subject]]
        for name in with_meanings(table, subject, names):
            rows.append(Assignment(name, level, place))
    return rows


def _plain_level(table: Table, column: int, cell: str, place: Place, standard: Standard) -> str:
    """Return a cell that is a level and nothing else. Any words beside one may take it back."""
    text = unicodedata.normalize("NFKC", cell)
    in_use = next(
        (other for other in (standard, *standards()) if other.rank(text) is not None), None
    )
    before, _, inside = text.rstrip(") ").partition("(")
    if in_use and inside:
        # No decomposition ends above the level that it came from: "D(B)" means something else.
        if (in_use.rank(before) or 0) <= (in_use.rank(inside) or 0):
            return text
    elif in_use:
        return text
    offers = {level: level for level in map(standard.labelled, standard.levels)}
    raise unknown_word(table, column, cell, place, "level", offers)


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
