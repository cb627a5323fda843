"""Where something stands in the input."""

from __future__ import annotations

from typing import NamedTuple


class Place(NamedTuple):
    """Where something stands in the input. Any part may be unknown."""

    file: str = ""
    line: int = 0
    sheet: str = ""
    detail: str = ""

    def __str__(self) -> str:
        parts = [self.file, f"sheet '{self.sheet}'" if self.sheet else ""]
        if self.line:
            parts.append(f"{'row' if self.sheet else 'line'} {self.line}")
        return ", ".join(part for part in (*parts, self.detail) if part)

    def at(self, line: int, detail: str = "") -> Place:
        """Another line of the same file or sheet."""
        return Place(self.file, line, self.sheet, detail)

    def says(self, message: str) -> str:
        """The message with this place in front of it."""
        where = str(self)
        return f"{where}: {message}" if where else message


NOWHERE = Place()
