"""The variables of a reduction: their costs, their relations, and what was merged into them."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf

from apportion.problem.problem import Leaf, Prices, Relation
from apportion.study.model import Model
from apportion.support.partition import merged

_Choices = list[tuple[int, int] | None]  # for each rank of a merged variable, its parts' ranks


class Variables:
    """One variable for each set of elements that must share a level, then one for each merge."""

    def __init__(self, model: Model, costs: Mapping[str, Prices], lossless: bool) -> None:
        self.lossless, self.ranks = lossless, model.standard.ranks
        equal = [(c.element, str(c.value)) for c in model.limits if _equates(c.relation, c.value)]
        shared = [] if model.standard.pairwise else [d.elements for d in model.dependences]
        leader = merged([*equal, *shared])
        number: dict[str, int] = {}
        self.of = {e: number.setdefault(leader.get(e, e), len(number)) for e in model.costs}
        self.costs: list[list[int | None]] = [[0] * len(self.ranks) for _ in number]
        for element, variable in self.of.items():
            both = zip(self.costs[variable], costs[element], strict=True)
            self.costs[variable] = [None if a is None or b is None else a + b for a, b in both]
        self.relations = self._apply_limits(model)
        self.related = {variable for high, low, _ in self.relations for variable in (high, low)}
        units: dict[str, int] = {}
        self.leaf = {
            event: Leaf(self.of[m.element], units.setdefault(m.unit, len(units)), m.groups)
            for event, m in model.members.items()
        }
        self.merges: dict[int, tuple[int, int, _Choices]] = {}

    def new_at_lowest(self) -> int:
        """A variable for no element, which stays at the lowest rank and costs nothing."""
        self.costs.append([None if rank else 0 for rank in self.ranks])
        return len(self.costs) - 1

    def allowed(self, variable: int) -> list[int]:
        return [rank for rank, cost in enumerate(self.costs[variable]) if cost is not None]

    def restrict(self, variable: int, low: int = 0, high: float = inf) -> bool:
        """Forbid the ranks outside a range, and say whether that changed anything."""
        before = self.costs[variable]
        self.costs[variable] = [c if low <= r <= high else None for r, c in enumerate(before)]
        return self.costs[variable] != before

    def pass_bounds(self) -> None:
        """Narrow the ranks until the lowest and the highest ones keep every relation."""
        changed = True
        while changed:
            changed = False
            for high, low, gap in self.relations:
                changed |= self.restrict(high, low=self.allowed(low)[0] + gap)
                changed |= self.restrict(low, high=self.allowed(high)[-1] - gap)

    def settle(self) -> None:
        """Pass bounds along, and drop the ranks that a higher one makes pointless."""
        self.pass_bounds()
        for variable in range(len(self.costs)):
            if variable not in self.related:
                self._drop_dominated(variable)

    def merge_key(self, variable: int) -> object:
        """A key shared by the variables that this one may merge with, or None."""
        if variable in self.related:
            return None
        if not self.lossless:
            return True
        costs = [cost for cost in self.costs[variable] if cost is not None]
        return tuple(self.allowed(variable)) if len(set(costs)) == len(costs) else None

    def either(self, a: int, b: int) -> int:
        """A variable for two that replace each other: its rank is the lower of theirs."""
        first, second = self.allowed(a), self.allowed(b)
        choices: _Choices = [None] * len(self.ranks)
        for rank in {*first, *second}:
            if rank <= min(first[-1], second[-1]):
                choices[rank] = (
                    min(r for r in first if r >= rank),
                    min(r for r in second if r >= rank),
                )
        return self._merge(a, b, choices)

    def both(self, a: int, b: int, credit: tuple[int, ...]) -> int:
        """A variable for two that only fail together: its credit is the sum of theirs."""
        choices: _Choices = [None] * len(self.ranks)
        options = [(x, y) for x in self.allowed(a) for y in self.allowed(b)]
        for x, y in sorted(options, key=lambda pair: (self._sum(a, b, pair), sum(pair))):
            rank = max(r for r in self.ranks if credit[r] <= credit[x] + credit[y])
            choices[rank] = choices[rank] or (x, y)
        return self._merge(a, b, choices)

    def expand(self, ranks: dict[int, int]) -> dict[str, int]:
        """The rank of every element, from those of the variables that were not merged away."""
        for variable, (a, b, choices) in reversed(self.merges.items()):
            ranks[a], ranks[b] = choices[ranks[variable]] or (-1, -1)
        return {element: ranks[variable] for element, variable in self.of.items()}

    def _sum(self, a: int, b: int, ranks: tuple[int, int]) -> int:
        return (self.costs[a][ranks[0]] or 0) + (self.costs[b][ranks[1]] or 0)

    def _merge(self, a: int, b: int, choices: _Choices) -> int:
        variable = len(self.costs)
        self.costs.append([choice and self._sum(a, b, choice) for choice in choices])
        self.merges[variable] = (a, b, choices)
        self._drop_dominated(variable)
        return variable

    def _drop_dominated(self, variable: int) -> None:
        costs, cheapest = self.costs[variable], None
        for rank in reversed(self.ranks):
            if (cost := costs[rank]) is not None:
                if cheapest is not None and cost >= cheapest + self.lossless:
                    costs[rank] = None
                else:
                    cheapest = cost

    def _apply_limits(self, model: Model) -> list[Relation]:
        relations = []
        for element, relation, value, _ in model.limits:
            variable, gap = self.of[element], int("=" not in relation)
            if isinstance(value, int):
                if "<" not in relation:
                    self.restrict(variable, low=value + gap)
                if ">" not in relation:
                    self.restrict(variable, high=value - gap)
            elif variable != self.of[value]:
                high, low = (variable, self.of[value])[:: 1 if ">" in relation else -1]
                relations.append(Relation(high, low, gap))
        return sorted(set(relations))


def _equates(relation: str, value: int | str) -> bool:
    return relation == "=" and isinstance(value, str)
