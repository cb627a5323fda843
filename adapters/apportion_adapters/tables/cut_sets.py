"""Cut set tables: one column for each member, one cell, one row for each member, or a matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, compress, count, repeat

from apportion import Hazard, InputError
from apportion.sdk import Draft, some
from apportion_adapters.tables.hazards import add_target, hazard_column_of, target_column
from apportion_adapters.tables.headers import role_of, word_of
from apportion_adapters.tables.names import false_name
from apportion_adapters.tables.splitting import splitter
from apportion_adapters.tables.table import BLANKS, MARKS, UNMARKED, Table

_Members = Iterator[tuple[str, ...]]
_SERIAL = re.compile(r"((cut ?set|set|m?cs|ffs|no\.?|#)[\s_#-]*)?\d+(\.0)?|", re.IGNORECASE)
_OWN_ROLES = ("", "cost", "member")


def marked_columns(table: Table) -> list[int]:
    """The columns that could be events of a matrix: they hold marks, and nothing else."""
    found = []
    for index, title in enumerate(table.titles):
        if title and role_of(title) in _OWN_ROLES:
            cells = (row[index] for row in table.rows)
            if all(cell in MARKS or cell in UNMARKED for cell in cells):
                found.append(index)
    return [index for index in found if any(row[index] in MARKS for row in table.rows)]


def add_cut_sets(table: Table, draft: Draft) -> None:
    """Add each hazard's cut sets and target."""
    if not table.rows:
        return
    members, number = _layout(table, draft)
    hazard_column, level = hazard_column_of(table), target_column(table, draft)
    found: dict[str, tuple[list[tuple[str, ...]], list[int]]] = {}
    positions: dict[tuple[str, tuple[str, ...]], int] = {}
    stated: set[tuple[str, str]] = set()
    name = table.own_name if hazard_column is None else ""
    serial: tuple[str, ...] = ()
    order, scattered = table.column("order"), 0
    cut_sets, lines = found.setdefault(name, ([], [])) if name else ([], [])
    for index, row, line, events in zip(count(), table.rows, table.lines, members):
        if not name or (hazard_column is not None and row[hazard_column] not in (name, "")):
            name, serial = table.needed(row, hazard_column, table.place.at(line)), ()
            cut_sets, lines = found.setdefault(name, ([], []))
        if level is not None and row[level] and (name, row[level]) not in stated:
            stated.add((name, row[level]))
            add_target(table, name, row, level, table.place.at(line), draft)
        if not events and _is_heading(table, index, hazard_column):
            continue
        if number is not None:
            if row[number] or not serial:
                # Some reports number the sets of each order from 1 again.
                own = table.needed(row, number, table.place.at(line))
                is_same = serial[:1] == (own,) and (order is None or not row[order])
                serial = serial if is_same else (own, "" if order is None else row[order])
            if (position := positions.setdefault((name, serial), len(lines))) < len(lines):
                cut_sets[position] += events
                scattered = scattered or (position < len(lines) - 1 and line)
                continue
        cut_sets.append(events)
        lines.append(line)
    if scattered:
        message = "this row is read as part of an earlier cut set with the same number"
        draft.warn(f"{message}; check that no two sets share a number", table.place.at(scattered))
    _clean(table, found)
    draft.hazards += (
        Hazard(name, None, cut_sets, None, table.place.at(lines[0] if lines else 0), lines)
        for name, (cut_sets, lines) in found.items()
    )


def _is_heading(table: Table, index: int, hazard: int | None) -> bool:
    """A hazard alone in its row, with its cut sets in the rows below."""
    following = table.rows[index + 1 : index + 2]
    return hazard is not None and bool(
        table.rows[index][hazard] and following and not following[0][hazard]
    )


def _layout(table: Table, draft: Draft) -> tuple[_Members, int | None]:
    """The events of each row, and the column that numbers sets if a set has several rows."""
    titles = table.titles
    serials = [
        c for c in table.columns("cut set") if all(_SERIAL.fullmatch(r[c]) for r in table.rows)
    ]
    cells = [c for c in table.columns("cut set", "events") if c not in serials]
    single = table.columns("event") or table.columns("element")
    wide = table.columns("member")
    marked = marked_columns(table)
    if marked and not (cells or single) and _is_matrix(table, marked, wide, bool(serials)):
        return _matrix(table, marked, draft), None
    table.unknown_columns([], ("hazard", "level", "event", "cut set"))
    repeated = [c for c in cells + single if titles.count(titles[c]) > 1]
    if wide or repeated:
        columns = sorted({*wide, *repeated, *(c for c in single if word_of(titles[c]) == "event")})
        if len({titles[c] for c in wide}) > len({word_of(titles[c]) for c in wide}):
            message = (
                "two columns have the number of one event; rename the one that is not an event"
            )
            raise InputError(message, table.place)
        wanted = [column in columns for column in range(len(titles))]
        chosen = map(compress, table.rows, repeat(wanted))
        return map(tuple, map(filter, repeat(None), chosen)), None
    numbers = table.columns("cut set") + table.columns("number") + table.columns("id")
    # Where every row has a number of its own, a row is a whole cut set.
    listing = (
        single
        if numbers and len({row[numbers[0]] for row in table.rows} - {""}) == len(table.rows)
        else []
    )
    if (
        single
        and numbers
        and not any(re.search(r"[,;&*]", r[c]) for c in cells + listing for r in table.rows)
    ):
        column = table.column("event", "element") or 0
        return ((row[column],) if row[column] else () for row in table.rows), _set_number(
            table, numbers
        )
    if len(cells) > 1:
        cells = [table.column("events") or 0]
    if not (lists := cells or single or serials):
        raise InputError(
            "no column holds the events; use Event 1, Event 2, ... or Cut set", table.place
        )
    column = lists[0]
    split = splitter(table, column, draft.option("separator"), draft.warnings)
    return (split(row[column]) for row in table.rows), None


