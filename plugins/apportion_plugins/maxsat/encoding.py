"""A problem as clauses, with one literal for each variable and rank: "at least this rank"."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from apportion.sdk import Budget, Counting, Need, Problem, Sat, Tree
from apportion_plugins.maxsat.products import Choice, Cut, Product

Count = tuple[int, ...]


class Encoding:
    """The cost of a solution is `offset` plus the weights of the `soft` literals that are false."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        self.sat = Sat(budget)
        self.counting = Counting(self.sat)
        self.soft: dict[int, int] = {}
        self.offset = 0
        self.at_least = [self._ranks(variable) for variable in range(len(problem.costs))]
        self.steps = [x for own in self.at_least for x in own if abs(x) != Sat.TRUE]
        self.claims: dict[tuple[str, str], int] = {}
        self._credit = cache(self._credit_of)
        self._least: dict[tuple[int, Choice], Count] = {}
        for high, low, gap in problem.relations:
            for rank in range(problem.level_count):
                self.sat.add([-self.at_least[low][rank], self.at_least[high][rank + gap]])
        self._nodes = [self._relaxation(tree) for tree in problem.trees]
        self.add(problem.rows)
        # Solutions that start high are nearly valid, so the cut sets that they break matter.
        self.sat.prefer(self.steps)
        if problem.claim_limit is not None:
            claimed = [(literal,) for literal in self.claims.values()]
            self.sat.add([-self.counting.total(claimed, problem.claim_limit + 1)[-1]])

    def add(self, cuts: Iterable[Cut]) -> None:
        """Require rows and products."""
        for cut in cuts:
            self.sat.budget.check()
            if isinstance(cut, Product):
                total = self.problem.trees[cut.tree].demand.total
                self.counting.require([self._least_of(cut.tree, c) for c in cut.choices], total)
            elif len(cut) == 1 and not cut[0].claims:
                self.counting.require(self._counts(cut[0]), cut[0].total)
            else:
                self.sat.add([self._met(need) for need in cut])

    def ranks(self, model: set[int]) -> tuple[int, ...]:
        """The allocation in a solution."""
        return tuple([len([x for x in steps if x in model]) - 1 for steps in self.at_least])

    def _ranks(self, variable: int) -> Count:
        """A literal for each rank and one beyond. A forbidden rank shares that of the next one."""
        prices, allowed = self.problem.costs[variable], self.problem.allowed(variable)
        steps = [Sat.TRUE] * (allowed[0] + 1)
        self.offset += prices[allowed[0]] or 0
        for below, rank in pairwise(allowed):
            literal = self.sat.new()
            self.sat.add([-literal, steps[-1]])
            steps += [literal] * (rank - below)
            if rise := (prices[rank] or 0) - (prices[below] or 0):
                self.soft[-literal if rise > 0 else literal] = abs(rise)
                self.offset += min(rise, 0)
        return (*steps, *[Sat.FALSE] * (len(prices) + 1 - len(steps)))

    def _credit_of(self, variable: int, credit: tuple[int, ...], total: int) -> Count:
        firsts = (sum(own < wanted for own in credit) for wanted in range(1, total + 1))
        return tuple(self.at_least[variable][rank] for rank in firsts)

    def _counts(self, need: Need) -> list[Count]:
        return [self._credit(variable, need.credit, need.total) for variable in need.variables]

    def _met(self, need: Need) -> int:
        for pair in need.claims:
            if pair not in self.claims:
                self.claims[pair] = self.sat.new()
                self.soft[-self.claims[pair]] = self.problem.claim_cost
        reached = self.counting.total(self._counts(need), need.total)[-1:]
        return self.counting.all_of([*reached, *(self.claims[pair] for pair in need.claims)])

    def _least_of(self, tree: int, choice: Choice) -> Count:
        if (tree, choice) not in self._least:
            self._least[tree, choice] = self.counting.least([self._nodes[tree][n] for n in choice])
        return self._least[tree, choice]

    def _relaxation(self, tree: Tree) -> dict[int, Count]:
        """Give each gate the sum of its k lowest inputs, and require enough at the top.

        An event that repeats counts more than once here, so this is necessary but not sufficient.
        """
        counting, total = self.counting, tree.demand.total
        plenty = (Sat.TRUE,) * total
        nodes: dict[int, Count] = {}
        for index, leaf in enumerate(tree.leaves):
            nodes[2 * index] = self._credit(leaf.variable, tree.credit, total)
            nodes[2 * index + 1] = plenty
        for index, (k, inputs) in enumerate(tree.circuit.gates):
            self.sat.budget.check()
            counts = [nodes[node] for node in inputs]
            if k == len(inputs):
                nodes[~index] = counting.total(counts, total)
            elif k == 1:
                nodes[~index] = counting.least([*counts, plenty])
            else:
                best = [counting.total([], total)] + [plenty] * k
                for done, count in enumerate(counts):
                    for j in range(min(k, done + 1), max(0, k - len(counts) + done), -1):
                        with_it = counting.total([best[j - 1], count], total)
                        best[j] = counting.least([best[j], with_it])
                nodes[~index] = best[k]
        for literal in nodes[tree.circuit.tops[0]]:
            self.sat.add([literal])
        return nodes
