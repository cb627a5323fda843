"""Rows from CSV files, whatever their delimiter."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import compress, count, islice

from apportion import InputError
from apportion.sdk import Source, tidy, unguarded
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.finding.headers import HEADER_ROWS, find_header
from apportion_adapters.formats.tables.finding.notes import is_sentence
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.recognising.by_header import vocabulary
from apportion_adapters.helpers.cell_text import Row

_DELIMITERS = ",;\t|"
_BINARY = re.compile("[\0-\x08\x0e-\x19]")
_FENCE = "```"
_ONE_COLUMN = "\x1f"


class _Cells(dict[str, str]):
    """One tidied copy of each text, however often it occurs."""

    def __missing__(self, raw: str) -> str:
        text = tidy(raw)
        if text[:2] == '="' and text[-1] == '"':  # how exports keep Excel from reading a number
            text = text[2:-1]
        self[raw] = unguarded(text)
        return self[raw]


def delimiter_of(source: Source, choices: Choices) -> str | None:
    """The delimiter under which most titles of a header are known, or None if there is none."""
    lines = first_lines(source)
    start = "".join(lines)
    scores: dict[str, float] = {}
    for delimiter in (*(mark for mark in _DELIMITERS if mark in start), _ONE_COLUMN):
        if delimiter == _ONE_COLUMN and max(scores.values(), default=0) > 1:
            break
        rows = first_rows(lines, delimiter)
        grid = Grid(source.place, rows, list(range(len(rows))), is_text=True)
        names = [grid.name, source.name]
        if header := find_header(grid, names, choices):
            known = sum(map(bool, vocabulary().fields_of(header.titles)))
            known += len(choices.fields_of(names, header.titles))
            is_alone = delimiter == _ONE_COLUMN  # under one title, a comma parts events
            scores[delimiter] = known + (len(header.titles) > 1) + is_alone / 2
    return max(scores, key=scores.__getitem__, default=None)


def first_lines(source: Source) -> list[str]:
    """As many lines as a header is looked for in, without the blank ones."""
    lines = io.StringIO(source.head.replace("\0", ""), None)
    return list(islice((line for line in lines if line.strip(',;\t" \n')), HEADER_ROWS + 6))


def first_rows(lines: list[str], delimiter: str) -> list[Row]:
    """Some lines as rows, or none if they are no CSV."""
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        return [cells for row in reader if any(cells := [tidy(cell) for cell in row])]
    except csv.Error:
        return []


def commonest_delimiter(source: Source) -> str:
    """The likeliest delimiter of a file in which no title is known."""
    lines = first_lines(source)
    return max(
        _DELIMITERS, key=lambda mark: (_rows_of_one_width(lines, mark), "".join(lines).count(mark))
    )


def is_delimited(source: Source) -> bool:
    """Tell whether most lines of a text have one number of cells, as those of a table do."""
    lines = first_lines(source)
    even_rows = _rows_of_one_width(lines, commonest_delimiter(source))
    return even_rows > 1 and 2 * even_rows > len(lines) and not _BINARY.search(source.head)


def _rows_of_one_width(lines: list[str], delimiter: str) -> int:
    """Count the rows that have the commonest number of cells, of those with two or more."""
    widths = Counter(len(row) for row in first_rows(lines, delimiter) if len(row) > 1)
    return max(widths.values(), default=0)


def csv_grid(source: Source, choices: Choices) -> Grid:
    """The cells of one file."""
    text = source.text()
    by_header = delimiter_of(source, choices)
    delimiter = by_header or commonest_delimiter(source)
    rows, lines = _rows(source, text, delimiter)
    _refuse_cut_short(source, text, rows, lines)
    if rows and rows[-1] == [_FENCE]:  # the text was copied out of a chat or a wiki
        rows, lines = rows[:-1], lines[:-1]
    return Grid(
        source.place,
        rows,
        lines,
        is_text=True,
        decimal_comma=delimiter == ";",
        has_unknown_header=not by_header,
    )


def _rows(source: Source, text: str, delimiter: str) -> tuple[list[Row], list[int]]:
    """The rows that are not blank, and the line on which each starts."""
    cell = _Cells().__getitem__
    if '"' not in text:  # then a line is a row, and splitting it is quicker
        every = [[*map(cell, line.split(delimiter))] for line in text.split("\n")]
        filled = [*map(any, every)]
        return [*compress(every, filled)], [*compress(count(1), filled)]
    # Spaces after a closing quote are harmless, but a strict reader would refuse them.
    text = re.sub(rf'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text) if '" ' in text else text
    file = io.StringIO(text)
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    rows, lines = [], []
    try:
        for raw in reader:
            if any(row := [*map(cell, raw)]):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"the CSV is cut short, or a quote is out of place ({error})"
        raise InputError(message, source.place.at(line)) from None
    return rows, lines


def _refuse_cut_short(source: Source, text: str, rows: list[Row], lines: list[int]) -> None:
    """A last line with no end, and with fewer cells than every row before it, was cut off."""
    recent = {len(row) for row in rows[-200:-1]}
    if (
        not text.endswith("\n")
        and len(rows) > 2
        and len(recent) == 1
        and len(rows[-1]) < min(recent)
        and not is_sentence(rows[-1][0])
    ):
        raise InputError(
            f"the file is cut short: its last line has {len(rows[-1])} cells of {min(recent)}. "
            "If it is whole, end it with a line break",
            source.place.at(lines[-1]),
        )
