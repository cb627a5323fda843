"""A fault tree in a SAT solver, gate by gate as it was read.

This repeats in spirit what the reduction does, on purpose: the checker shares no encoding with it.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence

from apportion.study.gates import bottom_up, true_gates
from apportion.study.records import Gate
from apportion.support.budget import Budget
from apportion.support.sat import Sat


class TreeSat:
    """Every solution of `sat` is a set of failed events that reaches the top event.

    `failed` has a literal for each event. `counted` leaves out the conditions. `latest` is the last
    minimal cut set that was found, with its conditions.
    """

    def __init__(
        self, gates: Mapping[str, Gate], top: str, budget: Budget, conditions: Container[str] = ()
    ) -> None:
        self.sat, self._top = Sat(budget), top
        self._gates = {name: gates[name] for name in bottom_up(gates, [top])}
        self.coherent = all(gate.kind not in ("not", "xor") for gate in self._gates.values())
        events = dict.fromkeys(event for gate in self._gates.values() for event in gate.events)
        self.failed = {event: self.sat.new() for event in events}
        self.counted = {e: literal for e, literal in self.failed.items() if e not in conditions}
        self.latest: list[str] = []
        self._seen: set[tuple[str, ...]] = {()}
        self._encoded: dict[tuple[str, tuple[int, ...]], int] = {}
        self.gate_literals = self.copy(self.failed)
        self.sat.add([self.gate_literals[-1]])
        self.sat.prefer([-literal for literal in self.failed.values()])

    def copy(self, failed: Mapping[str, int]) -> list[int]:
        """The literals of all gates, the top last, for these literals of the events."""
        value: dict[str, int] = {}
        for name, gate in self._gates.items():
            inputs = [failed[e] for e in gate.events] + [value[child] for child in gate.gates]
            if (key := (name, tuple(inputs))) not in self._encoded:
                self._encoded[key] = self._gate(gate, inputs)
            value[name] = self._encoded[key]
        return list(value.values())

    def _gate(self, gate: Gate, inputs: list[int]) -> int:
        """A literal that is true exactly when the gate is."""
        if gate.kind in ("and", "true"):
            return -self.some([-literal for literal in inputs])
        if gate.kind in ("or", "false"):
            return self.some(inputs)
        if gate.kind == "not":
            return -inputs[0]
        if gate.kind == "atleast":
            return self.counter(inputs, gate.k)[gate.k]
        odd = inputs[0]
        for other in inputs[1:]:
            odd = self.some([-self.some([-odd, other]), -self.some([odd, -other])])
        return odd

    def some(self, literals: Sequence[int]) -> int:
        """A literal for "one of these is true"."""
        literals = [literal for literal in literals if literal != Sat.FALSE]
        if Sat.TRUE in literals:
            return Sat.TRUE
        if len(literals) < 2:
            return literals[0] if literals else Sat.FALSE
        own = self.sat.new()
        self.sat.add([-own, *literals])
        for literal in literals:
            self.sat.add([own, -literal])
        return own

    def counter(self, literals: Sequence[int], most: int) -> list[int]:
        """Literals for "at least n of these are true", for n from 0 to `most`."""
        reached = [Sat.TRUE] + [Sat.FALSE] * most
        for seen, literal in enumerate(literals, 1):
            if most > 10:
                self.sat.budget.check()
            for n in range(min(seen, most), 0, -1):
                own, had, one_less = self.sat.new(), reached[n], reached[n - 1]
                self.sat.add([own, -had])
                self.sat.add([own, -one_less, -literal])
                self.sat.add([-own, had, literal])
                self.sat.add([-own, one_less])
                reached[n] = own
        return reached

    def minimal_cut_sets(
        self, assumptions: Sequence[int] = (), wanted: str | None = None
    ) -> Iterator[tuple[str, ...]]:
        """A minimal cut set inside each solution under the assumptions. None comes twice.

        Each is found over all events. Then its conditions are struck, and it is dropped if empty.

        With negations, a solution may need the `wanted` event although the minimal cut set inside
        it does not. There can be countless such solutions, so each is ruled out with its like.
        """
        while self.sat.solve(assumptions):
            events = first = self._solution()
            while (smaller := self._proper_subset(events)) is not None:
                events = smaller
            self.sat.add([-self.failed[event] for event in events])
            if wanted is not None and wanted not in events:
                self._never_needless(first, events)
            struck = tuple(sorted(event for event in events if event in self.counted))
            if struck not in self._seen:
                self._seen.add(struck)
                self.latest = events
                yield struck

    def _never_needless(self, solution: list[str], inside: list[str]) -> None:
        """Rule out the solutions that, like this one, still reach the top without certain events.

        No minimal cut set does that, so none is lost.
        """
        needless = {event for event in solution if event not in inside}
        for event in sorted(needless):
            rest = set(solution) - needless | {event}
            if len(needless) > 1 and self._top in true_gates(self._gates, rest):
                needless.remove(event)
        top = self.copy(self.failed | dict.fromkeys(needless, Sat.FALSE))[-1]
        for event in sorted(needless):
            self.sat.add([-self.failed[event], -top])

    def _solution(self) -> list[str]:
        model = self.sat.model()
        return [event for event, literal in self.failed.items() if literal in model]

    def _proper_subset(self, events: list[str]) -> list[str] | None:
        """Fewer of these events that still reach the top, if there are any."""
        inside, asked = set(events), self.sat.new()
        self.sat.add([-asked, *(-self.failed[event] for event in events)])
        self.sat.prefer([-self.failed[event] for event in events])
        working = [-literal for event, literal in self.failed.items() if event not in inside]
        subset = self._solution() if self.sat.solve([asked, *working]) else None
        self.sat.add([-asked])
        return subset
