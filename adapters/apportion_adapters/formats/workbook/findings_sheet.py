"""A sheet for what one further analysis found."""

from __future__ import annotations

import re
from decimal import Decimal

from apportion.sdk import Findings
from apportion_adapters.formats.tables.sheets import Cell, shortened
from apportion_adapters.formats.workbook.layout import (
    HEADER,
    WRAPPED,
    colour_verdict,
    question_lines,
)
from apportion_adapters.formats.workbook.marks import FINDINGS
from apportion_adapters.formats.workbook.page import TITLE, Style
from apportion_adapters.formats.workbook.pages import Pages

# With no zero at either end, so that a name such as 1.10 is not shown as 1.1.
_NUMBER = re.compile(r"(0|[1-9]\d{0,8})(\.\d{0,9}[1-9])?(e-\d+)?")
_SMALL = Decimal("0.01")
_STALE = "Note", "This sheet does not follow later edits, and is rewritten when the analysis runs."
_LEAST_WIDTH, _MOST_WIDTH, _WORDS_WIDTH = 14, 50, 70


def put_findings(pages: Pages, findings: Findings) -> None:
    """Write any open questions, its summary, and then its listings one under the other."""
    page = pages.page(f"{findings.name.capitalize()} found", FINDINGS + findings.name)
    page.put(1, 0, FINDINGS + findings.name, TITLE)
    verdict, asked = findings.verdict(), set(map(str, findings.questions))
    lines = [("Verdict", verdict.text), *question_lines(findings.questions)] if verdict else []
    lines += [(label, text) for label, text in findings.lines() if text not in asked]
    line = 1
    for line, (label, text) in enumerate([*lines, _STALE], 2):
        page.put(line, 0, label, WRAPPED._replace(bold=True))
        page.put(line, 1, shortened(text), WRAPPED)
        wrapped_lines = sum(1 + len(part) // (_WORDS_WIDTH - 5) for part in text.split("\n"))
        page.heights[line] = min(400, 3 + 15 * wrapped_lines)
    if verdict:
        colour_verdict(page, verdict.colour)
    page.widths = {0: 24, 1: _WORDS_WIDTH}
    for listing in (own for own in findings.listings if own.rows):
        page.put(line := line + 2, 0, listing.title, Style(bold=True))
        for row in (listing.columns, *listing.rows):
            line += 1
            for column, text in enumerate(row):
                cell = _cell(text) if column else text
                style = Style(
                    align="left", has_exponent=isinstance(cell, Decimal) and 0 < cell < _SMALL
                )
                page.put(line, column, cell, HEADER if row is listing.columns else style)
                width = min(_MOST_WIDTH, max(_LEAST_WIDTH, len(text) + 3))
                page.widths[column] = max(page.widths.get(column, 0), width)
    page.own_columns, page.has_grid_lines = set(range(max(6, len(page.widths)))), False


def _cell(text: str) -> Cell:
    return Decimal(text) if _NUMBER.fullmatch(text) else shortened(text) or None
