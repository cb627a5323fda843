"""The answers that several questions have in common: the kinds of events, and targets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from apportion.study.standard import Standard
from apportion.support.questions import Answer

MOST_SINGLED_OUT = 6
"""Up to this many names each get an answer of their own. More would bury the other answers."""

_MOST_IN_ONE_ANSWER = 100  # a command on Windows holds 8,191 characters
_KIND_IN_WORDS = {
    "condition": ("is a condition, with no level", "are conditions, with no level"),
    "failure": ("is a failure of something developed", "are failures of something developed"),
}


def kind_answers(events: Sequence[str], likeliest: Literal["condition", "failure"]) -> list[Answer]:
    """Return the answers that state the kind of all these events, or of one of them."""
    other = "failure" if likeliest == "condition" else "condition"
    if len(events) == 1:
        return [_kind_of_one(events[0], likeliest), _kind_of_one(events[0], other)]
    answers = []
    if len(events) <= _MOST_IN_ONE_ANSWER:
        for kind in (likeliest, other):
            settings = [(kind, event) for event in events]
            answers.append(Answer(f"All {len(events)} {_KIND_IN_WORDS[kind][1]}", settings))
    if len(events) <= MOST_SINGLED_OUT:
        answers += (_kind_of_one(event, likeliest) for event in events)
    return answers


def _kind_of_one(event: str, kind: str) -> Answer:
    return Answer(f"'{event}' {_KIND_IN_WORDS[kind][0]}", [(kind, event)])


def target_answer(text: str, ranks: dict[str, int], standard: Standard) -> Answer:
    """Return the answer that gives each of these hazards the target of this rank."""
    settings = [("target", f"{name}={standard.levels[rank]}") for name, rank in ranks.items()]
    return Answer(text, settings)


def level_in_words(rank: int, standard: Standard) -> str:
    """Return a level as a question names it: ASIL B, or SIL 3."""
    return standard.labelled(standard.levels[rank])
