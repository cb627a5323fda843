"""A problem in CP-SAT, which reasons in whole numbers, so that its bounds are proofs.

It runs on one core, since several would settle ties differently from run to run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from ortools.sat.python import cp_model

from apportion.sdk import Budget, Need, Problem, Row, Tree
from apportion_plugins.maxsat.relaxation import Inequality

_PARAMETERS = """
    num_workers: 1  catch_sigint_signal: false
    linearization_level: 2  root_lp_iterations: 1000000  symmetry_level: 0
"""
_Terms = list[tuple[int, int]]  # the numbers of Booleans, with their weights
_TRUE, _FALSE = 0, 1  # the first two Booleans


class Answer(NamedTuple):
    """The best ranks found, which meet all that was added, and a bound on their cost."""

    ranks: tuple[int, ...] | None
    bound: int


class IntegerProgram:
    """Each rank of a variable has a Boolean, which is true if it is at that rank or above."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._model = problem, cp_model.CpModel()
        self._proto, self._count = self._model.proto, 0
        self._new(1, 1), self._new(0, 0)
        self._at_least: list[list[int]] = []
        self._offset, objective = 0, self._proto.objective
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
                objective.vars.append(own[high])
                objective.coeffs.append((prices[high] or 0) - (prices[low] or 0))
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

    def solve(self, budget: Budget, on_bound: Callable[[int], None]) -> Answer:
        """Search until the optimum is proven, or the budget is spent."""
        solver, bounds = cp_model.CpSolver(), [self._problem.least_cost]
        solver.parameters.merge_text_format(f"{_PARAMETERS} max_time_in_seconds: {budget.left}")
        solver.best_bound_callback = lambda own: bounds.append(ceil(own - 0.01) + self._offset)
        with ThreadPoolExecutor(1) as pool:  # the main thread must stay free to notice Ctrl-C
            running = pool.submit(solver.solve, self._model)
            try:
                while not budget.spent and wait([running], 0.1).not_done:
                    on_bound(bounds[-1])
            finally:
                while wait([running], 0).not_done:
                    solver.stop_search()
                    wait([running], 0.02)
        if running.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(None, bounds[-1])
        response = solver.response_proto
        values = list(response.solution)
        ranks = tuple(sum(values[step] for step in steps) - 1 for steps in self._at_least)
        if running.result() == cp_model.OPTIMAL:
            return Answer(ranks, self._problem.cost(ranks))
        return Answer(ranks, response.inner_objective_lower_bound + self._offset)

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
