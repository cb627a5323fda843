"""Which questions are open in evidence: those that it lists, and those that its inputs raise."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from apportion import InputError, Result, check
from apportion.sdk import Answer, Budget, OutOfTimeError, Place, Question


def open_questions(
    checked: Result, stored: Mapping[str, Any], budget: Budget
) -> tuple[list[Question], list[str]]:
    """Return the open questions, and the notes and warnings about the others.

    `checked` is the stored allocation, checked again with no answer tried. A question that the
    evidence lists stays open. One that it does not list is closed only by trying its answers again.
    """
    listed = {record["id"]: record for record in stored.get("questions", ())}
    asked, warnings = _with_questions_of_allocation(checked, budget)
    still_open = asked.questions
    if any(question.id not in listed for question in asked.questions):
        tried = _tried(asked, budget)
        unsettled = {*listed, *(question.id for question in tried.questions)}
        still_open = [question for question in asked.questions if question.id in unsettled]
        warnings += [note for note in tried.warnings if note not in asked.warnings]
    if unlisted := [question.id for question in still_open if question.id not in listed]:
        warnings.append(
            f"the report in this evidence does not show that {', '.join(unlisted)} is open; "
            "answer it, and write the evidence again"
        )
    # A further analysis is not run again, so its questions are known from the evidence alone.
    asked_again = {question.id for question in still_open}
    others = [_question(record) for key, record in listed.items() if key not in asked_again]
    return [*still_open, *others], warnings


def _with_questions_of_allocation(checked: Result, budget: Budget) -> tuple[Result, list[str]]:
    """Read the file that was checked once more, if there was one, since it may raise questions."""
    study = checked.study
    if (source := study.settings.get("allocation")) is None:
        return checked, []
    try:
        of_file = check(study, source, time_limit=budget, compare=False, try_answers=False)
    except InputError as error:
        return checked, [f"the file that was checked cannot be read again: {error}"]
    if of_file.ranks != checked.ranks:
        return checked, [f"{source.name} does not give the stored levels; those were checked"]
    return of_file, []


def _tried(asked: Result, budget: Budget) -> Result:
    """Check the same levels with the answers tried. If time runs out, none counts as tried."""
    try:
        return check(asked.study, asked.source or asked, time_limit=budget, compare=False)
    except OutOfTimeError:
        return asked


def _question(record: Mapping[str, Any]) -> Question:
    """Make a question from its stored JSON."""
    answers = [
        Answer(answer["text"], list(_settings(answer["options"])), answer["effect"] or "")
        for answer in record["answers"]
    ]
    place = Place(detail=record["place"])
    return Question(record["id"], record["text"], place, answers, record["cells"])


def _settings(arguments: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Turn arguments back into options, each with its value."""
    words = iter(arguments)
    for word in words:
        flag, has_value, value = word.partition("=")
        yield flag.removeprefix("--").replace("-", "_"), value if has_value else next(words, "")
