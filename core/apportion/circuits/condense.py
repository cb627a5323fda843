"""Merging the leaves of a circuit that only ever act together."""

from __future__ import annotations

from collections.abc import Callable

from apportion.circuits.circuit import FALSE, TRUE, Circuit, kind, rewritten
from apportion.support.budget import Budget

_ROUNDS = 60
_OPPOSITE = {"or": "and", "and": "or", "vote": "vote"}

Merge = Callable[[str, int, int], int]
"""Given 'or' or 'and' and two leaves, the leaf that stands for both."""

MergeKey = Callable[[str, int], object]
"""Given 'or' or 'and' and a leaf, a key that it shares with those it may merge with, or None."""


def condensed(circuit: Circuit, merge_key: MergeKey, merge: Merge, budget: Budget) -> Circuit:
    """Simplify and merge until nothing changes. The circuit is valid after every round."""
    circuit = rewritten(circuit, {})
    for _ in range(_ROUNDS):
        if budget.spent:
            break
        replace = _closed_gates(circuit, merge_key, merge) or _twins(circuit, merge_key, merge)
        before, circuit = circuit, rewritten(circuit, replace)
        if not replace and sum(len(g[1]) for g in circuit[0]) >= sum(len(g[1]) for g in before[0]):
            break
    return circuit


def _closed_gates(circuit: Circuit, merge_key: MergeKey, merge: Merge) -> dict[int, int]:
    """Replace each gate whose inputs are used nowhere else by one leaf, bottom up."""
    parents = circuit.parents()
    tops = set(circuit.tops)
    negated = {literal ^ 1 for literal in circuit.literals() if literal & 1}
    replace: dict[int, int] = {}
    for index, vote in enumerate(circuit.gates):
        how, inputs = kind(vote), vote[1]
        if how == "vote" or any(len(parents[n]) > 1 or n in tops or n in negated for n in inputs):
            continue
        nodes = [replace.get(node, node) for node in inputs]
        if any(node < 0 or node & 1 for node in nodes):
            continue
        keys = {merge_key(how, node // 2) for node in nodes}
        if len(keys) == 1 and None not in keys:
            leaf = nodes[0] // 2
            for node in nodes[1:]:
                leaf = merge(how, leaf, node // 2)
            replace[~index] = 2 * leaf
    return replace


def _twins(circuit: Circuit, merge_key: MergeKey, merge: Merge) -> dict[int, int]:
    """Merge inputs of the same OR gates only, or of the same AND gates only."""
    parents = circuit.parents()
    tops = set(circuit.tops)
    replace: dict[int, int] = {}
    twins: dict[tuple[str, object, tuple[int, ...], tuple[int, ...]], list[int]] = {}
    for leaf in sorted({literal // 2 for literal in circuit.literals()}):
        failed, working = parents.get(2 * leaf, []), parents.get(2 * leaf + 1, [])
        if 2 * leaf in tops:
            continue
        if not failed:
            replace[2 * leaf + 1] = TRUE  # its failure never helps, so it is in no minimal set
            continue
        kinds = {kind(circuit.gates[~gate]) for gate in failed}
        kinds |= {_OPPOSITE[kind(circuit.gates[~gate])] for gate in working}
        how = kinds.pop()
        if not kinds and how != "vote" and (key := merge_key(how, leaf)) is not None:
            twins.setdefault((how, key, tuple(failed), tuple(working)), []).append(leaf)
    for (how, *_), (first, *others) in twins.items():
        leaf = first
        for other in others:
            leaf = merge(how, leaf, other)
            replace[2 * other], replace[2 * other + 1] = (
                (FALSE, TRUE) if how == "or" else (TRUE, FALSE)
            )
        if others:
            replace[2 * first], replace[2 * first + 1] = 2 * leaf, 2 * leaf + 1
    return replace
