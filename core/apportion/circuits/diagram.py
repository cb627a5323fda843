"""A fault tree as a binary decision diagram: its probability, and its minimal cut sets."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from apportion.circuits.circuit import Circuit, from_gates, rewritten
from apportion.study.gates import events_under
from apportion.study.records import Gate
from apportion.support.budget import Budget
from apportion.support.errors import UnsupportedError

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction
    from oxidd.zbdd import ZBDDFunction

T = TypeVar("T")
_MOST_NODES = 1 << 25
_MOST_VISITED = 6_000_000
# No order of the variables suits every tree, so each is tried in little room before any gets more.
_ORDERS = ("largest", "written", "smallest")
_ATTEMPTS = [(room, order) for room in (1 << 18, 1 << 22) for order in _ORDERS]
_ATTEMPTS.append((_MOST_NODES, "written"))


class Diagram:
    """The tree under one top gate. Raises UnsupportedError if its diagram is too large.

    With `max_order`, the diagram holds only the failures of at most that many events.
    `conditions` do not count for that, and are struck from the minimal cut sets.
    """

    def __init__(
        self,
        gates: Mapping[str, Gate],
        top: str,
        budget: Budget,
        max_order: int | None = None,
        conditions: Collection[str] = (),
    ) -> None:
        from oxidd.bdd import BDDManager

        names = events_under(gates, top)
        circuit = from_gates(gates, [top], {name: leaf for leaf, name in enumerate(names)})
        for _ in range(3):
            circuit = rewritten(circuit, {})
        self._name, self._budget = top, budget
        for self._room, order in _ATTEMPTS:
            level = {leaf: n for n, leaf in enumerate(_variable_order(circuit, order))}
            self._events = [names[leaf] for leaf in level]
            self._struck = {n for n, event in enumerate(self._events) if event in conditions}
            self._cache = min(self._room // 4, 1 << min(22, 8 + len(level) // 4))
            self._manager = BDDManager(self._room, self._cache, 1)
            self._manager.add_vars(len(level))
            with suppress(MemoryError):
                self._top = budget.waiting_for(partial(self._build, circuit, level, max_order))
                return
        raise self._too_large()

    def probability(self, chances: Mapping[str, float]) -> float:
        """The exact probability of a tree with no negation, given those of independent events."""
        own = [chances[event] for event in self._events]
        return self._folded(
            0.0, 1.0, lambda n, failed, works: own[n] * failed + (1 - own[n]) * works
        )

    def minimal_cut_sets(self) -> MinimalCutSets:
        """The minimal cut sets, which can be counted without being listed.

        Each node splits on one event. Its minimal sets are those that it has if the event works,
        and, with the event added, those that it has only if the event fails.
        """
        from oxidd.zbdd import ZBDDManager

        sets = ZBDDManager(min(_MOST_NODES, 16 * self._room), self._cache, 1)
        sets.add_vars(len(self._events))
        singles = [sets.singleton(level) for level in range(len(self._events))]

        def minimal(level: int, failed: ZBDDFunction, works: ZBDDFunction) -> ZBDDFunction:
            return singles[level].make_node(works.imp_strict(failed), works)

        try:
            found = self._folded(sets.empty(), sets.base(), minimal)
            for level in sorted(self._struck, reverse=True):
                self._budget.check()
                found = found.subset0(level) | found.subset1(level)
            return MinimalCutSets(
                self._events, sets.base().imp_strict(found) if self._struck else found
            )
        except MemoryError:
            raise self._too_large() from None

    def _folded(self, false: T, true: T, join: Callable[[int, T, T], T]) -> T:
        """Work out a value for each node from those of its two halves, and return the top's."""
        known = {self._manager.false(): false, self._manager.true(): true}
        pending = [self._top]
        while pending:
            if (node := pending.pop()) in known:
                continue
            failed, works = node.cofactors() or (node, node)
            if failed in known and works in known:
                known[node] = join(node.node_level() or 0, known[failed], known[works])
            else:
                pending += node, failed, works
            if not len(known) % 1024:
                self._budget.check()
                self._budget.report(f"reading the diagram of '{self._name}': {len(known):,} nodes")
                if len(known) > _MOST_VISITED:
                    raise self._too_large()
        return known[self._top]

    def _build(self, circuit: Circuit, level: dict[int, int], order: int | None) -> BDDFunction:
        """The top event, widened to every superset of its cut sets, which removes negations."""
        manager = self._manager
        nodes = {2 * leaf: manager.var(index) for leaf, index in level.items()}
        nodes.update({2 * leaf + 1: manager.not_var(index) for leaf, index in level.items()})
        within = manager.true()
        if order is not None and order < len(level):
            counted = [nodes[2 * leaf] for leaf, n in level.items() if n not in self._struck]
            within = ~self._vote(order + 1, counted, within)
        last_use = {node: parents[-1] for node, parents in circuit.parents().items()}
        for index, (k, inputs) in enumerate(circuit.gates):
            nodes[~index] = self._vote(k, [nodes[node] for node in inputs], within)
            for node in set(inputs):
                if last_use[node] == ~index:
                    del nodes[node]
        top = nodes.pop(circuit.tops[0])
        # From the bottom up, or the steps in between can be far larger than the result.
        for index in sorted((level[n // 2] for n in circuit.literals() if n & 1), reverse=True):
            self._tidy()
            failed = manager.var(index)
            top |= (top & ~failed).exists(failed)
        return top & within

    def _vote(self, k: int, inputs: list[BDDFunction], within: BDDFunction) -> BDDFunction:
        at_least = [within] + [self._manager.false()] * k
        for done, node in enumerate(sorted(inputs, key=lambda f: -(f.node_level() or 0))):
            self._tidy()
            for count in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
                at_least[count] |= at_least[count - 1] & node
        return at_least[k]

    def _tidy(self) -> None:
        self._budget.check()
        self._budget.report(f"building the decision diagram of '{self._name}'")
        if self._manager.approx_num_inner_nodes() > self._room * 3 // 4:
            self._manager.gc()
            if self._manager.num_inner_nodes() > self._room // 2:
                raise MemoryError

    def _too_large(self) -> UnsupportedError:
        return UnsupportedError(
            f"the decision diagram of '{self._name}' is too large, so its cut sets cannot be "
            "counted or listed; `solve` and `check` need no list, or try a lower --max-order"
        )


class MinimalCutSets:
    """Cut sets in a zero-suppressed diagram, which can be counted without being listed."""

    def __init__(self, events: list[str], sets: ZBDDFunction) -> None:
        self._events, self._sets = events, sets
        self.count = sets.sat_count(len(events))

    def nodes(self, budget: Budget) -> list[tuple[str, int, int]]:
        """The diagram itself, each node after those that it refers to, and so the top last.

        A node stands for its event with each set of one node, and for the sets of another. They
        are numbered from 2: 0 has no set, and 1 has the empty set.
        """
        manager, found = self._sets.manager, list[tuple[str, int, int]]()
        numbers, pending = {manager.empty(): 0, manager.base(): 1}, [self._sets]
        while pending:
            if (node := pending.pop()) not in numbers:
                with_event, without = node.cofactors() or (node, node)
                if with_event in numbers and without in numbers:
                    event = self._events[node.node_level() or 0]
                    found.append((event, numbers[with_event], numbers[without]))
                    numbers[node] = len(found) + 1
                    budget.check()
                else:
                    pending += node, with_event, without
        return found

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        base = self._sets.manager.base()
        pending: list[tuple[ZBDDFunction, tuple[str, ...]]] = [(self._sets, ())]
        while pending:
            node, chosen = pending.pop()
            while halves := node.cofactors():
                pending.append((halves[0], (*chosen, self._events[node.node_level() or 0])))
                node = halves[1]
            if node == base:
                yield chosen


def _variable_order(circuit: Circuit, first: str) -> list[int]:
    """Depth first: a gate's own events, then its largest, smallest or first written branch."""
    leaves: dict[int, int] = {}
    for index, (_, inputs) in enumerate(circuit.gates):
        leaves[~index] = 0
        for node in inputs:
            leaves[~index] |= leaves[node] if node < 0 else 1 << node // 2
    sign = {"largest": 1, "smallest": -1, "written": 0}[first]
    order: dict[int, None] = {}
    seen: set[int] = set()
    pending = [circuit.tops[0]]
    while pending:
        if (node := pending.pop()) >= 0:
            order[node // 2] = None
        elif node not in seen:
            seen.add(node)
            inputs = circuit.gates[~node][1]
            pending += sorted(
                (n for n in inputs if n < 0), key=lambda n: sign * leaves[n].bit_count()
            )
            pending += (n for n in inputs if n >= 0)
    return list(order)
