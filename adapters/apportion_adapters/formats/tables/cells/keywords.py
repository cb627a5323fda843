"""Cells that hold one of a few words. A word that is not known is asked about."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import TypeVar

from apportion import InputError
from apportion.sdk import Answer, Place, folded, suggestion
from apportion_adapters.formats.tables.asking import brief, cell_means, refusal
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import MARKS

T = TypeVar("T")

YES_OR_NO = {
    **dict.fromkeys((*map(str.casefold, MARKS), "yes", "y", "ja", "oui", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "non", "否"), False),
}
_LIKENESS = 0.7  # from here on, a word is likely a slip for the keyword


def keyword(
    table: Table,
    column: int,
    text: str,
    place: Place,
    words: Mapping[str, T],
    what: str,
    offers: Mapping[str, str],
) -> T:
    """Return what a word stands for. `offers` has the usual words, each with its answer's text."""
    word = folded(text).lstrip("'")
    if word not in words:
        raise unknown_word(table, column, text, place, what, offers)
    return words[word]


def unknown_word(
    table: Table,
    column: int,
    text: str,
    place: Place,
    what: str,
    offers: Mapping[str, str],
    *more: Answer,
) -> InputError:
    """Make the question of which of the usual words an unknown one means."""
    answers = [*meaning_answers(table, column, text, offers), *more]
    question = (
        f"unknown {what} '{brief(text)}'{suggestion(text, offers, _LIKENESS)}. What does it mean?"
    )
    return refusal(table, "word", question, answers, table.cell_place(place, column), column)


def meaning_answers(
    table: Table, column: int, text: str, offers: Mapping[str, str]
) -> list[Answer]:
    """Make an answer for each usual word, first those that the text resembles or abbreviates."""
    written = folded(text)

    def is_unlike(word: str) -> bool:
        is_short_form = len(written) > 2 and folded(word).startswith(written.rstrip("."))
        is_slip = SequenceMatcher(None, written, folded(word)).ratio() > _LIKENESS
        return not (is_short_form or is_slip)

    return [
        cell_means(table, column, text, word, offers[word])
        for word in sorted(offers, key=is_unlike)
    ]
