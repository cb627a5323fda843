"""Time limits and Ctrl-C, by polling: it works the same on Windows and in threads."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from apportion.support.errors import InputError, OutOfTimeError

T = TypeVar("T")
DEFAULT_TIME_LIMIT = 60.0
STOP_WORKER = threading.Event()
"""Ends every budget that this process received from another."""


class Notes(NamedTuple):
    """What solvers have to say beside their answers, which the result then carries.

    `libraries` are the optional packages that ran, by the names that they are installed under.
    """

    libraries: set[str]
    warnings: set[str]

    def take_in(self, other: Notes) -> None:
        """Add the notes that were made in another process."""
        self.libraries.update(other.libraries)
        self.warnings.update(other.warnings)

    def added_to(self, warnings: Sequence[str]) -> list[str]:
        """Return some warnings, followed by each of these that is not among them."""
        return [*warnings, *sorted(self.warnings.difference(warnings))]


class Budget:
    """The time that some work may take, and where it reports its progress and its `notes`."""

    def __init__(self, seconds: float, progress: Callable[[str], None] | None = None) -> None:
        self._deadline = time.monotonic() + seconds
        self._stop = threading.Event()
        self._progress = progress
        self.on_bounds: Callable[[int | None, int], None] | None = None
        self.notes = Notes(set(), set())

    @classmethod
    def of(cls, limit: float | Budget) -> Budget:
        """A budget from a number of seconds, or the one that is already running."""
        if isinstance(limit, Budget):
            return limit
        if not limit >= 0:
            raise InputError(f"the time limit is {limit}; it must be 0 seconds or more")
        return cls(limit)

    def __reduce__(self) -> tuple[Callable[[float], Budget], tuple[float]]:
        # Another process has another monotonic clock, so the deadline travels as wall time.
        return _until, (time.time() + self.left,)

    @property
    def left(self) -> float:
        """Seconds until the deadline."""
        return 0.0 if self._stop.is_set() else max(0.0, self._deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        """Whether the work must stop now."""
        return self.left <= 0

    @property
    def interrupted(self) -> bool:
        """Whether it was Ctrl-C or `stop` that stopped the work."""
        return self._stop.is_set()

    def stop(self) -> None:
        """End this budget and its parts now, as Ctrl-C does. Any thread may call it."""
        self._stop.set()

    def check(self) -> None:
        """Raise OutOfTimeError if the work must stop."""
        if self.spent:
            raise OutOfTimeError

    def part(self, seconds: float) -> Budget:
        """A budget that ends after `seconds`, or with this one."""
        part = Budget(min(seconds, self.left), self._progress)
        part._stop, part.on_bounds, part.notes = self._stop, self.on_bounds, self.notes
        return part

    def grace(self, seconds: float) -> Budget:
        """A budget that outlasts this one, for the check that must follow a search."""
        longer = Budget(self.left + seconds, self._progress)
        longer.notes = self.notes
        return longer

    def report(self, message: str) -> None:
        """Say how the work is going."""
        if self._progress:
            self._progress(message)

    def report_bounds(self, best: int | None, bound: int) -> None:
        """For a solver: say what its best ranks cost, if it has any, and what it has proven."""
        if self.on_bounds:
            self.on_bounds(best, bound)

    def waiting_for(self, work: Callable[[], T]) -> T:
        """Run work that can be stuck in a library for long, and give it up when time runs out."""
        outcome: list[T | BaseException] = []

        def run() -> None:
            try:
                outcome.append(work())
            except BaseException as error:
                outcome.append(error)

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        while thread.is_alive():
            self.check()
            thread.join(0.05)
        if isinstance(result := outcome.pop(), BaseException):
            raise result
        return result

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Let the first Ctrl-C end this budget. A second one interrupts as usual."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return

        def stop(*_: object) -> None:
            if self._stop.is_set():
                raise KeyboardInterrupt
            self._stop.set()

        previous = signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous or signal.SIG_DFL)


def _until(wall_time: float) -> Budget:
    budget = Budget(wall_time - time.time())
    budget._stop = STOP_WORKER
    return budget
