"""Finding the tables among the rows of a sheet or a file."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from apportion.sdk import standards
from apportion_adapters.formats.tables.choices import SKIP, Choices
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.headers import BY_SHEET_NAME, WEAK, kind_of
from apportion_adapters.formats.tables.levels import mostly_levels
from apportion_adapters.formats.tables.shapes import shape_by_header
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import role_of, roles_of, word_of
from apportion_adapters.helpers.cell_text import MARKS, NUMBER, UNMARKED, Row, is_date

HEADER_ROWS = 50


class Header(NamedTuple):
    """Where a table starts among a grid's rows, how many rows its titles take, and those."""

    position: int
    height: int
    titles: Row
    kind: str


def find_tables(grid: Grid, choices: Choices) -> list[Table]:
    """The tables, one under the other. Every row is in one, if only in one of the kind ""."""
    if not grid.rows:
        return []
    chosen = choices.kind_of(grid)
    first = find_header(grid, choices) or _header_by_name(grid)
    headers = [first, *_headers_above(grid, first, choices)]
    for index in _after_gaps(grid, first.position + first.height + 1):
        above = max(headers)
        if index > above.position + above.height and (
            own := _later_header(grid, index, above, choices)
        ):
            headers.append(own)
    headers.sort()
    ends = [header.position for header in headers[1:]] + [len(grid.rows)]
    tables = [_table(grid, header, end, choices) for header, end in zip(headers, ends, strict=True)]
    for line, row in zip(grid.lines, grid.rows[: headers[0].position], strict=False):
        tables[0].leave_row(line, row, "above the header")
    for table, header in zip(tables, headers, strict=True):
        if chosen == SKIP:
            table.is_chosen = True
            table.leave("skipped by --sheet")
        elif chosen and (header is first or header.kind == first.kind):
            table.kind, table.is_chosen = chosen, True
    return tables


def find_header(grid: Grid, choices: Choices) -> Header | None:
    """The header among the first rows. Titles and captions may stand above it."""
    found: list[Header] = []
    for index in range(min(HEADER_ROWS, len(grid.rows))):
        if header := _header_at(grid, index, choices):
            is_wide = len(set(header.titles) - {""}) > 1
            # In a list, a row such as "Event 1 | Pump fails" is no header.
            if found and found[-1].kind == "list" and sum(map(bool, roles_of(header.titles))) < 2:
                continue
            if is_wide and header.kind not in WEAK and header.kind[0] != "?":
                return header
            found.append(header)
    broken = [header for header in found if header.kind[0] == "?"]
    alone = [header for header in found if header.kind not in WEAK]
    # Under a lone title such as "Cut set", no data row can pass for a weak header.
    return next(iter(broken or alone[::-1] or found), None)


def _header_at(grid: Grid, index: int, choices: Choices) -> Header | None:
    row, below = grid.rows[index], grid.rows[index + 1 : index + 6]
    if _is_caption(row) or _is_numbered_entry(row, below):
        return None
    is_adjacent = bool(below) and not grid.has_gap(grid.lines[index], grid.lines[index + 1])
    joined = _joined(row, below[0]) if is_adjacent else None
    for height, titles in ((2, joined), (1, row)):
        if titles:
            renamed = choices.renamed(grid, titles)
            kind = kind_of([renamed.get(column, title) for column, title in enumerate(titles)])
            if kind in (None, *WEAK) and _heads_matrix(titles, below[height - 1 :]):
                kind = "cut sets"
            if kind:
                return Header(index, height, list(titles), kind)
    return None


def _is_numbered_entry(row: Row, below: Sequence[Row]) -> bool:
    """In "2 May | Item 1 | 45", or above "Item 2", "Item 1" is no title."""
    known = [(column, role) for column, role in enumerate(roles_of(row)) if role]
    if [role for _, role in known] != ["member"]:
        return False
    column = known[0][0]
    stem = row[column].rstrip("0123456789")
    continues = any(cell.rstrip("0123456789") == stem for r in below[:1] for cell in r[column:][:1])
    return continues or any(is_date(cell) or NUMBER.fullmatch(cell) for cell in row)


def _joined(upper: Row, lower: Row) -> Row | None:
    """The titles of a header that takes two rows, if these are one.

    Some upper title spans several lower ones, and some other has none below it.
    """
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    lower_only = [low for up, low in pairs if low and low != up]
    spans = any(
        low and low != up and (not up or up in (*upper[:column][-1:], *upper[column + 1 :][:1]))
        for column, (up, low) in enumerate(pairs)
    )
    stands_alone = any(role_of(up) and low in ("", up) for up, low in pairs if up)
    if not spans or not stands_alone:
        return None
    titles, group = [], ""
    for up, low in pairs:
        group = up or group
        numbered = f"{group.removesuffix('s')} {low}"
        if low.isdecimal() and role_of(numbered) in ("member", "input"):
            titles.append(numbered)
        else:
            titles.append(up if not low or (role_of(up) and low[0] in "([") else low)
    new = [title for title, (up, low) in zip(titles, pairs, strict=True) if low and low != up]
    roles = roles_of(new)
    # Data can look like a title too: a level like that of a cost column, an event like "E1".
    plain = [r for t, r in zip(new, roles, strict=True) if r and r != "cost" and len(t) > 3]
    is_risk = {"s", "e", "c"} <= set(map(word_of, lower_only))
    is_costs = len(new) > 2 and set(roles) == {"cost"}
    return titles if len(plain) > 1 or is_risk or is_costs else None


