"""The genetic algorithm of Azevedo 2015, section 3.4.2, on the whole population at once.

Parents are picked by rank, children take each level from one parent or the other, some mutate,
and the fittest of parents and children together live on.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from apportion.sdk import Budget, Outcome, Problem
from apportion_plugins.heuristic.driver import run
from apportion_plugins.heuristic.landscape import Landscape
from apportion_plugins.heuristic.population import Fitness, mutated, with_restarts

_POPULATION = 120
_CROSSOVER_PROBABILITY = 0.5
_MUTATION_PROBABILITY = 0.6


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    return run(partial(with_restarts, _generations), problem, budget, seed)


def _generations(
    landscape: Landscape, fitness: Fitness, generator: np.random.Generator
) -> Iterator[None]:
    population = landscape.random(generator, _POPULATION)
    measures = fitness.measure(population)
    marks = generator.integers(1, 2**48, landscape.size)
    while True:
        # Copies would soon fill the population, so only one of each lives on.
        distinct = np.unique(population @ marks, return_index=True)[1]
        order = np.argsort(fitness.penalised(measures[distinct]), kind="stable")
        survivors = distinct[order[:_POPULATION]]
        population, measures = population[survivors], measures[survivors]
        fitness.adapt(measures[0])
        yield
        drawn = generator.uniform(1, len(population) ** 0.5, (2, _POPULATION))
        mothers, fathers = population[np.rint(drawn**2).astype(np.int64) - 1]
        children = np.where(
            generator.random(mothers.shape) < _CROSSOVER_PROBABILITY, mothers, fathers
        )
        children = mutated(landscape, children, _MUTATION_PROBABILITY, generator)
        population = np.vstack([population, children])
        measures = np.vstack([measures, fitness.measure(children)])
