"""Costs as whole numbers of one unit, which is all that solvers take.

A spreadsheet's formula gives a cost 15 digits. Allocations that were meant to cost the same then
differ in their last digit, and a solver would have to compare them all. So such costs are counted
in a coarser unit. No cost is less than its count times the unit, so a bound on the counts is a
bound on the true costs.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from apportion.study.costs import EXACT, decimals

# Costs stay exact while the smallest has no more digits than this. They slow no solver.
_EXACT_DIGITS = 6
# A cost counts as a multiple of a unit if it is off by no more than this share of itself.
_NEAR = Fraction(1, 10**7)
# With more parts in the smallest cost, any number would be near a multiple by chance.
_MOST_PARTS = 10**4
# Costs with no such unit are cut after this digit of the smallest: each loses under a millionth.
_KEPT_DIGITS = 7


class WholeCosts(NamedTuple):
    """How many of the `unit` each cost holds. No cost has more than `digits` decimals."""

    counts: Mapping[Decimal, int]
    unit: Fraction
    digits: int

    def least_cost(self, count: int) -> Decimal:
        """Return the least that costs can add up to if their counts add up to this."""
        return Decimal(ceil(count * self.unit * 10**self.digits)).scaleb(-self.digits, EXACT)


def exact_costs(costs: Collection[Decimal]) -> WholeCosts:
    """Count positive costs in their last decimal place, which loses nothing."""
    digits = max(map(decimals, costs), default=0)
    counts = {cost: int(cost.scaleb(digits, EXACT)) for cost in costs}
    return WholeCosts(counts, Fraction(1, 10**digits), digits)


def rounded_costs(costs: Collection[Decimal]) -> WholeCosts:
    """Count positive costs in a unit that keeps proofs short, and loses at most a millionth."""
    exact = exact_costs(costs)
    length = len(str(min(exact.counts.values(), default=0)))
    if length <= _EXACT_DIGITS:
        return exact
    if counts := _multiples_of_common_unit(sorted(costs)):
        unit = min(Fraction(cost) / count for cost, count in counts.items())
        return WholeCosts(counts, unit, exact.digits)
    unit = exact.unit * 10 ** (length - _KEPT_DIGITS)
    return WholeCosts({cost: floor(Fraction(cost) / unit) for cost in costs}, unit, exact.digits)


def _multiples_of_common_unit(ascending: list[Decimal]) -> dict[Decimal, int] | None:
    """Return the costs as near multiples of one unit, as 8.33333333333333 and 10 are of 5/3."""
    ratios = {cost: Fraction(cost) / Fraction(ascending[0]) for cost in ascending}
    parts = 1  # how many units the smallest cost has
    for ratio in ratios.values():
        if not _is_nearly_whole(ratio * parts):
            parts *= (ratio * parts).limit_denominator(_MOST_PARTS // parts).denominator
            if not _is_nearly_whole(ratio * parts):
                return None
    return {cost: round(ratio * parts) for cost, ratio in ratios.items()}


def _is_nearly_whole(number: Fraction) -> bool:
    return abs(number - round(number)) <= _NEAR * number
