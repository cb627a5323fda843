"""What the cells of a column are like, whatever its title says."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Literal

from apportion.sdk import standards
from apportion_adapters.formats.tables.cells.keywords import YES_OR_NO
from apportion_adapters.formats.tables.cells.levels import mostly_levels
from apportion_adapters.formats.tables.cells.names import pieces, word_count
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import NUMBER, is_date
from apportion_adapters.helpers.event_names import is_filler

Content = Literal["nothing", "numbers", "digits", "marks", "levels", "classes", "words", "prose"]
"""`digits` are small whole numbers, which may be levels or labels. `words` are short values."""

MOST_WORDS = 4
"""A value of more words than this is prose, unless the study's events are as long."""

_SAMPLE = 200  # distinct cells; they show what a column is like
_LARGEST_LABEL = 20  # channels, cores and groups are counted with numbers up to here
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}")
_QUANTITY = re.compile(rf"{NUMBER.pattern}\s?[^\W\d]{{1,5}}")
_CLASS = re.compile(r"[A-Z]\d(\s*[-\u2013:(].*)?", re.DOTALL)


def content_of(table: Table, column: int, known: Known) -> Content:
    """Tell what a column's cells are like."""
    cells = [
        cell for cell in table.filled(column)[:_SAMPLE] if not is_filler(cell) or len(cell) < 2
    ]
    if not cells:
        return "nothing"
    if all(cell.isdecimal() and int(cell[:9]) <= _LARGEST_LABEL for cell in cells):
        return "marks" if set(cells) <= {"0", "1"} else "digits"
    if all(cell.casefold() in YES_OR_NO or is_filler(cell) for cell in cells):
        return "marks"
    if all(map(_is_measure, cells)):
        return "numbers"
    if mostly_levels(cells, [known.standard] if known.standard else standards()):
        return "levels"
    if _are_risk_classes(cells):
        return "classes"
    longest = max(MOST_WORDS, known.longest_event)
    texts = [cell for cell in cells if not _is_measure(cell)]
    short = [cell for cell in texts if max(map(word_count, pieces(cell)[-2:])) <= longest]
    return "words" if 2 * len(short) >= len(texts) else "prose"


def _is_measure(cell: str) -> bool:
    is_number = NUMBER.fullmatch(cell) or (_QUANTITY.fullmatch(cell) and " " in cell)
    return bool(is_number or is_date(cell) or _DATE.fullmatch(cell))


def _are_risk_classes(cells: list[str]) -> bool:
    graphs = [standard.risk_graph for standard in standards() if standard.risk_graph]
    letters = {factor.letter for graph in graphs for factor in graph.factors}
    initials = {cell[0] for cell in cells}
    return len(initials) == 1 and initials <= letters and all(map(_CLASS.fullmatch, cells))


def names_held(table: Table, column: int, is_name: Callable[[str], bool]) -> list[str]:
    """Return the names of one sort that a column's cells are, or list. A number is too common."""
    cells = table.filled(column)
    names = (piece for cell in cells for piece in pieces(cell) if is_name(piece))
    return [name for name in dict.fromkeys(names) if not name.isdecimal() or table.fields[column]]


def mostly_holds(table: Table, column: int, is_name: Callable[[str], bool]) -> bool:
    """Tell whether half or more of a column's distinct cells hold names of one sort."""
    cells = table.filled(column)
    holding = sum(any(map(is_name, pieces(cell))) and not cell.isdecimal() for cell in cells)
    return bool(cells) and 2 * holding >= len(cells)


def repeats(table: Table, column: int) -> bool:
    """Tell whether some value stands in more than one row of a column."""
    values = set(table.filled(column))
    return sum(row[column] in values for row in table.rows) > len(values)
