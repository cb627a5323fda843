"""The files and choices that make a study.

Choices are never applied to a study directly. They are written as ordinary tables and options, and
read with the user's files, so that what is downloaded is what was solved.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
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


class Reply(NamedTuple):
    """The answer that the user gave to a question, with the options that it sets."""

    question: str
    answer: str
    settings: Sequence[tuple[str, str]]
    reason: str = ""


@dataclass(frozen=True)
class Plan:
    """The user's files and options, and what was chosen on the page.

    limits   a relation and a level, by element
    reviews  rows of the register
    replies  by the ID of their question, the latest last. Their options win over those `given`
    """

    given: Inputs
    limits: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    reviews: Mapping[str, Review] = field(default_factory=dict)
    replies: Mapping[str, Reply] = field(default_factory=dict)

    def with_files(self, sources: Sequence[Source]) -> Plan:
        """Add files. Each takes the place of one with its name."""
        files = {source.name: source for source in (*self.given.sources, *sources)}
        return replace(self, given=replace(self.given, sources=list(files.values())))

    def with_limit(self, element: str, relation: str, level: str) -> Plan:
        """Pin an element, cap it, or give it a minimum."""
        if relation not in _RELATIONS:
            raise InputError(f"unknown relation '{relation}'")
        return replace(self, limits={**self.limits, element: (relation, level)})

    def with_review(self, review: Review) -> Plan:
        """Confirm or reject a claim, or say of two elements that they are not independent."""
        key = review.id or "\n".join(sorted(chain(*review.sides)))
        return replace(self, reviews={**self.reviews, key: review})

    def with_reply(self, identifier: str, reply: Reply) -> Plan:
        """Answer a question, in place of any earlier answer to it."""
        _with_settings({}, reply.settings)  # refuses an option or a value that is not allowed
        return replace(self, replies={**_without(self.replies, identifier), identifier: reply})

    def with_option(self, name: str, value: str) -> Plan:
        """Set an option as its flag would. One that repeats keeps its other values.

        A reply that would win over it is dissolved into ordinary options first.
        """
        options, replies = self.given.options, dict(self.replies)
        setting = [(name, value)]
        for identifier, reply in self.replies.items():
            option_last = _with_settings({}, [*reply.settings, *setting])
            reply_last = _with_settings({}, [*setting, *reply.settings])
            if _unordered(option_last) != _unordered(reply_last):
                options = _with_settings(options, replies.pop(identifier).settings)
        given = replace(self.given, options=_with_settings(options, setting))
        return replace(self, given=given, replies=replies)

    def options_of_replies(self) -> dict[str, Any]:
        """Return the options that the replies alone set."""
        return _with_settings({}, self._reply_settings())

    def without(self, kind: str, key: str) -> Plan:
        """Take back one choice, or take out a file."""
        if kind == "limit":
            return replace(self, limits=_without(self.limits, key))
        if kind == "review":
            return replace(self, reviews=_without(self.reviews, key))
        if kind == "reply":
            return replace(self, replies=_without(self.replies, key))
        if kind == "file":
            files = [source for source in self.given.sources if source.name != key]
            return replace(self, given=replace(self.given, sources=files))
        options = _without_entry(self.given.options, kind, key)
        return replace(self, given=replace(self.given, options=options))

    def choices(self) -> Iterator[Choice]:
        """All that `without` can take back, but for files."""
        for element, (relation, level) in self.limits.items():
            yield Choice("limit", element, f"{element} {_RELATIONS[relation]} {level}")
        for key, review in self.reviews.items():
            sides = [some(side, 2) for side in review.sides]
            text = f"{review.id} is {review.status}: {' against '.join(sides)}"
            yield Choice(
                "review", key, text if review.id else f"{' and '.join(sides)} are not independent"
            )
        for identifier, reply in self.replies.items():
            yield Choice("reply", identifier, f"Answer: {reply.answer}")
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
        """Return the user's files and options, with the choices as further tables and options."""
        tables = {"limits": self._limit_rows(), "independence": self._review_rows()}
        files = [
            Source(self._name_for(what), csv_bytes(rows))
            for what, rows in tables.items()
            if rows[1:]
        ]
        options = _with_settings(self.given.options, self._reply_settings())
        return replace(self.given, sources=[*self.given.sources, *files], options=options)

    def choices_at(self, study: Study) -> dict[Place, tuple[str, str]]:
        """The kind and key of the choice that stands at each place in those tables."""
        found: dict[Place, tuple[str, str]] = {}
        for kind, what, keys, places in (
            ("limit", "limits", self.limits, [row.place for row in study.constraints]),
            ("review", "independence", self.reviews, [row.place for row in study.register]),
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

    def _review_rows(self) -> list[Sequence[str]]:
        reviews = self.reviews.values()
        width = max((len(review.sides) for review in reviews), default=0)
        titles = list(dict.fromkeys(title for review in reviews for title in review.cells))
        rows: list[Sequence[str]] = [
            ("ID", "Status", *titles, *(f"Side {number + 1}" for number in range(width)))
        ]
        for review in reviews:
            sides = ["\n".join(side) for side in review.sides] + [""] * (width - len(review.sides))
            cells = (review.cells.get(title, "") for title in titles)
            rows.append((review.id, review.status, *cells, *sides))
        return rows

    def _reply_settings(self) -> list[tuple[str, str]]:
        return [setting for reply in self.replies.values() for setting in reply.settings]

    def _name_for(self, what: str) -> str:
        """A file name that is free, also where an earlier download was dropped on the page."""
        taken = {source.name.casefold() for source in self.given.sources}
        names = chain([f"chosen-{what}.csv"], (f"chosen-{what}-{n}.csv" for n in count(2)))
        return next(name for name in names if name not in taken)


def _with_settings(
    options: Mapping[str, Any], settings: Iterable[tuple[str, str]]
) -> dict[str, Any]:
    """Return the options with each of these set, in turn. One that repeats keeps its others."""
    options = dict(options)
    for name, text in settings:
        if name not in SETTABLE:
            raise InputError(f"the page cannot set the option '{name}'")
        if name in _OPPOSITE:
            options = _without_entry(options, _OPPOSITE[name], text)
        old, new = options.get(name), Inputs().with_options({name: text}).options[name]
        if isinstance(old, Mapping):
            new = {**old, **new}
        elif isinstance(old, list):
            new = list(dict.fromkeys([*old, *new]))
        options[name] = new
    return options


def _without_entry(options: Mapping[str, Any], name: str, key: str) -> dict[str, Any]:
    """Return the options without one entry of an option that repeats, or without one option."""
    remaining, old = _without(options, name), options.get(name)
    if isinstance(old, Mapping) and (entries := _without(old, key)):
        remaining[name] = entries
    elif isinstance(old, list) and (names := [other for other in old if other != key]):
        remaining[name] = names
    return remaining


def _unordered(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: {*value} if isinstance(value, list) else value for name, value in options.items()}


def _without(mapping: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {other: value for other, value in mapping.items() if other != key}
