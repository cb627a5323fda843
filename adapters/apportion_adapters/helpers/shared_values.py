"""Which events or components have a value in common, whole or as a piece of a list."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from apportion.sdk import folded

_COUPLING_MARKS = re.compile(r"[;,/&+]")  # --coupled parts a list at these, or else asks about it
_LIST_MARKS = re.compile(r"[;,/&+|\n]")  # a line break parts the values within an XML element
_SIGNS = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")  # ECU-A is ECU_A, but 1.2 is not 12
# That events agree in one of these is no sign of a common cause.
_USUALLY_SHARED = "description supplier owner author source reference date revision unit".split()


class Property(NamedTuple):
    """A value that some events or components have in a field.

    can_couple  whether it is kept as an attribute of an event, so that --coupled applies to it
    """

    field: str
    text: str
    bearers: Sequence[str]
    can_couple: bool


class Sharing(NamedTuple):
    """A piece of a value, all that have it, and whether --coupled would see all of them."""

    piece: str
    bearers: list[str]
    can_couple: bool


class SharedValues:
    """Compares the values of each field."""

    def __init__(self, properties: Iterable[Property]) -> None:
        self._bearers: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._coupled: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._bearers_of_word: dict[tuple[str, str], set[str]] = defaultdict(set)
        for field, text, bearers, can_couple in properties:
            for piece in _pieces(text, _LIST_MARKS):
                self._bearers[_key(field, piece)].update(bearers)
                for word in piece.split():
                    self._bearers_of_word[_key(field, word)].update(bearers)
            for piece in _pieces(text, _COUPLING_MARKS) if can_couple else ():
                self._coupled[_key(field, piece)].update(bearers)
        # Spaces may part a list too, but only a word that also stands alone shows that they do.
        for key, bearers_of_piece in self._bearers.items():
            bearers_of_piece.update(self._bearers_of_word.get(key, ()))

    def sharings(self, field: str, text: str) -> Iterator[Sharing]:
        """Yield each piece of a value that several have in this field."""
        for piece in _pieces(text, _LIST_MARKS):
            key = _key(field, piece)
            bearers = self._bearers.get(key, set())
            if len(bearers) > 1:
                yield Sharing(piece, sorted(bearers), bearers == self._coupled.get(key))


def is_usually_shared(title: str) -> bool:
    """Tell whether a field is one of those that only record where an event comes from."""
    return title.casefold() in _USUALLY_SHARED


def _pieces(text: str, marks: re.Pattern[str]) -> list[str]:
    return [piece.strip() for piece in marks.split(text) if piece.strip()] or [text]


def _key(field: str, piece: str) -> tuple[str, str]:
    return folded(field), _SIGNS.sub("", folded(piece)) or piece
