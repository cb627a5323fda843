"""The errors that reach a user, and the places in the input that they name."""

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


class ApportionError(Exception):
    """Anything that apportion refuses to do. The message is meant for the user."""


class InputError(ApportionError):
    """Input or options that are wrong or unclear."""

    def __init__(self, message: str, place: Place = NOWHERE) -> None:
        super().__init__(place.says(message))
        self.place = place


class UnsupportedError(ApportionError):
    """A valid study that the chosen solver or format cannot handle."""


class NoAllocationError(UnsupportedError):
    """There is no allocation of the kind that was asked for. The message says what clashes."""


class SolverError(ApportionError):
    """A solver gave an answer that the checker rejects."""


class OutOfTimeError(ApportionError):
    """The time limit passed, or the user pressed Ctrl-C."""

    def __init__(self, message: str = "time ran out; raise --time-limit") -> None:
        super().__init__(message)
