"""A problem in CP-SAT, which reasons in whole numbers, so that its bounds are proofs.

The proof runs on one core, since several would settle ties differently from run to run. When it
takes long, a second core looks for good allocations, which count only if no proof comes.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise
from math import ceil, gcd
from typing import NamedTuple

from ortools.sat.python import cp_model

from apportion.sdk import Budget, Need, Problem, Row, Tree
from apportion_plugins.cp_sat import one_core, stop
from apportion_plugins.maxsat.relaxation import Inequality

_PROVING = "symmetry_level: 0  linearization_level: 2  root_lp_iterations: 1000000"
_IMPROVING = "symmetry_level: 0  use_lns_only: true  interleave_search: true"
_SECONDS_ALONE = 4
# CP-SAT reports its bounds as floats, which hold every whole number up to 2**53.
_LARGEST_OBJECTIVE = 2**52
_Terms = list[tuple[int, int]]  # the numbers of Booleans, with their weights
_TRUE, _FALSE = 0, 1  # the first two Booleans


class Answer(NamedTuple):
    """The best ranks found, which meet all that was added, and a bound on their cost."""

    ranks: tuple[int, ...] | None
    bound: int


class IntegerProgram:
    """Each rank of a variable has a Boolean, which is true if it is at that rank or above.

    Costs that are too large for CP-SAT are rounded down. Its bounds then still hold, but the
    program is not `is_exact`, and its best ranks may cost a little more than the optimum.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._model = problem, cp_model.CpModel()
        self._proto, self._count = self._model.proto, 0
        self._new(1, 1), self._new(0, 0)
        self._at_least: list[list[int]] = []
        self._offset, rises = 0, dict[int, int]()
        for variable, prices in enumerate(problem.costs):
            allowed = problem.allowed(variable)
            own = {allowed[0]: _TRUE} | {rank: self._new() for rank in allowed[1:]}
            ranks = range(len(prices) + 1)
            self._at_least.append(
                [next((own[a] for a in allowed if a >= r), _FALSE) for r in ranks]
            )
            self._offset += prices[allowed[0]] or 0
            for low, high in pairwise(allowed):
                self._implies(own[high], own[low])
                rises[own[high]] = (prices[high] or 0) - (prices[low] or 0)
        exact_unit = gcd(*rises.values()) or 1
        self._unit = max(exact_unit, sum(map(abs, rises.values())) // _LARGEST_OBJECTIVE + 1)
        self.is_exact = self._unit == exact_unit
        self._proto.objective.vars.extend(list(rises))
        self._proto.objective.coeffs.extend([rise // self._unit for rise in rises.values()])
        for high, low, gap in problem.relations:
            for rank in range(problem.level_count):
                self._implies(self._at_least[low][rank], self._at_least[high][rank + gap])

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Require one need of each."""
        for row in rows:
            if len(row) == 1:
                self._require(self._credit(row[0]), row[0].total)
                continue
            switches = [self._new() for _ in row]
            self._require([(switch, 1) for switch in switches], 1)
            for switch, need in zip(switches, row, strict=True):
                self._require([*self._credit(need), (switch, -need.total)], 0)

    def add_inequalities(self, inequalities: Iterable[Inequality]) -> None:
        """Require what the relaxation found useful."""
        width = self._problem.level_count
        for columns, weights, least in inequalities:
            terms: _Terms = []
            for column, weight in zip(columns, weights, strict=True):
                steps = self._at_least[column // width]
                terms += (steps[column % width], weight), (steps[column % width + 1], -weight)
            self._require(terms, least)

    def add_worths(self, tree: Tree) -> None:
        """Require that a monotone tree's top is worth the total, if no inputs shared an event.

        A node's worth is the least credit that makes it true. It has a Boolean for each step.
        """
        steps, worth = range(1, tree.demand.total + 1), dict[int, Sequence[int]]()
        for position, leaf in enumerate(tree.leaves):
            ranks = (sum(credit < step for credit in tree.credit) for step in steps)
            worth[2 * position] = [self._at_least[leaf.variable][rank] for rank in ranks]
        for position, (vote, inputs) in enumerate(tree.circuit.gates):
            worth[~position] = own = self._counter(len(steps))
            terms = [(step, -1) for step in own]
            for column in zip(*(worth[node] for node in inputs), strict=True):
                # The least inputs that suffice reach this step as often as all do, less the spare.
                reaching = self._counter(min(vote, len(steps)))
                spare = [(reaching[0], vote - len(inputs)), *((one, -1) for one in reaching)]
                self._require([*((step, 1) for step in column), *spare], 0)
                terms += ((one, 1) for one in reaching)
            if inputs or not vote:
                self._require(terms, 0)
        self._require([(worth[tree.circuit.tops[0]][-1], 1)], 1)

    def solve(
        self, budget: Budget, start: Sequence[int], on_bound: Callable[[int], None]
    ) -> Answer:
        """Search until the optimum is proven, or the budget is spent. `start` must be valid."""
        prover, bounds = one_core(_PROVING, budget), [self._problem.least_cost]
        prover.best_bound_callback = lambda bound: bounds.append(self._cost(ceil(bound - 0.01)))
        alone = budget.part(_SECONDS_ALONE)
        with ThreadPoolExecutor(2) as pool:  # the main thread must stay free to notice Ctrl-C
            runs = {prover: pool.submit(prover.solve, self._model)}
            try:
                while not budget.spent and wait([runs[prover]], 0.1).not_done:
                    on_bound(bounds[-1])
                    if alone.spent and len(runs) == 1 and (os.cpu_count() or 1) > 1:
                        improver = one_core(_IMPROVING, budget)
                        runs[improver] = pool.submit(improver.solve, self._starting_at(start))
            finally:
                stop(runs)
        if runs[prover].result() == cp_model.OPTIMAL:
            ranks = self._ranks(prover)
            return Answer(ranks, self._cost(round(prover.objective_value)))
        if runs[prover].result() == cp_model.FEASIBLE:
            bounds.append(self._cost(prover.response_proto.inner_objective_lower_bound))
        succeeded = (cp_model.OPTIMAL, cp_model.FEASIBLE)
        found = (self._ranks(own) for own, run in runs.items() if run.result() in succeeded)
        return Answer(min(found, key=self._problem.cost, default=None), bounds[-1])

    def _cost(self, objective: int) -> int:
        """Return the least that ranks can cost if CP-SAT gives them this objective value."""
        return self._offset + objective * self._unit

    def _starting_at(self, ranks: Sequence[int]) -> cp_model.CpModel:
        model = self._model.clone()
        values = {_TRUE: 1, _FALSE: 0}
        for steps, own in zip(self._at_least, ranks, strict=True):
            values |= {step: int(rank <= own) for rank, step in enumerate(steps) if step > _FALSE}
        model.proto.solution_hint.vars.extend(list(values))
        model.proto.solution_hint.values.extend(list(values.values()))
        return model

    def _ranks(self, solver: cp_model.CpSolver) -> tuple[int, ...]:
        values = list(solver.response_proto.solution)
        return tuple(sum(values[step] for step in steps) - 1 for steps in self._at_least)

    def _new(self, low: int = 0, high: int = 1) -> int:
        self._proto.variables.add().domain.extend([low, high])
        self._count += 1
        return self._count - 1

    def _counter(self, length: int) -> list[int]:
        """Booleans of which each needs the one before."""
        steps = [self._new() for _ in range(length)]
        for low, high in pairwise(steps):
            self._implies(high, low)
        return steps

    def _credit(self, need: Need) -> _Terms:
        rises = [
            (r, high - low)
            for r, (low, high) in enumerate(pairwise((0, *need.credit)))
            if high > low
        ]
        return [(self._at_least[v][rank], rise) for v in need.variables for rank, rise in rises]

    def _implies(self, first: int, second: int) -> None:
        self._require([(first, -1), (second, 1)], 0)

    def _require(self, terms: _Terms, least: int) -> None:
        weights: dict[int, int] = {}
        for boolean, weight in terms:
            weights[boolean] = weights.get(boolean, 0) + weight
        least -= weights.pop(_TRUE, 0)
        weights.pop(_FALSE, 0)
        self._post({boolean: weight for boolean, weight in weights.items() if weight}, least)

    def _post(self, weights: Mapping[int, int], least: int) -> None:
        if least > sum([weight for weight in weights.values() if weight < 0]):
            linear = self._proto.constraints.add().linear
            linear.vars.extend(list(weights))
            linear.coeffs.extend(list(weights.values()))
            linear.domain.extend([least, cp_model.INT_MAX])
