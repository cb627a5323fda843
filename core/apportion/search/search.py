"""One search: reduce, run a solver on the sub-problems, and put the answers together."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from apportion.hooks.values import Solver
from apportion.problem.descent import Descent
from apportion.problem.problem import Depth, Outcome, Pair, Problem
from apportion.reduction.objectives import Pricing
from apportion.reduction.reduce import reduce
from apportion.search.scheduling import solve_all
from apportion.search.standing import Standing
from apportion.study.model import Model
from apportion.support.budget import Budget
from apportion.support.errors import SolverError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_POLISH_SECONDS = 0.3


class Candidate(NamedTuple):
    """Ranks that the checker has yet to see, and a bound in the units of the pricing."""

    ranks: dict[str, int] | None
    bound: int
    claims: frozenset[Pair] = frozenset()


class Search(NamedTuple):
    """A solver with its settings, for a model that is known to be feasible."""

    model: Model
    pricing: Pricing
    solver: Solver
    seed: int = 0
    jobs: int = 1
    executor: Executor | None = None

    def run(self, budget: Budget, depth: Depth) -> Candidate:
        """Search without regard to claims."""
        return self._run(budget, depth, 0, None)

    def run_with_claims(self, budget: Budget, most: int | None = None) -> Candidate:
        """Search with each claim priced, and at most `most` of them."""
        return self._run(budget, "none", self.pricing.claim_cost, most)

    def _run(self, budget: Budget, depth: Depth, claim_cost: int, most: int | None) -> Candidate:
        budget.report("reducing")
        costs, before = self.pricing.costs, budget.left
        reduction = reduce(
            self.model, costs, budget, depth, claim_cost=claim_cost, split=most is None
        )
        if any(self.model.demand(goal).floor for goal in self.model.goals if goal.hazard.gate):
            # The checker must prove again which events need no floor, and that takes as long.
            budget = budget.part(budget.left - min(1.5 * (before - budget.left), budget.left * 0.7))
        if claim_cost:
            budget.check()  # rows with claims are many, and the caller has an allocation already
        problems = [problem._replace(claim_limit=most) for problem in reduction.problems]
        hard = [
            problem for problem in problems if problem.rows or problem.relations or problem.trees
        ]
        note = Standing(problems, self.pricing, budget).note
        outcomes = solve_all(
            self.solver.solve, hard, budget, self.seed, self.jobs, self.executor, note
        )
        polishing = budget.grace(_POLISH_SECONDS)
        outcomes = {p: self._polished(p, outcome, polishing) for p, outcome in outcomes.items()}
        parts = [outcomes.get(problem) or _unconstrained(problem) for problem in problems]
        bound = sum(max(o.bound or 0, p.least_cost) for p, o in zip(problems, parts, strict=True))
        if reduction.in_doubt:
            bound = self._despite_doubt(bound, reduction.in_doubt)
        if any(outcome.ranks is None for outcome in parts):
            return Candidate(None, bound)
        ranks = reduction.expand([outcome.ranks or () for outcome in parts])
        return Candidate(ranks, bound, frozenset().union(*(outcome.claims for outcome in parts)))

    def _despite_doubt(self, bound: int, elements: list[str]) -> int:
        """A floor that was not needed added at most what the element's levels differ by."""
        prices = {e: [c for c in own if c is not None] for e, own in self.pricing.costs.items()}
        least = sum(map(min, prices.values()))
        if self.model.limits:
            return least  # it may have raised others too
        return max(least, bound - sum(max(prices[e]) - min(prices[e]) for e in elements))

    def _polished(self, problem: Problem, outcome: Outcome, budget: Budget) -> Outcome:
        """The outcome with nothing left to lower for free. What is plainly wrong is refused."""
        if not isinstance(outcome, Outcome):
            raise SolverError(f"solver '{self.solver.name}' did not return an Outcome")
        if outcome.ranks is None:
            return outcome
        ranks = tuple(outcome.ranks)
        if len(ranks) != len(problem.costs) or any(
            rank not in problem.allowed(variable) for variable, rank in enumerate(ranks)
        ):
            raise SolverError(f"solver '{self.solver.name}' chose levels that are not allowed")
        ranks = tuple(map(int, ranks))
        claims_proof = outcome.bound == problem.cost(ranks)
        # Trying each variable one level lower is slow on a tree, and needless after a real proof.
        is_trusted = claims_proof and self.solver.proves
        if not problem.claim_cost and not (is_trusted and problem.trees):
            ranks = ranks if budget.spent else Descent(problem, budget).lowered(ranks)
            if claims_proof and not is_trusted and budget.spent:
                return Outcome(ranks, None, outcome.claims)  # no time was left to try its claim
        value = problem.cost(ranks) + problem.claim_cost * len(outcome.claims)
        # A bound above the cost of an allocation in hand is no bound.
        return Outcome(
            ranks, None if (outcome.bound or 0) > value else outcome.bound, outcome.claims
        )


def _unconstrained(problem: Problem) -> Outcome:
    ranks = (min(problem.allowed(v), key=lambda r: c[r] or 0) for v, c in enumerate(problem.costs))
    return Outcome(tuple(ranks))


def unreduced(model: Model, budget: Budget) -> tuple[Problem, int]:
    """The whole study as one problem of listed rows, and the power of ten that its costs carry."""
    pricing = Pricing(model, lowest=False)
    return reduce(model, pricing.costs, budget, "none", split=False).problems[0], pricing.digits
