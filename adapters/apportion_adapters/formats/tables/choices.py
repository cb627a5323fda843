"""--sheet, --column and --read: what the user says that a table, a column or a text is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from apportion.sdk import folded
from apportion_adapters.helpers.cell_text import for_people, letters

ABOVE = "(above)"
"""The meaning by which a cell repeats the one above it."""


class Choices:
    """The three options. Each method takes the names of a table, the most exact first."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._sheets = {folded(name): kind for name, kind in options.get("sheet", {}).items()}
        self._columns = {folded(name): field for name, field in options.get("column", {}).items()}
        self._meanings: Mapping[str, str] = options.get("read", {})

    def kind_of(self, names: Sequence[str]) -> str:
        """Return what --sheet says that a table is, or ""."""
        return next((self._sheets[key] for key in map(folded, names) if key in self._sheets), "")

    def fields_of(
        self, names: Sequence[str], titles: Sequence[str], *, by_letter: bool = False
    ) -> dict[int, str]:
        """Return the field that --column gives each title. `by_letter` is for a real header."""
        if not self._columns:
            return {}
        fields = {}
        for column, title in enumerate(titles):
            keys = column_keys(names, title, column if by_letter else None)
            if applying := [key for key in keys if key in self._columns]:
                fields[column] = self._columns[applying[0]]
        return fields

    def meanings_of(self, names: Sequence[str], title: str, column: int) -> dict[str, str]:
        """Return what --read says of the texts in one column. The most exact place wins."""
        if not self._meanings:
            return {}
        places = [*column_keys(names, title, column), *map(folded, names)]
        placed = []
        for entry, meaning in self._meanings.items():
            placed.append((len(places), entry, meaning))
            for position, character in enumerate(entry):
                if character == "!" and (place := folded(entry[:position])) in places:
                    placed.append((places.index(place), entry[position + 1 :], meaning))
        return {for_people(text): meaning for _, text, meaning in sorted(placed, reverse=True)}


def column_keys(names: Sequence[str], title: str, column: int | None) -> list[str]:
    """Return each way in which an option can name a column, the most exact first."""
    titles = [title] if title else []
    if column is not None:
        titles.insert(0, f"column {letters(column)}")
    within_tables = [f"{name}!{text}" for name in names for text in titles]
    return [folded(key) for key in (*within_tables, *titles)]
