"""Telling an event's name from what only stands in its place, and would fake a redundancy."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from apportion import InputError
from apportion.sdk import Answer, Draft, Place, Question, some
from apportion_adapters.helpers.cell_text import NUMBER, unreadable

_FILLERS = """not applicable, na, n appl, not used, unused, not relevant, not required, not needed,
    no event, no second event, no other, no further event, nothing, nil, void, blank, empty,
    left blank, intentionally left blank, entfällt, entfaellt, nicht zutreffend, nicht anwendbar,
    nicht relevant, nicht vorhanden, nicht belegt, trifft nicht zu, nz, ka, keine Angabe, kein,
    keine, keins, keiner, leer, ohne, sans objet, so, néant, aucun, aucune, rien, vide,
    non applicable, pas applicable, non concerné, ras, no aplica, no aplicable, no procede, ninguno,
    ninguna, nada, non applicabile, nessuno, nessuna, não se aplica, não aplicável, nenhum, nvt,
    niet van toepassing, geen, ej tillämpligt, ingen, brak, nie dotyczy, yok, нет, не применимо,
    无, 没有, 不适用, 空, 不涉及, 無, 不適用, なし, 該当なし, 無し, 없음, 해당없음"""
_STAND_INS = """none, null, nan, tbd, tbc, tba, todo, unknown, true, false, ditto, same, idem, dito,
    as above, same as above, see above, etc, spf, spof, single point, single point fault,
    single point failure, single point of failure, einfachfehler, offen, siehe oben, à définir,
    待定, 同上"""
_ID = re.compile(r"[A-Za-z][\w.-]*\d[\w.-]*")
_TAG = re.compile(r"\d+E\d+")  # a number to a spreadsheet, but a reference designator too
_SURE_NEGATION = re.compile(r"(?:[!~\u00ac]\s?|NOT\s+|NOT(?=\())\(?([^()]+?|.+)\)?")
_LIKELY_NEGATION = re.compile(r"(?:[-/\\\u2212\u2013]\s?|(?i:not|nicht|non)\s+)(.+)")


def _word(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())


_FILLER_WORDS = frozenset(map(_word, _FILLERS.split(",")))
_STAND_IN_WORDS = frozenset(map(_word, _STAND_INS.split(",")))
_TWO_LETTER_FILLERS = re.compile(r"(?i)\W*\w[./]\s?\w\W*|NA|\W*\w[./]\w[./]\w\W*")


class NoEvent(NamedTuple):
    """A text that is no member of its cut set. `base` is the event that it negates."""

    kind: Literal["filler", "number", "negation"]
    base: str = ""


def is_filler(text: str) -> bool:
    """Whether a text only says that there is nothing here: a dash, "entfällt", "n.a."."""
    word = _word(text)
    if word in ("na", "nz", "ka", "so", "ras"):  # these could be an event's initials
        return bool(_TWO_LETTER_FILLERS.fullmatch(text))
    return word in _FILLER_WORDS or not (word or re.search(r"[?\u2026\"\u3003]|\.\.", text))


def is_plain(name: str) -> bool:
    """Whether a name reads as an event wherever it stands."""
    if _ID.fullmatch(name):
        return True
    signed = _SURE_NEGATION.fullmatch(name) or _LIKELY_NEGATION.fullmatch(name)
    return not (signed or is_filler(name) or is_stand_in(name) or NUMBER.fullmatch(name))


def is_stand_in(text: str) -> bool:
    """Whether a text may stand for an event that it does not name: "TBD", "?", "(see note)"."""
    is_remark = bool(re.fullmatch(r"[(\[<][^()\[\]<>]* [^()\[\]<>]*[)\]>]", text))
    return is_remark or not _word(text) or _word(text) in _STAND_IN_WORDS


class Names:
    """What the study says of its names, apart from its logic.

    listed    every name in a table of elements, or in an option
    declared  those that are said to be an event by a kind, so that no doubt is left
    """

    def __init__(
        self, draft: Draft, listed: Collection[str] = (), declared: Collection[str] = ()
    ) -> None:
        self._draft = draft
        in_options = {*(draft.option("condition") or ()), *(draft.option("failure") or ())}
        self.declared = in_options.union(declared)
        self.listed = self.declared.union(listed, (element.name for element in draft.elements))

    def sift(
        self,
        sets: Sequence[Sequence[str]],
        place_of: Callable[[str], Place],
        gates: Collection[str] = (),
    ) -> dict[str, NoEvent]:
        """Those names in these sets that are no events. One that may or may not be is refused."""
        names = set(chain.from_iterable(sets)).difference(gates)
        found = {}
        doubtful = sorted(
            name for name in names - self.declared if unreadable(name) or not is_plain(name)
        )
        for name in doubtful:
            if fault := unreadable(name):
                raise InputError(fault, place_of(name))
            if verdict := self._verdict(name, names, sets, gates, place_of):
                found[name] = verdict
        return found

    def _verdict(
        self,
        name: str,
        names: set[str],
        sets: Sequence[Sequence[str]],
        gates: Collection[str],
        place_of: Callable[[str], Place],
    ) -> NoEvent | None:
        if is_filler(name):
            return NoEvent("filler")
        if NUMBER.fullmatch(name):
            if name in self.listed or _is_numbered_event(name, names, sets):
                return None
            is_tag = bool(_TAG.fullmatch(name))
            if is_tag and all(len(events) == 1 for events in sets if name in events):
                return None  # alone, it lends no credit, so it is safely an event
            if re.search(r"[eE%/F]|^0?[.,]", name):
                if is_tag or not _is_probability(name):
                    self._ask_about_number(name, place_of(name))
                return NoEvent("number")
            cause = "a filler" if name == "0" else "a number"  # a formula shows 0 for an empty cell
            raise _unclear(name, f"looks like {cause}, not an event", place_of(name))
        if is_stand_in(name):
            raise _unclear(
                name, "looks like a filler, a constant or a remark, not an event", place_of(name)
            )
        if name in self.listed:
            return None
        if sure := _SURE_NEGATION.fullmatch(name):
            return NoEvent("negation", sure[1].strip())
        base = _LIKELY_NEGATION.sub(r"\1", name)
        if base in self.listed or base in gates:
            return NoEvent("negation", base)
        if name[0].isalpha() and base not in names:
            return None  # such as "Not ready"
        answers = [
            Answer("It is a name of its own", [("failure", name)]),
            Answer(f"It says that '{base}' has not failed", [("failure", base)]),
        ]
        if base in names:
            answers.reverse()
        text = f"'{name}' may be the negated event '{base}', or a name of its own. Which is it?"
        raise InputError.asking(Question.blocking("name", [name], text, place_of(name), answers))

    def _ask_about_number(self, name: str, place: Place) -> None:
        text = f"'{name}' is read as a number, and left out. Is it the name of an event?"
        answers = [Answer("Yes, it is an event", [("failure", name)])]
        self._draft.ask(
            Question.open("number", [name], text, place, answers, as_it_is="No, it is a number")
        )

    def leave_out_negated(self, verdicts: dict[str, NoEvent], place: Place) -> None:
        """Say that negated events are no members of listed cut sets."""
        bases = [verdict.base for verdict in verdicts.values() if verdict.kind == "negation"]
        self._draft.negated.update(dict.fromkeys(bases, place))
        if negated := [name for name, verdict in verdicts.items() if verdict.kind == "negation"]:
            self._draft.warn(f"negated events are left out of the cut sets: {some(negated)}", place)


def without(sets: Iterable[Sequence[str]], names: Collection[str]) -> list[tuple[str, ...]]:
    """The sets without these names."""
    return [tuple(name for name in events if name not in names) for events in sets]


def _is_numbered_event(name: str, names: set[str], sets: Sequence[Sequence[str]]) -> bool:
    """Events may be numbered. A number beside a name is more likely a count or a probability."""
    if re.fullmatch(r"0\d+", name):
        return True
    numbers = {other for other in names if re.fullmatch(r"[\d.]+", other)}
    if name not in numbers or name.startswith("0.") or (name == "0" and len(numbers) == 1):
        return False
    if numbers == names or (len(name) > 2 and name.isdecimal() and 2 * len(numbers) > len(names)):
        return True
    own = [names.intersection(events) for events in sets if name in events]
    return all(events <= numbers for events in own)


def _is_probability(number: str) -> bool:
    """Tell a number that has a unit, or is written as a probability or a rate is."""
    return bool(re.search(r"[%/F]|^\W*0?[.,]|[eE][-\u2212]", number))


def _unclear(name: str, doubt: str, place: Place) -> InputError:
    answers = [
        Answer("It counts for nothing", [("condition", name)]),
        Answer("It is an event", [("failure", name)]),
    ]
    text = f"'{name}' {doubt}. What is it?"
    return InputError.asking(Question.blocking("name", [name], text, place, answers))
