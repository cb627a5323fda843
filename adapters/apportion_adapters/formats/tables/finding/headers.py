"""Finding the rows of a grid that are headers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.recognising.by_header import (
    COMMON,
    RESEMBLES,
    kind_by_header,
    vocabulary,
)
from apportion_adapters.formats.tables.titles import MAYBE_LEVEL, word_of
from apportion_adapters.helpers.cell_text import MARKS, NUMBER, UNMARKED, Row, is_date

HEADER_ROWS = 50
"""How far down the first header is looked for."""

_ROWS_UNDER_A_HEADER = 5  # enough to tell a matrix


class Header(NamedTuple):
    """Where a table starts among a grid's rows, how many rows its titles take, and those."""

    position: int
    height: int
    titles: Row
    kind: str


def find_headers(grid: Grid, names: Sequence[str], choices: Choices) -> tuple[list[Header], Header]:
    """Return all headers from the top down, and the main one. Every grid has one at least."""
    widest = _widest_row(grid)
    main = find_header(grid, names, choices) or widest
    if main.kind == COMMON and main.position == widest.position + 1:
        fields = set(vocabulary().fields_of(main.titles)) - {""}
        if fields == {MAYBE_LEVEL}:  # a first row of data, with a remark that mentions a level
            main = widest
    starts = _rows_after_gaps(grid)
    headers = [main]
    # A small table of targets or descriptions may stand above the main one.
    for index in (0, *starts):
        if index + 1 < main.position:
            header = _header_at(grid, index, names, choices)
            if header and header.kind == COMMON:
                headers.append(header)
    above = main
    for index in starts:
        if index > above.position + above.height and (
            header := _later_header(grid, index, above, names, choices)
        ):
            headers.append(header)
            above = header
    return sorted(headers), main


def find_header(grid: Grid, names: Sequence[str], choices: Choices) -> Header | None:
    """Return the header among the first rows. Titles and captions may stand above it."""
    candidates: list[Header] = []
    for index in range(min(HEADER_ROWS, len(grid.rows))):
        header = _header_at(grid, index, names, choices)
        if header is None:
            continue
        # In a list, a row such as "Event 1 | Pump fails" is no header.
        known = sum(map(bool, vocabulary().fields_of(header.titles)))
        if candidates and candidates[-1].kind == COMMON and known < 2:
            continue
        is_wide = len(set(header.titles) - {""}) > 1
        if is_wide and header.kind != COMMON and not header.kind.startswith(RESEMBLES):
            return header
        candidates.append(header)
    broken = [header for header in candidates if header.kind.startswith(RESEMBLES)]
    alone = [header for header in candidates if header.kind != COMMON]
    # Under a lone title such as "Cut set", no data row can pass for a common header.
    return next(iter(broken or alone[::-1] or candidates), None)


def _header_at(grid: Grid, index: int, names: Sequence[str], choices: Choices) -> Header | None:
    row, below = grid.rows[index], grid.rows[index + 1 : index + 1 + _ROWS_UNDER_A_HEADER]
    if _is_caption(row) or _is_numbered_entry(row, below):
        return None
    is_adjacent = bool(below) and not grid.has_gap(grid.lines[index], grid.lines[index + 1])
    joined = _joined(row, below[0]) if is_adjacent else None
    for height, titles in ((2, joined), (1, row)):
        if titles:
            chosen = choices.fields_of(names, titles)
            kind = kind_by_header([chosen.get(c, title) for c, title in enumerate(titles)])
            if kind in ("", COMMON) and _heads_matrix(titles, below[height - 1 :]):
                kind = "cut sets"
            if kind:
                return Header(index, height, list(titles), kind)
    return None


