"""Whether another allocation costs the same."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from apportion import ApportionError, Enumeration, Result
from apportion.sdk import Budget, some

_SECONDS = 1
_FOUND: WeakKeyDictionary[Result, str] = WeakKeyDictionary()


def ties(result: Result, budget: Budget) -> str:
    """The answer in words, or "" if the allocation is not known to be a cheapest one."""
    best = result.optimum or result
    if not result.is_sound or best.status != "optimal" or result.cost != best.lower_bound:
        return ""
    if result not in _FOUND:
        _FOUND[result] = _searched(result, budget.part(_SECONDS))
    return _FOUND[result]


def _searched(result: Result, budget: Budget) -> str:
    own = result.allocation
    try:
        found = Enumeration(result.study, "optimal", limit=2, time_limit=budget)
        for other in found:
            if moves := [
                f"{name} at {level}" for name, level in other.items() if level != own[name]
            ]:
                return f"Another allocation costs the same, such as this one with {some(moves, 6)}."
        if found.complete:
            return "No other allocation costs as little."
    except ApportionError:
        pass
    return "Another allocation may cost the same; `apportion enumerate --kind optimal` can tell."
