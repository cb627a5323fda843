"""The questions of a resolved study: those of its readers, of its model, and of plugins."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from apportion.hooks.registry import analyses
from apportion.study.model import Model
from apportion.study.study import Study
from apportion.support.frozen import FrozenList
from apportion.support.questions import Answer, Question, distinct


def with_questions(model: Model, study: Study, of_model: Iterable[Question]) -> Model:
    """Return the model with all questions, sorted into the open and the accepted."""
    questions = [*study.questions, *of_model, *model.questions]
    for analysis in analyses():
        if analysis.ask and analysis.applies(study):
            questions += analysis.ask(study, model)
    still_open = [_without_second_targets(q, study) for q in study.unanswered(questions)]
    return replace(
        model,
        questions=FrozenList(still_open),
        accepted=FrozenList(q for q in distinct(questions) if q.id in study.accept),
        warnings=list(dict.fromkeys([*model.warnings, *map(str, still_open)])),
    )


def _without_second_targets(question: Question, study: Study) -> Question:
    """Leave out the answers that give a hazard a target which a flag gives it already.

    Added to the command, they would be refused. The user has to change that flag.
    """
    by_flag = study.targets.keys() - study.overrides.keys()

    def clashes(answer: Answer) -> bool:
        targets = (value for option, value in answer.settings if option == "target")
        return any(target.rpartition("=")[0] in by_flag for target in targets)

    return replace(question, answers=[answer for answer in question.answers if not clashes(answer)])
