"""Finding a small tree's cut sets with little credit, gate by gate and without a SAT solver."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from apportion.sdk import Need, Row, Tree

_MOST_CHOICES = 1000
_Sets = dict[int, float]  # sets of units, as bits, each with its credit


def is_monotone(tree: Tree) -> bool:
    """Whether no event is negated."""
    return not any(literal & 1 for literal in tree.circuit.literals())


def has_wide_vote(tree: Tree) -> bool:
    """Whether a gate can be met in too many ways to try them."""
    gates = tree.circuit.gates
    return any(1 < k < len(inputs) and comb(len(inputs), k) > _MOST_CHOICES for k, inputs in gates)


class ShortSets:
    """Each gate keeps only its sets with the least credit.

    An event that must be working is taken to be so, and each set is tried on the tree at the end.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        units = {leaf.unit: leaf.variable for leaf in tree.leaves}
        self._variables = list(units.values())
        bits = {unit: 1 << position for position, unit in enumerate(units)}
        self._bits = [bits[leaf.unit] for leaf in tree.leaves]
        self._is_monotone = is_monotone(tree)
        self._credits: list[float] = []
        self._most, self.is_complete = 0, True

    def find(self, credit_of: Sequence[float], limit: float, most: int) -> list[Row]:
        """Rows for some cut sets whose credit is under a limit, given each variable's credit.

        Each gate keeps at most so many. Afterwards `is_complete` says whether none was left out.
        """
        tree, self._most, self.is_complete = self._tree, most, True
        self._credits = [credit_of[variable] for variable in self._variables]
        found: dict[int, _Sets] = {}
        for position, (leaf, bit) in enumerate(zip(tree.leaves, self._bits, strict=True)):
            credit = credit_of[leaf.variable]
            found[2 * position] = {bit: credit} if credit < limit else {}
            found[2 * position + 1] = {0: 0}
        for position, (vote, inputs) in enumerate(tree.circuit.gates):
            found[~position] = self._gate(vote, [own for n in inputs if (own := found[n])], limit)
        sets = list(found[tree.circuit.tops[0]])
        if sets and not self._is_monotone:
            sets, self.is_complete = self._reaching(sets), False
        members = (sorted(self._variables[n] for n in _ones(own)) for own in sets)
        return [(Need(tuple(own), tree.credit, tree.demand.total),) for own in members]

    def _reaching(self, sets: list[int]) -> list[int]:
        """Those that reach the top when all events of their units fail. Each has a lane."""
        full, lanes = (1 << len(sets)) - 1, dict[int, int]()
        for position, bit in enumerate(self._bits):
            lanes[2 * position] = sum(1 << lane for lane, own in enumerate(sets) if own & bit)
            lanes[2 * position + 1] = full ^ lanes[2 * position]
        for position, (vote, inputs) in enumerate(self._tree.circuit.gates):
            reached = [full] + [0] * vote
            for node in inputs:
                for count in range(vote, 0, -1):
                    reached[count] |= reached[count - 1] & lanes[node]
            lanes[~position] = reached[vote]
        return [
            own for lane, own in enumerate(sets) if lanes[self._tree.circuit.tops[0]] >> lane & 1
        ]

    def _gate(self, vote: int, inputs: list[_Sets], limit: float) -> _Sets:
        if len(inputs) < vote:
            return {}
        if vote == 1:
            either = {units: credit for own in inputs for units, credit in own.items()}
            return self._least(either) if len(either) > self._most else either
        reached: list[_Sets] = [{0: 0}, *({} for _ in range(vote))]  # by how many inputs so far
        for seen, own in enumerate(inputs, 1):
            for count in range(min(vote, seen), max(0, vote - 1 - len(inputs) + seen), -1):
                sets = reached[count]
                for first, credit in reached[count - 1].items():
                    for second, more in own.items():
                        if common := first & second:
                            more -= sum([self._credits[unit] for unit in _ones(common)])
                        if credit + more < limit:
                            sets[first | second] = credit + more
                if len(sets) > 2 * self._most:
                    reached[count] = self._least(sets)
        return self._least(reached[vote])

    def _least(self, sets: _Sets) -> _Sets:
        """The minimal ones with the least credit."""
        kept: _Sets = {}
        for own in sorted(sorted(sets, key=int.bit_count), key=sets.__getitem__):
            if len(kept) == self._most:
                self.is_complete = False
                break
            for other in kept:
                if other & own == other:
                    break
            else:
                kept[own] = sets[own]
        return kept


def _ones(bits: int) -> list[int]:
    positions = []
    while bits:
        positions.append(bits.bit_length() - 1)
        bits ^= 1 << positions[-1]
    return positions
