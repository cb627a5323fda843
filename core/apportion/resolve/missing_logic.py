"""Hazards for which the study has no failure logic. They raise no level, whatever their target."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

from apportion.resolve.logic import hazards_with_logic
from apportion.study.answers import MOST_SINGLED_OUT, level_in_words
from apportion.study.model import Model, Target
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.names import counted, folded, some
from apportion.support.questions import Answer, Question

NO_LOGIC = (
    "no hazard has cut sets or a fault tree, so there is nothing to allocate; add the failure logic"
)
_LEAST_LIKENESS = 0.7  # lets a slip or an added word through, but not two names on one topic
_MOST_COMPARED = 50  # comparing names is slow, and only the first few answers are offered
_MOST_NAMED = 30


def has_logic(study: Study) -> bool:
    """Tell whether the study has any tree, or any list of cut sets."""
    return bool(study.gates) or any(hazard.cut_sets is not None for hazard in study.hazards)


def refuse_without_logic(study: Study) -> None:
    """Refuse a bare hazard analysis, in which every allocation would pass."""
    if study.hazards and not has_logic(study):
        error = InputError(NO_LOGIC, Place(study.hazards[0].place.file))
        error.add_questions(study.unanswered(study.questions))
        raise error


def missing_logic_question(study: Study, model: Model) -> Question | None:
    """Ask about the hazards above the lowest level that have no logic, where others have some."""
    if not has_logic(study):
        return None
    with_logic = _names_with_logic(study)
    stated = {hazard.name for hazard in study.hazards}
    bare = {
        goal.hazard.name: goal
        for goal in model.goals
        if goal.hazard.name in stated and goal.hazard.name not in with_logic
    }
    targets = {n: model.targets[n] for n in bare if n in model.targets and model.targets[n].rank}
    if not targets:
        return None
    names = sorted(targets, key=lambda name: -targets[name].rank)
    described = [f"'{n}' ({level_in_words(targets[n].rank, model.standard)})" for n in names]
    if len(names) == 1:
        text = f"hazard {described[0]} has no cut sets and no tree, so it raises no level"
    else:
        text = (
            f"{counted(len(names), 'hazard')} have no cut sets and no tree, so they raise no "
            f"level: {some(described, _MOST_NAMED)}"
        )
    return Question.open(
        "logic",
        sorted(f"{name} {target.rank}" for name, target in targets.items()),
        f"{text}. Is the logic missing, or does it go by another name?",
        bare[names[0]].hazard.place,
        renaming_answers(study, targets, [*with_logic, *study.gates]),
        as_it_is="That is dealt with outside this study",
        is_exhaustive=False,
    )


def renaming_answers(
    study: Study, targets: Mapping[str, Target], candidates: Sequence[str]
) -> list[Answer]:
    """Offer to give each of the `targets` that has no logic the candidate of a like name."""
    if study.origin is None:  # only files can be read again
        return []
    with_logic = _names_with_logic(study)
    already_read = study.settings.get("read", {})
    bare = [
        name
        for name in targets
        if name not in with_logic and name not in study.targets and name not in already_read
    ]
    if not bare:
        return []
    by_numbers: dict[tuple[str, ...], list[str]] = {}  # since SG-2 is never SG-1
    for name in candidates:
        if name in with_logic or name in study.gates:
            by_numbers.setdefault(_numbers_in(name), []).append(name)
    answers = []
    for name in bare[:_MOST_COMPARED]:
        nearest = _nearest(name, by_numbers.get(_numbers_in(name), ()))
        # In the option, ! would mark a place and = the end of the text.
        if nearest and not re.search("[!=]", name + nearest):
            answers.append(Answer(f"'{name}' is '{nearest}'", [("read", f"{name}={nearest}")]))
    return answers[:MOST_SINGLED_OUT]


def _names_with_logic(study: Study) -> dict[str, None]:
    """Return the hazards with a tree or a list. An empty list says that there is no cut set."""
    listed = (hazard.name for hazard in study.hazards if hazard.cut_sets is not None)
    with_tree = (hazard.name for hazard in hazards_with_logic(study) if hazard.gate is not None)
    return dict.fromkeys([*listed, *with_tree])


def _nearest(name: str, candidates: Collection[str]) -> str | None:
    from difflib import get_close_matches  # most runs compare no names

    by_fold = {folded(other): other for other in candidates}
    close = get_close_matches(folded(name), by_fold, n=1, cutoff=_LEAST_LIKENESS)
    return by_fold[close[0]] if close else None


def _numbers_in(name: str) -> tuple[str, ...]:
    return tuple(digits.lstrip("0") for digits in re.findall(r"\d+", name))
