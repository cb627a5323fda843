"""The rows of a FaultTree+ export, whether they came as XML, CSV or sheets."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from apportion import InputError
from apportion.sdk import Place


@cache
def column_word(title: str) -> str:
    """Return the title of a column in lower case, without spaces or signs."""
    return re.sub(r"[\W_]", "", title.casefold())


class Record(NamedTuple):
    """A row, keyed by its column names. Any column may be absent or empty."""

    cells: Mapping[str, str]
    place: Place

    def get(self, column: str) -> str:
        """Return a cell, by its column's name in lower case."""
        texts = (text for title, text in self.cells.items() if column_word(title) == column)
        return next(texts, "")

    def need(self, column: str) -> str:
        """Return a cell that must be there."""
        if not self.get(column):
            raise InputError(f"this row has no {column}", self.place)
        return self.get(column)


class Export(NamedTuple):
    """The tables that are read, with their rows in order.

    `is_numbered` marks the dialect in which types are numbers and references are row positions.
    """

    gates: Sequence[Record]
    events: Sequence[Record]
    inputs: Sequence[Record]
    failure_models: Sequence[Record]
    is_numbered: bool
    place: Place
