"""What a column holds, as far as its title tells. Knowing a title only saves a question."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from apportion.sdk import Standard, standards

ATTRIBUTE = "Attribute: "
"""Starts the title of a free attribute that would otherwise be taken for more."""

MAYBE_LEVEL = "level?"
"""The field of a title that only mentions a standard's label. Its cells decide."""

_BRACKETED = re.compile(r"(?<=\S)\s*[(\[](\D*)[)\]]")
_ABOUT = (
    r"description|rationale|justification|comment|remark|beschreibung|begrundung|描述|说明|理由"
)
_DESCRIBING = re.compile("descr|beschr|描述")
_NAMING = ("hazard", "gate", "event", "element", "component", "requirement", "test", "function")
_LISTING = ("member", "event", "events", "cut set", "input", "inputs")
_SAYING_NO_NAME = ("description", "attribute", "probability", "rate", "reason", "order", "skip")
_IDENTIFYING = re.compile(r"(.+?)(id|identifier|no|nr|number|ref|tag|编号)|id(.+)")
_LONGEST_TITLE = 120
# How alike a misspelt title must be. One with a number is more likely to be one of a series.
_LIKENESS, _LIKENESS_IN_A_SERIES = 0.88, 0.75


class Field(NamedTuple):
    """What a column can hold. Each list of titles is one text, with commas between them.

    Case, accents, spaces and punctuation do not matter in a title.

    titles    its titles, the usual one first
    labelled  those in which {} stands for a standard's label
    stems     those that are followed by a number, as in "Event 2"
    """

    name: str
    titles: str = ""
    labelled: str = ""
    stems: str = ""


@lru_cache(65536)
def word_of(title: str) -> str:
    """Return a title without case, accents, spaces, punctuation or a unit in brackets."""
    plain = _BRACKETED.sub("", unicodedata.normalize("NFKD", title)).casefold()
    return re.sub(r"[^\w#%]|_", "", plain.replace("\u00b0", "o"))


def listed(titles: str) -> list[str]:
    """Return the titles in a text that has commas between them."""
    return [title.strip() for title in titles.split(",") if title.strip()]


