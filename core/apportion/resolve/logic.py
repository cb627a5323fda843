"""The failure logic of a study: which hazards there are, and what causes each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from typing import NamedTuple

from apportion.checker.tree_sat import TreeSat
from apportion.circuits.listing import without_conditions
from apportion.resolve.conditions import SetOfConditions, conditions_of, sets_of_conditions
from apportion.study.gates import bottom_up, checked, events_under, top_gates, true_gates
from apportion.study.records import Hazard, Kind
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import InputError, Place
from apportion.support.limits import LIMITS
from apportion.support.names import folded, some, suggestion

_MOST_WITHOUT_CUT_SETS = 3


class Logic(NamedTuple):
    """The records that hold cut sets or a gate, and the `events` and `conditions` that they name.

    Conditions are struck from listed cut sets already. Trees still hold them.
    """

    hazards: list[Hazard]
    events: list[str]
    warnings: list[str]
    conditions: dict[str, Kind]
    sets_of_conditions: Sequence[SetOfConditions] = ()


def hazards_with_logic(study: Study) -> list[Hazard]:
    """The records with logic, and one for each top gate that no record claims."""
    gates = study.gates
    found = list(_each_tree_once(study.hazards))
    named = {hazard.name for hazard in found}
    for hazard in study.hazards:
        if hazard.gate is not None and hazard.cut_sets is not None:
            raise InputError(f"hazard '{hazard.name}' has both cut sets and a gate", hazard.place)
        if hazard.gate is not None and hazard.gate not in gates:
            message = f"hazard '{hazard.name}' names gate '{hazard.gate}', which is not defined"
            raise InputError(message + suggestion(hazard.gate, gates), hazard.place)
        if hazard.name not in named:
            named.add(hazard.name)
            if gate := gates.get(hazard.name):
                found.append(hazard._replace(gate=hazard.name, place=gate.place))
            else:
                found.append(hazard._replace(cut_sets=()))
    claimed = {hazard.gate for hazard in found}
    # A target for an inner gate makes it a hazard too.
    targeted = [name for name in study.targets if name in gates and name not in named]
    return found + [
        Hazard(name, gate=name, place=gates[name].place)
        for name in dict.fromkeys([*top_gates(gates), *targeted])
        if name not in claimed and gates[name].kind not in ("true", "false")
    ]


def _each_tree_once(hazards: Sequence[Hazard]) -> Iterator[Hazard]:
    """Yield the records with logic. Several rows of one hazard may name the same top gate."""
    trees: set[tuple[str, str]] = set()
    for hazard in hazards:
        if hazard.cut_sets is not None:
            yield hazard
        elif hazard.gate is not None and (hazard.name, hazard.gate) not in trees:
            trees.add((hazard.name, hazard.gate))
            yield hazard


def read_logic(study: Study, more_events: Sequence[str] = ()) -> Logic:
    """Check the logic and collect its events, with any `more_events` that it does not name."""
    if study.max_order is not None and study.max_order < 1:
        raise InputError(f"--max-order is {study.max_order}; it must be 1 or more")
    ordered = checked(study.gates)
    always = true_gates(ordered)
    hazards = hazards_with_logic(study)
    if not hazards:
        files = some([source.name for source in study.origin.sources]) if study.origin else ""
        raise InputError("there is no hazard; give cut sets or a fault tree", Place(files))
    if sum(len(hazard.cut_sets or ()) for hazard in hazards) > LIMITS.cut_sets:
        message = f"there are more than the limit of {LIMITS.cut_sets:,} cut sets; give the tree"
        raise InputError(message, hazards[0].place)
    events = dict.fromkeys(more_events)
    for hazard in hazards:
        if hazard.gate in always:
            message = f"hazard '{hazard.name}' is always true, or occurs with no failure at all"
            raise InputError(f"{message} (an empty cut set), so no level can meet it", hazard.place)
        if hazard.gate is not None:
            events.update(dict.fromkeys(events_under(study.gates, hazard.gate)))
        else:
            _check_listed(hazard)
            events.update(dict.fromkeys(chain.from_iterable(hazard.cut_sets or ())))
    if clash := two_spellings(list(events)):
        first, second = (_first_place(study, hazards, name) for name in clash)
        raise InputError(
            f"events '{clash[1]}' and '{clash[0]}' ({first}) differ only by case or spacing. Two "
            "spellings of one event would fake a redundancy: spell it one way, or rename one",
            second,
        )
    if clash := two_spellings(list(dict.fromkeys(hazard.name for hazard in hazards))):
        place = next(hazard.place for hazard in hazards if hazard.name == clash[1])
        message = f"hazards '{clash[1]}' and '{clash[0]}' differ only by case or spacing"
        raise InputError(message, place)
    notes = _tree_notes(study, hazards) + _without_cut_sets(
        study, hazards, true_gates(ordered, events)
    )
    conditions = conditions_of(study, events, notes)
    without_level = list(sets_of_conditions(study, hazards, conditions))
    notes += (str(next(sets)) for _, sets in groupby(without_level, lambda alone: alone.hazard))
    struck = [without_conditions(hazard, conditions) for hazard in hazards]
    return Logic(
        struck,
        [event for event in events if event not in conditions],
        notes,
        conditions,
        without_level,
    )


def two_spellings(names: Sequence[str]) -> tuple[str, str] | None:
    """Two of these distinct names that differ only by case or spacing, if there are any."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(folded(name), name)) != name:
            return first, name
    return None


