"""The user's own workbook as the start of an output, and what openpyxl would lose of it."""

from __future__ import annotations

import io
import re
import warnings

import openpyxl
from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from apportion.sdk import Source, UnsupportedError
from apportion_adapters.archives import open_archive
from apportion_adapters.workbook.marks import ALLOCATION_END, HELP, own_kind
from apportion_adapters.workbook.package import Package
from apportion_adapters.workbook.saved_values import Values

_PARTS = {
    "xl/charts/": "charts",
    "xl/chartsheets/": "charts",
    "xl/media/": "pictures",
    "xl/diagrams/": "shapes",
    "xl/embeddings/": "embedded objects",
    "xl/ctrlProps/": "form controls",
    "xl/activeX/": "form controls",
    "xl/slicer": "slicers",
    "xl/timeline": "timelines",
    "xl/threadedComments/": "threaded comments",
    "xl/connections": "data connections",
    "xl/model/": "the data model",
    "xl/metadata": "dynamic arrays",
    "xl/richData/": "pictures in cells",
    "customXml/": "custom XML",
    "docMetadata/": "sensitivity labels",
    "_xmlsignatures/": "signatures",
}
_CONTENT = {
    rb"<(\w+:)?(sp|cxnSp|grpSp)[ >]": ("xl/drawings/drawing", "shapes"),
    rb"<x14:(sparklineGroup|conditionalFormatting|dataValidation)\b": (
        "xl/worksheets/sheet",
        "sparklines, or newer kinds of conditional format and drop-down",
    ),
}


def losses(source: Source, keeps_macros: bool) -> list[str]:
    """What a copy made with openpyxl would lack or change."""
    archive = open_archive(source)
    parts = _PARTS | ({} if keeps_macros else {"xl/vbaProject": "macros"})
    names = archive.namelist()
    found = [what for start, what in parts.items() if any(n.startswith(start) for n in names)]
    for pattern, (start, what) in _CONTENT.items():
        if any(re.search(pattern, archive.read(n)) for n in names if n.startswith(start)):
            found.append(what)
    return list(dict.fromkeys(found))


def without_results(
    source: Source, keeps_macros: bool, values: Values
) -> tuple[Workbook, list[str]]:
    """The workbook less apportion's sheets, and the user's columns that went with those."""
    if "purl.oclc.org" in str(Package(source).parse(Package(source).main).tag):
        raise UnsupportedError(f"{source.name} is a Strict workbook, which cannot be written again")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(
            io.BytesIO(source.data), keep_vba=keeps_macros, rich_text=True
        )
        old = [sheet for sheet in book.worksheets if _is_replaced(sheet)]
        added = [
            f"the column '{title}' of sheet '{sheet.title}'"
            for sheet in old
            if own_kind(titles := _first_row(sheet)) == "allocation"
            for title in titles[2:]
            if title and title not in ALLOCATION_END
        ]
        for sheet in old:
            book.remove(sheet)
        _keep_values(source, book, [sheet.title for sheet in old], values)
    return book, added


def _first_row(sheet: Worksheet) -> list[str]:
    rows = (
        [str(v or "") for v in row]
        for row in sheet.iter_rows(max_row=min(sheet.max_row, 50), values_only=True)
    )
    return next(filter(any, rows), [])


def _is_replaced(sheet: Worksheet) -> bool:
    first = _first_row(sheet)
    if first[:2] == ["Setting", "Value"]:
        return any(row[0] == "Format version" for row in sheet.iter_rows(values_only=True))
    return own_kind(first) not in (None, HELP)


def _keep_values(source: Source, book: Workbook, replaced: list[str], values: Values) -> None:
    """Carry the values of the user's formulas over, except where they rest on a replaced sheet."""
    saved = None
    for sheet in book.worksheets:
        cells = [cell for cell in sheet._cells.values() if cell.data_type == "f"]
        if not cells:
            continue
        saved = saved or openpyxl.load_workbook(io.BytesIO(source.data), data_only=True)
        for cell in cells:
            if not any(re.search(re.escape(name) + "'?!", str(cell.value)) for name in replaced):
                own = saved[sheet.title][cell.coordinate]
                is_empty_text = own.value is None and own.data_type in ("s", "str")
                values.remember(sheet, cell.coordinate, "" if is_empty_text else own.value)
