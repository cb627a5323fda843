"""Fault trees as circuits of votes over events that have failed or are working.

A node is a number. Leaf `i` has failed at `2 * i` and works at `2 * i + 1`; gate `j` is `~j`.
Negations are pushed down to the leaves, and a gate comes after its inputs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from apportion.study.gates import bottom_up, vote_of
from apportion.study.records import Gate
from apportion.support.names import natural

TRUE, FALSE = ~0, ~1
Vote = tuple[int, tuple[int, ...]]
"""How many of which inputs must be true."""


class Circuit(NamedTuple):
    """Gates, and the nodes that are top events."""

    gates: tuple[Vote, ...]
    tops: tuple[int, ...]

    def literals(self) -> set[int]:
        """The leaf nodes in use."""
        nodes = [self.tops, *(inputs for _, inputs in self.gates)]
        return {node for inputs in nodes for node in inputs if node >= 0}

    def parents(self) -> dict[int, list[int]]:
        """The gates that use each node."""
        parents: dict[int, list[int]] = {}
        for index, (_, inputs) in enumerate(self.gates):
            for node in inputs:
                parents.setdefault(node, []).append(~index)
        return parents

    def under(self, *tops: int) -> Circuit:
        """Only the gates that these nodes depend on."""
        live, pending = {TRUE, FALSE}, [top for top in tops if top < 0]
        while pending:
            if (node := pending.pop()) not in live:
                live.add(node)
                pending += (child for child in self.gates[~node][1] if child < 0)
        kept = sorted(live, reverse=True)
        new = {node: ~index for index, node in enumerate(kept)}
        votes = (self.gates[~node] for node in kept)
        gates = tuple((k, tuple(new.get(n, n) for n in inputs)) for k, inputs in votes)
        return Circuit(gates, tuple(new.get(top, top) for top in tops))


def kind(vote: Vote) -> str:
    """'or', 'and' or 'vote'."""
    k, inputs = vote
    return "vote" if not inputs else "or" if k == 1 else "and" if k == len(inputs) else "vote"


class Builder:
    """Makes a circuit in which constants are folded and equal gates are one gate."""

    def __init__(self, gates: Sequence[Vote] = ((0, ()), (1, ()))) -> None:
        self.gates = list(gates)
        self._known: dict[Vote, int] = {}

    def vote(self, k: int, inputs: Iterable[int]) -> int:
        """The node that is true when k of the inputs are."""
        nodes = [node for node in inputs if node != FALSE]
        k -= nodes.count(TRUE)
        nodes = [node for node in nodes if node != TRUE]
        if k <= 0 or k > len(nodes):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(nodes)):
            distinct, is_or = set(nodes), k == 1
            if any(node >= 0 and node ^ 1 in distinct for node in distinct):
                return TRUE if is_or else FALSE
            nodes = [n for n in distinct if not self._absorbed(n, distinct, is_or)]
            k = 1 if is_or else len(nodes)
        if len(nodes) == 1:
            return nodes[0]
        vote = (k, tuple(sorted(nodes)))
        if vote not in self._known:
            self._known[vote] = ~len(self.gates)
            self.gates.append(vote)
        return self._known[vote]

    def join(self, how: str, inputs: Sequence[int]) -> int:
        """The "or" or the "and" of the inputs."""
        return self.vote(1 if how == "or" else len(inputs), inputs)

    def finish(self, tops: Iterable[int]) -> Circuit:
        """The circuit of these tops, without the gates that they do not use."""
        return Circuit(tuple(self.gates), ()).under(*tops)

    def _absorbed(self, node: int, siblings: set[int], is_or: bool) -> bool:
        """Whether a sibling makes this input needless, as x does (x and y) under an OR."""
        if node >= 0 or kind(self.gates[~node]) != ("and" if is_or else "or"):
            return False
        return not siblings.isdisjoint(self.gates[~node][1])


def in_one_order(gates: Mapping[str, Gate]) -> dict[str, Gate]:
    """The gates with their inputs sorted, so that the order of a table's columns cannot matter."""
    return {
        name: gate._replace(events=sorted(gate.events), gates=sorted(gate.gates, key=natural))
        for name, gate in gates.items()
    }


def from_gates(gates: Mapping[str, Gate], tops: Sequence[str], leaf: Mapping[str, int]) -> Circuit:
    """The circuit of some top gates. `leaf` numbers the events."""
    builder = Builder()
    order = bottom_up(gates, tops)
    negates = any(gates[name].kind in ("not", "xor") for name in order)
    nodes: dict[str, tuple[int, int]] = {}  # each gate, and its complement
    for name in order:
        gate = gates[name]
        inputs = [(2 * leaf[e], 2 * leaf[e] + 1) for e in gate.events]
        inputs += [nodes[child] for child in gate.gates]
        if gate.kind == "not":
            nodes[name] = inputs[0][::-1]
        elif gate.kind == "xor":
            odd, even = inputs[0]
            for yes, no in inputs[1:]:
                odd, even = _parity(builder, odd, even, yes, no)
            nodes[name] = odd, even
        else:
            k = vote_of(gate)
            failed = builder.vote(k, [yes for yes, _ in inputs])
            rest = len(inputs) - k + 1
            nodes[name] = failed, builder.vote(rest, [no for _, no in inputs]) if negates else 0
    return builder.finish(nodes[top][0] for top in tops)


