"""The tables on a workbook's sheets."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from apportion.sdk import Assignment, Draft, Question, Source, Standard, TableUse
from apportion_adapters.formats.standard_file.reading import read_standard
from apportion_adapters.formats.tables.given_levels import allocation_in
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.reader import add_grids
from apportion_adapters.formats.workbook.cells import Cells
from apportion_adapters.formats.workbook.marks import BASELINE, GONE, STANDARD, SUMMARY, own_kind
from apportion_adapters.formats.workbook.package import Package
from apportion_adapters.formats.workbook.recognition import other_format

_LOWERED = re.compile(r"--target lowers hazard '(.+)' from (.+) to .+")


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the tables on all sheets but those that hold a result."""
    grids: list[Grid] = []
    for source in sources:
        sheets = list(_sheets(source, (None, SUMMARY), draft))
        # Workbooks of format version 1 say only in their Summary what a stored target lowered.
        cells = (c for mark, grid in sheets if mark == SUMMARY for row in grid.rows for c in row)
        lowered = {match[1]: match[2] for cell in cells if (match := _LOWERED.search(cell))}
        for mark, grid in sheets:
            if mark:
                draft.tables.append(TableUse(grid.place, "result", "written by apportion"))
            else:
                current = _without_gone(grid) if grid.rows[0][:2] == BASELINE else grid
                grids.append(replace(current, lowered_targets=lowered))
    add_grids(grids, draft)


def read_levels(source: Source, draft: Draft, names: Collection[str]) -> list[Assignment]:
    """Return the allocation on apportion's own sheet or, if there is none, in the user's tables."""
    written = [grid for mark, grid in _sheets(source, ("allocation",)) if mark == "allocation"]
    if written:
        return allocation_in(list(map(_without_gone, written)), draft, names)
    grids = [grid for mark, grid in _sheets(source, (None,), draft) if mark is None]
    return allocation_in(grids, draft, names)


def _without_gone(grid: Grid) -> Grid:
    rows = zip(grid.lines, grid.rows, strict=True)
    return grid.without_rows(line for line, row in rows if GONE in row)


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
        if draft and (question := other_formats.question_of_the_unseen(source, ending)):
            draft.ask(question)
    else:
        grids = _grids(Package(source), wanted, draft)
    return ((own_kind(grid.rows[0]), grid) for grid in grids if grid.rows)


def _grids(package: Package, wanted: Collection[str | None], draft: Draft | None) -> Iterator[Grid]:
    cells = Cells(package)
    for sheet in package.sheets():
        if sheet.link.kind == "worksheet":
            grid = cells.grid(sheet, lambda first: own_kind(first) in wanted)
            if draft and cells.strikes_by_rule(sheet):
                draft.ask(_question_of_striking_rule(grid))
            yield replace(grid, remarks=cells.comments(sheet)) if draft else grid


def _question_of_striking_rule(grid: Grid) -> Question:
    return Question.open(
        "struck",
        [grid.name],
        "a conditional format strikes text through, which is not seen here; such text is read as "
        "if it counts. Is any of it obsolete? If so, delete it",
        grid.place,
        as_it_is="All text on this sheet counts",
    )
