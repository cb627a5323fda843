"""From a dynamic fault tree to a static one with at least its cut sets.

The order of failures is ignored. What a functional dependency can make fail becomes an OR gate of
itself and its triggers.
"""

from __future__ import annotations

import re

from apportion import Gate, InputError
from apportion.sdk import Draft, Source, bottom_up, some, without_loops
from apportion_adapters.formats.galileo.statements import Definition, parse
from apportion_adapters.helpers.gate_types import Kind, gate_type

_AS_AND = re.compile(r"pand([<=]*|-(in|ex)cl?)|[wch]sp|spare|seq")
_AS_OR = re.compile(r"por([<=]*|-(in|ex)cl?)")
_TRIGGERING = re.compile(r"fdep|pdep(=.+)?")
_NO_CAUSE = re.compile(r"seq|mutex|rdep(=.+)?")  # these only restrict orders, or change rates


def read(source: Source, draft: Draft) -> None:
    """Add the tree of a file."""
    top, definitions = parse(source, draft)
    triggers: dict[str, list[str]] = {}
    for name, (kind, inputs, place) in definitions.items():
        if _TRIGGERING.fullmatch(kind):
            if len(inputs) < 2:
                raise InputError(f"'{name}' needs a trigger, and what that makes fail", place)
            for dependent in inputs[1:]:
                triggers.setdefault(dependent, []).append(inputs[0])
    bottom_up(plain := _gates(definitions, {}), plain)  # only dependencies may form a cycle
    gates = without_loops(_gates(definitions, triggers))
    if top in triggers:  # the hazard keeps its name
        new = {top: f"{top} itself", _triggered(top): top}
        gates = {
            new.get(name, name): gate._replace(gates=[new.get(own, own) for own in gate.gates])
            for name, gate in gates.items()
        }
    elif top not in gates:
        gates[top] = _over("or", 0, [top], definitions[top], definitions, triggers)
    used = {name: gates[name] for name in bottom_up(gates, [top])}
    _tell_what_is_left(definitions, used, source, draft)
    draft.add_trees(used, [top])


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
    """A gate over some inputs. A link may hang under an OR gate, where it counts for nothing."""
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
    definitions: dict[str, Definition], used: dict[str, Gate], source: Source, draft: Draft
) -> None:
    types = sorted({own.type for own in definitions.values()})
    for pattern, meaning in ((_AS_AND, "counts as AND"), (_AS_OR, "counts as OR")):
        if found := [own for own in types if pattern.fullmatch(own) and own != "seq"]:
            draft.warnings.append(f"note: {source.name}: {' and '.join(found)} {meaning}")
    if found := [own for own in types if _NO_CAUSE.fullmatch(own)]:
        draft.warnings.append(f"note: {source.name}: {some(found)} removes no cut set here")
    events = {event for gate in used.values() for event in gate.events}
    if idle := [name for name, own in definitions.items() if not own.type and name not in events]:
        draft.warn(f"the top event does not depend on {some(idle)}", source.place)
