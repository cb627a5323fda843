"""Steepest descent, mildest ascent: the tabu search of Azevedo 2015, sections 3.4.5 and 5.3.

From a feasible allocation, lower the variable that saves most; where none can be lowered, raise
the one that costs least. A raised variable may not be lowered for p iterations, nor a lowered one
raised for q. Both tenures keep growing and falling back to zero, so neither needs tuning.
"""

from __future__ import annotations

from itertools import chain, count, repeat

import numpy as np

from apportion.sdk import Budget, Outcome, Problem
from apportion_plugins.heuristic.driver import run
from apportion_plugins.heuristic.landscape import Floats, Ints, Landscape
from apportion_plugins.tabu.walker import Walker

# The thesis's best values (its Table 40). The limits are per variable.
_LIMIT_P, _LIMIT_Q, _PERIOD_P, _PERIOD_Q = 3.5, 0.5, 10, 11
_LONG_CYCLES, _SHORT_CYCLES = 1.5, 0.2
_FRUITLESS_STARTS = 20
_TOLERANCE = 1e-12


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    return run(_search, problem, budget, seed)


def _search(
    landscape: Landscape,
    best: Ints,
    patience: float,
    generator: np.random.Generator,
    budget: Budget,
) -> Ints:
    """One walk long enough for the longest tenures, then short ones from new starts."""
    walker, fruitless = Walker(landscape, best), 0
    cycle = _PERIOD_P * _LIMIT_P * landscape.size
    starts = patience * min(_FRUITLESS_STARTS, landscape.size**2 / 4)
    cycles = chain([_LONG_CYCLES], repeat(_SHORT_CYCLES))
    while fruitless < starts and not budget.spent:
        _restart(walker, landscape, generator)
        found = _walk(walker, landscape, patience * next(cycles) * cycle, generator, budget)
        fruitless += 1
        if landscape.cost(found) < landscape.cost(best) - _TOLERANCE:
            best, fruitless = found, 0
    return best


def _restart(walker: Walker, landscape: Landscape, generator: np.random.Generator) -> None:
    """Take random levels, then raise random members of unmet cut sets until all are met."""
    ranks = list(landscape.ranks(landscape.random(generator, 1)[0]))
    landscape.problem.keep_relations(ranks)
    walker.apply(dict(enumerate(landscape.position(ranks).tolist())))
    while len(short := walker.short()):
        walker.apply(walker.move(int(short[generator.integers(len(short))]), 1))


def _walk(
    walker: Walker,
    landscape: Landscape,
    stall: float,
    generator: np.random.Generator,
    budget: Budget,
) -> Ints:
    size = landscape.size
    may_fall, may_rise = np.zeros(size, np.int64), np.zeros(size, np.int64)
    cost = best_cost = float(landscape.cost(walker.position))
    best, improved, seen = walker.position.copy(), 0, {walker.key}
    for iteration in count(1):
        if iteration - improved > stall or (not iteration % 16 and budget.spent):
            break
        down = walker.descents()
        variable = _steepest(down, generator)
        reach = cost + down[variable] - best_cost
        # Aspiration: a better allocation, or a new one that is as good, overrides the memory.
        if reach > _TOLERANCE or (reach > -_TOLERANCE and walker.key_below(variable) in seen):
            down[may_fall > iteration] = np.inf
            variable = _steepest(down, generator)
        change, step = down[variable], -1
        if change == np.inf:
            up = walker.ascents()
            up[may_rise > iteration] = np.inf
            variable = _steepest(up, generator)
            change, step = up[variable], 1
        if change == np.inf:
            continue
        move = walker.move(variable, step)
        walker.apply(move)
        cost += float(change)
        for moved in move:
            if step < 0:
                may_rise[moved] = (
                    iteration + 1 + iteration // _PERIOD_Q % (int(_LIMIT_Q * size) + 1)
                )
            else:
                may_fall[moved] = (
                    iteration + 1 + iteration // _PERIOD_P % (int(_LIMIT_P * size) + 1)
                )
        if cost < best_cost - _TOLERANCE:
            cost = best_cost = float(landscape.cost(walker.position))
            best, improved, seen = walker.position.copy(), iteration, set()
        if cost < best_cost + _TOLERANCE:
            seen.add(walker.key)
    return best


def _steepest(changes: Floats, generator: np.random.Generator) -> int:
    """The lowest change, with ties broken at random."""
    first = int(changes.argmin())
    if changes[first] == np.inf:
        return first
    tied = (changes == changes[first]).nonzero()[0]
    return int(tied[int(generator.random() * len(tied))]) if len(tied) > 1 else first
