"""The gates table. An input is a gate if some row defines it, and otherwise an event."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import Gate, InputError
from apportion.sdk import Draft, Place, bottom_up, folded, some, top_gates
from apportion_adapters.gate_types import gate_type, note_sequence_gate
from apportion_adapters.tables.hazards import add_target, target_column
from apportion_adapters.tables.headers import word_of
from apportion_adapters.tables.names import false_name
from apportion_adapters.tables.splitting import splitter
from apportion_adapters.tables.table import BLANKS, UNREADABLE, Table

_EVENT_TYPES = ("basic", "basicevent", "event", "undeveloped")


def add_gates(tables: Sequence[Table], draft: Draft) -> None:
    """Add the gates of all tables, which may refer to each other."""
    defined: dict[str, Place] = {}
    events: set[str] = set()
    for table in tables:
        own, kind = _name_column(table), table.column("type") or 0
        for row, place in table:
            name = table.needed(row, own, place)
            if word_of(row[kind]) in _EVENT_TYPES and not any(
                row[c] for c in table.columns("inputs")
            ):
                events.add(name)
            elif defined.setdefault(name, place) != place:
                raise InputError(f"gate '{name}' is defined twice, first at {defined[name]}", place)
    gates = {name: gate for table in tables for name, gate in _gates(table, defined, draft).items()}
    bottom_up(gates, gates)
    _check_events(gates, events, draft)
    if taken := [name for name, new in draft.add_gates(gates).items() if new != name]:
        raise InputError(f"gate '{taken[0]}' is also defined in another input", defined[taken[0]])


def _name_column(table: Table) -> int:
    column = table.column("gate", "id")
    return [*map(word_of, table.titles)].index("name") if column is None else column


def _gates(table: Table, defined: dict[str, Place], draft: Draft) -> dict[str, Gate]:
    own, kind, vote = _name_column(table), table.column("type") or 0, table.column("vote")
    vote = next((c for c, title in enumerate(table.titles) if word_of(title) == "k"), vote)
    columns, level = table.columns("inputs"), target_column(table, draft)
    table.unknown_columns([], ("inputs",))
    split = None
    if len(columns) == 1 and not table.titles[columns[0]][-1].isdigit():
        split = splitter(table, columns[0], draft.option("separator"), draft.warnings, defined)
    gates = {}
    for row, place in table:
        if defined.get(name := row[own]) != place:
            continue
        cells = split(row[columns[0]]) if split else [row[column] for column in columns]
        inputs = [cell for cell in cells if cell not in BLANKS]
        is_date = row[kind].startswith(f"{UNREADABLE}this cell became the date")
        text = row[kind].split()[5] if is_date else table.needed(row, kind, place)
        if word_of(text) == "house":
            text, inputs = _house_state(name, inputs, place, draft), []
        elif word_of(text) in ("true", "false") and draft.house_state(name) is not None:
            text = str(draft.house_state(name))
        where = table.cell_place(place, kind)
        how, k = gate_type(name, text, table.text(row, vote, place), len(inputs), where)
        note_sequence_gate(name, text, place, draft)
        below = [cell for cell in inputs if cell in defined]
        gates[name] = Gate(how, [cell for cell in inputs if cell not in defined], below, k, place)
        if level is not None:
            add_target(table, name, row, level, place, draft)
    return gates


def _house_state(name: str, inputs: list[str], place: Place, draft: Draft) -> str:
    given = draft.house_state(name)
    state = " ".join(inputs) if given is None else str(given)
    if state.casefold() not in ("true", "false"):
        message = f"house event '{name}' has no state; give it the type TRUE or FALSE"
        raise InputError(f"{message}, or give --house {name}=true", place)
    return state


def _check_events(gates: dict[str, Gate], declared: set[str], draft: Draft) -> None:
    """A gate that is misspelled or left out turns into an event, and its own events get lost."""
    used = {event: gate.place for gate in reversed(gates.values()) for event in gate.events}
    if wrong := false_name(used):
        raise InputError(wrong[1], used[wrong[0]])
    spellings = {folded(name): name for name in gates}
    series = {re.sub(r"\d+$", "#", name) for name in gates} - set(gates)
    alike = []
    for event, place in used.items():
        if folded(event) in spellings:
            gate = spellings[folded(event)]
            raise InputError(
                f"input '{event}' differs from gate '{gate}' only by case or spacing", place
            )
        alike += [event] if event not in declared and re.sub(r"\d+$", "#", event) in series else []
    # Where events and gates share one series of names, the name tells nothing.
    if alike and 2 * len(alike) <= len(used):
        raise InputError(
            f"'{alike[0]}' is named like the gates, but that gate is not defined; define it, "
            "or give it a row with the type BASIC if it is an event",
            used[alike[0]],
        )
    named = {name for hazard in draft.hazards for name in (hazard.name, hazard.gate)}
    tops = [top for top in top_gates(gates) if gates[top].kind not in ("true", "false")]
    if len(tops) > 1 and (others := [top for top in tops if top not in named]):
        message = f"no gate has {some(others)} as an input, so each is a top event"
        draft.warn(message, gates[others[0]].place)
