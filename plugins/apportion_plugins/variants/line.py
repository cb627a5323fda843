"""A product line as it is stated: its variants, and what holds in each."""

from __future__ import annotations

import re
from typing import NamedTuple

from apportion import InputError, Study
from apportion.sdk import Answer, Place, Question, Record, folded, suggestion

_EVERY = ("", "all", "any", "every", "*", "alle", "tous", "toutes", "allvariants")
_STATES = {
    **dict.fromkeys(("true", "yes", "1", "on", "x"), True),
    **dict.fromkeys(("false", "no", "0", "off"), False),
}


class NoHazardError(InputError):
    """No hazard holds in the variant that was asked for."""


class Holding(NamedTuple):
    """A row that says in which `variants` a hazard holds, or one of its listed cut sets.

    Unless `is_named`, the row names no variant, and so stands for all.
    """

    variants: frozenset[str]
    is_named: bool
    level: str
    cut_set: frozenset[str]
    place: Place


class Line:
    """`holdings` are by hazard. `states` has, by house event and variant, a state and its place.

    Rows that name no hazard declare the variants. With none of those, every name is one.
    """

    def __init__(self, study: Study) -> None:
        records = [record for record in study.records if record.kind == "variants"]
        declaring = [own for own in records if not own.cells.get("Hazard")] or records
        self._spelling: dict[str, str] = {}
        for name in (name for record in declaring for name in _names(record)):
            self._spelling.setdefault(folded(name), name)
        self.variants = list(self._spelling.values())
        self.holdings: dict[str, list[Holding]] = {}
        self.states: dict[str, dict[str, tuple[bool, Place]]] = {}
        for record in records:
            self._add(record)

    def called(self, name: str, place: Place) -> str:
        """The variant with this name."""
        if folded(name) not in self._spelling:
            known = (
                f"the variants are {', '.join(self.variants)}" if self.variants else "there is none"
            )
            hint = suggestion(name, self.variants)
            raise InputError(f"unknown variant '{name}'{hint}; {known}", place)
        return self._spelling[folded(name)]

    def _add(self, record: Record) -> None:
        _, cells, place = record
        named = [self.called(name, place) for name in _names(record)]
        hazard, level, cut_set = (cells.get(own, "") for own in ("Hazard", "Level", "Cut set"))
        house, state = cells.get("House event", ""), cells.get("State", "")
        if ((level or cut_set) and not hazard) or (state and not house):
            raise InputError("this row names no hazard or house event for its other cells", place)
        if hazard:
            events = frozenset(filter(None, map(str.strip, re.split("\n", cut_set))))
            holding = Holding(frozenset(named or self.variants), bool(named), level, events, place)
            self.holdings.setdefault(hazard, []).append(holding)
        if house and folded(state) not in _STATES:
            raise _unknown_state(house, state, place)
        for variant in named or self.variants if house else ():
            own = _STATES[folded(state)]
            if self.states.setdefault(house, {}).setdefault(variant, (own, place))[0] != own:
                raise InputError(f"'{house}' is both true and false in {variant}", place)


def _unknown_state(house: str, state: str, place: Place) -> InputError:
    text = f"the state of '{house}' is '{state}'; write true or false"
    if not state or not place.file:  # no option can name a blank in this one cell
        return InputError(text, place)
    answers = [
        Answer(f"It means {word}", [("read", f"{state}={word}")]) for word in ("true", "false")
    ]
    question = Question.blocking("word", [state], f"{text}. What does it mean?", place, answers)
    return InputError.asking(question)


def _names(record: Record) -> list[str]:
    """The variants that a row names. None stands for all."""
    names = [own.strip() for own in re.split("[;,\n]", record.cells.get("Variant", ""))]
    names = [name for name in names if name]
    return [] if any(folded(name) in _EVERY for name in names) else names
