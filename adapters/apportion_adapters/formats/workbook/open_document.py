"""What python-calamine does not tell of an .ods workbook, from the file's own XML."""

from __future__ import annotations

import io
import re

from lxml import etree

from apportion import InputError
from apportion.sdk import Source
from apportion_adapters.formats.workbook.package import SAFE
from apportion_adapters.helpers.archives import open_archive, read_part
from apportion_adapters.helpers.xml_files import Node

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STRIKES = rb'text-line-through-style="(?!none)'
_UNSEEN = re.compile(_STRIKES + rb'|<office:annotation|value-type="error"|>#[A-Z/0]+[!?]<|>#N/A<')
_STRIKING_STYLE = re.compile(
    rb'<style:style style:name="([^"]+)"(?:(?!</style:style>).)*?' + _STRIKES
)

_Range = tuple[tuple[int, int], tuple[int, int]]


def has_unseen_parts(source: Source) -> bool:
    """Tell whether a workbook has struck-through text, comments, or cells with errors."""
    content = _part(source, "content.xml")
    named_styles = _STRIKING_STYLE.findall(_part(source, "styles.xml"))
    return bool(_UNSEEN.search(content)) or any(b'"%s"' % name in content for name in named_styles)


def merged_cells(source: Source) -> dict[str, list[_Range]]:
    """Return the merged ranges of each sheet, as the (line, column) of two corners."""
    content = _part(source, "content.xml")
    if b"-spanned" not in content:
        return {}
    try:
        sheets = etree.iterparse(io.BytesIO(content), tag=f"{_TABLE}table", **SAFE)
        return {sheet.get(f"{_TABLE}name", ""): _ranges(sheet) for _, sheet in sheets}
    except etree.XMLSyntaxError as error:
        raise InputError(f"the workbook is damaged ({error})", source.place) from None


def _ranges(sheet: Node) -> list[_Range]:
    ranges, line = [], 1
    for row in sheet.iter(f"{_TABLE}table-row"):
        column = 0
        for cell in row:
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                ranges.append(((line, column), (line + height - 1, column + width - 1)))
            column += _count(cell, "columns-repeated")
        line += _count(row, "rows-repeated")
    return ranges


def _count(node: Node, what: str) -> int:
    text = node.get(f"{_TABLE}number-{what}", "")
    return int(text) if text.isdecimal() else 1


def _part(source: Source, name: str) -> bytes:
    with open_archive(source) as archive:
        return read_part(archive, name, source) if name in archive.namelist() else b""
