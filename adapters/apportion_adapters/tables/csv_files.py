"""Rows from CSV files, whatever their delimiter."""

from __future__ import annotations

import csv
import io
import re
from itertools import compress, count, islice, repeat

from apportion import InputError
from apportion.sdk import Source, tidy, unguarded
from apportion_adapters.tables.headers import role_of
from apportion_adapters.tables.table import HEADER_ROWS, Row, Table, find_header, find_tables

_ONE_COLUMN = "\x1f"


class _Cells(dict[str, str]):
    """One tidied copy of each text, however often it occurs."""

    def __missing__(self, raw: str) -> str:
        text = tidy(raw)
        if text[:2] == '="' and text[-1] == '"':  # how exports keep Excel from reading a number
            text = text[2:-1]
        self[raw] = unguarded(text)
        return self[raw]


def delimiter_of(head: str) -> str | None:
    """The delimiter under which most titles of a header are known, or None if there is none."""
    filled = (line for line in io.StringIO(head.replace("\0", ""), None) if line.strip(',;\t" \n'))
    lines = list(islice(filled, HEADER_ROWS + 6))
    start = "".join(lines)
    scores: dict[str, float] = {}
    for delimiter in (*(mark for mark in ",;\t|" if mark in start), _ONE_COLUMN):
        if delimiter == _ONE_COLUMN and max(scores.values(), default=0) > 1:
            break
        try:
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            rows = [[tidy(cell) for cell in row] for row in reader]
        except csv.Error:
            continue
        if found := find_header(rows):
            header = rows[found[0]]
            is_alone = delimiter == _ONE_COLUMN  # under one title, a comma parts events
            scores[delimiter] = (
                sum(map(bool, map(role_of, header))) + (len(header) > 1) + is_alone / 2
            )
    if not scores and re.match(r"\W*Id\W+Description\b", head, re.IGNORECASE):
        return max(",;\t", key=lines[0].count)  # FaultTree+'s events, with no other column
    return max(scores, key=scores.__getitem__, default=None)


def csv_tables(source: Source, warnings: list[str]) -> list[Table]:
    """The tables of one file."""
    text = source.text()
    if source.encoding == "cp1252" and not source.stated_encoding:
        message = "this is not UTF-8, so it is read as Windows-1252; give --encoding for another"
        warnings.append(source.place.says(message))
    delimiter = delimiter_of(source.head) or ","
    rows, lines = _rows(source, text, delimiter)
    _refuse_cut_short(source, text, rows, lines)
    tables = find_tables(rows, lines, source.place, strict=True)
    if not tables:
        raise InputError("no header row with known column names was found", source.place.at(1))
    for table in tables:
        table.decimal_comma = delimiter == ";"
    return tables


def _rows(source: Source, text: str, delimiter: str) -> tuple[list[Row], list[int]]:
    """The rows that are not blank, and the line on which each starts."""
    cell = _Cells().__getitem__
    if '"' not in text:  # then a line is a row, and splitting it is quicker
        parts = map(str.split, text.split("\n"), repeat(delimiter))
        every = [*map(list, map(map, repeat(cell), parts))]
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
    ):
        raise InputError(
            f"the file is cut short: its last line has {len(rows[-1])} cells of {min(recent)}. "
            "If it is whole, end it with a line break",
            source.place.at(lines[-1]),
        )
