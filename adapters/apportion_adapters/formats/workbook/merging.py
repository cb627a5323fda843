"""Bringing one of apportion's sheets up to date, and keeping what the user added to it."""

from __future__ import annotations

import copy
import re
from collections.abc import Mapping
from itertools import groupby

from apportion_adapters.formats.workbook.excel_tables import Address
from apportion_adapters.formats.workbook.marks import DRAFT
from apportion_adapters.formats.workbook.page import Page
from apportion_adapters.formats.workbook.parts_xml import child_in_order, element, insert_in_order
from apportion_adapters.helpers.cell_text import column_number, letters
from apportion_adapters.helpers.xml_files import Node

_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
    protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells
    phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup
    headerFooter""".split()


def merge(old: Node, new: Node, page: Page, moved: Mapping[Address, int]) -> None:
    """Move the cells and formats of `new` into `old`, which keeps its pictures and comments.

    `moved` has the new line of each old cell that is kept, but in another row.
    """
    _keep_cells(old, new, page, moved)
    _keep_widths(old, new, page)
    _keep_rules(old, new, page)
    _mark_draft(old, page)
    # A table that the user made of the sheet has filter buttons of its own.
    for node in new.findall("{*}autoFilter") if old.find("{*}tableParts/*") is not None else ():
        new.remove(node)
    for node in old.iterfind("{*}sheetPr"):
        node.attrib.pop("filterMode", "")
    replaced = ["dimension", "cols", "autoFilter", "sortState"]
    replaced += ["conditionalFormatting", "dataValidations", *["sheetProtection"] * page.is_locked]
    for name in replaced:
        for node in old.findall(f"{{*}}{name}"):
            old.remove(node)
        for node in new.findall(f"{{*}}{name}"):
            insert_in_order(old, node, _ORDER)


def _mark_draft(old: Node, page: Page) -> None:
    """Add the mark of a draft to the printed header, or take it out. The user's own text stays."""
    header = old.find("{*}headerFooter/{*}oddHeader")
    if header is None and page.is_draft:
        header = child_in_order(
            child_in_order(old, "headerFooter", _ORDER), "oddHeader", ["oddHeader"]
        )
    if header is None:
        return
    text = (header.text or "").replace(f"{DRAFT}\n", "").replace(DRAFT, "")
    if page.is_draft:
        left, _, rest = text.partition("&C")  # &C starts the part in the centre
        text = f"{left}&C{DRAFT}\n{rest}"
    header.text = text.removesuffix("&C")


def _keep_cells(old: Node, new: Node, page: Page, moved: Mapping[Address, int]) -> None:
    """The user's cells stay at their addresses, with their formulas and formats."""
    kept: dict[int, dict[int, Node]] = {}
    line = 0
    for row in old.iterfind("{*}sheetData/{*}row"):
        line, column = int(row.get("r") or line + 1), -1
        for cell in row.iterfind("{*}c"):
            column = _first_column(cell.get("r") or letters(column + 1))
            is_users = column not in page.own_columns or line in page.users_lines
            if new_line := moved.get((line, column)):
                cell.set("r", f"{letters(column)}{new_line}")
                kept.setdefault(new_line, {})[column] = cell
            elif is_users and column not in page.cells.get(line, ()):
                cell.set("r", f"{letters(column)}{line}")
                kept.setdefault(line, {}).setdefault(column, cell)
    rows = {int(row.get("r", "")): row for row in new.iterfind("{*}sheetData/*")}
    for line, cells in kept.items():
        row = rows.setdefault(line, element(new, "row", r=line))
        cells |= {_first_column(cell.get("r", "")): cell for cell in row}
        row[:] = [cells[column] for column in sorted(cells)]
    # Row by row, since lxml takes quadratic time to move one large element.
    child_in_order(old, "sheetData", _ORDER)[:] = [rows[line] for line in sorted(rows)]
    if kept:
        last = max([*page.widths, *map(max, kept.values())])
        next(new.iterfind("{*}dimension")).set("ref", f"A1:{letters(last)}{max(rows)}")


def _keep_widths(old: Node, new: Node, page: Page) -> None:
    for columns in new.iterfind("{*}cols"):
        for node in old.iterfind("{*}cols/{*}col"):
            span = range(int(node.get("min", 1)), int(node.get("max", 1)) + 1)
            for is_ours, run in groupby(span, lambda number: number - 1 in page.widths):
                if not is_ours:
                    numbers, part = list(run), copy.copy(node)
                    part.attrib.update({"min": str(numbers[0]), "max": str(numbers[-1])})
                    columns.append(part)
        columns[:] = sorted(columns, key=lambda node: int(node.get("min", 1)))


def _keep_rules(old: Node, new: Node, page: Page) -> None:
    """Conditional formats, drop-downs and merged cells stay, if they are in the user's columns."""

    def is_users(node: Node) -> bool:
        ranges = (node.get("sqref") or node.get("ref") or "A").split()
        return page.widths.keys().isdisjoint(map(_first_column, ranges))

    new.extend(filter(is_users, old.findall("{*}conditionalFormatting")))
    for priority, rule in enumerate(new.iterfind("{*}conditionalFormatting/{*}cfRule"), 1):
        rule.set("priority", str(priority))
    if drop_downs := list(filter(is_users, old.iterfind("{*}dataValidations/*"))):
        if new.find("{*}dataValidations") is None:
            new.append(element(new, "dataValidations"))
        for rules in new.iterfind("{*}dataValidations"):
            rules.extend(drop_downs)
            rules.set("count", str(len(rules)))
    for merged in old.findall("{*}mergeCells"):
        merged[:] = list(filter(is_users, merged))
        merged.set("count", str(len(merged)))
        if not len(merged):
            old.remove(merged)


def _first_column(cells: str) -> int:
    name = re.match(r"\$?([A-Za-z]*)", cells)
    return column_number(name[1] if name and name[1] else "A")
