"""What the statements leave open, and the conflict if they leave nothing.

With no limit on resources, it is best to keep everything apart that may be. So the demands can be
met exactly if they are met then, which takes no search.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product

from apportion.sdk import merged
from apportion_plugins.resources.demands import Demands, Pair, Statement


def pairs_across(statement: Statement) -> Iterator[Pair]:
    """Each pair with members on different sides, in sorted order."""
    for one, other in combinations(statement.sides, 2):
        yield from ((min(pair), max(pair)) for pair in product(one, other))


class Freedom:
    """Members that must share a resource make a block, which goes by the name of one of them."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._block = merged(own.names for own in statements if own.kind == "together")
        self._unit = merged(own.names for own in statements if own.merges)
        self._dependent = {
            p for own in statements if own.kind == "dependent" for p in pairs_across(own)
        }
        self.required = {
            p for own in statements if own.kind == "independent" for p in pairs_across(own)
        }
        self.numbers: dict[str, set[int]] = {}
        for own in statements:
            if own.resource is not None and own.names:
                self.numbers.setdefault(self.block(own.names[0]), set()).add(own.resource)

    def block(self, member: str) -> str:
        """The block of a member."""
        return self._block.get(member, member)

    def allows(self, pair: Pair) -> bool:
        """Whether a sorted pair can be independent."""
        a, b = pair
        is_one_unit = self._unit.get(a, a) == self._unit.get(b, b)
        return self.block(a) != self.block(b) and not is_one_unit and pair not in self._dependent

    def teams(self, cut_set: Iterable[str], size: int) -> Iterator[list[Pair]]:
        """The pairs of each choice of so many members that can all be independent."""
        members = sorted(cut_set)
        for team in combinations(members, min(size, len(members))):
            if all(map(self.allows, pairs := list(combinations(team, 2)))):
                yield pairs

    def is_contradictory(self) -> bool:
        """Whether the statements clash by themselves."""
        has_two = any(len(own) > 1 for own in self.numbers.values())
        return has_two or not all(map(self.allows, self.required))


def conflict(demands: Demands) -> list[str]:
    """Demands that cannot all hold, none of them needless. Empty if they can."""

    def can_be_met(cut_set: frozenset[str], freedom: Freedom) -> bool:
        return next(freedom.teams(cut_set, demands.size), None) is not None

    whole = Freedom(demands.statements)
    by_size = [] if whole.is_contradictory() else sorted(demands.cut_sets, key=len)
    failing = [own for own in by_size if not can_be_met(own, whole)][:1]
    if not failing and not whole.is_contradictory():
        return []
    kept = list(demands.statements)
    for statement in demands.statements:
        rest = [own for own in kept if own is not statement]
        freedom = Freedom(rest)
        if freedom.is_contradictory() or not all(can_be_met(own, freedom) for own in failing):
            kept = rest
    needs = [
        f"cut set {{{', '.join(sorted(own))}}} of {demands.cut_sets[own]} needs "
        f"{min(demands.size, len(own))} independent members"
        for own in failing
    ]
    return [*needs, *(statement.text for statement in kept)]
