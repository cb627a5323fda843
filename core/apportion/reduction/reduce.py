"""The whole reduction: fix what is forced, merge, and split (Azevedo 2015, section 5.3.1)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from apportion.problem.problem import Depth, Prices, Problem
from apportion.reduction import steps
from apportion.reduction.splitting import split_into_problems
from apportion.reduction.variables import Variables
from apportion.study.model import Model
from apportion.support.budget import Budget

_CHAINS: dict[Depth, Sequence[Callable[[steps.Work], None]]] = {
    "full": (
        steps.take_in_lists,
        steps.take_in_trees,
        steps.drop_pointless_ranks,
        steps.simplify_trees,
        steps.drop_met_cut_sets,
        steps.simplify_lists,
        steps.write_rows_and_trees,
    ),
    "lossless": (
        steps.take_in_lists,
        steps.take_in_trees,
        steps.drop_pointless_ranks,
        steps.simplify_trees,
        steps.list_small_trees,
        steps.drop_pointless_ranks,
        steps.drop_met_cut_sets,
        steps.simplify_lists,
        steps.write_rows_and_trees,
    ),
    "none": (steps.write_every_cut_set,),
}


class Reduction(NamedTuple):
    """Independent problems, and for each the `numbers` that its variables had before the split.

    The problems may ask more than the study does of the elements `in_doubt`.
    """

    problems: list[Problem]
    numbers: list[list[int]]
    variables: Variables
    in_doubt: list[str]

    def expand(self, solutions: Sequence[Sequence[int]]) -> dict[str, int]:
        """The rank of every element, given one solution of each problem."""
        ranks = zip(chain(*self.numbers), chain(*solutions), strict=True)
        return self.variables.expand(dict(ranks))


def reduce(
    model: Model,
    costs: Mapping[str, Prices],
    budget: Budget,
    depth: Depth = "full",
    *,
    claim_cost: int = 0,
    split: bool = True,
) -> Reduction:
    """Reduce a model that has a valid allocation. Claims need the depth "none"."""
    if model.least_independent > 2:
        depth = "none"  # the other chains merge members, so they could not count them
    variables = Variables(model, costs, lossless=depth != "full")
    work = steps.Work(model, variables, budget, claim_cost)
    for step in _CHAINS[depth]:
        step(work)
    problems, numbers = split_into_problems(work, split=split, named=depth == "none")
    in_doubt = [e for e, variable in variables.of.items() if variable in work.open_trees.in_doubt]
    return Reduction(problems, numbers, variables, in_doubt)
