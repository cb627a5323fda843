"""IEC 61508: synthesis of elements to reach a systematic capability.

This follows secondary sources, not the standard's text. Two independent elements give one level
more than the lower of them has. The step cannot be repeated, and there is no floor.
"""

from __future__ import annotations

from apportion.hooks.specs import hookimpl
from apportion.study.standard import Demand, Rule, Scheme, Standard

_LEVELS = ("none", "SIL 1", "SIL 2", "SIL 3", "SIL 4")
_LOWEST_SYNTHESIS = 2


def _rule(target: int, _variant: str) -> Rule:
    schemes = [Scheme((target, 0), f"one of an independent pair at {_LEVELS[target]}")]
    if target >= _LOWEST_SYNTHESIS:
        below = target - 1
        schemes.append(Scheme((below, below), f"both of an independent pair at {_LEVELS[below]}"))
    return Rule(target, 0, tuple(schemes))


def _demand(target: int, _variant: str) -> Demand:
    halves = target - 1 if target >= _LOWEST_SYNTHESIS else None
    credit = (2 if rank >= target else int(rank == halves) for rank in range(len(_LEVELS)))
    return Demand(target, 0, tuple(credit), 2)


@hookimpl(trylast=True)  # a plugin that already offers a standard of this name keeps it
def register_standards() -> list[Standard]:
    return [
        Standard(
            name="sil",
            label="SIL",
            title="IEC 61508",
            levels=_LEVELS,
            default_costs="linear",
            pairwise=True,
            rule=_rule,
            demand=_demand,
            numbered=True,
            independence_analysis="common cause failure analysis",
        )
    ]
