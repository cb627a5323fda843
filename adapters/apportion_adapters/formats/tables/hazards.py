"""Hazard analyses: which column names the hazards of the logic, and each one's highest target."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from apportion import Hazard, InputError
from apportion.sdk import Place, shell_word, some
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.lookalikes import skeleton
from apportion_adapters.formats.tables.records import add_beside_hazards
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.targets import Stated, TargetColumns
from apportion_adapters.formats.tables.titles import is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, Row

_NAMING = ("hazard", "id", "other id", "gate")
_Targets = dict[str, Stated]


def add_hazards(tables: Sequence[Table], context: Context) -> None:
    """Add the targets and top gates in these tables. A hazard takes the highest of its rows."""
    draft, highest = context.draft, dict[str, Stated]()
    unjoined = []
    for table in tables:
        column = joining_column(table, context)
        unjoined += [table] if column is None and not table.columns("gate") else []
        for name, own in _read(table, column, context).items():
            first = highest.setdefault(name, own)
            highest[name] = max(first, own, key=lambda stated: stated.rank)
            if first.rank != own.rank:
                message = (
                    f"hazard '{name}' is at {own.level} here, but at {first.level} at {first.place}"
                )
                draft.warn(f"{message}; the higher counts", own.place)
    draft.hazards += (Hazard(name, own.level, place=own.place) for name, own in highest.items())
    context.take_stock()
    targets = draft.option("target") or {}
    stated = {*targets, *(hazard.name for hazard in draft.hazards if hazard.target is not None)}
    if unjoined and "" not in targets and (missing := sorted(context.hazards - stated)):
        table = unjoined[0]
        raise InputError(
            f"no column here names {some(missing, 3)}, so that has no target. If these are other "
            f"names for the same hazards, use one name in both, or give --target "
            f"{shell_word(f'{missing[0]}=LEVEL')}; to leave the table out, give "
            f"{table.sheet_option('skip')}",
            table.place,
        )


def joining_column(table: Table, context: Context) -> int | None:
    """The column that holds the names which the logic uses, if one does. Several are an error."""
    if chosen := [column for column in table.columns("hazard") if column in table.chosen]:
        return chosen[0]
    titled = [
        c
        for c in table.columns(*_NAMING)
        if table.roles[c] != "gate" or not table.columns("hazard", "id")
    ]
    others = table.columns("", "name", "description", "event", "number", "malfunction")
    for columns, known in ((titled, _known(context)), (others, context.hazards)):
        joins = {
            c: [_named(row[c], known, columns is titled) for row in table.rows] for c in columns
        }
        joins = {column: names for column, names in joins.items() if any(names)}
        for column, names in joins.items():
            if names != joins[first := next(iter(joins))]:
                raise InputError(
                    f"both {table.quoted(first)} and {table.quoted(column)} hold names of hazards; "
                    f"say which counts, as with {table.option(first, 'hazard')}",
                    table.place,
                )
        if joins:
            return next(iter(joins))
    return None


def _known(context: Context) -> set[str]:
    return {*context.hazards, *context.draft.gates}


def _named(cell: str, known: Collection[str], may_list: bool) -> list[str]:
    """The known hazards in a cell: one, a list of them, or an ID with its wording after it."""
    if cell in known or not may_list:
        return [cell] if cell in known else []
    listed = [part.strip() for part in re.split(r"[,;\n\uff0c\u3001]", cell)]
    words = re.split(r"[\s,;:/\uff1a()]+", cell.strip("( "))
    ids = [word for word in words if re.search(r"\d", word)] if re.search(r"\d", words[0]) else []
    ids = ids if len(ids) == len([*filter(None, words)]) else ids[:1]
    is_list = all(part in known for part in listed)
    return listed if is_list else [name for name in dict.fromkeys(ids) if name in known]


def _own_column(table: Table, context: Context) -> int:
    """The column that names the hazards where the logic does not tell."""
    columns = [column for column in table.columns(*_NAMING[:3]) if table.filled(column)]
    ids = [c for c in columns if is_identifier(table.read_as[c]) or table.roles[c] == "other id"]
    ids = [c for c in ids if not all(map(str.isdecimal, table.filled(c)))]
    names = [column for column in table.columns("hazard") if column not in ids]
    wanted = {*(context.draft.option("target") or {})}
    asked_for = [column for column in columns if not wanted.isdisjoint(table.filled(column))]
    ranked = [*names, *ids] if table.columns("gate") else [*ids, *names]
    rest = [*table.columns("gate", "malfunction", "event", "description"), *columns, 0]
    return next(iter([*asked_for, *ranked, *rest]))


def _read(table: Table, joining: int | None, context: Context) -> _Targets:
    draft, known = context.draft, _known(context)
    own = _own_column(table, context)
    column = own if joining is None else joining
    table.use(column, "hazard", "" if joining is None else "it holds the names that the logic uses")
    gate = table.column("gate")
    table.use(None if gate == column else gate, "top gate")
    targets = TargetColumns(table, context)
    spellings = {skeleton(name): name for name in known}
    found: _Targets = {}
    subjects: list[list[str]] = []
    names: list[str] = []
    rows: list[tuple[Row, Place, str, str, Sequence[str]]] = []
    for row, place in table:
        cell = table.text(row, column, place)
        if not cell and own != column and _starts_a_hazard(row, own, table, len(subjects)):
            cell = row[own]
        if cell:
            names = _named(cell, known, True) or [cell]
            if cell not in known and names == [cell] and not table.text(row, gate, place):
                if (near := spellings.get(skeleton(cell))) and near not in table.filled(column):
                    message = f"hazard '{cell}' has no logic, but '{near}' has; spell it one way"
                    raise InputError(f"{message}, or rename one", table.cell_place(place, column))
                if (
                    len(set(row) - BLANKS) == 1
                    and targets.columns
                    and table.grid.rows[0] is not row
                    and len(table.titles) > 2
                ):
                    table.leave_row(place.line, row, "a heading")
                    subjects.append([])
                    continue
        stated = targets.of(row, place, names[0] if names else "")
        if stated and not names:
            table.needed(row, column, place)
        subjects.append(names)
        rows += ((row, place, name, stated.level if stated else "", ()) for name in names)
        for name in names:
            draft.hazards.append(
                Hazard(name, None, None, table.text(row, gate, place) or None, place)
            )
            if stated and stated.rank > (found[name].rank if name in found else -1):
                found[name] = stated
            elif stated and not stated.is_ranked and stated.level != found[name].level:
                draft.hazards.append(Hazard(name, stated.level, place=stated.place))
    add_beside_hazards(table, rows, context)
    _describe_by_sibling(table, column)
    account_for_columns(table, "hazard", subjects, context)
    return found


def _starts_a_hazard(row: Row, own: int, table: Table, index: int) -> bool:
    """A row with an ID of its own does not continue the one above, even where its goal is blank."""
    return row[own] not in BLANKS and not (index and table.rows[index - 1][own] == row[own])


def _describe_by_sibling(table: Table, column: int) -> None:
    """Choose the description: "Safety goal" beside "SG ID", or else the first that there is."""
    plain = [c for c in table.columns("description") if word_of(table.read_as[c]) == "description"]
    worded = [
        c for c in table.columns("hazard") if c != column and not is_identifier(table.read_as[c])
    ]
    beside = [c for c in worded if c == column + 1]
    others = [
        *table.columns("description"),
        *worded,
        *table.columns("malfunction", "name", "event"),
    ]
    unused = [c for c in (*plain, *beside, *others) if c in table.unused() and table.filled(c)]
    if unused:
        table.use(unused[0], "description")
