"""`tradeoff`: the Pareto front of cost against the number of independence claims."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from apportion.api.solving import budget_for, cheapest, insist_valid
from apportion.explain.claims import Claims, ClaimSearch
from apportion.explain.feasibility import conflict, no_allocation
from apportion.hooks.registry import registry
from apportion.reduction.objectives import Pricing
from apportion.result.result import FORMAT_VERSION
from apportion.search.search import Search
from apportion.study.costs import for_json
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError, UnsupportedError
from apportion.support.questions import Question, questions_json


class Point(NamedTuple):
    """A valid allocation. If `proven`, none is as good in both ways and better in one."""

    cost: Decimal
    claims: Claims
    allocation: dict[str, str]
    proven: bool


class _Fields(NamedTuple):
    points: list[Point]
    complete: bool
    warnings: list[str]


class Front(_Fields):
    """Points from the cheapest to the one with the fewest claims. If `complete`, all of them.

    The open `questions` are no field, since programs unpack the three that there are.
    """

    questions: Sequence[Question] = ()

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        points = [
            {
                "cost": for_json(point.cost),
                "claims": len(point.claims.hazards),
                "proven": point.proven,
                "pairs": list(map(list, point.claims.hazards)),
                "allocation": point.allocation,
            }
            for point in self.points
        ]
        return {
            "format_version": FORMAT_VERSION,
            **questions_json(self.questions),
            "complete": self.complete,
            "front": points,
            "warnings": self.warnings,
        }


def tradeoff(study: Study, *, time_limit: float | Budget | None = None) -> Front:
    """Find the cheapest allocation, then again with fewer claims than that, and so on."""
    model, budget = study.model, budget_for(study, time_limit)
    if causes := conflict(study, model, budget):
        raise no_allocation(causes)
    pricing = Pricing(model, ("cost", "claims"))
    search = Search(model, pricing, registry().solvers.get("maxsat"))
    points: list[Point] = []
    most, complete, cause = None, True, "time ran out"
    with budget.catching_interrupt():
        while most is None or most >= 0:
            budget.report(f"tracing the front: {len(points)} points so far")
            step = budget.part(budget.left / 2)
            try:
                ranks, bound, pairs = search.run_with_claims(step, most)
                if ranks is None:
                    complete &= not step.spent
                    break
                insist_valid(model, ranks, "maxsat", budget.grace(1))
                claims = ClaimSearch(model, ranks, budget.grace(1), pairs).claims
                if not claims.complete:
                    raise OutOfTimeError
            except (OutOfTimeError, UnsupportedError) as error:
                complete = False
                cause = str(error) if isinstance(error, UnsupportedError) else cause
                break
            cost, most = model.cost(ranks) or Decimal(0), len(claims.hazards) - 1
            proven = pricing.proves(bound, pricing.value(ranks, most + 1))
            complete &= proven
            points = [point for point in points if point.cost < cost]
            points.append(Point(cost, claims, model.levels(ranks), proven))
    points = points or [_cheapest(study, budget)]
    cut_short = f"{cause}: every point is valid, but the front is not proven or not complete"
    front = Front(points, complete, [*model.warnings, *([] if complete else [cut_short])])
    front.questions = model.questions
    return front


def _cheapest(study: Study, budget: Budget) -> Point:
    """One end of the front, which can be found without weighing claims."""
    result = cheapest(study, budget.part(budget.left / 2))
    if result.cost is None or not result.claims(budget.grace(1)).complete:
        raise OutOfTimeError
    return Point(result.cost, result.claims(), result.allocation, proven=False)
