"""Reducing listed cut sets: single points of failure, interchangeable members, supersets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations
from math import prod

from apportion.budget import Budget
from apportion.reduction.problem import Need, Row, row_for
from apportion.reduction.variables import Variables
from apportion.standards import Demand

_Sum = tuple[int, ...]
_MOST_FOR_SUPERSETS = 3000  # the search for them is quadratic


class Listed:
    """`sums` are the cut sets whose members are all independent; `rows` are the others."""

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self.sums: dict[Demand, set[_Sum]] = {}
        self.rows: dict[Row, None] = {}
        leaves = variables.leaf
        self._unit_of = {event: leaf.unit for event, leaf in leaves.items()}
        self._variable_of = {leaf.unit: leaf.variable for leaf in leaves.values()}
        self._grouped = {event for event, leaf in leaves.items() if leaf.groups}

    def add(self, cut_sets: Sequence[Sequence[str]], demand: Demand) -> None:
        """Take in one hazard's cut sets, and raise what its floor and single points force."""
        variables, leaves = self._variables, self._variables.leaf
        unit_of, variable_of = self._unit_of.__getitem__, self._variable_of.__getitem__
        if demand.floor:
            for event in set(chain.from_iterable(cut_sets)):
                variables.restrict(leaves[event].variable, low=demand.floor)
        sums = self.sums.setdefault(demand, set())
        for cut_set in cut_sets:
            units = set(map(unit_of, cut_set))
            if len(units) > 1 and (not self._grouped or self._grouped.isdisjoint(cut_set)):
                sums.add(tuple(sorted(map(variable_of, units))))
                continue
            row = row_for([leaves[event] for event in cut_set], demand)
            if not any(leaves[a].independent_of(leaves[b]) for a, b in combinations(cut_set, 2)):
                for variable in row[0].variables:
                    variables.restrict(variable, low=demand.target)
            elif len(row) == 1:
                sums.add(row[0].variables)
            else:
                self.rows[row] = None

    def variables_used(self) -> set[int]:
        """The variables of all cut sets that are still open."""
        return self._in_rows().union(*(chain.from_iterable(sums) for sums in self.sums.values()))

    def drop_met(self) -> None:
        """Forget the cut sets that the lowest allowed ranks already meet."""
        variables = self._variables
        lowest = [variables.allowed(variable)[0] for variable in range(len(variables.costs))]
        self.rows = {r: None for r in self.rows if all(need.lack(lowest) > 0 for need in r)}
        for demand, sums in self.sums.items():
            credits = [demand.credit[rank] for rank in lowest]
            if any(credits):
                credit = credits.__getitem__
                self.sums[demand] = {s for s in sums if sum(map(credit, s)) < demand.total}

    def simplify(self, elsewhere: set[int], budget: Budget) -> None:
        """Merge interchangeable variables that are not used `elsewhere`, and drop supersets."""
        pinned = elsewhere | self._in_rows()
        for _ in range(3):
            if budget.spent:
                return
            self._merge(self._lookalikes(pinned))
            if not self._drop_supersets():
                return

    def all_rows(self) -> Iterator[Row]:
        """Everything that is left, in a fixed order."""
        for demand, sums in sorted(self.sums.items()):
            for variables in sorted(sums):
                yield (Need(variables, demand.credit, demand.total),)
        yield from sorted(self.rows)

    def _in_rows(self) -> set[int]:
        return {variable for row in self.rows for need in row for variable in need.variables}

    def _lookalikes(self, pinned: set[int]) -> list[list[int]]:
        """Classes of variables whose cut sets, without themselves, have the same fingerprint."""
        count = len(self._variables.costs)
        marks = [hash((index, 0.5)) % 2**28 * 2 + 1 for index in range(count + len(self.sums))]
        mark = marks.__getitem__
        prints = [0] * count
        for index, sums in enumerate(self.sums.values(), count):
            for variables in sums:
                product = prod(map(mark, variables), start=marks[index])
                for variable in variables:
                    prints[variable] += product
        classes: dict[tuple[int, object], list[int]] = {}
        for variable, total in enumerate(prints):
            family = self._variables.family(variable) if total and variable not in pinned else None
            if family is not None:
                classes.setdefault((total // marks[variable], family), []).append(variable)
        return [members for members in classes.values() if len(members) > 1]

    def _merge(self, classes: list[list[int]]) -> None:
        """Merge the classes that really are interchangeable; fingerprints can collide.

        They are if each merged cut set stands for every combination of their members.
        """
        while classes:
            leader = list(range(len(self._variables.costs)))
            size = {members[0]: len(members) for members in classes}
            for members in classes:
                for variable in members:
                    leader[variable] = members[0]
            counts = {demand: Counter(_renamed(s, leader)) for demand, s in self.sums.items()}
            wrong: set[int] = set()
            for variables, count in chain.from_iterable(c.items() for c in counts.values()):
                merging = [variable for variable in variables if variable in size]
                if len(set(merging)) < len(merging) or count != prod(map(size.__getitem__, merging)):
                    wrong.update(merging)
            if wrong:
                classes = [members for members in classes if members[0] not in wrong]
                continue
            for first, *others in classes:
                for other in others:
                    leader[first] = self._variables.either(leader[first], other)
            self.sums = {demand: set(_renamed(sums, leader)) for demand, sums in counts.items()}
            return

    def _drop_supersets(self) -> bool:
        """Drop a sum that contains one with as high a total. Floors were applied before."""
        dropped = False
        if sum(map(len, self.sums.values())) > _MOST_FOR_SUPERSETS:
            return False
        for demand, sums in self.sums.items():
            by_first: dict[int, list[tuple[_Sum, bool]]] = {}
            for other, others in self.sums.items():
                if other.credit == demand.credit and other.total >= demand.total:
                    for part in others:
                        if len(set(part)) == len(part):
                            by_first.setdefault(part[0], []).append((part, other is demand))
            for whole in list(sums):
                members = set(whole)
                parts = chain.from_iterable(by_first.get(variable, ()) for variable in members)
                if any(members.issuperset(p) and not (own and p == whole) for p, own in parts):
                    sums.remove(whole)
                    dropped = True
        return dropped


def _renamed(sums: Iterable[_Sum], new: list[int]) -> Iterator[_Sum]:
    rename = new.__getitem__
    return (tuple(sorted(map(rename, variables))) for variables in sums)
