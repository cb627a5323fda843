"""Results go to standard output; warnings, progress and errors to standard error."""

from __future__ import annotations

import io
import os
import re
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TextIO

_QUIET_SECONDS, _BAR = 2.0, 20
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _State:
    started = time.monotonic()
    reported = 0.0
    limit = 0.0
    width = 0
    warned: frozenset[str] = frozenset()
    failure: OSError | None = None
    has_output = False


def start() -> None:
    """Start the clock, and let any name be printed. A file or a pipe always gets UTF-8."""
    _State.failure, _State.limit, _State.has_output = None, 0.0, False
    _State.started, _State.reported, _State.warned = time.monotonic(), 0.0, frozenset()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def finish() -> OSError | None:
    """Send what is left of the output. Returns why some of it was lost, if it was."""
    _write(sys.stdout, "", flush=True)
    return _State.failure


def _write(stream: TextIO, text: str, *, flush: bool = False) -> None:
    """A closed pipe or a full disk does not stop the command, which may have files to write."""
    if text and stream is sys.stdout:
        _State.has_output = True
    try:
        print(text, end="", file=stream, flush=flush)
    except OSError as error:
        _State.failure = _State.failure or (error if stream is sys.stdout else None)
        # Python would otherwise try again as it exits, and print a traceback.
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def has_output() -> bool:
    """Tell whether the command has printed any part of a result."""
    return _State.has_output


def elapsed() -> float:
    """Seconds since the command started."""
    return time.monotonic() - _State.started


def expect(seconds: float) -> None:
    """Give progress a bar, which is full at this time limit."""
    _State.limit = seconds


def progress(message: str) -> None:
    """Show how long work is going: on one line in a terminal, else a line now and then."""
    now = elapsed()
    if now < _QUIET_SECONDS or now < _State.reported + 0.2:
        return
    if sys.stderr.isatty():
        done = min(_BAR, round(_BAR * now / _State.limit)) if _State.limit else None
        bar = "" if done is None else f"[{'#' * done}{'.' * (_BAR - done)}] "
        line = f"{bar}{now:3.0f} s  {message}"[:78]
        _write(sys.stderr, line.ljust(_State.width) + "\r", flush=True)
        _State.reported, _State.width = now, len(line)
    else:
        _write(sys.stderr, f"{now:.0f} s: {message}\n", flush=True)
        _State.reported = now + 5


def say(text: str = "", *, aside: bool = False) -> None:
    """Print a line of the result or, `aside`, a remark on standard error."""
    if _State.width:
        _write(sys.stderr, " " * _State.width + "\r", flush=True)
        _State.width = 0
    _write(sys.stderr if aside else sys.stdout, _CONTROL.sub("?", text) + "\n")


def print_error(message: str) -> None:
    """Print an error."""
    say(f"error: {message}", aside=True)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning once. One that starts with "note: " is mere information."""
    for warning in warnings:
        if warning not in _State.warned:
            _State.warned |= {warning}
            say(warning if warning.startswith("note: ") else f"warning: {warning}", aside=True)


def print_json(data: object) -> None:
    """Print one JSON object."""
    import json

    say(json.dumps(data, indent=2))


def print_pieces(pieces: Iterable[str]) -> None:
    """Print a long text as it is made."""
    for piece in pieces:
        _write(sys.stdout, piece)


def print_table(titles: Sequence[str], rows: Iterable[Sequence[object]], numbers: int = 0) -> None:
    """Print a table whose last `numbers` columns are set flush right. Titles may be empty."""
    from texttable import Texttable

    if cells := [["" if cell is None else str(cell) for cell in row] for row in rows]:
        align = ["l"] * (len(cells[0]) - numbers) + ["r"] * numbers
        table = Texttable(max_width=0).set_deco(Texttable.HEADER).set_chars("-  -")
        table.set_cols_dtype(["t"] * len(align)).set_cols_align(align).set_header_align(align)
        table.add_rows([titles, *cells] if titles else cells, header=bool(titles))
        say("\n".join(map(str.rstrip, table.draw().split("\n"))))


def print_conditions(reasons: Mapping[str, str]) -> None:
    """Print the events that get no level, and why, if there are any."""
    if reasons:
        print_table(("Condition, with no level", "Why"), reasons.items())
        say()
