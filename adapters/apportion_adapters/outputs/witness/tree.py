"""The witness tree. An element becomes an AND of as many new events as its level has credit.

A cut set of the study then turns into one whose order is its sum of credits. Each hazard is padded,
so that one order serves them all: a sum is too small exactly if the order is at most that.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from apportion import Gate, Result
from apportion.sdk import Goal, bottom_up, some, true_gates

_MOST_CONDITIONS = 10  # every subset of them is tried
_Credit = tuple[int, ...]


class Witness:
    """The `gates` have valid Open-PSA names, and `labels` says what each gate and event stands for.

    The allocation meets the sums exactly if no top has a cut set of `order` or less. `uncovered`
    names what the rules ask beyond that.
    """

    def __init__(self, result: Result) -> None:
        self._model, self._ranks = result.study.model, result.ranks
        model, standard = self._model, self._model.standard
        self.gates: dict[str, Gate] = {}
        self.labels: dict[str, str] = {}
        self._names: dict[object, str] = {}
        self._constants: dict[str, bool] = {}
        self._taken: set[str] = set()
        self._gaps: dict[str, dict[str, None]] = {}
        totals = (standard.demand(rank, model.variant).total for rank in standard.ranks)
        self.order = max(2, *totals) - 1
        tops = [self._add_hazard(goal) for goal in model.goals]
        # A gate that a vote has dropped would pass for one more top event.
        self.gates = {name: self.gates[name] for name in bottom_up(self.gates, tops)}
        self.uncovered = [f"{gap} ({some(list(names), 5)})" for gap, names in self._gaps.items()]
        self.uncovered += self._beyond_cut_sets()

    def _add_hazard(self, goal: Goal) -> str:
        model, hazard, demand = self._model, goal.hazard, self._model.demand(goal)
        credit = demand.least_credit
        title = f"{hazard.name}, at {model.standard.labelled(model.standard.levels[goal.target])}"
        top = self._name(("top", len(self._names)), hazard.name, title)
        self._note_gaps(goal, credit)
        if hazard.gate is None:
            ways = [
                self._gate(
                    (top, n), f"{hazard.name}-set-{n}", "and", [self._event(e, credit) for e in own]
                )
                for n, own in enumerate(dict.fromkeys(map(tuple, hazard.cut_sets or ())), 1)
            ]
        else:
            ways = [self._tree(hazard.gate, credit, own) for own in self._condition_states(goal)]
        logic = self._gate((top, "logic"), f"{hazard.name}-logic", "or", ways)
        missing = range(1, self.order + 2 - (demand.total if goal.target else 0))
        padding = [
            self._name(("pad", n), f"padding-{n}", "makes up for a lower target") for n in missing
        ]
        self.gates[top] = Gate("and", padding, [logic])
        return top

    def _note_gaps(self, goal: Goal, credit: _Credit) -> None:
        model, demand, name = self._model, self._model.demand(goal), goal.hazard.name
        if not goal.target:
            return
        if demand.floor:
            self._gap("the floor, that every member is at least at some level", name)
        if demand.credit[goal.target] + demand.credit[demand.floor] < demand.total:
            self._gap("that a member at the target has a partner that is high enough", name)
        if credit[goal.target - 1] >= demand.total:
            self._gap("that a single point of failure is at the target", name)
        for event in self._negated(goal.hazard.gate) if goal.hazard.gate is not None else ():
            if event in model.conditions or not credit[self._ranks[model.element_of[event]]]:
                self._gap("cut sets that need a negated event with no credit to be working", event)

    def _gap(self, what: str, name: str) -> None:
        self._gaps.setdefault(what, {})[name] = None

    def _negated(self, top: str) -> list[str]:
        gates = self._model.gates
        negations = [name for name in bottom_up(gates, [top]) if gates[name].kind in ("not", "xor")]
        return [event for name in bottom_up(gates, negations) for event in gates[name].events]

    def _beyond_cut_sets(self) -> Iterator[str]:
        model = self._model
        if any(member.groups for member in model.members.values()):
            yield "pairs that are not independent"
        if model.dependences and not model.standard.pairwise:
            yield "that the members of a dependent group share one level"
        if model.least_independent > 2:
            yield "that a reduction needs three independent members"
        if model.limits:
            yield "constraints, and the levels that hosts ask for"
        if any(None in costs for costs in model.costs.values()):
            yield "levels that are not on offer"

    def _condition_states(self, goal: Goal) -> list[frozenset[str]]:
        """The largest sets of conditions that can hold without reaching the top by themselves.

        Mostly that is all of them. A cut set of conditions alone asks for nothing.
        """
        model, top = self._model, goal.hazard.gate or ""
        gates = {name: model.gates[name] for name in bottom_up(model.gates, [top])}
        named = {e for gate in gates.values() for e in gate.events if e in model.conditions}
        free = sorted(name for name in named if top not in true_gates(gates, [name]))
        if top not in true_gates(gates, free) and named.isdisjoint(self._negated(top)):
            return [frozenset(free)]
        if len(free) > _MOST_CONDITIONS:
            self._gap("cut sets with conditions, of which there are too many", goal.hazard.name)
            return [frozenset()]
        subsets = [frozenset(own) for n in range(len(free) + 1) for own in combinations(free, n)]
        enough = [own for own in subsets if top in true_gates(gates, own)]
        safe = [own for own in subsets if not any(other <= own for other in enough)]
        return [own for own in safe if not any(own < other for other in safe)]

    def _tree(self, top: str, credit: _Credit, holding: frozenset[str]) -> str:
        """A copy of a tree, in which these conditions hold. Hazards share what is alike."""
        model, copies = self._model, dict[str, str]()
        for name in bottom_up(model.gates, [top]):
            gate = model.gates[name]
            inputs = [
                self._gate(
                    (event, event in holding), event, "and" if event in holding else "or", []
                )
                if event in model.conditions
                else self._event(event, credit)
                for event in gate.events
            ]
            inputs += [copies[child] for child in gate.gates]
            copies[name] = self._gate((name, *inputs), name, gate.kind, inputs, gate.k)
        return copies[top]

    def _event(self, event: str, credit: _Credit) -> str:
        """The gate for an event. Those that count once share their new events."""
        member = self._model.members[event]
        rank = self._ranks[member.element]
        label = f"{event}, at {self._model.standard.levels[rank]}"
        parts = [
            self._name(
                ("part", member.unit, n), f"{member.unit}-{n}", f"credit {n} of {member.unit}"
            )
            for n in range(1, credit[rank] + 1)
        ]
        name = self._name(("event", event, len(parts)), event, label)
        self.gates[name] = Gate("and" if parts else "true", parts)
        self._constants |= {} if parts else {name: True}
        return name

    def _gate(
        self, key: object, label: str, kind: str, inputs: Sequence[str], vote: int = 0
    ) -> str:
        """A gate over gates. Tools refuse an input that is there twice, so that gets a stand-in."""
        name = self._name(("gate", key), label, label)
        if kind == "atleast":  # SCRAM 0.16 can miscount a vote with constant inputs
            vote -= sum(self._constants.get(own, False) for own in inputs)
            inputs = [own for own in inputs if own not in self._constants]
            if not 0 < vote <= len(inputs):
                kind, inputs = "and" if vote < 1 else "or", []
        if kind in ("and", "or"):
            inputs, kind = (
                list(dict.fromkeys(inputs)),
                kind if inputs else {"and": "true", "or": "false"}[kind],
            )
        distinct = [
            self._gate((name, n), f"{label}-input-{n}", "or", [own]) if own in inputs[:n] else own
            for n, own in enumerate(inputs)
        ]
        if kind == "atleast" and vote in (1, len(inputs)):
            kind = "or" if vote == 1 else "and"
        while kind == "xor" and len(distinct) > 2:
            distinct[:2] = [
                self._gate((name, "xor", len(distinct)), f"{label}-part", kind, distinct[:2])
            ]
        self.gates[name] = Gate(kind, (), distinct, vote)  # type: ignore[arg-type]
        states = [self._constants.get(own) for own in distinct]
        if None not in states:
            parts = {own: Gate("true" if self._constants[own] else "false") for own in distinct}
            self._constants[name] = name in true_gates(parts | {name: self.gates[name]})
        elif kind in ("and", "or") and (kind == "or") in states:
            self._constants[name] = kind == "or"
        return name

    def _name(self, key: object, wish: str, label: str) -> str:
        if key not in self._names:
            stem = re.sub(r"[^A-Za-z0-9_]+", "-", wish).strip("-")
            name = stem = stem if stem[:1].isalpha() else f"x{stem}"
            number = 1
            while name.casefold() in self._taken:
                number += 1 if number < 9 else len(self._taken)
                name = f"{stem}-v{number}"
            self._taken.add(name.casefold())
            self._names[key], self.labels[name] = name, label
        return self._names[key]
