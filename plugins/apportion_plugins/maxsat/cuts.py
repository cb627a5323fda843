"""Cut sets found in the trees, each widened to stand for many.

A short cut set {a, b} often has siblings: any of a1, a2, a3 with any of b1, b2. Such a product
asks for min(a1, a2, a3) + min(b1, b2) in one constraint, and a member may be a whole OR gate. On
industrial trees a few hundred products do the work of millions of cut sets.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from random import Random
from typing import NamedTuple

from apportion.sdk import Problem, Row, Separator

_MOST_COMBINATIONS = 2000
_PER_ROUND = 50

Choice = tuple[int, ...]
"""Nodes of a circuit, any one of which will do."""


class Product(NamedTuple):
    """One node of each choice, together, reaches the top of a tree."""

    tree: int
    choices: tuple[Choice, ...]


Cut = Product | Row


class Cuts:
    """Finds the cuts that an allocation breaks, looking first among those found before."""

    def __init__(self, problem: Problem, separators: Sequence[Separator]) -> None:
        self._problem, self._separators = problem, separators
        self._wideners = [_Widener(separator) for separator in separators]
        self.known: dict[Cut, None] = {}
        self.work = 0

    def broken(self, ranks: Sequence[int]) -> list[Cut]:
        """Some broken cuts, or none if every tree is met."""
        found = self.broken_known(ranks)[: 2 * _PER_ROUND]
        if found:
            return found
        for index, separator in enumerate(self._separators):
            before = separator.sat.work
            for leaves, row, plain in separator.find(ranks, _PER_ROUND):
                separator.sat.budget.check()
                found.append(Product(index, self._wideners[index].widened(leaves)) if plain else row)
                self.work += 8 * len(leaves) * len(separator.tree.circuit.gates)
            self.work += separator.sat.work - before
        self.known.update(dict.fromkeys(found))
        return list(dict.fromkeys(found))

    def broken_known(self, ranks: Sequence[int]) -> list[Cut]:
        """The known cuts that an allocation breaks, the worst first."""
        credits = [_Credits(self._problem, index, ranks) for index in range(len(self._wideners))]
        lacks = []
        for cut in self.known:
            if isinstance(cut, Product):
                own = credits[cut.tree]
                lack = own.total - sum(map(own.__getitem__, cut.choices))
            else:
                lack = min(need.lack(ranks) for need in cut)
            if lack > 0:
                lacks.append((-lack, len(lacks), cut))
        self.work += 10 * len(self.known)
        return [cut for _, _, cut in sorted(lacks)]


class _Credits(dict[Choice, int]):
    """The least credit of each choice under one allocation, worked out when first asked for."""

    def __init__(self, problem: Problem, index: int, ranks: Sequence[int]) -> None:
        tree = problem.trees[index]
        self.total = tree.demand.total
        self._nodes = nodes = {}
        for position, leaf in enumerate(tree.leaves):
            nodes[2 * position] = tree.credit[ranks[leaf.variable]]
            nodes[2 * position + 1] = self.total
        for position, (k, inputs) in enumerate(tree.circuit.gates):
            nodes[~position] = sum(sorted([nodes[node] for node in inputs])[:k])

    def __missing__(self, choice: Choice) -> int:
        self[choice] = least = min(map(self._nodes.__getitem__, choice))
        return least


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
        choices: list[Choice] = [(2 * leaf,) for leaf in leaves]
        self._random.shuffle(choices)
        for position, own in enumerate(choices):
            others = choices[:position] + choices[position + 1 :]
            combinations = prod(map(len, others))
            if combinations > _MOST_COMBINATIONS:
                continue
            nodes = self._completing([choice[:1] for choice in others], self._candidates)
            if combinations > 1 and len(nodes) > 1:
                nodes = self._completing(others, nodes)
            serve = {*nodes, *own}
            widest = (node for node in serve if serve.isdisjoint(self._or_parents.get(node, ())))
            choices[position] = tuple(sorted(widest))
        return tuple(sorted(choices))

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
