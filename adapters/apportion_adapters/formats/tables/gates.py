"""The gates table. An input is a gate if some row defines it, and otherwise an event."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from string import digits
from typing import Literal

from apportion import Description, Gate, Hazard, InputError
from apportion.sdk import Draft, Place, bottom_up, folded, shell_word, some, top_gates
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.layouts import refuse_untitled, split_column
from apportion_adapters.formats.tables.leftovers import account_for_columns
from apportion_adapters.formats.tables.lookalikes import odd_ones
from apportion_adapters.formats.tables.notes import set_notes_aside
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.targets import TargetColumns
from apportion_adapters.formats.tables.titles import is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, Row, for_people, is_date
from apportion_adapters.helpers.event_kinds import is_event_type, kind_in
from apportion_adapters.helpers.gate_types import gate_type, is_inhibit, note_sequence_gate


@dataclass
class _Definition:
    """A gate's first row, and its inputs as they are written there and in the rows that go on."""

    table: Table
    row: Row
    place: Place
    inputs: list[str]
    type_column: int
    vote_column: int | None


def add_gates(tables: Sequence[Table], context: Context) -> None:
    """Add the gates of all tables, which may refer to each other."""
    draft = context.draft
    for table in tables:
        set_notes_aside(table, _input_columns(table), context.names.listed, draft)
    named = {row[_name_column(table)] for table in tables for row in table.rows} - BLANKS
    defined: dict[str, _Definition] = {}
    events: set[str] = set()
    for table in tables:
        _define(table, named, defined, events, context)
    context.names.listed |= events
    gates = _gates(defined, context)
    bottom_up(gates, gates)
    _check_events(gates, events, context)
    if taken := [name for name, new in draft.add_gates(gates).items() if new != name]:
        raise InputError(
            f"gate '{taken[0]}' is also defined in another input", gates[taken[0]].place
        )


def _name_column(table: Table) -> int:
    """Of an ID and a name, the one by which the inputs refer to gates."""
    columns = table.columns("gate") or table.columns("id") or table.columns("name")
    columns = [column for column in columns if column in table.chosen] or columns
    if not columns:
        raise InputError("no column names the gates; give --column TITLE=gate", table.place)
    if len(others := table.columns("gate", "id", "name")) > 1 and table.chosen.isdisjoint(columns):
        text = "\0".join(row[column] for row in table.rows for column in _input_columns(table))
        inputs = {part.strip() for part in re.split(r"[\0,;&*\n]", text)}
        used = [column for column in others if not inputs.isdisjoint(table.filled(column))]
        columns = (
            [c for c in columns if c in used]
            or used
            or [c for c in columns if is_identifier(table.read_as[c])]
            or columns
        )
    return columns[0]


def _input_columns(table: Table) -> list[int]:
    """Events may have columns of their own, beside those for the gates below."""
    chosen = [column for column in table.columns("event") if column in table.chosen]
    return sorted([*table.columns("input", "inputs", "events", "member"), *chosen])


