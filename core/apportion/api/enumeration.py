"""`enumerate`: all allocations of a kind, as the product of those of the sub-problems."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import islice, product
from math import prod
from typing import Any

from apportion.api.solving import budget_for, insist_valid
from apportion.checker.batch import BatchChecker
from apportion.explain.feasibility import conflict, no_allocation
from apportion.hooks.registry import registry
from apportion.problem.problem import Problem
from apportion.reduction.objectives import Pricing
from apportion.reduction.reduce import reduce
from apportion.result.result import FORMAT_VERSION
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import NoAllocationError, OutOfTimeError, SolverError
from apportion.support.questions import questions_json

_Solutions = list[tuple[int, ...]]


class Enumeration:
    """The allocations of one kind. Iterating yields them one by one, each checked.

    `count` is how many there are or, unless `complete`, how many were found within the limits.
    `levels` gives the levels that each element takes among them. `reason` says why there are none.
    """

    def __init__(
        self,
        study: Study,
        kind: str,
        *,
        limit: int | None = None,
        time_limit: float | Budget | None = None,
    ) -> None:
        self._model = model = study.model
        self._budget = budget = budget_for(study, time_limit)
        self._kind = kind
        self._enumerator = registry().enumerators.get(kind)
        self.warnings = list(model.warnings)
        self.count, self.complete, self.reason = 0, True, ""
        self.levels: dict[str, list[str]] = {}
        self._parts: list[_Solutions] = [[]]
        try:
            if causes := conflict(study, model, budget):
                raise no_allocation(causes)
            with budget.catching_interrupt():
                self._search(limit)
        except NoAllocationError as error:
            self.reason = str(error)

    def __iter__(self) -> Iterator[dict[str, str]]:
        model = self._model
        combinations = islice(product(*self._parts), min(self.count, 2**62))
        # Writing out is not searching: it goes on past the time limit, until done or Ctrl-C.
        checker = BatchChecker(model, Budget(float("inf")), self.count)
        while batch := [self._reduction.expand(c) for c in islice(combinations, checker.size)]:
            if not checker.all_valid(batch):
                raise SolverError(
                    f"enumerator '{self._enumerator.name}' gave an invalid allocation"
                )
            yield from map(model.levels, batch)

    def to_json(self, *, count_only: bool = False) -> dict[str, Any]:
        """The object that --json prints."""
        data = {
            "format_version": FORMAT_VERSION,
            "kind": self._kind,
            "count": self.count,
            "complete": self.complete,
            "levels": self.levels,
            "reason": self.reason or None,
            "conditions": self._model.condition_reasons,
            **questions_json(self._model.questions),
            "warnings": self.warnings,
        }
        return data if count_only else data | {"allocations": list(self)}

    def json_text(self, *, count_only: bool = False) -> Iterator[str]:
        """The same object as pieces of text, for allocations too many to hold in memory."""
        yield json.dumps(self.to_json(count_only=True)).removesuffix("}")
        if not count_only:
            yield ', "allocations": ['
            for position, levels in enumerate(self):
                yield ("," if position else "") + "\n" + json.dumps(levels)
            yield "]"
        yield "}\n"

    def _search(self, limit: int | None) -> None:
        model, budget = self._model, self._budget
        by_rank = {
            element: tuple(None if costs[rank] is None else rank for rank in model.standard.ranks)
            for element, costs in model.costs.items()
        }
        costs = Pricing(model, lowest=False).costs if self._enumerator.priced else by_rank
        self._reduction = reduction = reduce(model, costs, budget, self._enumerator.depth)
        if reduction.in_doubt:
            raise OutOfTimeError
        found: dict[Problem, _Solutions] = {}
        distinct = sorted(dict.fromkeys(reduction.problems), key=lambda p: len(p.costs))
        for position, problem in enumerate(distinct):
            share = budget.part(budget.left / min(2, len(distinct) - position))
            found[problem] = self._solutions(problem, share, limit)
        self._parts = [found[problem] for problem in reduction.problems]
        self.count = prod(map(len, self._parts))
        if not self.complete:
            self.warnings.append("time ran out, so the count is cut short: there may be more")
        if limit is not None and self.count > limit:
            self.count, self.complete = limit, False
            self.warnings.append(f"the count is cut short by --limit {limit}: there are more")
        if self.count:
            first = reduction.expand([solutions[0] for solutions in self._parts])
            insist_valid(model, first, self._enumerator.name, budget.grace(1))
            self._collect_levels()

    def _solutions(self, problem: Problem, budget: Budget, limit: int | None) -> _Solutions:
        solutions: _Solutions = []
        try:
            for ranks in islice(self._enumerator.run(problem, budget), limit and limit + 1):
                solutions.append(ranks)
                budget.report(f"enumerating: {len(solutions):,} in this sub-problem")
        except OutOfTimeError:
            if not solutions:
                raise
            self.complete = False
        return solutions

    def _collect_levels(self) -> None:
        """An element follows one variable, so one expansion for each rank shows its levels."""
        taken = [[sorted(set(c)) for c in zip(*part, strict=True)] for part in self._parts]
        spread = [
            self._reduction.expand([[c[min(n, len(c) - 1)] for c in columns] for columns in taken])
            for n in self._model.standard.ranks
        ]
        names = self._model.standard.levels
        for element in self._model.costs:
            self.levels[element] = [names[r] for r in sorted({ranks[element] for ranks in spread})]
