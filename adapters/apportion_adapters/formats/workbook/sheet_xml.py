"""A page as the XML of a worksheet. Text stays text, and no number is rounded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from html import escape

from apportion.sdk import UnsupportedError, shown
from apportion_adapters.formats.tables.sheets import Cell
from apportion_adapters.formats.workbook.marks import DRAFT
from apportion_adapters.formats.workbook.page import (
    MOST_CHARACTERS,
    MOST_COLUMNS,
    MOST_DIGITS,
    MOST_ROWS,
    PLAIN,
    Formula,
    Page,
)
from apportion_adapters.formats.workbook.styles_part import Styles
from apportion_adapters.helpers.cell_text import excel_length, letters

_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff\ud800-\udfff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_LIST = 255
# &C centres the text.
_DRAFT_HEADER = f"<headerFooter><oddHeader>&amp;C{DRAFT}</oddHeader></headerFooter>"


def sheet_xml(page: Page, namespace: str, styles: Styles, *, is_selected: bool) -> bytes:
    """The whole part, set up to print one page wide."""
    width = 1 + max((max(row, default=0) for row in page.cells.values()), default=0)
    height = max(page.cells, default=1)
    for size, limit, what in ((width, MOST_COLUMNS, "columns"), (height, MOST_ROWS, "rows")):
        if size > limit:
            raise UnsupportedError(
                f"the sheet '{page.name}' needs {size:,} {what}, and Excel takes {limit:,}; "
                "write another format"
            )
    parts = [
        f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{namespace}">',
        '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>',
        f'<dimension ref="A1:{letters(width - 1)}{height}"/>',
        _view(page, is_selected),
        _columns(page, styles),
        "<sheetData>",
        *_rows(page, styles, [letters(column) for column in range(width)]),
        "</sheetData>",
        '<sheetProtection sheet="1" formatColumns="0"/>' * page.is_locked,
        f'<autoFilter ref="{filtered(page)}"/>' * bool(filtered(page)),
        *_colours(page, styles),
        _drop_downs(page),
        '<pageMargins left="0.6" right="0.6" top="0.7" bottom="0.7" header="0.3" footer="0.3"/>',
        '<pageSetup orientation="landscape" fitToHeight="0"/>',
        _DRAFT_HEADER if page.is_draft else "",
        "</worksheet>",
    ]
    return "".join(parts).encode()


def filtered(page: Page) -> str:
    """The range that has filter buttons, or ""."""
    if not page.table or page.is_locked:
        return ""
    return f"A{page.table[0]}:{letters(page.last_column)}{page.table[1]}"


def _view(page: Page, is_selected: bool) -> str:
    pane = ""
    if page.table:
        top = page.table[0]
        place = f'ySplit="{top}" topLeftCell="A{top + 1}"'
        pane = f'<pane {place} activePane="bottomLeft" state="frozen"/>'
    flags = f'showGridLines="{page.has_grid_lines:d}" tabSelected="{is_selected:d}"'
    return f'<sheetViews><sheetView {flags} workbookViewId="0">{pane}</sheetView></sheetViews>'


def _columns(page: Page, styles: Styles) -> str:
    columns = "".join(
        f'<col min="{column + 1}" max="{column + 1}" width="{width}" customWidth="1" '
        f'style="{styles.number(page.column_styles.get(column, PLAIN))}"/>'
        for column, width in sorted(page.widths.items())
    )
    return columns and f"<cols>{columns}</cols>"


def _rows(page: Page, styles: Styles, names: list[str]) -> Iterator[str]:
    for line, row in sorted(page.cells.items()):
        height = f' ht="{page.heights[line]}" customHeight="1"' if line in page.heights else ""
        yield f'<row r="{line}"{height}>'
        for column, value in sorted(row.items()):
            if value is None:
                continue
            style = page.styles.get((line, column)) or page.column_styles.get(column, PLAIN)
            if isinstance(value, str):
                if value[:1] in "=+-@'":
                    style = style._replace(is_quoted=True)
                if (length := excel_length(value)) > MOST_CHARACTERS:
                    raise UnsupportedError(
                        f"cell {names[column]}{line} of the sheet '{page.name}' needs "
                        f"{length:,} characters, and Excel takes {MOST_CHARACTERS:,}"
                    )
            content = _formula(value) if isinstance(value, Formula) else _constant(value)
            yield f'<c r="{names[column]}{line}" s="{styles.number(style)}"{content}</c>'
        yield "</row>"


def _formula(formula: Formula) -> str:
    text, value = escape(formula.text, quote=False), formula.value
    if isinstance(value, int | Decimal):
        return f"><f>{text}</f><v>{value}</v>"
    return f' t="str"><f>{text}</f><v>{_escaped(value or "")}</v>'


@lru_cache(4096, typed=True)
def _constant(value: Cell) -> str:
    if isinstance(value, Decimal):
        digits = shown(value)
        if len(digits.replace(".", "").strip("0")) <= MOST_DIGITS:
            return f"><v>{digits}</v>"
        value = digits
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is>'
    return f"><v>{value}</v>"


def _escaped(text: str) -> str:
    return escape(with_escapes(text), quote=False)


def with_escapes(text: str) -> str:
    """Write what XML cannot hold as _x000D_, and likewise an underscore that looks like that."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def in_quotes(text: str) -> str:
    """A text as a formula has it."""
    return '"' + text.replace('"', '""') + '"'


def _colours(page: Page, styles: Styles) -> Iterator[str]:
    rules: dict[str, list[str]] = {}
    for priority, (cells, text, colour) in enumerate(page.colours, 1):
        rules.setdefault(cells, []).append(
            f'<cfRule type="cellIs" dxfId="{styles.highlight(colour)}" priority="{priority}" '
            f'operator="equal"><formula>{_escaped(in_quotes(text))}</formula></cfRule>'
        )
    for cells, own in rules.items():
        yield f'<conditionalFormatting sqref="{cells}">{"".join(own)}</conditionalFormatting>'


def _drop_downs(page: Page) -> str:
    rules = [
        f'<dataValidation type="list" allowBlank="1" showErrorMessage="{is_strict:d}" '
        f'sqref="{cells}"><formula1>{_escaped(in_quotes(listed))}</formula1></dataValidation>'
        for cells, choices, is_strict in page.drop_downs
        if excel_length(listed := ",".join(choices)) <= _LONGEST_LIST
        and "," not in "".join(choices)
    ]
    return f'<dataValidations count="{len(rules)}">{"".join(rules)}</dataValidations>' * bool(rules)
