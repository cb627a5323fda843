"""A run's questions, the answers given so far, and a refusal, as the page shows them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from apportion import InputError
from apportion.sdk import Place, Question
from apportion_plugins.page.plan import SETTABLE
from apportion_plugins.page.run import Run
from apportion_plugins.page.wording import with_controls

Json = dict[str, Any]
_MOST_LETTERS = 200  # of a line in an excerpt; a whole XML file may be one line
_OPTIONS_THAT_ANSWER = ("accept", "sheet", "column", "read")


def open_questions(run: Run) -> list[Json]:
    """Return what the card of each open question shows."""
    return [_card(run, question) for question in run.questions]


def _card(run: Run, question: Question) -> Json:
    answers = [
        {
            "text": answer.text,
            "effect": answer.effect,
            "settings": answer.settings,
            "accepts": answer.accepts,
        }
        for answer in question.answers
    ]
    return {
        "id": question.id,
        "text": with_controls(question.text),
        "place": with_controls(str(question.place)),
        "blocks": question.blocks,
        "cells": question.cells,
        "line": question.place.line,
        "excerpt": [] if question.cells else _excerpt(run, question.place),
        "answers": answers,
    }


def answers_given(run: Run) -> list[Json]:
    """List the answers of the page, then those that are options in files or of the command."""
    on_the_page = [
        {
            "about": reply.question,
            "answer": reply.answer,
            "reason": reply.reason,
            "choice": {"kind": "reply", "key": identifier},
        }
        for identifier, reply in run.plan.replies.items()
    ]
    return [*on_the_page, *_stored_answers(run)]


def _stored_answers(run: Run) -> Iterator[Json]:
    """List the entries of the options that answer. One from a file cannot be taken back here."""
    in_force = run.study.options if run.study else run.plan.given.options
    of_replies = run.plan.options_of_replies()
    accepted = {question.id: str(question) for question in run.accepted}
    for name in _OPTIONS_THAT_ANSWER:
        entries: Mapping[str, str] = in_force.get(name, {})
        for key, value in entries.items():
            if key in of_replies.get(name, {}):
                continue
            entry = {"about": f"{SETTABLE[name].title}: {key}", "answer": value, "reason": ""}
            if name == "accept":
                about = with_controls(accepted.get(key, f"The question {key}"))
                entry = {"about": about, "answer": "Accepted", "reason": value}
            is_choice = key in run.plan.given.options.get(name, {})
            yield {**entry, "choice": {"kind": name, "key": key} if is_choice else None}


def refusal_of(run: Run) -> Json | None:
    """Say why there is no result, unless that is a conflict or a lack of time."""
    if run.failure:
        message, place = run.failure, Place()
    elif run.inspection and run.inspection.problems:
        message, place = run.inspection.problems[0], run.inspection.refused_at
    else:
        return None
    blocking = next((question for question in run.questions if question.blocks), None)
    return {
        # The error of a question that blocks lists its answers as arguments. The card has buttons.
        "message": with_controls(str(blocking) if blocking else message),
        "is_question": blocking is not None,
        "file": place.file,
        "sheet": place.sheet or None,
        "line": place.line,
        "excerpt": _excerpt(run, place),
    }


def _excerpt(run: Run, place: Place) -> list[tuple[int, str]]:
    """Return the lines around a place in a text file, with their numbers."""
    source = next((file for file in run.plan.given.sources if file.name == place.file), None)
    if source and source.head and place.line and not place.sheet:
        with suppress(InputError):
            first = max(1, place.line - 2)
            lines = source.text().split("\n", place.line + 1)[first - 1 : place.line + 1]
            numbered = enumerate(lines, first)
            return [(number, line[:_MOST_LETTERS]) for number, line in numbered if line.strip()]
    return []
