"""Putting tables on sheets: text that stays text, frozen headers, filters, colours, drop-downs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from apportion.sdk import OPTIONS, Standard, UnsupportedError, scales, shown, standards
from apportion_adapters.tables.titles import role_of
from apportion_adapters.tables.writing import Cell, Sheet

BOLD = Font(name="Calibri", size=11, bold=True)
TITLE = Font(name="Calibri", size=14, bold=True)
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
LEFT = Alignment(horizontal="left")
_HEADER_FILL = PatternFill("solid", start_color="1F3A5F")
_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_SPARE_ROWS = 1000
_MOST_ROWS = 1_000_000
_CHOICES = {
    "Kind": ("failure", "condition"),
    "Relation": ("<", "<=", "=", ">=", ">"),
    "Type": ("AND", "OR", "2 of 3", "NOT", "XOR", "TRUE", "FALSE", "BASIC"),
}


def new_sheet(book: Workbook, name: str) -> Worksheet:
    """A sheet with this name, numbered if the name is taken, set up to print one page wide."""
    taken, title, number = {title.casefold() for title in book.sheetnames}, name, 1
    while title.casefold() in taken:
        number += 1
        title = f"{name} ({number})"
    sheet: Worksheet = book.create_sheet(title)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.page_setup.fitToPage = True
    return sheet


def put_row(sheet: Worksheet, line: int, values: Iterable[Cell]) -> None:
    """Write values. No text becomes a formula or an error, and no number is rounded."""
    for column, value in enumerate(values, 1):
        if isinstance(value, Decimal) and len(value.normalize().as_tuple().digits) > 15:
            value = shown(value)
        if isinstance(value, str):
            if ILLEGAL_CHARACTERS_RE.search(value):
                raise UnsupportedError(f"a workbook cannot hold the control character in {value!r}")
            cell = sheet.cell(line, column, value)
            cell.data_type = "s"
            if value[:1] in "=+-@'":
                cell.quotePrefix = True
        elif value is not None:
            sheet.cell(line, column, value)


def put_table(sheet: Worksheet, table: Sheet, first: int = 1) -> None:
    """Write a header and its rows, with a filter and widths that fit."""
    if len(table.rows) > _MOST_ROWS:
        raise UnsupportedError(f"a sheet cannot hold the {len(table.rows):,} rows of {table.name}")
    for line, row in enumerate([table.titles, *table.rows], first):
        put_row(sheet, line, row)
    for index, title in enumerate(table.titles):
        cell = sheet.cell(first, index + 1)
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        texts = (str(row[index] or "") for row in islice(table.rows, 2000) if index < len(row))
        width = min(90, max([len(title) + 3, 7 if table.rows else 12, *map(len, texts)]) + 3)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    last = get_column_letter(len(table.titles))
    sheet.auto_filter.ref = f"A{first}:{last}{first + len(table.rows)}"
    sheet.freeze_panes = f"A{first + 1}"
    sheet.print_title_rows = f"{first}:{first}"


def add_table(book: Workbook, table: Sheet, standard: Standard) -> Worksheet:
    """A new sheet with a table, and drop-downs and colours wherever it takes levels."""
    sheet = new_sheet(book, table.name)
    put_table(sheet, table)
    for index, title in enumerate(table.titles, 1):
        letter = get_column_letter(index)
        cells = f"{letter}2:{letter}{len(table.rows) + _SPARE_ROWS}"
        if title in (standard.label, "Min", "Max", "Fixed", "Baseline"):
            _drop_down(sheet, cells, standard.levels, strict=True)
            for rank, level in enumerate(standard.levels):
                colour_when(sheet, cells, level, standard.colour(rank))
        elif title in _CHOICES:
            _drop_down(sheet, cells, _CHOICES[title], strict=title == "Relation")
        for line in range(2, len(table.rows) + 2) if title in ("Cost as solved", "Key") else ():
            sheet.cell(line, index).alignment = Alignment(horizontal="center")
        if role_of(title) != "cost" and title not in ("Weight", "Key", "Cost as solved"):
            sheet.column_dimensions[letter].number_format = "@"
    own = {"costs": tuple(scales(standard, standards())), "dal_rule": standard.variants}
    choices = {option.title: own.get(option.name, option.choices) for option in OPTIONS}
    for line, row in enumerate(table.rows if table.name == "Settings" else (), 2):
        sheet.cell(line, 2).alignment = WRAPPED
        if choices.get(str(row[0])):
            _drop_down(sheet, f"B{line}", choices[str(row[0])], strict=False)
    return sheet


def colour_when(sheet: Worksheet, cells: str, text: str, colour: str) -> None:
    """Fill the cells that hold a text, also after an edit."""
    fill = PatternFill("solid", start_color=colour, end_color=colour)
    rule = CellIsRule("equal", [f'"{text}"'], fill=fill)  # type: ignore[no-untyped-call]
    sheet.conditional_formatting.add(cells, rule)


def add_text(book: Workbook, name: str, mark: str, lines: Sequence[tuple[str, Cell]]) -> Worksheet:
    """A new sheet of labelled paragraphs."""
    sheet = new_sheet(book, name)
    for line, row in enumerate([(mark, None), *lines], 1):
        put_row(sheet, line, row)
        sheet.cell(line, 1).font = TITLE if line == 1 else BOLD
        sheet.cell(line, 1).alignment = sheet.cell(line, 2).alignment = WRAPPED
        sheet.row_dimensions[line].height = 20 + 15 * (len(str(row[1] or "")) // 105)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 30, 110
    sheet.sheet_view.showGridLines = False
    return sheet


def _drop_down(sheet: Worksheet, cells: str, choices: Sequence[str], strict: bool) -> None:
    listed = f'"{",".join(choices)}"'
    validation = DataValidation("list", formula1=listed, allow_blank=True, showErrorMessage=strict)
    validation.add(cells)
    sheet.add_data_validation(validation)
