"""A study while importers are still adding to it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from apportion.study.account import TableUse
from apportion.study.descriptions import Description
from apportion.study.options import overlaid, read_options
from apportion.study.records import (
    Assignment,
    Constraint,
    Element,
    Gate,
    Group,
    Hazard,
    Hosting,
    Kind,
    Override,
    Record,
    Review,
)
from apportion.support.errors import InputError, Place
from apportion.support.names import folded, suggestion
from apportion.support.questions import Answer, Question
from apportion.support.source import Source

T = TypeVar("T")

_COLLECTED_IN_LISTS = (
    *("hazards", "elements", "constraints", "dependencies", "independent", "baseline", "kinds"),
    *("hosts", "register", "records", "inhibits", "tables", "descriptions", "warnings", "caveats"),
    *("questions", "kind_doubts", "standards", "_tops", "row_targets"),
)


class Inhibit(NamedTuple):
    """An INHIBIT gate, which was added as an AND gate, and the last of its inputs."""

    gate: str
    last: str
    last_is_gate: bool


class KindDoubt(NamedTuple):
    """Events that may be conditions, for a `reason` that can follow "since"."""

    events: Sequence[str]
    reason: str
    place: Place


class Draft:
    """Importers append records to these lists, and call the methods for everything else.

    `negated` holds the events that were left out of listed cut sets, as they must be working.
    `applied` has each entry of --sheet, --column and --read that a reader has used, with its
    option. `idle` has those that it found no use for, each with the error that says so.
    `row_targets` has every row's target, also one that gave way to a higher. `summed_targets` are
    the targets that only sum up what `records` say, and so hold in no further variant.
    `unread` are the files of a folder that no importer takes.
    """

    def __init__(
        self, sources: Sequence[Source], options: Mapping[str, Any], unread: Sequence[Source] = ()
    ) -> None:
        self.sources = list(sources)
        self.unread = unread
        self.options = options
        self.hazards: list[Hazard] = []
        self.row_targets: list[Hazard] = []
        self.summed_targets: list[Hazard] = []
        self.elements: list[Element] = []
        self.constraints: list[Constraint] = []
        self.dependencies: list[Group] = []
        self.independent: list[Group] = []
        self.baseline: list[Assignment] = []
        self.kinds: list[Kind] = []
        self.hosts: list[Hosting] = []
        self.register: list[Review] = []
        self.records: list[Record] = []
        self.certain: dict[str, Place] = {}
        self.negated: dict[str, Place] = {}
        self.inhibits: list[Inhibit] = []
        self.kind_doubts: list[KindDoubt] = []
        self.tables: list[TableUse] = []
        self.overrides: dict[str, Override] = {}
        self.stored_options: dict[str, Place] = {}
        self.descriptions: list[Description] = []
        self.warnings: list[str] = []
        self.caveats: list[str] = []
        self.questions: list[Question] = []
        self.applied: set[tuple[str, str]] = set()
        self.idle: dict[tuple[str, str], InputError] = {}
        self.gates: dict[str, Gate] = {}
        self.standards: list[tuple[str, Place]] = []
        self.default_by = "event"
        self.settings: dict[str, Any] = {}
        self._set_at: dict[str, Place] = {}
        self._houses: dict[str, bool | None] = {}
        self._postponed: list[Callable[[], None]] = []
        self._gathered: dict[object, list[Any]] = {}
        self._tops: list[Hazard] = []

    def warn(self, message: str, place: Place) -> None:
        """Add a warning that names its place."""
        self.warnings.append(place.says(message))

    def ask(self, question: Question, *, is_caveat: bool = False) -> None:
        """Add an open question. Every output warns of a caveat, even once it is accepted."""
        self.questions.append(question)
        if is_caveat:
            self.caveats.append(str(question))

    def part(self) -> Draft:
        """Return an empty draft under the same options, for a reader to fill and `merge`."""
        return Draft(self.sources, overlaid(self.settings, self.options))

    def merge(self, part: Draft) -> None:
        """Add what was read into a `part`. Its gates must have names that are still free."""
        taken = {folded(name) for name in self.gates} if part.gates else set()
        for name, gate in part.gates.items():
            if folded(name) in taken:
                raise InputError(f"gate '{name}' is also defined in another input", gate.place)
        for name in _COLLECTED_IN_LISTS:
            getattr(self, name).extend(getattr(part, name))
        self.gates |= part.gates
        self.certain = part.certain | self.certain
        self.negated |= part.negated
        self._houses |= part._houses

    def says_standard(self, name: str, place: Place) -> None:
        """Record that the input names its standard here."""
        self.standards.append((name, place))

    def set_option(self, name: str, value: object, place: Place, *, force: bool = False) -> None:
        """Record an option that the input states. Unless `force`, two statements must agree."""
        for option, setting in read_options({name: value}, place).items():
            if option == "standard":
                self.says_standard(setting, place)
            elif isinstance(setting, Mapping):
                self.settings[option] = {**self.settings.get(option, {}), **setting}
            elif option in ("condition", "failure", "coupled", "join", "same_level"):
                self.settings[option] = [*self.settings.get(option, ()), *setting]
            elif force:
                self.settings[option] = setting
            elif (
                self.settings.setdefault(option, setting) != setting and option not in self.options
            ):
                where = self._set_at[option]
                raise InputError(f"{name} is {setting} here, but set otherwise at {where}", place)
            self._set_at[option] = place

    def when_all_read(self, work: Callable[[], None]) -> None:
        """Put off work that must know what the other inputs hold."""
        self._postponed.append(work)

    def when_all_gathered(self, work: Callable[[list[T], Draft], None], parts: Iterable[T]) -> None:
        """Put off work that is done once, on the parts that several importers hand it."""
        if work not in self._gathered:
            self._gathered[work] = []
            self.when_all_read(lambda: work(self._gathered.pop(work), self))
        self._gathered[work] += parts

    def finish(self) -> None:
        """Do the work that was put off."""
        while self._postponed:
            self._postponed.pop(0)()
        self.check_houses()

    def says_override(self, name: str, place: Place, lowers: Mapping[str, str] | None) -> None:
        """Record where a target option was stored and, if apportion did it, what it lowered."""
        if name not in self.options.get("target", {}):
            self.overrides[name] = Override(place, lowers)

    def says_stored(self, name: str, key: str, place: Place) -> None:
        """Record that a table of settings holds an option, or its entry for one `key`.

        Such a row outlives the revisions of the study, so what it overrides is asked about.
        """
        given = self.options.get(name)
        if given is None or (isinstance(given, Mapping) and given.keys().isdisjoint((key, ""))):
            self.stored_options[f"{name} {key}".strip()] = place

    def set_at(self, name: str) -> Place:
        """Where the input last stated an option."""
        return self._set_at[name]

    def says_probability(self, event: str, value: str, place: Place) -> None:
        """Record an event's probability. Only 1 matters, as the sign of a condition."""
        if re.fullmatch(r"\+?0*1([.,]0*)?(e[-+]?0+)?|100([.,]0*)? ?%", value.strip().casefold()):
            self.certain.setdefault(event, place)

    def says_inhibit(self, gate: str, last: str, *, last_is_gate: bool) -> None:
        """Record that an AND gate, under its name in this draft, stands for an INHIBIT gate."""
        self.inhibits.append(Inhibit(gate, last, last_is_gate))

    def doubts_kinds(self, events: Sequence[str], reason: str, place: Place) -> None:
        """Record events that may be conditions. Those whose kind nobody states are asked about."""
        self.kind_doubts.append(KindDoubt(events, reason, place))

    def event_names(self) -> set[str]:
        """Return the events of all the logic that has been read."""
        events = {event for gate in self.gates.values() for event in gate.events}
        for hazard in self.hazards:
            events.update(*hazard.cut_sets or ())
        return events

    def meaning_of(self, text: str) -> str:
        """Return what --read says that a text means in every place, or else the text itself."""
        meanings: Mapping[str, str] = self.option("read") or {}
        if text in meanings:
            self.applied.add(("read", text))
        return meanings.get(text, text)

    def option(self, name: str) -> Any:
        """An option's value from the user or from the input so far, or None."""
        return overlaid(self.settings, self.options).get(name)

    def house_state(self, name: str, in_input: bool | None = None) -> bool | None:
        """Return the state that --house gives a house event, which may have one `in_input`."""
        self._houses[name] = in_input
        state: bool | None = (self.option("house") or {}).get(name)
        return state

    def needed_house_state(self, name: str, doubt: str, place: Place) -> bool:
        """Return the state that --house gives an event, or refuse with the `doubt` and ask."""
        state = self.house_state(name)
        if state is None:
            answers = [
                Answer(f"It is a house event that is {value}", [("house", f"{name}={value}")])
                for value in ("true", "false")
            ]
            raise InputError.asking(Question.blocking("house", [name], doubt, place, answers))
        return state

    def check_houses(self) -> None:
        """Refuse a --house that no importer asked about, and ask where a stored one overrides."""
        for name, state in (self.option("house") or {}).items():
            if name not in self._houses:
                raise InputError(
                    f"--house: unknown house event '{name}'{suggestion(name, self._houses)}"
                )
            place = self.stored_options.get(f"house {name}")
            if place and self._houses[name] not in (None, state):
                self.ask(_stored_house_question(name, state, place))

    def add_gates(self, gates: Mapping[str, Gate]) -> dict[str, str]:
        """Add gates that refer only to each other. Returns their names, changed where taken."""
        names, taken = {}, {folded(name) for name in self.gates}
        for name in gates:
            new, number = name, 1
            while folded(new) in taken or (new != name and new in gates):
                number += 1
                new = f"{name} ({number})"
            names[name] = new
        for name, gate in gates.items():
            self.gates[names[name]] = gate._replace(gates=[names.get(g, g) for g in gate.gates])
        return names

    def add_trees(self, gates: Mapping[str, Gate], tops: Sequence[str]) -> dict[str, str]:
        """Add gates whose tops are hazards of the same name, unless a hazards table claims them.

        Returns the gates' names, changed where taken.
        """
        names = self.add_gates(gates)
        inputs = {child for gate in gates.values() for child in gate.gates}
        for top in tops:
            # A gate that nothing uses is a hazard without any record. These need one: they would
            # lose their name, or pass for an inner gate or an unused house event.
            if names[top] != top or top in inputs or gates[top].kind in ("true", "false"):
                self._tops.append(Hazard(top, gate=names[top], place=gates[top].place))
                self.hazards.append(self._tops[-1])
        return names

    def final_hazards(self) -> list[Hazard]:
        """The hazards, less the records of those tops that a hazards table went on to claim."""
        own = {id(hazard) for hazard in self._tops}
        claimed = {hazard.gate for hazard in self.hazards if id(hazard) not in own}
        return [h for h in self.hazards if id(h) not in own or h.gate not in claimed]

    def sibling(self, source: Source, name: str) -> Source | None:
        """A file beside an input that the format refers to. It becomes an input too."""
        beside = source.name[: source.name.rfind("/") + 1] + name
        found = next((other for other in self.sources if other.name == beside), None)
        if found is None and source.path and (source.path.parent / name).is_file():
            found = Source.read(source.path.parent / name, beside, source.stated_encoding)
            self.sources.append(found)
        return found


def _stored_house_question(name: str, state: bool, place: Place) -> Question:
    stored, in_tree = ("true", "false") if state else ("false", "true")
    return Question.open(
        "stored",
        ["house", name, stored],
        f"house event '{name}' is {in_tree} in its tree, but is set to {stored} here. Is that "
        "still meant?",
        place,
        [Answer(f"No: it is {in_tree}", [("house", f"{name}={in_tree}")])],
        as_it_is=f"Yes, it is {stored}",
    )
