"""The study with no merging and no shortcuts, in a form that is easy to audit.

With n levels, variable ni + r + 1 says that element i is at rank r or above. The optimum is the
cost itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from apportion import Result
from apportion.sdk import Budget, Need, UnsupportedError, unreduced
from apportion_adapters.outputs.pseudo_boolean.opb import Inequality, opb_text


class Formula:
    """Clauses, sums that hold when their switch is true (0 for always), and costs of variables."""

    def __init__(self, result: Result, budget: Budget) -> None:
        model = result.study.model
        problem, digits = unreduced(model, budget.grace(1))
        self._width = len(model.standard.levels)
        self._top = self._width * len(problem.costs)
        self._clauses: list[list[int]] = []
        self._sums: list[tuple[int, Need]] = []
        self._costs: dict[int, int] = {}
        for variable, prices in enumerate(problem.costs):
            self._add_element(variable, prices)
        for high, low, gap in problem.relations:
            self._clauses += [
                [-self._at(low, r), *self._reaching(high, r + gap)] for r in range(self._width)
            ]
        for row in problem.rows:
            switches = [self._new() for _ in row] if len(row) > 1 else [0]
            self._clauses += [switches] if len(row) > 1 else []
            self._sums += zip(switches, row, strict=True)
        levels = ", ".join(model.standard.levels)
        self._comments = [
            f"apportion, format version 1: the optimum is the least cost times {10**digits}",
            *(" ".join(remark.split()) for remark in result.remarks),
            f"{self._width} variables for each element: it is at least at {levels}",
            *(
                f"{self._at(v, 0)}-{self._at(v + 1, -1)}: {name!a}"
                for v, name in enumerate(problem.names)
            ),
        ]

    def opb(self) -> str:
        """The format of the pseudo-Boolean competitions."""
        rules = [_inequality([(1, literal) for literal in clause], 1) for clause in self._clauses]
        for switch, need in self._sums:
            terms = [
                (step, self._at(variable, rank))
                for variable in need.variables
                for rank, (below, credit) in enumerate(pairwise((0, *need.credit)))
                if (step := credit - below)
            ]
            rules.append(_inequality(terms + [(need.total, -switch)] * bool(switch), need.total))
        return opb_text(self._top, self._comments, self._costs, rules)

    def wcnf(self, *, has_header: bool) -> str:
        """The weighted DIMACS format: with a header and a top weight, or as it is since 2022."""
        hard = self._clauses + [
            clause + [-switch] * bool(switch)
            for switch, need in self._sums
            for clause in self._sum_clauses(need)
        ]
        top = sum(self._costs.values()) + 1
        if top >= 2**63:
            raise UnsupportedError(
                "as whole numbers, the costs add up to more than the 2^63 that WCNF allows; "
                "give them fewer digits, or write .opb"
            )
        lines = [f"c {comment}" for comment in self._comments]
        lines += [f"p wcnf {self._top} {len(hard) + len(self._costs)} {top}"] * has_header
        lines += (f"{top if has_header else 'h'} {' '.join(map(str, own))} 0" for own in hard)
        lines += (f"{cost} {-literal} 0" for literal, cost in self._costs.items())
        return "\n".join([*lines, ""])

    def _at(self, variable: int, rank: int) -> int:
        return self._width * variable + rank + 1

    def _reaching(self, variable: int, rank: int) -> list[int]:
        return [self._at(variable, rank)] if rank < self._width else []

    def _new(self) -> int:
        self._top += 1
        return self._top

    def _add_element(self, variable: int, prices: tuple[int | None, ...]) -> None:
        self._clauses.append([self._at(variable, 0)])
        for rank, price in enumerate(prices):
            higher = self._reaching(variable, rank + 1)
            self._clauses += [[-literal, self._at(variable, rank)] for literal in higher]
            elsewhere = [-self._at(variable, rank), *higher]
            if price is None:
                self._clauses.append(elsewhere)
            elif price:
                self._costs[self._new()] = price
                self._clauses.append([*elsewhere, self._top])

    def _sum_clauses(self, need: Need) -> Iterator[list[int]]:
        """A running total: `reached[n]` may be true only if the members so far have over n."""
        reached: list[list[int]] = [[] for _ in range(need.total)]
        firsts = [sum(credit <= n for credit in need.credit) for n in range(need.total)]
        for position, variable in enumerate(need.variables, 1):
            last = position == len(need.variables)
            before, reached = reached, [[] if last else [self._new()] for _ in range(need.total)]
            for n in range(need.total)[-1 if last else 0 :]:
                for had in range(n + 1):
                    own = self._reaching(variable, firsts[n - had])
                    if clause := [*(-x for x in reached[n]), *before[had], *own]:
                        yield clause
                    else:
                        yield [-self._at(variable, 0)]


def _inequality(terms: list[tuple[int, int]], total: int) -> Inequality:
    weights: dict[int, int] = {}
    for weight, literal in terms:
        weights[abs(literal)] = weights.get(abs(literal), 0) + (weight if literal > 0 else -weight)
        total -= weight * (literal < 0)
    return Inequality(weights, total)
