"""From a dynamic fault tree to a static one with at least its cut sets.

The order of failures is ignored. What a functional dependency can make fail becomes an OR gate of
itself and its triggers. Spare gates that share a spare are in `spares`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from apportion import Gate, InputError
from apportion.sdk import Draft, Source, bottom_up, some, without_loops
from apportion_adapters.formats.galileo.spares import SharedSpares
from apportion_adapters.formats.galileo.statements import Definition, parse
from apportion_adapters.helpers.gate_types import Kind, gate_type
from apportion_adapters.helpers.unread import UnreadPart, ask_about_unread

_SPARE = re.compile(r"[wch]sp|spare")
_AS_AND = re.compile(r"pand([<=]*|-(in|ex)cl?)|[wch]sp|spare|seq")
_AS_OR = re.compile(r"por([<=]*|-(in|ex)cl?)")
_TRIGGERING = re.compile(r"fdep|pdep(=.+)?")
# These only restrict orders, change rates, or repair.
_NO_CAUSE = re.compile(r"seq|mutex|rdep(=.+)?|\d*insp[\d.e+-]*")


def read(source: Source, draft: Draft) -> None:
    """Add the tree of a file."""
    top, stated = parse(source, draft)
    definitions = {name: _without_seq_inputs(name, stated, draft) for name in stated}
    triggers: dict[str, list[str]] = {}
    for name, (kind, inputs, place) in definitions.items():
        if _TRIGGERING.fullmatch(kind):
            if len(inputs) < 2:
                raise InputError(f"'{name}' needs a trigger, and what that makes fail", place)
            for dependent in inputs[1:]:
                triggers.setdefault(dependent, []).append(inputs[0])
    bottom_up(plain := _gates(definitions, {}), plain)  # only dependencies may form a cycle
    spares = SharedSpares({n: d for n, d in definitions.items() if _SPARE.fullmatch(d.type)})
    gates = _gates(definitions, triggers)

    def failure_of(name: str, user: Definition) -> Gate:
        return _over("or", 0, [name], user, definitions, triggers)

    for name in sorted(spares.sharing):
        gates |= spares.gates_of(name, failure_of)
    gates = without_loops(gates)
    if top in triggers:  # the hazard keeps its name
        new = {top: f"{top} itself", _triggered(top): top}
        gates = {
            new.get(name, name): gate._replace(gates=[new.get(own, own) for own in gate.gates])
            for name, gate in gates.items()
        }
    elif top not in gates:
        gates[top] = _over("or", 0, [top], definitions[top], definitions, triggers)
    used, is_exact = spares.with_one_taker(gates, top)
    if not is_exact:
        message = "too many spares are shared to follow which gate takes each, so every gate can "
        draft.warn(f"{message}lose it to another; levels may be higher than needed", source.place)
    _tell_what_is_left(definitions, spares, used, source, draft)
    draft.add_trees(used, [top])
    ask_about_unread(list(_other_tops(stated, {top, *spares.sharing})), draft)


def _without_seq_inputs(name: str, definitions: dict[str, Definition], draft: Draft) -> Definition:
    """Return a definition, less the seq inputs of a gate that needs all of its inputs to fail.

    Some tools take such an input for an AND gate, and Storm leaves it out. Leaving it out is the
    safer reading here, and the AND gate is the safer one under any other gate.
    """
    gate = definitions[name]
    sequences = [child for child in gate.inputs if definitions[child].type == "seq"]
    others = [child for child in gate.inputs if child not in sequences]
    if not sequences or not others or _is_link(gate):
        return gate
    kind, vote = _static_type(name, gate)
    if kind != "and" and vote != len(gate.inputs):
        return gate
    if gate.type != "seq":
        message = f"the seq {some(sequences)} is left out of the inputs of '{name}', as in Storm"
        draft.warn(f"{message}; if it is meant as a gate, write pand", gate.place)
    return gate._replace(type="and" if vote else gate.type, inputs=others)


def _other_tops(definitions: dict[str, Definition], applied: set[str]) -> Iterator[UnreadPart]:
    """Yield the gates that are no cause of anything. Each may be a hazard, or a forgotten cause."""
    causes = set(applied)
    for definition in definitions.values():
        if _TRIGGERING.fullmatch(definition.type):
            causes.add(definition.inputs[0])
        elif not _is_link(definition):
            causes.update(definition.inputs)
    for name, (kind, inputs, place) in definitions.items():
        is_gate = kind and not _TRIGGERING.fullmatch(kind) and not _NO_CAUSE.fullmatch(kind)
        if is_gate and name not in causes:
            below, pending = set(inputs), list(inputs)
            while pending:
                unseen = set(definitions[pending.pop()].inputs) - below
                below |= unseen
                pending += unseen
            title = f"the gate '{name}', which is not under the top event,"
            yield UnreadPart(title, "\n".join(sorted(below)), place)


def _gates(definitions: dict[str, Definition], triggers: dict[str, list[str]]) -> dict[str, Gate]:
    gates = {}
    for name, own in definitions.items():
        if own.type and not _is_link(own):
            kind, vote = _static_type(name, own)
            gates[name] = _over(kind, vote, own.inputs, own, definitions, triggers)
        if name in triggers:
            causes = _over("or", 0, triggers[name], own, definitions, triggers)
            if _is_link(own):
                raise InputError(f"the {own.type} '{name}' cannot be made to fail", own.place)
            events, below = ([], [name]) if own.type else ([name], [])
            gates[_triggered(name)] = Gate(
                "or", [*events, *causes.events], [*below, *causes.gates], place=own.place
            )
    return gates


def _is_link(definition: Definition) -> bool:
    """Whether it relates others, and does not fail itself. A seq gate can do both."""
    return definition.type != "seq" and bool(
        _TRIGGERING.fullmatch(definition.type) or _NO_CAUSE.fullmatch(definition.type)
    )


def _triggered(name: str) -> str:
    return f"{name} or its triggers"


def _static_type(name: str, own: Definition) -> tuple[Kind, int]:
    if own.type == "and" or _AS_AND.fullmatch(own.type):
        return "and", 0
    if own.type == "or" or _AS_OR.fullmatch(own.type):
        return "or", 0
    if re.fullmatch(r"vot\d+|\d+of\d+", own.type):
        return gate_type(name, own.type.replace("vot", "vote"), "", len(own.inputs), own.place)
    message = f"'{name}' has the type '{own.type}', which is not understood"
    raise InputError(message, own.place)


def _over(
    kind: Kind,
    vote: int,
    inputs: list[str],
    at: Definition,
    definitions: dict[str, Definition],
    triggers: dict[str, list[str]],
) -> Gate:
    """Make a gate over some inputs. A link under an OR gate counts for nothing."""
    events, gates = [], []
    for name in inputs:
        own = definitions[name]
        if _is_link(own) and kind != "or":
            message = f"the {own.type} '{name}' is an input here; tools differ on what that means"
            raise InputError(message, at.place)
        if name in triggers:
            gates.append(_triggered(name))
        elif not own.type:
            events.append(name)
        elif not _is_link(own):
            gates.append(name)
    return Gate(kind if events or gates or not inputs else "false", events, gates, vote, at.place)


def _tell_what_is_left(
    definitions: dict[str, Definition],
    spares: SharedSpares,
    used: dict[str, Gate],
    source: Source,
    draft: Draft,
) -> None:
    types = sorted({d.type for name, d in definitions.items() if name not in spares.sharing})
    if spares.rivals:
        shared = some(list(spares.rivals))
        draft.warnings.append(
            f"note: {source.name}: a gate also loses {shared} if another takes it"
        )
    for pattern, meaning in ((_AS_AND, "counts as AND"), (_AS_OR, "counts as OR")):
        if found := [own for own in types if pattern.fullmatch(own) and own != "seq"]:
            draft.warnings.append(f"note: {source.name}: {' and '.join(found)} {meaning}")
    if found := [own for own in types if _NO_CAUSE.fullmatch(own)]:
        draft.warnings.append(f"note: {source.name}: {some(found)} removes no cut set here")
    events = {event for gate in used.values() for event in gate.events}
    if idle := [name for name, own in definitions.items() if not own.type and name not in events]:
        draft.warn(f"the top event does not depend on {some(idle)}", source.place)
