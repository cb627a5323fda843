"""Tables of gates. An input is a gate if some row defines it, and otherwise an event."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import digits

from apportion import Description, Gate, Hazard, InputError
from apportion.sdk import Answer, Place, bottom_up, folded, top_gates
from apportion_adapters.formats.tables.asking import (
    missing_column,
    refusal,
    text_means,
)
from apportion_adapters.formats.tables.cells.alternatives import holds_several_sets, sets_in
from apportion_adapters.formats.tables.cells.gate_types import TYPE_FIELDS, GateTypes
from apportion_adapters.formats.tables.cells.lists import split_column, with_meanings
from apportion_adapters.formats.tables.cells.names import skeleton, tags_in
from apportion_adapters.formats.tables.kinds.attributes import keep_attributes
from apportion_adapters.formats.tables.kinds.facts import read_facts
from apportion_adapters.formats.tables.kinds.kind import TableKind, Titles
from apportion_adapters.formats.tables.kinds.layouts import refuse_untitled
from apportion_adapters.formats.tables.kinds.members import ask_about_remarks
from apportion_adapters.formats.tables.kinds.targets import TargetColumns
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Cell, Sheet, numbered
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, is_identifier, word_of
from apportion_adapters.helpers.cell_text import BLANKS, Row, for_people
from apportion_adapters.helpers.event_kinds import is_event_type, kind_in
from apportion_adapters.helpers.event_names import Names, NoEvent
from apportion_adapters.helpers.gate_types import is_inhibit, is_or

_FIELDS = (
    *TYPE_FIELDS,
    Field("inputs", "Inputs, Input, Children, Eingänge, Eingang, Entrées, Entrée, Entradas, 输入"),
    Field("input", stems="Input, Child, Eingang, Entrée, Entrada, 输入"),
)
_MOST_INPUTS = 16_000  # a sheet has 16,384 columns


@dataclass
class _Definition:
    """A gate's first row, and its inputs as they are written there and in the rows that go on."""

    reading: Reading
    types: GateTypes
    row: Row
    place: Place
    inputs: list[str]


def _fits(header: Titles) -> bool:
    return {"type", "inputs"} <= header.has and header.has_any("gate", "id", "name")


def input_columns(table: Table) -> list[int]:
    """Return the columns of inputs. Events may have their own, beside those for the gates below."""
    chosen = [column for column in table.columns("event") if column in table.chosen]
    return sorted([*table.columns("input", "inputs", "events", "member"), *chosen])


def _read(tables: Sequence[Table], known: Known) -> list[Reading]:
    """Read the gates of all tables, which may refer to each other."""
    named = {row[_name_column(table)] for table in tables for row in table.rows} - BLANKS
    readings = [Reading(table, known) for table in tables]
    defined: dict[str, _Definition] = {}
    for reading in readings:
        _read_rows(reading, named, defined, known)
    declared = {name for reading in readings for name in reading.listed}
    gates = _gates(defined, declared, known)
    bottom_up(gates, gates)  # refuses a cycle
    _refuse_lost_gates(defined, gates, declared | known.declared)
    for reading in readings:
        _ask_about_remarks(reading, {*known.listed, *declared, *gates})
    return readings


def _name_column(table: Table) -> int:
    """Return the column that names the gates: of an ID and a name, the one that the inputs use."""
    columns = table.preferred(table.columns("gate") or table.columns("id") or table.columns("name"))
    if not columns:
        raise missing_column(table, "gate", "the names of the gates")
    naming = table.columns("gate", "id", "name")
    if len(naming) == 1 or columns[0] in table.chosen:
        return columns[0]
    text = "\0".join(row[column] for row in table.rows for column in input_columns(table))
    inputs = {part.strip() for part in re.split(r"[\0,;&*\n]", text)}
    used = [column for column in naming if not inputs.isdisjoint(table.filled(column))]
    identifiers = [column for column in columns if is_identifier(table.read_as[column])]
    return ([column for column in columns if column in used] or used or identifiers or columns)[0]


