"""Hazard analyses: which column names the hazards of the logic, and each one's highest target."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from apportion import Hazard
from apportion.sdk import hazards_with_logic, some
from apportion_adapters.formats.tables.asking import (
    brief,
    cell_means,
    columns_are,
    only_column,
    quoted,
    refusal,
    skip_table,
    text_means,
)
from apportion_adapters.formats.tables.cells.names import Finder, pieces, skeleton
from apportion_adapters.formats.tables.kinds import targets as target_columns
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.from_plugins import HazardRow, read_beside_hazards
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles
from apportion_adapters.formats.tables.kinds.targets import (
    Target,
    TargetColumns,
    insist_comparable,
    target_answer,
)
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, Row

_FIELDS = (
    *target_columns.FIELDS,
    Field(
        "situation",
        """Situation, Situations, Operational situation, Operating situation, Driving situation,
        Scenario, Operational scenario, Operating mode, Operational mode, Phase, Flight phase,
        Phase of flight, Fahrsituation, Betriebssituation, Szenario, Flugphase, Situation de vie,
        Situation opérationnelle, Phase de vol, 场景, 运行场景, 驾驶场景, 工况, 飞行阶段""",
    ),
    Field(
        "malfunction",
        """Malfunction, Malfunctioning behaviour, Malfunctioning behavior, Fehlfunktion,
        Dysfonctionnement, 功能异常, 故障行为""",
    ),
)
NAMING = ("hazard", "id", "other id", "gate")
"""The fields by which the logic may name a hazard."""
_MOST_NAMES_OFFERED = 4
_MORE_NUMBERS = re.compile(r"\s*(?:[,;/&+~\u2013\u2026-]|\.\.+|\s\w{1,7}\s)\s*\d")


class _Row(NamedTuple):
    """A row of an analysis, the hazards that it is about, and its target."""

    reading: Reading
    cells: Row
    hazards: Sequence[str]
    target: Target


def _fits(header: Titles) -> bool:
    if "hazard" in header.has and (header.has_any("level", "severity", "gate") or header.has_risk):
        return True
    if {"gate", "level"} <= header.has and "type" not in header.has:
        return True
    return header.has_risk and header.has_any("id", "other id", "malfunction", "event")


def _read(tables: Sequence[Table], known: Known) -> list[Reading]:
    """Read the targets and top gates in these tables. A hazard takes the highest of its rows."""
    readings = [Reading(table, known) for table in tables]
    joined: list[_Row] = []
    apart: list[_Row] = []
    with_gates = [reading for reading in readings if reading.table.columns("gate")]
    for reading in with_gates:
        joined += _read_rows(reading, joining_column(reading.table, known), known)
    # The other tables may call a tree by the name that these have given it.
    known = known.with_named_tops(h for r in with_gates for h in r.statements.hazards)
    for reading in (reading for reading in readings if reading not in with_gates):
        column = joining_column(reading.table, known)
        (apart if column is None else joined).extend(_read_rows(reading, column, known))
    goals_of = _goals_covering(apart, joined)
    uncovered = [row for row, goals in zip(apart, goals_of, strict=True) if not goals]
    highest = _add_highest([*joined, *uncovered])
    _drop_covered(apart, goals_of, highest)
    _ask_about_low_goals(apart, goals_of, highest, known)
    if uncovered:
        _refuse_if_named_otherwise(uncovered, highest, known)
    return readings


def joining_column(table: Table, known: Known) -> int | None:
    """Return the column that holds the names which the logic uses. Several are a question."""
    if chosen := [column for column in table.columns("hazard") if column in table.chosen]:
        return chosen[0]
    titled = table.columns(*NAMING)
    if table.columns("hazard", "id"):
        titled = [column for column in titled if table.fields[column] != "gate"]
    others = table.columns("", "name", "description", "event", "number", "malfunction", "situation")
    tops = {*known.hazards, *known.gates}
    in_titled = {c: [_named(row[c], tops) for row in table.rows] for c in titled}
    in_others = {
        c: [[row[c]] if row[c] in known.hazards else [] for row in table.rows] for c in others
    }
    for by_column in (in_titled, in_others):
        columns = [column for column, names in by_column.items() if any(names)]
        for column in columns[1:]:
            if by_column[column] != by_column[columns[0]]:
                text = (
                    f"both {table.quoted(columns[0])} and {table.quoted(column)} hold names of "
                    "hazards. Which counts?"
                )
                answers = [columns_are(table, {c: "hazard"}, table.quoted(c)) for c in columns]
                raise refusal(table, "column", text, answers)
        if columns:
            return columns[0]
    return None


def _named(cell: str, tops: Collection[str]) -> list[str]:
    """Return the known hazards in a cell: one, a list of them, or an ID with its wording."""
    if cell in tops:
        return [cell]
    listed = [part.strip() for part in re.split(r"[,;\n\uff0c\u3001]", cell)]
    if all(part in tops for part in listed):
        return listed
    words = [word for word in re.split(r"[\s,;:/\uff1a()]+", cell) if word]
    if not words or not re.search(r"\d", words[0]):
        return []
    identifiers = words if all(re.search(r"\d", word) for word in words) else words[:1]
    return [name for name in dict.fromkeys(identifiers) if name in tops]


def _naming_column(table: Table, known: Known) -> int:
    """Return the column that names the hazards where the logic does not tell."""
    columns = [column for column in table.columns(*NAMING[:3]) if table.filled(column)]
    ids = [c for c in columns if is_identifier(table.read_as[c]) or table.fields[c] == "other id"]
    ids = [column for column in ids if not all(map(str.isdecimal, table.filled(column)))]
    names = [column for column in table.columns("hazard") if column not in ids]
    given = known.options.get("target", {}).keys()
    asked_for = [column for column in columns if not given.isdisjoint(table.filled(column))]
    ranked = [*names, *ids] if table.columns("gate") else [*ids, *names]
    rest = [*table.columns("gate", "malfunction", "event", "description"), *columns, 0]
    return next(iter([*asked_for, *ranked, *rest]))


def _read_rows(reading: Reading, joining: int | None, known: Known) -> list[_Row]:
    table, tops = reading.table, {*known.hazards, *known.gates}
    naming = _naming_column(table, known)
    column = naming if joining is None else joining
    reading.use(
        column, "hazard", "" if joining is None else "it holds the names that the logic uses"
    )
    gate = only_column(table, "gate")
    reading.use(None if gate == column else gate, "top gate")
    targets = TargetColumns(reading, known)
    spellings = {skeleton(name): name for name in tops}
    subjects: list[list[str]] = []
    with_target: list[_Row] = []
    hazard_rows: list[HazardRow] = []
    names: list[str] = []
    for index, (row, place) in enumerate(table):
        cell, top = table.text(row, column, place), table.text(row, gate, place)
        if not cell and _starts_a_hazard(table, index, naming):
            cell = row[naming]
        if cell:
            names = _named(cell, tops) or _listed(table, column, cell)
        if cell and names == [cell] and cell not in tops and not top:
            _refuse_if_misspelt(table, column, index, spellings.get(skeleton(cell)))
            if len(set(row) - BLANKS) == 1 and targets.columns and len(table.titles) > 2:
                reading.leave_row(place.line, row, "a heading")
                subjects.append([])
                continue
        target = targets.of(row, place, names[0] if names else "")
        if target and not names:
            table.needed(row, column, place)
        subjects.append(names)
        for name in names:
            reading.statements.hazards.append(Hazard(name, None, None, top or None, place))
            hazard_rows.append(HazardRow(row, place, name, target.level if target else "", ()))
        if target:
            with_target.append(_Row(reading, row, names, target))
    read_beside_hazards(reading, hazard_rows)
    targets.ask_about_doubts()
    _ask_about_several_goals(reading, column, with_target, known)
    _ask_if_analysis(reading, column)
    _claim_description(reading, column)
    reading.subject, reading.subjects = "hazard", subjects
    keep_attributes(reading)
    return with_target


def _listed(table: Table, column: int, cell: str) -> list[str]:
    if table.is_explained(column, cell):
        return [name.strip() for name in cell.split(";")]
    return [cell]


def _starts_a_hazard(table: Table, index: int, naming: int) -> bool:
    """Tell a row with an ID of its own. It does not go on from above, even if its goal is blank."""
    identifier = table.rows[index][naming]
    return identifier not in BLANKS and not (index and table.rows[index - 1][naming] == identifier)


def _refuse_if_misspelt(table: Table, column: int, index: int, near: str | None) -> None:
    cell = table.rows[index][column]
    if near and cell and near not in table.filled(column):
        text = f"hazard '{cell}' has no logic, but '{near}' has. If they are two, rename one."
        answers = [cell_means(table, column, cell, near, "They are one hazard")]
        place = table.cell_place(table.place.at(table.lines[index]), column)
        raise refusal(table, "name", text, answers, place, column)


def _ask_about_several_goals(reading: Reading, column: int, rows: list[_Row], known: Known) -> None:
    """Ask about a cell that is read as one goal, but may name more: "SG-1 and SG-2", "SG-1/2"."""
    table, finder = reading.table, Finder(known.hazards)
    for row in rows:
        cell = row.cells[column]
        if cell in known.hazards or row.hazards[0] not in known.hazards or not row.target.rank:
            continue
        others = [name for name in finder.within(cell) if name not in row.hazards]
        rest = cell.rpartition(row.hazards[-1])[2]
        has_more_numbers = bool(_MORE_NUMBERS.match(rest))
        is_range = len(row.hazards) > 1 and not re.search(r"[,;/\n\uff0c\u3001]", cell)
        if not (others or has_more_numbers or is_range):
            continue
        readings = {"; ".join(names) for names in ([*row.hazards, *others], sorted(known.hazards))}
        readings.discard("; ".join(row.hazards))
        reading.ask(
            "list",
            ["goals", cell],
            f"'{brief(cell)}' is read as {quoted(row.hazards)} alone. Which goals does it name?",
            row.target.place,
            [
                cell_means(table, column, cell, names, brief(names))
                for names in sorted(readings, key=len)
            ],
            as_it_is=f"Only {some(row.hazards)}",
        )


def _ask_if_analysis(reading: Reading, column: int) -> None:
    """Ask about a table with IDs of its own that only its names made a hazard analysis."""
    table = reading.table
    has_own_ids = any(other < column for other in table.columns("id", "other id"))
    if has_own_ids and table.recognition.why and not table.is_chosen:
        reading.ask(
            "table",
            ["analysis", table.name, *table.titles],
            f"targets are taken from here by {table.quoted(column)}. Is this a hazard analysis?",
            table.place,
            [skip_table(table)],
            as_it_is="Yes, it gives the targets",
        )


def _claim_description(reading: Reading, column: int) -> None:
    """Choose the description: "Safety goal" beside "SG ID", or else the first that there is."""
    table = reading.table
    plain = [c for c in table.columns("description") if word_of(table.read_as[c]) == "description"]
    worded = [c for c in table.columns("hazard") if not is_identifier(table.read_as[c])]
    beside = [other for other in worded if other == column + 1]
    others = [
        *table.columns("description"),
        *worded,
        *table.columns("malfunction", "name", "event"),
    ]
    unused = [c for c in (*plain, *beside, *others) if c in reading.unused() and table.filled(c)]
    reading.use(next(iter(unused), None), "description")


def _add_highest(rows: Sequence[_Row]) -> dict[str, Target]:
    """State each hazard's highest target, and return them."""
    by_table: dict[tuple[str, Reading], Target] = {}
    for reading, _, names, target in rows:
        for name in names:
            reading.statements.row_targets.append(Hazard(name, target.level, place=target.place))
            before = by_table.setdefault((name, reading), target)
            if target.is_ranked != before.is_ranked:
                insist_comparable(target, before)
            if target.rank > before.rank:
                by_table[name, reading] = target
            elif not target.is_ranked and target.level != before.level:
                reading.statements.hazards.append(Hazard(name, target.level, place=target.place))
    highest: dict[str, tuple[Target, Reading]] = {}
    for (name, reading), target in by_table.items():
        before = highest.setdefault(name, (target, reading))[0]
        if target.is_ranked != before.is_ranked:
            insist_comparable(target, before)
        if target.rank != before.rank:
            message = f"hazard '{name}' is at {target.level} here, but at {before.level} at"
            reading.statements.warn(f"{message} {before.place}; the higher counts", target.place)
        if target.rank > before.rank:
            highest[name] = target, reading
        elif not target.is_ranked and target.level != before.level:
            reading.statements.hazards.append(Hazard(name, target.level, place=target.place))
    for name, (target, reading) in highest.items():
        reading.statements.hazards.append(Hazard(name, target.level, place=target.place))
    return {name: target for name, (target, _) in highest.items()}


