"""A table to write, as CSV or on a sheet."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

Cell = str | int | Decimal | None
_MOST_WORDS = 16_000  # half of what a cell holds


class Sheet(NamedTuple):
    """The `optional` columns are worth having only if they hold something."""

    name: str
    titles: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    optional: Sequence[str] = ()


def shortened(text: str) -> str:
    """Words for people, cut to what a cell holds."""
    return text if len(text) <= _MOST_WORDS else text[:_MOST_WORDS] + " ..."


def numbered(title: str, rows: Sequence[Sequence[Cell]], before: int) -> list[str]:
    """Return titles such as Event 1, Event 2 for the longest row's cells after the first few."""
    width = max([2, *(len(row) - before for row in rows)])
    return [f"{title} {number}" for number in range(1, width + 1)]
