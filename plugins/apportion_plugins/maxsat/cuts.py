"""Finding the cuts that an allocation breaks, and widening each cut set to a product."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from random import Random
from typing import TYPE_CHECKING

from apportion.sdk import Problem, Separator
from apportion_plugins.maxsat.products import Choice, Cut, Product

if TYPE_CHECKING:
    from apportion_plugins.maxsat.pool import Pool

_MOST_COMBINATIONS = 500
_PER_ROUND, _KNOWN_PER_ROUND = 15, 100


class Cuts:
    """Finds the cuts that an allocation breaks. `work` counts its effort."""

    def __init__(self, problem: Problem, separators: Sequence[Separator]) -> None:
        self._problem, self._separators = problem, separators
        self._wideners = [_Widener(separator) for separator in separators]
        self._pool: Pool | None = None
        self.known: dict[Cut, None] = {}
        self.work = 0

    def broken(self, ranks: Sequence[int]) -> list[Cut]:
        """Some broken cuts, or none if every tree is met."""
        known = self.broken_known(ranks)[:_KNOWN_PER_ROUND] if self._pool else []
        return known or self.found(ranks)

    def found(self, ranks: Sequence[int]) -> list[Cut]:
        """Some broken cuts from a search of the trees, or none if every tree is met."""
        found: list[Cut] = []
        for index, separator in enumerate(self._separators):
            before = separator.sat.work
            for leaves, row, plain in separator.find(ranks, _PER_ROUND):
                separator.sat.budget.check()
                found.append(
                    Product(index, self._wideners[index].widened(leaves)) if plain else row
                )
                self.work += 8 * len(leaves) * len(separator.tree.circuit.gates)
            self.work += separator.sat.work - before
        self.known.update(dict.fromkeys(found))
        return list(dict.fromkeys(found))

    def broken_known(self, ranks: Sequence[int]) -> list[Cut]:
        """The known cuts that an allocation breaks. From now on, `broken` tries these first."""
        from apportion_plugins.maxsat.pool import Pool  # it loads numpy

        self._pool = self._pool or Pool(self._problem)
        self.work += len(self.known) + 3 * sum(len(t.circuit.gates) for t in self._problem.trees)
        return self._pool.broken(self.known, ranks)


class _Widener:
    def __init__(self, separator: Separator) -> None:
        circuit = separator.tree.circuit
        self._lanes = separator.lanes
        self._random = Random(0)
        literals = circuit.literals()
        # A gate can be forced true without naming its events only if none of them is negated.
        negated = {node for n in literals if n & 1 for node in (n, n ^ 1)}
        self._candidates = sorted(literal for literal in literals if not literal & 1)
        self._or_parents: dict[int, list[int]] = {}
        for index, (k, inputs) in enumerate(circuit.gates):
            if not negated.isdisjoint(inputs):
                negated.add(~index)
            elif k == 1 and inputs and ~index != circuit.tops[0]:
                self._candidates.append(~index)
                for node in inputs:
                    self._or_parents.setdefault(node, []).append(~index)

    def widened(self, leaves: Sequence[int]) -> tuple[Choice, ...]:
        order = [2 * leaf for leaf in leaves]
        self._random.shuffle(order)
        choices: list[Choice] = [(node,) for node in order]
        for position, nodes in enumerate(self._stand_ins(order)):
            own, others = choices[position], choices[:position] + choices[position + 1 :]
            combinations = prod(map(len, others))
            if combinations > _MOST_COMBINATIONS or len(nodes) < 2:
                continue
            if any(choice != (node,) for choice, node in zip(choices, order, strict=True)):
                nodes = self._completing(others, nodes)
            serve = {*nodes, *own}
            widest = (node for node in serve if serve.isdisjoint(self._or_parents.get(node, ())))
            choices[position] = tuple(sorted(widest))
        return tuple(sorted(choices))

    def _stand_ins(self, members: list[int]) -> list[list[int]]:
        """For each member, the candidates that reach the top with all the other members."""
        size, candidates = len(members), self._candidates
        block, width = (1 << size) - 1, size * len(candidates)
        true = {node: block << size * position for position, node in enumerate(candidates)}
        full, first = (1 << width) - 1, _repeated(1, size, width)
        for position, node in enumerate(members):
            true[node] |= full ^ first << position
        bits = format(self._lanes.run(true, full), f"0{width}b")[::-1]
        return [
            [node for node, bit in zip(candidates, bits[position::size], strict=True) if bit == "1"]
            for position in range(size)
        ]

    def _completing(self, others: list[Choice], candidates: list[int]) -> list[int]:
        """The candidates that reach the top with every combination of the other choices."""
        size = prod(map(len, others))
        block, width = (1 << size) - 1, size * len(candidates)
        true = {node: block << size * position for position, node in enumerate(candidates)}
        stride = 1
        for choice in others:
            pattern = _repeated((1 << stride) - 1, stride * len(choice), width)
            for position, node in enumerate(choice):
                true[node] = true.get(node, 0) | pattern << stride * position
            stride *= len(choice)
        reached = self._lanes.run(true, (1 << width) - 1)
        return [n for i, n in enumerate(candidates) if reached >> size * i & block == block]


def _repeated(pattern: int, period: int, width: int) -> int:
    while period < width:
        pattern |= pattern << period
        period *= 2
    return pattern & (1 << width) - 1
