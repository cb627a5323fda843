"""The Settings table: a row for each option, and for each caveat and question that is stored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from apportion import Group, InputError, Study
from apportion.sdk import OPTIONS, Answer, Draft, Place, Question, folded, suggestion
from apportion_adapters.formats.tables.asking import only_column
from apportion_adapters.formats.tables.grid import stem_of
from apportion_adapters.formats.tables.kinds.independence import side_cell
from apportion_adapters.formats.tables.kinds.kind import TableKind, one_by_one
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.sheets import Sheet, shortened
from apportion_adapters.formats.tables.stated import Stated
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, word_of
from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer

_VERSION, _CAVEAT, _QUESTION, _LOWERS = "Format version", "Caveat", "Question", "Target lowers"
_INDEPENDENT = "Independent"
_NO_OPTIONS = (_CAVEAT, _QUESTION, _LOWERS, _INDEPENDENT)
_NEWEST_VERSION = 2
"""Since version 2, a level in the Hazards table holds in every variant. A study in which no hazard
has variants reads the same either way, and is stored as version 1."""
_STORED = [option for option in OPTIONS if option.in_settings]
_BY_WORD = {word_of(name): o for o in _STORED for name in (o.name, o.title, *o.other_names)}
_ABOUT_TABLES = ("sheet", "column", "read")


def holds_settings(table: Table) -> bool:
    """Tell whether a table sets any option. An author or a revision is on every cover sheet."""
    options = {word for word, option in _BY_WORD.items() if option.stage != "document"}
    return not _words(table).isdisjoint({*options, word_of(_VERSION), word_of(_CAVEAT)})


def is_written_by_apportion(table: Table) -> bool:
    """Tell whether this is a table of settings that apportion wrote."""
    return word_of(_VERSION) in _words(table)


def is_of_version_1(table: Table) -> bool:
    """Tell whether this is a table of settings that apportion wrote in format version 1."""
    if table.kind != KIND.name:
        return False
    names, values = only_column(table, "setting") or 0, only_column(table, "value") or 0
    return any(row[names] == _VERSION and row[values] in ("1", "1.0") for row in table.rows)


def _words(table: Table) -> set[str]:
    return {word_of(row[only_column(table, "setting") or 0]) for row in table.rows}


def set_options(table: Table, draft: Draft) -> None:
    """Set the options that a table holds. They bear on all other inputs, so this comes first."""
    names, values = only_column(table, "setting"), only_column(table, "value")
    rows = [
        (table.needed(r, names, place), table.text(r, values, place), place) for r, place in table
    ]
    is_ours = is_written_by_apportion(table)
    lowers = dict(table.grid.lowered_targets)
    for name, value, _ in rows:
        if word_of(name) == word_of(_LOWERS):
            hazard, _, level = value.rpartition("=")
            lowers[hazard.strip()] = level.strip()
    for name, value, place in rows:
        word = word_of(name)
        if word == word_of(_VERSION):
            refuse_newer(value, place, _NEWEST_VERSION)
        elif word not in (*_BY_WORD, *map(word_of, _NO_OPTIONS)):
            hint = suggestion(name, (option.title for option in _STORED))
            raise InputError(f"unknown setting '{name}'{hint}", place)
        elif not value:
            continue
        elif word == word_of(_CAVEAT):
            draft.caveats.append(value)
        elif word == word_of(_QUESTION):
            draft.ask(_stored_question(value, place))
        elif word == word_of(_INDEPENDENT):
            names_listed = [name.strip() for name in value.split("\n" if "\n" in value else ";")]
            group_name = f"Indep {len(draft.independent) + 1}"
            draft.independent.append(Group(group_name, names_listed, "", place))
        elif word in _BY_WORD:
            # apportion's own sheet also holds the flags of the run that wrote it.
            option, key = _BY_WORD[word].name, value.rpartition("=")[0].strip()
            draft.set_option(option, value, place, force=is_ours)
            draft.says_stored(option, key, place)
            if option == "target":
                draft.says_override(key, place, lowers if is_ours else None)


def _stored_question(value: str, place: Place) -> Question:
    """Return a question about the files that a workbook was made from. It can only be accepted."""
    identifier, _, text = value.partition(": ")
    answer = Answer("Go on as it is", [("accept", identifier)])
    return Question(identifier, text or value, place, [answer], is_exhaustive=False)


def _read(table: Table, known: Known) -> Reading:
    reading = Reading(table, known)
    for column, field in enumerate(table.fields):
        if field in ("setting", "value"):
            reading.use(column, field)
        reading.settled.add(column)
    return reading


def settings_sheet(
    stated: Stated, run: Mapping[str, Any], asked: Sequence[Question] | None
) -> Sheet:
    """Return the options of the study and of a run. `asked` are the questions that are open."""
    return Sheet("Settings", ("Setting", "Value"), list(_rows(stated, run, asked)))


def _rows(
    stated: Stated, run: Mapping[str, Any], asked: Sequence[Question] | None
) -> Iterator[tuple[str, str | int | None]]:
    """Yield the rows. The options of the rules and of the header always get one.

    Options for reading are stored only if the user's own sheets stay. A target that overrides the
    input is stored beside what it overrides.
    """
    study, standard, kept = stated.study, stated.standard, stated.kept
    options = {**study.options, **run, "standard": standard.name}
    if kept:
        options |= _choices_within(study, kept)
    needs_version_2 = stated.targets.needs_version_2
    yield _VERSION, _NEWEST_VERSION if needs_version_2 else FORMAT_VERSION
    for option in _STORED:
        value = options.get(option.name)
        if option.name == "target":
            if stated.targets.overrides_are_cells:
                continue
        elif option.stage == "reading" and not kept:
            continue
        if option.name == "dal_rule" and not study.model.variant:
            continue
        if isinstance(value, Mapping):
            for name, setting in value.items():
                is_named = name or option.name == "read"  # whose empty text stands for blanks
                yield option.title, f"{name}={setting}" if is_named else setting
        elif option.repeats:
            yield from ((option.title, name) for name in value or ())
        elif value is not None or option.stage in ("study", "document"):
            yield option.title, _cell(value)
    for name, (rank, _, in_input) in study.model.targets.items():
        if in_input is not None and rank < in_input:
            yield _LOWERS, f"{name}={standard.levels[in_input]}"
    yield from dict.fromkeys((_INDEPENDENT, side_cell(g.members)) for g in study.independent)
    # What the kept sheets gave rise to comes from them again, for as long as it holds.
    yield from ((_CAVEAT, text) for text in study.caveats if not text.startswith(f"{kept}, sheet"))
    yield from ((_QUESTION, shortened(text)) for text in _questions_to_store(stated, asked))


def _questions_to_store(stated: Stated, asked: Sequence[Question] | None) -> Iterator[str]:
    """Yield the readers' questions that the written tables, being tidy, would not raise again."""
    study = stated.study
    is_open = {question.id for question in (study.questions if asked is None else asked)}
    # Read back, a target on this sheet counts as confirmed, which one from a study file is not.
    for question in study.model.questions if asked is None else asked:
        if question.id.startswith("lowered-") and question not in study.questions:
            yield f"{question.id}: {question}"
    settings = {table.place.at(0) for table in study.tables if table.kind == KIND.name}
    for question in {question.id: question for question in study.questions}.values():
        if question.id not in is_open and question.id not in study.accept:
            continue  # trying its answers showed that no level rests on it
        if question.place.at(0) in settings:
            yield f"{question.id}: {question.text}"
        elif stated.is_new(question.place):
            yield f"{question.id}: {question}"


