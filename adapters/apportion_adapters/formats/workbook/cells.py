"""The cells of a workbook's sheets as text, with what is struck through."""

from __future__ import annotations

import html
import io
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache, cached_property
from typing import NamedTuple

from lxml import etree

from apportion import InputError
from apportion.sdk import Place, tidy
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.workbook.alternatives import plain_root, plain_xml
from apportion_adapters.formats.workbook.package import SAFE, Package, SheetEntry
from apportion_adapters.helpers.cell_text import UNREADABLE, Row, column_number, date_cell
from apportion_adapters.helpers.xml_files import Node

_NOT_CALCULATED = (
    f"{UNREADABLE}this formula has no saved value; open the workbook in Excel or LibreOffice, "
    "and save it"
)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_MARGIN = re.compile(rb"<(?:\w+:)?(?:odd|first)(?:Header|Footer)>([^<]+)")
_MARGIN_CODE = re.compile(r'&"[^"]*"|&K\w{6}|&\d+|&[A-Z]')
_TAIL_BYTES = 50_000  # a sheet's header and footer stand near the end of its part
_TEXT_WITH_WORDS = re.compile(r'@\s*"([^"]*\w{3}[^"]*)"')
_DIGITS = "0123456789"
MOST_CELLS = 50_000_000


class _Text(NamedTuple):
    """A text, and what is left without struck runs: in a plain cell, and in a struck one."""

    whole: str
    if_plain: str
    if_struck: str


class _Style(NamedTuple):
    is_date: bool
    is_struck: bool
    shown_after: str = ""  # words that its number format puts behind a text


