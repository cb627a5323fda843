"""Finding the study's names, and levels, in a text that is not understood."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from apportion.sdk import Standard, folded, standards

_WORD = re.compile(r"""[^\s,;|()\[\]{}<>'"=&+*!?]+""")
_JOINTS = ("/#:\\", ".", "-_")  # these part a path or a list, but may also be within a name
_SHORTEST_IN_A_SENTENCE = 3  # a shorter name, such as "a", is more likely a word there
_WORDS_OF_A_SENTENCE = 6


class NameFinder:
    """Finds which of some names a text is, lists or mentions, whatever their case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_fold = {folded(name): name for name in sorted(names) if name}
        self._phrases = [name for name in self._by_fold.values() if not _WORD.fullmatch(name)]

    def names_in(self, text: str) -> list[str]:
        """Return the names in a text. Each line of it is one value."""
        names: list[str] = []
        for line in text.splitlines():
            if whole := self._by_fold.get(folded(line)):
                names.append(whole)
            else:
                names += self._within(line)
        return list(dict.fromkeys(names))

    def _within(self, line: str) -> list[str]:
        words = _WORD.findall(line)
        names = [name for word in words for name in self._in_word(word, _JOINTS)]
        if not all(folded(word) in self._by_fold for word in words):  # so it is no list of names
            names = [name for name in names if any(map(str.isalpha, name))]
            if len(words) >= _WORDS_OF_A_SENTENCE:
                names = [n for n in names if len(n) >= _SHORTEST_IN_A_SENTENCE or not n.isalpha()]
        lower_case = line.casefold()
        return names + [phrase for phrase in self._phrases if phrase.casefold() in lower_case]

    def _in_word(self, word: str, joints: tuple[str, ...]) -> Iterator[str]:
        """Yield the name that a word is, or else those of its pieces."""
        if name := self._by_fold.get(folded(word)) or self._by_fold.get(folded(word.strip(".:-/"))):
            yield name
        elif joints:
            for piece in re.split(f"[{re.escape(joints[0])}]", word):
                yield from self._in_word(piece, joints[1:])


def highest_level_in(text: str) -> tuple[Standard, int] | None:
    """Return the highest level that a text mentions with its label, as in "goal 1 (ASIL C)"."""
    mentioned = [
        (standard, rank)
        for standard in standards()
        for level in re.findall(rf"(?i)(?<![a-z]){re.escape(standard.label)}[\W_]*(\w+)", text)
        if (rank := standard.rank(standard.labelled(level))) is not None
    ]
    return max(mentioned, key=lambda mention: mention[1], default=None)
