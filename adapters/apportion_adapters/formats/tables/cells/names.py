"""Comparing names: which are one name spelled twice, and which a text mentions."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator

from apportion.sdk import folded
from apportion_adapters.helpers.cell_text import BLANKS

_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[\s_.-]+(?=\d)")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_PUNCTUATION = re.compile(r"(?<=.)[-_.]|[*\u2020]+$")
_LIST_MARKS = re.compile(r"[,;&*\n{}\uff0c\uff1b\u3001]|\s[+/]\s|\sAND\s")
_UNSPACED_SCRIPT = "\u2e80-\u9fff\uac00-\ud7af"
_TOKEN = rf"[{_UNSPACED_SCRIPT}]|[^\W\d_{_UNSPACED_SCRIPT}]+|\d+"  # slow to compile, seldom needed
_ASCII_TOKEN = re.compile(r"[a-z]+|\d+")
_SHORTEST_MISSPELT = 5  # shorter words differ by one letter all the time: "main" and "rain"
_LONGEST_ENDING = 2  # of a tag in a shorthand
_LONGEST_NAME = 12  # in tokens; it keeps the search of a text proportional to its length

Tokens = tuple[str, ...]


def skeleton(name: str) -> str:
    """Return a name without case, punctuation between its parts, and leading zeros."""
    plain = folded(_BETWEEN_NUMBERS.sub(":", name))
    return _LEADING_ZEROS.sub("", _PUNCTUATION.sub("", plain))


def shape(name: str) -> str:
    """Return the pattern of a name, such as "A-9" for "EV-017"."""
    letters = re.sub(r"[^\W\d_]", lambda letter: "A" if letter[0].isupper() else "a", name)
    return re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "9", letters))


def tokens(text: str) -> Tokens:
    """Return the words and numbers of a text, without case or leading zeros."""
    return tuple(token.lstrip("0") or "0" for token in _words_in(text))


def _words_in(text: str) -> list[str]:
    if text.isascii():
        return _ASCII_TOKEN.findall(text.lower())
    return re.findall(_TOKEN, text.casefold())


def word_count(text: str) -> int:
    """Count a text's words. In a script with no spaces, a word is about three characters."""
    unspaced = 0 if text.isascii() else len(re.findall(f"[{_UNSPACED_SCRIPT}]", text))
    return max(len(text.split()), unspaced // 3)


def pieces(cell: str) -> list[str]:
    """Return a cell, and the names that it would list if it were a list."""
    if not _LIST_MARKS.search(cell):
        return [cell]
    return [cell, *filter(None, map(str.strip, _LIST_MARKS.split(cell)))]


def tags_in(name: str) -> list[str]:
    """Return the tags that a shorthand such as "PT-101A/B/C" stands for, or none."""
    first, *endings = name.split("/")
    size = len(endings[0]) if endings else 0
    if not 0 < size < min(len(first), _LONGEST_ENDING + 1) or {size} != set(map(len, endings)):
        return []
    return [first, *(first[:-size] + ending for ending in endings)]


def names_in(cell: str, is_known: Callable[[str], bool], marks: str = "\n;, ") -> list[str]:
    """Return the names in a cell. A comma or a space parts only known ones."""
    if cell in BLANKS:
        return []
    if is_known(cell) or not marks:
        return [cell]
    parts = [part.strip() for part in cell.split(marks[0])]
    names = [name for part in parts for name in names_in(part, is_known, marks[1:])]
    if marks[0] == "," and not any(map(is_known, names)):
        return [cell]
    if marks[0] == " " and not all(map(is_known, names)):
        return [cell]
    return names


class Finder:
    """Finds the names that a text mentions, however they are cased or punctuated."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_tokens: dict[Tokens, str] = {}
        for name in sorted(names, reverse=True):
            self._by_tokens[tokens(name)] = name
        self._starts = {name[0] for name in self._by_tokens if name}

    def whole(self, text: str) -> str | None:
        """Return the name that a text is, apart from case and punctuation."""
        words = tokens(text)
        return self._by_tokens.get(words) if words else None

    def within(self, text: str) -> list[str]:
        """Return the names in a text. Of two that start at one word, the longer counts."""
        words, names, start = tokens(text), [], 0
        while start < len(words):
            length = 0
            if words[start] in self._starts:
                lengths = range(min(_LONGEST_NAME, len(words) - start), 0, -1)
                length = next(
                    (n for n in lengths if words[start : start + n] in self._by_tokens), 0
                )
            if length:
                names.append(self._by_tokens[words[start : start + length]])
            start += max(1, length)
        return list(dict.fromkeys(names))


def slips(names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yield the pairs of names that differ only by one slip of the hand in a long word."""
    words = {word for word in _words_in(" ".join(names)) if not word.isdigit()}
    near = _near_words(words)
    if not near:
        return
    by_tokens = {tokens(name): name for name in sorted(names)}
    for spelling, name in by_tokens.items():
        for position, word in enumerate(spelling):
            for other in near.get(word, ()):
                changed = (*spelling[:position], other, *spelling[position + 1 :])
                if changed in by_tokens and not _differ_by_a_mark(name, by_tokens[changed]):
                    yield name, by_tokens[changed]


def _near_words(words: Iterable[str]) -> dict[str, list[str]]:
    """Map each word to the later ones that equal it once a letter is left out of either or both."""
    by_remainder: dict[str, set[str]] = {}
    for word in words:
        if len(word) >= _SHORTEST_MISSPELT - 1:
            by_remainder.setdefault(word, set()).add(word)
        if len(word) >= _SHORTEST_MISSPELT:
            for position in range(1, len(word)):  # the first letter is hardly ever the slip
                by_remainder.setdefault(word[:position] + word[position + 1 :], set()).add(word)
    pairs = {(a, b) for alike in by_remainder.values() for a in alike for b in alike if a < b}
    near: dict[str, list[str]] = {}
    for word, other in sorted(pairs):
        near.setdefault(word, []).append(other)
    return near


def _differ_by_a_mark(name: str, other: str) -> bool:
    """Tell whether two names differ in a capital that marks a channel, as PumpA and PumpB do."""
    longer, shorter = sorted((name, other), key=len, reverse=True)
    position = next((i for i, letter in enumerate(shorter) if letter != longer[i]), len(shorter))
    return position > 0 and longer[position : position + 1].isupper()
