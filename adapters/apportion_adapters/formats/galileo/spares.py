"""Spare gates that share a spare, as static logic that holds for every order of failures.

A spare is lost to a gate when it has failed, or when a rival gate has taken it. A rival takes it
once all of that rival's earlier inputs are lost. Which of the rivals comes first depends on the
order of failures, so the tree is stated once for each rival, and any of those statements counts.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from apportion import Gate
from apportion.sdk import bottom_up
from apportion_adapters.formats.galileo.statements import Definition

_MOST_COPIED_GATES = 2000  # in all; with more, the tree is slow to solve and hard to look at

GateOver = Callable[[str, Definition], Gate]
"""Makes an OR gate that is true when the named input of a definition has failed."""


class SharedSpares:
    """The inputs that several spare gates have. `rivals` gives those gates for each of them."""

    def __init__(self, spare_gates: Mapping[str, Definition]) -> None:
        self._spare_gates = spare_gates
        users: dict[str, list[str]] = {}
        for name, definition in spare_gates.items():
            for spare in dict.fromkeys(definition.inputs):
                users.setdefault(spare, []).append(name)
        self.rivals = {spare: gates for spare, gates in users.items() if len(gates) > 1}
        self.sharing = {name for gates in self.rivals.values() for name in gates}

    def gates_of(self, name: str, failure_of: GateOver) -> dict[str, Gate]:
        """Return the logic of a spare gate that shares a spare. It may lead round in a loop."""
        definition = self._spare_gates[name]
        place = definition.place
        gates: dict[str, Gate] = {}
        losses: list[str] = []
        for spare in dict.fromkeys(definition.inputs):
            rivals = [rival for rival in self.rivals.get(spare, ()) if rival != name]
            if rivals and not losses:  # a gate holds its first input from the start
                gates[_taken(spare, name)] = Gate("true", place=place)
            elif rivals:
                switch = _comes_first(name, spare)
                gates[switch] = Gate("true", place=place)
                gates[_taken(spare, name)] = Gate("and", (), [switch, *losses], place=place)
            failure = failure_of(spare, definition)
            takings = [_taken(spare, rival) for rival in rivals] if losses else []
            losses.append(f"{spare} lost to {name}")
            gates[losses[-1]] = failure._replace(gates=[*failure.gates, *takings])
        gates[name] = Gate("and", (), losses, place=place)
        return gates

    def with_one_taker(self, gates: Mapping[str, Gate], top: str) -> tuple[dict[str, Gate], bool]:
        """Let only one rival take each spare. Return the gates, and whether that was done for all.

        Where it would need too many gates, every rival can take the spare, which adds cut sets.
        """
        tree = {name: gates[name] for name in bottom_up(gates, [top])}
        most_gates, is_exact = len(tree) + _MOST_COPIED_GATES, True
        for spare, rivals in self.rivals.items():
            split = _split_by_taker(tree, top, spare, rivals)
            if len(split) <= most_gates:
                tree = split
            else:
                is_exact = False
        return tree, is_exact


def _taken(spare: str, gate: str) -> str:
    return f"{spare} taken by {gate}"


def _comes_first(gate: str, spare: str) -> str:
    return f"{gate} is first to need {spare}"


def _split_by_taker(
    tree: dict[str, Gate], top: str, spare: str, rivals: Sequence[str]
) -> dict[str, Gate]:
    """Turn the gate in which the rivals meet into an OR of one copy for each rival that is first.

    A switch is a constant that says whether its rival is first. The gates of the tree come inputs
    first, and so do those of the result.
    """
    switches = {_comes_first(rival, spare): rival for rival in rivals}
    switches = {switch: rival for switch, rival in switches.items() if switch in tree}
    if len(switches) < 2:
        return tree
    ways_down: dict[str, int] = {}
    for name, gate in tree.items():
        ways_down[name] = (name in switches) + sum(ways_down[child] for child in gate.gates)
    meeting = _lowest_on_every_way(tree, top, ways_down)
    affected = [name for name in bottom_up(tree, [meeting]) if ways_down[name]]
    split, cases = dict(tree), []
    for winning, rival in switches.items():
        copies = {name: f"{name} ({spare} goes to {rival})" for name in affected}
        for name, copy in copies.items():
            gate = tree[name]
            if name in switches and name != winning:
                gate = gate._replace(kind="false")
            split[copy] = gate._replace(gates=[copies.get(child, child) for child in gate.gates])
        cases.append(copies[meeting])
    split[meeting] = Gate("or", (), cases, place=tree[meeting].place)
    return {name: split[name] for name in bottom_up(split, [top])}


def _lowest_on_every_way(tree: dict[str, Gate], top: str, ways_down: Mapping[str, int]) -> str:
    """Return the lowest gate that all ways from the top to a switch lead through."""
    ways_from_top = dict.fromkeys(tree, 0) | {top: 1}
    for name in reversed(tree):
        for child in tree[name].gates:
            ways_from_top[child] += ways_from_top[name]
    return next(name for name in tree if ways_from_top[name] * ways_down[name] == ways_down[top])
