"""A .ftp file: gates up to ENDTREE, then the top gates and the probabilities."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apportion import Gate, InputError, Kind
from apportion.sdk import Draft, Place, Source, bottom_up, some, suggestion, top_gates

_CONSTANTS = ("TRUE", "FALSE", ".T.", ".F.")
_NO_LOGIC = ("LIMIT", "*XEQ")  # a cut-off is not applied: no cut set is left out here
_INITIATOR = "I"


class _Statement(NamedTuple):
    """A line with the indented ones that follow it: the words and the place of each."""

    lines: list[tuple[list[str], Place]]

    @property
    def words(self) -> list[str]:
        return [word for words, _ in self.lines for word in words]

    @property
    def place(self) -> Place:
        return self.lines[0][1]


def read(source: Source, draft: Draft) -> None:
    """Add the trees of a file."""
    statements = list(_statements(source))
    keywords = [statement.lines[0][0][0] for statement in statements]
    last = statements[-1].lines[-1][1] if statements else source.place
    if "ENDTREE" not in keywords or "PROCESS" not in keywords:
        raise InputError("the file is cut short: ENDTREE or PROCESS is missing", last)
    end = keywords.index("ENDTREE")
    gates = _gates(statements[:end])
    tops: list[str] = []
    priced: dict[str, float] = {}
    for keyword, statement in zip(keywords[end + 1 :], statements[end + 1 :], strict=True):
        if keyword == "PROCESS":
            tops += _tops(statement, gates)
        elif keyword == "IMPORT":
            priced.update(_probability(words, place, draft) for words, place in statement.lines[1:])
        elif _is_number(keyword):  # a line of IMPORT that is not indented
            priced.update(_probability(words, place, draft) for words, place in statement.lines)
        elif keyword not in _NO_LOGIC:
            message = f"'{keyword}' is not understood, and could change the logic"
            raise InputError(message, statement.place)
    unpriced = sorted({event for gate in gates.values() for event in gate.events} - {*priced})
    if unpriced and priced and keywords[-1] not in _NO_LOGIC:
        raise InputError(
            f"the file is cut short: there is no probability for {some(unpriced)}", last
        )
    if unpriced:
        draft.doubts_kinds(unpriced, "there is no probability by which to tell a flag", last)
    if negative := [name for name, value in priced.items() if value < 0]:
        draft.doubts_kinds(negative, "its probability is negative", source.place)
        draft.caveats.append(
            source.place.says(
                f"the probability of {some(negative)} is negative. Each is taken for a failure; "
                "name any that is a flag with --condition, or levels may be too low"
            )
        )
    bottom_up(gates, gates)
    if unlisted := [n for n in top_gates(gates) if n not in tops]:
        draft.warn(f"PROCESS does not list {some(unlisted)}; each is a hazard all the same", last)
    draft.add_trees(gates, list(dict.fromkeys([*tops, *unlisted])))


def _statements(source: Source) -> Iterator[_Statement]:
    lines: list[tuple[list[str], Place]] = []
    for number, line in enumerate(source.text().split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("**"):
            if lines and not line[0].isspace():
                yield _Statement(lines)
                lines = []
            lines.append((line.split(), source.place.at(number)))
    yield from [_Statement(lines)] if lines else ()


def _gates(statements: Sequence[_Statement]) -> dict[str, Gate]:
    defined: dict[str, _Statement] = {}
    for statement in statements:
        if len(statement.words) < 3:
            raise InputError(
                "a gate needs a name, then +, * or a vote, then inputs", statement.place
            )
        first = defined.setdefault(name := statement.words[0], statement)
        if first.words != statement.words:
            message = f"gate '{name}' is defined otherwise in line {first.place.line}"
            raise InputError(message, statement.place)
    gates: dict[str, Gate] = {}

    def is_gate(name: str, place: Place) -> bool:
        """Whether an input is a gate. One that stands for a negation or a constant is added."""
        if name in ("+", "*", "-") or name.startswith("--"):
            raise InputError(f"'{name}' is no input; an indented line continues the last", place)
        if name.startswith("-"):
            events, below = ([], [name[1:]]) if is_gate(name[1:], place) else ([name[1:]], [])
            gates[f"NOT {name[1:]}"] = Gate("not", events, below, place=place)
        elif name.upper() in _CONSTANTS and name not in defined:
            gates[name] = Gate("true" if "T" in name.upper() else "false", place=place)
        else:
            return name in defined
        return True

    for name, statement in defined.items():
        (_, operator, *inputs), place = statement.words, statement.place
        events = [own for own in inputs if not is_gate(own, place)]
        below = [
            f"NOT {own[1:]}" if own[0] == "-" else own for own in inputs if is_gate(own, place)
        ]
        if operator in ("+", "*"):
            gates[name] = Gate("or" if operator == "+" else "and", events, below, 0, place)
        elif operator.isdecimal():
            gates[name] = Gate("atleast", events, below, int(operator), place)
        else:
            raise InputError(f"gate '{name}' has the unknown type '{operator}'", place)
    return gates


def _tops(statement: _Statement, gates: dict[str, Gate]) -> list[str]:
    for name in statement.words[1:]:
        if name not in gates:
            message = f"PROCESS names '{name}', which is no gate{suggestion(name, gates)}"
            raise InputError(message, statement.place)
    return statement.words[1:]


def _probability(words: list[str], place: Place, draft: Draft) -> tuple[str, float]:
    """Take note of one line of IMPORT. Returns its event and its value."""
    if len(words) < 2 or not _is_number(words[0]) or words[2:] not in ([], [_INITIATOR]):
        message = f"'{' '.join(words)}' is not understood; a probability and an event are expected"
        raise InputError(message, place)
    if float(words[0]) > 1:
        reason = "its frequency is over 1, so it is expected to happen"
        draft.kinds.append(Kind(words[1], "condition", reason, True, place))
    draft.says_probability(words[1], words[0], place)
    return words[1], float(words[0])


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text))