def _read_rows(
    reading: Reading, named: set[str], defined: dict[str, _Definition], known: Known
) -> None:
    """Sort a table's rows into gates and events, and take their targets and descriptions."""
    table = reading.table
    name_column = _name_column(table)
    reading.use(name_column, "gate")
    types = GateTypes(reading)
    inputs = _inputs(reading, named | known.listed)
    used = {name for row in inputs for name in row}
    targets = TargetColumns(reading, known)
    types.standard = targets.standard
    gate_of_row: list[list[str]] = []
    event_of_row: list[list[str]] = []
    above = ""
    for index, ((row, place), listed) in enumerate(zip(table, inputs, strict=True)):
        name, gate, event = table.text(row, name_column, place), "", ""
        is_adjacent = index > 0 and not table.grid.has_gap(table.lines[index - 1], place.line)
        if above and is_adjacent and listed and _goes_on(row, name, above, defined[above]):
            gate = above
            if name and row[types.column]:
                _ask_if_one_gate(defined[gate], gate, row, place, listed)
            defined[gate].inputs += listed
            reading.note(place, "used", ", ".join(listed), f"more inputs of {gate}")
        elif set(row) == {name, ""} and name not in used:
            reading.leave_row(place.line, row, "a heading")
        elif is_event_type(row[types.column]) and not listed:
            event = table.needed(row, name_column, place)
            _read_event(reading, event, row, place, types, targets)
        else:
            gate = table.needed(row, name_column, place)
            if gate in defined:
                message = f"gate '{gate}' is defined twice, first at {defined[gate].place}"
                raise InputError(message, place)
            defined[gate] = _Definition(reading, types, row, place, list(listed))
        above = gate
        gate_of_row.append([gate] if gate else [])
        event_of_row.append([event] if event else [])
        if gate and (target := targets.of(row, place, gate)):
            reading.statements.hazards.append(Hazard(gate, target.level, place=target.place))
    targets.ask_about_doubts()
    if all(len(listed) < 2 for listed in inputs):  # then a row's other cells are about its input
        for events, listed in zip(event_of_row, inputs, strict=True):
            events += [name for name in listed if name not in named]
    if any(event_of_row):
        read_facts(reading, event_of_row, known)
    reading.subject, reading.subjects = "gate", gate_of_row
    keep_attributes(reading)


def _goes_on(row: Row, name: str, above: str, definition: _Definition) -> bool:
    """Tell whether a row only gives more inputs of the gate above it."""
    written_type = row[definition.types.column]
    if name:
        return name == above and written_type in ("", definition.row[definition.types.column])
    return not written_type


def _ask_if_one_gate(
    definition: _Definition, gate: str, row: Row, place: Place, inputs: Sequence[str]
) -> None:
    """Ask about a row that is a whole gate in itself. It may have been copied, and not renamed."""
    table = definition.reading.table
    if len(inputs) < 2 or is_or(row[definition.types.column]):
        return
    if any(
        row[c] not in ("", definition.row[c]) for c in table.columns("description", "situation")
    ):
        raise InputError(f"gate '{gate}' is defined twice, first at {definition.place}", place)
    definition.reading.ask(
        "rows",
        [gate, *definition.inputs, *inputs],
        f"gate '{gate}' has two rows, which are read as one gate with the inputs of both. If they "
        "are two gates, give each its own name. Are they one?",
        place,
        as_it_is="Yes, they are one gate",
    )


def _inputs(reading: Reading, known_names: set[str]) -> list[list[str]]:
    """Return the names in each row's input columns. A column with no number may hold several."""
    table = reading.table
    columns = input_columns(table)
    if not columns:
        raise missing_column(table, "inputs", "the inputs")
    titles = [table.read_as[column] for column in columns]
    by_column: list[Sequence[Sequence[str]]] = []
    for column in columns:
        is_list = table.fields[column] in ("inputs", "events")
        if is_list and titles.count(table.read_as[column]) == 1:
            by_column.append(split_column(reading, column, "inputs", known_names))
        else:
            reading.use(column, "input")
            cells: list[tuple[str, ...]] = [(row[column],) for row in table.rows]
            if table.meanings[column]:
                cells = [with_meanings(table, column, cell) for cell in cells]
            by_column.append(cells)
    refuse_untitled(reading, "input")
    rows = zip(*by_column, strict=True)
    return [[name for cell in row for name in cell if name not in BLANKS] for row in rows]


