"""What the genetic algorithm and the swarm share: mutation, the penalty, and when to stop.

The penalty is that of Azevedo 2015, section 3.4.4. First it grows with every iteration, until the
fittest candidate is feasible. Then it follows how often that candidate was infeasible of late,
which keeps the search near the border.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import exp

import numpy as np

from apportion.sdk import Budget
from apportion_plugins.heuristic.landscape import Floats, Ints, Landscape

_FIRST_THRESHOLD = 10.0
_ALPHA, _BETA, _DELTA, _EPSILON = 0.15, 1.0, 4, 1.0
_STALLED_ITERATIONS = 60
_FRUITLESS_STARTS = 12


class Fitness:
    """Judges candidates, and remembers the cheapest feasible one among all that it saw."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape
        self.best: Ints | None = None
        self.best_cost = float("inf")
        self._threshold = _FIRST_THRESHOLD
        self._history: list[bool] | None = None

    def measure(self, positions: Ints) -> Floats:
        """The cost and the infeasibility of each position, as two columns."""
        cost, lack = self._landscape.cost(positions), self._landscape.infeasibility(positions)
        feasible = np.where(lack == 0, cost, np.inf)
        if feasible[cheapest := feasible.argmin()] < self.best_cost:
            self.best, self.best_cost = positions[cheapest].copy(), float(feasible[cheapest])
        return np.column_stack([cost, lack])

    def penalised(self, measures: Floats) -> Floats:
        """Equation 8. Lower is fitter."""
        return np.asarray(measures[:, 0] + (measures[:, 1] / self._threshold) ** _BETA)

    def adapt(self, fittest: Floats) -> None:
        """End an iteration, given the measures of its fittest candidate."""
        infeasible = bool(fittest[1])
        if self._history is None:
            self._threshold *= exp(-_ALPHA)  # Equation 7
            self._history = None if infeasible else []
        else:
            self._history.append(infeasible)
        if self._history and len(self._history) == _DELTA:
            share = sum(self._history) / _DELTA  # Equations 9 and 10
            self._threshold *= (1.5 - share) * _EPSILON ** np.sign(0.5 - share)
            self._history = []
        self._threshold = min(max(self._threshold, 1e-12), 1e12)


Evolve = Callable[[Landscape, Fitness, np.random.Generator], Iterator[None]]
"""Starts from a random population, and pauses after each iteration."""


def with_restarts(
    evolve: Evolve,
    landscape: Landscape,
    best: Ints,
    patience: float,
    generator: np.random.Generator,
    budget: Budget,
) -> Ints:
    """Start anew whenever a population stalls, and stop when new starts bring nothing."""
    best_cost, fruitless = float(landscape.cost(best)), 0
    starts = patience * min(_FRUITLESS_STARTS, landscape.size)
    while fruitless < starts and not budget.spent:
        fitness, record, stalled = Fitness(landscape), float("inf"), 0
        for _ in evolve(landscape, fitness, generator):
            stalled = 0 if fitness.best_cost < record else stalled + 1
            record = fitness.best_cost
            if stalled > _STALLED_ITERATIONS + landscape.size or budget.spent:
                break
        fruitless += 1
        if fitness.best is not None and fitness.best_cost < best_cost:
            best, best_cost, fruitless = fitness.best, fitness.best_cost, 0
    return best


def mutated(
    landscape: Landscape, positions: Ints, probability: float, generator: np.random.Generator
) -> Ints:
    """Some candidates get a random level for a variable or two."""
    chosen = generator.random((len(positions), 1)) < probability
    genes = generator.random(positions.shape) < min(0.5, 2 / landscape.size)
    return np.where(chosen & genes, landscape.random(generator, len(positions)), positions)
