"""The Settings table: a row for each option, in and out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from apportion import InputError, Study
from apportion.sdk import OPTIONS, Draft, folded, suggestion
from apportion_adapters.formats.tables.grid import stem_of
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.helpers.versions import FORMAT_VERSION, refuse_newer

_VERSION, _CAVEAT = "Format version", "Caveat"
_LOWERS = "Target lowers"
_STORED = [option for option in OPTIONS if option.in_settings]
_BY_WORD = {word_of(name): o for o in _STORED for name in (o.name, o.title, *o.other_names)}


def holds_settings(table: Table) -> bool:
    """Whether it sets any option. An author or a revision alone is on every cover sheet."""
    ours = {word for word, option in _BY_WORD.items() if option.stage != "document"}
    return not _words(table).isdisjoint({*ours, word_of(_VERSION), word_of(_CAVEAT)})


def is_product_settings(table: Table) -> bool:
    """Whether this is a settings table that apportion wrote."""
    return word_of(_VERSION) in _words(table)


def _words(table: Table) -> set[str]:
    return {word_of(row[table.column("setting") or 0]) for row in table.rows}


def add_settings(table: Table, draft: Draft) -> None:
    """Set the options that the table holds."""
    is_ours = is_product_settings(table)
    lowers = dict(table.grid.lowered_targets)
    for row, place in table:
        if word_of(row[table.column("setting") or 0]) == word_of(_LOWERS):
            hazard, _, level = table.text(row, table.column("value"), place).rpartition("=")
            lowers[hazard.strip()] = level.strip()
    for row, place in table:
        name = table.needed(row, table.column("setting"), place)
        word, value = word_of(name), table.text(row, table.column("value"), place)
        if word == word_of(_VERSION):
            refuse_newer(value, place)
        elif word == word_of(_CAVEAT):
            draft.caveats += [value] if value else []
        elif word == word_of(_LOWERS):
            continue
        elif word not in _BY_WORD:
            hint = suggestion(name, (option.title for option in _STORED))
            raise InputError(f"unknown setting '{name}'{hint}", place)
        elif value:
            # apportion's own sheet also holds the flags of the run that wrote it.
            draft.set_option(_BY_WORD[word].name, value, place, force=is_ours)
            if _BY_WORD[word].name == "target":
                draft.says_override(
                    value.rpartition("=")[0].strip(), place, lowers if is_ours else None
                )


def settings_rows(
    study: Study, run: Mapping[str, Any], kept: str | None
) -> Iterator[tuple[str, str | int | None]]:
    """The options of the study and of a run. Those of the rules and the header always get a row.

    Options for reading go here only if the user's own sheets, in the file `kept`, stay.
    """
    standard = study.model.standard
    options = {**study.options, **run, "standard": standard.name}
    options |= _choices_within(study, kept) if kept else {}
    yield _VERSION, FORMAT_VERSION
    for option in _STORED:
        value = options.get(option.name)
        if option.stage == "reading" and not kept:
            continue
        if option.name == "dal_rule" and not study.model.variant:
            continue
        if isinstance(value, Mapping):
            yield from ((option.title, f"{n}={own}" if n else own) for n, own in value.items())
        elif option.repeats:
            yield from ((option.title, name) for name in value or ())
        elif value is not None or option.stage in ("study", "document"):
            yield option.title, _cell(value)
    for name, (rank, _, stated) in study.model.targets.items() if kept else ():
        if stated is not None and rank < stated:
            yield _LOWERS, f"{name}={standard.levels[stated]}"
    # What the kept sheets gave rise to comes from them again, for as long as it holds.
    yield from ((_CAVEAT, own) for own in study.caveats if not own.startswith(f"{kept}, sheet"))


def _choices_within(study: Study, kept: str) -> dict[str, dict[str, str]]:
    """--sheet and --column, each tied to its sheets, since a new sheet may have like titles."""
    tables = [table for table in study.tables if table.place.file == kept]
    sheets = {folded(name): role for name, role in study.settings.get("sheet", {}).items()}
    columns = {folded(title): field for title, field in study.settings.get("column", {}).items()}
    found: dict[str, dict[str, str]] = {"sheet": {}, "column": {}}
    for table in tables:
        sheet = table.place.sheet
        owners = (sheet, kept, stem_of(kept))
        if role := next((sheets[key] for key in map(folded, owners) if key in sheets), None):
            found["sheet"][sheet] = role
        titles = [column.title for column in table.columns]
        lettered = [
            key.rpartition("!")[2]
            for key in study.settings.get("column", {})
            if re.search(r"(?i)(^|!)column [a-z]+$", key)
        ]
        for title in (*titles, *lettered):
            keys = map(folded, (*(f"{owner}!{title}" for owner in owners), title))
            if field := next((columns[key] for key in keys if key in columns), None):
                found["column"][f"{sheet}!{title}"] = field
    return found


def _cell(value: Any) -> str | int | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.strip() or "space"  # only a separator can be blank
    if isinstance(value, float):
        return str(value)
    return value if isinstance(value, int | None) else ",".join(map(str, value))
