"""Descriptions and components, to stand beside the IDs on a sheet."""

from __future__ import annotations

from collections.abc import Iterable

from apportion import Study
from apportion_adapters.formats.tables.fields import COMPONENT_AS_SOLVED, DESCRIPTION_AS_SOLVED
from apportion_adapters.formats.tables.sheets import Cell, Sheet, shortened

BESIDE = (DESCRIPTION_AS_SOLVED, COMPONENT_AS_SOLVED)
"""The titles of the cells that `Words.beside` gives."""


class Words:
    """What a study says about its names."""

    def __init__(self, study: Study) -> None:
        self._component_of = study.model.component_of
        self._texts = {
            own.name: study.describe(own.subject, own.name).text
            for own in sorted(study.descriptions, key=lambda own: own.subject != "gate")
            if own.text and own.subject != "hazard"
        }
        self._study = study
        # A component that the event's name starts with needs no repeating.
        self._stated = {
            event: component
            for event, component in self._component_of.items()
            if component not in (event, event.rpartition(".")[0])
        }

    def beside(self, element: str) -> tuple[Cell, Cell]:
        """An element's description and, unless it is its own, its component."""
        component = self._component_of.get(element, element)
        text = shortened(self._texts.get(element, ""))
        return text or None, None if component == element else component

    def of_hazard(self, name: str) -> str | None:
        """A hazard's description."""
        return shortened(self._study.describe("hazard", name).text) or None

    def of_all(self, names: Iterable[Cell]) -> str | None:
        """Those of these names about which something is known, each with that."""
        if not self._texts and not self._stated:
            return None
        parts = []
        for name in map(str, names):
            component = f"(in {self._stated[name]})" if name in self._stated else ""
            if known := f"{self._texts.get(name, '')} {component}".strip():
                parts.append(f"{name}: {known}")
        return shortened("; ".join(parts)) or None

    def added_to(self, table: Sheet) -> Sheet:
        """The table, with a column for what is known of each row's names, if anything is."""
        titles = table.titles
        stems = ("Event", "Input", "Element", "Value")
        named = [column for column, title in enumerate(titles) if title.startswith(stems)]
        texts = [self.of_all(row[c] for c in named if c < len(row)) for row in table.rows]
        if not any(texts):
            return table
        # After the last event or input, one more would be typed into it, and not be read.
        at = named[0] if titles[named[0]][-1].isdigit() else len(titles)
        both = zip(table.rows, texts, strict=True)
        rows = [(*row[:at], text, *row[at:]) for row, text in both]
        return Sheet(table.name, (*titles[:at], DESCRIPTION_AS_SOLVED, *titles[at:]), rows)
