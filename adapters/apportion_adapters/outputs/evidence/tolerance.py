"""The tolerance that a stored proof names, as far as `verify` allows it."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from apportion import Result
from apportion.sdk import amount

# Rounding loses at most a millionth of the cost, and rounding up to one digit can double that.
_LARGEST_SHARE = Decimal("2e-6")


def is_within_tolerance(stored: dict[str, Any], checked: Result, best: Result) -> bool:
    """Tell whether the best allocation saves no more than the stored result says that one can.

    A tolerance that is wider than apportion ever states counts for nothing.
    """
    if checked.cost is None or best.cost is None:
        return False
    tolerance = amount(stored.get("tolerance", 0), "the stored tolerance")
    return 0 < checked.cost - best.cost <= tolerance <= _LARGEST_SHARE * checked.cost
