"""Telling the rows of a table that are no data: captions, notes and totals."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from apportion_adapters.formats.tables.fields import LEVEL_AS_SOLVED, SKIP
from apportion_adapters.formats.tables.table import Note, Table
from apportion_adapters.helpers.cell_text import NUMBER, Row, is_date, unreadable

NOTE_START = re.compile(
    r"(?i)(notes?|nb|remarks?|comments?|legend|source|status|hinweis|anmerkung|bemerkung|remarque|"
    r"nota|注|备注)\s*\d*\s*[:\uff1a.)]|(checked|approved|prepared|reviewed|released|generated|"
    r"printed|geprüft|erstellt|freigegeben|vérifié|approuvé)\s|end of |[*#]+\s|\(?\d\)\s|"
    r"(page|seite|blatt) \d+ ?(/|of|von|sur|$)"
)
SOME_OF = re.compile(r"(?i)(?:displaying|showing|shown|listing|top|first)\W+([\d,]+) of ([\d,]+)")
COUNT = re.compile(
    r"(?i)^(?:(?:total )?(?:number|no\.?) of |total )(?:minimal )?cut ?sets\W+([\d,]+)$"
    r"|^(?:total\W+)?([\d,]+) (?:minimal )?cut ?sets(?: in total| found)?\W*$"
)
CUT_OFF = re.compile(
    r"(?i)^(\.\.\.|\u2026)$|truncat|cut.?off|\bmore (minimal )?cut ?sets|not (shown|listed)|"
    r"\btop \d+|max(imum|\.)? order|order limit|abgeschnitten|tronqu"
)
_TOTAL = re.compile(r"(?i)(sub|grand )?total|sum|summe|gesamt|somme|合计|总计|小计")
_ROWS_LOOKED_AT = 2000  # at each end of a long table
_LONGEST_NAME = 7  # in words


def is_sentence(text: str) -> bool:
    """Tell whether a text reads as a remark rather than as a name."""
    words = len(text.split())
    is_closed = text.endswith((".", "\u3002")) and not text.endswith("..")
    if is_closed and (words > 2 or not text.isascii()):
        return True
    return bool(NOTE_START.match(text) or words > _LONGEST_NAME or re.search(r"\w:\s\S", text))


def without_notes(table: Table, names: Sequence[int], is_name: Callable[[str], bool]) -> Table:
    """Move notes and totals out of the rows. In the columns `names`, one could be an event."""
    count = len(table.rows)
    looked_at = {
        *range(min(count, _ROWS_LOOKED_AT)),
        *range(max(0, count - _ROWS_LOOKED_AT), count),
    }
    footer, apart = _footer(table)
    notes = {}
    for index in sorted(looked_at):
        row = table.rows[index]
        if _is_plainly_data(row, names):
            continue
        if any(is_name(cell) or (unreadable(cell) and not is_date(cell)) for cell in row):
            continue
        if why := _why_no_data(table, index, names, index >= footer, index >= apart):
            notes[index] = Note(table.lines[index], row, why)
    if not notes:
        return table
    return replace(_without_rows(table, notes), notes=[*table.notes, *notes.values()])


def without_unused_form_rows(table: Table) -> Table:
    """Drop the rows in which apportion lists an element, and the user has entered nothing."""
    if LEVEL_AS_SOLVED not in table.titles:
        return table
    entered = [c for c, field in enumerate(table.fields) if field not in ("element", SKIP)]
    unused = {i for i, row in enumerate(table.rows) if not any(row[column] for column in entered)}
    grid = table.grid.without_rows(table.lines[index] for index in unused)
    struck = {cell: rest for cell, rest in grid.struck.items() if cell[0] not in grid.not_blank}
    return replace(_without_rows(table, unused), grid=replace(grid, struck=struck))


def _without_rows(table: Table, indices: Collection[int]) -> Table:
    return replace(
        table,
        rows=[row for index, row in enumerate(table.rows) if index not in indices],
        lines=[line for index, line in enumerate(table.lines) if index not in indices],
    )


def _is_plainly_data(row: Row, names: Sequence[int]) -> bool:
    """Tell a row of several texts, none with a space or a colon, and a name after the first."""
    first, whole = next(iter(names), 0), "".join(row)
    is_named = first > 0 and bool(row[0]) and row[first][:1].isalpha() and row[first] != row[0]
    is_terse = " " not in whole and ":" not in whole and whole.isascii()
    return is_named and is_terse and len(set(row)) > 3


def _footer(table: Table) -> tuple[int, int]:
    """Return where the last rows of one text each begin, and where a blank row sets them apart."""
    start = count = len(table.rows)
    while start and _is_lone(table.rows[start - 1]):
        start -= 1
    lines = table.lines
    gaps = (i for i in range(max(1, start), count) if table.grid.has_gap(lines[i - 1], lines[i]))
    return start, next(gaps, count)


def _is_lone(row: Row) -> bool:
    texts = list(dict.fromkeys(filter(None, row)))
    return len(texts) <= 1 or (len(texts) <= 4 and texts[0].endswith((":", "\uff1a")))


def _why_no_data(
    table: Table, index: int, names: Sequence[int], is_in_footer: bool, is_apart: bool
) -> str:
    row = table.rows[index]
    texts = list(dict.fromkeys(filter(None, row)))
    if not texts:
        return "it is said to mean nothing"
    if any(SOME_OF.search(text) or COUNT.search(text) for text in texts):
        return "a count of the rows"
    is_total = _TOTAL.fullmatch(texts[0].rstrip(": ")) and all(map(NUMBER.fullmatch, texts[1:]))
    if is_total and (len(texts) > 1 or row.index(texts[0]) not in names):
        return "a total"
    filled_fields = {field for field, cell in zip(table.fields, row, strict=True) if cell}
    if filled_fields <= {"description", "attribute", "reason"}:
        return "a remark"
    if not _is_lone(row):
        return ""
    text, column = texts[0], row.index(texts[0])
    if CUT_OFF.fullmatch(text) or (len(texts) > 1 and column not in names) or row.count(text) > 2:
        return "a note"
    if column in names:
        # Here a note would pass for an event, but an event must not be lost as a note either.
        is_label = NOTE_START.match(text) or _TOTAL.fullmatch(text)
        is_unlike_names = is_apart and (is_sentence(text) or _has_only_space(table, index, column))
        return "a note" if is_in_footer and (is_label or is_unlike_names) else ""
    heads_rows = index + 1 < len(table.rows) and not table.rows[index + 1][column]
    if NOTE_START.match(text) or (is_apart and " " in text):
        return "a note"
    return "a note" if is_sentence(text) and not heads_rows else ""


def _has_only_space(table: Table, index: int, column: int) -> bool:
    """Tell whether a cell has a space, while no name above it has one."""
    above = (row[column] for row in table.rows[:index])
    return " " in table.rows[index][column] and not any(
        " " in cell and not is_sentence(cell) for cell in above
    )
