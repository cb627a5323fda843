"""A refusal as the page shows it: at its place, with the settings that its words suggest."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from apportion import InputError
from apportion.sdk import Place
from apportion_plugins.page.plan import SETTABLE
from apportion_plugins.page.run import Run

_FLAG = re.compile(r'(?<![\w-])(--[a-z-]+)(?:[ =]("[^"]*"|[^\s,;"]+))?')
_BLANK_TO_FILL = re.compile(
    r"\b(LEVEL|TITLE|FIELD|NAME|ROLE|TEXT|FILE|EVENT|HAZARD|ATTRIBUTE)\b|\|"
)
_WORDS_AFTER_A_FLAG = {"and", "or", "if", "to", "for", "is", "has", "needs", "names", "with"}
_MOST_LETTERS = 200


def refusal_of(run: Run) -> dict[str, Any] | None:
    """Why there is no result, unless that is a conflict or a lack of time."""
    if run.failure:
        message, place = run.failure, Place()
    elif run.inspection and run.inspection.problems:
        message, place = run.inspection.problems[0], run.inspection.refused_at
    else:
        return None
    return {
        "message": message,
        "file": place.file,
        "sheet": place.sheet or None,
        "line": place.line,
        "excerpt": _excerpt(run, place),
        "remedies": list(_remedies(message.removeprefix(str(place)))),
    }


def _remedies(message: str) -> Iterator[dict[str, Any]]:
    """Each flag that a message names. Unless `is_whole`, the user must complete its value."""
    by_flag = {option.flag: option for option in SETTABLE.values()}
    for flag, given in dict.fromkeys(_FLAG.findall(message)):
        if option := by_flag.get(flag):
            value = "" if given in _WORDS_AFTER_A_FLAG else given.strip('"')
            value = value if option.metavar else "yes"
            is_whole = bool(value) and not _BLANK_TO_FILL.search(value)
            yield {
                "option": option.name,
                "title": option.title,
                "value": value,
                "is_whole": is_whole,
            }


def _excerpt(run: Run, place: Place) -> list[tuple[int, str]]:
    """The lines around a place in a text file, with their numbers."""
    source = next((own for own in run.plan.given.sources if own.name == place.file), None)
    if source and source.head and place.line and not place.sheet:
        with suppress(InputError):
            first = max(1, place.line - 2)
            lines = source.text().split("\n", place.line + 1)[first - 1 : place.line + 1]
            return [(number, line[:_MOST_LETTERS]) for number, line in enumerate(lines, first)]
    return []
