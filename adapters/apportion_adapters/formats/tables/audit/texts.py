"""Where a table has text in words: comments, reasons, notes, footnotes and the prose around it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from apportion.sdk import Place
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.cells.levels import ranks_mentioned
from apportion_adapters.formats.tables.cells.names import word_count
from apportion_adapters.formats.tables.fields import COMMENTS
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.titles import ATTRIBUTE, listed, word_of
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER

_FOOTNOTE_MARK = re.compile(r"\[\^\w+\]|[(\[]\w[)\]]|\w\)|[*\u2020\u00b9\u00b2\u00b3]+\)?")
_REMARK_FIELDS = ("", "attribute", "reason", "status")
_COMMENT_TITLES = set(map(word_of, listed(COMMENTS)))
_WORDS_OF_A_SENTENCE = 3
NAMING_USES = ("event", "cut set", "input", "inputs", "element", "elements", "value")


class Remark(NamedTuple):
    """A text, and what the row that it stands in is about.

    elements               those of its row, unless it is a single fault, which lends no credit
    gate                   its row's gate, unless that is an OR gate, likewise
    is_beside_one_element  whether its row states facts of one element
    is_comment             whether it is there to qualify its row, whatever words it has
    is_reason              whether it gives the reason for what its row states
    is_note                whether it is a note or a comment at all, however short
    """

    text: str
    place: Place
    hazards: Sequence[str] = ()
    elements: Sequence[str] = ()
    gate: str = ""
    is_beside_one_element: bool = False
    is_comment: bool = False
    is_reason: bool = False
    is_note: bool = False


def in_table(
    reading: Reading,
    asked_columns: Collection[int],
    scope: Scope,
    may_matter: Callable[[str], bool],
) -> Iterator[Remark]:
    """Yield a table's notes and comments, and its other texts that `may_matter`.

    The columns that have been asked about already are left out.
    """
    table = reading.table
    hazards = []
    if reading.notes and reading.subject == "hazard":
        hazards = list({name for names in reading.subjects for name in names})
    for note in reading.notes:
        yield from _as_footnote(reading, note.text, table.place.at(note.line), scope)
        yield Remark(
            note.text, table.place.at(note.line), hazards if len(hazards) == 1 else (), is_note=True
        )
    if not table.kind:
        rows = [(table.place.line, table.titles), *zip(table.lines, table.rows, strict=True)]
        for line, row in rows:
            elements = list(filter(scope.known.is_element, row))
            for cell in row:
                if (" " in cell or not cell.isascii()) and may_matter(cell):
                    yield Remark(cell, table.place.at(line), (), elements)
        return
    for column, field in enumerate(table.fields):
        is_explained = column in table.chosen or table.titles[column].startswith(ATTRIBUTE)
        is_judged = column in asked_columns or column in reading.labels or column in reading.settled
        use = reading.uses.get(column, ("attribute", ""))[0]
        is_remark = field in _REMARK_FIELDS and use in ("attribute", "reason")
        if is_remark and not is_explained and not is_judged:
            yield from _in_column(reading, column, use, scope, may_matter)
        elif use == "description" and reading.subject == "hazard" and column not in table.chosen:
            yield from _descriptions_above_target(reading, column, scope)


def _descriptions_above_target(reading: Reading, column: int, scope: Scope) -> Iterator[Remark]:
    """Yield the descriptions of hazards that mention a level above the hazard's target."""
    table, standard = reading.table, scope.known.standard
    if standard is None:
        return
    ranks_in = {text: ranks_mentioned(text, standard) for text in table.filled(column)}
    for (row, place), hazards in zip(table, reading.subjects, strict=True):
        ranks = ranks_in.get(row[column])
        if ranks and hazards and scope.is_above(max(ranks), hazards):
            yield Remark(row[column], table.cell_place(place, column), hazards)


def _in_column(
    reading: Reading, column: int, use: str, scope: Scope, may_matter: Callable[[str], bool]
) -> Iterator[Remark]:
    table = reading.table
    texts = [cell for cell in table.filled(column) if not NUMBER.fullmatch(cell)]
    if not texts:
        return
    is_sparse = 2 * sum(bool(row[column]) for row in table.rows) <= len(table.rows)
    is_unknown = not table.fields[column]
    comments = set()
    has_comments = word_of(table.titles[column]) in _COMMENT_TITLES or (is_unknown and is_sparse)
    if has_comments:
        comments = {text for text in texts if word_count(text) >= _WORDS_OF_A_SENTENCE}
    wanted = comments.union(filter(may_matter, texts))
    for index, row in enumerate(table.rows):
        if row[column] in wanted:
            place = table.cell_place(table.place.at(table.lines[index]), column)
            remark = _in_row(reading, index, row[column], place, scope)
            yield remark._replace(
                is_comment=row[column] in comments, is_reason=use == "reason", is_note=has_comments
            )


def _as_footnote(reading: Reading, text: str, place: Place, scope: Scope) -> Iterator[Remark]:
    """Yield a note such as "(1) ..." as a comment in each row that has a cell with its mark."""
    mark, table = _FOOTNOTE_MARK.match(text), reading.table
    if not mark or not table.kind:
        return
    for index, row in enumerate(table.rows):
        for cell in row:
            if cell.endswith(mark[0]):
                remark = _in_row(reading, index, text, place, scope)
                elements = scope.elements_in(cell) or remark.elements
                yield remark._replace(elements=elements, is_comment=True)


def beside_cells(grid: Grid, readings: Sequence[Reading], scope: Scope) -> Iterator[Remark]:
    """Yield the comments on a sheet's cells, or the prose of a document."""
    if not grid.remarks:
        return
    rows = {
        line: (reading, index)
        for reading in readings
        if reading.table.grid is grid and reading.table.kind
        for index, line in enumerate(reading.table.lines)
    }
    for line, text in grid.remarks:
        if line in rows:
            yield _in_row(*rows[line], text, grid.place.at(line), scope)._replace(is_comment=True)
        else:
            for reading in readings:
                yield from _as_footnote(reading, text, grid.place.at(line), scope)
            yield Remark(text, grid.place.at(line))


def _in_row(reading: Reading, index: int, text: str, place: Place, scope: Scope) -> Remark:
    table, row = reading.table, reading.table.rows[index]
    subjects = reading.subjects[index] if reading.subjects else ()
    if reading.subject == "element":
        return Remark(text, place, (), subjects, is_beside_one_element=True)
    hazards = [name for name in subjects if name in scope.known.hazards]
    cells = [row[c] for c in reading.columns_used_as(*NAMING_USES) if row[c] not in BLANKS]
    elements = list(dict.fromkeys(name for cell in cells for name in scope.elements_in(cell)))
    if table.kind == "cut sets" and not elements:  # a matrix
        marked = (title for title, cell in zip(table.titles, row, strict=True) if cell)
        elements = list(filter(scope.known.is_element, marked))
    if reading.subject == "gate" and subjects:
        gate = reading.statements.gates.get(subjects[0])
        if gate and gate.kind != "or":
            return Remark(text, place, hazards, elements, subjects[0])
        return Remark(text, place, hazards)
    is_single_fault = table.kind == "cut sets" and len(elements) == 1 and not reading.has_facts
    return Remark(text, place, hazards, () if is_single_fault else elements)
