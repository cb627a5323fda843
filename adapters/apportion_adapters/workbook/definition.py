"""The sheet that carries a standard's file, so that the workbook is a whole study by itself."""

from __future__ import annotations

from openpyxl import Workbook

from apportion.sdk import Standard
from apportion_adapters.workbook.marks import STANDARD
from apportion_adapters.workbook.styling import TITLE, new_sheet, put_row


def add_definition(book: Workbook, standard: Standard) -> None:
    """Add the sheet, with a line of the file in each row, if a file defines the standard."""
    if not standard.definition:
        return
    sheet = new_sheet(book, "Standard")
    for line, text in enumerate([STANDARD, *standard.definition.splitlines()], 1):
        put_row(sheet, line, [text or None])
    sheet["A1"].font, sheet.column_dimensions["A"].width = TITLE, 110
