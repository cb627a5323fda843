"""Reduced row echelon form in whole numbers, so nothing is ever rounded."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

CONSTANT = -1
Terms = dict[int, int]


class Equation(NamedTuple):
    """The terms add up to zero, where the variable CONSTANT is 1.

    `origin` holds the multiples of the given equations that make this one.
    """

    terms: Terms
    origin: Terms


class Echelon:
    """Each row has a pivot variable that no other row holds."""

    def __init__(self) -> None:
        self.rows: dict[int, Equation] = {}

    def add(self, terms: Terms, number: int) -> list[int]:
        """Add an equation. If it contradicts the others, return the numbers of those that clash."""
        new = Equation({v: factor for v, factor in terms.items() if factor}, {number: 1})
        for pivot in [variable for variable in new.terms if variable in self.rows]:
            new = _eliminated(new, self.rows[pivot], pivot)
        pivot = min(new.terms.keys() - {CONSTANT}, default=CONSTANT)
        if pivot == CONSTANT:
            return sorted(new.origin) if new.terms else []
        for other, row in self.rows.items():
            if pivot in row.terms:
                self.rows[other] = _eliminated(row, new, pivot)
        self.rows[pivot] = new
        return []


def _eliminated(row: Equation, other: Equation, variable: int) -> Equation:
    own, theirs = other.terms[variable], row.terms[variable]
    parts = [
        {key: value for key in {*a, *b} if (value := own * a.get(key, 0) - theirs * b.get(key, 0))}
        for a, b in zip(row, other, strict=True)
    ]
    divisor = gcd(*parts[0].values(), *parts[1].values()) or 1
    return Equation(*({key: value // divisor for key, value in part.items()} for part in parts))
