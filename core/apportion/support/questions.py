"""What is asked where the input is not understood, and the answers that settle it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from apportion.support.names import shell_word
from apportion.support.places import NOWHERE, Place

_ID_DIGITS = 6  # short enough to type, and long enough that two causes of one topic never meet
_MOST_ROWS_SHOWN = 7  # a header and enough rows to recognise the table


@dataclass(frozen=True)
class Answer:
    """One way to settle a question.

    settings  the options that settle it, each as its Python name and its value
    effect    what would rise under it, once it has been tried
    """

    text: str
    settings: Sequence[tuple[str, str]]
    effect: str = ""

    @property
    def options(self) -> list[str]:
        """Return the arguments that give this answer when they are added to the command."""
        arguments: list[str] = []
        for name, value in self.settings:
            flag = "--" + name.replace("_", "-")
            if value.startswith("-"):  # as an argument of its own, it would pass for a flag
                arguments.append(f"{flag}={value}")
            else:
                arguments += [flag, value]
        return arguments

    @property
    def typed(self) -> str:
        """Return those arguments as they are typed in a shell."""
        return " ".join(
            word if word.startswith("--") and "=" not in word else shell_word(word)
            for word in self.options
        )

    @property
    def accepts(self) -> bool:
        """Tell whether this answer only says to go on as it is."""
        return all(name == "accept" for name, _ in self.settings)

    def to_json(self) -> dict[str, Any]:
        """Return the form that --json prints."""
        return {"text": self.text, "options": self.options, "effect": self.effect or None}


@dataclass(frozen=True)
class Question:
    """Something that was not understood, and could leave a level too low.

    Make one with `Question.open` or `Question.blocking`. Its `text` names no flag, since the page
    shows it too.

    cells          rows of the input to show with it, the header first if there is one
    blocks         whether there is no result until it is answered
    is_exhaustive  whether the answers cover every reading. Only then can trying them close it
    """

    id: str
    text: str
    place: Place
    answers: Sequence[Answer]
    cells: Sequence[Sequence[str]] = ()
    blocks: bool = False
    is_exhaustive: bool = True

    @classmethod
    def open(
        cls,
        topic: str,
        cause: Iterable[str],
        text: str,
        place: Place = NOWHERE,
        answers: Iterable[Answer] = (),
        *,
        as_it_is: str = "Go on as it is",
        cells: Sequence[Sequence[str]] = (),
        is_exhaustive: bool = True,
    ) -> Question:
        """Make a question under which the work goes on. Its last answer accepts it `as_it_is`.

        The ID is made of the `topic`, a word, and the texts of the `cause`. Those must not hold a
        row number or a file name, so that the ID lasts as long as the cause, and no longer.
        """
        identifier = _identifier(topic, cause)
        accepting = Answer(as_it_is, [("accept", identifier)])
        shown = cells[:_MOST_ROWS_SHOWN]
        return cls(identifier, text, place, (*answers, accepting), shown, False, is_exhaustive)

    @classmethod
    def blocking(
        cls,
        topic: str,
        cause: Iterable[str],
        text: str,
        place: Place,
        answers: Iterable[Answer],
        *,
        cells: Sequence[Sequence[str]] = (),
    ) -> Question:
        """Make a question that stops the work. Raise it with `InputError.asking`."""
        shown = cells[:_MOST_ROWS_SHOWN]
        return cls(_identifier(topic, cause), text, place, tuple(answers), shown, blocks=True)

    def __str__(self) -> str:
        return self.place.says(self.text)

    def answer_lines(self) -> list[str]:
        """Return each answer with the arguments to add, as a terminal shows them."""
        lines = []
        for answer in self.answers:
            effect = f" ({answer.effect})" if answer.effect else ""
            lines += [f"  - {answer.text}{effect}", f"      {answer.typed}"]
        return lines

    def to_json(self) -> dict[str, Any]:
        """Return the form that --json prints."""
        return {
            "id": self.id,
            "text": self.text,
            "place": str(self.place),
            "blocks": self.blocks,
            "cells": [list(row) for row in self.cells],
            "answers": [answer.to_json() for answer in self.answers],
        }


def distinct(questions: Iterable[Question]) -> list[Question]:
    """Keep the first question with each ID, since one cause is one question."""
    by_id: dict[str, Question] = {}
    for question in questions:
        by_id.setdefault(question.id, question)
    return list(by_id.values())


def questions_json(questions: Sequence[Question]) -> dict[str, Any]:
    """Return the fields by which the JSON of every command tells of open questions."""
    return {
        "provisional": bool(questions),
        "questions": [question.to_json() for question in questions],
    }


def _identifier(topic: str, cause: Iterable[str]) -> str:
    import hashlib  # most runs ask nothing

    digest = hashlib.sha256("\n".join(cause).encode(errors="replace")).hexdigest()
    return f"{topic}-{digest[:_ID_DIGITS]}"
