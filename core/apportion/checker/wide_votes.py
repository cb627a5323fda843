"""Clearing a tree with a wide vote, whose cut sets are too alike for a SAT solver.

Say that some inputs of a vote can be exchanged: each is an event, or an OR of events, that occurs
nowhere else and is independent of all others. A lower rank never mends a cut set. So if any cut
set fails, one fails that takes those inputs from the lowest rank up, and only those need a look.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from apportion.checker.judge import Judge
from apportion.study.gates import bottom_up
from apportion.study.records import Gate

_WIDE = 12


def is_wide_vote(gate: Gate) -> bool:
    """Whether only the worst cut sets through a gate may be looked at."""
    return gate.kind == "atleast" and len(gate.events) + len(gate.gates) > _WIDE


def worst_case(gates: Mapping[str, Gate], top: str, judge: Judge) -> dict[str, Gate] | None:
    """A tree with fewer cut sets, of which one fails if any does. None if it has no wide vote."""
    tree = {name: gates[name] for name in bottom_up(gates, [top])}
    wide = [name for name, gate in tree.items() if is_wide_vote(gate)]
    if not wide or any(gate.kind in ("not", "xor") for gate in tree.values()):
        return None
    events = [event for gate in tree.values() for event in gate.events]
    units = Counter(judge.members[event].unit for event in events if event in judge.members)
    uses = Counter(child for gate in tree.values() for child in gate.gates)

    def is_free(event: str) -> bool:
        member = judge.members.get(event)
        return member is not None and units[member.unit] == 1 and not member.groups

    def is_free_or(name: str) -> bool:
        gate = gates[name]
        return (
            gate.kind == "or"
            and uses[name] == 1
            and not gate.gates
            and all(map(is_free, gate.events))
        )

    for name in wide:
        gate = tree[name]
        free = [event for event in gate.events if is_free(event)]
        free += (min(gates[own].events, key=judge.rank) for own in gate.gates if is_free_or(own))
        free.sort(key=judge.rank)
        other_events = [event for event in gate.events if not is_free(event)]
        other_gates = [own for own in gate.gates if not is_free_or(own)]
        # Whatever the other inputs do, so many of the free ones must fail.
        needed = max(0, gate.k - len(other_events) - len(other_gates))
        rest = Gate(
            "atleast", [*free[needed : gate.k], *other_events], other_gates, gate.k - needed
        )
        tree[f"{name}\0"] = rest if rest.k else Gate("true")
        tree[name] = Gate("and", free[:needed], [f"{name}\0"])
    return tree
