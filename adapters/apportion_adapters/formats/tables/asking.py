"""The parts of a question about a table: the cells to show, and answers that are options."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from apportion import InputError
from apportion.sdk import Answer, Place, Question, some
from apportion_adapters.formats.tables.fields import SKIP
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import for_people

# What fits on a card.
_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 6, 12, 80


def excerpt(table: Table, lines: Sequence[int] = (), column: int = 0) -> list[list[str]]:
    """Return the header and some rows: those on these lines, or else the first.

    Of a wide table, the first columns are shown, and then `column`.
    """
    positions = [bisect_left(table.lines, line) for line in lines[:_MOST_ROWS]]
    rows = [table.rows[position] for position in positions if position < len(table.rows)]
    rows = [table.titles, *(rows or table.rows[:_MOST_ROWS])]
    filled = [c for c in range(len(table.titles)) if any(row[c] for row in rows)]
    shown = filled[:_MOST_COLUMNS]
    if column in filled[_MOST_COLUMNS:]:
        shown[-1] = column
    return [[brief(row[c]) for c in shown] for row in rows]


def brief(cell: str) -> str:
    """Return a cell on one line, cut short if it is long."""
    text = for_people(cell)
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 3] + "..."


def quoted(texts: Iterable[str], most: int = 3) -> str:
    """Return the first few texts in quotes, and how many more there are."""
    return some([f"'{brief(text)}'" for text in dict.fromkeys(texts)], most)


def columns_are(table: Table, fields: Mapping[int, str], text: str, kind: str = "") -> Answer:
    """Make the answer that gives columns their fields and, with a `kind`, the table that."""
    settings = [("sheet", f"{table.name}={kind}")] if kind else []
    for column, field in fields.items():
        settings.append(("column", f"{table.name}!{table.title(column)}={field}"))
    return Answer(text, settings)


def skip_column(table: Table, column: int) -> Answer:
    """Make the answer that leaves a column out."""
    return columns_are(table, {column: SKIP}, f"Leave the column {table.quoted(column)} out")


def skip_table(table: Table) -> Answer:
    """Make the answer that leaves a table out."""
    return columns_are(table, {}, f"Leave the table '{table.name}' out", SKIP)


def cell_means(table: Table, column: int, written: str, meaning: str, text: str) -> Answer:
    """Make the answer that says what a text means in one column."""
    entry = f"{table.name}!{table.title(column)}!{for_people(written)}={meaning}"
    return Answer(text, [("read", entry)])


def text_means(written: str, meaning: str, text: str) -> Answer:
    """Make the answer that says what a text means in every table."""
    return Answer(text, [("read", f"{for_people(written)}={meaning}")])


def refusal(
    table: Table,
    topic: str,
    text: str,
    answers: Iterable[Answer],
    place: Place | None = None,
    column: int = 0,
) -> InputError:
    """Make the error for a question that blocks, about a table or about its row at `place`."""
    cells = excerpt(table, [place.line] if place else (), column)
    cause = [table.name, table.title(column), text]
    question = Question.blocking(topic, cause, text, place or table.place, answers, cells=cells)
    return InputError.asking(question)


def only_column(table: Table, *fields: str) -> int | None:
    """Return the column for the first of these fields that a table has. Two are a question."""
    columns = table.preferred(next(filter(None, map(table.columns, fields)), []))
    if len(columns) > 1:
        first, second = columns[:2]
        raise refusal(
            table,
            "column",
            f"the columns {table.quoted(first)} and {table.quoted(second)} mean the same. "
            "Which does not count?",
            [skip_column(table, second), skip_column(table, first)],
        )
    return columns[0] if columns else None


def missing_column(table: Table, field: str, holds: str) -> InputError:
    """Make the question of which column has a field that the table's kind needs."""
    candidates = [c for c in range(len(table.titles)) if c not in table.chosen and table.filled(c)]
    candidates.sort(key=lambda column: bool(table.fields[column]))
    answers = [
        columns_are(table, {column: field}, f"The column {table.quoted(column)}")
        for column in candidates[:_MOST_COLUMNS]
    ]
    if not table.is_chosen or not answers:
        answers.append(skip_table(table))
    text = f"this is taken for a table of {table.kind}, but no column holds {holds}. Which does?"
    return refusal(table, "column", text, answers)
