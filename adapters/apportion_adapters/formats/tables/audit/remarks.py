"""Text in words: comments, notes and prose. It is never understood, so it is judged by its names.

A remark is asked about if it mentions a level above a target, ties elements together, or says of an
element what would take away its credit. So is every comment that is a sentence, if it stands beside
an element or a redundancy: it may overrule its row in words that no list knows.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from apportion.sdk import Answer, Place, Question, counted, some
from apportion_adapters.formats.tables.asking import brief
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.cells.levels import ranks_mentioned
from apportion_adapters.formats.tables.cells.names import word_count
from apportion_adapters.formats.tables.fields import COMMENTS
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.kinds.targets import target_answer
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.recognising.by_names import EXAMPLE
from apportion_adapters.formats.tables.table import Note, Table
from apportion_adapters.formats.tables.titles import ATTRIBUTE, listed, word_of
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER, for_people

_TELLING_WORDS = """same, shar, common, identical, dependen, depends, not independent, coupl, both,
    clone, copy, copied, reuse, re-use, cots, carry, legacy, off-the-shelf, frozen, not fitted,
    not yet, not implemented, not installed, not developed, not present, no longer, removed, deleted,
    obsolete, optional, cancel, withdrawn, bypass, disabled, no credit, manual, operator, driver,
    pilot, crew, external, environment, weather, condition, at least, at most, maximum, minimum,
    reject, failed, not ok, gleiche, selbe, derselbe, dieselbe, gemeinsam, baugleich, identisch,
    abhängig, entfallen, gestrichen, übernahme, fahrer, bediener, extern, mindestens, höchstens,
    nicht unabh, même, commun, partag, identique, dépend, supprim, conducteur, opérateur, au moins,
    mismo, misma, común, compart, idéntic, eliminad, conductor, operador, al menos, no son indep,
    stesso, stessa, comune, condivis, rimoss, conducente, operatore, almeno, mesmo, mesma, comum,
    samma, gemensam, dezelfde, gedeeld"""
_TELLING_CHARACTERS = "同一|相同|共用|共享|共因|共通|共有|同じ|依存|删除|削除|驾驶员|運転者|外部"
_TELLING = re.compile(rf"(?i)\b(?:{'|'.join(listed(_TELLING_WORDS))})|{_TELLING_CHARACTERS}")
_FOOTNOTE_MARK = re.compile(r"[(\[]\w[)\]]|\w\)|[*\u2020\u00b9\u00b2\u00b3]+\)?")
_REMARK_FIELDS = ("", "attribute", "reason", "status")
_COMMENT_TITLES = set(map(word_of, listed(COMMENTS)))
_WORDS_OF_A_SENTENCE = 3
_MOST_SHOWN = 6
_LEVELS_OF_A_LEGEND = 3  # a text that mentions this many levels explains them


_Columns = Collection[tuple[Table, int]]


class _Remark(NamedTuple):
    """A text, with the hazards and the elements of the row that it stands in."""

    text: str
    place: Place
    hazards: Sequence[str] = ()
    elements: Sequence[str] = ()
    is_beside_one_element: bool = False
    is_comment: bool = False
    gate: str = ""


class _Finding(NamedTuple):
    remark: _Remark
    why: str
    answers: Sequence[Answer] = ()


def is_telling(text: str) -> bool:
    """Tell whether a text has a word by which people deny independence, or a part's development."""
    return bool(_TELLING.search(text))


def questions(readings: Sequence[Reading], asked: _Columns, scope: Scope) -> Iterator[Question]:
    """Yield one question for each sheet or file that has remarks which may bear on a level.

    The columns that have been `asked` about are left out.
    """
    by_sheet: dict[Place, dict[str, _Finding]] = {}
    by_grid: dict[Place, list[Reading]] = {}
    for reading in readings:
        by_grid.setdefault(reading.table.grid.place, []).append(reading)
    for place, on_sheet in by_grid.items():
        in_use = [r for r in on_sheet if r.table.kind or not r.table.is_chosen]
        in_use = [r for r in in_use if r.table.recognition.why != EXAMPLE]
        remarks = [remark for reading in in_use for remark in _in_table(reading, asked, scope)]
        for grid in dict.fromkeys(reading.table.grid for reading in in_use):
            remarks += _beside_cells(grid, in_use, scope)
        for remark in remarks:
            if remark.text not in by_sheet.get(place, ()) and (finding := _judged(remark, scope)):
                by_sheet.setdefault(place, {})[remark.text] = finding
    for findings in by_sheet.values():
        yield _question(list(findings.values()))


def _question(findings: list[_Finding]) -> Question:
    first = findings[0]
    text = f"the remark '{brief(first.remark.text)}' is not read, but {first.why}"
    if len(findings) > 1:
        others = [f"'{brief(finding.remark.text)}'" for finding in findings[1:]]
        text += f". So may {counted(len(others), 'more remark')} here matter: {some(others, 3)}"
    answers = {tuple(a.settings): a for finding in findings[:_MOST_SHOWN] for a in finding.answers}
    shown = [
        [str(finding.remark.place.line), for_people(finding.remark.text)] for finding in findings
    ]
    return Question.open(
        "remark",
        sorted(finding.remark.text for finding in findings),
        f"{text}. If that bears on a level, state it in a table. Does it?",
        first.remark.place,
        list(answers.values())[:_MOST_SHOWN],
        as_it_is="No, or the tables state it already",
        cells=[["Row", "Remark"], *shown],
        is_exhaustive=False,
    )


