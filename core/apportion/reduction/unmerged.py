"""Rows for every cut set as it stands, with or without the claims that each way relies on."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from apportion.circuits.listing import as_listed
from apportion.problem.problem import Leaf, Need, Row, row_for, undecomposed
from apportion.reduction.variables import Variables
from apportion.study.model import Model
from apportion.study.standard import Demand
from apportion.support.budget import Budget
from apportion.support.errors import UnsupportedError
from apportion.support.names import braces

MOST_CUT_SETS = 200_000
_MOST_WAYS = 2_000_000


def unmerged_rows(
    model: Model, variables: Variables, claims: bool, budget: Budget
) -> dict[Row, str]:
    """Each distinct row, with the name of a cut set that asks for it. Applies the floors."""
    rows: dict[Row, str] = {}
    way_count = 0
    for goal in model.goals:
        demand = model.demand(goal)
        ways = _Ways(demand, model)
        hazard = as_listed(
            goal.hazard, model.gates, None, budget, MOST_CUT_SETS, conditions=model.conditions
        )
        title = f"of {hazard.name} ({model.standard.levels[goal.target]})"
        for index, cut_set in enumerate(hazard.cut_sets or ()):
            budget.check()
            leaves = {model.members[event].name: variables.leaf[event] for event in cut_set}
            for leaf in leaves.values() if demand.floor else ():
                variables.restrict(leaf.variable, low=demand.floor)
            row = (
                ways.row(leaves)
                if claims
                else row_for(leaves.values(), demand, model.least_independent)
            )
            if row not in rows:
                if (way_count := way_count + len(row)) > _MOST_WAYS and claims:
                    raise UnsupportedError(
                        f"the cut sets can be met in over {_MOST_WAYS:,} ways, which is too many "
                        "to weigh their claims"
                    )
                rows[row] = hazard.place_of(index).says(f"{braces(cut_set)} {title}")
    return rows


class _Ways:
    """The ways to meet cut sets, each with its claims. Many cut sets share one way."""

    def __init__(self, demand: Demand, model: Model) -> None:
        self._demand, self._needs = demand, dict[tuple[str, ...], Need | None]()
        # Beyond the fewest, a member is only worth claiming if it brings credit.
        least = model.least_independent
        self._sizes = range(least, max(least, 0 if model.standard.pairwise else demand.total) + 1)

    def row(self, leaves: Mapping[str, Leaf]) -> Row:
        """No decomposition, or one among any of these members that are independent."""
        ways = [undecomposed((leaf.variable for leaf in leaves.values()), self._demand)]
        for size in self._sizes:
            for names in combinations(sorted(leaves), size):
                if names not in self._needs:
                    self._needs[names] = self._need(names, leaves)
                if need := self._needs[names]:
                    ways.append(need)
        return tuple(ways)

    def _need(self, names: tuple[str, ...], leaves: Mapping[str, Leaf]) -> Need | None:
        pairs = tuple(combinations(names, 2))
        if not all(leaves[a].independent_of(leaves[b]) for a, b in pairs):
            return None
        variables = tuple(leaves[name].variable for name in names)
        return Need(variables, self._demand.credit, self._demand.total, pairs)
