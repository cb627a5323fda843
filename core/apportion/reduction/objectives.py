"""Objectives in order of priority, folded into one whole-number cost for the solvers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import ROUND_UP, Context, Decimal

from apportion.problem.problem import Prices
from apportion.reduction.rounding import exact_costs, rounded_costs
from apportion.study.costs import EXACT, total
from apportion.study.model import Model, Ranks
from apportion.support.errors import InputError
from apportion.support.names import suggestion

OBJECTIVES = ("cost", "levels", "claims", "changes")
# So small a study is soon proven however many digits its costs have.
_MOST_ELEMENTS_ALWAYS_EXACT = 24
_ONE_DIGIT_UP = Context(prec=1, rounding=ROUND_UP)


def parse_objectives(objective: str | Sequence[str]) -> tuple[str, ...]:
    """The names in "cost,claims" or in a list."""
    parts = objective.split(",") if isinstance(objective, str) else objective
    names = tuple(dict.fromkeys(str(part).strip().casefold() for part in parts)) or ("",)
    for name in names:
        if name not in OBJECTIVES:
            hint, choices = suggestion(name, OBJECTIVES), ", ".join(OBJECTIVES)
            raise InputError(f"unknown objective '{name}'{hint}; choose from {choices}")
    return names


class Pricing:
    """One unit of an objective outweighs all of those after it.

    Cost always follows the objectives that were named. With `lowest`, ties then go to lower ranks.
    With `may_round`, costs of very many digits are rounded, and a proof has a `tolerance`.
    """

    def __init__(
        self,
        model: Model,
        objectives: Sequence[str] = ("cost",),
        baseline: Ranks | None = None,
        *,
        lowest: bool = True,
        may_round: bool = False,
    ) -> None:
        if "changes" in objectives and baseline is None:
            raise InputError("the objective 'changes' needs --baseline")
        self._model, self._baseline = model, baseline or {}
        distinct = {cost for costs in set(model.costs.values()) for cost in costs if cost}
        if may_round and len(model.costs) > _MOST_ELEMENTS_ALWAYS_EXACT:
            self._whole = rounded_costs(distinct)
        else:
            self._whole = exact_costs(distinct)
        self.digits = self._whole.digits
        order = list(dict.fromkeys([*objectives, "cost"]))
        terms = {name: self._term(name) for name in order if name != "claims"}
        ties = {e: _tie_break([t[e] for t in terms.values()], lowest) for e in model.costs}
        folded = {element: list(steps) for element, steps in ties.items()}
        weight = 1 + sum(map(max, ties.values()))
        self._weights = {}
        for name in reversed(order):
            self._weights[name] = weight
            if name == "claims":
                weight *= len(model.members) ** 2 + 1
                continue
            for element, steps in terms[name].items():
                folded[element] = [
                    t + weight * s for t, s in zip(folded[element], steps, strict=True)
                ]
            weight *= 1 + sum(map(max, terms[name].values()))
        self._first, self._last = objectives[0], objectives[-1]
        self._is_cost_named = "cost" in objectives
        self.claim_cost = self._weights.get("claims", 0)
        self.costs: Mapping[str, Prices] = {
            element: tuple(
                None if costs[r] is None else folded[element][r] for r in model.standard.ranks
            )
            for element, costs in model.costs.items()
        }

    def value(self, ranks: Ranks, claims: int = 0) -> int:
        """The folded cost of an allocation."""
        return sum(self.costs[e][rank] or 0 for e, rank in ranks.items()) + claims * self.claim_cost

    def proves(self, bound: int, value: int) -> bool:
        """Whether a bound shows that a value is the best in every objective that was named."""
        return bound // self._weights[self._last] >= value // self._weights[self._last]

    def cost_bound(self, bound: int) -> Decimal | None:
        """What a folded bound says of the cost, which is something only if cost comes first."""
        if self._first != "cost":
            return None
        return self._whole.least_cost(bound // self._weights["cost"])

    def tolerance(self, ranks: Ranks) -> Decimal:
        """Return the most that another allocation can save if these ranks are proven the best.

        It is 0 unless costs were rounded, and is rounded up to one digit.
        """
        if not self._is_cost_named:
            return Decimal(0)
        paid = [
            cost for element, rank in ranks.items() if (cost := self._model.costs[element][rank])
        ]
        least = self._whole.least_cost(sum(self._whole.counts[cost] for cost in paid))
        return _ONE_DIGIT_UP.plus(EXACT.subtract(total(paid), least))

    def _term(self, name: str) -> dict[str, list[int]]:
        costs, ranks = self._model.costs, self._model.standard.ranks
        if name == "cost":
            counts = self._whole.counts
            return {e: [counts[c] if c else 0 for c in steps] for e, steps in costs.items()}
        if name == "levels":
            steps = [0, *((len(costs) + 1) ** rank for rank in ranks[:-1])]
            return dict.fromkeys(costs, steps)
        return {e: [int(self._baseline.get(e, r) != r) for r in ranks] for e in costs}


def _tie_break(terms: list[list[int]], wanted: bool) -> Sequence[int]:
    """Only an element with two equally good ranks needs it, and it makes proofs longer."""
    count = len(terms[0])
    tied = len(set(zip(*terms, strict=True))) < count
    return range(count) if tied and wanted else (0,) * count
