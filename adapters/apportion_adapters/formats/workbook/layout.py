"""Putting tables and paragraphs on pages, around whatever the user has added there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from apportion.sdk import Question, Standard
from apportion_adapters.formats.tables.kinds.independence import STATUSES
from apportion_adapters.formats.tables.recognising.by_header import vocabulary
from apportion_adapters.formats.tables.sheets import Cell, Sheet, shortened
from apportion_adapters.formats.workbook.page import MOST_ROWS, TITLE, Page, Style
from apportion_adapters.helpers.cell_text import letters

HEADER = Style(bold=True, colour="FFFFFF", fill="1F3A5F")
WRAPPED = Style(align="left", wraps=True)
VERDICT_FILLS = {"red": "F2A09A", "amber": "FFE09E", "green": "CFE8CF"}
_SPARE_ROWS = 1000
_NUMBERS = ("Weight", "Key", "Cost as solved")
_CHOICES = {
    "Kind": ("failure", "condition"),
    "Contained": ("yes", "no"),
    "Status": STATUSES,
    "Relation": ("<", "<=", "=", ">=", ">"),
    "Type": ("AND", "OR", "2 of 3", "NOT", "XOR", "TRUE", "FALSE", "BASIC"),
}
_Key = tuple[tuple[str, ...], int]  # the cells that name a row, and how many like rows precede it


class Upkeep(NamedTuple):
    """How a table is brought up to date on a sheet that the user has worked in.

    keys     the titles of the columns that name a row
    is_ours  whether apportion wrote a row, given its cells by title
    gone     what a row that no longer applies says, by title, where it has to stay
    inputs   the titles of columns whose cells are the user's
    renamed  the present title of a column, by its earlier one
    """

    keys: Sequence[str]
    is_ours: Callable[[Mapping[str, str]], object]
    gone: Mapping[str, str] = {}
    inputs: Collection[str] = ()
    renamed: Mapping[str, str] = {}


class Placement(NamedTuple):
    """Where a table went: the column of each title, and the line of each row."""

    columns: dict[str, int]
    lines: list[int]

    def letter(self, title: str) -> str:
        """The letters of a column."""
        return letters(self.columns[title])


def put_table(page: Page, table: Sheet, upkeep: Upkeep | None = None, top: int = 1) -> Placement:
    """Write a header and its rows, with a filter and widths that fit.

    On an earlier sheet, columns stay where they are. So do the rows, if the user has written
    beside them. A column in `table.optional` is left out while it is empty.
    """
    top, before, old_rows = _earlier_table(page, upkeep, top)
    shown = [
        (index, title)
        for index, title in enumerate(table.titles)
        if title not in table.optional or title in before or any(r[index] for r in table.rows)
    ]
    width = max([len(before), *map(len, old_rows.values())])
    layout = [*before, *[""] * (width - len(before))]
    layout += [title for _, title in shown if title not in before]
    positions = {title: column for column, title in reversed(list(enumerate(layout)))}
    columns = {title: positions[title] for _, title in shown}
    page.own_columns |= {c for t, c in columns.items() if not upkeep or t not in upkeep.inputs}
    lines = list(range(top + 1, top + 1 + len(table.rows)))
    if upkeep and old_rows:
        lines = _lines_kept(page, table, upkeep, columns, old_rows) or lines
    moves = [(index, columns[title]) for index, title in shown]
    for line, row in zip(lines, table.rows, strict=True):
        page.cells[line] = {c: row[i] for i, c in moves if i < len(row) and row[i] is not None}
    for index, title in shown:
        page.put(top, columns[title], title, HEADER)
        texts = (str(row[index] or "") for row in islice(table.rows, 2000) if index < len(row))
        longest = max([len(title) + 3, 7 if table.rows else 12, *map(len, texts)])
        page.widths[columns[title]] = min(90 if title == "Reason" else 60, longest + 3)
    page.table, page.last_column = (top, max(page.cells)), len(layout) - 1
    return Placement(columns, lines)


def _earlier_table(
    page: Page, upkeep: Upkeep | None, top: int
) -> tuple[int, list[str], dict[int, list[str]]]:
    """The line of the header on the earlier sheet, its titles, and the rows below by line."""
    if page.earlier and upkeep:
        grid = page.earlier.grid
        for index, row in enumerate(grid.rows[:50]):
            if {*upkeep.keys} <= {*row} and grid.lines[index] >= top:
                rows = dict(zip(grid.lines[index + 1 :], grid.rows[index + 1 :], strict=True))
                return grid.lines[index], [upkeep.renamed.get(t, t) for t in row], rows
    return top, [], {}


def _lines_kept(
    page: Page, table: Sheet, upkeep: Upkeep, columns: dict[str, int], old: dict[int, list[str]]
) -> list[int] | None:
    """The line of each row, if the earlier rows are to stay where they are."""
    titled = {
        line: {title: row[c] if c < len(row) else "" for title, c in columns.items()}
        for line, row in old.items()
    }
    ours = {line: cells for line, cells in titled.items() if upkeep.is_ours(cells)}
    before = dict(
        zip(_keys([own[t] for t in upkeep.keys] for own in ours.values()), ours, strict=True)
    )
    indices = [table.titles.index(title) for title in upkeep.keys]
    now = _keys([row[index] for index in indices] for row in table.rows)
    page.users_lines = old.keys() - ours.keys()
    has_notes = any(
        c not in page.own_columns and cell for r in old.values() for c, cell in enumerate(r)
    )
    has_comments = page.earlier is not None and page.earlier.has_comments
    if not (has_notes or has_comments or page.users_lines or before.keys() == set(now)):
        return None
    for key in before.keys() - set(now):
        cells = {**dict(zip(upkeep.keys, key[0], strict=True)), **upkeep.gone}
        page.cells[before[key]] = {columns[title]: text or None for title, text in cells.items()}
    free = iter(range(max(old) + 1, max(old) + 1 + len(now)))
    return [before.get(key) or next(free) for key in now]


def _keys(names: Iterable[Sequence[Cell]]) -> list[_Key]:
    seen: Counter[tuple[str, ...]] = Counter()
    keys = []
    for name in names:
        texts = tuple(str(part or "") for part in name)
        keys.append((texts, seen[texts]))
        seen[texts] += 1
    return keys


def put_entry_table(
    page: Page, table: Sheet, standard: Standard, upkeep: Upkeep | None = None
) -> Placement:
    """A table that users type in, with drop-downs and colours wherever it takes levels."""
    placed = put_table(page, table, upkeep)
    top, last = page.table or (1, 1)
    for title, column in placed.columns.items():
        cells = f"{letters(column)}{top + 1}:{letters(column)}{min(last + _SPARE_ROWS, MOST_ROWS)}"
        if title in (standard.label, "Min", "Max", "Fixed", "Baseline"):
            # The allocation may also be written as decomposed, as in B(D).
            page.drop_downs.append((cells, standard.levels, title != standard.label))
            page.colours += (
                (cells, level, standard.colour(rank)) for rank, level in enumerate(standard.levels)
            )
        elif title in _CHOICES:
            page.drop_downs.append((cells, _CHOICES[title], title in ("Relation", "Status")))
        if title in _NUMBERS:
            page.column_styles[column] = Style(align="center")
        elif vocabulary().field_of(title) != "cost":
            page.column_styles[column] = Style(is_text=True)
    return placed


def question_lines(questions: Sequence[Question]) -> list[tuple[str, str]]:
    """Return a labelled paragraph for each open question, and under it one with its answers."""
    lines = []
    for number, question in enumerate(questions, 1):
        answers = "\n".join(line.removeprefix("  ") for line in question.answer_lines())
        lines += [(f"Question {number}", str(question)), ("Its answers", answers)]
    if questions:
        how = (
            "Run the command again on the same inputs, with the arguments of an answer added. Or "
            "give those inputs to apportion open. Until then, a level may be too low."
        )
        lines.append(("To answer a question", how))
    return lines


def colour_verdict(page: Page, colour: str) -> None:
    """Make the first line under a sheet's heading stand out, in the colour of the verdict."""
    for column in (0, 1):
        page.styles[2, column] = WRAPPED._replace(bold=True, size=13, fill=VERDICT_FILLS[colour])
    page.heights[2] = 24


def put_paragraphs(page: Page, mark: str, lines: Sequence[tuple[str, Cell]]) -> None:
    """Write labelled paragraphs under a heading."""
    page.put(1, 0, mark, TITLE)
    for line, (label, text) in enumerate(lines, 2):
        page.put(line, 0, label, WRAPPED._replace(bold=True))
        page.put(line, 1, shortened(text) if isinstance(text, str) else text, WRAPPED)
        parts = str(text or "").split("\n")
        page.heights[line] = min(400, 5 + 15 * sum(1 + len(part) // 105 for part in parts))
    page.widths, page.own_columns, page.has_grid_lines = {0: 30, 1: 110}, {0, 1}, False
