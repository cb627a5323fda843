"""What the readers made of each table and file, so that a user can see that nothing was lost."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from apportion.support.errors import Place


class ColumnUse(NamedTuple):
    """What a column was read as, and why. One with no `field` was left.

    "attribute" and "description" are kept for people, and bear on no level.
    """

    title: str
    field: str
    why: str = ""


class CellUse(NamedTuple):
    """A row or a cell that was not simply taken as it stands."""

    place: Place
    use: Literal["used", "split", "left"]
    text: str
    why: str

    @property
    def where(self) -> str:
        """Its place within its table."""
        row = f"{'row' if self.place.sheet else 'line'} {self.place.line}"
        return (
            self.place.detail
            if self.place.detail.startswith("cell")
            else f"{row} {self.place.detail}".strip()
        )


class TableUse(NamedTuple):
    """A table, a sheet or a whole file. `kind` is what it was taken for, or "" if it was left.

    Each of the `rows` that `cells` does not name was used as its `columns` say.
    """

    place: Place
    kind: str
    why: str = ""
    rows: int = 0
    columns: Sequence[ColumnUse] = ()
    cells: Sequence[CellUse] = ()

    def by_use(self) -> dict[tuple[str, str], list[str]]:
        """The titles of the columns, by their field and the reason for it."""
        found: dict[tuple[str, str], list[str]] = {}
        for title, field, why in self.columns:
            found.setdefault((field, why), []).append(title)
        return found

    def to_json(self) -> dict[str, Any]:
        """The form that `inspect --json` prints."""
        cells = [cell._asdict() | {"place": str(cell.place)} for cell in self.cells]
        return {
            "file": self.place.file,
            "sheet": self.place.sheet or None,
            "row": self.place.line or None,
            "kind": self.kind or None,
            "why": self.why,
            "rows": self.rows,
            "columns": [column._asdict() for column in self.columns],
            "cells": cells,
        }
