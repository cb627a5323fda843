"""Searching a tree for the minimal cut sets that break a rule."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, permutations

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.study.model import Member
from apportion.study.records import Gate
from apportion.support.budget import Budget


def rejected_in_tree(
    gates: Mapping[str, Gate], top: str, judge: Judge, budget: Budget
) -> Iterator[tuple[str, ...]]:
    """Every minimal cut set that the judge rejects, each once."""
    tree = TreeSat(gates, top, budget)
    for cut_set in chain(_without_scheme(tree, judge), _below_floor(tree, judge)):
        if not judge.accepts(cut_set):
            yield cut_set


def _without_scheme(tree: TreeSat, judge: Judge) -> Iterator[tuple[str, ...]]:
    """A subset of a set that meets no scheme meets none either, so nothing is missed."""
    sat, rule = tree.sat, judge.rule
    asked = sat.new()
    sat.add([-asked, *(x for event, x in tree.failed.items() if judge.rank(event) < rule.target)])
    units: dict[str, list[str]] = {}
    for event in tree.failed:
        units.setdefault(judge.members[event].unit, []).append(event)

    def at(events: list[str], rank: int) -> int:
        return tree.some([tree.failed[event] for event in events if judge.rank(event) >= rank])

    grouped: dict[Member, list[str]] = {}
    free = []
    for events in units.values():
        if (member := judge.members[events[0]]).groups:
            grouped[member] = events
        else:
            free.append(events)
    depth: dict[int, int] = {}
    for scheme in rule.schemes:
        for position, rank in enumerate(sorted(scheme.ranks, reverse=True), 1):
            depth[rank] = max(position, depth.get(rank, 0))
    free_at = {
        rank: tree.counter([x for events in free if (x := at(events, rank)) != sat.FALSE], most)
        for rank, most in depth.items()
    }
    grouped_at = {(m, rank): at(events, rank) for m, events in grouped.items() for rank in depth}
    for scheme in rule.schemes:
        ranks = sorted(scheme.ranks, reverse=True)
        sat.add([-asked, *(-free_at[rank][n] for n, rank in enumerate(ranks, 1))])
        # Groups exist only under a pairwise standard, whose schemes have two members.
        for first, second in permutations(ranks) if grouped else ():
            for a in grouped:
                sat.add([-asked, -grouped_at[a, first], -free_at[second][1]])
                for b in grouped:
                    if independent(a, b):
                        sat.add([-asked, -grouped_at[a, first], -grouped_at[b, second]])
    return tree.minimal_cut_sets([asked])


def _below_floor(tree: TreeSat, judge: Judge) -> Iterator[tuple[str, ...]]:
    """A minimal cut set with an event reaches the top, and does not once that event is mended."""
    low = [event for event in tree.failed if judge.rank(event) < judge.rule.floor]
    if not low:
        return
    mended = {event: tree.sat.new() for event in low}
    after = tree.failed | {e: -tree.some([-tree.failed[e], x]) for e, x in mended.items()}
    second = tree.copy(after)
    if tree.coherent:
        for before, later in zip(tree.gate_literals, second, strict=True):
            tree.sat.add([before, -later])
    for event in low:
        only = [x if other == event else -x for other, x in mended.items()]
        yield from tree.minimal_cut_sets([*only, tree.failed[event], -second[-1]], event)
        tree.sat.add([-tree.failed[event]])  # no minimal cut set with it is left
