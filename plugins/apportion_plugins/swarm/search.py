"""The particle swarm of Azevedo 2015, section 3.4.3, on the whole swarm at once.

Each particle is drawn to its own best position and to the swarm's. Velocities are rounded and
capped at two levels, a local search now and then tries the other rounding, and particles mutate.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from apportion.sdk import Budget, Outcome, Problem
from apportion_plugins.heuristic.driver import run
from apportion_plugins.heuristic.landscape import Floats, Ints, Landscape
from apportion_plugins.heuristic.population import Fitness, mutated, with_restarts

_PARTICLES = 150
_INERTIA, _INDIVIDUALITY, _SOCIABILITY = 0.4, 2.0, 1.0
_FASTEST = 2
_LOCAL_SEARCH_PERIOD = 10
_MOST_LOCAL_MOVES = 40
_MUTATION_PROBABILITY = 0.3


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    return run(partial(with_restarts, _flight), problem, budget, seed)


def _flight(
    landscape: Landscape, fitness: Fitness, generator: np.random.Generator
) -> Iterator[None]:
    position = landscape.random(generator, _PARTICLES)
    velocity: Floats = generator.uniform(-_FASTEST, _FASTEST, position.shape)
    own_best, own_measures = position.copy(), fitness.measure(position)
    for iteration in count(1):
        leader = fitness.penalised(own_measures).argmin()
        fitness.adapt(own_measures[leader])
        yield
        own, social = generator.random((2, *position.shape))
        unrounded = (  # Equations 5 and 6
            _INERTIA * velocity
            + _INDIVIDUALITY * own * (own_best - position)
            + _SOCIABILITY * social * (own_best[leader] - position)
        )
        velocity = np.rint(unrounded).clip(-_FASTEST, _FASTEST)
        position = (position + velocity.astype(np.int64)).clip(0, landscape.last)
        if iteration % _LOCAL_SEARCH_PERIOD == 0:
            other_way = np.sign(unrounded - velocity).astype(np.int64) * (abs(unrounded) < _FASTEST)
            position = _local_search(landscape, fitness, position, other_way, generator)
        position = mutated(landscape, position, _MUTATION_PROBABILITY, generator)
        measures = fitness.measure(position)
        better = fitness.penalised(measures) <= fitness.penalised(own_measures)
        own_best[better], own_measures[better] = position[better], measures[better]


def _local_search(
    landscape: Landscape,
    fitness: Fitness,
    position: Ints,
    moves: Ints,
    generator: np.random.Generator,
) -> Ints:
    """Undo each rounding in turn, in random order, and keep what improves a particle."""
    score = fitness.penalised(fitness.measure(position))
    for variable in generator.permutation(landscape.size)[:_MOST_LOCAL_MOVES]:
        trial = position.copy()
        trial[:, variable] = (trial[:, variable] + moves[:, variable]).clip(
            0, landscape.last[variable]
        )
        new = fitness.penalised(fitness.measure(trial))
        position, score = np.where((new < score)[:, None], trial, position), np.minimum(new, score)
    return position
