"""Showing the verdict and the open questions, and what they do to the exit code."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Sequence

from apportion.render.terminal import print_warnings, say
from apportion.result.verdict import provisional
from apportion.study.study import Study
from apportion.support.questions import Question


def print_questions(questions: Sequence[Question], *, aside: bool = False) -> None:
    """Print each question, and under it each answer with the arguments to add."""
    for number, question in enumerate(questions, 1):
        lines = [f"Question {number}. {question}", *question.answer_lines(), ""]
        say("\n".join(lines), aside=aside)


def print_other_warnings(warnings: Iterable[str], questions: Sequence[Question]) -> None:
    """Print the warnings, but not those that are printed as questions."""
    asked = set(map(str, questions))
    print_warnings(warning for warning in warnings if warning not in asked)


def lead_with_questions(
    arguments: Namespace, warnings: Iterable[str], questions: Sequence[Question]
) -> None:
    """Start the output of a command that gives no allocation to sign."""
    if arguments.json:
        print_warnings(warnings)
        return
    print_other_warnings(warnings, questions)
    if questions:
        say(provisional(questions).text + "\n")
        print_questions(questions)


def strict_code(study: Study, questions: Sequence[Question]) -> int:
    """Return the exit code of work that succeeded: under --strict, an open question fails it."""
    return 1 if study.strict and questions else 0
