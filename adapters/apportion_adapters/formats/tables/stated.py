"""What a study states, as the kinds of table need it to write themselves."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from apportion import Study
from apportion.sdk import Place, folded
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.stored_targets import StoredTargets
from apportion_adapters.formats.tables.titles import ATTRIBUTE


class Stated:
    """A study to write. Records that came from the file `kept` are there already.

    `field_of` gives the field that a title will have when it is read back.
    """

    def __init__(self, study: Study, kept: str | None, field_of: Callable[[str], str]) -> None:
        self.study, self.model, self.standard = study, study.model, study.model.standard
        self.kept, self.field_of = kept, field_of
        descriptions = [words for words in study.descriptions if self.is_new(words.place)]
        self.new_words = Study(hazards=(), descriptions=descriptions)
        self.targets = StoredTargets(study, kept)
        self.gate_names = self._distinct_gate_names()

    def is_new(self, place: Place) -> bool:
        """Tell whether a record from this place has to be written."""
        return place.file != self.kept

    def level(self, level: str | int) -> str:
        """Return a level, or a rank, as the standard spells it."""
        return self.standard.levels[self.standard.rank(level) or 0]

    def described(self, sheet: Sheet, subject: Literal["hazard", "gate", "element"]) -> Sheet:
        """Add columns for the descriptions and attributes of a table's rows, if there are any."""
        names = [str(row[0]) for row in sheet.rows]
        if subject == "gate":
            originals = {written: name for name, written in self.gate_names.items()}
            names = [originals.get(name, name) for name in names]
        descriptions = [self.new_words.describe(subject, name) for name in names]
        attributes = list(dict.fromkeys(t for words in descriptions for t in words.attributes))
        if not attributes and not any(words.text for words in descriptions):
            return sheet
        titles = [t if self.field_of(t) == "attribute" else ATTRIBUTE + t for t in attributes]
        rows = [
            (
                row[0],
                words.text or None,
                *row[1:],
                *[None] * (len(sheet.titles) - len(row)),
                *map(words.attributes.get, attributes),
            )
            for row, words in zip(sheet.rows, descriptions, strict=True)
        ]
        return Sheet(sheet.name, (sheet.titles[0], "Description", *sheet.titles[1:], *titles), rows)

    def _distinct_gate_names(self) -> dict[str, str]:
        """Rename the gates that share a name with an event or a gate, as none may in a table."""
        taken = {folded(event) for event in (*self.model.element_of, *self.model.conditions)}
        names = {}
        for name, gate in self.study.gates.items():
            names[name] = name
            while self.is_new(gate.place) and folded(names[name]) in taken:
                names[name] += " (gate)"
            taken.add(folded(names[name]))
        return names
