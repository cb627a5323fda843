"""The sheet that carries a standard's file, so that the workbook is a whole study by itself."""

from __future__ import annotations

from zipfile import ZipFile

from openpyxl import Workbook

from apportion.sdk import Source, Standard
from apportion_adapters.standard_file.reading import read_standard
from apportion_adapters.workbook.marks import STANDARD
from apportion_adapters.workbook.reading import checked_archive, reading_errors, sheets
from apportion_adapters.workbook.styling import TITLE, new_sheet, put_row


def add_definition(book: Workbook, standard: Standard) -> None:
    """Add the sheet, with a line of the file in each row, if a file defines the standard."""
    if not standard.definition:
        return
    sheet = new_sheet(book, "Standard")
    for line, text in enumerate([STANDARD, *standard.definition.splitlines()], 1):
        put_row(sheet, line, [text or None])
    sheet["A1"].font, sheet.column_dimensions["A"].width = TITLE, 110


def read_definition(source: Source) -> Standard | None:
    """The standard that a workbook carries. Most carry none, which their texts show at once."""
    archive = checked_archive(source)
    with reading_errors(source):
        starts = (_start_of_texts(archive, name) for name in archive.namelist())
        if not any(STANDARD.encode() in start for start in starts):
            return None
    for place, own, rows, _ in sheets(source, STANDARD):
        if own == STANDARD:
            text = "\n".join(row[0] for row in rows[1:])
            return read_standard(Source(str(place), text.encode()))
    return None


def _start_of_texts(archive: ZipFile, name: str) -> bytes:
    """As much of a part as could hold the first cell of a sheet."""
    with archive.open(name) as part:
        return part.read(-1 if name.casefold().endswith("strings.xml") else 8192)
