"""The statements of a .ftp file: gates up to ENDTREE, then the top gates and the probabilities."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place, Source
from apportion_adapters.helpers.unread import UnreadPart

_NO_LOGIC = ("LIMIT", "MAXSIZE", "*XEQ")  # a cut-off is not applied: no cut set is left out here
_OF_THE_FILE = re.compile(r"(?i)\*\*\s*(CHAR\d*|DBNAME|FTITLE)\b")  # these describe no event
_INITIATOR = "I"


class Statement(NamedTuple):
    """A line with the indented ones that follow it: the words and the place of each."""

    lines: list[tuple[list[str], Place]]

    @property
    def words(self) -> list[str]:
        """Return the words of all its lines."""
        return [word for words, _ in self.lines for word in words]

    @property
    def keyword(self) -> str:
        """Return its first word in capitals."""
        return self.lines[0][0][0].upper()

    @property
    def place(self) -> Place:
        """Return where it starts."""
        return self.lines[0][1]


class Imported(NamedTuple):
    """A line of IMPORT."""

    event: str
    value: float
    place: Place


class Sections(NamedTuple):
    """What a file holds. It `is_closed` if a command follows the probabilities, at its `end`."""

    gates: list[Statement]
    tops: list[tuple[str, Place]]
    imported: list[Imported]
    unread: list[UnreadPart]
    is_closed: bool
    end: Place


def parse(source: Source) -> Sections:
    """Sort the statements of a file into its sections."""
    statements = list(_statements(source))
    keywords = [statement.keyword for statement in statements]
    end = statements[-1].lines[-1][1] if statements else source.place
    if "ENDTREE" not in keywords or "PROCESS" not in keywords:
        raise InputError("the file is cut short: ENDTREE or PROCESS is missing", end)
    gate_count = keywords.index("ENDTREE")
    sections = Sections(
        statements[:gate_count], [], [], list(_directives(source)), keywords[-1] in _NO_LOGIC, end
    )
    for statement in statements[gate_count:]:
        _add_command(statement, sections)
    return sections


def _add_command(statement: Statement, sections: Sections) -> None:
    keyword, place = statement.keyword, statement.place
    left_over = []
    if keyword == "PROCESS":
        sections.tops.extend((name, place) for name in statement.words[1:])
    elif keyword == "IMPORT":
        sections.imported.extend(_imported(*line) for line in statement.lines[1:])
        left_over = statement.lines[0][0][1:]
    elif _is_number(keyword):  # a line of IMPORT that is not indented
        sections.imported.extend(_imported(*line) for line in statement.lines)
    elif keyword in ("ENDTREE", *_NO_LOGIC):
        left_over = [word for word in statement.words[1:] if not _is_number(word)]
    else:
        raise InputError(f"'{keyword}' is not understood, and could change the logic", place)
    if left_over:
        sections.unread.append(UnreadPart(f"what follows {keyword}", "\n".join(left_over), place))


def _statements(source: Source) -> Iterator[Statement]:
    lines: list[tuple[list[str], Place]] = []
    for number, line in enumerate(source.text().split("\n"), 1):
        words = line.partition(";")[0].split()
        if words and not words[0].startswith("**"):
            if lines and not line[0].isspace():
                yield Statement(lines)
                lines = []
            lines.append((words, source.place.at(number)))
    if lines:
        yield Statement(lines)


def _directives(source: Source) -> Iterator[UnreadPart]:
    for number, line in enumerate(map(str.strip, source.text().split("\n")), 1):
        if line.startswith("**") and not _OF_THE_FILE.match(line):
            words = line.partition(";")[0].lstrip("*").split()
            if words:
                title = f"the directive **{words[0]}"
                yield UnreadPart(title, " ".join(words), source.place.at(number))


def _imported(words: list[str], place: Place) -> Imported:
    marks = [word.upper() for word in words[2:]]
    if len(words) < 2 or not _is_number(words[0]) or marks not in ([], [_INITIATOR]):
        message = f"'{' '.join(words)}' is not understood; a probability and an event are expected"
        raise InputError(message, place)
    return Imported(words[1], float(words[0]), place)


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text))