def _goals_covering(apart: Sequence[_Row], joined: Sequence[_Row]) -> list[list[str]]:
    """For each row that the logic does not name, return the goals whose own rows refer to it."""
    if not apart:
        return []
    goals_by_text: dict[str, dict[str, None]] = {}
    for row in joined:
        for cell in row.cells:
            for text in (*pieces(cell), *cell.split()):
                goals_by_text.setdefault(text, {}).update(dict.fromkeys(row.hazards))
    covering = []
    for reading, cells, _, _ in apart:
        texts = {cells[column] for column in reading.table.columns(*NAMING)} - BLANKS
        goals = (
            goal
            for text in sorted(texts)
            if not text.isdecimal()
            for goal in goals_by_text.get(text, ())
        )
        covering.append(list(dict.fromkeys(goals)))
    return covering


def _drop_covered(apart: Sequence[_Row], goals_of: list[list[str]], kept: Collection[str]) -> None:
    """Take out the hazardous events that a goal stands for. They need no logic of their own."""
    covered: dict[Reading, set[str]] = {}
    for row, goals in zip(apart, goals_of, strict=True):
        if goals and row.hazards[0] not in kept:
            covered.setdefault(row.reading, set()).update(row.hazards)
            row.reading.note(row.target.place, "used", row.hazards[0], f"covered by {some(goals)}")
    for reading, names in covered.items():
        statements = reading.statements
        statements.hazards = [h for h in statements.hazards if h.name not in names]
        statements.descriptions = [d for d in statements.descriptions if d.name not in names]
        statements.records = [r for r in statements.records if r.cells["Hazard"] not in names]


