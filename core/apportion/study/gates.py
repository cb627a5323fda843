"""Walking fault trees without recursion, since real ones can be very deep."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping

from apportion.study.records import Gate
from apportion.support.errors import InputError
from apportion.support.names import some, suggestion


def bottom_up(gates: Mapping[str, Gate], tops: Iterable[str]) -> list[str]:
    """The gates under the tops, inputs first. A cycle or an undefined gate is an error."""
    done: dict[str, None] = {}
    for top in tops:
        path = {top: iter(gates[top].gates)} if top not in done else {}
        name = top
        while path:
            for child in path[name]:
                if child not in done:
                    if child in path or child not in gates:
                        raise _unreachable(gates, list(path), child)
                    name, path[child] = child, iter(gates[child].gates)
                    break
            else:
                done[path.popitem()[0]] = None
                name = next(reversed(path), top)
    return list(done)


def _unreachable(gates: Mapping[str, Gate], path: list[str], child: str) -> InputError:
    """Why the last gate of a path cannot have this input: it is on the path, or is not defined."""
    place = gates[path[-1]].place
    if child in path:
        loop = path[path.index(child) :]
        shown = " -> ".join([*loop, child]) if len(loop) < 30 else some(loop, 30)
        return InputError(f"the gates form a cycle: {shown}", place)
    message = f"gate '{path[-1]}' uses gate '{child}', which is not defined"
    return InputError(message + suggestion(child, gates), place)


def top_gates(gates: Mapping[str, Gate]) -> list[str]:
    """The gates that are no gate's input."""
    used = {child for gate in gates.values() for child in gate.gates}
    return [name for name in gates if name not in used]


def events_under(gates: Mapping[str, Gate], top: str) -> list[str]:
    """The events of a tree, each once."""
    return list(dict.fromkeys(e for name in bottom_up(gates, [top]) for e in gates[name].events))


def checked(gates: Mapping[str, Gate]) -> dict[str, Gate]:
    """The gates, inputs first, once each is seen to be well formed."""
    for name, gate in gates.items():
        _check(name, gate)
    return {name: gates[name] for name in bottom_up(gates, gates)}


def true_gates(ordered: Mapping[str, Gate], failed: Container[str] = ()) -> set[str]:
    """The gates that are true when these events have failed. Inputs must come first."""
    true: set[str] = set()
    for name, gate in ordered.items():
        count = sum([c in true for c in gate.gates]) + sum([e in failed for e in gate.events])
        if is_true(gate, count):
            true.add(name)
    return true


def vote_of(gate: Gate) -> int:
    """How many inputs make a gate true. That says nothing of a NOT or an XOR gate."""
    if gate.kind in ("and", "true"):
        return len(gate.gates) + len(gate.events)
    return gate.k if gate.kind == "atleast" else 1


def is_true(gate: Gate, count: int) -> bool:
    """Whether a gate is true when so many of its inputs are."""
    if gate.kind in ("and", "true"):
        return count == len(gate.gates) + len(gate.events)
    if gate.kind == "atleast":
        return count >= max(1, gate.k)
    if gate.kind == "not":
        return count == 0
    return count % 2 == 1 if gate.kind == "xor" else count > 0


def _check(name: str, gate: Gate) -> None:
    size = len(gate.gates) + len(gate.events)
    fault = None
    if isinstance(gate.events, str) or isinstance(gate.gates, str):
        fault = "needs a list of inputs, not one text"
    elif gate.kind not in ("and", "or", "atleast", "not", "xor", "true", "false"):
        fault = f"has the unknown type '{gate.kind}'"
    elif gate.kind in ("true", "false"):
        fault = "is a house event, which takes no inputs" if size else None
    elif not size:
        fault = "has no inputs"
    elif gate.kind == "not" and size != 1:
        fault = f"is a NOT gate with {size} inputs; it takes one"
    elif gate.kind == "atleast" and not 1 <= gate.k <= size:
        fault = f"needs {gate.k} of its {size} inputs, which cannot be meant"
    elif gate.kind == "xor" and len(set(gate.gates)) + len(set(gate.events)) < size:
        fault = "is an XOR gate with the same input twice, which would cancel it"
    if fault:
        raise InputError(f"gate '{name}' {fault}", gate.place)
