"""The gate of a tree at which two members of a cut set come together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from heapq import heappop, heappush
from itertools import combinations
from operator import or_
from typing import NamedTuple

from apportion.circuits.circuit import from_gates
from apportion.circuits.evaluation import ParallelEvaluator
from apportion.study.gates import bottom_up, is_true, true_gates, vote_of
from apportion.study.model import Member
from apportion.study.records import Gate


class Meeting(NamedTuple):
    """Two members, and for each the position of the gate's input through which it arrives."""

    gate: str
    names: tuple[str, str]
    inputs: tuple[int, int]


_Ground = tuple[int, str, frozenset[str]]
"""An input's position, its name if it is a gate, and the members that its value rests on."""


class Meetings:
    """Follows the failures of a minimal cut set through one tree.

    Among a gate's inputs, its events are counted first.
    """

    def __init__(self, gates: Mapping[str, Gate], top: str, members: Mapping[str, Member]) -> None:
        self._gates = {name: gates[name] for name in bottom_up(gates, [top])}
        self._top, self._members, self._names = top, members, list(self._gates)
        self._at_rest = true_gates(self._gates)
        self._counts = [sum(g in self._at_rest for g in own.gates) for own in self._gates.values()]
        # For each event and each gate, the positions of the gates that use it.
        self._event_users: dict[str, list[int]] = {}
        self._gate_users: dict[str, list[int]] = {name: [] for name in self._gates}
        for position, gate in enumerate(self._gates.values()):
            for event in gate.events:
                self._event_users.setdefault(event, []).append(position)
            for child in gate.gates:
                self._gate_users[child].append(position)
        self._bit = {event: 1 << number for number, event in enumerate(self._event_users)}
        self._under: dict[str, int] = {}  # the bits of the events under each gate
        for name, gate in self._gates.items():
            bits = [*map(self._bit.__getitem__, gate.events), *(self._under[g] for g in gate.gates)]
            self._under[name] = reduce(or_, bits, 0)

    def of(self, failed: Sequence[str], names: Sequence[str]) -> Iterator[Meeting]:
        """Where each two of these members meet, when the events of a minimal cut set fail."""
        grounds = self._grounds(set(failed))
        for a, b in combinations(sorted(names), 2):
            gate = self._top
            while below := [c for _, c, own in grounds[gate] if c and a in own and b in own]:
                gate = below[0]
            first, second = (next(n for n, _, own in grounds[gate] if x in own) for x in (a, b))
            yield Meeting(gate, (a, b), (first, second))

    def stand_ins(self, failed: Sequence[str], meeting: Meeting, which: int) -> list[str]:
        """The members that could arrive in place of one of two, and would need the other as well.

        Every event is tried at once, in a lane of its own: with the other member, then without.
        """
        gate = self._gates[meeting.gate]
        position = meeting.inputs[which] - len(gate.events)
        if position < 0:
            return []
        own, other = ({meeting.names[n]} for n in (which, 1 - which))
        width = len(self._bit)
        low = (1 << width) - 1
        lanes = {2 * number: bit | bit << width for number, bit in enumerate(self._bit.values())}
        for event in failed:
            if (names := self._member_of(event)) != own:
                lanes[2 * (self._bit[event].bit_length() - 1)] |= (
                    low if names == other else low | low << width
                )
        reached = self._evaluator.run(lanes, low | low << width)
        fitting = reached & ~(reached >> width) & self._under[gate.gates[position]]
        return [
            name for e, bit in self._bit.items() if bit & fitting for name in self._member_of(e)
        ]

    @cached_property
    def _evaluator(self) -> ParallelEvaluator:
        numbers = {event: number for number, event in enumerate(self._bit)}
        return ParallelEvaluator(from_gates(self._gates, [self._top], numbers))

    def _true_gates(self, failed: set[str]) -> set[str]:
        """Only the gates with an input that changes are looked at."""
        true = set(self._at_rest)
        more = Counter(position for event in failed for position in self._event_users[event])
        pending = sorted(more)
        while pending:
            position = heappop(pending)
            name = self._names[position]
            if is_true(self._gates[name], self._counts[position] + more[position]) != (
                name in true
            ):
                true ^= {name}
                for user in self._gate_users[name]:
                    if user not in more:
                        heappush(pending, user)
                    more[user] += 1 if name in true else -1
        return true

    def _grounds(self, failed: set[str]) -> dict[str, list[_Ground]]:
        """From the top down, the inputs that decide each gate and have a failure under them."""
        true, bits = self._true_gates(failed), sum(map(self._bit.__getitem__, failed))
        deciding: dict[str, list[int]] = {}
        grounds: dict[str, list[_Ground]] = {}
        rests_on: dict[str, frozenset[str]] = {}
        path = [self._top]
        while path:
            name, gate = path[-1], self._gates[path[-1]]
            first = len(gate.events)
            if name not in deciding:
                inputs = [(e in failed, e in failed) for e in gate.events]
                inputs += [(g in true, bool(self._under[g] & bits)) for g in gate.gates]
                deciding[name] = _deciding(gate, name in true, inputs)
                below = (gate.gates[n - first] for n in deciding[name] if n >= first)
                path += (child for child in below if child not in rests_on)
                continue
            grounds[path.pop()] = own = [
                (n, "", self._member_of(gate.events[n]))
                if n < first
                else (n, gate.gates[n - first], rests_on[gate.gates[n - first]])
                for n in deciding[name]
            ]
            rests_on[name] = frozenset().union(*(names for *_, names in own))
        return grounds

    def _member_of(self, event: str) -> frozenset[str]:
        return frozenset([self._members[event].name] if event in self._members else ())


def _deciding(gate: Gate, value: bool, inputs: Sequence[tuple[bool, bool]]) -> list[int]:
    """Of as few inputs as give a gate its value, those with a failure under them.

    Each input comes as whether it is true, and whether it has one.
    """
    chosen = list(range(len(inputs)))
    if gate.kind not in ("not", "xor"):
        vote = vote_of(gate)
        agreeing = sorted((n for n in chosen if inputs[n][0] == value), key=lambda n: inputs[n][1])
        chosen = agreeing[: vote if value else len(inputs) - vote + 1]
    return [n for n in chosen if inputs[n][1]]