def _ask_about_low_goals(
    apart: Sequence[_Row], goals_of: list[list[str]], highest: dict[str, Target], known: Known
) -> None:
    """Ask once about all goals that are below a hazardous event which they cover."""
    above: dict[str, _Row] = {}
    for row, goals in zip(apart, goals_of, strict=True):
        for goal in goals:
            insist_comparable(highest[goal], row.target)
            rank = above[goal].target.rank if goal in above else highest[goal].rank
            if row.target.rank > rank and not known.is_raised_to(goal, row.target.rank):
                above[goal] = row
    if not above:
        return
    reasons = [
        f"'{goal}' is at {highest[goal].level}, but covers '{row.hazards[0]}' at {row.target.level}"
        for goal, row in above.items()
    ]
    levels = {goal: row.target.level for goal, row in above.items()}
    first = next(iter(above.values()))
    first.reading.ask(
        "target",
        sorted(reasons),
        f"{some(reasons, 2)}. Does a goal take the level of the hazards that it covers?",
        first.target.place,
        [target_answer(levels, "Yes, raise it")],
        as_it_is="No, the lower target is justified",
    )


def _refuse_if_named_otherwise(
    rows: Sequence[_Row], highest: Collection[str], known: Known
) -> None:
    """Refuse an analysis that names none of the logic, while some of the logic has no target.

    The reader raises this after its audit, since a table that is not read may be the cause.
    """
    given = known.options.get("target", {})
    missing = [
        h for h in sorted(known.hazards) if known.targets.get(h) is None and h not in highest
    ]
    missing = [name for name in missing if name not in {*given, *known.stated_targets}]
    if not missing or "" in given:
        return
    table = rows[0].reading.table
    names = list(dict.fromkeys(row.hazards[0] for row in rows))
    near = get_close_matches(missing[0], names, _MOST_NAMES_OFFERED, 0)
    answers = [text_means(name, missing[0], f"'{brief(name)}'") for name in near]
    text = (
        f"no column here names {some(missing, 3)}, so that has no target. Which of the hazards "
        f"here is '{missing[0]}'?"
    )
    error = refusal(table, "name", text, [*answers, skip_table(table)])
    rows[0].reading.statements.ask(error.questions[0])


def _write(stated: Stated) -> Sheet:
    study = stated.study
    new = {hazard.name for hazard in study.hazards if stated.is_new(hazard.place)}
    tops: dict[tuple[str, str | None], None] = {}
    for hazard in hazards_with_logic(study):
        if hazard.gate is not None and stated.is_new(hazard.place):
            tops[hazard.name, stated.gate_names[hazard.gate]] = None
        elif hazard.name in new:
            tops[hazard.name, None] = None
    rows = [(name, stated.targets.cells.get(name), gate) for name, gate in tops]
    sheet = Sheet("Hazards", ("Hazard", stated.standard.label, "Gate"), rows)
    return stated.described(sheet, "hazard")


KIND = TableKind(name="hazards", fields=_FIELDS, fits=_fits, read=_read, write=_write)