def _is_caption(row: Row) -> bool:
    """A line such as "Hazard: | Loss of braking | ASIL: | D", or "Highest ASIL | D"."""
    cells = list(dict.fromkeys(cell for cell in row if cell))
    if cells[0].endswith(":") and not all(cell.endswith(":") for cell in cells):
        return True
    roles = [role.rstrip("?") for role in roles_of(cells)] if len(cells) in (2, 4) else []
    return roles in (["hazard", "", "level", "cost"], ["level", "cost"])


def _heads_matrix(row: Row, below: Sequence[Row]) -> bool:
    roles = roles_of(row)
    if not below or {"hazard", "number", "set"}.isdisjoint(roles):
        return False
    columns = [i for i, title in enumerate(row) if title and roles[i] in ("", "cost", "member")]
    cells = [other[i] for other in below for i in columns if i < len(other)]
    return len(columns) > 1 and not MARKS.isdisjoint(cells) and set(cells) <= MARKS | UNMARKED


def _header_by_name(grid: Grid) -> Header:
    """With no known header, the first of the widest rows passes for one."""
    top = grid.rows[:HEADER_ROWS]
    widths = [len(set(row) - {""}) for row in top]
    named = BY_SHEET_NAME.get(word_of(grid.name))
    if named == "PrimaryEvents":
        for index, row in enumerate(top):
            if "id" in map(word_of, row):
                return Header(index, 1, list(row), "ids")
    index = widths.index(max(widths))
    return Header(index, 1, list(top[index]), f"?{named}" if named and grid.place.sheet else "")


def _headers_above(grid: Grid, first: Header, choices: Choices) -> list[Header]:
    """A small table of targets or descriptions may stand above the main one."""
    starts = [0, *(index for index in _after_gaps(grid, 1) if index < first.position)]
    found = (_header_at(grid, index, choices) for index in starts if index + 1 < first.position)
    return [header for header in found if header and header.kind in WEAK]


def _after_gaps(grid: Grid, start: int) -> list[int]:
    """The rows that follow a blank one, or follow a lone caption that does."""
    lines, found = grid.lines, []
    if lines[-1] - lines[0] + 1 == len(lines):
        return []
    for index in range(max(1, start), len(lines)):
        if lines[index] > lines[index - 1] + 1 and grid.has_gap(lines[index - 1], lines[index]):
            is_caption = len(set(grid.rows[index]) - {""}) == 1 and index + 1 < len(lines)
            found += [index, index + 1] if is_caption else [index]
    return sorted(set(found))


def _later_header(grid: Grid, index: int, above: Header, choices: Choices) -> Header | None:
    row = grid.rows[index]
    if defined := shape_by_header(row):
        return Header(index, 1, list(row), defined)
    words = [cell for cell in row if len(cell) > 2 and not cell[-1].isdigit()]
    known = sum(role not in ("", "cost", "level?") for role in roles_of(words))
    known += len(choices.renamed(grid, words))
    if not known:
        return None
    header = _header_at(grid, index, choices)
    if header and header.kind not in WEAK:
        is_sure = known > 1 or header.height > 1 or "member" in roles_of(row)
        return header if is_sure and len(set(row) - {""}) > 1 else None
    # Any other table, such as a sign-off block, must not pass for more rows of the one above.
    key = next(
        (c for c, role in enumerate(roles_of(above.titles)) if role in ("hazard", "gate")), 0
    )
    if known > 1 and 2 * known > len(set(row) - {""}) and key < len(row) and role_of(row[key]):
        return header or Header(index, 1, list(row), "")
    return None


def _table(grid: Grid, header: Header, end: int, choices: Choices) -> Table:
    start = header.position + header.height
    rows, lines = grid.rows[start:end], grid.lines[start:end]
    titles = _aligned(header.titles, rows) if grid.is_text else header.titles
    repeats = grid.rows[header.position : start]
    if any(own in rows for own in repeats):  # as on each printed page
        kept = [index for index, row in enumerate(rows) if row not in repeats]
        rows, lines = [rows[index] for index in kept], [lines[index] for index in kept]
    widths = set(map(len, rows))
    width = max([len(titles), *widths])
    titles = titles + [""] * (width - len(titles))
    if widths != {width}:
        rows = [row + [""] * (width - len(row)) for row in rows]
    renamed = choices.renamed(grid, titles, by_letter=True)
    read_as = [renamed.get(column, title) for column, title in enumerate(titles)]
    roles = [SKIP if renamed.get(c) == SKIP else role for c, role in enumerate(roles_of(read_as))]
    place = grid.place.at(grid.lines[header.position])
    table = Table(header.kind, grid, place, titles, read_as, roles, rows, lines, set(renamed))
    for column in table.columns("level?"):
        roles[column] = "level" if mostly_levels(table.filled(column), standards()) else "attribute"
    if renamed or "level?" in roles_of(read_as):
        table.kind = kind_of(read_as, roles) or ("cut sets" if header.kind == "cut sets" else "")
    return table


def _aligned(titles: Row, rows: list[Row]) -> Row:
    """The titles, moved back where they start one column late, as SAPHIRE's can."""
    roles = roles_of(titles)
    if titles[0] or "cut set" not in roles or roles.index("cut set") < 2:
        return titles
    numbers = [c for c, role in enumerate(roles) if role in ("probability", "rate", "attribute")]
    before = roles.index("cut set") - 1
    cells = [row[before] for row in rows[:HEADER_ROWS] if len(row) > before and row[before]]
    is_late = before in numbers and cells and not any(map(NUMBER.fullmatch, cells))
    is_late = is_late and all(
        len(row) > 1 and NUMBER.fullmatch(row[1]) for row in rows[:HEADER_ROWS]
    )
    return titles[1:] if is_late else titles
