"""The names and targets of the whole study, which the audit holds every unused cell against."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from apportion_adapters.formats.tables.cells.names import Finder, pieces, word_count
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table

_START_OF_NAMES = re.compile(r"(\w{2,}_(?=\s|$)|[\w-]{2,}(?=\*))")
_SHORTEST_WORD = 3  # in a sentence, a shorter name such as "A" is more likely a word
_LONGEST_LABEL = 5  # in words; a longer cell is a sentence, whatever names it mentions


class Scope:
    """Finds what a text says of the study. Each index is made when it is first needed."""

    def __init__(self, known: Known, readings: Sequence[Reading]) -> None:
        self.known, self.readings = known, readings

    @cached_property
    def _elements(self) -> Finder:
        return Finder(_telling({*self.known.events, *self.known.components}))

    @cached_property
    def _hazards(self) -> Finder:
        return Finder(_telling(self.known.hazards))

    @cached_property
    def outside_logic(self) -> set[str]:
        """Return the elements that some table gives a level for a reason other than the logic."""
        return set().union(*(reading.outside_logic for reading in self.readings))

    def elements_in(self, text: str) -> list[str]:
        """Return the elements that a text is, lists or mentions."""
        exact = [piece for piece in pieces(text) if self.known.is_element(piece)]
        exact = [name for name in exact if not name.isdecimal()]
        if exact[:1] == [text]:
            return exact[:1]
        # "RP_*" and "the RP_ items" stand for all that start so.
        starts = tuple(_START_OF_NAMES.findall(text))
        families = sorted(e for e in self.known.events if e.startswith(starts)) if starts else []
        return list(dict.fromkeys([*exact, *self._elements.within(text), *families]))

    def elements_named_by(self, cell: str) -> list[str]:
        """Return the elements that a cell names, unless it is a sentence."""
        longest = max(_LONGEST_LABEL, self.known.longest_event)
        if word_count(pieces(cell)[-1]) > longest:
            return []
        return self.elements_in(cell)

    def hazards_in(self, text: str) -> list[str]:
        """Return the hazards with logic that a text is or mentions."""
        if text in self.known.hazards:
            return [text]
        return self._hazards.within(text)

    def is_top(self, name: str) -> bool:
        """Tell whether a text names a gate, or a hazard whose logic a table could hold."""
        known = self.known
        return not name.isdecimal() and (name in known.gates or name in known.targets)

    def is_above(self, rank: int, hazards: Iterable[str]) -> bool:
        """Tell whether a rank is above the target of one of these hazards."""
        targets = map(self.known.targets.get, hazards)
        return any(target is not None and target < rank for target in targets)

    def holds_the_allocation(self, table: Table) -> bool:
        """Tell whether a table's file is also given as the allocation or the baseline."""
        options = ("allocation", "baseline")
        return any(self.known.is_given_as(table.place.file, option) for option in options)


def _telling(names: Iterable[str]) -> list[str]:
    """Return the names that can be told from the words and numbers of a sentence."""
    return [
        name
        for name in names
        if any(map(str.isalpha, name))
        and (len(name) >= _SHORTEST_WORD or not (name.isalpha() and name.isascii()))
    ]
