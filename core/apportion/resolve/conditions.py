"""Which events are conditions, and what is left of the cut sets without them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from apportion.checker.tree_sat import TreeSat
from apportion.study.gates import events_under
from apportion.study.records import Hazard, Kind
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import InputError, Place
from apportion.support.names import braces, folded, natural, some, suggestion

_MOST_NAMED = 30
_MOST_SETS_OF_A_TREE = 50  # a tree can have countless cut sets of conditions alone


def conditions_of(study: Study, events: Collection[str], warnings: list[str]) -> dict[str, Kind]:
    """Each of these events that is a condition, with the record that best says why."""
    if not study.kinds:
        return {}
    named = _events_by_name(study, events)
    spellings = {folded(name): name for name in named}
    found: dict[str, Kind] = {}
    failures: dict[str, Kind] = {}
    for kind in sorted(study.kinds, key=lambda kind: kind.inferred):
        if kind.kind not in ("condition", "failure"):
            message = f"the kind of '{kind.name}' is '{kind.kind}'; choose from condition, failure"
            raise InputError(message, kind.place)
        is_unknown = kind.name not in named and not kind.inferred
        if is_unknown and (not kind.place.file or folded(kind.name) in spellings):
            message = f"unknown event '{kind.name}'{suggestion(kind.name, named)}"
            raise InputError(message, kind.place)
        for event in named.get(kind.name, ()):
            (found if kind.kind == "condition" else failures).setdefault(event, kind)
    if unused := unused_conditions(study, events):
        names = some([kind.name + suggestion(kind.name, named) for kind in unused[:9]])
        warnings.append(unused[0].place.says(f"no hazard's logic names the condition {names}"))
    for event, failure in failures.items():
        overruled = found.pop(event, None)
        if overruled and not overruled.inferred:
            message = f"'{event}' counts as a failure, although {overruled.reason}"
            warnings.append(failure.place.says(message))
    return {event: found[event] for event in sorted(found, key=natural)}


def unused_conditions(study: Study, events: Collection[str]) -> list[Kind]:
    """Return the rows that call something a condition which is none of these events."""
    rows = [k for k in study.kinds if k.kind == "condition" and k.place.line and not k.inferred]
    named = _events_by_name(study, events) if rows else {}
    return [kind for kind in rows if kind.name not in named]


def _events_by_name(study: Study, events: Collection[str]) -> dict[str, list[str]]:
    """The events that each event's or component's name stands for."""
    stated = {element.name: element.component for element in study.elements if element.component}
    named: dict[str, list[str]] = {}
    for event in events:
        named.setdefault(stated.get(event) or event.rpartition(".")[0] or event, []).append(event)
    return named | {event: [event] for event in events}


def inferred_by_reason(conditions: Mapping[str, Kind]) -> dict[str, list[str]]:
    """Group the conditions that nobody stated by what they were inferred from."""
    by_reason: dict[str, list[str]] = {}
    for event, kind in conditions.items():
        if kind.inferred:
            by_reason.setdefault(kind.reason, []).append(event)
    return by_reason


def inference_caveats(conditions: Mapping[str, Kind]) -> Iterator[str]:
    """A warning for the conditions that nobody stated, by what they were inferred from."""
    for reason, events in inferred_by_reason(conditions).items():
        taken = "is taken for a condition" if len(events) == 1 else "are each taken for a condition"
        yield (
            f"{some(events, _MOST_NAMED)} {taken}, with no level, since {reason}. If it is a "
            "failure of something developed, give it the Kind 'failure', or give --failure NAME"
        )


class SetOfConditions(NamedTuple):
    """A cut set that holds nothing but conditions, and so asks for no level."""

    hazard: str
    events: Sequence[str]
    place: Place

    def __str__(self) -> str:
        return self.place.says(
            f"hazard '{self.hazard}' can be caused by conditions alone, as in "
            f"{braces(self.events)}; such a cut set asks for no level"
        )


def sets_of_conditions(
    study: Study, hazards: Sequence[Hazard], conditions: Collection[str]
) -> Iterator[SetOfConditions]:
    """Yield the cut sets that hold nothing but conditions: all of a list, and some of a tree."""
    if not conditions:
        return
    for hazard in hazards:
        if hazard.gate is None:
            for index, events in enumerate(hazard.cut_sets or ()):
                if all(event in conditions for event in events):
                    yield SetOfConditions(hazard.name, events, hazard.place_of(index))
        else:
            for events in _of_conditions_alone(study, hazard.gate, conditions):
                yield SetOfConditions(hazard.name, events, hazard.place)


def _of_conditions_alone(
    study: Study, top: str, conditions: Collection[str]
) -> list[Sequence[str]]:
    """Return the first minimal cut sets of a tree that hold nothing but conditions."""
    if not any(event in conditions for event in events_under(study.gates, top)):
        return []
    tree = TreeSat(study.gates, top, Budget(DEFAULT_TIME_LIMIT))
    working = [-failed for event, failed in tree.failed.items() if event not in conditions]
    return list(islice(tree.minimal_cut_sets(working), _MOST_SETS_OF_A_TREE))
