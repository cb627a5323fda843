"""Costs and weights as people type them."""

from __future__ import annotations

import re

from apportion.sdk import Place, amount
from apportion_adapters.formats.tables.asking import cell_means, refusal
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import Row

_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?:(?!\1)[.,](\d+))?")


class Numbers:
    """Numbers with a decimal point or comma. 1,500 is read only where the table shows which."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self._table = table
        self._read: dict[str, str] = {}
        cells = {_digits(cell) for column in columns for cell in table.filled(column)}
        plain = [cell for cell in cells if not _GROUPED.fullmatch(cell)]
        self._marks = {mark for mark in ".," if any(mark in cell for cell in plain)}

    def at(self, row: Row, column: int | None, place: Place) -> str:
        """Return a cell's number with a decimal point, or "" if it is blank."""
        if column is None:
            return ""
        if row[column] not in self._read:
            self._read[row[column]] = self._number(row, column, place)
        return self._read[row[column]]

    def _number(self, row: Row, column: int, place: Place) -> str:
        table = self._table
        raw = table.text(row, column, place)
        if not raw:
            return ""
        text, where = _digits(raw), table.cell_place(place, column)
        if grouped := _GROUPED.fullmatch(text):
            mark = grouped[1]
            usual = set() if table.grid.decimal_comma else {"."}
            if grouped[2] or grouped[3]:
                text = text.replace(mark, "")
            elif (self._marks or usual) != {mark}:
                readings = (text.replace(mark, ""), text.replace(mark, ".") + "0")
                answers = [
                    cell_means(table, column, raw, n, f"It is {float(n):g}") for n in readings
                ]
                question = f"'{raw}' can be read two ways. Which number is it?"
                raise refusal(table, "number", question, answers, where, column)
        text = text.replace(",", ".")
        amount(text if re.fullmatch(r"[-+\d.eE]+", text) else raw, "this cell", where)
        return text


def _digits(cell: str) -> str:
    return re.sub(r"^[\u20ac$\u00a3]\s*|\s*[\u20ac$\u00a3]$|(?<=\d)[ '\u2019](?=\d{3})", "", cell)
