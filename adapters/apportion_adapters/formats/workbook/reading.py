"""The tables on a workbook's sheets."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from apportion.sdk import Assignment, Draft, Source, Standard, TableUse
from apportion_adapters.formats.standard_file.reading import read_standard
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.reading import add_grids, allocation_in
from apportion_adapters.formats.workbook.cells import Cells
from apportion_adapters.formats.workbook.marks import BASELINE, GONE, STANDARD, SUMMARY, own_kind
from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.formats.workbook.recognition import other_format

_LOWERED = re.compile(r"--target lowers hazard '(.+)' from (.+) to .+")


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the tables on all sheets but those that hold a result."""
    grids: list[Grid] = []
    for source in sources:
        found = list(_sheets(source, (None, SUMMARY), draft))
        # Workbooks of format version 1 say only in their Summary what a stored target lowered.
        cells = (cell for own, grid in found if own == SUMMARY for row in grid.rows for cell in row)
        lowered = {match[1]: match[2] for cell in cells if (match := _LOWERED.search(cell))}
        for own, grid in found:
            grid.lowered_targets = lowered
            if grid.rows[0][:2] == BASELINE:
                _drop_gone(grid)
            grids += [] if own else [grid]
            draft.tables += [TableUse(grid.place, "result", "written by apportion")] if own else []
    add_grids(grids, draft)


def read_levels(source: Source) -> list[Assignment]:
    """The allocation on apportion's own sheet or, where there is none, in the user's tables."""
    for wanted in ("allocation", None):
        if grids := [grid for own, grid in _sheets(source, (wanted,)) if own == wanted]:
            for grid in grids if wanted else ():
                _drop_gone(grid)
            return allocation_in(grids)
    return []


def _drop_gone(grid: Grid) -> None:
    grid.drop_rows(line for line, row in zip(grid.lines, grid.rows, strict=True) if GONE in row)


def read_definition(source: Source) -> Standard | None:
    """The standard whose file a workbook carries on a sheet, if it does."""
    if other_format(source) or _mentions(Package(source), STANDARD):
        for own, grid in _sheets(source, (STANDARD,)):
            if own == STANDARD:
                text = "\n".join(row[0] for row in grid.rows[1:])
                return read_standard(Source(str(grid.place), text.encode()))
    return None


def _mentions(package: Package, text: str) -> bool:
    parts = [sheet.link.part for sheet in package.sheets() if sheet.link.kind == "worksheet"]
    shared = package.part_of_kind("sharedStrings")
    return any(text.encode() in package.read(part) for part in filter(None, [shared, *parts]))


def _sheets(
    source: Source, wanted: Collection[str | None], draft: Draft | None = None
) -> Iterator[tuple[str | None, Grid]]:
    """Each worksheet with cells, and which of apportion's own it is. Only `wanted` are whole."""
    if ending := other_format(source):
        from apportion_adapters.formats.workbook import other_formats

        grids = other_formats.grids(source, ending)
        if draft:
            draft.warn(other_formats.unseen(ending), source.place)
    else:
        grids = _grids(Package(source), wanted, draft)
    return ((own_kind(grid.rows[0]), grid) for grid in grids if grid.rows)


def _grids(package: Package, wanted: Collection[str | None], draft: Draft | None) -> Iterator[Grid]:
    cells = Cells(package)
    for sheet in package.sheets():
        if sheet.link.kind == "worksheet":
            grid = cells.grid(sheet, lambda first: own_kind(first) in wanted)
            if draft and cells.strikes_by_rule(sheet):
                message = "a conditional format strikes text through, which is not seen here"
                draft.warn(f"{message}; such text is read as if it counts", grid.place)
            yield grid