def _read_event(
    reading: Reading, name: str, row: Row, place: Place, types: GateTypes, targets: TargetColumns
) -> None:
    """Read a row that declares an event, with its kind and its description."""
    statements = reading.statements
    reading.listed.setdefault(name, "")
    if kind := kind_in(name, row[types.column], "Type", place, is_stated=True):
        statements.kinds.append(kind)
    for column in reading.table.columns("description")[:1]:
        text = for_people(row[column])
        statements.descriptions.append(Description("event", name, text, place=place))
    if target := targets.of(row, place, name):
        reading.levels_of_events[name] = target.level, target.place


def _gates(defined: dict[str, _Definition], declared: set[str], known: Known) -> dict[str, Gate]:
    """Make the gates, and add each to the reading that defines it."""
    first_use = {name: d for d in reversed(defined.values()) for name in d.inputs}
    if not first_use and not defined:
        return {}
    statements = next(iter(defined.values())).reading.statements
    # Under an OR gate, a name lends no credit, so there a doubtful one is safely an event.
    sets: list[list[str]] = []
    for definition in defined.values():
        written_type = definition.row[definition.types.column]
        if is_or(written_type):
            sets.extend([name] for name in definition.inputs)
        elif word_of(written_type) != "house":  # that has its state in place of inputs
            sets.append(definition.inputs)
    names = Names(statements, {*known.listed, *declared}, known.declared)
    no_events = names.sift(sets, lambda name: first_use[name].place, defined)
    gates: dict[str, Gate] = {}
    for name, definition in first_use.items():
        implied = _implied_gates(name, no_events.get(name), defined, definition.place)
        definition.reading.statements.gates |= implied
        gates |= implied
    below = defined.keys() | gates.keys()
    for name, definition in defined.items():
        gates[name] = _gate(name, definition, no_events, below)
        definition.reading.statements.gates[name] = gates[name]
    for types in dict.fromkeys(definition.types for definition in defined.values()):
        types.ask_about_doubts()
    return gates


def _implied_gates(
    name: str, no_event: NoEvent | None, defined: dict[str, _Definition], place: Place
) -> dict[str, Gate]:
    """Return the gates that an input such as "NOT A" or "{A, B}, {C}" stands for."""

    def over(kind: str, inputs: Sequence[str]) -> Gate:
        events = [other for other in inputs if other not in defined]
        gates = [other for other in inputs if other in defined]
        return Gate("not" if kind == "not" else "and", events, gates, 0, place)

    if no_event and no_event.kind == "negation":
        return {name: over("not", [no_event.base])}
    if not holds_several_sets(name):
        return {}
    parts = {f"{name} ({n})": over("and", inputs) for n, inputs in enumerate(sets_in(name), 1)}
    return {**parts, name: Gate("or", [], list(parts), 0, place)}


def _gate(
    name: str, definition: _Definition, no_events: dict[str, NoEvent], below: set[str]
) -> Gate:
    reading, row, place = definition.reading, definition.row, definition.place
    inputs = []
    for cell in definition.inputs:
        if cell in no_events and cell not in below:
            reading.note(place, "left", cell, f"a {no_events[cell].kind}")
        else:
            inputs.append(cell)
    if house := definition.types.house(name, row, place, definition.inputs):
        return house
    _refuse_shorthand(definition, inputs)
    kind, vote = definition.types.of(name, row, place, len(inputs))
    events = [cell for cell in inputs if cell not in below]
    for event in events:
        reading.events.setdefault(event, place)
    if inputs and is_inhibit(row[definition.types.column]):
        reading.statements.says_inhibit(name, inputs[-1], last_is_gate=inputs[-1] in below)
    return Gate(kind, events, [cell for cell in inputs if cell in below], vote, place)


def _refuse_shorthand(definition: _Definition, inputs: list[str]) -> None:
    """Refuse a vote whose only input is such as "PT-101A/B/C", and offer to spell that out."""
    written_type = definition.row[definition.types.column]
    tags = tags_in(inputs[0]) if len(inputs) == 1 else []
    if tags and written_type.endswith(str(len(tags))):
        answers = [text_means(inputs[0], "; ".join(tags), f"Yes, it is {', '.join(tags)}")]
        text = f"this gate is {written_type}, but has the one input '{inputs[0]}'. Is that several?"
        raise refusal(definition.reading.table, "list", text, answers, definition.place)


