"""Results go to standard output; warnings, progress and errors to standard error."""

from __future__ import annotations

import io
import re
import sys
import time
from collections.abc import Iterable, Mapping, Sequence

_QUIET_SECONDS = 2.0
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _State:
    started = time.monotonic()
    reported = 0.0
    width = 0
    warned: frozenset[str] = frozenset()


def start() -> None:
    """Start the clock, and let any name be printed whatever the console's encoding."""
    _State.started, _State.reported, _State.warned = time.monotonic(), 0.0, frozenset()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def elapsed() -> float:
    """Seconds since the command started."""
    return time.monotonic() - _State.started


def progress(message: str) -> None:
    """Show how long work is going: on one line in a terminal, else a line now and then."""
    now = elapsed()
    if now < _QUIET_SECONDS or now < _State.reported + 0.2:
        return
    if sys.stderr.isatty():
        line = f"{now:3.0f} s  {message}"[:78]
        print(line.ljust(_State.width), end="\r", file=sys.stderr, flush=True)
        _State.reported, _State.width = now, len(line)
    else:
        print(f"{now:.0f} s: {message}", file=sys.stderr, flush=True)
        _State.reported = now + 5


def say(text: str = "", *, aside: bool = False) -> None:
    """Print a line of the result or, `aside`, a remark on standard error."""
    if _State.width:
        print(" " * _State.width, end="\r", file=sys.stderr, flush=True)
        _State.width = 0
    print(_CONTROL.sub("?", text), file=sys.stderr if aside else sys.stdout)


def print_error(message: str) -> None:
    """Print an error."""
    say(f"error: {message}", aside=True)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning once."""
    for warning in warnings:
        if warning not in _State.warned:
            _State.warned |= {warning}
            say(f"warning: {warning}", aside=True)


def print_json(data: object) -> None:
    """Print one JSON object."""
    import json

    say(json.dumps(data, indent=2))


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
