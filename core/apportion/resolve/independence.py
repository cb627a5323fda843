"""What a study says of independence: the register, coupled attributes, and hosts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from apportion.resolve.elements import Elements
from apportion.study.attributes import Values, attribute_values, pieces, value_key
from apportion.study.model import CONTAINMENT, DECOMPOSITION, Coupling, Limit, Model
from apportion.study.records import Constraint, Review, Status
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.frozen import FrozenList, frozen
from apportion.support.names import folded, natural, some, suggestion
from apportion.support.questions import Question


def with_independence(model: Model, study: Study, elements: Elements) -> Model:
    """The model with its register, couplings and hosts."""
    if not (study.register or study.coupled or study.hosts):
        return model
    questions: list[Question] = []
    names = _Names(model, elements)
    register = [names.resolved(row, questions) for row in study.register]
    rejected = [row for row in register if row.status == "rejected"]
    hosts, limits = _hosts(study, model, elements, rejected)
    model = replace(model, hosts=frozen(hosts), register=frozen(register))
    couplings = [
        Coupling(tuple(map(tuple, row.sides)), f"{row.id or 'the claim'} is rejected", row.place)
        for row in rejected
    ]
    couplings += _coupled(study, model, questions)
    caveats = [str(question) for question in questions]
    return replace(
        model,
        couplings=FrozenList(couplings),
        questions=[*model.questions, *questions],
        limits=FrozenList([*model.limits, *limits]),
        caveats=[*model.caveats, *caveats],
        warnings=[*caveats, *model.warnings],
    )


class _Names:
    """Turns the names on a row of the register into members."""

    def __init__(self, model: Model, elements: Elements) -> None:
        self._model, self._elements = model, elements
        self._members: dict[str, dict[str, None]] = {}
        for event, member in model.members.items():
            for name in (event, model.component_of[event]):
                self._members.setdefault(name, {})[member.name] = None
        self._names_of_events: dict[str, list[set[str]]] = {}
        for event, member in model.members.items():
            both = {event, model.component_of[event]}
            self._names_of_events.setdefault(member.name, []).append(both)
        self._spellings = set(map(folded, self._members))

    def resolved(self, row: Review, questions: list[Question]) -> Review:
        """The row with members on its sides. Names that the study has lost stay as they are."""
        if row.status not in get_args(Status):
            choices = ", ".join(get_args(Status))
            raise InputError(f"the status is '{row.status}'; choose from {choices}", row.place)
        if any(isinstance(side, str) for side in row.sides):
            raise InputError("each side must be a list of names, not one text", row.place)
        if row.status == "rejected" and sum(map(bool, row.sides)) < 2:
            raise InputError("a rejected claim needs two sides", row.place)
        unknown = [name for side in row.sides for name in side if name not in self._members]
        if unknown and row.status == "rejected":
            for name in unknown:
                # On a row of apportion's own, it is an element that has left the study since.
                if folded(name) in self._spellings or not row.id.startswith(
                    (CONTAINMENT, DECOMPOSITION)
                ):
                    self._elements.in_group(name, row.place)
            message = (
                f"a rejected claim names {some(unknown)}, which the study does not have"
                f"{suggestion(unknown[0], self._members, 0.8)}; after a change of name, correct "
                f"the row"
            )
            if not self._model.conditions.keys() >= {*unknown}:
                left = "That has left the study"
                question = Question.open("claim", unknown, message, row.place, as_it_is=left)
                questions.append(question)
        if self._model.count_modes and row.id.startswith(CONTAINMENT) and row.status != "rejected":
            # A host holds whole components, even where cut sets count their events apart.
            return row._replace(sides=[side for side in row.sides if side])
        sides = [self._side(side, row.status) for side in row.sides if side]
        return row._replace(sides=sides)

    def _side(self, names: Sequence[str], status: Status) -> list[str]:
        """Return a side's members. To confirm some events of a component is not to confirm it."""
        named, side = set(names), []
        for name in names:
            members = list(self._members.get(name, ()))
            if status == "confirmed" and name in members:
                members = [name]  # an event of this name, and not the component's other events
            elif status == "confirmed":
                members = [member for member in members if self._is_whole_in(member, named)]
            side += members or [name]
        return list(dict.fromkeys(side))

    def _is_whole_in(self, member: str, named: set[str]) -> bool:
        return all(not named.isdisjoint(names) for names in self._names_of_events[member])


def _coupled(study: Study, model: Model, questions: list[Question]) -> Iterator[Coupling]:
    attributes = attribute_values(study, model) if study.coupled else {}
    titles = {folded(title): title for title in attributes}
    for given in [study.coupled] if isinstance(study.coupled, str) else study.coupled:
        if (title := titles.get(folded(given))) is None:
            message = f"no element has a value in a column '{given}'{suggestion(given, attributes)}"
            raise InputError(message, Place(detail="--coupled"))
        for value, names in attributes[title].items():
            if len(names) > 1:
                sides = tuple((name,) for name in sorted(names, key=natural))
                yield Coupling(
                    sides, f"they share the {title} '{value}'", Place(detail="--coupled")
                )
        questions += _doubtful_lists(title, attributes[title])


def _doubtful_lists(title: str, values: Values) -> list[Question]:
    whole = set(map(value_key, values))
    counts = Counter(piece for value in values for piece in {*pieces(value)})
    shared = sorted(
        own for own, count in counts.items() if count > 1 and value_key(own) not in whole
    )
    message = (
        f"several values of {title} hold '{some(shared, 3)}', which couples nothing; "
        "if those cells are lists, part them with semicolons"
    )
    if not shared:
        return []
    return [Question.open("coupled", [title, *shared], message, as_it_is="They are no lists")]


def _hosts(
    study: Study, model: Model, elements: Elements, rejected: list[Review]
) -> tuple[dict[str, dict[str, bool]], list[Limit]]:
    """The elements on each host, and the limits that put each as high as those it could disturb."""
    marks: dict[str, bool] = {}
    for name, _, contained, place in study.hosts:
        marked = elements.in_group(name, place)
        if contained is not None:
            marks[name] = contained and marks.get(name, True)
        if contained is False and study.by == "component":
            # One event that can disturb others is enough for its component to do so.
            marks |= dict.fromkeys(marked, False)
    refuted = {name for row in rejected if row.id.startswith(CONTAINMENT) for name in row.sides[0]}
    refuted.update([member.element for member in model.members.values() if member.name in refuted])
    hosts: dict[str, dict[str, bool]] = {}
    spelling: dict[str, str] = {}
    places: dict[tuple[str, str], Place] = {}
    for name, given, _, place in (own for own in study.hosts if own.host):
        host = spelling.setdefault(value_key(given), given)
        for element in elements.in_group(name, place):
            owners = (element, name, model.component_of.get(element), model.component_of.get(name))
            stated = [marks[own] for own in owners if own is not None and own in marks]
            is_contained = bool(stated) and all(stated) and element not in refuted
            on_host = hosts.setdefault(host, {})
            on_host[element] = is_contained and on_host.get(element, True)
            places[host, element] = place
    limits = []
    for host, on_host in hosts.items():
        names = sorted(on_host, key=natural)
        first = next((name for name in names if not on_host[name]), None)
        for other in names if first is not None else ():
            relation, loose = (">=", f"{first} is not") if on_host[other] else ("=", "neither is")
            reason = f"both are on the host {host}, and {loose} contained"
            own = Constraint(first or "", relation, other, reason, "element", places[host, other])
            limits += [Limit(own.element, relation, other, own)] * (other != first)
    return hosts, limits