class Vocabulary:
    """Finds the field for a title. Where two fields have one title, the earlier one gets it."""

    def __init__(self, fields: Sequence[Field], in_use: tuple[Standard, ...]) -> None:
        self._fields, self._standards = fields, in_use
        labels = [
            label for standard in in_use for label in (standard.label, *standard.other_labels)
        ]
        self._by_word: dict[str, str] = {}
        self._by_stem: dict[str, str] = {}
        for field in reversed(fields):
            labelled = [form.format(label) for form in listed(field.labelled) for label in labels]
            for title in (*listed(field.titles), *labelled):
                self._by_word[word_of(title)] = field.name
            for stem in listed(field.stems):
                self._by_stem[word_of(stem)] = field.name
        self.field_of = lru_cache(65536)(self._field_of)

    def fields_of(self, titles: Iterable[str]) -> list[str]:
        """Return the field of each title, or "" where it is not known."""
        return [self.field_of(title) if title else "" for title in titles]

    def nearest_title(self, title: str, names: Collection[str]) -> str | None:
        """Return the title of one of these fields that a misspelt title is close to, if any."""
        titles = [t for field in self._fields if field.name in names for t in listed(field.titles)]
        if "level" in names:
            titles += [standard.label for standard in self._standards]
        return nearest_of(title, titles)

    def _field_of(self, title: str) -> str:
        if title.startswith(ATTRIBUTE):
            return "attribute"
        if len(title) > _LONGEST_TITLE:
            return ""
        field = self._field_of_whole(title)
        if bracketed := _BRACKETED.search(title):
            inner = self._field_of_whole(bracketed[1])
            if field in _LISTING and inner in _SAYING_NO_NAME:  # "Event 1 (description)"
                return inner
            if field == "level" and inner in ("min", "max", "fixed"):  # "ASIL (min)"
                return inner
        return field or self._field_of_parts(title)

    def _field_of_whole(self, title: str) -> str:
        word = word_of(title)
        stem = word.rstrip("0123456789")
        if stem != word and stem in self._by_stem:
            return self._by_stem[stem]
        if word in self._by_word:
            return self._by_word[word]
        # "Element A" and "Element B" are more likely a pair that is analysed than a cut set.
        is_lettered = re.search(r"\s[A-H]$", title) and self._by_word.get(word[:-1]) != "element"
        if is_lettered and word[:-1] in self._by_stem:
            return self._by_stem[word[:-1]]
        return "cost" if _cost_level(title, self._standards) else ""

    def _field_of_parts(self, title: str) -> str:
        """Find the field of a longer title: one in two languages, or a known word with others."""
        word = word_of(title)
        if re.search(_ABOUT, word):
            subject = self._field_of_whole(re.sub(_ABOUT, "", word).removeprefix("of"))
            is_about_the_row = subject in (*_NAMING, "member", "input", "inputs")
            return "description" if _DESCRIBING.search(word) and is_about_the_row else "attribute"
        if (named := self._field_of_whole(re.sub("name$|名称$", "", word))) in _NAMING:
            return named
        if identifying := _IDENTIFYING.fullmatch(word):
            if (field := self._field_of_whole(identifying[1] or identifying[3])) in _NAMING:
                return field
            if re.search(r"(?i)(^|[\W_])id$|编号$", title.strip()):
                return "other id"
        for one_language in (r"[\x00-\u024f]+|[^\x00-\u024f]+", r"[^/\n]+"):
            parts = [part for part in re.findall(one_language, title) if word_of(part)]
            fields = set(map(self._field_of_whole, parts))
            if not title.isascii():
                fields.discard("")
            if len(parts) > 1 and len(fields) == 1 and fields.isdisjoint(("cost", "")):
                return fields.pop()
        return MAYBE_LEVEL if standard_in(title, self._standards) else ""


def nearest_of(title: str, titles: Sequence[str]) -> str | None:
    """Return the one of these titles that a misspelt title is close to, if there is one."""
    from difflib import get_close_matches

    by_word = {word_of(known): known for known in reversed(titles) if len(word_of(known)) > 3}
    word = word_of(title)
    stem = word.strip("0123456789")
    near = get_close_matches(stem, by_word, 1, _LIKENESS if stem == word else _LIKENESS_IN_A_SERIES)
    near = near or [other for other in by_word if sorted(other) == sorted(stem)]
    return by_word[near[0]] if near else None


def is_identifier(title: str) -> bool:
    """Tell whether a title says that its column holds short IDs, not names in words."""
    word = word_of(title)
    return bool(_IDENTIFYING.fullmatch(word)) or word in ("id", "identifier", "kennung", "编号")


def cost_level(title: str) -> str | None:
    """Return the level that a cost column is for."""
    return _cost_level(title, tuple(standards()))


def _cost_level(title: str, in_use: tuple[Standard, ...]) -> str | None:
    levels = _level_titles(in_use)
    for word in (_squeezed(title), word_of(title)):
        level = re.sub(r"^cost(at)?|cost$", "", word)
        if level in levels:
            return levels[level]
    return None


@lru_cache(8)
def _level_titles(in_use: tuple[Standard, ...]) -> dict[str, str]:
    return {
        _squeezed(text): text
        for standard in reversed(in_use)
        for level in standard.levels
        for text in (level, standard.labelled(level))
    }


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w+*]|_", "", text.casefold())


def standard_in(title: str, in_use: Sequence[Standard] = ()) -> Standard | None:
    """Return the standard whose label is one of a title's words."""
    words = re.findall("[a-z]+", unicodedata.normalize("NFKC", title).casefold())
    for standard in in_use or standards():
        if any(label.casefold() in words for label in (standard.label, *standard.other_labels)):
            return standard
    return None
