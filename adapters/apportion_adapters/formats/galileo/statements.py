"""The statements of a Galileo file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Draft, Place, Source, suggestion, tidy
from apportion_adapters.helpers.comments import without_comments

_TOKEN = re.compile(r'"[^"\n]*"|;|"|[^\s";=]+(?:\s*=\s*(?:\([^;"]*?\)+|"[^"\n;]*"|[^\s";]+)|=)?|\S')
_TIMING = {
    *"lambda dorm prob rate shape mean stddev phases interval repair res transient".split(),
    *"aph maintain inspect".split(),
}
_ONLY_AT_ONE = ("repl", "cov")  # copies of an event; failures that bring the whole system down
_DEPENDENCY = re.compile(r"fdep|[pr]dep(=.+)?")


class Definition(NamedTuple):
    """A gate, a dependency or, if `type` is empty, a basic event."""

    type: str
    inputs: list[str]
    place: Place


def parse(source: Source, draft: Draft) -> tuple[str, dict[str, Definition]]:
    """The name of the top event, and all definitions. Every input is one of them."""
    tops, found = [], dict[str, Definition]()
    for words, place in _statements(source):
        name, rest = _name(words[0]), words[1:]
        if words[0] == "toplevel" and len(rest) == 1:
            tops.append((_name(rest[0]), place))
        elif words[0] != "param" or len(rest) != 1:
            if name in found:
                raise InputError(f"'{name}' is defined in line {found[name].place.line} too", place)
            found[name] = _definition(name, rest, place, draft)
    if len(tops) != 1:
        raise InputError(
            "there must be one toplevel statement", tops[1][1] if tops else source.place
        )
    for inputs, place in [([tops[0][0]], tops[0][1]), *(own[1:] for own in found.values())]:
        for name in (own for own in inputs if own not in found):
            message = (
                f"'{name}' is not defined{suggestion(name, found, 0.8)}; is the file cut short?"
            )
            raise InputError(message, place)
    return tops[0][0], found


def _statements(source: Source) -> Iterator[tuple[list[str], Place]]:
    text, words = without_comments(source.text(), source, '"'), list[str]()
    line, position, place = 1, 0, source.place
    for token in _TOKEN.finditer(text):
        line, position = line + text.count("\n", position, token.start()), token.start()
        place = place if words else source.place.at(line)
        if token[0] == '"':
            raise InputError("this name has no closing quote", source.place.at(line))
        if token[0] != ";":
            words.append(token[0])
        elif words:
            yield words, place
            words = []
    if words:
        raise InputError("the file is cut short: this statement has no semicolon", place)


def _name(word: str) -> str:
    return tidy(word.strip('"'))


def _definition(name: str, words: list[str], place: Place, draft: Draft) -> Definition:
    settings = ["".join(word.lower().replace('"', "").split()) for word in words]
    kind = settings[0] if words else ""
    if kind and (not re.match(r"\w+=.", kind) or _DEPENDENCY.fullmatch(kind)):
        return Definition(kind, [*map(_name, words[1:])], place)
    for key, _, value in (setting.partition("=") for setting in settings):
        is_one = bool(re.fullmatch(r"1(\.0*)?", value))
        if not value or not (key in _TIMING or (key in _ONLY_AT_ONE and is_one)):
            message = f"{key}{'=' * bool(value)}{value} of '{name}' is not understood"
            raise InputError(f"{message}, and could change the logic", place)
        if key == "prob":
            draft.says_probability(name, value, place)
    return Definition("", [], place)
