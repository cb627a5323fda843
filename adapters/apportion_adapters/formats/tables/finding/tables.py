"""Cutting grids into tables at their headers, and applying what the options say of each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from apportion.sdk import folded, standards
from apportion_adapters.formats.tables.cells.levels import mostly_levels
from apportion_adapters.formats.tables.choices import ABOVE, Choices
from apportion_adapters.formats.tables.fields import SKIP
from apportion_adapters.formats.tables.finding.bands import bands, within
from apportion_adapters.formats.tables.finding.headers import HEADER_ROWS, Header, find_headers
from apportion_adapters.formats.tables.grid import Grid, stem_of
from apportion_adapters.formats.tables.recognising.by_header import (
    kind_by_header,
    kind_called,
    vocabulary,
)
from apportion_adapters.formats.tables.table import Note, Recognition, Table
from apportion_adapters.formats.tables.titles import MAYBE_LEVEL, standard_in
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER, Row, for_people

_REPEATED_BY_DITTOS = ("hazard", "id", "level", "severity", "situation")
_DITTOS = {'"', "''", "\u3003", "\u201d", "ditto", "Ditto", "dito", "dto.", "idem", "Idem", "同上"}


class _Part(NamedTuple):
    """The cells of one table in a grid."""

    header: Header
    rows: list[Row]
    lines: list[int]
    is_beside_others: bool = False


def find_tables(grids: Sequence[Grid], choices: Choices, *, with_file: bool = False) -> list[Table]:
    """Return the tables of all grids. Every row is in one, if only in one that is not read.

    A table is named after its sheet, heading or file. Where another has that name too, the file's
    name goes in front, or its number behind: "Book.xlsx!Logic", "Logic#2".
    """
    grids = [grid for grid in grids if grid.rows]
    sheets = {(grid.place.file, folded(grid.name)) for grid in grids}
    files_with_name = Counter(name for _, name in sheets)
    grids_with_name = Counter((grid.place.file, folded(grid.name)) for grid in grids)
    numbers: Counter[tuple[str, str]] = Counter()
    tables = []
    for grid in grids:
        file, key = grid.place.file, (grid.place.file, folded(grid.name))
        of_grid = [f"{file}!{grid.name}", grid.name, file]
        if folded(stem_of(file)) not in files_with_name:  # a sheet keeps its name to itself
            of_grid.append(stem_of(file))
        headers, main = find_headers(grid, of_grid, choices)
        name = grid.name
        if with_file or files_with_name[key[1]] > 1:
            name = file if grid.name == stem_of(file) and not grid.place.sheet else of_grid[0]
        parts = list(_parts(grid, headers))
        for part in parts:
            numbers[key] += 1
            numbered = [f"{other}#{numbers[key]}" for other in of_grid]
            is_alone = len(parts) == 1 and grids_with_name[key] == 1
            unique = name if is_alone else f"{name}#{numbers[key]}"
            table = _table(grid, part, unique, [*numbered, *of_grid], choices)
            if part is parts[0]:
                above = zip(grid.lines, grid.rows[: part.header.position], strict=False)
                table = replace(table, notes=[Note(*row, "above the header") for row in above])
            # What is said of a whole sheet holds for its main table, and those like it.
            for_sheet = choices.kind_of(of_grid)
            if for_sheet != SKIP and part.header.kind != main.kind and not part.is_beside_others:
                for_sheet = ""
            tables.append(_as_chosen(table, choices.kind_of(numbered) or for_sheet))
    return tables


def _parts(grid: Grid, headers: Sequence[Header]) -> Iterator[_Part]:
    """Yield the rows under each header, cut again where tables stand side by side."""
    ends = [header.position for header in headers[1:]] + [len(grid.rows)]
    for header, end in zip(headers, ends, strict=True):
        start = header.position + header.height
        rows, lines = grid.rows[start:end], grid.lines[start:end]
        header_rows = grid.rows[header.position : start]
        if any(row in rows for row in header_rows):  # as on each printed page
            kept = [index for index, row in enumerate(rows) if row not in header_rows]
            rows, lines = [rows[index] for index in kept], [lines[index] for index in kept]
        columns = bands(header.titles, rows)
        if len(columns) == 1:
            yield _Part(header, rows, lines)
            continue
        for band in columns:
            titles, cut = within(header.titles, band), [within(row, band) for row in rows]
            filled = [line for line, row in zip(lines, cut, strict=True) if any(row)]
            narrow = header._replace(titles=titles, kind=kind_by_header(titles))
            yield _Part(narrow, list(filter(any, cut)), filled, is_beside_others=True)


def _as_chosen(table: Table, kind: str) -> Table:
    if kind == SKIP:
        return replace(table.left("skipped by --sheet"), is_chosen=True)
    if kind:
        return replace(table.taken_for(kind_called(kind), "set by --sheet"), is_chosen=True)
    return table


def _table(grid: Grid, part: _Part, name: str, names: Sequence[str], choices: Choices) -> Table:
    header, rows, lines, is_beside_others = part
    titles = _aligned(header.titles, rows) if grid.is_text else header.titles
    widths = set(map(len, rows))
    width = max([len(titles), *widths])
    titles = titles + [""] * (width - len(titles))
    if widths != {width}:
        rows = [row + [""] * (width - len(row)) for row in rows]
    meanings = [choices.meanings_of(names, title, c) for c, title in enumerate(titles)]
    if any(meanings):
        rows = _explained(rows, meanings)
    chosen = choices.fields_of(names, titles, by_letter=True)
    read_as = [chosen.get(column, title) for column, title in enumerate(titles)]
    rows = _without_dittos(rows, vocabulary().fields_of(read_as))
    return Table(
        grid=grid,
        place=grid.place.at(grid.lines[header.position], name if is_beside_others else ""),
        name=name,
        names=names,
        titles=titles,
        read_as=read_as,
        rows=rows,
        lines=lines,
        recognition=_by_titles(header, read_as, rows, chosen),
        chosen=frozenset(chosen),
        meanings=meanings,
    )


def _by_titles(
    header: Header, read_as: Row, rows: list[Row], chosen: Mapping[int, str]
) -> Recognition:
    """Give the first verdict. A title that only mentions a standard is settled by its cells."""
    titled = vocabulary().fields_of(read_as)
    fields = [SKIP if chosen.get(column) == SKIP else field for column, field in enumerate(titled)]
    for column, field in enumerate(fields):
        if field == MAYBE_LEVEL:
            cells = {row[column] for row in rows} - BLANKS
            named = standard_in(read_as[column])
            are_numbered = cells and named and all(named.rank(cell) is not None for cell in cells)
            fields[column] = "level" if are_numbered or mostly_levels(cells, standards()) else ""
    priced = [column for column, field in enumerate(fields) if field == "cost"]
    if len(priced) == 1 and len(read_as[priced[0]]) == 1 and priced[0] not in chosen:
        fields[priced[0]] = ""  # one letter alone is no list of costs: "D" is for detection, say
    kind = header.kind
    if chosen or MAYBE_LEVEL in titled:
        kind = kind_by_header(read_as, fields) or ("cut sets" if kind == "cut sets" else "")
    return Recognition(kind, tuple(fields))


def _explained(rows: list[Row], meanings: Sequence[Mapping[str, str]]) -> list[Row]:
    """Replace each cell by what --read says that it means."""
    explained: list[Row] = []
    above = [""] * len(meanings)
    for row in rows:
        cells = [meanings[c].get(for_people(cell), cell) for c, cell in enumerate(row)]
        above = [above[c] if cell == ABOVE else cell for c, cell in enumerate(cells)]
        explained.append(above)
    return explained


def _without_dittos(rows: list[Row], fields: Sequence[str]) -> list[Row]:
    """Repeat the hazard or the target above a ditto mark. Elsewhere, such a mark is asked about."""
    columns = [column for column, field in enumerate(fields) if field in _REPEATED_BY_DITTOS]
    with_dittos = [c for c in columns if not _DITTOS.isdisjoint(map(itemgetter(c), rows))]
    if not with_dittos:
        return rows
    rows = [list(row) for row in rows]
    for column in with_dittos:
        above = ""
        for row in rows:
            if row[column] in _DITTOS and above:
                row[column] = above
            above = row[column] or above
    return rows


def _aligned(titles: Row, rows: list[Row]) -> Row:
    """Move the titles back where they start one column late, as SAPHIRE's can."""
    fields = vocabulary().fields_of(titles)
    if titles[0] or "cut set" not in fields or fields.index("cut set") < 2:
        return titles
    before, first_rows = fields.index("cut set") - 1, rows[:HEADER_ROWS]
    cells = [row[before] for row in first_rows if len(row) > before and row[before]]
    is_late = (
        fields[before] in ("probability", "rate", "attribute")
        and bool(cells)
        and not any(map(NUMBER.fullmatch, cells))
        and all(len(row) > 1 and NUMBER.fullmatch(row[1]) for row in first_rows)
    )
    return titles[1:] if is_late else titles
