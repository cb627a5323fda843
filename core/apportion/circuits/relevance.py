"""Which events are in some minimal cut set. A floor applies to exactly those."""

from __future__ import annotations

from contextlib import suppress

from apportion.circuits.circuit import Circuit
from apportion.circuits.circuit_sat import CircuitSat
from apportion.circuits.condense import condensed
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError

_CHEAP_TURNS = 6


def relevant(circuit: Circuit, budget: Budget) -> tuple[set[int], set[int]]:
    """The leaves that are in a minimal cut set, and those still undecided when time ran out."""
    stands_for = {literal // 2: [literal // 2] for literal in circuit.literals()}
    nodes = [node for _, inputs in circuit.under(*circuit.tops).gates for node in inputs]
    if len(nodes) == len(set(nodes)) and not any(node > 0 and node & 1 for node in nodes):
        return set(stands_for), set()  # nothing is used twice, so nothing can be absorbed

    def merge(_how: str, a: int, b: int) -> int:
        stands_for[a] += stands_for.pop(b)
        return a

    small = condensed(circuit, lambda _how, _leaf: True, merge, budget)
    found: set[int] = set()
    undecided = {literal // 2 for literal in small.literals()}
    with suppress(OutOfTimeError):
        _decide(CircuitSat(small, budget), found, undecided)
    return (
        {leaf for merged in found for leaf in stands_for[merged]},
        {leaf for merged in undecided for leaf in stands_for[merged]},
    )


def _decide(search: CircuitSat, found: set[int], undecided: set[int]) -> None:
    """For each leaf, look for failures that reach the top with it and do not without it."""
    sat, failed = search.sat, search.failed
    repaired = {leaf: sat.new() for leaf in failed}
    copy = search.encode({i: search.counting.all_of([x, -repaired[i]]) for i, x in failed.items()})
    if search.monotone:
        for node, literal in copy.items():
            if node < 0:
                sat.add([-literal, search.nodes[node]])
    safe = -copy[search.circuit.tops[0]]
    turn = 0
    while undecided:
        turn += 1
        for leaf in (leaf for leaf in failed if leaf in undecided):
            sat.budget.report(f"finding the events in minimal cut sets: {len(undecided)} to go")
            only = [literal if other == leaf else -literal for other, literal in repaired.items()]
            sat.prefer([-literal for literal in failed.values()])
            if not sat.solve([*only, failed[leaf], safe]):
                undecided.remove(leaf)
                sat.add([-failed[leaf]])
                continue
            order = sorted(search.solution(), key=lambda i: (i == leaf, i in undecided))
            cut_set = search.minimal(order)
            found.update(cut_set)
            undecided.difference_update(cut_set)
            sat.add([-failed[member] for member in cut_set])
            if leaf in undecided and turn > _CHEAP_TURNS:
                _rule_out_alike(search, order, cut_set)


def _rule_out_alike(search: CircuitSat, solution: list[int], cut_set: list[int]) -> None:
    """With negations, a solution can need the leaf and still not be minimal, in countless ways.

    Some of its leaves were needless together. No minimal cut set can do without any of its leaves,
    so demand that leaving out those ones, where present, misses the top.
    """
    needless = [leaf for leaf in solution if leaf not in cut_set]
    for leaf in reversed(list(needless)):
        fewer = [other for other in needless if other != leaf]
        if fewer and search.lanes.run({2 * i: 1 for i in solution if i not in fewer}, 1):
            needless = fewer
    without = search.encode(search.failed | dict.fromkeys(needless, search.sat.FALSE))
    for leaf in needless:
        search.sat.add([-search.failed[leaf], -without[search.circuit.tops[0]]])