def _set_number(table: Table, candidates: list[int]) -> int:
    """A plain No. or ID may number the rows, so a title that says "set" comes first."""
    return min(
        candidates, key=lambda c: word_of(table.titles[c]) in ("no", "nr", "number", "#", "id")
    )


def _is_matrix(table: Table, marked: list[int], wide: list[int], numbered: bool) -> bool:
    if any(row[column] not in MARKS | UNMARKED for column in wide for row in table.rows):
        return False
    if wide:
        return len(set(marked) & set(wide)) > 1
    return len(marked) > 1 or not numbered


def _matrix(table: Table, marked: list[int], draft: Draft) -> _Members:
    for column, title in enumerate(table.titles):
        if column not in marked and role_of(title) not in ("hazard", "level", "number", "cut set"):
            _refuse_stray_marks(table, column)
    aside = [c for c in range(len(table.titles)) if c not in marked and _looks_marked(table, c)]
    if aside:
        titles = some([table.titles[column] for column in aside])
        remedy = "if it is one, mark it with x or 1 and give it a name of its own"
        draft.warn(f"{titles} is marked but not read as an event; {remedy}", table.place)
    styles = [{row[column].lower() for row in table.rows} & MARKS for column in marked]
    ones = [table.titles[c] for c, style in zip(marked, styles, strict=True) if style == {"1"}]
    if ones and len(ones) < len(marked):
        message = f"events are marked with x, but {some(ones)} holds 1; mark all events one way"
        raise InputError(f"{message}, and remove columns that are not events", table.place)
    everywhere = [table.titles[c] for c in marked if all(row[c] in MARKS for row in table.rows)]
    if everywhere and len(table.rows) > 1:
        message = (
            f"{some(everywhere)} is marked in every row and read as an event; check that it is one"
        )
        draft.warn(message, table.place)
    names = [table.titles[column] for column in marked]
    return (tuple(compress(names, [row[c] in MARKS for c in marked])) for row in table.rows)


def _looks_marked(table: Table, column: int) -> bool:
    """Whether a column that is not read could be meant as an event."""
    title, cells = table.titles[column], {row[column] for row in table.rows}
    if role_of(title) != "extra":
        return bool(title) and not role_of(title) and not cells <= UNMARKED
    # A 1 in every row is more likely a count or a revision.
    is_mixed = cells <= MARKS | UNMARKED and bool(cells & MARKS and cells & UNMARKED)
    return is_mixed or not cells.isdisjoint(("x", "X"))


def _refuse_stray_marks(table: Table, column: int) -> None:
    """A column that is not read as an event must not look like one."""
    title, cells = table.titles[column], {row[column] for row in table.rows}
    known = role_of(title) not in _OWN_ROLES
    if cells & ({"x", "X"} if known else MARKS) and role_of(title) != "extra":
        for row, place in table:
            if row[column] not in UNMARKED and (known or not title or row[column] not in MARKS):
                cause = (
                    "is not a mark (x or 1) or blank"
                    if title and not known
                    else "has no event's name above it"
                )
                raise InputError(f"'{row[column]}' {cause}", table.cell_place(place, column))


def _clean(table: Table, found: dict[str, tuple[list[tuple[str, ...]], list[int]]]) -> None:
    """Take out dashes that fill empty cells, and refuse what is no event."""
    names = set(chain.from_iterable(chain.from_iterable(sets for sets, _ in found.values())))
    for cut_sets, _ in found.values() if names & BLANKS else ():
        cut_sets[:] = (tuple(e for e in events if e not in BLANKS) for events in cut_sets)
    if wrong := false_name(names - BLANKS):
        line = min(_lines_with(found, wrong[0]))
        row, place = table.rows[table.lines.index(line)], table.place.at(line)
        raise InputError(
            wrong[1], table.cell_place(place, row.index(wrong[0])) if wrong[0] in row else place
        )


def _lines_with(
    found: dict[str, tuple[list[tuple[str, ...]], list[int]]], name: str
) -> Iterator[int]:
    for cut_sets, lines in found.values():
        yield from (line for events, line in zip(cut_sets, lines, strict=True) if name in events)
