"""A circuit in a SAT solver: finding sets of leaves that reach its top, and shrinking them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from apportion.circuits.circuit import Circuit
from apportion.circuits.counting import Counting
from apportion.circuits.evaluation import ParallelEvaluator
from apportion.support.budget import Budget
from apportion.support.sat import Sat


class CircuitSat:
    """Every solution of `sat` is a set of failed leaves that reaches the top."""

    def __init__(self, circuit: Circuit, budget: Budget) -> None:
        self.circuit = circuit
        self.sat = Sat(budget)
        self.counting = Counting(self.sat)
        self.lanes = ParallelEvaluator(circuit)
        literals = circuit.literals()
        self.monotone = not any(literal & 1 for literal in literals)
        self.failed = {leaf: self.sat.new() for leaf in sorted({n // 2 for n in literals})}
        self.nodes = self.encode(self.failed)
        self.sat.add([self.nodes[circuit.tops[0]]])
        self.sat.prefer([-literal for literal in self.failed.values()])

    def encode(self, failed: Mapping[int, int]) -> dict[int, int]:
        """A literal for each node, given one for each leaf."""
        nodes = {2 * leaf: literal for leaf, literal in failed.items()}
        nodes.update({2 * leaf + 1: -literal for leaf, literal in failed.items()})
        for index, (k, inputs) in enumerate(self.circuit.gates):
            nodes[~index] = self.counting.at_least(k, [nodes[node] for node in inputs])
        return nodes

    def solution(self) -> list[int]:
        """The failed leaves of the last solution."""
        model = self.sat.model()
        return [leaf for leaf, literal in self.failed.items() if literal in model]

    def shrunk(self, leaves: Sequence[int]) -> list[int]:
        """A subset that reaches the top, dropping early leaves first. Minimal if monotone."""
        kept: list[int] = []
        while leaves:
            # The low lanes each leave out one leaf. High lane t leaves out the first t of them.
            size = len(leaves)
            low, full = (1 << size) - 1, (2 << 2 * size) - 1
            true = {
                2 * leaf: ((2 << position) - 1) << size | low ^ 1 << position
                for position, leaf in enumerate(leaves)
            }
            true.update({2 * leaf: full for leaf in kept})
            reached = self.lanes.run(true, full)
            dropped = (reached >> size).bit_length() - 1
            rest = list(enumerate(leaves))[dropped:]
            kept += [leaf for i, leaf in rest if i == dropped or not reached >> i & 1]
            leaves = [leaf for i, leaf in rest[1:] if reached >> i & 1]
        return kept

    def all_minimal(self) -> Iterator[list[int]]:
        """Every minimal cut set. This uses the solver up."""
        while self.sat.solve():
            yield (leaves := self.minimal(self.solution()))
            self.sat.add([-self.failed[leaf] for leaf in leaves])

    def minimal(self, leaves: Sequence[int]) -> list[int]:
        """A minimal cut set inside a set that reaches the top."""
        kept = self.shrunk(leaves)
        while not self.monotone:
            inside, smaller = set(kept), self.sat.new()
            self.sat.add([-smaller, *(-self.failed[leaf] for leaf in kept)])
            outside = [-literal for leaf, literal in self.failed.items() if leaf not in inside]
            found = self.solution() if self.sat.solve([smaller, *outside]) else None
            self.sat.add([-smaller])
            if found is None:
                break
            kept = self.shrunk(found)
        return kept
