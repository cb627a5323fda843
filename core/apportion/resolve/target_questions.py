"""What is asked where the standard or a hazard's target is missing, or may be too low."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from apportion.hooks.standards import standards
from apportion.resolve.missing_logic import renaming_answers
from apportion.resolve.stated_targets import (
    levels_in_input,
    overriding_levels,
    rank_in_brackets,
    severity_classes,
)
from apportion.study.answers import level_in_words, target_answer
from apportion.study.model import Target
from apportion.study.records import Hazard
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.names import some
from apportion.support.questions import Answer, Question

TARGET_FLAG = Place(detail="--target")
_MOST_TARGETS_NAMED = 10  # in an answer for all hazards, where a level with no name does as well


def no_standard(study: Study, place: Place) -> InputError:
    """Make the refusal of a study that names no standard. It offers those that have its levels."""
    levels = {hazard.target for hazard in study.hazards if hazard.target is not None}
    levels.update(study.targets.values())
    levels.update(limit.value for limit in study.constraints if limit.against == "level")
    levels.update(level for element in study.elements for level in element.costs or ())
    answers = [
        Answer(f"{standard.label}, as in {standard.title}", [("standard", standard.name)])
        for standard in standards()
        if all(standard.rank(level) is not None for level in levels)
    ]
    text = (
        "nothing says which standard the levels belong to, and one letter can be high in one and "
        "low in another"
    )
    if not answers:
        written = some(sorted(map(str, levels)))
        return InputError(f"{text}; no --standard that is installed has all of {written}", place)
    return InputError.asking(Question.blocking("standard", (), text, place, answers))


def refuse_missing(
    study: Study, standard: Standard, hazards: Sequence[Hazard], targets: Mapping[str, Target]
) -> None:
    """Refuse hazards with no target, which must never pass for ones at the lowest level."""
    missing = [hazard for hazard in hazards if hazard.name not in targets]
    if not missing:
        return
    names = list(dict.fromkeys(hazard.name for hazard in missing))
    highest_first = standard.ranks[::-1]
    text = f"hazard '{names[0]}' has no target"
    answers = renaming_answers(study, targets, names)
    for rank in highest_first:
        level = level_in_words(rank, standard)
        answers.append(target_answer(f"'{names[0]}' is {level}", {names[0]: rank}, standard))
    if len(names) > 1:
        text += f", nor has {some(names[1:])}"
        for rank in highest_first:
            for_all = f"All {len(names):,} are {level_in_words(rank, standard)}"
            if targets or len(names) <= _MOST_TARGETS_NAMED:
                answers.append(target_answer(for_all, dict.fromkeys(names, rank), standard))
            else:
                answers.append(Answer(for_all, [("target", standard.levels[rank])]))
    text += ". Choose one here, or give a hazards table"
    raise InputError.asking(Question.blocking("target", names, text, missing[0].place, answers))


def several_targets(stated: Mapping[str, Sequence[Target]], standard: Standard) -> InputError:
    """Make the refusal of hazards that each have these targets, of which no two are equal."""
    name, targets = next(iter(stated.items()))
    first, second = targets[:2]
    text = (
        f"hazard '{name}' has target {standard.levels[second.rank]} here, but "
        f"{standard.levels[first.rank]} at {str(first.place) or 'another place'}"
    )
    answers = []
    if len(stated) > 1:
        text += f", and the targets of {some(list(stated)[1:])} disagree too"
        highest = {hazard: max(t.rank for t in both) for hazard, both in stated.items()}
        answers.append(target_answer("Each has the highest of its targets", highest, standard))
    for rank in sorted((target.rank for target in targets), reverse=True):
        level = level_in_words(rank, standard)
        answers.append(target_answer(f"'{name}' is {level}", {name: rank}, standard))
    text += ". Correct the input, or choose here"
    return InputError.asking(Question.blocking("targets", stated, text, second.place, answers))


def decomposed_question(
    study: Study, standard: Standard, targets: Mapping[str, Target]
) -> Question | None:
    """Ask about targets such as QM(D), which hide the target that was decomposed."""
    written = [row for row in levels_in_input(study) if row[0] not in study.targets]
    written += overriding_levels(study, targets)
    wholes: dict[str, int] = {}
    examples: dict[str, tuple[str, Place]] = {}
    # Sorted, so that the text is the same wherever the rows are stored.
    for name, level, place in sorted(written):
        whole = rank_in_brackets(level, standard) or 0
        if name in targets and whole > wholes.get(name, targets[name].rank):
            wholes[name], examples[name] = whole, (level, place)
    if not wholes:
        return None
    name, (level, place) = next(iter(examples.items()))
    text = (
        f"the target of '{name}' is written as {level}, and read as "
        f"{standard.levels[targets[name].rank]}. That holds only if the rest of its decomposition "
        f"from {standard.levels[wholes[name]]} is met elsewhere; if not, levels are too low"
    )
    if len(wholes) > 1:
        text += f". The same goes for {some(list(wholes)[1:], 30)}"
    answers = [target_answer("Take the level in brackets", wholes, standard)]
    return Question.open(
        "decomposed",
        _cause(wholes, targets),
        text,
        place,
        answers,
        as_it_is="The rest of the decomposition is met elsewhere",
    )


def severity_question(
    study: Study, standard: Standard, targets: Mapping[str, Target]
) -> Question | None:
    """Ask about targets below their severity class. One that the user overrides is settled."""
    if not standard.classes:
        return None
    asked_for: dict[str, int] = {}
    classes: dict[str, str] = {}
    for name, target in targets.items():
        if name in study.targets:
            continue
        for severity, rank in severity_classes(study, standard, name).items():
            if standard.named_in(severity) and rank > asked_for.get(name, target.rank):
                asked_for[name], classes[name] = rank, severity.casefold()
    if not asked_for:
        return None
    cases = [
        f"'{name}' is {classes[name]}, but at {level_in_words(targets[name].rank, standard)}"
        for name in asked_for
    ]
    return Question.open(
        "severity",
        _cause(asked_for, targets),
        f"is a target below its severity class justified? {some(cases)}",
        targets[next(iter(asked_for))].place,
        [target_answer("No: take the level of the severity class", asked_for, standard)],
        as_it_is="Yes, the lower target is justified",
    )


def stored_target_question(
    study: Study, standard: Standard, targets: Mapping[str, Target]
) -> Question | None:
    """Ask about targets in a study file that lower the input's. The hazard may have risen since."""
    by_user = {override.place for override in study.overrides.values() if override.lowers is None}
    in_input = {
        name: target.stated
        for name, target in targets.items()
        if target.place in by_user and target.stated is not None and target.rank < target.stated
    }
    if not in_input:
        return None
    cases = [
        f"'{name}' from {level_in_words(rank, standard)} to "
        f"{level_in_words(targets[name].rank, standard)}"
        for name, rank in in_input.items()
    ]
    return Question.open(
        "lowered",
        _cause(in_input, targets),
        f"a target that is stored here lowers {some(cases)}. Is that still meant?",
        targets[next(iter(in_input))].place,
        [target_answer("No: take the level that the input states", in_input, standard)],
        as_it_is="Yes, the lower target is justified",
    )


def _cause(higher: Mapping[str, int], targets: Mapping[str, Target]) -> list[str]:
    return sorted(f"{name} {targets[name].rank} {rank}" for name, rank in higher.items())
