"""Finding the allocation in a user's file, by the names of the study that it holds."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches

from apportion.sdk import Assignment, Draft, Question, some, standards
from apportion_adapters.formats.tables.applying import note_applied
from apportion_adapters.formats.tables.asking import (
    brief,
    columns_are,
    excerpt,
    refusal,
    skip_table,
    text_means,
)
from apportion_adapters.formats.tables.cells.contents import content_of, mostly_holds
from apportion_adapters.formats.tables.cells.levels import ranks_mentioned
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.fields import OF_NO_BEARING
from apportion_adapters.formats.tables.finding.notes import without_notes
from apportion_adapters.formats.tables.finding.struck import struck_cells
from apportion_adapters.formats.tables.finding.tables import find_tables
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.kinds.allocation import assignments
from apportion_adapters.formats.tables.kinds.elements import subject_columns
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table

_LIKENESS = 0.5  # as for the suggestion in the error that follows
_OF_THE_STUDY = ("cut sets", "gates", "hazards", "constraints", "independence", "baseline")


def allocation_in(grids: Sequence[Grid], draft: Draft, names: Collection[str]) -> list[Assignment]:
    """Return the rows of the allocation among these grids. Questions go to the `draft`."""
    if draft.option("struck") == "drop":
        grids = [grid.without_struck() for grid in grids]
    known = Known(options=draft.options, events=set(names))
    tables = find_tables(grids, Choices(draft.options), with_file=True)
    note_applied(tables, draft)
    candidates = [(t, c) for t in tables if (c := _subject_column(t, known)) is not None]
    chosen = [(table, subject) for table, subject in candidates if table.is_chosen]
    titled = [(table, subject) for table, subject in chosen or candidates if table.columns("level")]
    # A list of requirements quotes levels too. It counts only where nothing else gives them.
    titled = [(t, c) for t, c in titled if not t.columns("requirement", "test", "fmeda")] or titled
    if not titled:
        _ask_which_column(chosen or candidates, known)
    by_table = {}
    for table, subject in titled:
        table = without_notes(table, (), known.is_element)
        struck_cells(table.taken_for("allocation"), draft.option("struck"))
        by_table[table] = _rows(table, subject, known)
        for question in _about_other_levels(table, known):
            draft.ask(question)
        for question in _about_lower_levels(table, by_table[table]):
            draft.ask(question)
    _refuse_conflicts(by_table)
    if misspelt := _about_unknown_names(by_table, known):
        draft.ask(misspelt)
    return [row for rows in by_table.values() for row in rows]


def _subject_column(table: Table, known: Known) -> int | None:
    """Return the column that names the elements, if this table could be an allocation."""
    if table.is_chosen and table.kind not in ("allocation", "elements"):
        return None
    if table.kind in _OF_THE_STUDY and not (table.columns("element") and table.columns("level")):
        return None
    titled = subject_columns(table)
    if titled and titled[0] in table.chosen:
        return titled[0]
    others = table.columns("", "allocated", "function", "events", "part")
    holding = [
        column for column in (*titled, *others) if mostly_holds(table, column, known.is_element)
    ]
    if holding:
        return holding[0]
    return titled[0] if titled and table.kind in ("allocation", "elements") else None


def _level_like_columns(table: Table, known: Known) -> list[int]:
    """Return the columns that hold levels, though their titles do not say so."""
    unknown = [
        c for c, field in enumerate(table.fields) if field in ("", "allocated", "cost", "value")
    ]
    return [c for c in unknown if c not in table.chosen and content_of(table, c, known) == "levels"]


def _ask_which_column(candidates: Sequence[tuple[Table, int]], known: Known) -> None:
    for table, subject in candidates:
        short = [c for c in table.columns("") if content_of(table, c, known) in ("words", "digits")]
        if columns := _level_like_columns(table, known) or [c for c in short if c != subject]:
            answers = [columns_are(table, {c: "level"}, table.quoted(c)) for c in columns]
            raise refusal(table, "column", "which column holds the allocated levels?", answers)


def _rows(table: Table, subject: int, known: Known) -> list[Assignment]:
    """Return a table's levels. Where a chosen column is blank, the titled one gives the level."""
    columns = table.columns("level")
    leading = table.preferred(columns)
    differ = any(len({row[c] for c in leading} - {""}) > 1 for row in table.rows)
    if differ:
        text = (
            f"the columns {table.quoted(leading[0])} and {table.quoted(leading[-1])} both hold "
            "levels. Which is the allocation?"
        )
        answers = [
            columns_are(
                table, {other: "skip" for other in leading if other != column}, table.quoted(column)
            )
            for column in reversed(leading)
        ]
        raise refusal(table, "column", text, answers)
    fallback = [column for column in columns if column not in leading]
    return assignments(Reading(table, known), subject, [*leading, *fallback], known.is_named)


