"""Tables of cut sets: each row's hazard and target, and its events."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice, product
from operator import itemgetter

from apportion import Hazard
from apportion.sdk import Place, some
from apportion_adapters.formats.tables.asking import (
    brief,
    cell_means,
    only_column,
    refusal,
    skip_column,
)
from apportion_adapters.formats.tables.cells.alternatives import (
    SEVERAL_SETS,
    holds_several_sets,
    sets_in,
)
from apportion_adapters.formats.tables.cells.names import Finder, pieces
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.facts import LIMITS, read_facts
from apportion_adapters.formats.tables.kinds.from_plugins import (
    HazardRow,
    columns_beside_hazards,
    read_beside_hazards,
)
from apportion_adapters.formats.tables.kinds.independence import read_verdicts
from apportion_adapters.formats.tables.kinds.joining import joined_sets
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles, one_by_one
from apportion_adapters.formats.tables.kinds.layouts import layout_of
from apportion_adapters.formats.tables.kinds.members import ask_about_remarks
from apportion_adapters.formats.tables.kinds.targets import Target, TargetColumns
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet, numbered
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS
from apportion_adapters.helpers.event_names import Names, NoEvent, is_plain, is_stand_in, without

_FIELDS = (
    Field(
        "cut set",
        """Cut set, Cut sets, Minimal cut set, Minimal cut sets, MCS, FFS, Functional failure set,
        Minimalschnitt, Minimalschnitte, Schnittmenge, Minimale Schnittmenge, Coupe, Coupes,
        Coupe minimale, Coupes minimales, 割集, 最小割集""",
    ),
    Field(SEVERAL_SETS, SEVERAL_SETS),
    Field(
        "set",
        """Set, Set no, Set number, Set ID, Cut set no, Cut set number, Cut set ID, Cut set #,
        MCS no, MCS ID, MCS number, MCS #, FFS no, FFS ID, CS, CS#, Fault tree/CS#, 割集编号""",
    ),
    Field("order", "Order, Size, Cardinality, Cut set order, Ordnung, Ordre, 阶数"),
)
_TERSE_MEMBER = re.compile(r"(e|ev|be)\d+")  # such titles alone are too common as data
_WHY_LEFT = {"filler": "a filler", "number": "a number", "negation": "negated, so no member"}
_LONGEST_SERIAL = 11  # in characters, as in "MCS-0001234"
_CAPTION_ROWS = 3

_Sets = list[tuple[str, ...]]


def _fits(header: Titles) -> bool:
    members = (t for t, f in zip(header.titles, header.fields, strict=True) if f == "member")
    if any(not _TERSE_MEMBER.fullmatch(word_of(title)) for title in members):
        return True
    if header.has_any("cut set", SEVERAL_SETS) or {"member", "hazard"} <= header.has:
        return True
    if "events" in header.has and header.has_any("hazard", "number", "set"):
        return True
    return header.has_any("event", "element") and header.has_any("hazard", "set")


def has_single_events(table: Table) -> bool:
    """Tell a table with a hazard beside one event. Its header fits other tables as well."""
    lists = table.columns("cut set", SEVERAL_SETS, "member", "events", "set")
    return not table.is_chosen and not lists and bool(table.columns("event", "element"))