def _refuse_lost_gates(
    defined: dict[str, _Definition], gates: dict[str, Gate], declared: set[str]
) -> None:
    """Refuse an event that is named like a gate. A misspelt gate loses all that is below it."""
    used = {e: defined[name] for name in reversed(defined) for e in gates[name].events}
    spellings = {folded(name): name for name in gates}
    unused = {
        skeleton(name): name for name in top_gates(gates) if gates[name].events or gates[name].gates
    }
    series = {name.rstrip(digits) for name in gates if name[-1] in digits}
    alike = []
    for event, definition in used.items():
        if gate := spellings.get(folded(event)):
            text = (
                f"input '{event}' differs from gate '{gate}' only by case or spacing. Is it that?"
            )
            answers = [text_means(event, gate, f"Yes, it is '{gate}'")]
            raise refusal(definition.reading.table, "name", text, answers, definition.place)
        if event not in declared and (gate := unused.get(skeleton(event))):
            text = f"input '{event}' is named nearly like the unused gate '{gate}'. Is it that?"
            answers = [
                text_means(event, gate, f"Yes, it is '{gate}'"),
                Answer("No, it is an event", [("failure", event)]),
            ]
            raise refusal(definition.reading.table, "name", text, answers, definition.place)
        if event not in declared and event[-1] in digits and event.rstrip(digits) in series:
            alike.append(event)
    # Where events and gates share one series of names, the name tells nothing.
    if alike and 2 * len(alike) <= len(used):
        text = (
            f"'{alike[0]}' is named like the gates, but that gate is not defined. Define it or, if "
            "it is an event, give it a row with the type BASIC."
        )
        answers = [Answer("It is an event", [("failure", alike[0])])]
        raise refusal(used[alike[0]].reading.table, "name", text, answers, used[alike[0]].place)


def _ask_about_remarks(reading: Reading, listed: set[str]) -> None:
    # Only beside another input of an AND or a vote could a remark lower a level.
    gates = reading.statements.gates.values()
    sets = [[*gate.gates, *gate.events] for gate in gates if gate.kind in ("and", "atleast")]
    sets += [[name] for gate in gates if gate.kind == "or" for name in gate.events]
    listed = listed | {inhibit.last for inhibit in reading.statements.inhibits}

    def place_of(name: str) -> Place:
        return reading.events.get(name, reading.table.place)

    ask_about_remarks(reading, sets, set().union(*sets), listed, place_of)


def _write(stated: Stated) -> Sheet:
    gates = {name: gate for name, gate in stated.study.gates.items() if stated.is_new(gate.place)}
    rows = [row for name, gate in gates.items() for row in _gate_rows(stated, name, gate)]
    stems = {name.rstrip(digits) for name in gates}
    events = dict.fromkeys(event for gate in gates.values() for event in gate.events)
    rows += [(event, "BASIC") for event in events if event.rstrip(digits) in stems]
    sheet = Sheet("Gates", ("Gate", "Type", *numbered("Input", rows, 2)), rows)
    return stated.described(sheet, "gate")


def _gate_rows(stated: Stated, original: str, gate: Gate) -> Iterator[tuple[Cell, ...]]:
    name = stated.gate_names[original]
    inputs = [*gate.events, *(stated.gate_names[child] for child in gate.gates)]
    while gate.kind == "xor" and len(inputs) > 2:
        part = f"{name} (xor {len(inputs)})"
        yield part, "XOR", *inputs[:2]
        inputs[:2] = [part]
    while gate.kind in ("and", "or") and len(inputs) > _MOST_INPUTS:
        part = f"{name} (part {len(inputs)})"
        yield part, gate.kind.upper(), *inputs[:_MOST_INPUTS]
        inputs[:_MOST_INPUTS] = [part]
    # "2/3" would become a date as soon as someone edits the cell.
    written_type = f"{gate.k} of {len(inputs)}" if gate.kind == "atleast" else gate.kind.upper()
    if gate.kind == "atleast" and gate.k == len(inputs):
        written_type = f"At least {gate.k}"  # read back, "3 of 3" would be asked about
    yield name, written_type, *inputs


KIND = TableKind(
    name="gates",
    fields=_FIELDS,
    fits=_fits,
    signs=({"gate", "type"}, {"gate", "inputs"}, {"type", "inputs"}),
    read=_read,
    write=_write,
)
