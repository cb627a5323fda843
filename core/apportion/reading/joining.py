"""Leaves that are named like a tree or a hazard of another input: asking, and --join."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apportion.study.answers import MOST_SINGLED_OUT
from apportion.study.draft import Draft
from apportion.study.gates import top_gates
from apportion.study.records import Gate, Hazard
from apportion.support.errors import InputError, Place
from apportion.support.names import folded, natural, some, suggestion
from apportion.support.questions import Answer, Question

_JOIN_FLAG = Place(detail="--join")


def join_leaves(draft: Draft) -> None:
    """Make each leaf that --join names the tree of its name, and ask about others like it."""
    for leaf in draft.option("join") or ():
        _Logic(draft).join(leaf)
    if _has_several_parts(draft) and (question := _question(draft)):
        draft.ask(question)


def _has_several_parts(draft: Draft) -> bool:
    """Tell whether there is more than one list or tree, so that a leaf could be another one."""
    listed = {hazard.name for hazard in draft.hazards if hazard.cut_sets}
    return len(listed) + len({gate.place.file for gate in draft.gates.values()}) > 1


def _question(draft: Draft) -> Question | None:
    logic = _Logic(draft)
    conditions = {kind.name for kind in draft.kinds if kind.kind == "condition"}
    conditions.update(draft.option("condition") or ())
    places: dict[str, Place] = {}
    for leaf, place in logic.leaves_with_namesakes():
        places.setdefault(leaf, place)
    namesakes = {
        leaf: name
        for leaf in sorted(places.keys() - conditions, key=natural)
        if (name := logic.namesake(leaf)) and not logic.holds(name, leaf, {})
    }
    if not namesakes:
        return None
    first, *others = leaves = list(namesakes)
    text = (
        f"'{first}' is a leaf here, but is named like the logic at "
        f"{logic.place_of(namesakes[first])}. Is it that tree? If so, the events there need its "
        "level"
    )
    answers = []
    if others:
        text += f". The same goes for {some(others)}"
        answers.append(_joining_all(namesakes, logic))
    if len(leaves) <= MOST_SINGLED_OUT:
        answers += (Answer(f"'{leaf}' is that tree", [("join", leaf)]) for leaf in leaves)
    return Question.open(
        "leaf",
        leaves,
        text,
        places[first],
        {answer.typed: answer for answer in answers}.values(),
        as_it_is="They are events of their own" if others else "It is an event of its own",
        is_exhaustive=not others,
    )


def _joining_all(namesakes: dict[str, str], logic: _Logic) -> Answer:
    """Return the answer that joins every leaf, but for those that would close a cycle."""
    joined: dict[str, str] = {}
    for leaf, name in namesakes.items():
        if not logic.holds(name, leaf, joined):
            joined[leaf] = name
    which = "Each" if joined == namesakes else f"Each of {some(list(joined))}"
    return Answer(f"{which} is the tree of its name", [("join", leaf) for leaf in joined])


class _Logic:
    """The gates and the hazards with logic that a draft has at one moment, by their names."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._records: dict[str, list[Hazard]] = {}
        for hazard in draft.hazards:
            if hazard.cut_sets or hazard.gate in draft.gates:
                self._records.setdefault(hazard.name, []).append(hazard)
        trees = (name for name, gate in draft.gates.items() if gate.events or gate.gates)
        self._by_fold = {folded(name): name for name in (*trees, *self._records)}

    def namesake(self, leaf: str) -> str | None:
        """Return the gate or hazard that has a leaf's name, but for case and spacing."""
        return self._by_fold.get(folded(leaf))

    def place_of(self, name: str) -> Place:
        """Return where the logic of a gate or hazard stands."""
        if name not in self._records:
            return self._draft.gates[name].place
        first = self._records[name][0]
        return first.place if first.gate is None else self._draft.gates[first.gate].place

    def leaves_with_namesakes(self) -> Iterator[tuple[str, Place]]:
        """Yield each such leaf with a place. Within one tree's file, a tool keeps them apart."""
        leaves = set(filter(self.namesake, self._draft.event_names()))
        if not leaves:
            return
        for gate in self._draft.gates.values():
            for leaf in gate.events:
                if leaf in leaves and (name := self.namesake(leaf)):
                    is_listed = any(record.cut_sets for record in self._records.get(name, ()))
                    if is_listed or self.place_of(name).file != gate.place.file:
                        yield leaf, gate.place
        for hazard in self._draft.hazards:
            cut_sets = hazard.cut_sets or ()
            for leaf in sorted(leaves.intersection(set().union(*cut_sets))):
                index = next(n for n, events in enumerate(cut_sets) if leaf in events)
                yield leaf, hazard.place_of(index)

    def holds(self, name: str, leaf: str, joined: dict[str, str]) -> bool:
        """Tell whether a leaf is under a gate or hazard, once other leaves are `joined`."""
        gates = self._draft.gates
        seen, pending = {name}, [name]
        while pending:
            current = pending.pop()
            records = self._records.get(current, ())
            events = set[str]().union(*(s for record in records for s in record.cut_sets or ()))
            below = {record.gate for record in records if record.gate is not None}
            if current in gates:
                events.update(gates[current].events)
                below.update(gates[current].gates)
            if leaf in events:
                return True
            below.update(joined[event] for event in events & joined.keys())
            pending += below - seen
            seen |= below
        return False

    def join(self, leaf: str) -> None:
        """Put the tree of a leaf's name in the place of that leaf, wherever it stands."""
        draft, name = self._draft, self.namesake(leaf)
        if name is None:
            hint = suggestion(leaf, self._by_fold.values())
            raise InputError(f"no gate or hazard with logic is named '{leaf}'{hint}", _JOIN_FLAG)
        if self.holds(name, leaf, {}):
            raise InputError(f"'{leaf}' is a leaf of '{name}' itself, so not that tree", _JOIN_FLAG)
        users = [user for user, gate in draft.gates.items() if leaf in gate.events]
        is_listed = any(leaf in s for hazard in draft.hazards for s in hazard.cut_sets or ())
        if not users and not is_listed:
            return  # as in a workbook that holds both parts, whose reader has joined them
        top = self._as_gate(name)
        for user in users:
            gate = draft.gates[user]
            draft.gates[user] = gate._replace(
                events=[event for event in gate.events if event != leaf],
                gates=[*gate.gates, *(top for event in gate.events if event == leaf)],
            )
        draft.hazards[:] = [part for h in draft.hazards for part in self._split(h, leaf, top)]
        draft.inhibits[:] = [
            inhibit._replace(last=top, last_is_gate=True)
            if inhibit.gate in users and inhibit.last == leaf and not inhibit.last_is_gate
            else inhibit
            for inhibit in draft.inhibits
        ]
        draft.elements[:] = [element for element in draft.elements if element.name != leaf]

    def _as_gate(self, name: str) -> str:
        """Return a gate for all the logic of a name. A hazard stays one if it has a target."""
        draft = self._draft
        if name not in self._records:
            is_claimed = any(hazard.gate == name for hazard in draft.hazards)
            is_for_all = "" in (draft.option("target") or {})
            if is_for_all and not is_claimed and name in top_gates(draft.gates):
                draft.hazards.append(Hazard(name, gate=name, place=draft.gates[name].place))
            return name
        parts = []
        for record in self._records[name]:
            if record.gate is not None:
                parts.append(record.gate)
            for index, events in enumerate(record.cut_sets or ()):
                cut_set = Gate("and", list(dict.fromkeys(events)), place=record.place_of(index))
                parts.append(self._added(f"{name}, cut set {len(parts) + 1}", cut_set))
        if len(parts) == 1:
            return parts[0]
        return self._added(f"{name}, joined", Gate("or", (), parts, place=self.place_of(name)))

    def _split(self, hazard: Hazard, leaf: str, top: str) -> Iterator[Hazard]:
        """Yield a record's parts. Each cut set with the leaf is a tree, so none is absorbed."""
        cut_sets: Sequence[Sequence[str]] = hazard.cut_sets or ()
        kept = [index for index, events in enumerate(cut_sets) if leaf not in events]
        if len(kept) == len(cut_sets):
            yield hazard
            return
        lines = [hazard.place_of(index).line for index in kept]
        yield hazard._replace(cut_sets=[cut_sets[index] for index in kept], lines=lines)
        for index, events in enumerate(cut_sets):
            if leaf in events:
                others = [event for event in dict.fromkeys(events) if event != leaf]
                gate = Gate("and", others, [top], place=hazard.place_of(index))
                name = self._added(" and ".join([*others, leaf]) + f" in {hazard.name}", gate)
                yield Hazard(hazard.name, gate=name, place=gate.place)

    def _added(self, name: str, gate: Gate) -> str:
        """Add a gate under a name that is free, and return that name."""
        while name in self._draft.gates:
            name += "'"
        self._draft.gates[name] = gate
        return name
