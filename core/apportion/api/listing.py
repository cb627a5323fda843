"""`cutsets`: the cut sets of each hazard, or their number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from apportion.circuits.diagram import Diagram
from apportion.circuits.listing import as_listed
from apportion.resolve.kind_questions import inference_questions
from apportion.resolve.resolve import caveats_of
from apportion.resolve.rewriting import rewritten
from apportion.result.result import FORMAT_VERSION
from apportion.study.gates import bottom_up
from apportion.study.records import Hazard
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import OutOfTimeError
from apportion.support.frozen import FrozenDict
from apportion.support.names import some
from apportion.support.questions import Question, questions_json

CutSet = tuple[str, ...]


class _Fields(NamedTuple):
    counts: dict[str, int]
    hazards: dict[str, list[CutSet]] | None
    warnings: list[str]
    caveats: list[str]


class CutSets(_Fields):
    """The number of minimal cut sets of each hazard and, unless only counted, the sets.

    `conditions` are the events that were struck from them, each with the reason. Unless `complete`,
    time ran out, and some hazards have no count. These are no fields, since programs unpack the
    four that there are.
    """

    conditions: Mapping[str, str] = FrozenDict()
    complete: bool = True
    questions: Sequence[Question] = ()

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        data: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            **questions_json(self.questions),
            "count": sum(self.counts.values()),
            "counts": self.counts,
            "complete": self.complete,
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
    study, logic = rewritten(study)
    conditions = logic.conditions
    counts = dict.fromkeys((hazard.name for hazard in logic.hazards), 0)
    found: dict[str, list[CutSet]] = {name: [] for name in counts}
    uncounted: list[str] = []

    def size(hazard: Hazard) -> int:
        return len(bottom_up(study.gates, [hazard.gate])) if hazard.gate is not None else 0

    # Small trees are counted first, so that one large tree does not leave all uncounted.
    for hazard in sorted(logic.hazards, key=size) if count_only else logic.hazards:
        if count_only and hazard.gate is not None:
            try:
                budget.check()
                diagram = Diagram(study.gates, hazard.gate, budget, study.max_order, conditions)
                counts[hazard.name] += diagram.minimal_cut_sets().count
            except OutOfTimeError:
                uncounted.append(hazard.name)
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
    if uncounted:
        if not (counts := {name: own for name, own in counts.items() if name not in uncounted}):
            raise OutOfTimeError
        caveats.append(
            f"time ran out, so the count leaves out {some(uncounted)}; raise --time-limit"
        )
    questions = study.unanswered([*study.questions, *inference_questions(conditions)])
    notes = [*study.warnings, *logic.warnings, *_note_of_repeats(logic.hazards)]
    warnings = dict.fromkeys([*caveats, *notes, *map(str, questions)])
    answer = CutSets(counts, None if count_only else found, list(warnings), caveats)
    answer.conditions = {event: kind.reason for event, kind in conditions.items()}
    answer.questions = questions
    answer.complete = not uncounted
    return answer


def _note_of_repeats(hazards: Sequence[Hazard]) -> list[str]:
    """Tell of the hazards that have more logic beside a tree, as they do in different variants."""
    parts = Counter(hazard.name for hazard in hazards)
    names = dict.fromkeys(h.name for h in hazards if h.gate is not None and parts[h.name] > 1)
    if not names:
        return []
    return [
        f"note: {some(list(names))} has several trees or lists, and a cut set that they share is "
        "counted for each"
    ]
