"""Every allocation in which each cut set's ranks add up to exactly its target.

Dependent columns arrive merged. Levels that are fixed move to the right-hand side, the rest is
brought to echelon form, and the free variables are tried in turn. A value is dropped as soon as
some pivot variable could no longer land on one of its levels.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from apportion.sdk import (
    Budget,
    NoAllocationError,
    OutOfTimeError,
    Problem,
    Row,
    Standard,
    UnsupportedError,
    standards,
)
from apportion_plugins.linear.echelon import CONSTANT, Echelon, Terms


def all_exact(problem: Problem, budget: Budget) -> Iterator[tuple[int, ...]]:
    """Yield them, or raise NoAllocationError with the cut sets that clash."""
    if not all(_adds_ranks(row, problem) for row in problem.rows):
        labels = ", ".join(own.label for own in standards() if _is_sum_of_ranks(own))
        raise UnsupportedError(
            f"exact allocations need ranks that add up to the target, as under {labels} only, "
            "and no pairs that are not independent; use --kind minimal, or the solver maxsat"
        )
    if not problem.rows and not problem.relations:
        yield tuple(problem.allowed(variable)[0] for variable in range(len(problem.costs)))
        return
    system = _System(problem, range(len(problem.rows)), budget)
    found = False
    for ranks in system.solutions():
        found = True
        yield ranks
    if not found:
        clash = "".join(f"\n  {problem.row_names[row]}" for row in _clash(problem, system, budget))
        limited = problem.relations or any(None in prices for prices in problem.costs)
        raise NoAllocationError(
            "no exact allocation exists: these cut sets cannot all add up to exactly their "
            f"targets{' within the constraints' if limited else ''}:{clash}\n"
            "Valid allocations do exist: `enumerate --kind minimal` still applies, as does `solve`."
        )


def _is_sum_of_ranks(standard: Standard) -> bool:
    return standard.demand(standard.ranks[-1], standard.variants[0]).credit == tuple(standard.ranks)


def _adds_ranks(row: Row, problem: Problem) -> bool:
    """Whether a row asks for a sum of ranks, or for the rank of a single variable."""
    (need, *others), ranks = row, tuple(range(problem.level_count))
    is_single = len(need.variables) == 1 and need.total == 1 and need.credit[-1] == 1
    return not others and (need.credit == ranks or is_single)


def _clash(problem: Problem, system: _System, budget: Budget) -> list[int]:
    rows = system.contradiction or sorted(
        {n for row in system.echelon.rows.values() for n in row.origin}
    )
    try:
        for row in list(rows):
            rest = [other for other in rows if other != row]
            if next(_System(problem, rest, budget).solutions(), None) is None:
                rows = rest
    except OutOfTimeError:
        pass
    return rows


class _System:
    def __init__(self, problem: Problem, rows: Sequence[int], budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._levels = [problem.allowed(variable) for variable in range(len(problem.costs))]
        self.echelon = Echelon()
        self.contradiction: list[int] = []
        for number in rows:
            budget.check()
            self.contradiction = self.echelon.add(self._equation(number), number)
            if self.contradiction:
                break

    def _equation(self, number: int) -> Terms:
        variables, credit, total, _ = self._problem.rows[number][0]
        # A cut set with one member arrives as "at the target or above", not as a sum.
        target = total if credit[-1] > 1 else credit.index(1)
        terms = {CONSTANT: -target}
        for variable, times in Counter(variables).items():
            if len(self._levels[variable]) == 1:
                terms[CONSTANT] += times * self._levels[variable][0]
            else:
                terms[variable] = times
        return terms

    def solutions(self) -> Iterator[tuple[int, ...]]:
        if self.contradiction:
            return
        rows = self.echelon.rows
        uses = Counter(variable for row in rows.values() for variable in row.terms)
        related = {variable for relation in self._problem.relations for variable in relation[:2]}
        free = sorted(
            (v for v in range(len(self._levels)) if v not in rows), key=lambda v: -uses[v]
        )
        # A variable that is in no equation and no relation cannot matter to a clash.
        options = [
            self._levels[v] if uses[v] or v in related else self._levels[v][:1] for v in free
        ]
        ranks: dict[int, int] = {}
        path = [iter(options[0])] if free else []
        if not free and (settled := self._settled(ranks)):
            yield tuple(low for low, _ in settled)
        while path:
            self._budget.check()
            variable = free[len(path) - 1]
            if (rank := next(path[-1], None)) is None:
                ranks.pop(variable, None)
                path.pop()
                continue
            ranks[variable] = rank
            if settled := self._settled(ranks):
                if len(path) == len(free):
                    yield tuple(low for low, _ in settled)
                else:
                    path.append(iter(options[len(path)]))

    def _settled(self, ranks: dict[int, int]) -> list[tuple[int, int]] | None:
        """The range that each variable can still take, or None if one has none."""
        spans = [
            (ranks.get(v, own[0]), ranks.get(v, own[-1])) for v, own in enumerate(self._levels)
        ]
        for pivot, (terms, _) in self.echelon.rows.items():
            low = high = terms.get(CONSTANT, 0)
            for variable, factor in terms.items():
                if variable not in (pivot, CONSTANT):
                    low += factor * spans[variable][factor < 0]
                    high += factor * spans[variable][factor > 0]
            fitting = [rank for rank in self._levels[pivot] if low <= -terms[pivot] * rank <= high]
            if not fitting:
                return None
            spans[pivot] = fitting[0], fitting[-1]
        relations = self._problem.relations
        return spans if all(spans[a][1] >= spans[b][0] + gap for a, b, gap in relations) else None
