"""Columns whose equal values tie elements together: hosts, groups, suppliers, items, variants.

A value that is left blank, or spelled a second way, unties two elements and may lower a level.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from apportion.sdk import Answer, Question, folded
from apportion_adapters.formats.tables.asking import brief, cell_means, excerpt, quoted
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.cells.lists import with_meanings
from apportion_adapters.formats.tables.cells.names import Finder, skeleton, slips, tokens
from apportion_adapters.formats.tables.choices import ABOVE
from apportion_adapters.formats.tables.fields import LEVEL_AS_SOLVED
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.event_names import is_filler, is_stand_in

_IN_BRACKETS = re.compile(r"\s*[(\[\uff08].*[)\]\uff09]")
_LISTED = re.compile(r"\s*[;,\n]\s*")
_PARTED = re.compile(r"\s*(?:[/+&|\u3001\uff0c]|\s(?:and|und|et|y|e)\s)\s*")
_OWN_TITLES = {"Component", "Weight", "Min", "Max", "Fixed", "Kind", "Host", "Contained"}
_MOST_QUESTIONS = 10  # for one sort of value; one more question then stands for the rest

_Column = tuple[Table, int]


def questions(readings: Sequence[Reading], scope: Scope) -> Iterator[Question]:
    """Yield the questions about blanks, and then those about values that are nearly the same."""
    by_label: dict[str, dict[str, _Column]] = {}
    for reading in readings:
        table = reading.table
        for column, label in reading.labels.items():
            if question := _about_blanks(reading, column, label, scope):
                yield question
            is_list = label == "host" or not reading.has_facts
            for cell in table.filled(column):
                listed = _LISTED.split(cell) if is_list and label != "group" else [cell]
                for value in with_meanings(table, column, listed) if label == "host" else listed:
                    if value and not is_filler(value):
                        by_label.setdefault(label, {}).setdefault(value, (table, column))
    yield from _about_hosts_with_hosts(readings, by_label.get("host", {}))
    for label, values in by_label.items():
        doubted = list(_other_readings(list(values)).items())
        for value, meanings in doubted[:_MOST_QUESTIONS]:
            yield _about_value(label, value, meanings, *values[value])
        if rest := [value for value, _ in doubted[_MOST_QUESTIONS:]]:
            text = (
                f"more values under {label} are nearly like others: {quoted(rest)}. Do they differ?"
            )
            place = values[rest[0]][0].place
            yield Question.open(
                "value", [label, *rest], text, place, as_it_is="Yes, they all differ"
            )


def _about_hosts_with_hosts(
    readings: Sequence[Reading], hosts: dict[str, _Column]
) -> Iterator[Question]:
    """Ask about the hosts that are themselves elements on another host, as partitions are."""
    outer = {
        hosting.name: hosting.host
        for reading in readings
        for hosting in reading.statements.hosts
        if hosting.name in hosts and hosting.host not in ("", hosting.name)
    }
    if not outer:
        return
    settings = [s for h in outer for s in cell_means(*hosts[h], h, outer[h], "").settings]
    table, column = hosts[next(iter(outer))]
    yield Question.open(
        "value",
        ["nested", *sorted(map(" on ".join, outer.items()))],
        f"{quoted(outer)} is a host, and itself runs on {quoted(outer.values())}. Does what runs "
        "on it share that outer host?",
        table.place,
        [Answer("Yes, it shares the outer host", settings)],
        as_it_is="No, it is kept apart",
        cells=excerpt(table, (), column),
    )


def _about_blanks(reading: Reading, column: int, label: str, scope: Scope) -> Question | None:
    """Ask about dittos, and about blanks in a column where no value is written twice in a row."""
    table = reading.table
    doubted = [cell for cell in table.filled(column) if is_stand_in(cell) and not is_filler(cell)]
    doubted = [cell for cell in doubted if folded(cell) != "none" and cell != table.rows[0][column]]
    lines = [
        line for line, row in zip(table.lines, table.rows, strict=True) if row[column] in doubted
    ]
    is_own_form = LEVEL_AS_SOLVED in table.titles or _OWN_TITLES.issubset(table.titles)
    cells = [row[column] for row in table.rows]
    is_written_once = not any(above == cell != "" for above, cell in pairwise(cells))
    if (
        reading.has_facts
        and is_written_once
        and not is_own_form
        and "" not in table.meanings[column]
    ):
        first_filled = next((index for index, cell in enumerate(cells) if cell), len(cells))
        blank = [
            table.lines[index]
            for index in range(first_filled, len(cells))
            if not cells[index] and scope.known.conditions.isdisjoint(table.rows[index])
        ]
        if blank:
            doubted, lines = [*doubted, ""], sorted([*lines, *blank])
    if not doubted:
        return None
    settings = [s for cell in doubted for s in cell_means(table, column, cell, ABOVE, "").settings]
    what = quoted(filter(None, doubted)) or "a blank"
    first = table.lines.index(lines[0])
    by_line = dict(zip(table.lines, table.rows, strict=True))
    rows = ["|".join(by_line[line]) for line in lines]
    return Question.open(
        "blank",
        [table.name, table.title(column), *rows],
        f"does {what} under {table.quoted(column)} repeat the value above it?",
        table.cell_place(table.place.at(lines[0]), column),
        [Answer(f"Yes, it repeats the {label} above", settings)],
        as_it_is="No, it does not",
        cells=excerpt(table, [table.lines[max(0, first - 1)], *lines], column),
    )


def _other_readings(values: list[str]) -> dict[str, list[str]]:
    """Return each value that may mean another one or a list of others, with those meanings."""
    meanings: dict[str, dict[str, None]] = {}
    first_like: dict[str, str] = {}
    for value in sorted(values, key=len):
        plain = skeleton(_IN_BRACKETS.sub("", value)) or value
        if (first := first_like.setdefault(plain, value)) != value and folded(first) != folded(
            value
        ):
            meanings.setdefault(value, {})[first] = None
    for value, near in slips(values):
        meanings.setdefault(value, {})[near] = None
    finder = Finder(values)
    in_lists: dict[str, str] = {}
    for value in values:
        parts = _PARTED.split(value)
        is_list = len(parts) > 1 and all(parts)
        if is_list and any(
            finder.whole(p) or in_lists.setdefault(p, value) != value for p in parts
        ):
            meanings.setdefault(value, {})["; ".join(finder.whole(p) or p for p in parts)] = None
            continue
        words = tokens(value)
        for shorter in (words[:n] for n in range(1, len(words))):
            if not words[len(shorter)].isdecimal() and (other := finder.whole(" ".join(shorter))):
                meanings.setdefault(value, {})[other] = None
        for shorter in (words[n:] for n in range(1, len(words))):
            if other := finder.whole(" ".join(shorter)):
                meanings.setdefault(value, {})[other] = None
    return {value: list(others) for value, others in meanings.items()}


def _about_value(
    label: str, value: str, meanings: list[str], table: Table, column: int
) -> Question:
    rows = zip(table.lines, table.rows, strict=True)
    line = next((number for number, row in rows if value in row[column]), table.place.line)
    return Question.open(
        "value",
        [label, value, *meanings],
        f"'{brief(value)}' is read as a {label} of its own. Is it {quoted(meanings)}?",
        table.cell_place(table.place.at(line), column),
        [cell_means(table, column, value, other, f"It is '{brief(other)}'") for other in meanings],
        as_it_is=f"No, it is another {label}",
        cells=excerpt(table, [line], column),
    )
