"""What is asked where an event may be a condition, or a condition may be a failure."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches

from apportion.hooks.registry import analyses
from apportion.resolve.condition_words import sounds_like_condition
from apportion.resolve.conditions import SetOfConditions, inferred_by_reason, unused_conditions
from apportion.study.answers import MOST_SINGLED_OUT, kind_answers
from apportion.study.gates import bottom_up, vote_of
from apportion.study.model import Model
from apportion.study.records import Kind
from apportion.study.study import Study
from apportion.support.names import natural, some
from apportion.support.questions import Answer, Question

BY_OPTION = "the option {} names it"
"""The reason for a kind that --condition or --failure gives."""


def inference_questions(conditions: Mapping[str, Kind]) -> Iterator[Question]:
    """Ask about the conditions that nobody stated, once for each thing they were inferred from."""
    for reason, events in inferred_by_reason(conditions).items():
        subject = f"'{events[0]}'" if len(events) == 1 else f"each of {some(events)}"
        yield Question.open(
            "inferred",
            [reason, *events],
            f"is {subject} a condition? It is taken for one, with no level, only because {reason}",
            conditions[events[0]].place,
            kind_answers(events, "condition"),
            is_exhaustive=len(events) == 1,
        )


def lone_conditions_question(
    sets: Sequence[SetOfConditions], conditions: Mapping[str, Kind]
) -> Question | None:
    """Ask about the conditions from a file that cause a hazard with no failure beside them.

    A word such as "external" may only say that a part is bought. Then it needs the full level.
    """
    by_option = BY_OPTION.format("condition")  # such a condition keeps this reason in a workbook
    stated = {
        event
        for event, kind in conditions.items()
        if kind.place.file and not kind.inferred and kind.reason != by_option
    }
    doubted = [cut_set for cut_set in sets if stated.issuperset(cut_set.events)]
    events = sorted({event for cut_set in doubted for event in cut_set.events}, key=natural)
    if not events:
        return None
    return Question.open(
        "conditions",
        events,
        f"{some(events)} can cause '{doubted[0].hazard}' with no failure beside it, and gets no "
        f"level because {conditions[events[0]].reason}. Is it really nothing that is developed?",
        doubted[0].place,
        [Answer(f"'{e}' is developed", [("failure", e)]) for e in events[:MOST_SINGLED_OUT]],
        as_it_is="It is a condition, and the hazard is dealt with in another way",
    )


def lost_condition_question(study: Study, model: Model) -> Question | None:
    """Ask about a stored --condition that no logic names. Under a new name, it would lend credit.

    The names in the user's own tables are asked about by their reader.
    """
    unused = unused_conditions(study, [*model.element_of, *model.conditions])
    unused = [kind for kind in unused if kind.reason == BY_OPTION.format("condition")]
    if not unused:
        return None
    developed = _stated_as_developed(study, model)
    without_kind = {e for e in model.element_of if developed.isdisjoint((e, model.component_of[e]))}
    suspects = _lending_credit(without_kind, model)
    if not suspects:
        return None
    names = sorted({kind.name for kind in unused}, key=natural)
    nearest = get_close_matches(names[0], sorted(suspects), MOST_SINGLED_OUT, 0)
    return Question.open(
        "lost",
        names,
        f"no hazard's logic names the condition {some(names)}. Does it have another name there? "
        "Under that name it counts as a failure, and lends credit",
        unused[0].place,
        [Answer(f"'{event}' is a condition", [("condition", event)]) for event in nearest],
        as_it_is="No, it is not in the logic",
        is_exhaustive=len(nearest) == len(suspects),
    )


def look_alike_question(study: Study, model: Model) -> Question | None:
    """Ask about the events that lend credit, have no stated kind, and sound like conditions."""
    suspects = {event for event in model.element_of if _is_suspect(event, study, model)}
    if suspects:
        developed = _stated_as_developed(study, model)
        suspects = {e for e in suspects if developed.isdisjoint((e, model.component_of[e]))}
    events = sorted(_lending_credit(suspects, model), key=natural)
    if not events:
        return None
    descriptions = [study.describe("event", event) for event in events]
    named = [f"'{d.name}' ({d.text})" if d.text else f"'{d.name}'" for d in descriptions]
    if len(events) == 1:
        text = f"is {named[0]} something that is developed? It sounds like a condition"
    else:
        text = f"are {some(named)} things that are developed? Each sounds like a condition"
    return Question.open(
        "kind",
        events,
        f"{text}, such as the weather or a driver's action. A condition cannot hold a level, so "
        "the other members of its cut sets would need more",
        descriptions[0].place,
        kind_answers(events, "condition"),
        is_exhaustive=len(events) == 1,
    )


def _is_suspect(event: str, study: Study, model: Model) -> bool:
    texts = {event, model.component_of[event], study.describe("event", event).text}
    return any(map(sounds_like_condition, texts))


def _stated_as_developed(study: Study, model: Model) -> set[str]:
    """Return the names whose kind is failure, and those that the study expects to have a level."""
    names = {kind.name for kind in study.kinds if kind.kind == "failure"}
    names.update(study.own_costs)
    for limit in model.limits:
        names.add(limit.stated.element)
        if isinstance(limit.value, str):
            names.add(str(limit.stated.value))
    keys = {shape.kind: shape.key for analysis in analyses() for shape in analysis.tables}
    for record in study.records:
        names.update(map(str.strip, record.cells.get(keys[record.kind], "").split(";")))
    return names


def _lending_credit(events: Collection[str], model: Model) -> set[str]:
    """Return those of these events that can share a cut set, under a target above the lowest."""
    if not events:
        return set()
    hazards = [goal.hazard for goal in model.goals if goal.target]
    lending: set[str] = set()
    for hazard in hazards:
        lending.update(*(cut_set for cut_set in hazard.cut_sets or () if len(cut_set) > 1))
    tops = [hazard.gate for hazard in hazards if hazard.gate is not None]
    joined_with_others: set[str] = set()
    for name in reversed(bottom_up(model.gates, tops)):
        gate = model.gates[name]
        # Under a negation, any gate can need several failures.
        if name in joined_with_others or vote_of(gate) > 1 or gate.kind in ("not", "xor"):
            joined_with_others.update(gate.gates)
            lending.update(gate.events)
    return lending.intersection(events)
