"""Running a heuristic on a problem with trees: search, add the cut sets it broke, search again."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from apportion.sdk import Budget, Descent, Outcome, OutOfTimeError, Problem, Row
from apportion_plugins.heuristic.landscape import Ints, Landscape

Search = Callable[[Landscape, Ints, float, np.random.Generator, Budget], Ints]
"""From a valid position and a share of the usual patience, a position that is no worse."""

_CUT_SETS_PER_ROUND = 100
_PATIENCE_WHILE_LEARNING = 0.03
_FRUITLESS_ROUNDS = 40


def run(search: Search, problem: Problem, budget: Budget, seed: int) -> Outcome:
    """The best allocation that the search finds. It claims no bound."""
    generator = np.random.default_rng(seed)
    rows = dict.fromkeys(problem.rows)
    best = problem.ceiling
    try:
        descent = Descent(problem, budget)
        best = descent.lowered(best) if problem.trees else best
        patience, fruitless = _PATIENCE_WHILE_LEARNING if problem.trees else 1.0, 0
        while fruitless < _FRUITLESS_ROUNDS:
            budget.report(f"searching, with {len(rows):,} cut sets")
            landscape = Landscape(problem, list(rows))
            ranks = landscape.ranks(
                search(landscape, landscape.position(best), patience, generator, budget)
            )
            if broken := _broken(descent, ranks):
                rows.update(dict.fromkeys(broken))
                ranks = descent.lowered(_repaired(problem, descent, ranks, rows))
            fruitless = 0 if problem.cost(ranks) < problem.cost(best) else fruitless + 1
            best = min(best, ranks, key=problem.cost)
            if patience == 1 and not broken:
                break
            patience = _PATIENCE_WHILE_LEARNING if broken else 1.0
    except OutOfTimeError:
        pass
    return Outcome(best)


def _broken(descent: Descent, ranks: Sequence[int]) -> list[Row]:
    return [s.row for tree in descent.separators for s in tree.find(ranks, _CUT_SETS_PER_ROUND)]


def _repaired(
    problem: Problem, descent: Descent, start: Sequence[int], rows: dict[Row, None]
) -> list[int]:
    """Raise the cheapest member of each broken cut set until none is left, and keep them all."""
    ranks = list(start)
    while broken := _broken(descent, ranks):
        rows.update(dict.fromkeys(broken))
        for row in broken:
            while all(need.lack(ranks) > 0 for need in row):
                members = (v for need in row for v in need.variables)
                problem.raise_one(ranks, min(members, key=lambda v: problem.rise(ranks, v)))
    return ranks