def _define(
    table: Table,
    named: set[str],
    defined: dict[str, _Definition],
    events: set[str],
    context: Context,
) -> None:
    """Sort a table's rows into gates and events, and take their targets and descriptions."""
    own, kind = _name_column(table), table.column("type")
    if kind is None or not _input_columns(table):
        message = "a gates table needs a type and inputs; give --column TITLE=type or TITLE=input"
        raise InputError(message, table.place)
    table.use(own, "gate")
    table.use(kind, "type")
    vote = table.use(_vote_column(table), "vote")
    inputs = _inputs(table, named | context.names.listed, context)
    used = {name for row in inputs for name in row}
    probability, targets = table.column("probability"), TargetColumns(table, context)
    subjects: list[list[str]] = []
    last = ""
    for index, ((row, place), listed) in enumerate(zip(table, inputs, strict=True)):
        name = table.text(row, own, place)
        is_adjacent = index and not table.grid.has_gap(table.lines[index - 1], place.line)
        repeats_gate = last and name == last and row[kind] in ("", defined[last].row[kind])
        names_no_gate = last and not name and not row[kind]
        if is_adjacent and listed and (repeats_gate or names_no_gate):
            defined[last].inputs += listed
            table.note(place, "used", ", ".join(listed), f"more inputs of {last}")
            name = last
        elif set(row) == {name, ""} and name not in used:
            table.leave_row(place.line, row, "a heading")
            name = last = ""
        elif is_event_type(row[kind]) and not listed:
            name, last = table.needed(row, own, place), ""
            events.add(name)
            _add_event(table, name, row, place, context)
            if probability is not None:
                context.draft.says_probability(name, row[probability], place)
            if targets.of(row, place, name):
                context.draft.warn(
                    "a level beside an event does not bind `solve`; use a Min or Fixed column",
                    table.place,
                )
            name = ""
        else:
            name = last = table.needed(row, own, place)
            if name in defined:
                raise InputError(
                    f"gate '{name}' is defined twice, first at {defined[name].place}", place
                )
            defined[name] = _Definition(table, row, place, list(listed), kind, vote)
        subjects.append([name] if name else [])
        if name and (stated := targets.of(row, place, name)):
            context.draft.hazards.append(Hazard(name, stated.level, place=stated.place))
    account_for_columns(table, "gate", subjects, context)


def _inputs(table: Table, known: set[str], context: Context) -> list[list[str]]:
    """The names in each row's input columns. A column with no number may hold several."""
    columns = _input_columns(table)
    titles = [table.read_as[column] for column in columns]
    each: list[Sequence[Sequence[str]]] = []
    for column in columns:
        if table.roles[column] in ("inputs", "events") and titles.count(table.read_as[column]) == 1:
            each.append(split_column(table, column, "inputs", known, context))
        else:
            table.use(column, "input")
            each.append([(row[column],) for row in table.rows])
    refuse_untitled(table, "input")
    return [[n for cell in row for n in cell if n not in BLANKS] for row in zip(*each, strict=True)]


def _vote_column(table: Table) -> int | None:
    titled_k = (column for column, title in enumerate(table.read_as) if word_of(title) == "k")
    return next(titled_k, table.column("vote"))


def _add_event(table: Table, name: str, row: Row, place: Place, context: Context) -> None:
    """A row that declares an event may give its kind and its description."""
    if kind := kind_in(name, row[table.column("type") or 0], "Type", place, is_stated=True):
        context.draft.kinds.append(kind)
    for column in table.columns("description")[:1]:
        context.draft.descriptions.append(
            Description("event", name, for_people(row[column]), place=place)
        )


def _gates(defined: dict[str, _Definition], context: Context) -> dict[str, Gate]:
    draft = context.draft
    places = {name: own.place for own in reversed(defined.values()) for name in own.inputs}
    verdicts = context.names.sift(
        [own.inputs for own in defined.values()], places.__getitem__, defined
    )
    gates: dict[str, Gate] = {}
    for name, verdict in verdicts.items():
        if verdict.kind == "negation":
            is_gate = verdict.base in defined
            gates[name] = Gate(
                "not", [verdict.base] * (not is_gate), [verdict.base] * is_gate, 0, places[name]
            )
    negations = set(gates)
    for name, own in defined.items():
        inputs = [cell for cell in own.inputs if cell not in verdicts or cell in negations]
        for cell in (cell for cell in own.inputs if cell in verdicts and cell not in negations):
            own.table.note(own.place, "left", cell, f"a {verdicts[cell].kind}")
        how, k, text = _type(name, own, inputs, draft)
        inputs = [] if how in ("true", "false") and word_of(text) == "house" else inputs
        below = [cell for cell in inputs if cell in defined or cell in negations]
        events = [cell for cell in inputs if cell not in defined and cell not in negations]
        gates[name] = Gate(how, events, below, k, own.place)
        if is_inhibit(text) and inputs:
            draft.says_inhibit(name, inputs[-1], last_is_gate=inputs[-1] in below)
    return gates


