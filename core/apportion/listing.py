"""Cut sets as lists: for `cutsets`, for --max-order, and for methods that need a list."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from apportion.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.errors import UnsupportedError
from apportion.limits import LIMITS
from apportion.logic import read_logic
from apportion.resolve import caveats_of
from apportion.study import Gate, Hazard, Study

CutSet = tuple[str, ...]


class CutSets(NamedTuple):
    """The number of minimal cut sets of each hazard and, unless only counted, the sets."""

    counts: dict[str, int]
    hazards: dict[str, list[CutSet]] | None
    warnings: list[str]
    caveats: list[str]


def as_listed(
    hazard: Hazard,
    gates: Mapping[str, Gate],
    max_order: int | None,
    budget: Budget,
    most: int = LIMITS.listed_from_tree,
) -> Hazard:
    """The hazard with listed cut sets, up to an order. More than `most` from a tree is refused."""
    if hazard.gate is not None:
        from apportion.diagram import Diagram

        family = Diagram(gates, hazard.gate, budget, max_order).minimal_cut_sets()
        if family.count > most:
            raise UnsupportedError(
                f"hazard '{hazard.name}' has {family.count:,} minimal cut sets, and at most "
                f"{most:,} can be listed here; `cutsets --count`, `check`, and `solve` for the "
                "least cost need no list"
            )
        return hazard._replace(gate=None, cut_sets=_ordered([tuple(sorted(s)) for s in family]))
    if max_order is None:
        return hazard
    cut_sets = hazard.cut_sets or ()
    kept = [index for index, events in enumerate(cut_sets) if len(set(events)) <= max_order]
    lines = [hazard.lines[index] for index in kept] if hazard.lines else ()
    return hazard._replace(cut_sets=[cut_sets[index] for index in kept], lines=lines)


def cut_sets(
    study: Study, *, count_only: bool = False, time_limit: float | Budget = DEFAULT_TIME_LIMIT
) -> CutSets:
    """A tree's minimal cut sets, and listed ones as they are listed. Needs no standard."""
    budget = Budget.of(time_limit)
    logic = read_logic(study)
    counts = dict.fromkeys((hazard.name for hazard in logic.hazards), 0)
    found: dict[str, list[CutSet]] = {name: [] for name in counts}
    for hazard in logic.hazards:
        if count_only and hazard.gate is not None:
            from apportion.diagram import Diagram

            diagram = Diagram(study.gates, hazard.gate, budget, study.max_order)
            counts[hazard.name] += diagram.minimal_cut_sets().count
        else:
            listed = as_listed(hazard, study.gates, study.max_order, budget).cut_sets or ()
            counts[hazard.name] += len(listed)
            found[hazard.name] += (tuple(dict.fromkeys(events)) for events in listed)
    caveats = [*study.caveats, *caveats_of(study)]
    warnings = dict.fromkeys([*caveats, *study.warnings, *logic.warnings])
    return CutSets(counts, None if count_only else found, list(warnings), caveats)


def _ordered(sets: Sequence[CutSet]) -> list[CutSet]:
    return sorted(sorted(sets), key=len)
