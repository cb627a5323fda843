"""Each hazard as it really occurs: once for each different logic that it has in some variant.

A model's goals serve levels, for which a cut set only has to meet the highest target that it has in
any variant. Whatever adds cut sets up, as a probability does, must start from these instead.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from apportion.hooks.registry import analyses
from apportion.resolve.resolve import logic_model
from apportion.study.gates import bottom_up
from apportion.study.model import Model
from apportion.study.records import Gate, Hazard
from apportion.study.study import Study


class ResolvedHazard(NamedTuple):
    """A hazard in the variants that give it one logic.

    name       the hazard's name. Where it has several logics, all but one add their variants
    stated_as  the hazard's name in the study
    strictest  as in `Model.strictest`, or None if it has no target
    logic      its lists of cut sets and its trees. It occurs if any of them does
    gates      the gates of those trees. One name is one gate throughout a study
    by_conditions  whether conditions alone can cause it
    """

    name: str
    stated_as: str
    strictest: int | None
    logic: Sequence[Hazard]
    gates: Mapping[str, Gate]
    by_conditions: bool


def resolved_hazards(study: Study, model: Model) -> list[ResolvedHazard]:
    """Return the hazards of a study, given its `model` for all variants together."""
    models = {name: logic_model(alone) for name, alone in _variants_of(study).items()}
    gate_numbers: dict[Hashable, int] = {}
    by_name: dict[str, dict[Hashable, dict[str, ResolvedHazard]]] = {}
    for variant, variant_model in (models or {"": model}).items():
        number_of = _numbered(variant_model.gates, gate_numbers)
        for hazard in _hazards_in(variant_model):
            by_logic = by_name.setdefault(hazard.name, {})
            by_logic.setdefault(_content(hazard, number_of), {})[variant] = hazard
    return [hazard for by_logic in by_name.values() for hazard in _named(list(by_logic.values()))]


def _variants_of(study: Study) -> Mapping[str, Study]:
    """Return a study for each variant alone. There is none unless an analysis knows variants."""
    for analysis in analyses():
        if analysis.split and analysis.applies(study):
            return analysis.split(study)
    return {}


def _hazards_in(model: Model) -> Iterator[ResolvedHazard]:
    logic_of: dict[str, list[Hazard]] = {}
    for goal in model.goals:
        logic_of.setdefault(goal.hazard.name, []).append(goal.hazard)
    for name, logic in logic_of.items():
        by_conditions = name in model.caused_by_conditions
        strictest = model.strictest.get(name)
        yield ResolvedHazard(name, name, strictest, logic, model.gates, by_conditions)


def _numbered(gates: Mapping[str, Gate], numbers: dict[Hashable, int]) -> dict[str, int]:
    """Give each gate a number, which it shares with the gates that have the same logic."""
    number_of: dict[str, int] = {}
    for name in bottom_up(gates, gates):
        gate = gates[name]
        content = (gate.kind, gate.k, tuple(gate.events), *map(number_of.get, gate.gates))
        number_of[name] = numbers.setdefault(content, len(numbers))
    return number_of


def _content(hazard: ResolvedHazard, number_of: Mapping[str, int]) -> Hashable:
    """Return a value that is equal for hazards with the same trees and the same cut sets."""
    trees = frozenset(number_of[part.gate] for part in hazard.logic if part.gate is not None)
    listed = frozenset(frozenset(events) for part in hazard.logic for events in part.cut_sets or ())
    return trees, listed, hazard.by_conditions


def _named(groups: list[dict[str, ResolvedHazard]]) -> Iterator[ResolvedHazard]:
    """Yield one hazard for each group of variants. The strictest keeps the plain name."""

    def strictness(hazard: ResolvedHazard) -> int:
        return hazard.strictest or 0

    strictest_of_each = [(max(group.values(), key=strictness), group) for group in groups]
    strictest_of_each.sort(key=lambda pair: strictness(pair[0]), reverse=True)
    yield strictest_of_each[0][0]
    for hazard, variants in strictest_of_each[1:]:
        yield hazard._replace(name=f"{hazard.name} [{', '.join(variants)}]")
