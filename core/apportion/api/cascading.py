"""Adding to a result the questions that only its levels can raise."""

from __future__ import annotations

from dataclasses import replace

from apportion.explain.cascades import cascade_questions
from apportion.result.result import Result
from apportion.support.budget import Budget

_MOST_SECONDS = 5.0  # what is not cleared by then is asked
_LEAST_SECONDS = 0.3  # enough for a usual study, even after a search that used all its time


def with_cascade_questions(result: Result, budget: Budget) -> Result:
    """Return the result with a question wherever a failure may cascade across a rejected row."""
    if not result.valid:
        return result
    study = result.study
    searching = budget.part(_MOST_SECONDS).grace(_LEAST_SECONDS)
    questions = cascade_questions(study.model, result.ranks, searching)
    if not questions:
        return result
    still_open = study.unanswered(questions)
    return replace(
        result,
        asked=[*result.questions, *still_open],
        accepted_of_levels=[question for question in questions if question.id in study.accept],
        warnings=[*result.warnings, *map(str, still_open)],
    )