def _check_listed(hazard: Hazard) -> None:
    if all(hazard.cut_sets or ()) and str not in map(type, hazard.cut_sets or ()):
        return
    for index, cut_set in enumerate(hazard.cut_sets or ()):
        if isinstance(cut_set, str):
            message = f"a cut set of '{hazard.name}' is the text '{cut_set}', not a list of events"
            raise InputError(message, hazard.place_of(index))
        if not cut_set:
            message = f"hazard '{hazard.name}' has an empty cut set, so it is always true"
            raise InputError(message, hazard.place_of(index))


def _first_place(study: Study, hazards: list[Hazard], event: str) -> Place:
    listed = (
        hazard.place_of(index)
        for hazard in hazards
        for index, cut_set in enumerate(hazard.cut_sets or ())
        if event in cut_set
    )
    return next(
        chain(listed, (g.place for g in study.gates.values() if event in g.events)), Place()
    )


def _tree_notes(study: Study, hazards: list[Hazard]) -> list[str]:
    used = bottom_up(study.gates, [hazard.gate for hazard in hazards if hazard.gate is not None])
    notes = []
    if any(study.gates[name].kind in ("not", "xor") for name in used):
        notes.append(
            "a tree has NOT or XOR gates: a cut set is the failed events of a way to reach the top "
            "event, and events that must be working get no level from it"
        )
    for name in used:
        gate = study.gates[name]
        repeats = len({*gate.events}) + len({*gate.gates}) < len(gate.events) + len(gate.gates)
        if gate.kind == "atleast" and repeats:
            message = f"vote gate '{name}' has the same input twice, so its failure counts twice"
            notes.append(gate.place.says(message))
    return notes


def _without_cut_sets(study: Study, hazards: list[Hazard], reached: set[str]) -> list[str]:
    """`reached` are the gates that are true when every event has failed."""

    def can_occur(hazard: Hazard) -> bool:
        if hazard.gate is None or hazard.gate in reached:
            return hazard.gate is not None or bool(hazard.cut_sets)

        return TreeSat(study.gates, hazard.gate, Budget(DEFAULT_TIME_LIMIT)).sat.solve()

    possible = {hazard.name for hazard in hazards if can_occur(hazard)}
    idle = list({h.name: h for h in hazards if h.name not in possible}.values())
    if len(idle) > _MOST_WITHOUT_CUT_SETS:
        names = some([hazard.name for hazard in idle], 30)
        message = f"{len(idle):,} hazards have no cut set, so they raise no level: {names}"
        return [idle[0].place.says(message)]
    return [
        hazard.place.says(
            f"hazard '{hazard.name}' has no cut set, so it raises no level"
            + ("" if hazard.gate else suggestion(hazard.name, study.gates, 0.8))
        )
        for hazard in idle
    ]
