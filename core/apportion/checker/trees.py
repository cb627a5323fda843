"""Searching a tree for the minimal cut sets that break a rule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from apportion.checker.judge import Judge, independent
from apportion.checker.tree_sat import TreeSat
from apportion.study.model import Member


def rejected_in_tree(tree: TreeSat, judge: Judge) -> Iterator[tuple[str, ...]]:
    """Every minimal cut set that the judge rejects, each once."""
    for cut_set in chain(_without_scheme(tree, judge), _below_floor(tree, judge)):
        if not judge.accepts(cut_set):
            yield cut_set


def _without_scheme(tree: TreeSat, judge: Judge) -> Iterator[tuple[str, ...]]:
    """Minimal cut sets that may meet no scheme, although a member is below the target.

    The solver is asked for any such set of failures that reaches the top, and that set is shrunk to
    a minimal one. Every minimal cut set of this kind is itself a solution, so none is missed.

    At first it is told only of the schemes among members that are in no group. It learns of
    a scheme among others when it brings a cut set that meets one.
    """
    sat, rule = tree.sat, judge.rule
    asked = sat.new()  # the clauses below hold only while this is assumed
    below_target = [x for event, x in tree.counted.items() if judge.rank(event) < rule.target]
    sat.add([-asked, *below_target])

    def failed_at(events: Iterable[str], rank: int) -> int:
        """A literal for "one of these events has failed, and is at this rank or above"."""
        return tree.some([tree.failed[event] for event in events if judge.rank(event) >= rank])

    units: dict[str, list[str]] = {}
    events_of: dict[Member, list[str]] = {}
    for event in tree.counted:
        member = judge.members[event]
        events_of.setdefault(member, []).append(event)
        if not member.groups:
            units.setdefault(member.unit, []).append(event)

    # A scheme such as (2, 1, 1) asks for one unit at rank 2 or above, and three at 1 or above.
    schemes = [sorted(scheme.ranks, reverse=True) for scheme in rule.schemes]
    most_asked: dict[int, int] = {}
    for ranks in schemes:
        for count, rank in enumerate(ranks, 1):
            most_asked[rank] = max(count, most_asked.get(rank, 0))
    count_at = {}
    for rank, most in most_asked.items():
        literals = [failed_at(events, rank) for events in units.values()]
        count_at[rank] = tree.counter([x for x in literals if x != sat.FALSE], most)
    for ranks in schemes:
        sat.add([-asked, *(-count_at[rank][count] for count, rank in enumerate(ranks, 1))])

    for cut_set in tree.minimal_cut_sets([asked]):
        yield cut_set
        for scheme, (*firsts, _) in islice(judge.ways(cut_set), 1):
            # Any member that is independent of the first ones could take the place of the last.
            lasts = (m for m in events_of if all(independent(m, first) for first in firsts))
            last = failed_at((event for m in lasts for event in events_of[m]), min(scheme.ranks))
            sat.add([-asked, -last, *(-failed_at(events_of[first], 0) for first in firsts)])


def _below_floor(tree: TreeSat, judge: Judge) -> Iterator[tuple[str, ...]]:
    """Minimal cut sets that may hold an event below the floor.

    An event is in a minimal cut set only if some failures reach the top with it, and do not once it
    is mended. So the solver gets a second copy of the tree, in which that one event works.
    """
    low = [event for event in tree.counted if judge.rank(event) < judge.rule.floor]
    if not low:
        return
    mended = {event: tree.sat.new() for event in low}
    after = tree.failed | {e: -tree.some([-tree.failed[e], x]) for e, x in mended.items()}
    second = tree.copy(after)
    if tree.coherent:  # mending never makes a gate true, and saying so speeds up the search
        for before, later in zip(tree.gate_literals, second, strict=True):
            tree.sat.add([before, -later])
    for event in low:
        only = [x if other == event else -x for other, x in mended.items()]
        yield from tree.minimal_cut_sets([*only, tree.failed[event], -second[-1]], event)
        tree.sat.add([-tree.failed[event]])  # no minimal cut set with it is left
