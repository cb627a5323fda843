"""A function fails by its own error, or by that of any item that implements it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

from apportion import Gate, Hazard, InputError, Study
from apportion.sdk import (
    LIMITS,
    Answer,
    FailureLogic,
    Place,
    Question,
    bottom_up,
    folded,
    some,
    suggestion,
)
from apportion_plugins.implementation.items import items_of


def expanded(study: Study, logic: FailureLogic) -> FailureLogic:
    """The logic with each function's events replaced by the choice of them or their items."""
    causes = _causes(study, logic.events)
    gates, places = {}, {name: min(own.values()) for name, own in items_of(study).items()}
    for name, gate in logic.gates.items():
        functions = [event for event in gate.events if event in causes]
        for event in functions:
            gates[_gate_of(event)] = Gate("or", causes[event], place=places.get(event, gate.place))
        others = [event for event in gate.events if event not in causes]
        gates[name] = gate._replace(events=others, gates=[*gate.gates, *map(_gate_of, functions)])
    events = dict.fromkeys([*logic.events, *(event for own in causes.values() for event in own)])
    hazards = [_multiplied(hazard, causes) for hazard in logic.hazards]
    return logic._replace(hazards=hazards, gates=gates, events=list(events))


def _gate_of(event: str) -> str:
    return f"{event} or its items"


def _causes(study: Study, events: Sequence[str]) -> dict[str, list[str]]:
    """For each event of a function, itself and then the events of its items, and of theirs."""
    items = items_of(study)
    stated = {element.name: element.component for element in study.elements if element.component}
    events_of: dict[str, list[str]] = {}
    for event in events:
        for name in {event, stated.get(event) or event.rpartition(".")[0] or event}:
            events_of.setdefault(name, []).append(event)
    _check_names(items, events_of, study)
    below = {
        name: Gate(
            "or", gates=[i for i in own if i != name and i in items], place=min(own.values())
        )
        for name, own in items.items()
    }
    of_name: dict[str, list[str]] = {}
    for name in bottom_up(below, below):  # an item may be a function with items of its own
        own = (
            of_name.get(item) or events_of.get(item, [item]) for item in items[name] if item != name
        )
        of_name[name] = [*events_of.get(name, [name]), *(event for part in own for event in part)]
    causes: dict[str, dict[str, None]] = {}
    for name in items:
        own_events = events_of.get(name, [])
        for event in own_events:
            causes.setdefault(event, {event: None}).update(
                dict.fromkeys(of_name[name][len(own_events) :])
            )
    return {event: list(own) for event, own in causes.items() if len(own) > 1}


def _check_names(
    items: Mapping[str, Mapping[str, Place]], events_of: Mapping[str, list[str]], study: Study
) -> None:
    """A name that is left out or misspelt would leave an item with no level, or too low a one."""
    all_items = {item: place for own in items.values() for item, place in own.items()}
    spellings = {folded(name): name for name in events_of}
    for name, place in (*((own, min(items[own].values())) for own in items), *all_items.items()):
        if spellings.setdefault(folded(name), name) != name:
            message = f"'{name}' differs from '{spellings[folded(name)]}' only by case or spacing"
            raise InputError(message, place)
    implementing = {item for name, own in items.items() for item in own if item != name}
    for name, own in items.items():
        if name not in events_of and name not in implementing:
            message = f"no hazard's logic names the function '{name}'{suggestion(name, events_of)}"
            raise InputError(message, min(own.values()))
    kinds = {
        kind.name: kind.kind for kind in sorted(study.kinds, key=lambda k: k.kind == "failure")
    }
    conditions = {name for name, kind in kinds.items() if kind == "condition"}
    for name in sorted(conditions & items.keys()):
        text = f"'{name}' is a condition, so nothing implements it"
        answer = Answer(f"'{name}' is a function that is developed", [("failure", name)])
        place = min(items[name].values())
        raise InputError.asking(Question.blocking("function", [name], text, place, [answer]))
    covered = {e for name in (*items, *all_items, *conditions) for e in events_of.get(name, ())}
    if bare := sorted({event for own in events_of.values() for event in own} - covered):
        raise InputError(
            f"function {some([repr(name) for name in bare])} has no item; give it a row, with its "
            "own name as the item if it is one itself",
            min(all_items.values()).at(0),
        )


def _multiplied(hazard: Hazard, causes: Mapping[str, list[str]]) -> Hazard:
    """Listed cut sets stay listed, so that none is absorbed and loses its floor."""
    if hazard.cut_sets is None:
        return hazard
    choices = [[causes.get(event, [event]) for event in own] for own in hazard.cut_sets]
    if sum(prod(map(len, own)) for own in choices) > LIMITS.cut_sets:
        message = (
            f"with items, '{hazard.name}' has over {LIMITS.cut_sets:,} cut sets; give its tree"
        )
        raise InputError(message, hazard.place)
    lines: dict[tuple[str, ...], int] = {}
    for index, own in enumerate(choices):
        for events in product(*own):
            lines.setdefault(tuple(sorted(set(events))), hazard.place_of(index).line)
    return hazard._replace(cut_sets=list(lines), lines=list(lines.values()))
