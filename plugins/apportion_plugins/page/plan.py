"""The files and choices that make a study.

Choices are never applied to a study directly. They are written as ordinary tables and options, and
read with the user's files, so that what is downloaded is what was solved.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any, NamedTuple

from apportion import InputError, Review, Study
from apportion.sdk import OPTIONS, Inputs, Place, Source, csv_bytes, some

SETTABLE = {option.name: option for option in OPTIONS if option.stage != "files"}
_RELATIONS = {"=": "is pinned at", "<=": "is at most", ">=": "is at least"}
_OPPOSITE = {"condition": "failure", "failure": "condition"}


class Choice(NamedTuple):
    """One thing that the user chose. `key` tells it from the others of its `kind`."""

    kind: str
    key: str
    text: str


@dataclass(frozen=True)
class Plan:
    """`limits` has a relation and a level by element. `answers` are rows of the register."""

    given: Inputs
    limits: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    answers: Mapping[str, Review] = field(default_factory=dict)

    def with_files(self, sources: Sequence[Source]) -> Plan:
        """Add files. Each takes the place of one with its name."""
        files = {source.name: source for source in (*self.given.sources, *sources)}
        return replace(self, given=replace(self.given, sources=list(files.values())))

    def with_limit(self, element: str, relation: str, level: str) -> Plan:
        """Pin an element, cap it, or give it a minimum."""
        if relation not in _RELATIONS:
            raise InputError(f"unknown relation '{relation}'")
        return replace(self, limits={**self.limits, element: (relation, level)})

    def with_answer(self, answer: Review) -> Plan:
        """Confirm or reject a claim, or say of two elements that they are not independent."""
        key = answer.id or "\n".join(sorted(chain(*answer.sides)))
        return replace(self, answers={**self.answers, key: answer})

    def with_option(self, name: str, value: str) -> Plan:
        """Set an option as its flag would. One that repeats keeps its other values."""
        if name not in SETTABLE:
            raise InputError(f"the page cannot set the option '{name}'")
        plan = self.without(_OPPOSITE[name], value) if name in _OPPOSITE else self
        new, old = (
            self.given.with_options({name: value}).options[name],
            self.given.options.get(name),
        )
        if isinstance(old, Mapping):
            new = {**old, **new}
        elif isinstance(old, list):
            new = list(dict.fromkeys([*old, *new]))
        return replace(plan, given=replace(plan.given, options={**plan.given.options, name: new}))

    def without(self, kind: str, key: str) -> Plan:
        """Take back one choice, or take out a file."""
        if kind == "limit":
            return replace(self, limits=_without(self.limits, key))
        if kind == "answer":
            return replace(self, answers=_without(self.answers, key))
        if kind == "file":
            files = [source for source in self.given.sources if source.name != key]
            return replace(self, given=replace(self.given, sources=files))
        options = dict(self.given.options)
        old = options.pop(kind, None)
        if isinstance(old, Mapping) and (rest := _without(old, key)):
            options[kind] = rest
        elif isinstance(old, list) and (names := [name for name in old if name != key]):
            options[kind] = names
        return replace(self, given=replace(self.given, options=options))

    def choices(self) -> Iterator[Choice]:
        """All that `without` can take back, but for files."""
        for element, (relation, level) in self.limits.items():
            yield Choice("limit", element, f"{element} {_RELATIONS[relation]} {level}")
        for key, answer in self.answers.items():
            sides = [some(side, 2) for side in answer.sides]
            text = f"{answer.id} is {answer.status}: {' against '.join(sides)}"
            yield Choice(
                "answer", key, text if answer.id else f"{' and '.join(sides)} are not independent"
            )
        for name, value in self.given.options.items():
            title = SETTABLE[name].title if name in SETTABLE else name.capitalize()
            if isinstance(value, Mapping):
                for key, own in value.items():
                    yield Choice(name, key, f"{title}: {key or 'all'} = {own}")
            elif isinstance(value, list):
                yield from (Choice(name, key, f"{title}: {key}") for key in value)
            else:
                yield Choice(name, "", f"{title}: {getattr(value, 'name', value)}")

    def inputs(self) -> Inputs:
        """The user's files, then the choices as tables."""
        tables = {"limits": self._limit_rows(), "independence": self._answer_rows()}
        files = [
            Source(self._name_for(what), csv_bytes(rows))
            for what, rows in tables.items()
            if rows[1:]
        ]
        return replace(self.given, sources=[*self.given.sources, *files])

    def choices_at(self, study: Study) -> dict[Place, tuple[str, str]]:
        """The kind and key of the choice that stands at each place in those tables."""
        found: dict[Place, tuple[str, str]] = {}
        for kind, what, keys, places in (
            ("limit", "limits", self.limits, [row.place for row in study.constraints]),
            ("answer", "independence", self.answers, [row.place for row in study.register]),
        ):
            name = self._name_for(what)
            if len(own := [place for place in places if place.file == name]) != len(keys):
                message = "your choices were not read; take back the settings for sheets or columns"
                raise InputError(message, Place(name))
            found |= {place: (kind, key) for place, key in zip(own, keys, strict=True)}
        return found

    def _limit_rows(self) -> list[Sequence[str]]:
        words = {"=": "equals", "<=": "at most", ">=": "at least"}  # Excel would run a bare =
        rows = [(name, words[relation], level) for name, (relation, level) in self.limits.items()]
        return [("Element", "Relation", "Value"), *rows]

    def _answer_rows(self) -> list[Sequence[str]]:
        answers = self.answers.values()
        width = max((len(answer.sides) for answer in answers), default=0)
        titles = list(dict.fromkeys(title for answer in answers for title in answer.cells))
        rows: list[Sequence[str]] = [
            ("ID", "Status", *titles, *(f"Side {number + 1}" for number in range(width)))
        ]
        for answer in answers:
            sides = ["\n".join(side) for side in answer.sides] + [""] * (width - len(answer.sides))
            cells = (answer.cells.get(title, "") for title in titles)
            rows.append((answer.id, answer.status, *cells, *sides))
        return rows

    def _name_for(self, what: str) -> str:
        """A file name that is free, also where an earlier download was dropped on the page."""
        taken = {source.name.casefold() for source in self.given.sources}
        names = chain([f"chosen-{what}.csv"], (f"chosen-{what}-{n}.csv" for n in count(2)))
        return next(name for name in names if name not in taken)


def _without(mapping: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {own: value for own, value in mapping.items() if own != key}
