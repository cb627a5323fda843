"""The cells of a workbook as text, and the tables among them."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.utils.cell import range_boundaries

from apportion import ApportionError, InputError
from apportion.sdk import Draft, Place, Source, folded, some, tidy
from apportion_adapters.archives import open_archive
from apportion_adapters.tables.reading import add_tables
from apportion_adapters.tables.table import UNREADABLE, Row, Table, find_tables
from apportion_adapters.workbook.marks import own_kind
from apportion_adapters.workbook.recognition import OLD_OFFICE

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s[^>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = re.compile(
    rb"<(?:\w+:)?c\s([^>]*)(?<!/)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>))?\s*</(?:\w+:)?c>"
)
_NOT_CALCULATED = (
    f"{UNREADABLE}this formula has no saved value; open the workbook in Excel or LibreOffice, "
    "and save it"
)
_MOST_CELLS = 50_000_000


class _Texts(dict[object, str]):
    """The text of each value that is not a number, worked out once."""

    def __missing__(self, value: object) -> str:
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            return str(int(value)) if value % 1 == 0 and abs(value) < 1e18 else f"{value:.15g}"
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return f"{UNREADABLE}this cell became the date {value} in Excel; enter it as text"
        self[value] = "" if value is None else tidy(str(value))
        return self[value]


@contextmanager
def reading_errors(source: Source) -> Iterator[None]:
    """openpyxl raises whatever its parts raise when a workbook is damaged."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ApportionError:
        raise
    except Exception as error:
        message = f"the workbook is damaged ({type(error).__name__}: {error})"
        raise InputError(message, source.place) from None


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the tables on all sheets but those that hold a result."""
    tables: list[Table] = []
    unread: list[Place] = []
    for source in sources:
        for place, own, rows, lines in sheets(source, wanted=None):
            found = [] if own else find_tables(rows, lines, place, strict=False)
            tables += found
            unread += [place] if rows and not own and not found else []
        if names := [place.sheet for place in unread if place.file == source.name]:
            draft.warn(
                f"sheets left alone, as they hold no known table: {some(names, 30)}", source.place
            )
    add_tables(tables, draft)
    with_logic = {h.name for h in draft.hazards if h.cut_sets or h.gate}.union(draft.gates)
    without = {folded(hazard.name) for hazard in draft.hazards if hazard.name not in with_logic}
    for place in unread:
        if folded(place.sheet) in without:
            message = (
                "this sheet is named after a hazard, but has no header such as Event 1, Event 2"
            )
            raise InputError(message, place)


def allocation_tables(source: Source) -> list[Table]:
    """apportion's own Allocation sheet or, where there is none, the user's tables."""
    for wanted in ("allocation", None):
        own = (sheet for sheet in sheets(source, wanted) if sheet[1] == wanted)
        if tables := [t for p, _, rows, lines in own for t in find_tables(rows, lines, p, False)]:
            return tables
    return []


def sheets(
    source: Source, wanted: str | None
) -> Iterator[tuple[Place, str | None, list[Row], list[int]]]:
    """Each sheet, which of apportion's own it is, and the rows of the wanted ones."""
    archive = checked_archive(source)
    with reading_errors(source):
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            yield Place(source.name, 0, sheet.title), *_rows(source, sheet, archive, wanted)


def _rows(
    source: Source, sheet: Any, archive: ZipFile, wanted: str | None
) -> tuple[str | None, list[Row], list[int]]:
    sheet.reset_dimensions()  # the stated size can be too small, which would hide rows
    text, own, cells = _Texts().__getitem__, None, 0
    rows: dict[int, Row] = {}
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(row := [*map(text, values)]):
            if not rows and (own := own_kind(row)) != wanted:
                return own, [], []
            rows[line] = row
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            message = f"the sheet spans more than the limit of {_MOST_CELLS:,} cells"
            raise InputError(message, Place(source.name, 0, sheet.title))
    xml = archive.read(sheet._worksheet_path)
    for attributes, empty in _NO_VALUE.findall(xml) if re.search(rb"[<:]f[ >]", xml) else ():
        reference = re.search(rb'\br="(\w+)"', attributes)
        if reference and not (empty and b't="str"' in attributes):
            _fill(rows, reference[1].decode(), _NOT_CALCULATED)
    for reference in _MERGED.findall(xml, max(0, xml.rfind(b"sheetData>"))):
        _fill(rows, reference.decode(), None)
    lines = sorted(rows)
    return own, [rows[line] for line in lines], lines


def _fill(rows: dict[int, Row], reference: str, text: str | None) -> None:
    """Put a text in a range. None is the range's first cell, which a merged range shows in all."""
    left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
    if text is None:
        text = "".join(rows.get(top, [])[left - 1 : left])
        bottom, right = min(bottom, top + 100_000), min(right, left + 100)
    else:
        rows.setdefault(top, [])
    for line in range(top, bottom + 1) if text else ():
        if (row := rows.get(line)) is not None:
            row += [""] * (right - len(row))
            row[left - 1 : right] = [text] * (right - left + 1)


def checked_archive(source: Source) -> ZipFile:
    """The workbook's parts, or an error if it is of another kind or unsafe to parse."""
    if source.data.startswith(OLD_OFFICE):
        raise InputError(
            "this is an old .xls workbook, or one with a password; "
            "open it in Excel and save it as .xlsx with no password",
            source.place,
        )
    archive = open_archive(source)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this is not an .xlsx workbook; save it as .xlsx", source.place)
    with reading_errors(source):
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                with archive.open(name) as part:
                    if b"<!DOCTYPE" in part.read(65536).replace(b"\0", b""):
                        raise InputError(
                            f"{name} declares XML entities, which are never expanded", source.place
                        )
    return archive
