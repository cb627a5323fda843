"""Cutting feedback loops out of failure logic. A failure cannot be its own cause."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from apportion.study.records import Gate


def without_loops(gates: Mapping[str, Gate]) -> dict[str, Gate]:
    """The same gates without cycles, where going round a loop counts as false.

    Cutting each loop at one place for all its users would lose causes. Instead a loop is unrolled
    once more than it has places to cut, which is as far as any failure needs to travel.
    The gates must have no NOT or XOR in a loop.
    """
    result = dict(gates)
    for loop in _loops(gates):
        position = {name: index for index, name in enumerate(loop)}
        cuts = {c for n in loop for c in gates[n].gates if position.get(c, -1) >= position[n]}
        never = f"{loop[0]} (loop)"
        result[never] = Gate("false", place=gates[loop[0]].place)
        earlier = dict.fromkeys(loop, never)
        for turn in range(len(cuts), -1, -1):
            now: dict[str, str] = {}
            for name in loop:
                inputs = [now.get(c) or earlier.get(c, c) for c in gates[name].gates]
                now[name] = f"{name} (turn {len(cuts) - turn + 1})" if turn else name
                result[now[name]] = gates[name]._replace(gates=inputs)
            earlier = now
    return result


def _loops(gates: Mapping[str, Gate]) -> Iterator[list[str]]:
    """The strongly connected components that hold a cycle, inputs first (after Kosaraju)."""
    finished: list[str] = []
    seen: set[str] = set()
    for start in gates:
        path = [] if start in seen else [(start, iter(gates[start].gates))]
        seen.add(start)
        while path:
            child = next((c for c in path[-1][1] if c not in seen), None)
            if child is None:
                finished.append(path.pop()[0])
            else:
                seen.add(child)
                path.append((child, iter(gates[child].gates)))
    users: dict[str, list[str]] = {name: [] for name in gates}
    for name, gate in gates.items():
        for child in gate.gates:
            users[child].append(name)
    order = {name: index for index, name in enumerate(finished)}
    for start in reversed(finished):
        component = [start] if start in seen else []
        seen.discard(start)
        for name in component:
            for user in users[name]:
                if user in seen:
                    seen.remove(user)
                    component.append(user)
        if len(component) > 1 or (component and start in gates[start].gates):
            yield sorted(component, key=order.__getitem__)
