"""ARP4754A, table 3: development assurance levels of the members of a functional failure set."""

from __future__ import annotations

from apportion.hooks.specs import hookimpl
from apportion.study.standard import Demand, Rule, Scheme, Standard

_LEVELS = ("E", "D", "C", "B", "A")
_CLASSES = (
    "no safety effect, no effect, nse, sans effet, sans effet sur la sécurité, keine Auswirkung, "
    "无安全影响, 无影响",
    "minor, mineur, mineure, gering, geringfügig, 轻微, 轻微的, 较小, 较小的",
    "major, maj, majeur, majeure, erheblich, 重大, 重大的, 较大, 较大的",
    "hazardous, haz, severe major, hazardous/severe major, hazardous/severe, dangereux, "
    "dangereuse, gefährlich, 危险, 危险的, 危险性",
    "catastrophic, cat, catastrophique, katastrophal, 灾难, 灾难的, 灾难性, 灾难性的",
)
_COMMON_MODES = (
    "requirements",
    "design",
    "manufacture",
    "installation",
    "operation",
    "environment",
)
_SEVERITY = {name: rank for rank, names in enumerate(_CLASSES) for name in names.split(", ")}


def _options(target: int, variant: str) -> str:
    """Option 2 would leave a minor failure condition with no assurance, so one must be at D."""
    return "option1" if target <= _LEVELS.index("D") else variant


def _rule(target: int, variant: str) -> Rule:
    below = max(target - 1, 0)
    one = Scheme((target, 0), f"option 1: one of an independent pair at {_LEVELS[target]}")
    two = Scheme((below, below), f"option 2: both of an independent pair at {_LEVELS[below]}")
    schemes = {"option1": (one,), "option2": (two,), "combined": (one, two)}[
        _options(target, variant)
    ]
    return Rule(target, max(target - 2, 0), schemes)


def _demand(target: int, variant: str) -> Demand:
    at_target = tuple(int(rank >= target) for rank in range(len(_LEVELS)))
    one_below = tuple(int(rank >= target - 1) for rank in range(len(_LEVELS)))
    credit, total = {
        "option1": (at_target, 1),
        "option2": (one_below, 2),
        "combined": (tuple(a + b for a, b in zip(at_target, one_below, strict=True)), 2),
    }[_options(target, variant)]
    return Demand(target, max(0, target - 2), credit, total)


@hookimpl
def register_standards() -> list[Standard]:
    # Not `numbered`: avionics standards that number their levels call the highest one 1.
    return [
        Standard(
            name="dal",
            label="DAL",
            title="ARP4754A",
            levels=_LEVELS,
            default_costs="dal-effort",
            pairwise=True,
            rule=_rule,
            demand=_demand,
            variants=("combined", "option1", "option2"),
            classes=_SEVERITY,
            independence_analysis="common mode analysis",
            coupling_factors=tuple(f"Common modes in {topic}" for topic in _COMMON_MODES),
            hourly_limits=(None, 1e-3, 1e-5, 1e-7, 1e-9),
            other_labels=("FDAL", "IDAL"),
            scales={"dal-effort": (100, 105, 137, 157, 165)},
        )
    ]
