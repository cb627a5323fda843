"""Rows as CSV, for the commands that write plain lists and for adapters.

A spreadsheet would run a cell that starts with =, +, - or @. Such a cell is written with an
apostrophe in front, which `unguarded` takes off again.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import BinaryIO

_RISKY = re.compile(r"'*[=+\-@\t\r]")


def write_csv(rows: Iterable[Sequence[object]], file: BinaryIO) -> None:
    """Write UTF-8 row by row."""
    text = io.TextIOWrapper(file, "utf-8", newline="")
    try:
        csv.writer(text, lineterminator="\n").writerows([*map(_guarded, row)] for row in rows)
    finally:
        text.detach()


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """A whole file. It gets a byte-order mark only where Excel needs one."""
    file = io.BytesIO()
    write_csv(rows, file)
    data = file.getvalue()
    return data if data.isascii() else "\ufeff".encode() + data


def unguarded(cell: str) -> str:
    """The text that a cell stands for."""
    return cell[1:] if cell[:1] == "'" and _RISKY.match(cell) else cell


def _guarded(cell: object) -> object:
    return (
        f"'{cell}" if isinstance(cell, str) and not cell.isalnum() and _RISKY.match(cell) else cell
    )
