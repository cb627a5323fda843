"""Cut set tables: each row's hazard and target, and whether its members are events."""

from __future__ import annotations

from collections.abc import Collection
from itertools import groupby, islice
from operator import itemgetter

from apportion import Hazard, InputError
from apportion.sdk import Place, shell_word, some
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.layouts import LISTS, Layout, layout_of
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.lookalikes import odd_ones
from apportion_adapters.formats.tables.notes import heed_notes, set_notes_aside
from apportion_adapters.formats.tables.records import add_beside_hazards, shape_columns
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.targets import Stated, TargetColumns
from apportion_adapters.formats.tables.titles import is_identifier
from apportion_adapters.helpers.cell_text import BLANKS, Row
from apportion_adapters.helpers.event_names import NoEvent, is_plain, is_stand_in, without

_WHY_LEFT = {"filler": "a filler", "number": "a number", "negation": "negated, so no member"}


def add_cut_sets(table: Table, context: Context, named_elsewhere: Collection[str]) -> None:
    """Add each hazard's cut sets and target. `named_elsewhere` tells an ID from a name."""
    set_notes_aside(table, table.columns(*LISTS, "element"), context.names.listed, context.draft)
    if not table.rows:
        heed_notes(table, 0, context.draft)
        return
    column = table.use(_hazard_column(table, named_elsewhere), "hazard")
    layout = layout_of(table, context)
    hazards = _hazard_of_each_row(table, column)
    targets = TargetColumns(table, context)
    _add_targets(table, hazards, targets, context)
    sets, rows = _cut_sets(table, layout, hazards, column, context)
    heed_notes(table, len(sets), context.draft)
    sets = _sifted(table, sets, rows, context)
    by_hazard: dict[str, tuple[list[tuple[str, ...]], list[int]]] = {
        name: ([], []) for name in dict.fromkeys(hazards)
    }
    remaining = iter(sets)
    for name, run in groupby(rows, hazards.__getitem__):
        lines = list(map(table.lines.__getitem__, run))
        by_hazard[name][0].extend(islice(remaining, len(lines)))
        by_hazard[name][1].extend(lines)
    context.draft.hazards += (
        Hazard(name, None, own, None, table.place.at(lines[0] if lines else 0), lines)
        for name, (own, lines) in by_hazard.items()
    )

    def described(index: int, events: tuple[str, ...]) -> tuple[Row, Place, str, str, Row]:
        row, place = table.rows[index], table.place.at(table.lines[index])
        stated = targets.of(row, place, hazards[index])
        return row, place, hazards[index], stated.level if stated else "", list(events)

    add_beside_hazards(table, map(described, rows, sets), context)
    for other in table.columns("number", "set", "id", "cut set"):
        if other in table.unused() and all(
            len(cell) < 12 and cell[-1].isdigit() for cell in table.filled(other)
        ):
            table.use(other, "", "it only numbers the rows")
    alone = {name: (name,) for name in by_hazard}
    account_for_columns(table, "hazard", list(map(alone.__getitem__, hazards)), context)


def _hazard_column(table: Table, named_elsewhere: Collection[str]) -> int | None:
    """The column that names the hazard. Beside a name, an ID counts only if others use it."""
    columns = table.columns("hazard")
    if len(columns) > 1 and table.chosen.isdisjoint(columns):
        used = [c for c in columns if any(cell in named_elsewhere for cell in table.filled(c))]
        columns = used or columns
        columns = [c for c in columns if not is_identifier(table.read_as[c])] or columns
    return columns[0] if len(columns) == 1 else table.column("hazard", "gate")


def _hazard_of_each_row(table: Table, column: int | None) -> list[str]:
    """A blank cell repeats the one above. With no column, the sheet or file names the hazard."""
    if column is None:
        return [table.grid.name] * len(table.rows)
    names: list[str] = []
    for cell, run in groupby(map(itemgetter(column), table.rows)):
        place = table.place.at(table.lines[len(names)])
        name = (
            table.needed(table.rows[len(names)], column, place) if cell or not names else names[-1]
        )
        names += [name] * len(list(run))
    return names


def _add_targets(
    table: Table, hazards: list[str], targets: TargetColumns, context: Context
) -> None:
    """Rows that differ in their level are a slip, unless they differ in their situation too."""
    if not targets.columns:
        return
    takes_highest = (
        bool(table.columns("situation") or shape_columns(table)) or len(targets.columns) > 2
    )
    found: dict[tuple[str, int], Stated] = {}
    statements = list(zip(hazards, map(itemgetter(*targets.columns), table.rows), strict=True))
    first_rows = dict(zip(reversed(statements), reversed(range(len(hazards))), strict=True))
    for index in sorted(first_rows.values()):
        name, place = hazards[index], table.place.at(table.lines[index])
        if stated := targets.of(table.rows[index], place, name):
            slot = name, -1 if takes_highest and stated.is_ranked else index
            found[slot] = max(found.get(slot, stated), stated, key=lambda own: own.rank)
    context.draft.hazards += (
        Hazard(name, own.level, place=own.place) for (name, _), own in found.items()
    )