def _parity(builder: Builder, odd: int, even: int, yes: int, no: int) -> tuple[int, int]:
    def either(a: int, b: int) -> int:
        return builder.vote(1, [builder.vote(2, [odd, a]), builder.vote(2, [even, b])])

    return either(no, yes), either(yes, no)


def combined(circuits: Iterable[Circuit]) -> Circuit:
    """One circuit with the tops of them all."""
    builder, tops = Builder(), []
    for circuit in circuits:
        new: dict[int, int] = {}
        for index, (k, inputs) in enumerate(circuit.gates):
            new[~index] = builder.vote(k, [new.get(node, node) for node in inputs])
        tops += [new.get(top, top) for top in circuit.tops]
    return builder.finish(tops)


def unless(circuit: Circuit, other: Circuit) -> Circuit:
    """A circuit whose top is true when that of the first is, and that of the other is not."""
    builder = Builder(circuit.gates)
    opposite: dict[int, int] = {}
    for index, (k, inputs) in enumerate(other.gates):
        opposites = [opposite[node] if node < 0 else node ^ 1 for node in inputs]
        opposite[~index] = builder.vote(len(inputs) - k + 1, opposites)
    (top,) = other.tops
    return builder.finish([builder.vote(2, [circuit.tops[0], opposite.get(top, top ^ 1)])])


def never_failing(circuit: Circuit, leaves: Collection[int]) -> Circuit:
    """The circuit with these leaves always working."""
    constants = {2 * leaf + s: TRUE if s else FALSE for leaf in leaves for s in (0, 1)}
    return rewritten(circuit, constants) if constants else circuit


def compacted(circuit: Circuit) -> tuple[Circuit, list[int]]:
    """The same gates with the leaves in use numbered from 0, and the number that each had."""
    used = sorted({literal // 2 for literal in circuit.literals()})
    new = {2 * old + s: 2 * index + s for index, old in enumerate(used) for s in (0, 1)}
    gates = tuple((k, tuple(new.get(n, n) for n in inputs)) for k, inputs in circuit.gates)
    return Circuit(gates, tuple(new.get(top, top) for top in circuit.tops)), used


def rewritten(circuit: Circuit, replace: Mapping[int, int], *, factor: bool = True) -> Circuit:
    """The circuit with some nodes replaced by leaves or constants, flattened and factored."""
    gates = circuit.gates
    uses = Counter(node for _, inputs in gates for node in inputs)
    uses.update(circuit.tops * 2)
    kinds = [kind(vote) for vote in gates]
    inner = {
        node
        for how, (_, inputs) in zip(kinds, gates, strict=True)
        for node in inputs
        if node < 0 and uses[node] == 1 and kinds[~node] == how != "vote" and node not in replace
    }
    builder, new = Builder(), dict(replace)
    for index, (k, inputs) in enumerate(gates):
        if ~index in inner or ~index in new:
            continue
        flat, pending = [], list(inputs)
        while pending:
            if (node := pending.pop()) in inner:
                pending += gates[~node][1]
            else:
                flat.append(node)
        if kinds[index] == "vote":
            new[~index] = builder.vote(k, [new.get(node, node) for node in flat])
            continue
        private = {new[node] for node in flat if node < 0 and uses[node] == 1 and factor}
        nodes = sorted({new.get(node, node) for node in flat})
        new[~index] = builder.join(kinds[index], _factored(builder, kinds[index], nodes, private))
    return builder.finish(new.get(top, top) for top in circuit.tops)


def _factored(builder: Builder, how: str, nodes: list[int], private: set[int]) -> list[int]:
    """Turn (x or a) and (x or b) into x or (a and b), and likewise the other way round.

    An event that no longer repeats can be merged, and no longer counts twice in a gate's rank.
    """
    other = "and" if how == "or" else "or"
    open_gates = {
        node: set(builder.gates[~node][1])
        for node in nodes
        if node < 0 and node in private and kind(builder.gates[~node]) == other
    }
    result = [node for node in nodes if node not in open_gates]
    holders: dict[int, list[int]] = {}
    for node, inputs in open_gates.items():
        for child in inputs:
            holders.setdefault(child, []).append(node)
    for child in sorted(holders, key=lambda child: (-len(holders[child]), child)):
        group = [node for node in holders[child] if node in open_gates]
        if len(group) > 1:
            parts = [open_gates.pop(node) for node in group]
            common = set.intersection(*parts)
            rest = builder.join(how, [builder.join(other, sorted(p - common)) for p in parts])
            result.append(builder.join(other, [*common, rest]))
    return result + list(open_gates)
