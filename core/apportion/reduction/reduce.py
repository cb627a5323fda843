"""The whole reduction: fix what is forced, merge, and split (Azevedo 2015, section 5.3.1)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from apportion.problem.problem import Depth, Leaf, Prices, Problem, Relation, Row, Tree
from apportion.reduction.listed import Listed
from apportion.reduction.trees import Forest
from apportion.reduction.unmerged import unmerged_rows
from apportion.reduction.variables import Variables
from apportion.study.model import Model
from apportion.support.budget import Budget
from apportion.support.partition import merged


class Reduction(NamedTuple):
    """Independent problems. They may ask more than the study does of the elements `in_doubt`."""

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
    variables = Variables(model, costs, lossless=depth != "full")
    trees: list[Tree] = []
    doubtful: set[int] = set()
    if depth == "none":
        rows = unmerged_rows(model, variables, bool(claim_cost), budget)
        variables.pass_bounds()
    else:
        listed, trees, doubtful = _simplified(model, variables, budget)
        rows = dict.fromkeys(listed.all_rows(), "")
    absorbed = {part for a, b, _ in variables.merges.values() for part in (a, b)}
    live = [variable for variable in range(len(variables.costs)) if variable not in absorbed]
    links = chain(
        ([v for need in row for v in need.variables] for row in rows),
        (relation[:2] for relation in variables.relations),
        ([leaf.variable for leaf in tree.leaves] for tree in trees),
    )
    leader = merged(links if split else [live])
    parts: dict[int, _Part] = {}
    for variable in live:
        part = parts.setdefault(leader.get(variable, variable), _Part({}, {}, [], []))
        part.number[variable] = len(part.number)
    for row, name in rows.items():
        parts[leader[row[0].variables[0]]].rows[row] = name
    for relation in variables.relations:
        parts[leader[relation.high]].relations.append(relation)
    for tree in trees:
        parts[leader[tree.leaves[0].variable]].trees.append(tree)
    problems = [_problem(part, variables, model, claim_cost) for part in parts.values()]
    if depth == "none":
        names = {variable: element for element, variable in reversed(variables.of.items())}
        problems = [
            p._replace(names=tuple(map(names.__getitem__, n)), row_names=tuple(r.values()))
            for p, (n, r, _, _) in zip(problems, parts.values(), strict=True)
        ]
    in_doubt = [element for element, variable in variables.of.items() if variable in doubtful]
    return Reduction(problems, [list(part.number) for part in parts.values()], variables, in_doubt)


class _Part(NamedTuple):
    number: dict[int, int]
    rows: dict[Row, str]
    relations: list[Relation]
    trees: list[Tree]


def _simplified(
    model: Model, variables: Variables, budget: Budget
) -> tuple[Listed, list[Tree], set[int]]:
    goals = [goal for goal in model.goals if goal.target]
    listed = Listed(variables)
    for goal in goals:
        listed.add(goal.hazard.cut_sets or (), model.demand(goal))
    forest = None
    if tree_goals := [goal for goal in goals if goal.hazard.gate is not None]:
        forest = Forest(model, tree_goals, variables, budget)
    variables.settle()
    if forest:
        forest.simplify(listed.variables_used())
        for leaves, demand in forest.take_small() if variables.lossless else ():
            listed.add_one(leaves, demand)
        variables.settle()
    in_trees = forest.variables_used() if forest else set()
    listed.drop_met()
    listed.simplify(in_trees, budget)
    return listed, list(forest.parts()) if forest else [], forest.in_doubt if forest else set()


def _problem(part: _Part, variables: Variables, model: Model, claim_cost: int) -> Problem:
    new = part.number.__getitem__
    trees = []
    for tree in part.trees:
        units: dict[int, int] = {}
        leaves = tuple(Leaf(new(v), units.setdefault(u, len(units)), g) for v, u, g in tree.leaves)
        trees.append(tree._replace(leaves=leaves))
    return Problem(
        costs=tuple(tuple(variables.costs[variable]) for variable in part.number),
        rows=tuple(
            tuple(need._replace(variables=tuple(map(new, need.variables))) for need in row)
            for row in part.rows
        ),
        relations=tuple(Relation(new(high), new(low), gap) for high, low, gap in part.relations),
        trees=tuple(dict.fromkeys(trees)),
        ceiling=tuple(variables.allowed(variable)[-1] for variable in part.number),
        claim_cost=claim_cost,
        standard=model.standard.name,
    )
