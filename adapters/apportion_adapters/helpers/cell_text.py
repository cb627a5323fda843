"""Cells as text, and those that have no usable value."""

from __future__ import annotations

import re
from functools import lru_cache

Row = list[str]
UNREADABLE = "\0"
"""Starts a cell that has no usable value. The rest of the cell says why."""
MARKS = frozenset(("x", "X", "1", "1.0", "\u00d7", "\u2713", "\u2714", "TRUE", "true", "True"))
BLANKS = frozenset(("", "-", "--", "---", "\u2013", "\u2014", "n/a", "N/A", "n.a."))
UNMARKED = BLANKS | {"0", "0.0", "FALSE", "false", "False"}
NUMBER = re.compile(r"[-+<>~]?\s?(\d+([.,]\d*)?|[.,]\d+)(\s?[eE][-+\u2212]?\d+)?\s?(%|/h|FIT)?")
_ERRORS = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|CALC!)|Err:\d+")
_DATE = f"{UNREADABLE}this cell became the date "


def date_cell(date: object) -> str:
    """The cell for a date, which may once have been a name or a vote."""
    return f"{_DATE}{date} in Excel; enter it as text"


def is_date(cell: str) -> bool:
    """Whether a spreadsheet holds this cell as a date."""
    return cell.startswith(_DATE)


def unreadable(cell: str) -> str | None:
    """Why a cell has no usable value, if it has none."""
    if cell.startswith(UNREADABLE):
        return cell[1:]
    return f"this cell holds the error {cell}" if _ERRORS.fullmatch(cell) else None


def for_people(cell: str) -> str:
    """A cell on one line, as a message or a description shows it."""
    if is_date(cell):
        return cell.removeprefix(_DATE).partition(" in Excel")[0].removesuffix(" 00:00:00")
    return "" if cell.startswith(UNREADABLE) else " ".join(cell.split())


def excel_length(text: str) -> int:
    """Return the length of a text as Excel counts it: in UTF-16, where an emoji takes two units."""
    if text.isascii():
        return len(text)
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


@lru_cache(16_384)
def letters(column: int) -> str:
    """A column's letters in a spreadsheet, counting from 0."""
    return (letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)


@lru_cache(16_384)
def column_number(name: str) -> int:
    """The column with these letters, counting from 0."""
    if not re.fullmatch("[A-Za-z]{1,3}", name):
        raise ValueError(f"'{name}' is no column")
    digits = (ord(letter) - ord("A") + 1 for letter in reversed(name.upper()))
    return sum(digit * 26**place for place, digit in enumerate(digits)) - 1
