"""Evaluating a circuit for many sets of failures at once.

Each set has one bit position in an integer, its lane, so & and | evaluate a gate for all of them.
"""

from __future__ import annotations

from collections.abc import Mapping

from apportion.circuits.circuit import Circuit


class ParallelEvaluator:
    """The first top of a circuit, ready to be evaluated many times."""

    def __init__(self, circuit: Circuit) -> None:
        literals = sorted(circuit.literals())
        self._negated = [literal for literal in literals if literal & 1]
        self._slot = {literal: slot for slot, literal in enumerate(literals)}
        self._gates = []
        for index, (k, inputs) in enumerate(circuit.gates):
            slot = self._slot[~index] = len(self._slot)
            self._gates.append((slot, k, k == len(inputs), [self._slot[n] for n in inputs]))
        self._top = self._slot[circuit.tops[0]]

    def run(self, true: Mapping[int, int], full: int) -> int:
        """The lanes in which the top is true.

        `true` gives, for some nodes, the lanes in which they are true. `full` has all lanes set.
        """
        slot = self._slot
        values = [0] * len(slot)
        for node, lanes in true.items():
            if node in slot:
                values[slot[node]] = lanes
        for literal in self._negated:
            values[slot[literal]] = full ^ true.get(literal ^ 1, 0)
        for own, k, needs_all, inputs in self._gates:
            if needs_all:
                value = full
                for child in inputs:
                    if not (value := value & values[child]):
                        break
            elif k == 1:
                value = 0
                for child in inputs:
                    value |= values[child]
            else:
                at_least = [full] + [0] * k
                for child in inputs:
                    if lanes := values[child]:
                        for count in range(k, 0, -1):
                            at_least[count] |= at_least[count - 1] & lanes
                value = at_least[k]
            values[own] |= value
        return values[self._top]


def single_points(circuit: Circuit) -> list[int]:
    """The leaves that reach the first top alone."""
    failed = sorted(literal for literal in circuit.literals() if not literal & 1)
    lanes = {literal: 1 << lane for lane, literal in enumerate(failed)}
    reached = ParallelEvaluator(circuit).run(lanes, (1 << len(failed)) - 1)
    return [literal // 2 for lane, literal in enumerate(failed) if reached >> lane & 1]
