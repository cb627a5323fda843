"""The cells of a sheet or a file, before any table is looked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from apportion.sdk import Place
from apportion_adapters.helpers.cell_text import Row


@dataclass
class Grid:
    """Rows of text, none of them blank, and the line or row number of each.

    is_text        it is a text file, in which a delimiter inside a name makes one more cell
    heading        the heading above it, in a document with several tables
    struck         by line and column, what is left of a cell without its struck-through text
    dropped        the cells that `drop_struck` changed, as they were
    not_blank      the lines that are left out although they held something
    lowered_targets  what its workbook's old Summary says that stored targets lowered, and from what
    """

    place: Place
    rows: list[Row]
    lines: list[int]
    is_text: bool = False
    decimal_comma: bool = False
    heading: str = ""
    struck: dict[tuple[int, int], str] = field(default_factory=dict)
    dropped: dict[tuple[int, int], str] = field(default_factory=dict)
    lowered_targets: dict[str, str] = field(default_factory=dict)
    not_blank: set[int] = field(default_factory=set)

    @property
    def name(self) -> str:
        """The name of the sheet, the heading, or the file without its ending."""
        return self.place.sheet or self.heading or stem_of(self.place.file)

    def has_gap(self, above: int, below: int) -> bool:
        """Whether a blank row stands between two lines."""
        between = range(above + 1, below)
        return bool(between) and not (self.not_blank and self.not_blank.issuperset(between))

    def spread(self, merged: Sequence[tuple[tuple[int, int], tuple[int, int]]]) -> None:
        """Give all cells of a merged range the first one's text. Corners are (line, column)."""
        rows = dict(zip(self.lines, self.rows, strict=True)) if merged else {}
        for (top, left), (bottom, right) in merged:
            columns = range(left, min(right, left + 100) + 1)
            text = "".join(rows.get(top, [])[left : left + 1])
            for line in range(top, min(bottom, top + 100_000) + 1) if text else ():
                if (row := rows.get(line)) is not None:
                    row += [""] * (columns.stop - len(row))
                    row[left : columns.stop] = [text] * len(columns)
                    if (top, left) in self.struck:
                        self.struck |= {(line, c): self.struck[top, left] for c in columns}

    def drop_struck(self) -> None:
        """Take the struck-through text out."""
        by_line = dict(zip(self.lines, self.rows, strict=True))
        for (line, column), rest in self.struck.items():
            self.dropped[line, column], by_line[line][column] = by_line[line][column], rest
        self.drop_rows([line for line, _ in self.struck if not any(by_line[line])])
        self.struck = {}

    def drop_rows(self, lines: Iterable[int]) -> None:
        """Take rows out, and leave no gap that would end a table."""
        by_line = dict(zip(self.lines, self.rows, strict=True))
        self.not_blank.update(lines)
        self.lines = [line for line in self.lines if line not in self.not_blank]
        self.rows = [by_line[line] for line in self.lines]


def stem_of(file: str) -> str:
    """A file's name without its folder and its ending, and without that of gzip."""
    return PurePath(re.sub(r"(?i)\.gz$", "", file)).stem
