"""The cells of a sheet or a file, before any table is looked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from apportion.sdk import Place
from apportion_adapters.helpers.cell_text import Row

# A merge over a whole row or column of a sheet is decoration, and must not fill the memory.
_WIDEST_MERGE, _TALLEST_MERGE = 100, 100_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of text, none of them blank, and the line or row number of each.

    Only the reader of its file fills a grid. Every later step makes a new one.

    is_text        it is a text file, in which a delimiter inside a name makes one more cell
    has_unknown_header  it is a text file that only its rows and columns make a table
    headings       in a document, the headings that it stands under, the nearest first
    remarks        text that is in no cell, by its line: a comment, or a document's prose
    struck         by line and column, what is left of a cell without its struck-through text
    dropped        the cells that `without_struck` changed, as they were
    not_blank      the lines that are left out although they held something
    lowered_targets  what its workbook's old Summary says that stored targets lowered, and from what
    """

    place: Place
    rows: list[Row]
    lines: list[int]
    is_text: bool = False
    decimal_comma: bool = False
    has_unknown_header: bool = False
    headings: Sequence[str] = ()
    remarks: list[tuple[int, str]] = field(default_factory=list)
    struck: dict[tuple[int, int], str] = field(default_factory=dict)
    dropped: dict[tuple[int, int], str] = field(default_factory=dict)
    lowered_targets: dict[str, str] = field(default_factory=dict)
    not_blank: set[int] = field(default_factory=set)

    @property
    def name(self) -> str:
        """Return the name of the sheet, the heading, or the file without its ending."""
        return self.place.sheet or next(iter(self.headings), "") or stem_of(self.place.file)

    def has_gap(self, above: int, below: int) -> bool:
        """Tell whether a blank row stands between two lines."""
        between = range(above + 1, below)
        return bool(between) and not (self.not_blank and self.not_blank.issuperset(between))

    def spread(self, merged: Sequence[tuple[tuple[int, int], tuple[int, int]]]) -> None:
        """Give all cells of a merged range the first one's text. Corners are (line, column)."""
        rows = dict(zip(self.lines, self.rows, strict=True)) if merged else {}
        for (top, left), (bottom, right) in merged:
            text = "".join(rows.get(top, [])[left : left + 1])
            if not text:
                continue
            columns = range(left, min(right, left + _WIDEST_MERGE) + 1)
            for line in range(top, min(bottom, top + _TALLEST_MERGE) + 1):
                if (row := rows.get(line)) is not None:
                    row += [""] * (columns.stop - len(row))
                    row[left : columns.stop] = [text] * len(columns)
                    if (top, left) in self.struck:
                        self.struck.update({(line, c): self.struck[top, left] for c in columns})

    def without_struck(self) -> Grid:
        """Return the grid with its struck-through text taken out."""
        by_line = dict(zip(self.lines, self.rows, strict=True))
        dropped = {}
        for (line, column), rest in self.struck.items():
            row = by_line[line]
            dropped[line, column] = row[column]
            by_line[line] = [*row[:column], rest, *row[column + 1 :]]
        changed = replace(self, rows=list(by_line.values()), struck={}, dropped=dropped)
        return changed.without_rows(line for line, _ in dropped if not any(by_line[line]))

    def without_rows(self, lines: Iterable[int]) -> Grid:
        """Return the grid without some rows. They leave no gap that would end a table."""
        gone = self.not_blank.union(lines)
        kept = [index for index, line in enumerate(self.lines) if line not in gone]
        return replace(
            self,
            rows=[self.rows[index] for index in kept],
            lines=[self.lines[index] for index in kept],
            not_blank=gone,
        )


def stem_of(file: str) -> str:
    """Return a file's name without its folder and its ending, and without that of gzip."""
    return PurePath(re.sub(r"(?i)\.gz$", "", file)).stem