def _is_numbered_entry(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether "Item 1" is no title here, as in "2 May | Item 1 | 45" or above "Item 2"."""
    known = [(column, field) for column, field in enumerate(vocabulary().fields_of(row)) if field]
    if [field for _, field in known] != ["member"]:
        return False
    column = known[0][0]
    stem = row[column].rstrip("0123456789")
    continues = any(cell.rstrip("0123456789") == stem for r in below[:1] for cell in r[column:][:1])
    return continues or any(is_date(cell) or NUMBER.fullmatch(cell) for cell in row)


def _joined(upper: Row, lower: Row) -> Row | None:
    """Return the titles of a header that takes two rows, if these are one.

    Some upper title spans several lower ones, and some other has none below it.
    """
    field_of = vocabulary().field_of
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spans = any(
        low and low != up and (not up or up in (*upper[:column][-1:], *upper[column + 1 :][:1]))
        for column, (up, low) in enumerate(pairs)
    )
    stands_alone = any(field_of(up) and low in ("", up) for up, low in pairs if up)
    if not spans or not stands_alone:
        return None
    titles, group = [], ""
    for up, low in pairs:
        group = up or group
        numbered = f"{group.removesuffix('s')} {low}"
        if low.isdecimal() and field_of(numbered) in ("member", "input"):
            titles.append(numbered)
        else:
            titles.append(up if not low or (field_of(up) and low[0] in "([") else low)
    new = [title for title, (up, low) in zip(titles, pairs, strict=True) if low and low != up]
    fields = vocabulary().fields_of(new)
    # Data can look like a title too: a level like that of a cost column, an event like "E1".
    plain = [f for t, f in zip(new, fields, strict=True) if f and f != "cost" and len(t) > 3]
    is_risk = {"s", "e", "c"} <= set(map(word_of, new))
    is_costs = len(new) > 2 and set(fields) == {"cost"}
    return titles if len(plain) > 1 or is_risk or is_costs else None


def _is_caption(row: Row) -> bool:
    """Tell a line such as "Hazard: | Loss of braking | ASIL: | D", or "Highest ASIL | D"."""
    cells = list(dict.fromkeys(cell for cell in row if cell))
    if cells[0].endswith(":") and not all(cell.endswith(":") for cell in cells):
        return True
    if len(cells) not in (2, 4):
        return False
    fields = ["level" if f == MAYBE_LEVEL else f for f in vocabulary().fields_of(cells)]
    return fields in (["hazard", "", "level", "cost"], ["level", "cost"])


def _heads_matrix(row: Row, below: Sequence[Row]) -> bool:
    fields = vocabulary().fields_of(row)
    if not below or {"hazard", "number", "set"}.isdisjoint(fields):
        return False
    columns = [i for i, title in enumerate(row) if title and fields[i] in ("", "cost", "member")]
    cells = [other[i] for other in below for i in columns if i < len(other)]
    marks, others = sum(c in MARKS for c in cells), sum(c not in MARKS | UNMARKED for c in cells)
    is_short = all(len(cell) == 1 for cell in cells if cell not in MARKS | UNMARKED)
    return len(columns) > 1 and marks > 2 * others and is_short


def _widest_row(grid: Grid) -> Header:
    """Take the first of the widest rows for the header, where no title is known."""
    top = grid.rows[:HEADER_ROWS]
    widths = [len(set(row) - {""}) for row in top]
    index = widths.index(max(widths))
    return Header(index, 1, list(top[index]), "")


def _rows_after_gaps(grid: Grid) -> list[int]:
    """Return the rows that follow a blank one, or follow a lone caption that does."""
    lines = grid.lines
    if lines[-1] - lines[0] + 1 == len(lines):
        return []
    starts = set()
    for index in range(1, len(lines)):
        if lines[index] > lines[index - 1] + 1 and grid.has_gap(lines[index - 1], lines[index]):
            starts.add(index)
            if len(set(grid.rows[index]) - {""}) == 1 and index + 1 < len(lines):
                starts.add(index + 1)
    return sorted(starts)


def _later_header(
    grid: Grid, index: int, above: Header, names: Sequence[str], choices: Choices
) -> Header | None:
    row, fields_of = grid.rows[index], vocabulary().fields_of
    words = [cell for cell in row if len(cell) > 2 and not cell[-1].isdigit()]
    known = sum(field not in ("", "cost", MAYBE_LEVEL) for field in fields_of(words))
    known += len(choices.fields_of(names, words))
    known += {"hazard", "member"} <= set(fields_of(row))  # short, but together no data
    width = len(set(row) - {""})
    header = _header_at(grid, index, names, choices) if known else None
    if header and header.kind != COMMON:
        is_sure = known > 1 or header.height > 1 or "member" in fields_of(row)
        return header if is_sure and width > 1 else None
    # Any other table, such as a sign-off block, must not pass for more rows of the one above.
    key = next((c for c, f in enumerate(fields_of(above.titles)) if f in ("hazard", "gate")), 0)
    if known > 1 and 2 * known > width and any(fields_of(row[key : key + 1])):
        return header or Header(index, 1, list(row), "")
    if _starts_unknown_table(grid, index, above):
        return header or Header(index, 1, list(row), "")
    return None


def _starts_unknown_table(grid: Grid, index: int, above: Header) -> bool:
    """Tell a header with no known title by its place: under a caption, or under no known table."""
    row, below = grid.rows[index], grid.rows[index + 1 : index + 2]
    cells = [cell for cell in row if cell]
    is_title_like = len(set(cells)) == len(cells) > 1 and not any(map(NUMBER.fullmatch, cells))
    if not is_title_like or not below or grid.has_gap(grid.lines[index], grid.lines[index + 1]):
        return False
    if any(cell in below[0] for cell in cells) or sum(map(bool, below[0])) < 2:
        return False
    last_title = max(column for column, title in enumerate(above.titles) if title)
    last_cell = max(column for column, cell in enumerate(row) if cell)
    is_under_caption = len(set(grid.rows[index - 1]) - {""}) == 1
    return last_cell > last_title and is_under_caption if above.kind else last_cell != last_title