def _type(
    name: str, definition: _Definition, inputs: list[str], draft: Draft
) -> tuple[Literal["and", "or", "atleast", "not", "xor", "true", "false"], int, str]:
    """A gate's kind and vote, and its type as it is written."""
    table, row, place = definition.table, definition.row, definition.place
    column = definition.type_column
    text = for_people(row[column]) if is_date(row[column]) else table.needed(row, column, place)
    if word_of(text) in ("house", "true", "false"):
        state = " ".join(definition.inputs) if word_of(text) == "house" else text
        if (given := draft.house_state(name)) is not None:
            state = str(given)
        if word_of(state) not in ("true", "false"):
            message = f"house event '{name}' has no state; give it the type TRUE or FALSE"
            raise InputError(f"{message}, or give --house {shell_word(f'{name}=true')}", place)
        return "true" if word_of(state) == "true" else "false", 0, text
    if text in ("AND", "OR"):  # nearly every gate
        return "and" if text == "AND" else "or", 0, text
    vote = table.text(row, definition.vote_column, place)
    note_sequence_gate(name, text, place, draft)
    return *gate_type(name, text, vote, len(inputs), table.cell_place(place, column)), text


def _check_events(gates: dict[str, Gate], declared: set[str], context: Context) -> None:
    """A gate that is misspelled or left out turns into an event, and its own events get lost."""
    draft, names = context.draft, context.names
    used = {event: gate.place for gate in reversed(gates.values()) for event in gate.events}
    for event in reversed(used):
        names.seen.setdefault(event, used[event])
    spellings = {folded(name): name for name in gates}
    series = {name.rstrip(digits) for name in gates if name[-1] in digits}
    alike = []
    for event, place in used.items():
        if folded(event) in spellings:
            message = f"input '{event}' differs from gate '{spellings[folded(event)]}'"
            raise InputError(f"{message} only by case or spacing", place)
        is_declared = event in declared or event in names.declared
        if not is_declared and event[-1] in digits and event.rstrip(digits) in series:
            alike.append(event)
    # Where events and gates share one series of names, the name tells nothing.
    if alike and 2 * len(alike) <= len(used):
        raise InputError(
            f"'{alike[0]}' is named like the gates, but that gate is not defined; define it or, if "
            "it is an event, give it a row with the type BASIC, or give --failure "
            f"{shell_word(alike[0])}",
            used[alike[0]],
        )
    # Only beside another input of an AND or a vote could a remark lower a level.
    sets = [[*g.gates, *g.events] for g in gates.values() if g.kind in ("and", "atleast")]
    sets += [[name] for gate in gates.values() if gate.kind == "or" for name in gate.events]
    if odd := odd_ones(
        sets, set().union(*sets), {*names.listed, *gates, *(own.last for own in draft.inhibits)}
    ):
        message = (
            f"{some([repr(name) for name in odd], 5)} is read as an event that backs up the input "
            "before it"
        )
        draft.warn(
            f"{message}. If it is a remark, give --condition {shell_word(odd[0])}", used[odd[0]]
        )


def warn_of_tops(tables: Sequence[Table], draft: Draft) -> None:
    """A gate that nothing uses and no table names may have been left out of its parent."""
    places = {table.place._replace(line=0) for table in tables}
    gates = {n: gate for n, gate in draft.gates.items() if gate.place._replace(line=0) in places}
    named = {name for hazard in draft.hazards for name in (hazard.name, hazard.gate)}
    tops = [top for top in top_gates(gates) if gates[top].kind not in ("true", "false")]
    if len(tops) > 1 and (others := [top for top in tops if top not in named]):
        message = f"no gate has {some(others)} as an input, so each is a top event"
        draft.warn(message, gates[others[0]].place)
