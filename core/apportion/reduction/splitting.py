"""Splitting reduced work into problems that share no variable."""

from __future__ import annotations

from dataclasses import dataclass, field

from apportion.problem.problem import NO_UNIT, Leaf, Problem, Relation, Row, Tree
from apportion.reduction.steps import Work
from apportion.support.partition import merged


@dataclass
class _Part:
    """What belongs to one problem. `number` gives each of its variables a place in it."""

    number: dict[int, int] = field(default_factory=dict)
    rows: dict[Row, str] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)


def split_into_problems(
    work: Work, *, split: bool, named: bool
) -> tuple[list[Problem], list[list[int]]]:
    """The problems, and the variables of each. Without `split` there is just one.

    If `named`, they carry the names of their elements and cut sets.
    """
    parts = _parts(work, split)
    problems = [_problem(part, work) for part in parts]
    if named:
        names = {variable: element for element, variable in reversed(work.variables.of.items())}
        problems = [
            problem._replace(
                names=tuple(names[variable] for variable in part.number),
                row_names=tuple(part.rows.values()),
            )
            for problem, part in zip(problems, parts, strict=True)
        ]
    return problems, [list(part.number) for part in parts]


def _parts(work: Work, split: bool) -> list[_Part]:
    """Variables go together if a row, a relation or a tree links them."""
    variables = work.variables
    merged_away = {part for a, b, _ in variables.merges.values() for part in (a, b)}
    live = [variable for variable in range(len(variables.costs)) if variable not in merged_away]
    links = [
        *([variable for need in row for variable in need.variables] for row in work.rows),
        *([relation.high, relation.low] for relation in variables.relations),
        *([leaf.variable for leaf in tree.leaves] for tree in work.trees),
    ]
    leader = merged(links if split else [live])
    parts: dict[int, _Part] = {}
    for variable in live:
        part = parts.setdefault(leader.get(variable, variable), _Part())
        part.number[variable] = len(part.number)
    for row, name in work.rows.items():
        parts[leader[row[0].variables[0]]].rows[row] = name
    for relation in variables.relations:
        parts[leader[relation.high]].relations.append(relation)
    for tree in work.trees:
        parts[leader[tree.leaves[0].variable]].trees.append(tree)
    return list(parts.values())


def _problem(part: _Part, work: Work) -> Problem:
    """A part with its variables and units numbered from 0, so that like parts come out equal."""
    new, variables = part.number.__getitem__, work.variables
    trees = []
    for tree in part.trees:
        units = {NO_UNIT: NO_UNIT}
        leaves = tuple(
            Leaf(new(v), units.setdefault(u, len(units) - 1), g) for v, u, g in tree.leaves
        )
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
        claim_cost=work.claim_cost,
        standard=work.model.standard.name,
    )
