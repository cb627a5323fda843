"""What a solver gets and what it returns. Nothing here depends on the standard."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from apportion.circuits.circuit import Circuit
from apportion.study.standard import Demand

Depth = Literal["full", "lossless", "none"]
"""How far a study is reduced. `full` keeps an optimum, `lossless` keeps every optimal or minimal
allocation, and `none` keeps every element and cut set, with trees turned into lists."""

Pair = tuple[str, str]
"""Two members whose independence is claimed, in sorted order."""

Prices = tuple[int | None, ...]
"""The cost of each rank of a variable. None forbids the rank."""


NO_UNIT = -1


class Need(NamedTuple):
    """The `credit` of these variables' ranks adds up to `total`. A variable may count twice."""

    variables: tuple[int, ...]
    credit: tuple[int, ...]
    total: int
    claims: tuple[Pair, ...] = ()

    def lack(self, ranks: Sequence[int]) -> int:
        """By how much an allocation falls short; 0 or less if it does not."""
        credit = self.credit
        return self.total - sum([credit[ranks[variable]] for variable in self.variables])


Row = tuple[Need, ...]
"""What one cut set asks for. It is met when ANY ONE of its needs is; it does not need them all.

Most rows have one need. Raising a rank never breaks a row.
"""


class Relation(NamedTuple):
    """The rank of `high` is at least that of `low` plus `gap`."""

    high: int
    low: int
    gap: int


class Leaf(NamedTuple):
    """An event: the variable that holds its rank, the unit that counts once, and its groups.

    A condition has the unit `NO_UNIT`, and a variable whose only rank is the lowest. It is no
    member of a cut set, and no set of conditions alone reaches the top of a `Tree`.
    """

    variable: int
    unit: int
    groups: frozenset[int] = frozenset()

    @property
    def is_condition(self) -> bool:
        """Whether the event is a condition."""
        return self.unit == NO_UNIT

    def independent_of(self, other: Leaf) -> bool:
        """Whether the two can back each other up."""
        return self.unit != other.unit and self.groups.isdisjoint(other.groups)


class Tree(NamedTuple):
    """Cut sets that are not listed. A `Separator` finds those that an allocation leaves short.

    In any set of leaves that reaches the top, the `credit` of the distinct units must add up to
    the demand's total. If the tree is `additive`, that is also enough.
    """

    circuit: Circuit
    leaves: tuple[Leaf, ...]
    demand: Demand
    credit: tuple[int, ...]
    additive: bool


class Problem(NamedTuple):
    """Choose a rank for each variable, at the least cost, so that all of this holds:

    - each variable's rank has a cost in `costs`, not None;
    - in each of the `rows`, at least one need is met;
    - each of the `relations` is kept;
    - in each of the `trees`, a `Separator` finds no cut set that falls short.

    `ceiling` is the highest choice within the relations, and is known to be valid. Each distinct
    claim of the needs relied on costs `claim_cost`, and there are at most `claim_limit`.
    `names` and `row_names` are filled only where nothing was merged.
    """

    costs: tuple[Prices, ...]
    rows: tuple[Row, ...]
    relations: tuple[Relation, ...]
    trees: tuple[Tree, ...]
    ceiling: tuple[int, ...]
    claim_cost: int = 0
    claim_limit: int | None = None
    standard: str = ""
    names: tuple[str, ...] = ()
    row_names: tuple[str, ...] = ()

    @property
    def level_count(self) -> int:
        """How many ranks there are: the length of each variable's costs, and of each credit."""
        return len(self.costs[0])

    def allowed(self, variable: int) -> list[int]:
        """The ranks that a variable may take, lowest first."""
        return [rank for rank, cost in enumerate(self.costs[variable]) if cost is not None]

    def cost(self, ranks: Sequence[int]) -> int:
        """What allowed ranks cost, without claims."""
        return sum([prices[rank] or 0 for prices, rank in zip(self.costs, ranks, strict=True)])

    def rise(self, ranks: Sequence[int], variable: int) -> float:
        """What the next rank of a variable adds to the cost. Infinite at its highest."""
        now, *higher = (p for p in self.costs[variable][ranks[variable] :] if p is not None)
        return higher[0] - now if higher else float("inf")

    def raise_one(self, ranks: list[int], variable: int) -> None:
        """Move a variable to its next rank, and with it those that must stay above it."""
        ranks[variable] = next(rank for rank in self.allowed(variable) if rank > ranks[variable])
        self.keep_relations(ranks)

    def keep_relations(self, ranks: list[int]) -> None:
        """Raise ranks as little as it takes to meet every relation."""
        while broken := [r for r in self.relations if ranks[r.high] < ranks[r.low] + r.gap]:
            for high, low, gap in broken:
                least = max(ranks[high], ranks[low] + gap)
                ranks[high] = next(rank for rank in self.allowed(high) if rank >= least)

    @property
    def least_cost(self) -> int:
        """The cost if every variable could take its cheapest rank."""
        return sum(min(cost for cost in prices if cost is not None) for prices in self.costs)


class Outcome(NamedTuple):
    """A solver's best ranks, or None, and what it proved: no valid choice costs under `bound`.

    The ranks are optimal when `bound` equals their cost.
    """

    ranks: tuple[int, ...] | None
    bound: int | None = None
    claims: frozenset[Pair] = frozenset()


def undecomposed(variables: Iterable[int], demand: Demand) -> Need:
    """All of these variables are at the demand's target."""
    distinct = tuple(sorted(set(variables)))
    at_target = tuple(int(rank >= demand.target) for rank in range(len(demand.credit)))
    return Need(distinct, at_target, len(distinct))


def row_for(leaves: Iterable[Leaf], demand: Demand, least: int = 2) -> Row:
    """What a cut set asks for, apart from the floor. A scheme needs `least` members."""
    members = sorted(
        {leaf for leaf in leaves if not leaf.is_condition}, key=lambda m: (m[:2], sorted(m.groups))
    )
    teams = [team for team in _teams(members, max(least, demand.total)) if len(team) >= least]
    if not teams:
        return (undecomposed((leaf.variable for leaf in members), demand),)
    needs = (tuple(sorted(leaf.variable for leaf in team)) for team in teams)
    return tuple(dict.fromkeys(Need(variables, demand.credit, demand.total) for variables in needs))


def _teams(members: Sequence[Leaf], most: int) -> Iterator[list[Leaf]]:
    """Sets of mutually independent members. Any such set of up to `most` lies in one of them."""
    coupled = [a for a in members if any(a is not b and not a.independent_of(b) for b in members)]
    free = [leaf for leaf in members if leaf not in coupled]
    pending: list[tuple[list[Leaf], int]] = [([], 0)]
    for team, start in pending:
        fitting = [n for n, a in enumerate(coupled) if all(map(a.independent_of, team))]
        if len(team) == most or not fitting:
            yield free + team
        else:
            pending += (([*team, coupled[n]], n + 1) for n in fitting if n >= start)