class Cells:
    """Reads the sheets of one workbook."""

    def __init__(self, package: Package) -> None:
        self._package = package

    def grid(self, sheet: SheetEntry, wanted: Callable[[Row], bool] = lambda _: True) -> Grid:
        """A worksheet's cells. Unless its first row is `wanted`, only that row is read."""
        grid = Grid(Place(self._package.source.name, 0, sheet.name), [], [])
        xml, line, size = plain_xml(self._package, sheet.link.part), 0, 0
        merged = []
        with self._package.damage_as_error():
            for _, node in etree.iterparse(io.BytesIO(xml), tag=("{*}row", "{*}mergeCell"), **SAFE):
                if node.tag.endswith("mergeCell"):
                    merged.append(node.get("ref", ""))
                    continue
                line = int(node.get("r") or line + 1)
                row = self._row(node, line, grid.struck)
                node.clear()
                if (size := size + len(row) + 1) > MOST_CELLS:
                    raise InputError(
                        f"the sheet spans more than the limit of {MOST_CELLS:,} cells", grid.place
                    )
                if any(row):
                    grid.rows.append(row)
                    grid.lines.append(line)
                    if len(grid.rows) == 1 and not wanted(row):
                        return grid
            corners = (own.split(":") for own in merged if ":" in own)
            grid.spread([(position(first), position(last)) for first, last in corners])
        return grid

    def comments(self, sheet: SheetEntry) -> list[tuple[int, str]]:
        """Return the comments on a sheet's cells, each with its row, and its printed margins."""
        comments = []
        with self._package.damage_as_error():
            margins = _MARGIN.findall(self._package.read(sheet.link.part)[-_TAIL_BYTES:])
            for margin in margins:
                text = html.unescape(margin.decode(errors="replace"))
                comments.append((0, unescaped(_MARGIN_CODE.sub(" ", text))))
            for link in self._package.links(sheet.link.part):
                if link.kind == "comments" and self._package.has(link.part):
                    for comment in self._package.parse(link.part).iterfind(".//{*}comment"):
                        text = "".join(node.text or "" for node in comment.iterfind(".//{*}t"))
                        comments.append((position(comment.get("ref", "A1"))[0], unescaped(text)))
        return comments

    def strikes_by_rule(self, sheet: SheetEntry) -> bool:
        """Whether a conditional format can strike cells through. Only a spreadsheet can tell."""
        formats = self._styles_root.iterfind("{*}dxfs/{*}dxf")
        striking = {
            str(n).encode() for n, dxf in enumerate(formats) if _is_struck(dxf.find("{*}font"))
        }
        xml = self._package.read(sheet.link.part) if striking else b""
        return not striking.isdisjoint(re.findall(rb'cfRule\b[^>]*?dxfId="(\d+)"', xml))

    def _row(self, node: Node, line: int, struck: dict[tuple[int, int], str]) -> Row:
        row: Row = []
        styles, column = self._styles, -1
        for cell in node:
            reference = cell.get("r")
            column = column_number(reference.rstrip(_DIGITS)) if reference else column + 1
            if not len(cell):
                continue
            style = styles.get(cell.get("s", "0"))
            text = self._text(cell, style is not None and style.is_date)
            if text.whole:
                row += [""] * (column + 1 - len(row))
                row[column] = text.whole
                if style and style.shown_after:
                    row[column] = f"{text.whole} {style.shown_after}"
                rest = text.if_struck if style and style.is_struck else text.if_plain
                if rest != text.whole:
                    struck[line, column] = rest
        return row

    def _text(self, cell: Node, is_date: bool) -> _Text:
        kind, value, has_formula = cell.get("t", "n"), None, False
        for child in cell:
            tag = str(child.tag)
            if tag.endswith("}v"):
                value = child.text or ""
            elif tag.endswith("}is"):
                return _rich(child)
            has_formula = has_formula or tag.endswith("}f")
        if kind == "s" and value:
            return self._shared(value)
        if not value:
            text = _NOT_CALCULATED if has_formula and (value is None or kind != "str") else ""
        elif kind == "n":
            text = self._date(float(value)) if is_date else number_text(value)
        elif kind == "b":
            text = "TRUE" if value in ("1", "true") else "FALSE"
        else:
            text = date_cell(value.replace("T", " ")) if kind == "d" else unescaped(value)
        return _Text(text, text, "")

    def _date(self, days: float) -> str:
        try:
            return date_cell((self._epoch + timedelta(days)).replace(microsecond=0))
        except OverflowError:
            return number_text(str(days))

    @cached_property
    def _epoch(self) -> datetime:
        settings = self._package.parse(self._package.main).find("{*}workbookPr")
        is_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        return datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)

    @cached_property
    def _shared(self) -> Callable[[str], _Text]:
        """The shared string with a number. Only those that are asked for are taken apart."""
        part = self._package.part_of_kind("sharedStrings")
        items = plain_root(self._package, part).findall("{*}si") if part else []
        return cache(lambda number: _rich(items[int(number)]))

    @cached_property
    def _styles_root(self) -> Node:
        part = self._package.part_of_kind("styles")
        return plain_root(self._package, part) if part else etree.Element("styleSheet")

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        """The styles that matter, by their number as a cell gives it."""
        root = self._styles_root
        fonts = {
            str(n) for n, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(font)
        }
        crossed = {
            str(number)
            for number, border in enumerate(root.iterfind("{*}borders/{*}border"))
            if {border.get("diagonalUp"), border.get("diagonalDown")} & {"1", "true"}
            and border.find("{*}diagonal[@style]") is not None
        }
        shown_after: dict[str, str] = {}
        dates = {str(number): True for number in _DATE_FORMATS}
        for own in root.iterfind("{*}numFmts/{*}numFmt"):
            code = re.sub(
                r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", own.get("formatCode", "").partition(";")[0]
            )
            if words := _TEXT_WITH_WORDS.fullmatch(own.get("formatCode", "")):
                shown_after[own.get("numFmtId", "")] = words[1].strip()
            dates[own.get("numFmtId", "")] = bool(re.search("(?i)[dmyhs]", code))
        styles = (
            _Style(
                dates.get(xf.get("numFmtId", "0"), False),
                xf.get("fontId", "0") in fonts or xf.get("borderId") in crossed,
                shown_after.get(xf.get("numFmtId", ""), ""),
            )
            for xf in root.iterfind("{*}cellXfs/{*}xf")
        )
        return {str(number): style for number, style in enumerate(styles) if any(style)}


def position(reference: str) -> tuple[int, int]:
    """Return the line and the column of a cell such as B3."""
    name = reference.rstrip(_DIGITS)
    return int(reference[len(name) :]), column_number(name)


def _rich(item: Node) -> _Text:
    if len(item) == 1 and str(item[0].tag).endswith("}t"):
        text = unescaped(item[0].text or "")
        return _Text(text, text, "")
    runs = list(_runs(item))

    def joined(*wanted: bool | None) -> str:
        return unescaped("".join(text for text, is_struck in runs if is_struck in wanted))

    return _Text(joined(None, False, True), joined(None, False), joined(False))


def _runs(item: Node) -> Iterator[tuple[str, bool | None]]:
    """Each piece of a text, and whether it is struck. None follows the cell's own font."""
    for child in item:
        if str(child.tag).endswith("}t"):
            yield child.text or "", None
        elif str(child.tag).endswith("}r"):
            font = child.find("{*}rPr")
            yield child.findtext("{*}t") or "", None if font is None else _is_struck(font)


def _is_struck(font: Node | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in ("1", "true")


def unescaped(text: str) -> str:
    """Return a text with characters in place of _x000D_ and the like."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\0", "")
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text)


def number_text(value: str) -> str:
    """A number as a spreadsheet shows it."""
    if value.isdecimal():
        return str(int(value))
    number = float(value)
    return str(int(number)) if number % 1 == 0 and abs(number) < 1e18 else f"{number:.15g}"
