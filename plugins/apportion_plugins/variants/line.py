"""A product line as it is stated: its variants, and what holds in each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from apportion import Hazard, InputError, Study
from apportion.sdk import Answer, Place, Question, Record, folded, hazards_with_logic, suggestion

_EVERY = ("", "all", "any", "every", "*", "alle", "tous", "toutes", "allvariants")
_STATES = {
    **dict.fromkeys(("true", "yes", "1", "on", "x"), True),
    **dict.fromkeys(("false", "no", "0", "off"), False),
}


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

    Rows that name a house event, or no hazard, declare the variants. With none of those, every
    name is one. `places` has the first such row of each.
    """

    def __init__(self, study: Study) -> None:
        records = [record for record in study.records if record.kind == "variants"]
        declaring = [r for r in records if r.cells.get("House event") or not r.cells.get("Hazard")]
        self._spelling: dict[str, str] = {}
        self.places: dict[str, Place] = {}
        for record in declaring or records:
            for name in _names(record):
                self.places.setdefault(self._spelling.setdefault(folded(name), name), record.place)
        self.variants = list(self.places)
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

    def holding(self, logic: Sequence[Hazard], variants: Sequence[str]) -> list[str]:
        """Return those of these variants in which a hazard holds, given its records of logic.

        Once a row is about the hazard as a whole, it holds only in the variants that have a row. A
        cut set that names no variant and no target says nothing of that.
        """
        rows = self.holdings.get(logic[0].name, [])
        held = set(variants)
        if not all(row.cut_set for row in rows):
            deciding = [row for row in rows if not row.cut_set or row.is_named or row.level]
            held &= {name for row in deciding for name in row.variants}
        if all(record.cut_sets for record in logic):
            held &= set().union(*self.variants_of_cut_sets(logic).values())
        return [name for name in variants if name in held]

    def variants_of_cut_sets(self, logic: Sequence[Hazard]) -> dict[frozenset[str], set[str]]:
        """Return the variants of each listed cut set: all, if it is once listed with none."""
        listings = Counter(frozenset(events) for part in logic for events in part.cut_sets or ())
        rows_of: dict[frozenset[str], list[Holding]] = {}
        for row in self.holdings.get(logic[0].name, ()):
            if row.cut_set:
                rows_of.setdefault(row.cut_set, []).append(row)
        every = set(self.variants)
        variants_of = {}
        for events, count in listings.items():
            rows = rows_of.get(events, [])
            if count > len(rows):
                variants_of[events] = every
            else:
                variants_of[events] = {name for row in rows for name in row.variants}
        return variants_of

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


def by_name(hazards: Iterable[Hazard]) -> dict[str, list[Hazard]]:
    """Group the records of logic by their hazard."""
    records: dict[str, list[Hazard]] = {}
    for hazard in hazards:
        records.setdefault(hazard.name, []).append(hazard)
    return records


def chosen_variant(study: Study) -> str:
    """Return the one variant that the study's settings name, or "" if all count."""
    name = study.settings.get("variant", "")
    return "" if folded(name) in _EVERY else name


def with_hazard(study: Study, line: Line) -> list[str]:
    """Return the variants in which some hazard holds."""
    hazards = by_name(hazards_with_logic(study)).values()
    held = {name for logic in hazards for name in line.holding(logic, line.variants)}
    return [name for name in line.variants if name in held]


def each_alone(study: Study) -> dict[str, Study]:
    """Return a study for each variant that has a hazard. One that is alone already gives none."""
    if chosen_variant(study):
        return {}
    return {
        name: replace(
            study, settings={**study.settings, "variant": name}, stored_options={}, baseline=None
        )
        for name in with_hazard(study, Line(study))
    }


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
