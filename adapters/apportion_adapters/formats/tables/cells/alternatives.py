"""A text that holds several cut sets, each of which is enough: "{A, B}, {C}"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import combinations

from apportion_adapters.formats.tables.cells.masking import (
    masked,
    split_outside_brackets,
    unwrapped,
)

SEVERAL_SETS = "several cut sets"
"""The field that says so of every cell in a column, however its sets are parted."""

_SET = r"\{[^{}]*\}"
_SETS = re.compile(rf"[{{\[]?\s*{_SET}(?:(?:[\s,;+|]|\b(?:or|OR)\b)*{_SET})+\s*[}}\]]?")
_BETWEEN_SETS = (r"\s(?i:or|oder|ou)\s|\u2228", r"\+", r"\|", "\n", "[;\uff1b]", "[,\uff0c\u3001]")
"""What may part the sets in a cell. The first that a column holds does."""
_BETWEEN_MEMBERS = r"[,;&*\u00b7\u2227\uff0c\u3001]|\s(?:AND|and|UND|ET)\s"
_VOTE = re.compile(r"(\d+)\s*(?:/|oo|of|out of)\s*(\d+)\s*:?\s*[(\[](.+)[)\]]")
_MOST_VOTERS = 8  # more would make an answer too long to read


def holds_several_sets(text: str) -> bool:
    """Tell whether a text is two or more sets in braces."""
    return text.count("{") > 1 and bool(_SETS.fullmatch(text))


def sets_in(text: str) -> list[tuple[str, ...]]:
    """Return the sets of a text that holds several."""
    return [_members(inner) for inner in re.findall(_SET, text)]


def sets_of_cells(cells: Sequence[str]) -> list[list[tuple[str, ...]]]:
    """Return the sets in each cell of a column that the user says holds several."""
    hidden = "\0".join(map(masked, cells))
    between = next((mark for mark in _BETWEEN_SETS if re.search(mark, hidden)), "(?!)")
    return [list(map(_members, split_outside_brackets(cell, between))) for cell in cells]


def written(sets: Iterable[Iterable[str]]) -> str:
    """Write sets so that `sets_in` reads them back."""
    return ", ".join("{" + ", ".join(members) + "}" for members in sets)


def vote_in(text: str) -> list[tuple[str, ...]] | None:
    """Return the cut sets of a vote such as "2/3(A, B, C)", or None if the text is none."""
    if vote := _VOTE.fullmatch(text):
        voters = _members(vote[3])
        if int(vote[1]) < len(voters) == int(vote[2]) <= _MOST_VOTERS:
            return list(combinations(voters, int(vote[1])))
    return None


def _members(text: str) -> tuple[str, ...]:
    names = split_outside_brackets(unwrapped(text.strip()), _BETWEEN_MEMBERS)
    return tuple(name.strip("'\"") for name in names)
