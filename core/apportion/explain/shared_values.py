"""What the sides of a claim have in common, and whether its row in the register knew of that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from apportion.study.attributes import attribute_values
from apportion.study.records import Review
from apportion.study.study import Study
from apportion.support.names import folded, some

_SHARED_VALUES = "Shared values"  # the cell of a row that says what was shared when it was written
# A new value in common opens a confirmed row again only under these titles. Any other, such as a
# failure rate or a review status, says nothing about independence.
_COUPLING_TITLE = re.compile(
    r"^(host|component)$|supplier|vendor|manufacturer|lieferant|zulieferer|hersteller|fournisseur"
    r"|fabricant|proveedor|fornitore|供应商|サプライヤ",
    re.IGNORECASE,
)

_Value = tuple[str, str]  # an attribute's title, and one of its values


class SharedValues:
    """Finds the attributes that have one value on several sides."""

    def __init__(self, study: Study) -> None:
        self._values_of: dict[str, list[_Value]] = {}
        self._coupling_titles: set[str] = set()
        for title, values in attribute_values(study, study.model).items():
            if _COUPLING_TITLE.search(title):
                self._coupling_titles.add(title)
            for value, names in values.items():
                if len(names) > 1:
                    for name in names:
                        self._values_of.setdefault(name, []).append((title, value))

    def of(self, sides: Sequence[Sequence[str]]) -> list[str]:
        """Return each such value, with the members that have it. Those that couple come first."""
        holders = self._holders(sides)
        in_order = sorted(holders, key=lambda key: (key[0] not in self._coupling_titles, key))
        return [
            f"{title} {value}: {' and '.join(some(names, 3) for names in holders[title, value])}"
            for title, value in in_order
        ]

    def that_couple(self, sides: Sequence[Sequence[str]]) -> list[str]:
        """Return each host, component and supplier that stands on several sides."""
        shared = sorted(self._holders(sides))
        return [f"{title} {value}" for title, value in shared if title in self._coupling_titles]

    def _holders(self, sides: Sequence[Sequence[str]]) -> dict[_Value, list[list[str]]]:
        by_side: dict[_Value, dict[int, list[str]]] = {}
        for number, side in enumerate(sides):
            for name in side:
                for value in self._values_of.get(name, ()):
                    by_side.setdefault(value, {}).setdefault(number, []).append(name)
        return {value: list(names.values()) for value, names in by_side.items() if len(names) > 1}


def unrecorded(values: Iterable[str], row: Review) -> list[str]:
    """Return those of these values that a row does not list as shared."""
    cell = row.cells.get(_SHARED_VALUES, "")
    return [value for value in values if not _lists(cell, value)]


def _lists(cell: str, value: str) -> bool:
    """Tell whether a value stands in a cell, alone on a line or before the members that have it."""
    lines = "\n".join(map(folded, cell.splitlines()))
    return bool(re.search(rf"{re.escape(folded(value))}([:;]|$)", lines, re.MULTILINE))