def _about_other_levels(table: Table, known: Known) -> Iterator[Question]:
    if not table.chosen.isdisjoint(table.columns("level")):
        return
    for column in _level_like_columns(table, known):
        if table.fields[column] not in OF_NO_BEARING:
            yield Question.open(
                "allocation",
                [table.title(column)],
                f"the column {table.quoted(column)} holds levels too, but is not checked. Does it "
                "give the levels that the elements are developed to?",
                table.place,
                [columns_are(table, {column: "level"}, "Yes, wherever it is filled")],
                as_it_is="No, leave it out",
                cells=excerpt(table, (), column),
            )


def _about_lower_levels(table: Table, rows: Sequence[Assignment]) -> Iterator[Question]:
    """Ask about the remarks that mention a lower level than their row allocates."""
    if "Notation" in table.titles:  # apportion wrote it
        return
    standard, by_line = standards()[0], dict(zip(table.lines, table.rows, strict=True))
    columns = [
        column for column in table.columns("", "attribute", "status") if column not in table.chosen
    ]
    doubted = {
        f"'{brief(cell)}' beside '{row.element}'": row.place
        for row in rows
        for cell in map(by_line[row.place.line].__getitem__, columns)
        if standard.rank(cell) is None
        and any(rank < (standard.rank(row.level) or 0) for rank in ranks_mentioned(cell, standard))
    }
    if doubted:
        yield Question.open(
            "remark",
            doubted,
            f"{some(list(doubted), 3)} mentions a lower level than the one that is checked. If "
            "that is the true one, correct the row. Is it?",
            next(iter(doubted.values())),
            as_it_is="No, the level that is checked is the true one",
        )


def _about_unknown_names(by_table: dict[Table, list[Assignment]], known: Known) -> Question | None:
    """Offer the nearest name for one that `check` is going to refuse. A baseline may have such."""
    given = {row.element for rows in by_table.values() for row in rows}
    for table, rows in by_table.items():
        unknown = [row for row in rows if row.element not in known.events]
        if not unknown or known.is_given_as(table.place.file, "baseline"):
            continue
        name, _, place = unknown[0]
        near = get_close_matches(name, sorted(known.events - given), cutoff=_LIKENESS)
        if near:
            answers = [text_means(f"{table.name}!{name}", n, f"It is '{n}'") for n in near]
            text = f"the study has no element '{name}'. Is it one of them under another name?"
            return replace(Question.blocking("unknown", [name], text, place, answers), blocks=False)
    return None


def _refuse_conflicts(by_table: dict[Table, list[Assignment]]) -> None:
    """Refuse two tables that give one element different levels, as two revisions do."""
    standard = standards()[0]
    first_seen: dict[str, tuple[Table, Assignment]] = {}
    for table, rows in by_table.items():
        for row in rows:
            other, before = first_seen.setdefault(row.element, (table, row))
            if other is not table and standard.rank(before.level) != standard.rank(row.level):
                text = (
                    f"'{row.element}' is given both {before.level} in '{other.name}' and "
                    f"{row.level} in '{table.name}'. Which table does not count?"
                )
                raise refusal(
                    table, "table", text, [skip_table(table), skip_table(other)], row.place
                )
