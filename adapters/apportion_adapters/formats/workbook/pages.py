"""The sheets of one output: which earlier ones are replaced, and what new ones are called."""

from __future__ import annotations

from apportion.sdk import some
from apportion_adapters.formats.tables.fields import LEVEL_AS_SOLVED
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.kinds.independence import BEFORE_SIDES
from apportion_adapters.formats.workbook.cells import Cells
from apportion_adapters.formats.workbook.excel_tables import tables_on
from apportion_adapters.formats.workbook.marks import BASELINE, own_kind
from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.formats.workbook.page import Earlier, Page
from apportion_adapters.helpers.cell_text import Row


class Pages:
    """Hands out pages, and keeps them in that order. With no package, all are new.

    `first_rows` has the first row of each worksheet that is there already, by its name.
    """

    def __init__(self, package: Package | None, warnings: list[str]) -> None:
        self.all: list[Page] = []
        self.first_rows: dict[str, Row] = {}
        self._warnings = warnings
        self._own: dict[str, dict[str, Earlier]] = {}
        self._taken = {sheet.name.casefold() for sheet in package.sheets()} if package else set()
        if package:
            self._look_through(package)

    def _look_through(self, package: Package) -> None:
        cells = Cells(package)
        for sheet in (own for own in package.sheets() if own.link.kind == "worksheet"):
            grid = cells.grid(sheet, lambda first: _kind(first) is not None)
            self.first_rows[sheet.name] = first = grid.rows[0] if grid.rows else []
            kind = _kind(first)
            if kind and (kind != "settings" or any("Format version" in row for row in grid.rows)):
                links = {link.kind for link in package.links(sheet.link.part)}
                # An Excel table's row of totals is no row of ours or the user's: it moves down.
                totals = (table.totals_line for table in tables_on(package, sheet.link.part))
                grid = grid.without_rows(filter(None, totals))
                self._own.setdefault(kind, {})[sheet.name] = Earlier(grid, "comments" in links)

    def has(self, kind: str) -> bool:
        """Whether an earlier run left a sheet of this kind."""
        return kind in self._own

    def page(self, name: str, kind: str = "") -> Page:
        """A page in place of the earlier sheet of a kind, or else a new one with a free name."""
        if earlier := self._own.get(kind):
            # Of several Settings sheets, the last is the one that counts.
            last = [*earlier][-1]
            name = last if kind == "settings" else name if name in earlier else next(iter(earlier))
            if copies := [f"'{other}'" for other in earlier if other != name]:
                self._warnings.append(
                    f"the sheet '{name}' is up to date, but its copy {some(copies)} is not"
                )
            self.all.append(Page(name, earlier[name]))
        else:
            title, number = name, 1
            while title.casefold() in self._taken:
                number += 1
                title = f"{name} ({number})"
            self._taken.add(title.casefold())
            self.all.append(Page(title))
        return self.all[-1]


def registers_in(package: Package) -> list[Grid]:
    """The Independence sheets that apportion wrote."""
    cells = Cells(package)
    sheets = (own for own in package.sheets() if own.link.kind == "worksheet")
    grids = (cells.grid(sheet, lambda first: _kind(first) == "register") for sheet in sheets)
    return [grid for grid in grids if grid.rows and _kind(grid.rows[0]) == "register"]


def _kind(first_row: Row) -> str | None:
    """Which of the sheets that apportion keeps up to date starts with this row, if any does."""
    if {"Element", LEVEL_AS_SOLVED} <= {*first_row}:
        return "elements"
    if {*BEFORE_SIDES, "Side 1"} <= {*first_row}:
        return "register"
    if {"Setting", "Value"} <= {*first_row}:
        return "settings"
    return "baseline" if first_row[:2] == BASELINE else own_kind(first_row)
