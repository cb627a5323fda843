"""`cutsets`: the cut sets of each hazard, or their number."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from apportion.circuits.diagram import Diagram
from apportion.circuits.listing import as_listed
from apportion.resolve.logic import read_logic
from apportion.resolve.resolve import caveats_of
from apportion.result.result import FORMAT_VERSION
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.frozen import FrozenDict

CutSet = tuple[str, ...]


class _Fields(NamedTuple):
    counts: dict[str, int]
    hazards: dict[str, list[CutSet]] | None
    warnings: list[str]
    caveats: list[str]


class CutSets(_Fields):
    """The number of minimal cut sets of each hazard and, unless only counted, the sets.

    `conditions` are the events that were struck from them, each with the reason. It is no field,
    since programs unpack the four that there are.
    """

    conditions: Mapping[str, str] = FrozenDict()

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        data: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "count": sum(self.counts.values()),
            "counts": self.counts,
            "conditions": dict(self.conditions),
            "warnings": self.warnings,
        }
        if self.hazards is not None:
            data["hazards"] = {name: list(map(list, own)) for name, own in self.hazards.items()}
        return data


def cut_sets(
    study: Study, *, count_only: bool = False, time_limit: float | Budget = DEFAULT_TIME_LIMIT
) -> CutSets:
    """A tree's minimal cut sets, and listed ones as they are listed. Needs no standard."""
    budget = Budget.of(time_limit)
    logic = read_logic(study)
    conditions = logic.conditions
    counts = dict.fromkeys((hazard.name for hazard in logic.hazards), 0)
    found: dict[str, list[CutSet]] = {name: [] for name in counts}
    for hazard in logic.hazards:
        if count_only and hazard.gate is not None:
            diagram = Diagram(study.gates, hazard.gate, budget, study.max_order, conditions)
            counts[hazard.name] += diagram.minimal_cut_sets().count
        else:
            listed = (
                as_listed(
                    hazard, study.gates, study.max_order, budget, conditions=conditions
                ).cut_sets
                or ()
            )
            counts[hazard.name] += len(listed)
            found[hazard.name] += (tuple(dict.fromkeys(events)) for events in listed)
    caveats = list(caveats_of(study, logic))
    warnings = dict.fromkeys([*caveats, *study.warnings, *logic.warnings])
    answer = CutSets(counts, None if count_only else found, list(warnings), caveats)
    answer.conditions = {event: kind.reason for event, kind in conditions.items()}
    return answer
