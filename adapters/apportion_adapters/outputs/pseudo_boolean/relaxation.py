"""Rows that every valid allocation meets, each with the fact that it rests on.

A variable says that an element is at a rank or above, that some elements all are, or that a gate
is worth so much: every set of failures that makes it true has that much credit. check.py in the
evidence confirms each fact, and that each row states one.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import comb

from apportion.sdk import Goal, Model, bottom_up, vote_of
from apportion_adapters.outputs.pseudo_boolean.opb import Inequality, opb_text

Node = tuple[bool, str]
"""Whether it is a gate, and the name of the gate or the event."""

_Terms = list[tuple[int, int]]  # variables with their weights
_MOST_CHOICES = 200


class Relaxation:
    """Starts with the levels, the costs and the constraints. `costs` are times `scale`."""

    def __init__(self, model: Model) -> None:
        self._model, self._ranks = model, model.standard.ranks
        self.variables: dict[tuple[object, ...], int] = {}
        self.rows: list[Inequality] = []
        self._known: set[tuple[frozenset[tuple[int, int]], int]] = set()
        self._facts: list[tuple[object, ...]] = []
        self._demands = {goal.target: model.demand(goal) for goal in model.goals if goal.target}
        self._facts += (
            ("credit", t, own.least_credit, own.total) for t, own in self._demands.items()
        )
        prices = {e: [Fraction(cost or 0) for cost in own] for e, own in model.costs.items()}
        self.scale = 1
        while any((price * self.scale).denominator > 1 for own in prices.values() for price in own):
            self.scale *= 10
        self.costs: dict[int, int] = {}
        for element, own in prices.items():
            self._add(self._at(element, 0), 1)
            for rank, (below, price) in enumerate(pairwise([Fraction(0), *own])):
                self.costs[self.level(element, rank)] = int((price - below) * self.scale)
                if rank:
                    self._add(self._at(element, rank - 1) + self._at(element, rank, -1), 0)
                if model.costs[element][rank] is None:
                    self._add(self._at(element, rank + 1) + self._at(element, rank, -1), 0)
        self._add_limits()

    def level(self, element: str, rank: int) -> int:
        """The variable for an element's being at a rank or above."""
        return self._variable("level", element, rank)

    def text(self, remarks: Iterable[str]) -> str:
        """The .opb file."""
        comments = [
            f"apportion, format version 1: a relaxation, whose objective is the cost times "
            f"{self.scale}",
            *(ascii(" ".join(remark.split()))[1:-1] for remark in remarks),
            *(f"x{number} means {json.dumps(own)}" for own, number in self.variables.items()),
            *(f"fact {json.dumps(fact)}" for fact in self._facts),
        ]
        costs = {variable: cost for variable, cost in self.costs.items() if cost}
        return opb_text(len(self.variables), comments, costs, self.rows)

    def add_gates(self, goal: Goal) -> None:
        """No gate is worth more than inputs that suffice. For no tree with NOT or conditions."""
        top, target, total = goal.hazard.gate or "", goal.target, self._demands[goal.target].total
        steps = range(1, total + 1)
        self._fact("gates", goal, [], [])
        self._add(self._worth(target, (True, top), [total]), 1)
        for name in bottom_up(self._model.gates, [top]):
            gate, own = self._model.gates[name], (True, name)
            inputs = [*((False, e) for e in gate.events), *((True, g) for g in gate.gates)]
            vote = vote_of(gate)
            for low, high in pairwise(steps):
                self._add(self._worth(target, own, [low]) + self._worth(target, own, [high], -1), 0)
            if vote == 1 or comb(len(inputs), vote) <= _MOST_CHOICES:
                for chosen in combinations(inputs, vote):
                    for part in [[step] for step in steps] if vote == 1 else [list(steps)]:
                        terms = [
                            term for node in chosen for term in self._worth(target, node, part)
                        ]
                        self._add(terms + self._worth(target, own, part, -1), 0)

    def add_sum(self, goal: Goal, events: Sequence[str], gates: Sequence[str] = ()) -> bool:
        """These bring the hazard about, so they need the total. Returns whether that is new."""
        total, members = self._demands[goal.target].total, self._model.members
        units = {members[event].unit: event for event in sorted(events) if event in members}
        nodes = [*((False, event) for event in units.values()), *((True, gate) for gate in gates)]
        terms = [t for node in nodes for t in self._worth(goal.target, node, range(1, total + 1))]
        if is_new := self._add(terms, total):
            self._fact("sum", goal, events, gates)
        return is_new

    def add_minimal(self, goal: Goal, events: Sequence[str], ranks: dict[str, int]) -> None:
        """What these ranks break of the rule for a minimal cut set: its floor, or the rest."""
        target, floor, schemes = self._model.rule(goal)
        members = sorted({self._model.members[event] for event in events})
        count = len(self.rows)
        if any(ranks[member.element] < floor for member in members):
            for member in members:
                self._add(self._at(member.element, floor), 1)
        else:
            ways = [{(member.element, target) for member in members}]
            for least, _ in schemes:
                for team in permutations(members, len(least)):
                    pairs = combinations(team, 2)
                    if all(a.unit != b.unit and a.groups.isdisjoint(b.groups) for a, b in pairs):
                        ways.append(
                            {(m.element, rank) for m, rank in zip(team, least, strict=True)}
                        )
            switches = {self._variable("all", *sorted(way)): way for way in ways}
            for switch, way in switches.items():
                for element, rank in sorted(way):
                    self._add([*self._at(element, rank), (switch, -1)], 0)
            self._add([(switch, 1) for switch in switches], 1)
        if len(self.rows) > count:
            self._fact("minimal", goal, events, [])

    def _add_limits(self) -> None:
        model = self._model
        limits = [limit[:3] for limit in model.limits]
        for elements, _ in () if model.standard.pairwise else model.dependences:
            limits += ((other, "=", min(elements)) for other in sorted(elements)[1:])
        for element, relation, value in limits:
            gap = int("=" not in relation)
            if isinstance(value, int):
                if "<" not in relation:
                    self._add(self._at(element, value + gap), 1)
                if ">" not in relation:
                    self._add(self._at(element, value + 1 - gap, -1), 0)
                continue
            for sign, high, low in (("<", element, value), (">", value, element)):
                for rank in self._ranks if sign not in relation else ():
                    self._add(self._at(high, rank + gap) + self._at(low, rank, -1), 0)

    def _fact(self, kind: str, goal: Goal, events: Sequence[str], gates: Sequence[str]) -> None:
        hazard = goal.hazard
        self._facts.append((kind, goal.target, hazard.name, hazard.gate or "", events, gates))

    def _variable(self, *meaning: object) -> int:
        return self.variables.setdefault(meaning, len(self.variables) + 1)

    def _at(self, element: str, rank: int, weight: int = 1) -> _Terms:
        return [(self.level(element, rank), weight)] if rank in self._ranks else []

    def _worth(self, target: int, node: Node, steps: Iterable[int], weight: int = 1) -> _Terms:
        """Terms that count the steps which an event's credit, or a gate's worth, reaches."""
        is_gate, name = node
        if is_gate:
            return [(self._variable("worth", target, name, step), weight) for step in steps]
        credit, element = self._demands[target].least_credit, self._model.element_of[name]
        firsts = (next(rank for rank in self._ranks if credit[rank] >= step) for step in steps)
        return [(self.level(element, rank), weight) for rank in firsts]

    def _add(self, terms: _Terms, least: int) -> bool:
        weights: Counter[int] = Counter()
        for variable, weight in terms:
            weights[variable] += weight
        row = {variable: weight for variable, weight in weights.items() if weight}
        if not row or (key := (frozenset(row.items()), least)) in self._known:
            return False
        self._known.add(key)
        self.rows.append(Inequality(row, least))
        return True