def _cut_sets(
    table: Table, layout: Layout, hazards: list[str], column: int | None, context: Context
) -> tuple[list[tuple[str, ...]], list[int]]:
    """The cut sets as they are written, and the position of the first row of each."""
    members = list(layout.members)
    rows = [i for i, events in enumerate(members) if events or not _is_heading(table, i, column)]
    if layout.number is None:
        return list(map(members.__getitem__, rows)), rows
    order, number = table.column("order"), layout.number
    joined: dict[tuple[str, str, str], tuple[int, list[str]]] = {}
    key, scattered = ("", "", ""), 0
    for position, index in enumerate(rows):
        row, place = table.rows[index], table.place.at(table.lines[index])
        if row[number] or hazards[index] != key[0]:
            # Some reports number the sets of each order from 1 again.
            own, size = table.needed(row, number, place), "" if order is None else row[order]
            is_same = key[:2] == (hazards[index], own) and not size
            if not is_same and (new := (hazards[index], own, size)) != key:
                key, scattered = new, scattered or (new in joined and place.line)
        elif (
            table.grid.has_gap(table.lines[rows[position - 1]], place.line)
            and members[index][:1]
            and members[index][0] not in context.names.listed
        ):
            raise InputError(
                f"'{members[index][0]}' stands apart from the cut set above, and has no number; "
                f"give it one, or give --condition {shell_word(members[index][0])} if it is a note",
                place,
            )
        joined.setdefault(key, (index, []))[1].extend(members[index])
    if scattered:
        message = "this row is read as part of an earlier cut set with the same number"
        context.draft.warn(
            f"{message}; check that no two sets share a number", table.place.at(scattered)
        )
    elif table.roles[number] in ("number", "id") and order is None and len(joined) < len(rows):
        message = f"rows are joined into cut sets by {table.quoted(number)}; confirm that with"
        context.draft.warn(
            f"{message} {table.option(number, 'set')}, or give {table.option(number, 'skip')}",
            table.place,
        )
    return [tuple(events) for _, events in joined.values()], [first for first, _ in joined.values()]


def _is_heading(table: Table, index: int, hazard: int | None) -> bool:
    """A hazard alone in its row, with its cut sets in the rows below."""
    following = table.rows[index + 1 : index + 2]
    return hazard is not None and bool(
        table.rows[index][hazard] and following and not following[0][hazard]
    )


def _sifted(
    table: Table, sets: list[tuple[str, ...]], rows: list[int], context: Context
) -> list[tuple[str, ...]]:
    """The cut sets with nothing but events, held to the Order column if there is one."""
    names = context.names
    first_row: dict[str, int] = {}
    met: set[str] = set()
    for events, index in zip(sets, rows, strict=True):
        if not met.issuperset(events):
            first_row |= {name: index for name in events if name not in met}
            met.update(events)

    def place_of(name: str) -> Place:
        return _place(table, first_row[name], name)

    beyond = dict.fromkeys(
        _beyond_order(table, sets, rows, met) - names.declared, NoEvent("filler")
    )
    verdicts = beyond | names.sift(without(sets, beyond) if beyond else sets, place_of)
    names.leave_out_negated(verdicts, table.place)
    kept = without(sets, verdicts) if verdicts else sets
    for events, index in zip(sets, rows, strict=True) if verdicts.keys() - BLANKS else ():
        for name in events:
            if name in verdicts and name not in BLANKS:
                table.note(_place(table, index, name), "left", name, _WHY_LEFT[verdicts[name].kind])
    is_confirmed = _check_order(table, sets, rows, verdicts)
    if not is_confirmed and (odd := odd_ones(kept, met - verdicts.keys(), names.listed)):
        context.draft.warn(
            f"{some([repr(name) for name in odd], 5)} is read as an event that backs up the one "
            f"before it. If it is a remark, give --condition {shell_word(odd[0])}; if not, list "
            "the events",
            place_of(odd[0]),
        )
    for name in sorted(
        first_row.keys() - verdicts.keys(), key=lambda name: (first_row[name], name)
    ):
        names.seen.setdefault(name, table.place.at(table.lines[first_row[name]]))
    return kept


def _beyond_order(
    table: Table, sets: list[tuple[str, ...]], rows: list[int], names: set[str]
) -> set[str]:
    """The stand-ins, such as "none", that an Order column does not count."""
    column = table.column("order")
    stand_ins = {n for n in names if column is not None and (is_stand_in(n) or n == "0")}
    for events, index in zip(sets, rows, strict=True) if stand_ins else ():
        if table.rows[index][column or 0] != str(sum(map(is_plain, events))):
            stand_ins.difference_update(events)
    return stand_ins


def _place(table: Table, index: int, name: str) -> Place:
    row: Row = table.rows[index]
    place = table.place.at(table.lines[index])
    return table.cell_place(place, row.index(name)) if name in row else place


def _check_order(
    table: Table, sets: list[tuple[str, ...]], rows: list[int], verdicts: dict[str, NoEvent]
) -> bool:
    """Whether an Order column confirms the number of members. One that denies it is an error."""
    column = table.use(table.column("order"), "order", "checked against each cut set")
    if column is None:
        return False
    orders = [table.rows[index][column].removesuffix(".0") for index in rows]
    if not verdicts and orders == list(map(str, map(len, sets))):
        return True
    for events, index, stated in zip(sets, rows, orders, strict=True):
        if stated in BLANKS:
            continue
        failed = [name for name in events if name not in verdicts]
        negated = sum(name in verdicts and verdicts[name].kind == "negation" for name in events)
        sizes = (len(failed), len(set(failed)), len(failed) + negated)
        if stated.isdecimal() and int(stated) not in sizes:
            raise InputError(
                f"the order is {stated}, but the cut set has {len(failed)} members: "
                f"{some(failed)}. Correct the row; if the column is no order, give "
                f"{table.option(column, 'skip')}",
                table.place.at(table.lines[index]),
            )
    return all(map(str.isdecimal, orders))
