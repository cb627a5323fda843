"""Core-guided MaxSAT: the OLL algorithm (Morgado, Dodaro and Marques-Silva, 2014).

Assume that every cost is avoided. Each refutation names a core of assumptions of which one must
fail; that raises the lower bound, and the core is replaced by "only one of these fails". Heavy
weights go first, and cores are relaxed only when no disjoint one is left (Berg and Jarvisalo,
2017). python-sat's RC2 runs the same algorithm, but cannot hand out the solutions on the way,
which supply both the cut sets of trees and the allocation to return when time runs out.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from pysat.card import ITotalizer

from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding

_SLICE_CONFLICTS = 2000
_SHRINK_CONFLICTS = 30
_EXHAUST_CONFLICTS = 2000


class Solution(NamedTuple):
    """A valid allocation, the claims that it relies on, and what both cost."""

    value: int
    ranks: tuple[int, ...]
    claims: frozenset[tuple[str, str]] = frozenset()


class _Sum(NamedTuple):
    totaliser: Any
    allowed: int
    weight: int


class CoreSearch:
    """`steps` raises `bound` and lowers `best` until they meet. `latest` may break a tree.

    `hurry` takes in the light weights at once: a proof takes longer, but the bound rises sooner.
    """

    def __init__(self, encoding: Encoding, cuts: Cuts, best: Solution | None) -> None:
        self._encoding, self._sat, self._cuts = encoding, encoding.sat, cuts
        self.best = best
        self.bound = encoding.offset
        self.hurry = False
        self.latest: tuple[int, ...] | None = None
        self.weights = dict(encoding.soft)
        self._sums: dict[int, _Sum] = {}
        self._cores: list[tuple[list[int], int]] = []

    @property
    def work(self) -> int:
        """The effort so far, apart from finding cuts in the trees."""
        return self._sat.work

    def offer(self, solution: Solution) -> None:
        """Take note of a valid allocation."""
        if self.best is None or solution.value < self.best.value:
            self.best = solution

    def steps(self, *, every_optimum: bool = False) -> Iterator[None]:
        """Search, pausing often. With `every_optimum`, go on until `weights` describes them all."""
        level = max(self.weights.values(), default=1)
        while every_optimum or self.best is None or self.bound < self.best.value:
            yield
            assumed = [literal for literal, weight in self.weights.items() if weight >= level]
            if self.hurry:
                level, assumed = 1, sorted(self.weights, key=self.weights.__getitem__, reverse=True)
            answer = self._sat.attempt(assumed, _SLICE_CONFLICTS)
            if answer is False:
                if not (core := self._sat.core()):
                    self.bound = self.best.value if self.best else self.bound
                    return
                self._pay(self._shrunk(core))
            elif answer and self._accept(self._sat.model()):
                if self._cores:
                    self._relax()
                elif lighter := [weight for weight in self.weights.values() if weight < level]:
                    self._harden()
                    level = max(lighter) // 2 + 1
                else:
                    return

    def _accept(self, model: set[int]) -> bool:
        """Keep a solution if it meets the trees; if not, add the cuts that it breaks."""
        encoding = self._encoding
        self.latest = ranks = encoding.ranks(model)
        if broken := self._cuts.broken(ranks):
            encoding.add(broken)
            return False
        claims = frozenset(pair for pair, literal in encoding.claims.items() if literal in model)
        value = encoding.problem.cost(ranks) + len(claims) * encoding.problem.claim_cost
        self.offer(Solution(value, ranks, claims))
        return True

    def _shrunk(self, core: list[int]) -> list[int]:
        """The core without the members that a little search shows to be needless."""
        core.sort(key=self.weights.__getitem__)
        position = 0
        while position < len(core) > 1:
            rest = core[:position] + core[position + 1 :]
            if self._sat.attempt(rest, _SHRINK_CONFLICTS) is False:
                used = set(self._sat.core())
                core = [literal for literal in rest if literal in used] or rest
            else:
                position += 1
        return core

    def _pay(self, core: list[int]) -> None:
        weight = min(self.weights[literal] for literal in core)
        self.bound += weight
        for literal in core:
            self.weights[literal] -= weight
            if not self.weights[literal]:
                del self.weights[literal]
        self._cores.append((core, weight))

    def _relax(self) -> None:
        sat = self._sat
        for core, weight in self._cores:
            sat.add([-literal for literal in core])
            for literal in core:
                self._allow_one_more(literal)
            if len(core) > 1:
                totaliser = ITotalizer([-literal for literal in core], 1, sat.variables)
                limit: int | None = self._limit(_Sum(totaliser, 1, weight), totaliser.cnf.clauses)
                while limit and sat.attempt([limit], _EXHAUST_CONFLICTS) is False:
                    self.bound += self.weights.pop(limit)
                    sat.add([-limit])
                    limit = self._allow_one_more(limit)
        self._cores.clear()

    def _allow_one_more(self, literal: int) -> int | None:
        if literal not in self._sums:
            return None
        totaliser, allowed, weight = self._sums.pop(literal)
        if allowed + 1 >= len(totaliser.lits):
            return None
        known = len(totaliser.cnf.clauses)
        totaliser.increase(allowed + 1, self._sat.variables)
        return self._limit(_Sum(totaliser, allowed + 1, weight), totaliser.cnf.clauses[known:])

    def _limit(self, total: _Sum, clauses: list[list[int]]) -> int:
        """The new assumption that at most `allowed` members of a core fail."""
        self._sat.variables = max(self._sat.variables, total.totaliser.top_id)
        for clause in clauses:
            self._sat.add(clause)
        literal: int = -total.totaliser.rhs[total.allowed]
        self.weights[literal], self._sums[literal] = total.weight, total
        return literal

    def _harden(self) -> None:
        """An assumption that weighs more than the gap holds in every solution worth having."""
        if self.best:
            for literal, weight in list(self.weights.items()):
                if self.bound + weight > self.best.value:
                    self._sat.add([literal])
                    del self.weights[literal]
