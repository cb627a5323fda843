"""From the sections of a .ftp file to trees, and to the events that may be flags."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from apportion import Gate, InputError, Kind
from apportion.sdk import Draft, Place, Source, bottom_up, some, suggestion, top_gates
from apportion_adapters.formats.cafta.names import Names
from apportion_adapters.formats.cafta.statements import Imported, Sections, Statement, parse
from apportion_adapters.helpers.postponing import when_tables_are_read
from apportion_adapters.helpers.unread import ask_about_unread

_CONSTANTS = ("TRUE", "FALSE", ".T.", ".F.")
_CERTAIN = -1  # how FTREX writes a probability of 1


def read(source: Source, draft: Draft) -> None:
    """Add the trees of a file."""
    sections = parse(source)
    names = Names(sections, draft)
    gates = _gates(sections.gates, names)
    tops = [_top(names.spelled(name), gates, place) for name, place in sections.tops]
    imported = [line._replace(event=names.spelled(line.event)) for line in sections.imported]
    _add_probabilities(imported, source, draft)
    listed = {line.event for line in imported}
    lacking = {e: gate.place for gate in gates.values() for e in gate.events if e not in listed}
    if lacking:
        _ask_about_lacking(lacking, sections, names, draft)
    bottom_up(gates, gates)
    if unlisted := [name for name in top_gates(gates) if name not in tops]:
        message = f"PROCESS does not list {some(unlisted)}; each is a hazard all the same"
        draft.warn(message, sections.end)
    draft.add_trees(gates, list(dict.fromkeys([*tops, *unlisted])))
    ask_about_unread(sections.unread, draft)


def _gates(statements: Sequence[Statement], names: Names) -> dict[str, Gate]:
    defined = _definitions(statements, names)
    gates: dict[str, Gate] = {}
    for name, statement in defined.items():
        (_, operator, *words), place = statement.words, statement.place
        events, below = [], []
        for child, is_negated in (names.of_input(word, place) for word in words):
            if child.upper() in _CONSTANTS and child not in defined:
                gates[child] = Gate("true" if "T" in child.upper() else "false", place=place)
            is_gate = child in defined or child.upper() in _CONSTANTS
            if is_negated:
                inputs = ([], [child]) if is_gate else ([child], [])
                gates[f"NOT {child}"] = Gate("not", *inputs, place=place)
                below.append(f"NOT {child}")
            elif is_gate:
                below.append(child)
            else:
                events.append(child)
        if operator in ("+", "*"):
            gates[name] = Gate("or" if operator == "+" else "and", events, below, 0, place)
        elif operator.isdecimal():
            gates[name] = Gate("atleast", events, below, int(operator), place)
        else:
            raise InputError(f"gate '{name}' has the unknown type '{operator}'", place)
    return gates


def _definitions(statements: Sequence[Statement], names: Names) -> dict[str, Statement]:
    """Return the statement of each gate. A gate may be repeated, but only word for word."""
    defined: dict[str, Statement] = {}
    for statement in statements:
        if len(statement.words) < 3:
            raise InputError(
                "a gate needs a name, then +, * or a vote, then inputs", statement.place
            )
        first = defined.setdefault(name := names.spelled(statement.words[0]), statement)
        if [*map(str.upper, first.words)] != [*map(str.upper, statement.words)]:
            message = f"gate '{name}' is defined otherwise in line {first.place.line}"
            raise InputError(message, statement.place)
    return defined


def _top(name: str, gates: Mapping[str, Gate], place: Place) -> str:
    if name not in gates:
        message = f"PROCESS names '{name}', which is no gate{suggestion(name, gates)}"
        raise InputError(message, place)
    return name


def _add_probabilities(imported: Sequence[Imported], source: Source, draft: Draft) -> None:
    for event, value, place in imported:
        if value > 1:
            reason = "its frequency is over 1, so it is expected to happen"
            draft.kinds.append(Kind(event, "condition", reason, True, place))
        draft.says_probability(event, "1" if value == _CERTAIN else str(value), place)
    # This doubt is raised only for an event that does not become a condition anyway.
    if negative := [line.event for line in imported if line.value < 0]:
        draft.doubts_kinds(negative, "its probability is negative", source.place)
    if unclear := [line.event for line in imported if line.value < 0 and line.value != _CERTAIN]:
        draft.caveats.append(
            source.place.says(
                f"the probability of {some(unclear)} is negative. Each is taken for a failure; "
                "name any that is a flag with --condition, or levels may be too low"
            )
        )


def _ask_about_lacking(
    events: Mapping[str, Place], sections: Sections, names: Names, draft: Draft
) -> None:
    """Deal with the events that IMPORT does not list. A file of logic alone lists none."""
    if not sections.imported:
        reason = "there is no probability by which to tell a flag"
        draft.doubts_kinds(sorted(events), reason, sections.end)
    elif not sections.is_closed:
        message = f"the file is cut short: there is no probability for {some(sorted(events))}"
        raise InputError(message, sections.end)
    else:
        when_tables_are_read(lambda: names.refuse_undeclared(events), draft)
