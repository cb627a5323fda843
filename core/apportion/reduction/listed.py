"""Reducing listed cut sets: single points of failure, interchangeable members, supersets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, combinations, compress, filterfalse, repeat
from math import prod
from operator import and_
from typing import TypeVar

from apportion.problem.problem import Leaf, Need, Row, row_for
from apportion.reduction.variables import Variables
from apportion.study.standard import Demand
from apportion.support.budget import Budget

T = TypeVar("T")
_Sum = tuple[int, ...]
_MOST_FOR_SUPERSETS = 3000  # the search for them is quadratic


class OpenLists:
    """The listed cut sets that are not yet met.

    One whose members are all independent is kept in `sums`, as its variables. Others are `rows`.
    """

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self.sums: dict[Demand, set[_Sum]] = {}
        self.rows: dict[Row, None] = {}
        leaves = variables.leaf
        # Cut sets are first written as sets of units, so that a unit counts once. To save a second
        # pass, a unit's code is its variable. Further units of one variable get codes beyond those.
        self._variable_of = list(range(len(variables.costs)))
        first: dict[int, int] = {}
        codes: dict[int, int] = {}
        for variable, unit, _ in leaves.values():
            if unit not in codes:
                is_first = first.setdefault(variable, unit) == unit
                codes[unit] = variable if is_first else len(self._variable_of)
                self._variable_of += [] if is_first else [variable]
        self._code_of = {event: codes[leaf.unit] for event, leaf in leaves.items()}
        self._shares_units = len(leaves) > len(codes)
        self._shares_variables = len(codes) > len(first)
        self._grouped = {event for event, leaf in leaves.items() if leaf.groups}

    def add(self, cut_sets: Sequence[Sequence[str]], demand: Demand) -> None:
        """Take in one hazard's cut sets, and raise what its floor and single points force."""
        variables, leaves = self._variables, self._variables.leaf
        if demand.floor:
            for event in set(chain.from_iterable(cut_sets)):
                variables.restrict(leaves[event].variable, low=demand.floor)
        grouped = self._grouped
        plain = filter(grouped.isdisjoint, cut_sets) if grouped else cut_sets
        coded = map(frozenset, _mapped(self._code_of.__getitem__, plain))
        # By component most cut sets repeat, and then it pays to sort each only once.
        found = set(map(tuple, map(sorted, set(coded) if self._shares_units else coded)))
        sums = self.sums.setdefault(demand, set())
        for codes in [codes for codes in found if len(codes) == 1]:
            variables.restrict(self._variable_of[codes[0]], low=demand.target)
            found.remove(codes)
        sums.update(_renamed(found, self._variable_of) if self._shares_variables else found)
        for cut_set in filterfalse(grouped.isdisjoint, cut_sets) if grouped else ():
            self.add_one([leaves[event] for event in cut_set], demand)

    def add_one(self, leaves: Sequence[Leaf], demand: Demand) -> None:
        """Take in a cut set whose floor has been applied."""
        row = row_for(leaves, demand)
        if not any(a.independent_of(b) for a, b in combinations(leaves, 2)):
            for variable in row[0].variables:
                self._variables.restrict(variable, low=demand.target)
        elif len(row) == 1:
            self.sums.setdefault(demand, set()).add(tuple(sorted(row[0].variables)))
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
            if credited := set(compress(range(len(credits)), credits)):
                helped = [*filterfalse(credited.isdisjoint, sums)]
                met = map(demand.total.__le__, map(sum, _mapped(credits.__getitem__, helped)))
                sums.difference_update(compress(helped, met))

    def simplify(self, elsewhere: set[int], budget: Budget) -> None:
        """Merge interchangeable variables that are not used `elsewhere`, and drop supersets."""
        pinned = elsewhere | self._in_rows()
        self._drop_supersets()
        for _ in range(3):
            classes = [] if budget.spent else self._lookalikes(pinned)
            self._merge(classes)
            if not classes or not self._drop_supersets():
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
        """Classes of variables that probably have the same partners in their cut sets.

        Each variable gets a random mark. Its fingerprint is the sum, over its cut sets, of the
        product of its partners' marks.
        """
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
            merge_key = (
                self._variables.merge_key(variable) if total and variable not in pinned else None
            )
            if merge_key is not None:
                classes.setdefault((total // marks[variable], merge_key), []).append(variable)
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
                if len(set(merging)) < len(merging) or count != prod(
                    map(size.__getitem__, merging)
                ):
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
            holders: dict[int, int] = {}  # for each variable, a bit for each sum that holds it
            bits = {whole: 1 << position for position, whole in enumerate(sums)}
            for whole, bit in bits.items():
                for variable in whole:
                    holders[variable] = holders.get(variable, 0) | bit
            needless = 0
            for other, parts in self.sums.items():
                if other.credit != demand.credit or other.total < demand.total:
                    continue
                for part in sorted(parts, key=len):
                    own = bits[part] if other is demand else 0
                    if not own & needless and len(set(part)) == len(part):
                        needless |= reduce(and_, map(holders.get, part, repeat(0))) & ~own
            sums -= {whole for whole, bit in bits.items() if bit & needless}
            dropped |= bool(needless)
        return dropped


def _renamed(sums: Iterable[_Sum], new: list[int]) -> Iterator[_Sum]:
    return map(tuple, map(sorted, _mapped(new.__getitem__, sums)))


def _mapped(function: Callable[[T], int], rows: Iterable[Iterable[T]]) -> Iterator[Iterator[int]]:
    """The function over each row's items, with no Python loop: there can be a million rows."""
    return map(map, repeat(function), rows)
