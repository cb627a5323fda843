"""Reading levels, and finding out which standard they belong to."""

from __future__ import annotations

from collections.abc import Iterable

from apportion.hooks.standards import standard_called, standards
from apportion.study.records import Level
from apportion.study.standard import Standard
from apportion.support.errors import InputError, Place


def rank_of(standard: Standard, level: Level, place: Place) -> int:
    """The rank of a level, or an error that says what is wrong with it."""
    rank = standard.rank(level)
    if rank is not None:
        return rank
    if other := standard_named_in(level):
        message = f"'{level}' belongs to {other.label}, but the study is in {standard.label}"
        raise InputError(message, place)
    choices = ", ".join(standard.levels)
    raise InputError(f"unknown level '{level}'; the {standard.label} levels are {choices}", place)


def standard_named_in(level: Level | None) -> Standard | None:
    """The standard that a level's own text names, as "ASIL B" and "catastrophic" do."""
    if not isinstance(level, str):
        return None
    return next((standard for standard in standards() if standard.named_in(level)), None)


def one_standard(statements: Iterable[tuple[str, Place]]) -> Standard | None:
    """The standard that all of these statements name."""
    first: tuple[Standard, Place] | None = None
    for name, place in statements:
        standard = standard_called(name, place)
        first = first or (standard, place)
        if standard is not first[0]:
            other = str(first[1]) or "the study"
            message = f"this says {standard.label}, but {other} says {first[0].label}"
            raise InputError(f"{message}; a study has one standard", place)
    return first[0] if first else None