def _read(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    if not table.rows:
        return reading
    column = reading.use(_hazard_column(table, known), "hazard")
    layout = layout_of(reading, known)
    hazards = _hazard_of_each_row(table, column, known)
    if column is None:
        _ask_about_later_captions(reading, hazards[0], known)
    targets = TargetColumns(reading, known)
    _read_targets(reading, hazards, targets)
    members = layout.members
    rows = [i for i, events in enumerate(members) if events or not _is_heading(table, i, column)]
    if layout.number is None:
        sets = list(map(members.__getitem__, rows))
    else:
        sets, rows = joined_sets(reading, members, hazards, rows, layout.number, known)
    reading.count = len(sets)
    sets, rows = _only_events(reading, sets, rows, known)
    _refuse_headings(table, column, members, rows)
    _add_hazards(reading, hazards, sets, rows)
    read_beside_hazards(reading, _hazard_rows(table, hazards, targets, sets, rows))
    targets.ask_about_doubts()
    for status in table.chosen.intersection(table.columns("status")):
        read_verdicts(reading, status, zip(rows, sets, strict=True))
    if layout.event is not None:
        events = [[event for event in row if event in reading.events] for row in members]
        read_facts(reading, events, known)
    else:
        _ask_about_limits(reading)
    for other in set(table.columns("number", "set", "id", "cut set")) & set(reading.unused()):
        if all(cell.isdecimal() or _is_serial(cell, reading) for cell in table.filled(other)):
            reading.use(other, "", "it only numbers the rows")
    alone = {name: (name,) for name in dict.fromkeys(hazards)}
    reading.subject, reading.subjects = "hazard", list(map(alone.__getitem__, hazards))
    keep_attributes(reading, only_shared=True)
    statements = reading.statements
    for records in (statements.hazards, statements.row_targets):
        records[:] = [
            hazard._replace(name=name)
            for hazard in records
            for name in _goals_in(hazard.name, known, reading)
        ]
    return reading


def _ask_about_limits(reading: Reading) -> None:
    """Ask about a column such as Min beside whole cut sets, where it binds no event."""
    table = reading.table
    for column in table.columns(*LIMITS):
        if table.filled(column) and column not in table.chosen:
            reading.ask(
                "column",
                ["limit", table.name, table.title(column), *table.filled(column)],
                f"the column {table.quoted(column)} is not read, as its rows are whole cut sets. "
                "If it limits the events, give it in a table of elements. Does it?",
                table.place,
                as_it_is="No, it bears on no level",
            )


def _is_serial(cell: str, reading: Reading) -> bool:
    """Tell a label such as "MCS-12" from a short name or list of the table's own events."""
    is_short = len(cell) <= _LONGEST_SERIAL and cell[-1].isdigit()
    return is_short and reading.events.keys().isdisjoint(pieces(cell))


def _goals_in(cell: str, known: Known, reading: Reading) -> list[str]:
    """Return the goals that a cut set's cell lists, if the hazard analysis has each of them."""
    if cell in known.analysed or reading.statements.records:
        return [cell]
    listed = pieces(cell)[1:]
    return listed if listed and all(name in known.analysed for name in listed) else [cell]


def _refuse_headings(table: Table, column: int | None, members: _Sets, rows: list[int]) -> None:
    """Ask about a lone text under the hazards. As a hazard, it would have an empty cut set."""
    if column is None or all(members):
        return
    for index in rows:
        row = table.rows[index]
        if not members[index] and set(row) == {row[column], ""}:
            text = f"hazard '{brief(row[column])}' has an empty cut set here. Is it only a heading?"
            answers = [cell_means(table, column, row[column], "", "Yes, it is no hazard")]
            if sum(other[column] == row[column] for other in table.rows) == 1:
                raise refusal(table, "word", text, answers, table.place.at(table.lines[index]))


def _hazard_column(table: Table, known: Known) -> int | None:
    """Return the column that names the hazard. Beside a name, an ID counts if others use it."""
    columns = table.columns("hazard")
    if not columns and not table.columns("gate"):
        for column in table.columns("id", "other id", "number", "situation", "name", ""):
            names = table.filled(column)
            if names and known.analysed >= set(names) and not any(map(str.isdecimal, names)):
                return column
    if len(columns) > 1 and table.chosen.isdisjoint(columns):
        columns = [c for c in columns if not known.analysed.isdisjoint(table.filled(c))] or columns
        columns = [c for c in columns if not is_identifier(table.read_as[c])] or columns
    return columns[0] if len(columns) == 1 else only_column(table, "hazard", "gate")


def _hazard_of_each_row(table: Table, column: int | None, known: Known) -> list[str]:
    """Return each row's hazard. A blank cell repeats the one above."""
    if column is None:
        return [_hazard_of_table(table, known)] * len(table.rows)
    names: list[str] = []
    for cell, run in groupby(map(itemgetter(column), table.rows)):
        first = len(names)
        if cell or not names:
            name = table.needed(table.rows[first], column, table.place.at(table.lines[first]))
        names += [name] * len(list(run))
    return names


def _hazard_of_table(table: Table, known: Known) -> str:
    """Return the hazard that a caption or a heading names, or else the name of the sheet."""
    grid = table.grid
    header = bisect_left(grid.lines, table.place.line)
    captions = []
    for row in reversed(grid.rows[max(0, header - _CAPTION_ROWS) : header]):
        cells = list(dict.fromkeys(filter(None, row)))
        if len(cells) > 1 and not cells[0].endswith(":"):
            break
        captions.append(" ".join(cells))
    if grid.name in known.analysed and table.name == grid.name:
        return grid.name
    finder = Finder(name for name in known.analysed if not name.isdecimal())
    for text in (*captions, *grid.headings, grid.name):
        named = finder.within(text)
        # "SG-1 No surge" names one hazard twice, and "SG-1 and SG-2" names two.
        if named and sum(any(map(str.isdigit, name)) for name in named) < 2:
            return named[0]
    return grid.name


def _ask_about_later_captions(reading: Reading, hazard: str, known: Known) -> None:
    """Ask about a note between the rows that names another hazard. It may head those below it."""
    table = reading.table
    finder = Finder(name for name in known.analysed if not name.isdecimal())
    for note in table.notes:
        named = finder.within(note.text)
        if table.place.line < note.line < table.lines[-1] and named and hazard not in named:
            reading.ask(
                "rows",
                ["caption", hazard, note.text],
                f"'{brief(note.text)}' names another hazard, but the rows below it are read as cut "
                f"sets of '{hazard}'. If they are not, give the table a Hazard column. Are they?",
                table.place.at(note.line),
                as_it_is="Yes, it is only a note",
            )


def _read_targets(reading: Reading, hazards: list[str], targets: TargetColumns) -> None:
    """Add the targets. Rows that differ in theirs are a slip, unless their situations differ."""
    table = reading.table
    if not targets.columns:
        return
    has_situations = table.columns("situation") or columns_beside_hazards(table)
    takes_highest = bool(has_situations) or len(targets.columns) > 2
    statements = list(zip(hazards, map(itemgetter(*targets.columns), table.rows), strict=True))
    first_rows = dict(zip(reversed(statements), reversed(range(len(hazards))), strict=True))
    kept: dict[tuple[str, int | None], Target] = {}
    for index in sorted(first_rows.values()):
        name, place = hazards[index], table.place.at(table.lines[index])
        if target := targets.of(table.rows[index], place, name):
            reading.statements.row_targets.append(Hazard(name, target.level, place=target.place))
            slot = name, None if takes_highest and target.is_ranked else index
            if slot not in kept or target.rank > kept[slot].rank:
                kept[slot] = target
    for (name, _), target in kept.items():
        reading.statements.hazards.append(Hazard(name, target.level, place=target.place))


def _is_heading(table: Table, index: int, hazard: int | None) -> bool:
    """Tell a hazard alone in its row, with its cut sets in the rows below."""
    if hazard is None or index + 1 == len(table.rows):
        return False
    return bool(table.rows[index][hazard]) and not table.rows[index + 1][hazard]


def _add_hazards(reading: Reading, hazards: list[str], sets: _Sets, rows: list[int]) -> None:
    table = reading.table
    by_hazard: dict[str, tuple[_Sets, list[int]]] = {n: ([], []) for n in dict.fromkeys(hazards)}
    remaining = iter(sets)
    for name, run in groupby(rows, hazards.__getitem__):
        lines = list(map(table.lines.__getitem__, run))
        by_hazard[name][0].extend(islice(remaining, len(lines)))
        by_hazard[name][1].extend(lines)
    for name, (cut_sets, lines) in by_hazard.items():
        place = table.place.at(lines[0] if lines else 0)
        reading.statements.hazards.append(Hazard(name, None, cut_sets or None, None, place, lines))


def _hazard_rows(
    table: Table, hazards: list[str], targets: TargetColumns, sets: _Sets, rows: list[int]
) -> Iterator[HazardRow]:
    for index, events in zip(rows, sets, strict=True):
        row, place = table.rows[index], table.place.at(table.lines[index])
        target = targets.of(row, place, hazards[index])
        yield HazardRow(row, place, hazards[index], target.level if target else "", events)


def _only_events(
    reading: Reading, sets: _Sets, rows: list[int], known: Known
) -> tuple[_Sets, list[int]]:
    """Return the cut sets with nothing but events in them, and the row of each."""
    table = reading.table
    first_rows = _first_rows(sets, rows)
    if alternatives := {name: sets_in(name) for name in first_rows if holds_several_sets(name)}:
        sets, rows = _multiplied_out(sets, rows, alternatives)
        first_rows = _first_rows(sets, rows)

    def place_of(name: str) -> Place:
        return _place(table, first_rows[name], name)

    names = Names(reading.statements, known.listed, known.declared)
    beyond = _beyond_order(table, sets, rows, set(first_rows)) - known.declared
    no_events = dict.fromkeys(beyond, NoEvent("filler"))
    no_events |= names.sift(without(sets, beyond) if beyond else sets, place_of)
    names.leave_out_negated(no_events, table.place)
    if no_events.keys() - BLANKS:
        for events, index in zip(sets, rows, strict=True):
            for name in events:
                if name in no_events and name not in BLANKS:
                    reading.note(
                        _place(table, index, name), "left", name, _WHY_LEFT[no_events[name].kind]
                    )
    kept = without(sets, no_events) if no_events else sets
    event_names = first_rows.keys() - no_events.keys()
    if alternatives or not _is_confirmed_by_order(reading, sets, rows, no_events):
        ask_about_remarks(reading, kept, event_names, known.listed, place_of)
    for name, index in first_rows.items():
        if name in event_names:
            reading.events[name] = table.place.at(table.lines[index])
    return kept, rows


def _first_rows(sets: _Sets, rows: list[int]) -> dict[str, int]:
    """Return each name in the sets, with the first row that holds it."""
    first_rows: dict[str, int] = {}
    met: set[str] = set()
    for events, index in zip(sets, rows, strict=True):
        if not met.issuperset(events):
            first_rows |= {name: index for name in events if name not in met}
            met.update(events)
    return first_rows


def _multiplied_out(
    sets: _Sets, rows: list[int], alternatives: dict[str, _Sets]
) -> tuple[_Sets, list[int]]:
    """Replace a cut set with a member such as "{A}, {B}" by one cut set for each alternative."""
    new_sets, new_rows = [], []
    for events, index in zip(sets, rows, strict=True):
        for choice in product(*(alternatives.get(name, [(name,)]) for name in events)):
            new_sets.append(tuple(chain.from_iterable(choice)))
            new_rows.append(index)
    return new_sets, new_rows


def _beyond_order(table: Table, sets: _Sets, rows: list[int], names: set[str]) -> set[str]:
    """Return the stand-ins, such as "none", that an Order column does not count."""
    column = only_column(table, "order")
    if column is None:
        return set()
    stand_ins = {name for name in names if is_stand_in(name) or name == "0"}
    if stand_ins:
        for events, index in zip(sets, rows, strict=True):
            if table.rows[index][column] != str(sum(map(is_plain, events))):
                stand_ins.difference_update(events)
    return stand_ins


def _place(table: Table, index: int, name: str) -> Place:
    row, place = table.rows[index], table.place.at(table.lines[index])
    return table.cell_place(place, row.index(name)) if name in row else place


def _is_confirmed_by_order(
    reading: Reading, sets: _Sets, rows: Sequence[int], no_events: dict[str, NoEvent]
) -> bool:
    """Tell whether an Order column confirms each set's size. One that denies it is refused."""
    table = reading.table
    column = reading.use(only_column(table, "order"), "order", "checked against each cut set")
    if column is None:
        return False
    orders = [table.rows[index][column].removesuffix(".0") for index in rows]
    if not no_events and orders == list(map(str, map(len, sets))):
        return True
    for events, index, order in zip(sets, rows, orders, strict=True):
        failed = [name for name in events if name not in no_events]
        negated = sum(name in no_events and no_events[name].kind == "negation" for name in events)
        sizes = (len(failed), len(set(failed)), len(failed) + negated)
        if order.isdecimal() and int(order) not in sizes:
            text = (
                f"the order is {order}, but the cut set has {len(failed)} members: {some(failed)}. "
                "Correct the row, unless the column is no order."
            )
            place = table.place.at(table.lines[index])
            raise refusal(table, "column", text, [skip_column(table, column)], place, column)
    return all(map(str.isdecimal, orders))


def _write(stated: Stated) -> Sheet:
    hazards = [hazard for hazard in stated.study.hazards if stated.is_new(hazard.place)]
    rows = [(hazard.name, *events) for hazard in hazards for events in hazard.cut_sets or ()]
    return Sheet("Cut sets", ("Hazard", *numbered("Event", rows, 1)), rows)


KIND = TableKind(name="cut sets", fields=_FIELDS, fits=_fits, read=one_by_one(_read), write=_write)
