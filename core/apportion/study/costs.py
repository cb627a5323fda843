"""Cost scales, and exact arithmetic on costs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Context, Decimal, InvalidOperation
from functools import reduce

from apportion.study.records import Number
from apportion.study.standard import Standard
from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion

Costs = tuple[Decimal | None, ...]
"""The cost of each rank. None is a level that is not on offer."""

_NUMBERS = dict(enumerate("two three four five six seven eight nine ten".split(), 2))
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


def scales(standard: Standard, others: Iterable[Standard] = ()) -> dict[str, Sequence[int]]:
    """The cost scales that have a cost for each level of a standard, by name."""
    found: dict[str, Sequence[int]] = {
        "linear": [10 * rank for rank in standard.ranks],
        "logarithmic": [10**rank if rank else 0 for rank in standard.ranks],
    }
    for own in (*others, standard):
        found |= {name: s for name, s in own.scales.items() if len(s) == len(standard.levels)}
    return found


def scale(
    costs: str | Sequence[Number], standard: Standard, others: Iterable[Standard]
) -> tuple[Decimal, ...]:
    """A scale from its name, or from a number for each level, lowest first."""
    if isinstance(costs, str):
        name, named = costs.strip().casefold(), scales(standard, others)
        if "," not in name and name not in named:
            example = ",".join(map(str, named["linear"]))
            raise InputError(
                f"unknown cost scale '{costs}'{suggestion(name, named)}; choose from "
                f"{', '.join(named)}, or give a cost for each level, such as {example}"
            )
        costs = named.get(name) or name.split(",")
    if len(costs) != len(standard.levels):
        count = _NUMBERS.get(len(standard.levels), len(standard.levels))
        raise InputError(
            f"--costs needs {count} costs, for {', '.join(standard.levels)}, and has {len(costs)}"
        )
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
