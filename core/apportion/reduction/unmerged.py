"""Rows for every cut set as it stands, with or without the claims that each way relies on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from apportion.circuits.listing import as_listed
from apportion.problem.problem import Leaf, Need, Row, row_for, undecomposed
from apportion.reduction.variables import Variables
from apportion.study.model import Model
from apportion.study.standard import Demand
from apportion.support.budget import Budget
from apportion.support.names import braces

MOST_CUT_SETS = 200_000


def unmerged_rows(
    model: Model, variables: Variables, claims: bool, budget: Budget
) -> dict[Row, str]:
    """Each distinct row, with the name of a cut set that asks for it. Applies the floors."""
    rows: dict[Row, str] = {}
    for goal in model.goals:
        demand = model.demand(goal)
        hazard = as_listed(
            goal.hazard, model.gates, None, budget, MOST_CUT_SETS, conditions=model.conditions
        )
        title = f"of {hazard.name} ({model.standard.levels[goal.target]})"
        for index, cut_set in enumerate(hazard.cut_sets or ()):
            budget.check()
            leaves = {model.members[event].name: variables.leaf[event] for event in cut_set}
            for leaf in leaves.values() if demand.floor else ():
                variables.restrict(leaf.variable, low=demand.floor)
            if claims:
                row = tuple(_ways(sorted(leaves.items()), demand, model.standard.pairwise))
            else:
                row = row_for(leaves.values(), demand)
            if row not in rows:
                rows[row] = hazard.place_of(index).says(f"{braces(cut_set)} {title}")
    return rows


def _ways(members: Sequence[tuple[str, Leaf]], demand: Demand, pairwise: bool) -> Iterator[Need]:
    yield undecomposed((leaf.variable for _, leaf in members), demand)
    # Beyond a pair, a member is only worth claiming if it brings credit.
    for size in range(2, (2 if pairwise else max(2, demand.total)) + 1):
        for chosen in combinations(members, size):
            pairs = list(combinations(chosen, 2))
            if all(a.independent_of(b) for (_, a), (_, b) in pairs):
                claims = tuple((a, b) for (a, _), (b, _) in pairs)
                ranks = tuple(leaf.variable for _, leaf in chosen)
                yield Need(ranks, demand.credit, demand.total, claims)
