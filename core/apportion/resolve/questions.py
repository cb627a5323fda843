"""The questions of a resolved study: those of its readers, of its model, and of plugins."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from apportion.hooks.registry import analyses
from apportion.study.model import Model
from apportion.study.study import Study
from apportion.support.frozen import FrozenList
from apportion.support.questions import Question, distinct


def with_questions(model: Model, study: Study, of_model: Iterable[Question]) -> Model:
    """Return the model with all questions, sorted into the open and the accepted."""
    questions = [*study.questions, *of_model, *model.questions]
    for analysis in analyses():
        if analysis.ask and analysis.applies(study):
            questions += analysis.ask(study, model)
    still_open = study.unanswered(questions)
    return replace(
        model,
        questions=FrozenList(still_open),
        accepted=FrozenList(q for q in distinct(questions) if q.id in study.accept),
        warnings=list(dict.fromkeys([*model.warnings, *map(str, still_open)])),
    )