def _choices_within(study: Study, kept: str) -> dict[str, dict[str, str]]:
    """Return --sheet, --column and --read for the sheets that stay.

    Each choice is tied to its sheets, since a new sheet may have like titles. None names the file,
    which may be renamed.
    """
    tables = [table for table in study.tables if table.place.file == kept]
    sheets = list(dict.fromkeys(table.place.sheet for table in tables))
    titles = {(t.place.sheet, folded(column.title)) for t in tables for column in t.columns}
    whole_file = {folded(kept), folded(stem_of(kept))} - set(map(folded, sheets))
    others = {folded(table.place.file) for table in study.tables} - {folded(kept)}
    within: dict[str, dict[str, str]] = {option: {} for option in _ABOUT_TABLES}
    for option in _ABOUT_TABLES:
        for key, value in study.settings.get(option, {}).items():
            first, mark, rest = key.partition("!")
            if folded(first) in whole_file and mark:
                first, mark, rest = rest.partition("!")
            key = first + mark + rest
            is_on_sheet = folded(first.partition("#")[0]) in map(folded, sheets)
            if option == "sheet" and folded(key) in whole_file:
                within[option] = dict.fromkeys(sheets, value) | within[option]
            elif is_on_sheet and (mark or option == "sheet"):
                within[option][key] = value
            elif option == "column" and not mark:
                is_letter = key.casefold().startswith("column ")
                tied = [sheet for sheet in sheets if is_letter or (sheet, folded(key)) in titles]
                within[option] = {f"{sheet}!{key}": value for sheet in tied} | within[option]
            elif option == "read" and folded(first) not in others:
                within[option][key] = value
    return within


def _cell(value: Any) -> str | int | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.strip() or "space"  # only a separator can be blank
    if isinstance(value, float):
        return str(value)
    return value if isinstance(value, int | None) else ",".join(map(str, value))


KIND = TableKind(
    name="settings",
    fields=[Field("setting", "Setting")],
    fits=lambda header: {"setting", "value"} <= header.has,
    read=one_by_one(_read),
)
