"""Comparing the two statements of a standard's rule, and finding the sum for some schemes.

Both rest on one list of cut sets, given as the ranks of independent members. Raising a member or
adding one never breaks a scheme or a sum, so it is enough to grow each cut set until it meets a
scheme. That makes the list short, and the comparison complete.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from apportion.study.standard import Demand, Rule, Standard
from apportion.support.errors import NOWHERE, InputError, Place

_HIGHEST_TOTAL = 40
_Members = tuple[int, ...]  # the ranks of independent members, highest first


@lru_cache(64)
def confirm(standard: Standard, place: Place = NOWHERE) -> None:
    """Refuse a standard whose levels, rule and demand do not fit together."""
    if fault := next(_faults(standard), None):
        raise InputError(f"standard '{standard.name}' disagrees with itself: {fault}", place)


def demand_for(rule: Rule, level_count: int) -> Demand | None:
    """The sum with the smallest total that accepts exactly what a rule does, if there is one."""
    ranks = range(level_count)
    if rule.floor >= rule.target:  # the floor says it all
        return Demand(rule.target, rule.floor, tuple(int(r >= rule.floor) for r in ranks), 1)
    by_highest: dict[int, list[tuple[_Members, bool]]] = {rank: [] for rank in ranks}
    for members, valid in _verdicts(rule, level_count, _HIGHEST_TOTAL):
        by_highest[members[0]].append((members, valid))

    def completed(credit: tuple[int, ...], total: int) -> Iterator[tuple[int, ...]]:
        """Each way to give credit to the remaining ranks, from the lowest up."""
        if len(credit) == level_count:
            yield credit
            return
        for step in range(max(credit, default=0), total + 1):
            longer = (*credit, step)
            cases = by_highest[len(credit)]
            if all((_credit(members, longer) >= total) == valid for members, valid in cases):
                yield from completed(longer, total)

    for total in range(1, _HIGHEST_TOTAL + 1):
        for credit in completed((0,) * rule.floor, total):
            return Demand(rule.target, rule.floor, credit, total)
    return None


def _faults(standard: Standard) -> Iterator[str]:
    levels = standard.levels
    if len(levels) < 2:
        yield "it needs two levels or more"
    if len(standard.colours) not in (0, len(levels)):
        yield f"it has {len(levels)} levels, but {len(standard.colours)} colours"
    for name, rank in standard.classes.items():
        if rank not in standard.ranks:
            yield f"the class '{name}' stands for no level"
    for rank, level in enumerate(levels):
        if standard.rank(level) != rank or standard.rank(standard.labelled(level)) != rank:
            yield f"the name of the level '{level}' also reads as another level"
    for variant in standard.variants:
        for target in standard.ranks:
            where = f"at target {levels[target]}" + (f" under {variant}" if variant else "")
            rule, demand = standard.rule(target, variant), standard.demand(target, variant)
            yield from (f"{where}, {f}" for f in _rule_faults(standard, target, rule, demand))


def _rule_faults(standard: Standard, target: int, rule: Rule, demand: Demand) -> Iterator[str]:
    levels, credit = standard.levels, demand.credit
    if not target == rule.target == demand.target:
        yield "the Rule or the Demand names another target"
    if rule.floor != demand.floor or rule.floor not in range(target + 1):
        yield "the Rule and the Demand need one floor, at or below the target"
    if len(credit) != len(levels) or any(low > high for low, high in pairwise((0, *credit))):
        yield "the Demand needs a credit for each level, from 0 up and never falling"
    for ranks, name in rule.schemes:
        if not ranks or any(rank not in standard.ranks for rank in ranks):
            yield f"the scheme '{name}' names no level, or one that does not exist"
        if standard.pairwise and len(ranks) != 2:
            yield f"the scheme '{name}' needs two members, since dependence is pairwise"
        if len(ranks) == 1 and ranks[0] < target:
            yield f"the scheme '{name}' lets a single member stay below the target"
    for members, valid in _verdicts(rule, len(levels), max(1, demand.total)):
        if valid != (_credit(members, credit) >= demand.total):
            accepts, rejects = ("Rule", "Demand") if valid else ("Demand", "Rule")
            example = " + ".join(levels[rank] for rank in members)
            yield f"the {accepts} accepts independent members at {example}, but not the {rejects}"


def _verdicts(rule: Rule, level_count: int, total: int) -> Iterator[tuple[_Members, bool]]:
    """Cut sets with no member under the floor, shortest first, and whether the rule accepts each.

    `total` bounds that of any sum which they are to be compared with.
    """
    schemes = [sorted(scheme.ranks, reverse=True) for scheme in rule.schemes]
    longest = max([2, *map(len, schemes)])
    pending: list[_Members] = [(rank,) for rank in range(rule.floor, level_count)]
    for members in pending:
        for rank in range(rule.floor, members[-1] + 1):
            grown = (*members, rank)
            settled = rule.floor >= rule.target or any(_fits(grown, s) for s in schemes)
            yield grown, settled or rank >= rule.target
            if not settled and len(grown) < longest:
                pending.append(grown)
            elif not settled:
                # No further member helps a scheme now, so no number of them may reach the total.
                low = min(rank, rule.target - 1)
                yield (*grown, low), False
                yield (*grown, *[low] * total), False


def _fits(members: _Members, scheme: Sequence[int]) -> bool:
    pairs = zip(members, scheme, strict=False)
    return len(members) >= len(scheme) and all(has >= needs for has, needs in pairs)


def _credit(members: _Members, credit: Sequence[int]) -> int:
    return sum(credit[rank] for rank in members)
