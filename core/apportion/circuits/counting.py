"""Small numbers in a SAT solver, as lists of literals "at least 1", "at least 2", and so on."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.support.sat import Sat

Count = tuple[int, ...]
TRUE, FALSE = Sat.TRUE, Sat.FALSE


class Counting:
    """Gates and totalisers, defined in both directions, with constants folded and parts shared."""

    def __init__(self, sat: Sat) -> None:
        self._sat = sat
        self._conjunctions: dict[frozenset[int], int] = {}
        self._sums: dict[tuple[Count, Count, int], Count] = {}

    def all_of(self, literals: Sequence[int]) -> int:
        """A literal that is true when all of these are."""
        distinct = frozenset(literals) - {TRUE}
        if FALSE in distinct:
            return FALSE
        if len(distinct) <= 1:
            return min(distinct, default=TRUE)
        if distinct not in self._conjunctions:
            add, own = self._sat.add, self._sat.new()
            for literal in distinct:
                add([-own, literal])
            add([own, *(-literal for literal in distinct)])
            self._conjunctions[distinct] = own
        return self._conjunctions[distinct]

    def any_of(self, literals: Sequence[int]) -> int:
        """A literal that is true when one of these is."""
        return -self.all_of([-literal for literal in literals])

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        """A literal that is true when k of these are."""
        if k == len(literals):
            return self.all_of(literals)
        if k == 1:
            return self.any_of(literals)
        if 2 * k > len(literals) + 1:
            return -self.at_least(len(literals) - k + 1, [-literal for literal in literals])
        return self.total([(literal,) for literal in literals], k)[k - 1]

    def least(self, counts: Sequence[Count]) -> Count:
        """The smallest of some numbers of equal length."""
        return tuple(self.all_of(column) for column in zip(*counts, strict=True))

    def total(self, counts: Sequence[Count], cap: int) -> Count:
        """The sum, cut off at `cap`, as exactly `cap` literals."""
        while len(counts) > 1:
            pairs = range(0, len(counts) - 1, 2)
            odd = counts[len(counts) & ~1 :]
            counts = [*(self._plus(counts[i], counts[i + 1], cap) for i in pairs), *odd]
        return ((counts[0] if counts else ()) + (FALSE,) * cap)[:cap]

    def require(self, counts: Sequence[Count], total: int) -> None:
        """Make the sum reach a total."""
        half = len(counts) // 2
        left, right = self.total(counts[:half], total), self.total(counts[half:], total)
        for a, b in zip(left, reversed(right), strict=True):
            self._sat.add([a, b])

    def _plus(self, a: Count, b: Count, cap: int) -> Count:
        if (a, b, cap) not in self._sums:
            certain = (TRUE,) * (a.count(TRUE) + b.count(TRUE))
            x, y = (tuple(lit for lit in count if abs(lit) != TRUE) for count in (a, b))
            size = min(cap - len(certain), len(x) + len(y))
            rest = self._merge(x, y, size) if x and y else x + y
            self._sums[a, b, cap] = (certain + rest)[:cap]
        return self._sums[a, b, cap]

    def _merge(self, a: Count, b: Count, size: int) -> Count:
        add = self._sat.add
        out = [self._sat.new() for _ in range(size)]
        for i in range(min(len(a), size) + 1):
            if i > 10:
                self._sat.budget.check()
            for j in range(min(len(b), size - i) + 1):
                if i + j < size:
                    add([*a[i : i + 1], *b[j : j + 1], -out[i + j]])
                if i and j:
                    add([-a[i - 1], -b[j - 1], out[i + j - 1]])
                elif i or j:
                    add([-(a[i - 1] if i else b[j - 1]), out[i + j - 1]])
        return tuple(out)