def _in_table(reading: Reading, asked: _Columns, scope: Scope) -> Iterator[_Remark]:
    table = reading.table
    only_hazard = {name for names in reading.subjects for name in names} if reading.notes else set()
    hazards = list(only_hazard) if reading.subject == "hazard" and len(only_hazard) == 1 else []
    for note in reading.notes:
        yield from _as_footnote(reading, note, scope)
        yield _Remark(note.text, table.place.at(note.line), hazards)
    if not table.kind:
        rows = [(table.place.line, table.titles), *zip(table.lines, table.rows, strict=True)]
        for line, row in rows:
            named = [name for cell in row if scope.known.is_element(cell) for name in [cell]]
            for cell in row:
                if " " in cell or not cell.isascii():
                    yield _Remark(cell, table.place.at(line), (), named)
        return
    if table.kind in ("independence", "settings") or table.kind.startswith("FaultTree+"):
        return
    for column, field in enumerate(table.fields):
        use = reading.uses.get(column, ("attribute", ""))[0]
        is_explained = column in table.chosen or table.titles[column].startswith(ATTRIBUTE)
        is_explained = is_explained or (table, column) in asked
        if (
            field not in _REMARK_FIELDS
            or use != "attribute"
            or is_explained
            or column in reading.labels
        ):
            continue
        texts = {cell for cell in table.filled(column) if not NUMBER.fullmatch(cell)}
        if not texts:
            continue
        is_sparse = 2 * sum(bool(row[column]) for row in table.rows) <= len(table.rows)
        holds_comments = word_of(table.titles[column]) in _COMMENT_TITLES or (
            not field and is_sparse
        )
        for index, row in enumerate(table.rows):
            if row[column] in texts:
                place = table.cell_place(table.place.at(table.lines[index]), column)
                remark = _in_row(reading, index, row[column], place, scope)
                is_sentence = word_count(row[column]) >= _WORDS_OF_A_SENTENCE
                yield remark._replace(is_comment=holds_comments and is_sentence)


def _as_footnote(reading: Reading, note: Note, scope: Scope) -> Iterator[_Remark]:
    """Yield a note such as "(1) ..." as a remark in each row that has a cell with its mark."""
    mark, table = _FOOTNOTE_MARK.match(note.text), reading.table
    if not mark or not table.kind:
        return
    place = table.place.at(note.line)
    for index, row in enumerate(table.rows):
        for cell in row:
            if cell.endswith(mark[0]):
                marked = scope.elements_in(cell)
                remark = _in_row(reading, index, note.text, place, scope)
                yield remark._replace(elements=marked or remark.elements, is_comment=True)


def _beside_cells(grid: Grid, readings: Sequence[Reading], scope: Scope) -> Iterator[_Remark]:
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
            yield _Remark(text, grid.place.at(line))


def _in_row(reading: Reading, index: int, text: str, place: Place, scope: Scope) -> _Remark:
    subjects = reading.subjects[index] if reading.subjects else ()
    if reading.subject == "element":
        return _Remark(text, place, (), subjects, is_beside_one_element=True)
    row = reading.table.rows[index]
    columns = reading.columns_used_as("event", "cut set", "input", "inputs", "gate")
    cells = [row[column] for column in columns if row[column] not in BLANKS]
    elements = list(dict.fromkeys(name for cell in cells for name in scope.elements_in(cell)))
    if reading.table.kind == "cut sets" and not cells:  # a matrix
        elements = [title for title, cell in zip(reading.table.titles, row, strict=True) if cell]
    elements = [name for name in elements if scope.known.is_element(name)]
    is_single_fault = (
        reading.table.kind == "cut sets" and len(elements) == 1 and not reading.has_facts
    )
    hazards = [name for name in subjects if name in scope.known.hazards]
    if reading.subject == "gate" and subjects:
        gate = reading.statements.gates.get(subjects[0])
        if gate and gate.kind != "or":
            return _Remark(text, place, hazards, elements, gate=subjects[0])
        return _Remark(text, place, hazards)
    return _Remark(text, place, hazards, () if is_single_fault else elements)


def _judged(remark: _Remark, scope: Scope) -> _Finding | None:
    """Return why a remark may bear on a level, if it may."""
    text, standard = remark.text, scope.known.standard
    if text in remark.elements:
        return None
    mentioned = scope.elements_in(text)
    ranks = set(ranks_mentioned(text, standard)) if standard else set()
    if standard and ranks and len(ranks) < _LEVELS_OF_A_LEGEND:
        level = standard.labelled(standard.levels[max(ranks)])
        hazards = scope.hazards_in(text) or remark.hazards
        if higher := [hazard for hazard in hazards if scope.is_above(max(ranks), [hazard])]:
            answer = target_answer(dict.fromkeys(higher, level), f"{some(higher, 3)} is {level}")
            return _Finding(
                remark, f"it mentions {level}, above the target of '{higher[0]}'", [answer]
            )
        subjects = remark.elements if remark.is_beside_one_element else mentioned
        if subjects and not hazards:
            return _Finding(remark, f"it mentions {level} for '{subjects[0]}'")
    together = list(dict.fromkeys([*mentioned, *remark.elements]))
    events = [name for name in together if name in scope.known.events] or together
    has_row_of_one = remark.is_beside_one_element and len(events) > len(remark.elements)
    if (len(mentioned) > 1 or has_row_of_one) and len(events) > 1:
        return _Finding(remark, f"it ties '{events[0]}' to '{events[1]}'")
    if remark.is_comment and remark.gate:
        return _Finding(remark, f"it may overrule the gate '{remark.gate}'")
    if together and (is_telling(text) or remark.is_comment):
        answers = [Answer(f"'{name}' is a condition", [("condition", name)]) for name in events[:2]]
        why = f"it may bear on the level of '{together[0]}', or on the credit taken for it"
        return _Finding(remark, why, answers if len(events) == 1 and is_telling(text) else ())
    return None
