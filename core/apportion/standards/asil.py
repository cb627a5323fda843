"""ISO 26262-9, clause 5: ASIL decomposition."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.hooks.specs import hookimpl
from apportion.study.standard import Demand, RiskFactor, RiskGraph, Rule, Scheme, Standard

# Those with more than two members apply the standard's two-way steps again to a part.
_SCHEMES = {
    0: (),
    1: (Scheme((1, 0), "A = A(A) + QM(A)"),),
    2: (Scheme((2, 0), "B = B(B) + QM(B)"), Scheme((1, 1), "B = A(B) + A(B)")),
    3: (
        Scheme((3, 0), "C = C(C) + QM(C)"),
        Scheme((2, 1), "C = B(C) + A(C)"),
        Scheme((1, 1, 1), "C = B(C) + A(C), then B(C) = A(C) + A(C)"),
    ),
    4: (
        Scheme((4, 0), "D = D(D) + QM(D)"),
        Scheme((3, 1), "D = C(D) + A(D)"),
        Scheme((2, 2), "D = B(D) + B(D)"),
        Scheme((2, 1, 1), "D = B(D) + B(D), then one B(D) = A(D) + A(D)"),
        Scheme((1, 1, 1, 1), "D = B(D) + B(D), then each B(D) = A(D) + A(D)"),
    ),
}


def _rule(target: int, _variant: str) -> Rule:
    return Rule(target, 0, _SCHEMES[target])


def _demand(target: int, _variant: str) -> Demand:
    return Demand(target, 0, (0, 1, 2, 3, 4), target)


def _risk_rank(classes: Sequence[int]) -> int:
    """ISO 26262-3's table: S3, E4 and C3 give D, and each class less gives one ASIL less."""
    return max(0, sum(classes) - 6) if all(classes) else 0


_COUPLING_FACTORS = (
    "Shared resource",
    "Shared information input",
    "Insufficient environmental immunity",
    "Systematic coupling",
    "Components of identical type",
    "Communication",
    "Unintended interface",
)
_FACTORS = (
    RiskFactor("S", "severity", 3),
    RiskFactor("E", "exposure", 4),
    RiskFactor("C", "controllability", 3),
)


@hookimpl
def register_standards() -> list[Standard]:
    return [
        Standard(
            name="asil",
            label="ASIL",
            title="ISO 26262",
            levels=("QM", "A", "B", "C", "D"),
            default_costs="experiential-1",
            pairwise=False,
            rule=_rule,
            demand=_demand,
            numbered=True,
            marks_decomposition=True,
            independence_analysis="dependent failure analysis",
            coupling_factors=_COUPLING_FACTORS,
            scales={"experiential-1": (0, 10, 20, 40, 50), "experiential-2": (0, 5, 30, 35, 50)},
            hourly_limits=(None, None, 1e-7, 1e-7, 1e-8),
            risk_graph=RiskGraph(_FACTORS, _risk_rank, (((3, 1, 3), "ISO 26262-3, 6.4.3.11"),)),
        )
    ]
