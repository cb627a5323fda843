"""Cost scales, and exact arithmetic on costs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Context, Decimal, InvalidOperation
from functools import reduce

from apportion.study.records import Number
from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion

Costs = tuple[Decimal | None, ...]
"""The cost of each rank. None is a level that is not on offer."""

SCALES = {
    "linear": (0, 10, 20, 30, 40),
    "experiential-1": (0, 10, 20, 40, 50),
    "experiential-2": (0, 5, 30, 35, 50),
    "logarithmic": (0, 10, 100, 1000, 10000),
    "dal-effort": (100, 105, 137, 157, 165),
}
_DIGITS = 30
# Wide enough that sums of products of accepted numbers are never rounded.
EXACT = Context(prec=5 * _DIGITS)


def amount(value: Number, what: str, place: Place = NOWHERE) -> Decimal:
    """A cost or a weight as an exact decimal."""
    try:
        number = Decimal(str(value).strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise InputError(f"{what} is '{value}', which is not a number", place)
    if number < 0:
        raise InputError(f"{what} is {value}; it must not be negative", place)
    if number.adjusted() > _DIGITS or decimals(number) > _DIGITS:
        raise InputError(f"{what} has more than {_DIGITS} digits on one side of the point", place)
    return number


def scale(costs: str | Sequence[Number]) -> tuple[Decimal, ...]:
    """A scale from its name, or from five numbers with the lowest rank first."""
    if isinstance(costs, str):
        name = costs.strip().casefold()
        if "," not in name and name not in SCALES:
            raise InputError(
                f"unknown cost scale '{costs}'{suggestion(name, SCALES)}; choose from "
                f"{', '.join(SCALES)}, or give five costs such as 0,10,20,40,50"
            )
        costs = SCALES.get(name) or name.split(",")
    if len(costs) != 5:
        raise InputError(f"--costs needs five costs, lowest level first, and has {len(costs)}")
    return tuple(amount(cost, "a cost in --costs") for cost in costs)


def total(costs: Iterable[Decimal]) -> Decimal:
    """The exact sum."""
    return reduce(EXACT.add, costs, Decimal(0))


def decimals(number: Decimal) -> int:
    """How many digits follow the point."""
    return max(0, -int(number.normalize(EXACT).as_tuple().exponent))


def shown(number: Decimal | int) -> str:
    """A cost as plain text, with no exponent and no trailing zeros."""
    return format(Decimal(number).normalize(EXACT), "f")


def for_json(number: Decimal | None) -> int | float | None:
    """A cost as a JSON number."""
    if number is None:
        return None
    return float(number) if decimals(number) else int(number)
