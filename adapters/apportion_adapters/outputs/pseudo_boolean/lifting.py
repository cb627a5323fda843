"""Stating a cut set by gates in place of events, so that one row stands for many cut sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from heapq import heappop, heappush

from apportion import Gate
from apportion.sdk import bottom_up, vote_of
from apportion_adapters.outputs.pseudo_boolean.relaxation import Node


class Lifter:
    """For one tree with no negation."""

    def __init__(self, gates: Mapping[str, Gate], top: str) -> None:
        self._names = bottom_up(gates, [top])
        self._votes: list[int] = []
        self._users: dict[Node, list[int]] = {(True, top): []}
        for position, name in enumerate(self._names):
            gate = gates[name]
            inputs = [*((False, e) for e in gate.events), *((True, g) for g in gate.gates)]
            vote = vote_of(gate)
            self._votes.append(vote)
            for node in inputs:
                self._users.setdefault(node, []).append(position)
        self._always = [
            (True, n) for n, vote in zip(self._names, self._votes, strict=True) if not vote
        ]

    def lifted(
        self, events: Collection[str], fixed: Collection[str]
    ) -> tuple[list[str], list[str]]:
        """Events and gates that reach the top. A gate replaces inputs that only it needs."""
        nodes = {(False, event) for event in events}
        free = {node for node in nodes if node[1] not in fixed}
        pending = sorted({position for node in free for position in self._users[node]})
        while pending:
            position = heappop(pending)
            inputs = {node for node in free if position in self._users[node]}
            gate = (True, self._names[position])
            if len(inputs) >= self._votes[position] and self._reaches(nodes - inputs | {gate}):
                nodes, free = nodes - inputs | {gate}, free - inputs | {gate}
                for user in set(self._users[gate]) - {*pending}:
                    heappush(pending, user)
        return sorted(n for is_gate, n in nodes if not is_gate), sorted(
            n for is_gate, n in nodes if is_gate
        )

    def _reaches(self, nodes: set[Node]) -> bool:
        true, counts = nodes.union(self._always), Counter[int]()
        pending = list(true)
        for node in pending:
            for position in self._users[node]:
                counts[position] += 1
                gate = (True, self._names[position])
                if counts[position] >= self._votes[position] and gate not in true:
                    true.add(gate)
                    pending.append(gate)
        return (True, self._names[-1]) in true
