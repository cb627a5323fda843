"""Trying the answers to a result's questions, to see which of them bear on its levels.

Each answer is tried by reading the study's files again with its options. Where the allocation stays
valid and complete under every answer, the question becomes a note. Otherwise its answers say what
would rise. Whatever could not be tried stays open.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from apportion.checker.violations import violations
from apportion.hooks.standards import using
from apportion.reading.allocations import read_allocation
from apportion.reading.loading import read_sources
from apportion.resolve.allocation import ranks_of
from apportion.result.result import Result
from apportion.study.options import option_named, overlaid, read_options
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import ApportionError, InputError, OutOfTimeError
from apportion.support.names import some
from apportion.support.questions import Answer, Question

Solve = Callable[[Study, Budget], Result]

_MOST_SECONDS = 10.0  # for all answers together: a user with many questions should soon see them
_MOST_SOLVING_SECONDS = 2.0  # for saying what would rise under one answer
_READING_MARGIN = 2.0  # reading cannot be interrupted, so it starts only with this much to spare
_MOST_NAMED = 3
_NO_EFFECT = "no level would rise"
_ASKS_MORE = "it leads to another question"
_IS_REFUSED = "refused"  # such an answer does not work, so it is not offered


def with_answers_tried(result: Result, budget: Budget, solve: Solve) -> Result:
    """Return the result with its harmless questions turned into notes, and the others explained."""
    if not result.questions or not result.is_sound or result.study.origin is None:
        return result
    trial = _Trial(result, budget.part(_MOST_SECONDS), solve)
    still_open: list[Question] = []
    notes: dict[str, str] = {}
    for question in result.questions:
        tried = [trial.tried(answer, question) for answer in question.answers]
        effects = {answer.effect for answer in tried if not answer.accepts}
        answers = [answer for answer in tried if answer.effect != _IS_REFUSED]
        if question.is_exhaustive and effects == {_NO_EFFECT}:
            sentence = str(question) if question.text.endswith((".", "?")) else f"{question}."
            notes[str(question)] = f"note: {sentence} The levels hold under each answer."
        else:
            still_open.append(replace(question, answers=answers))
    warnings = [notes.get(warning, warning) for warning in result.warnings]
    return replace(result, asked=still_open, warnings=warnings)


class _Trial:
    """Holds one result against the studies that other answers would give."""

    def __init__(self, result: Result, budget: Budget, solve: Solve) -> None:
        self._result, self._budget, self._solve = result, budget, solve
        self._asked_before = {question.id for question in result.questions}

    def tried(self, answer: Answer, question: Question) -> Answer:
        """Return the answer with its effect, or as it is if that could not be found."""
        needed = _READING_MARGIN * self._result.study.reading_seconds
        if answer.accepts or self._budget.left <= needed:
            return answer
        self._budget.report("trying the answers")
        try:
            return replace(answer, effect=self._effect(self._study_under(answer), question))
        except InputError as error:
            goes_on = any(
                other.blocks or other.id not in self._asked_before for other in error.questions
            )
            return replace(answer, effect=_ASKS_MORE if goes_on else _IS_REFUSED)
        except ApportionError:
            return answer

    def _study_under(self, answer: Answer) -> Study:
        origin = self._result.study.origin
        assert origin is not None
        added: dict[str, Any] = {}
        for name, value in answer.settings:
            option = option_named(name)
            added[name] = [*added.get(name, ()), value] if option and option.repeats else value
        files = {"baseline": origin.baseline, "allocation": self._result.source}
        options = overlaid({**origin.options, **read_options(files)}, read_options(added))
        return read_sources(origin.sources, options)

    def _effect(self, study: Study, question: Question) -> str:
        ranks, questions = self._levels_under(study)
        model = study.model
        is_complete = model.standard.levels == self._result.study.model.standard.levels and all(
            element in ranks for element in model.costs
        )
        if not is_complete or next(violations(model, ranks, self._budget), None):
            return self._what_rises(study, ranks)
        now_asked = {other.id for other in questions}
        if question.id in now_asked or now_asked - self._asked_before:
            return _ASKS_MORE
        return _NO_EFFECT

    def _levels_under(self, study: Study) -> tuple[dict[str, int], list[Question]]:
        """Return the result's ranks, and the open questions. A checked file is read again too."""
        result, model = self._result, study.model
        if result.source is None:
            return dict(result.ranks), list(model.questions)
        with using(model.standard):
            given = read_allocation(result.source, study.settings, model)
        ranks = ranks_of(model, given.rows, whole=False)
        return ranks, [*model.questions, *study.unanswered(given.questions)]

    def _what_rises(self, study: Study, ranks: dict[str, int]) -> str:
        if self._result.checked:
            return "the allocation would fail"
        try:
            other = self._solve(study, self._budget.part(_MOST_SOLVING_SECONDS))
        except OutOfTimeError:
            return "some levels would rise"
        if other.status == "infeasible":
            return "no valid allocation would exist"
        levels = study.model.standard.levels
        rises = []
        for element, rank in other.ranks.items():
            if element not in ranks:
                rises.append(f"{element} needs {levels[rank]}")
            elif ranks[element] < rank:
                rises.append(f"{element} goes from {levels[ranks[element]]} to {levels[rank]}")
        return some(rises, _MOST_NAMED) or "the levels would change"
