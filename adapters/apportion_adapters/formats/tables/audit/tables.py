"""The tables that are not read. What they hold decides whether they are asked about."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.sdk import Question, folded, standards
from apportion_adapters.formats.tables.asking import brief, excerpt, skip_table
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.cells.contents import Content, content_of
from apportion_adapters.formats.tables.cells.levels import rank_in
from apportion_adapters.formats.tables.cells.names import pieces
from apportion_adapters.formats.tables.fields import OF_NO_BEARING
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.recognising.by_header import RESEMBLES
from apportion_adapters.formats.tables.recognising.by_names import EXAMPLE
from apportion_adapters.formats.tables.recognising.proposals import has_gate_types, proposals
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.helpers.cell_text import BLANKS, Row, is_date

_NAMES_OF_SHEETS = ("cutsets", "mcs", "gates", "hazards", "elements", "constraints", "dependencies")
_SHORT_VALUES: tuple[Content, ...] = ("words", "marks", "digits", "levels", "classes")
_HEADERS = {
    "constraints": "Element, Relation, Value",
    "gates": "Gate, Type, Input 1, Input 2",
    "dependencies": "Group, Element",
    "GateInputs": "Gate, ObjectType, ObjectIndex",
}
_COLUMNS_OF_A_RISK_GRAPH = 3  # so many columns of levels are the standard's own table
_LEVELS_OF_A_LEGEND = 4  # a column that lists this many levels, once each, explains them


def questions(readings: Sequence[Reading], scope: Scope) -> dict[Table, Question]:
    """Return a question for each table that is not read, but could bear on a level."""
    tables = [reading.table for reading in readings]
    files_in_use = {table.place.file for table in tables if table.kind or table.is_chosen}
    by_table = {}
    for table in tables:
        if not table.kind and not table.is_chosen:
            why, lines = _why_it_may_matter(table, scope)
            if not scope.known.targets and len(table.rows) > 1 and proposals(table, scope.known):
                why = why or "no other table holds a hazard"
            if (refused := _why_it_is_refused(table, scope)) or why:
                files_in_use.add(table.place.file)
                text = f"the table '{table.name}' is not read, but {refused or why}"
                by_table[table] = _question(table, scope, text, lines, blocks=bool(refused))
    for table in sorted(tables, key=lambda table: -len(table.rows)):
        if table.place.file not in files_in_use:
            files_in_use.add(table.place.file)
            text = f"nothing in this file is read: {table.recognition.why}"
            by_table[table] = _question(table, scope, text, [], blocks=False)
    return by_table


def _question(table: Table, scope: Scope, why: str, lines: list[int], *, blocks: bool) -> Question:
    text = f"{why}. What does it hold?"
    answers, cells = proposals(table, scope.known), excerpt(table, lines)
    cause = [table.name, *table.titles, *sorted("|".join(row) for row in table.rows)]
    if blocks:
        answers.append(skip_table(table))
        return Question.blocking("table", cause, text, table.place, answers, cells=cells)
    return Question.open(
        "table",
        cause,
        text,
        table.place,
        answers,
        as_it_is="Nothing in it bears on a level",
        cells=cells,
        is_exhaustive=False,
    )


def _why_it_is_refused(table: Table, scope: Scope) -> str:
    known, why = scope.known, table.recognition.why
    if why.startswith(RESEMBLES):
        kind = why.removeprefix(RESEMBLES)
        return f'it looks like a {kind} table, which needs titles such as "{_HEADERS[kind]}"'
    if word_of(table.place.sheet) in _NAMES_OF_SHEETS and not any(table.fields):
        return f"it looks like a {table.place.sheet.casefold()} table with no header"
    if table.grid.has_unknown_header:
        return "none of its titles makes a known header"
    without_logic = known.targets.keys() - known.hazards - known.gates
    if table.place.sheet and folded(table.place.sheet) in map(folded, without_logic):
        return "its sheet is named after a hazard, and has no header such as Event 1, Event 2"
    return ""


def _why_it_may_matter(table: Table, scope: Scope) -> tuple[str, list[int]]:
    """Return what in a table could bear on a level, and the lines that show it, or ""."""
    contents = [content_of(table, column, scope.known) for column in range(len(table.titles))]
    short = [
        column
        for column, content in enumerate(contents)
        if content in _SHORT_VALUES and table.fields[column] not in OF_NO_BEARING
    ]
    rows = [*zip(table.lines, table.rows, strict=True), (table.place.line, table.titles)]
    rows += [(note.line, note.row) for note in table.notes]
    for line, row in rows:
        if why := _what_a_row_says(table, row, short if line > table.place.line else [], scope):
            return why, [line]
    if table.recognition.why == EXAMPLE:
        return "", []
    for column, content in enumerate(contents):
        if content == "words" and has_gate_types(table, column):
            return f"{table.quoted(column)} holds types of gates", []
        if content == "words" and _names_later_inputs(table, column):
            return f"the names under {table.quoted(column)} come back as those of gates do", []
        if content == "levels" and _may_give_targets(table, column, scope):
            return f"{table.quoted(column)} holds levels", []
    return "", []


def _what_a_row_says(table: Table, row: Row, short: list[int], scope: Scope) -> str:
    known, standard = scope.known, scope.known.standard
    cells = {column: cell for column, cell in enumerate(row) if cell not in BLANKS}
    named = {c: names for c, cell in cells.items() if (names := scope.elements_named_by(cell))}
    elements = list(dict.fromkeys(name for names in named.values() for name in names))
    tops = {c: cell for c, cell in cells.items() if scope.is_top(cell)}
    hazards = [hazard for cell in cells.values() for hazard in scope.hazards_in(cell)]
    if not (elements or tops or hazards):
        return ""
    others = {column: cell for column, cell in cells.items() if column not in {*named, *tops}}
    ranks = {}
    for column, cell in others.items():
        is_remark = column < len(table.fields) and table.fields[column] == "attribute"
        rank = rank_in(cell, standard) if standard else None
        if standard and rank is not None and (not is_remark or standard.named_in(cell)):
            ranks[column] = rank
    for column, rank in ranks.items():
        if higher := [hazard for hazard in hazards if scope.is_above(rank, [hazard])]:
            return f"it has {cells[column]} beside '{higher[0]}', which is above its target"
    if table.recognition.why == EXAMPLE:
        return ""
    # An event beside its own component is still one element.
    distinct = [name for name in elements if name in known.events] or elements
    if len(distinct) > 1:
        return f"a row names both '{distinct[0]}' and '{distinct[1]}'"
    beside = [c for c in others if c in short or (elements and c in ranks)]
    if elements and beside:
        return f"it has '{brief(cells[beside[0]])}' beside '{elements[0]}'"
    if elements and tops and not table.columns("fmeda", "requirement", "test"):
        return f"it has '{elements[0]}' beside '{next(iter(tops.values()))}'"
    # A table about requirements or tests quotes its goals. Others may be their logic.
    beside = [c for c in beside if c not in ranks and table.fields[c] != "status"]
    if tops and beside and not table.columns("fmeda", "requirement", "test"):
        return f"it has '{brief(cells[beside[0]])}' beside '{next(iter(tops.values()))}'"
    return ""


def _names_later_inputs(table: Table, column: int) -> bool:
    """Tell a first column whose names stand further right in the rows above their own."""
    if any(table.filled(other) for other in range(column)):
        return False
    inputs: set[str] = set()
    defined_later = 0
    for row in table.rows:
        defined_later += row[column] in inputs
        inputs.update(piece for cell in row[column + 2 :] if cell for piece in pieces(cell))
        inputs.discard(row[column])
    return defined_later >= max(1, len(table.filled(column)) // 3)


def _may_give_targets(table: Table, column: int, scope: Scope) -> bool:
    """Tell levels that name nothing of the study from a legend, or the letters of revisions."""
    known, cells = scope.known, table.filled(column)
    in_use = [known.standard] if known.standard else standards()
    ranks = {rank for s in in_use for cell in cells if (rank := rank_in(cell, s)) is not None}
    is_listed_once = len(cells) == sum(row[column] not in BLANKS for row in table.rows)
    is_first = column == min(c for c in range(len(table.titles)) if table.filled(c))
    if is_listed_once and is_first and len(ranks) >= _LEVELS_OF_A_LEGEND:
        return False
    contents = [content_of(table, other, known) for other in range(len(table.titles))]
    if contents.count("levels") >= _COLUMNS_OF_A_RISK_GRAPH:
        return False
    are_bare_letters = all(len(cell) == 1 or rank_in(cell, in_use[0]) is None for cell in cells)
    has_dates = table.columns("attribute") or any(is_date(c) for row in table.rows for c in row)
    # Such as "Revision | B" on a cover.
    is_one_of_many = sum(len(row[column]) == 1 for row in table.rows) == 1
    if (
        are_bare_letters
        and table.fields[column] != "level"
        and (is_first or has_dates or is_one_of_many)
    ):
        return False
    is_about_something_else = bool(table.columns("fmeda", "requirement", "test", "signal", "part"))
    quotes_targets = any(scope.hazards_in(cell) for row in table.rows for cell in row if cell)
    if is_about_something_else or quotes_targets:
        return max(ranks) > max((target or 0 for target in known.targets.values()), default=0)
    return max(ranks) > 0
