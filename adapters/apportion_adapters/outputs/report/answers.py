"""The answers that the user gave, in words, for the report and the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from apportion import Study
from apportion.sdk import OPTIONS, Question

# The options that say how the input is to be understood. A target is listed with its hazard.
_READING_OPTIONS = [
    option
    for option in OPTIONS
    if option.stage in ("opening", "reading") or option.name == "same_level"
    if option.name != "target"
]
_WORDING = {
    "sheet": ("The table {}", "Read as: {}"),
    "column": ("The column {}", "Read as: {}"),
    "read": ("The text {}", "Means: {}"),
    "house": ("The house event {}", "{}"),
    "condition": ("The event {}", "A condition"),
    "failure": ("The event {}", "A failure"),
    "join": ("The event {}", "The tree or hazard of that name"),
    "same_level": ("The elements {}", "One level for all"),
}


class GivenAnswer(NamedTuple):
    """One answer: what it is about, what was said, and the option that holds it."""

    subject: str
    answer: str
    option: str
    reason: str = ""


def answers_given(study: Study, accepted: Sequence[Question]) -> list[GivenAnswer]:
    """List the accepted questions, then each option that says what the input means."""
    return [*_acceptances(study, accepted), *_readings(study)]


def _acceptances(study: Study, accepted: Sequence[Question]) -> Iterator[GivenAnswer]:
    by_id = {question.id: question for question in accepted}
    for identifier, reason in study.accept.items():
        subject, answer = f"The question {identifier}", "Accepted, if it is asked"
        if question := by_id.get(identifier):
            subject, answer = str(question), f"Accepted: {question.answers[-1].text}"
        yield GivenAnswer(subject, answer, f"--accept {identifier}", reason)


def _readings(study: Study) -> Iterator[GivenAnswer]:
    values = {**(study.origin.options if study.origin else {}), **study.options}
    for option in _READING_OPTIONS:
        value = values.get(option.name)
        subject, answer = _WORDING.get(option.name, (f"{option.title} {{}}", "{}"))
        if isinstance(value, Mapping):
            for name, meaning in value.items():
                said = answer.format("nothing" if meaning == "" else meaning)
                if meaning == "skip" and option.roles:
                    said = "Left out"
                yield GivenAnswer(subject.format(f"'{name}'"), said, option.flag)
        elif isinstance(value, list | tuple):
            for name in value:
                yield GivenAnswer(subject.format(f"'{name}'"), answer.format("Yes"), option.flag)
        elif value is not None:
            yield GivenAnswer(option.help.capitalize(), str(value), option.flag)
