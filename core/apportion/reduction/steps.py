"""The steps of a reduction. Each leaves the work with the same optimum, and less to decide."""

from __future__ import annotations

from apportion.problem.problem import Row, Tree
from apportion.reduction.listed import OpenLists
from apportion.reduction.trees import OpenTrees
from apportion.reduction.unmerged import unmerged_rows
from apportion.reduction.variables import Variables
from apportion.study.model import Model
from apportion.support.budget import Budget
from apportion.support.names import natural


class Work:
    """What the steps pass along.

    `variables` holds the ranks that are still allowed. `open_lists` and `open_trees` hold the logic
    that those do not yet meet. The last step turns that into `rows`, with names, and `trees`.

    Everything is sorted on the way in, so that equal costs are settled the same way however the
    input was arranged.
    """

    def __init__(self, model: Model, variables: Variables, budget: Budget, claim_cost: int) -> None:
        self.model, self.variables = model, variables
        self.budget, self.claim_cost = budget, claim_cost
        self.goals = sorted(
            model.goals, key=lambda g: (natural(g.hazard.name), g.hazard.gate or "")
        )
        self.open_lists = OpenLists(variables)
        self.open_trees = OpenTrees(variables, budget)
        self.rows: dict[Row, str] = {}
        self.trees: list[Tree] = []


def take_in_lists(work: Work) -> None:
    """Add the listed cut sets, and raise what their floors and single points of failure force."""
    for goal in work.goals:
        if goal.target:
            work.open_lists.add(goal.hazard.cut_sets or (), work.model.demand(goal))


def take_in_trees(work: Work) -> None:
    """Add the trees, and raise what their floors and single points of failure force."""
    goals = [goal for goal in work.goals if goal.target and goal.hazard.gate is not None]
    work.open_trees.add(work.model, goals)


def drop_pointless_ranks(work: Work) -> None:
    """Forbid each rank that a relation rules out, or that costs more than a higher one."""
    work.variables.settle()


def simplify_trees(work: Work) -> None:
    """Drop the branches that are met already, and merge events that only ever act together."""
    work.open_trees.simplify(work.open_lists.variables_used())


def list_small_trees(work: Work) -> None:
    """Turn the trees with few cut sets left into lists, which split into smaller problems."""
    for leaves, demand in work.open_trees.take_small():
        work.open_lists.add_one(leaves, demand)


def drop_met_cut_sets(work: Work) -> None:
    """Forget the listed cut sets that even the lowest allowed ranks meet."""
    work.open_lists.drop_met()


def simplify_lists(work: Work) -> None:
    """Merge variables that replace each other in every listed cut set, and drop supersets."""
    work.open_lists.simplify(work.open_trees.variables_used(), work.budget)


def write_rows_and_trees(work: Work) -> None:
    """Put what is left in the form that solvers take."""
    work.trees = list(work.open_trees.parts())
    work.rows = dict.fromkeys(work.open_lists.all_rows(), "")


def write_every_cut_set(work: Work) -> None:
    """Give each cut set a row as it stands, with trees turned into lists. Only floors are set."""
    rows = unmerged_rows(work.model, work.variables, bool(work.claim_cost), work.budget)
    work.rows = dict(sorted(rows.items()))
    work.variables.pass_bounds()
