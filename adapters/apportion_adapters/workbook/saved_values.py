"""Saving formulas with their values. openpyxl drops the values, and readers need them."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from decimal import Decimal
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

_FORMULA = re.compile(r'<c r="(\w+)"([^>]*)>(<f\b[^>]*?(?:/>|>[^<]*</f>))(?:<v\s*/>|<v></v>)?</c>')


class Values:
    """The value to save beside each formula."""

    def __init__(self) -> None:
        self._by_sheet: dict[Worksheet, dict[str, object]] = {}

    def remember(self, sheet: Worksheet, cell: str, value: object) -> None:
        self._by_sheet.setdefault(sheet, {})[cell] = value

    def put(self, sheet: Worksheet, cell: str, formula: str, value: object) -> None:
        sheet[cell] = f"={formula}"
        self.remember(sheet, cell, value)

    def save(self, book: Workbook) -> bytes:
        """The workbook's bytes. A spreadsheet still calculates everything anew on opening it."""
        book.calculation.fullCalcOnLoad = True
        plain, patched = io.BytesIO(), io.BytesIO()
        book.save(plain)
        parts = {sheet.path.lstrip("/"): values for sheet, values in self._by_sheet.items()}
        with (
            zipfile.ZipFile(plain) as old,
            zipfile.ZipFile(patched, "w", zipfile.ZIP_DEFLATED) as new,
        ):
            for name in old.namelist():
                data = old.read(name)
                new.writestr(name, _with_values(data, parts[name]) if name in parts else data)
        return patched.getvalue()


def _with_values(xml: bytes, values: dict[str, object]) -> bytes:
    def fill(cell: re.Match[str]) -> str:
        value = values.get(cell[1])
        if value is None:
            return cell[0]
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = to_excel(value)  # type: ignore[no-untyped-call]
        if isinstance(value, bool):
            kind, value = "b", int(value)
        elif isinstance(value, int | float | Decimal):
            kind = "n"
        else:
            kind = "e" if value in ERROR_CODES else "str"
        attributes = re.sub(r' t="\w+"', "", cell[2])
        return f'<c r="{cell[1]}"{attributes} t="{kind}">{cell[3]}<v>{escape(str(value))}</v></c>'

    return _FORMULA.sub(fill, xml.decode()).encode()
