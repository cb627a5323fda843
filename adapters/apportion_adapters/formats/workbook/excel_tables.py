"""Keeping an Excel table in step with one of apportion's sheets that the user has made into one.

Such a table is a part of its own, with a range and a name for each column. Excel calls the
workbook damaged unless the cells of the table's header hold exactly those names.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from apportion.sdk import UnsupportedError
from apportion_adapters.formats.workbook.cells import position, unescaped
from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.formats.workbook.page import Page
from apportion_adapters.formats.workbook.parts_xml import element
from apportion_adapters.formats.workbook.sheet_xml import with_escapes
from apportion_adapters.helpers.cell_text import letters
from apportion_adapters.helpers.xml_files import Node

Address = tuple[int, int]
"""A line and a column."""


class Area(NamedTuple):
    """The header and the rows of a table, without its row of totals."""

    top: int
    bottom: int
    columns: range

    def text(self, more_lines: int = 0) -> str:
        """Return the range as Excel writes it."""
        first, last = letters(self.columns[0]), letters(self.columns[-1])
        return f"{first}{self.top}:{last}{self.bottom + more_lines}"

    def shares_columns(self, columns: range) -> bool:
        """Tell whether one of these columns is in the area."""
        return not set(self.columns).isdisjoint(columns)


class ExcelTable:
    """One table, whose `part` has the `root`. `area` is where it stands."""

    def __init__(self, part: str, root: Node) -> None:
        self.part, self.root = part, root
        first, _, last = root.get("ref", "").partition(":")
        (top, left), (bottom, right) = position(first), position(last or first)
        self._totals_lines = int(root.get("totalsRowCount", 0))
        self.area = Area(top, bottom - self._totals_lines, range(left, right + 1))
        nodes = root.iterfind("{*}tableColumns/{*}tableColumn")
        self._columns = dict(zip(self.area.columns, nodes, strict=True))

    @property
    def totals_line(self) -> int | None:
        """Return the line of the row of totals, if there is one."""
        return self.area.bottom + 1 if self._totals_lines else None

    def is_rewritten_by(self, page: Page) -> bool:
        """Tell whether the table lies over cells of apportion's, and not beside or below them."""
        has_header = self.root.get("headerRowCount") != "0"
        is_beside = page.own_columns.isdisjoint(self.area.columns)
        return has_header and not is_beside and self.area.top not in page.users_lines

    def follow(self, page: Page, others: Sequence[Area]) -> dict[Address, int]:
        """Fit the table to the page. Return the new line of each cell of its row of totals."""
        top, old_top, old_totals = self._header_line(page), self.area.top, self.totals_line
        columns = self._widened(page, top, others)
        self.area = Area(top, self._last_line(page, top), columns)
        for other in others:
            is_in_the_way = top <= other.bottom and other.top <= (
                self.totals_line or self.area.bottom
            )
            if is_in_the_way and other.shares_columns(columns):
                raise self._cannot_follow(page, "would run into another table")
        self._name_columns(page, has_moved=top != old_top)
        self._set_ranges()
        if old_totals is None or self.totals_line is None:
            return {}
        if page.cells.get(self.totals_line):
            raise self._cannot_follow(page, "has no room for its row of totals")
        return {(old_totals, column): self.totals_line for column in columns}

    def _name(self, column: int) -> str:
        return unescaped(self._columns[column].get("name", ""))

    def _header_line(self, page: Page) -> int:
        """Find the nearest line with most of the table's titles. A listing may have moved."""
        names = {column: self._name(column) for column in self._columns}

        def fit(line: int) -> tuple[int, int]:
            cells = page.cells[line]
            shared = sum(cells.get(column) == name for column, name in names.items())
            return shared, -abs(line - self.area.top)

        if page.table and page.table[0] == self.area.top:
            return self.area.top
        line = max(page.cells, key=fit)
        if not fit(line)[0]:
            raise self._cannot_follow(page, "would lose its header")
        return line

    def _widened(self, page: Page, top: int, others: Sequence[Area]) -> range:
        """Take in each column that this run adds right beside the table."""
        columns, header = self.area.columns, page.cells[top]
        earlier = page.earlier.grid if page.earlier else None
        before = dict(zip(earlier.lines, earlier.rows, strict=True)).get(top, []) if earlier else []
        taken = {self._name(column).casefold() for column in columns}
        while isinstance(title := header.get(columns.stop), str):
            is_new = not any(before[columns.stop : columns.stop + 1])
            is_free = not any(columns.stop in other.columns for other in others)
            if not is_new or not is_free or title.casefold() in taken:
                break
            columns = range(columns.start, columns.stop + 1)
        return columns

    def _last_line(self, page: Page, top: int) -> int:
        """Return the last line that the table is to hold. Excel wants at least one row."""
        if page.table and page.table[0] == top:
            users = (line for line in page.users_lines if line <= self.area.bottom)
            return max(top + 1, page.table[1], *users)
        line = top + 1
        while line + 1 in page.cells:
            line += 1
        return line

    def _name_columns(self, page: Page, *, has_moved: bool) -> None:
        """Give each column the title that the page has, or the page the name that Excel made up."""
        top, (listed,) = self.area.top, self.root.findall("{*}tableColumns")
        for column in self.area.columns:
            if column not in self._columns:
                number = 1 + max(int(node.get("id", 0)) for node in self._columns.values())
                self._columns[column] = element(listed, "tableColumn", id=number)
                listed.insert(len(self._columns) - 1, self._columns[column])
            title = page.cells[top].get(column)
            if title in (None, ""):
                if column not in page.own_columns and not has_moved:
                    continue  # the user's own cell stays
                title = self._name(column)
                page.put(top, column, title)
            if not isinstance(title, str):
                raise self._cannot_follow(page, "would have a number or a formula as a title")
            name = with_escapes(title).replace("\n", "_x000a_").replace("\t", "_x0009_")
            self._columns[column].set("name", name)
        if len({self._name(column).casefold() for column in self._columns}) < len(self._columns):
            raise self._cannot_follow(page, "would have one title twice")
        listed.set("count", str(len(self._columns)))

    def _set_ranges(self) -> None:
        """Set the ranges. Every row is shown again, so a filter or a sorting no longer applies."""
        self.root.set("ref", self.area.text(self._totals_lines))
        self.root.attrib.pop("insertRow", "")
        for buttons in self.root.findall("{*}autoFilter"):
            buttons.set("ref", self.area.text())
            del buttons[:]
        for sorting in self.root.findall("{*}sortState"):
            self.root.remove(sorting)

    def _cannot_follow(self, page: Page, cause: str) -> UnsupportedError:
        return UnsupportedError(
            f"the Excel table '{self.root.get('displayName')}' on the sheet '{page.name}' {cause}; "
            "in Excel, choose Table Design, then Convert to Range, and run this again"
        )


def tables_on(package: Package, sheet_part: str) -> list[ExcelTable]:
    """Return the Excel tables of a sheet."""
    parts = (link.part for link in package.links(sheet_part) if link.kind == "table")
    with package.damage_as_error():
        return [ExcelTable(part, package.parse(part)) for part in parts]
