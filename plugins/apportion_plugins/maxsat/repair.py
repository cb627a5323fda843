"""From ranks that are nearly right to cheap ones that meet some rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from apportion.sdk import Need, Problem, Row


class Repair:
    """Keeps `ranks` that meet the relations, and all rows that it has been given."""

    def __init__(self, problem: Problem, start: Sequence[int]) -> None:
        self._problem = problem
        self.ranks = [
            next(rank for rank in problem.allowed(variable) if rank >= min(own, highest))
            for variable, (own, highest) in enumerate(zip(start, problem.ceiling, strict=True))
        ]
        problem.keep_relations(self.ranks)
        self._needs: list[Need] = []
        self._lacks: list[int] = []
        self._holding: list[list[int]] = [[] for _ in self.ranks]  # the needs with each variable

    def meet(self, rows: Iterable[Row]) -> None:
        """Raise what helps most for its price. Of each row, the need that is nearest is taken."""
        problem, ranks, first = self._problem, self.ranks, len(self._needs)
        for row in rows:
            possible = (own for own in row if own.lack(problem.ceiling) <= 0)
            need = row[0] if len(row) == 1 else min(possible, key=lambda own: own.lack(ranks))
            for variable in need.variables:
                self._holding[variable].append(len(self._needs))
            self._needs.append(need)
            self._lacks.append(need.lack(ranks))
        broken = [n for n in range(first, len(self._needs)) if self._lacks[n] > 0]
        for number in sorted(broken, key=lambda n: len(self._needs[n].variables)):
            while self._lacks[number] > 0:
                steps = (
                    (variable, rank)
                    for variable in self._needs[number].variables
                    for rank in problem.allowed(variable)
                    if ranks[variable] < rank <= problem.ceiling[variable]
                )
                self._move(*min(steps, key=self._price_of_help))
                if problem.relations:
                    raised = list(ranks)
                    problem.keep_relations(raised)
                    for variable in (v for v, rank in enumerate(raised) if rank != ranks[v]):
                        self._move(variable, raised[variable])

    def lower(self) -> None:
        """Take back what is spare, the dearest first."""
        problem, ranks = self._problem, self.ranks
        related = {variable for high, low, _ in problem.relations for variable in (high, low)}
        for variable in sorted(range(len(ranks)), key=lambda v: -(problem.costs[v][ranks[v]] or 0)):
            prices = problem.costs[variable]
            for rank in () if variable in related else reversed(problem.allowed(variable)):
                if rank < (before := ranks[variable]) and (prices[rank] or 0) <= (
                    prices[before] or 0
                ):
                    self._move(variable, rank)
                    if any(self._lacks[number] > 0 for number in self._holding[variable]):
                        self._move(variable, before)
                        break

    def _price_of_help(self, step: tuple[int, int]) -> float:
        """What a higher rank costs, for each share of a broken need that it makes up."""
        (variable, rank), helped = step, 1e-9
        prices, now = self._problem.costs[variable], self.ranks[variable]
        for number in self._holding[variable]:
            if (lack := self._lacks[number]) > 0:
                credit = self._needs[number].credit
                helped += min(lack, credit[rank] - credit[now]) / lack
        return ((prices[rank] or 0) - (prices[now] or 0)) / helped

    def _move(self, variable: int, rank: int) -> None:
        now, self.ranks[variable] = self.ranks[variable], rank
        for number in self._holding[variable]:
            credit = self._needs[number].credit
            self._lacks[number] -= credit[rank] - credit[now]
