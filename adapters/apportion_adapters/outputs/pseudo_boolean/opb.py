"""The text of the pseudo-Boolean competitions, with the header of 2024."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple


class Inequality(NamedTuple):
    """The weights of the variables that are true add up to `least` or more."""

    weights: Mapping[int, int]
    least: int


def opb_text(
    variable_count: int,
    comments: Iterable[str],
    costs: Mapping[int, int],
    rows: Sequence[Inequality],
) -> str:
    """A problem whose objective is the least sum of the `costs`."""
    sums = (
        sum(map(abs, own.weights.values())) + abs(own.least)
        for own in (Inequality(costs, 0), *rows)
    )
    lines = [
        f"* #variable= {variable_count} #constraint= {len(rows)} #equal= 0 "
        f"intsize= {max(1, max(sums).bit_length())}",
        *(f"* {comment}" for comment in comments),
        f"min: {_terms(costs) or '+0 x1'} ;",
        *(f"{_terms(row.weights)} >= {row.least} ;" for row in rows),
    ]
    return "\n".join([*lines, ""])


def _terms(weights: Mapping[int, int]) -> str:
    return " ".join(f"{weight:+d} x{variable}" for variable, weight in weights.items())
