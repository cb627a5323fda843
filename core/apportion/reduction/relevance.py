"""Which events are in some minimal cut set. A floor applies to exactly those."""

from __future__ import annotations

from apportion.budget import Budget
from apportion.errors import OutOfTimeError
from apportion.reduction.circuit import Circuit
from apportion.reduction.circuit_sat import CircuitSat
from apportion.reduction.condense import condensed


def relevant(circuit: Circuit, budget: Budget) -> tuple[set[int], set[int]]:
    """The leaves that are in a minimal cut set, and those still undecided when time ran out."""
    stands_for = {literal // 2: [literal // 2] for literal in circuit.literals()}

    def merge(_how: str, a: int, b: int) -> int:
        stands_for[a] += stands_for.pop(b)
        return a

    search = CircuitSat(condensed(circuit, lambda _how, _leaf: True, merge, budget), budget)
    found: set[int] = set()
    undecided = set(search.failed)
    try:
        _decide(search, found, undecided)
    except OutOfTimeError:
        pass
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
    for leaf in failed:
        while leaf in undecided:
            sat.budget.report(f"finding the events in minimal cut sets: {len(undecided)} to go")
            only = [literal if other == leaf else -literal for other, literal in repaired.items()]
            if not sat.solve([*only, failed[leaf], safe]):
                undecided.remove(leaf)
                sat.add([-failed[leaf]])
                break
            order = sorted(search.solution(), key=lambda i: (i == leaf, i in undecided))
            cut_set = search.minimal(order)
            found.update(cut_set)
            undecided.difference_update(cut_set)
            sat.add([-failed[member] for member in cut_set])
