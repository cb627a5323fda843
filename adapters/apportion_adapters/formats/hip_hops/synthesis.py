"""Fault trees from a HiP-HOPS model, following its lines backwards (Azevedo 2015, 2.5.3)."""

from __future__ import annotations

from collections.abc import Iterator

from apportion import Gate, Hazard, InputError
from apportion.sdk import (
    Draft,
    Place,
    Question,
    Source,
    bottom_up,
    some,
    suggestion,
    true_gates,
    without_loops,
)
from apportion_adapters.formats.hip_hops.analysis import Analysis, target, unique
from apportion_adapters.formats.hip_hops.expressions import Expression, parse_expression
from apportion_adapters.formats.hip_hops.structure import Logic, Structure
from apportion_adapters.helpers.xml_files import Node, child_text, place_of

_Input = tuple[bool, str]  # whether it is a gate, and its name


def read_model(source: Source, root: Node, draft: Draft) -> Analysis:
    """A tree for each hazard of the model."""
    structure = Structure(source, root)
    synthesis = _Synthesis(structure, draft.warnings)
    hazards: list[Hazard] = []
    descriptions = {}
    for node in root.iterfind("Hazards/Hazard"):
        place, name = place_of(source, node), unique(child_text(node, "Name"), hazards)
        synthesis.add(name, structure.expressions(node, ""), [], "", place)
        descriptions[name] = child_text(node, "Description")
        level = target(child_text(node, "SafetyRequirement"), place)
        hazards.append(Hazard(name, level, gate=name, place=place))
    if not hazards:
        raise InputError("the model has no <Hazard>", place_of(source, root))
    synthesis.follow()
    if synthesis.undriven:
        draft.warn(f"nothing causes {some(synthesis.undriven, 4)}: read as false", source.place)
    gates = without_loops(synthesis.gates)
    used = {name: gates[name] for name in bottom_up(gates, [hazard.name for hazard in hazards])}
    _ask_about_impossible(hazards, synthesis.undriven, used, draft)
    return Analysis(
        child_text(root, "Name"), hazards, used, structure.events, structure.nodes, descriptions
    )


def _ask_about_impossible(
    hazards: list[Hazard], undriven: list[str], gates: dict[str, Gate], draft: Draft
) -> None:
    """Ask about the hazards that cannot occur at all, where a deviation under them has no cause."""
    possible = true_gates(gates, {event for gate in gates.values() for event in gate.events})
    for hazard in hazards:
        if hazard.name in possible:
            continue
        if lacking := sorted(set(bottom_up(gates, [hazard.name])).intersection(undriven)):
            question = Question.open(
                "undriven",
                [hazard.name, *lacking],
                f"hazard '{hazard.name}' raises no level, since nothing causes {some(lacking, 4)}. "
                "Is failure data or a line missing from the model?",
                hazard.place,
                as_it_is="No, the hazard cannot occur",
            )
            draft.ask(question)


class _Synthesis:
    """A gate for each deviation, named Class-Component.Port. They may still form loops."""

    def __init__(self, structure: Structure, notes: list[str]) -> None:
        self._structure, self._notes = structure, notes
        self.gates: dict[str, Gate] = {}
        self.undriven: list[str] = []
        self._pending: list[tuple[str, str, Place]] = []

    def follow(self) -> None:
        while self._pending:
            failure, port, place = self._pending.pop()
            if (name := f"{failure}-{port}") not in self.gates:
                own = self._structure.deviations.get((failure, port), [])
                lines = self._structure.lines.get(port, [])
                self.undriven += [] if own or lines else [name]
                self.add(name, own, lines, failure, place)

    def add(self, name: str, own: list[Logic], lines: list[Logic], failure: str, at: Place) -> None:
        parts = self._parts(name)
        inputs = [
            self._input(
                parse_expression(logic.text, logic.place, self._notes), logic, carried, parts
            )
            for logics, carried in ((own, ""), (lines, failure))
            for logic in logics
        ]
        self.gates[name] = _gate("or", inputs, at) if inputs else Gate("false", place=at)

    def _parts(self, name: str) -> Iterator[str]:
        return (f"{name}#{number}" for number in range(1, 10**9))

    def _input(self, part: Expression, logic: Logic, carried: str, names: Iterator[str]) -> _Input:
        """`carried` is the failure class on a line, whose expression names bare ports."""
        structure = self._structure
        if not isinstance(part, str):
            name = next(names)
            inputs = [self._input(inner, logic, carried, names) for inner in part.parts]
            self.gates[name] = _gate(part.kind, inputs, logic.place)
            return True, name
        if not carried and logic.scope + part in structure.events:
            return False, logic.scope + part
        failure, _, port = (carried, "", part) if carried else part.partition("-")
        port = logic.scope + port
        if port not in structure.ports and (failure, port) not in structure.deviations:
            hint = suggestion(
                port if "-" in part else port + part, [*structure.ports, *structure.events]
            )
            where = f" in '{logic.scope[:-1]}'" if logic.scope else ""
            raise InputError(f"'{part}'{where} names no basic event and no port{hint}", logic.place)
        self._pending.append((failure, port, logic.place))
        return True, f"{failure}-{port}"


def _gate(kind: str, inputs: list[_Input], place: Place) -> Gate:
    events = [name for is_gate, name in inputs if not is_gate]
    gates = [name for is_gate, name in inputs if is_gate]
    return Gate("and" if kind == "and" else "or", events, gates, 0, place)
