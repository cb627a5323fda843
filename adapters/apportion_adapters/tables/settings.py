"""The Settings table: a row for each option, in and out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from apportion import InputError, Study
from apportion.sdk import OPTIONS, Draft, suggestion
from apportion_adapters.tables.headers import word_of
from apportion_adapters.tables.table import Table
from apportion_adapters.versions import FORMAT_VERSION, refuse_newer

_VERSION, _CAVEAT = "Format version", "Caveat"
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
    for row, place in table:
        name = table.needed(row, table.column("setting"), place)
        word, value = word_of(name), table.text(row, table.column("value"), place)
        if word == word_of(_VERSION):
            refuse_newer(value, place)
        elif word == word_of(_CAVEAT):
            draft.caveats += [value] if value else []
        elif word not in _BY_WORD:
            hint = suggestion(name, (option.title for option in _STORED))
            raise InputError(f"unknown setting '{name}'{hint}", place)
        elif value:
            # apportion's own sheet also holds the flags of the run that wrote it.
            draft.set_option(_BY_WORD[word].name, value, place, force=is_product_settings(table))


def settings_rows(
    study: Study, run: Mapping[str, Any], own_sheets_kept: bool
) -> Iterator[tuple[str, str | int | None]]:
    """The options of the study and of a run. Those of the rules and the header always get a row.

    Options for reading go here only if the user's own sheets, which they apply to, are kept.
    """
    standard = study.model.standard
    options = {**study.options, **run, "standard": standard.name}
    yield _VERSION, FORMAT_VERSION
    for option in _STORED:
        value = options.get(option.name)
        if option.stage == "reading" and not own_sheets_kept:
            continue
        if option.name == "dal_rule" and not study.model.variant:
            continue
        if isinstance(value, Mapping):
            yield from ((option.title, f"{n}={own}" if n else own) for n, own in value.items())
        elif option.repeats:
            yield from ((option.title, name) for name in value or ())
        elif value is not None or option.stage in ("study", "document"):
            yield option.title, _cell(value)
    yield from ((_CAVEAT, caveat) for caveat in study.caveats)


def _cell(value: Any) -> str | int | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.strip() or "space"  # only a separator can be blank
    if isinstance(value, float):
        return str(value)
    return value if isinstance(value, int | None) else ",".join(map(str, value))
