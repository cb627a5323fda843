"""Minimal cut sets of a tree, through a binary decision diagram (after Rauzy, 1993)."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial

from oxidd.bdd import BDDFunction, BDDManager

from apportion.budget import Budget
from apportion.errors import UnsupportedError
from apportion.gates import events_under
from apportion.reduction.circuit import Circuit, from_gates, rewritten
from apportion.study import Gate

_FEW_NODES, _MOST_NODES = 1 << 22, 1 << 25
_MOST_STEPS = 6_000_000
_NONE, _EMPTY = 0, 1  # no set at all, and only the empty set


class Diagram:
    """A tree as a BDD. `events` names its variables, and `top` is its top event."""

    def __init__(
        self, gates: Mapping[str, Gate], top: str, budget: Budget, max_order: int | None = None
    ) -> None:
        names = events_under(gates, top)
        circuit = from_gates(gates, [top], {name: leaf for leaf, name in enumerate(names)})
        for _ in range(3):
            circuit = rewritten(circuit, {})
        self._name, self._budget = top, budget
        # No order of the variables suits every tree, so a second one is tried if the first swells.
        for self._capacity, largest_first in ((_FEW_NODES, True), (_MOST_NODES, False)):
            level = {leaf: n for n, leaf in enumerate(_variable_order(circuit, largest_first))}
            self.events = [names[leaf] for leaf in level]
            self._negated = [level[n // 2] for n in sorted(circuit.literals()) if n & 1]
            self._manager = BDDManager(self._capacity, 1 << min(22, 8 + len(level) // 6), 1)
            self._manager.add_vars(len(level))
            with suppress(MemoryError):
                self.top = budget.waiting_for(partial(self._build, circuit, level, max_order))
                return
        raise self._too_large()

    def minimal_cut_sets(self) -> Family:
        """All of them, in a shared form that can be counted without listing."""
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + len(self.events))
        try:
            return self._budget.waiting_for(lambda: self._minimise(self._with_supersets()))
        except MemoryError:
            raise self._too_large() from None
        finally:
            sys.setrecursionlimit(limit)

    def probability(self, chances: Mapping[str, float]) -> float:
        """The exact probability of the top event, given those of independent events."""
        known = {self._manager.false(): 0.0, self._manager.true(): 1.0}
        pending = [self.top]
        while pending:
            self._budget.check()
            halves = _halves(node := pending[-1])
            if unknown := [half for half in halves if half not in known]:
                pending += unknown
            elif pending.pop() not in known:
                chance = chances[self.events[node.node_level() or 0]]
                known[node] = chance * known[halves[0]] + (1 - chance) * known[halves[1]]
        return known[self.top]

    def _with_supersets(self) -> BDDFunction:
        """The top event, where further failures never undo it. It has the same minimal sets."""
        closed = self.top
        for level in self._negated:
            self._tidy()
            failed = self._manager.var(level)
            closed |= (closed & ~failed).exists(failed)
        return closed

    def _tidy(self) -> None:
        self._budget.check()
        self._budget.report(f"building the decision diagram of '{self._name}'")
        if self._manager.approx_num_inner_nodes() > self._capacity // 2:
            self._manager.gc()

    def _build(self, circuit: Circuit, level: dict[int, int], order: int | None) -> BDDFunction:
        manager = self._manager
        nodes = {2 * leaf: manager.var(index) for leaf, index in level.items()}
        nodes.update({2 * leaf + 1: manager.not_var(index) for leaf, index in level.items()})
        within = manager.true()
        if order is not None and order < len(level):
            within = ~self._vote(order + 1, [nodes[2 * leaf] for leaf in level], within)
        last_use = {node: parents[-1] for node, parents in circuit.parents().items()}
        for index, (k, inputs) in enumerate(circuit.gates):
            nodes[~index] = self._vote(k, [nodes[node] for node in inputs], within)
            for node in set(inputs):
                if last_use[node] == ~index:
                    del nodes[node]
        return nodes[circuit.tops[0]] & within

    def _vote(self, k: int, inputs: list[BDDFunction], within: BDDFunction) -> BDDFunction:
        at_least = [within] + [self._manager.false()] * k
        for done, node in enumerate(sorted(inputs, key=lambda f: -(f.node_level() or 0))):
            self._tidy()
            for count in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
                at_least[count] |= at_least[count - 1] & node
        return at_least[k]

    def _minimise(self, top: BDDFunction) -> Family:
        false = self._manager.false()
        nodes: dict[tuple[int, int, int], int] = {}
        known: dict[tuple[BDDFunction, BDDFunction], int] = {}
        bottom = len(self.events)

        def minimal(f: BDDFunction, covered: BDDFunction) -> int:
            """The minimal sets of f that do not satisfy `covered`."""
            if f == false:
                return _NONE
            level = bottom if (own := f.node_level()) is None else own
            while (other := covered.node_level()) is not None and other < level:
                covered = _halves(covered)[1]
            if f == covered or (other is None and covered != false):
                return _NONE
            if own is None:
                return _EMPTY
            if (found := known.get((f, covered))) is None:
                if not len(known) % 4096:
                    self._budget.check()
                    self._budget.report(f"minimising '{self._name}': {len(known):,} steps")
                    if len(known) > _MOST_STEPS:
                        raise MemoryError
                high, low = _halves(f)
                covers = _halves(covered) if other == level else (covered, covered)
                without, having = minimal(low, covers[1]), minimal(high, covers[0] | low)
                found = nodes.setdefault((level, having, without), len(nodes) + 2) if having else without
                known[f, covered] = found
            return found

        root = minimal(top, false)
        known.clear()
        return Family(self.events, list(nodes), root)

    def _too_large(self) -> UnsupportedError:
        return UnsupportedError(
            f"the decision diagram of '{self._name}' is too large, so its cut sets cannot be "
            "counted or listed; `solve` and `check` need no list, or try a lower --max-order"
        )


class Family:
    """A family of sets as a zero-suppressed diagram: (event, sets with it, sets without it)."""

    def __init__(self, events: list[str], nodes: list[tuple[int, int, int]], root: int) -> None:
        self._events, self._nodes, self._root = events, nodes, root
        counts = [0, 1]
        for _, having, without in nodes:
            counts.append(counts[having] + counts[without])
        self.count = counts[root]

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        pending: list[tuple[int, tuple[str, ...]]] = [(self._root, ())]
        while pending:
            node, chosen = pending.pop()
            while node > _EMPTY:
                level, having, node = self._nodes[node - 2]
                pending.append((having, (*chosen, self._events[level])))
            if node == _EMPTY:
                yield chosen


def _halves(f: BDDFunction) -> tuple[BDDFunction, BDDFunction]:
    return f.cofactors() or (f, f)


def _variable_order(circuit: Circuit, largest_first: bool) -> list[int]:
    """Depth first, with a gate's own events before its branches."""
    weight: dict[int, int] = {}
    for index, (_, inputs) in enumerate(circuit.gates):
        weight[~index] = 0
        for node in inputs:
            weight[~index] |= weight[node] if node < 0 else 1 << node // 2
    order: dict[int, None] = {}
    seen: set[int] = set()
    pending = [circuit.tops[0]]
    while pending:
        if (node := pending.pop()) >= 0:
            order[node // 2] = None
        elif node not in seen:
            seen.add(node)
            inputs = circuit.gates[~node][1]
            branches = [n for n in inputs if n < 0]
            pending += sorted(branches, key=lambda n: weight[n].bit_count() if largest_first else n)
            pending += (n for n in inputs if n >= 0)
    return list(order)
