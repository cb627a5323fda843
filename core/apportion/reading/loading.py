"""From files to a study."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from apportion.hooks.registry import registry
from apportion.hooks.standards import standard_called, using
from apportion.hooks.values import Importer
from apportion.reading.allocations import Given, GivenLevels, read_into
from apportion.reading.gathering import gather
from apportion.reading.hazard_names import rename_hazards
from apportion.reading.joining import join_leaves
from apportion.reading.kinds import doubt_questions, kinds_of
from apportion.reading.own_standard import defined_standard
from apportion.reading.recognition import importer_for, recognised
from apportion.reading.target_rows import join_target_rows
from apportion.reading.unread_files import unread_files_question
from apportion.resolve.levels import one_standard, standard_named_in
from apportion.study.account import TableUse
from apportion.study.descriptions import Header
from apportion.study.draft import Draft
from apportion.study.option_values import ALL_ORDERS
from apportion.study.options import of_stages, overlaid, read_options
from apportion.study.records import Override
from apportion.study.study import Origin, Study
from apportion.support.errors import InputError, Place
from apportion.support.frozen import frozen
from apportion.support.source import Source

PathLike = str | os.PathLike[str]


def load(*paths: PathLike, **options: Any) -> Study:
    """Read files and folders as one study. The options are the command line's, with `_` for `-`."""
    study = read_files(paths, options)
    study.model  # noqa: B018 (raises what is wrong with it now, not at first use)
    return study


def read_files(paths: Sequence[PathLike], options: Mapping[str, Any]) -> Study:
    """Like `load`, but a missing standard or target is not yet an error."""
    files = gather([Path(path) for path in paths], read_options(options))
    return finished(Draft(files.sources, read_options(files.options), files.unread), files.warnings)


def read_sources(
    sources: Sequence[Source], options: Mapping[str, Any], warnings: Sequence[str] = ()
) -> Study:
    """A study from files that are already in memory. No option makes it read a standard's file."""
    return finished(Draft(sources, read_options(options)), warnings)


def finished(draft: Draft, warnings: Sequence[str]) -> Study:
    """Read a new draft's files. If that fails, the draft keeps the record of how far it got."""
    sources, options = list(draft.sources), draft.options
    if not sources:
        raise InputError("there is no input")
    first = defined_standard(sources, options.get("standard"))
    if first:
        draft.says_standard(first.name, Place(detail="the standard's definition"))
    if "standard" in options:
        flag = Place(detail="--standard")
        draft.says_standard(options["standard"], flag)
        first = first or standard_called(options["standard"], flag)
    started = time.monotonic()
    try:
        with using(first):
            _import(sources, draft)
            study = _study(draft, [*registry().warnings, *warnings])
    except InputError as error:
        accepted = draft.option("accept") or {}
        error.add_questions([q for q in draft.questions if q.id not in accepted])
        raise
    object.__setattr__(study, "reading_seconds", time.monotonic() - started)
    return study


def _import(sources: Sequence[Source], draft: Draft) -> None:
    """Give each importer all of its files at once."""
    by_importer: dict[str, list[Source]] = {}
    for source in sources:
        by_importer.setdefault(_importer(source, draft.options).name, []).append(source)
    for name, files in by_importer.items():
        importer = registry().importers.get(name)
        if importer.read:
            importer.read(files, draft)
        elif importer.unpack:
            for file in files:
                _note_targets(read_options(importer.unpack(file)[1], file.place), file, draft)
        elif not importer.read_standard:
            message = "this holds a result, not a study; give it as --allocation or --baseline"
            raise InputError(message, files[0].place)
    draft.finish()
    rename_hazards(draft)
    join_leaves(draft)
    if question := unread_files_question(draft):
        draft.ask(question)
    recorded = {table.place.file for table in draft.tables}
    for name, files in by_importer.items():
        description = registry().importers.get(name).description
        draft.tables += (
            TableUse(f.place, name, description) for f in files if f.name not in recorded
        )


def _note_targets(options: Mapping[str, Any], file: Source, draft: Draft) -> None:
    """Remember which targets come from a study file, so that no flag is blamed for them."""
    for name, level in options.get("target", {}).items():
        if draft.options.get("target", {}).get(name) == level:
            draft.overrides[name] = Override(file.place)


def _study(draft: Draft, warnings: list[str]) -> Study:
    options = overlaid(draft.settings, draft.options)
    baseline, baseline_source = draft.baseline or None, None
    if "baseline" in options:
        baseline, baseline_source, questions = _read_levels(draft, options["baseline"])
        draft.questions += questions
    settings = of_stages(options, "reading", "time", "solving", "analysis", "files")
    for name in ("target", "baseline"):  # these have fields of their own
        settings.pop(name, None)
    if "allocation" in options and (draft.idle or not draft.standards):
        with suppress(InputError):  # `check` reads it again, and says what is wrong with it
            first = _read_levels(draft, options["allocation"]).rows[0]
            if not draft.standards and (named := standard_named_in(first.level)):
                draft.says_standard(named.name, first.place)
    for entry, error in draft.idle.items():
        if entry not in draft.applied:
            raise error
    standard = one_standard(draft.standards)
    join_target_rows(draft, standard)
    fields: dict[str, Any] = {"by": draft.default_by, **of_stages(options, "study")}
    fields["standard"] = (
        standard if standard and standard.definition else standard and standard.name
    )
    if fields.get("max_order") == ALL_ORDERS:
        del fields["max_order"]
    kinds = kinds_of(draft)
    draft.questions += doubt_questions(draft, kinds)
    study = Study(
        hazards=draft.final_hazards(),
        gates=draft.gates,
        elements=draft.elements,
        constraints=draft.constraints,
        dependencies=draft.dependencies,
        independent=draft.independent,
        targets=options.get("target", {}),
        baseline=baseline,
        settings=settings,
        warnings=[*warnings, *draft.warnings],
        caveats=draft.caveats,
        kinds=kinds,
        hosts=draft.hosts,
        register=draft.register,
        records=draft.records,
        tables=draft.tables,
        overrides=draft.overrides,
        stored_options=draft.stored_options,
        descriptions=draft.descriptions,
        header=Header(**of_stages(options, "document")),
        questions=draft.questions,
        **fields,
    )
    recorded = of_stages(draft.options, "opening", "reading", "study", "analysis", "document")
    origin = Origin(tuple(draft.sources), frozen(recorded), baseline_source)
    object.__setattr__(study, "origin", origin)
    return study


def _read_levels(draft: Draft, given: Given) -> GivenLevels:
    """Read a file of levels, and note which entries of the options were meant for that file."""
    events = draft.event_names()
    components = {event.rpartition(".")[0] for event in events}
    components.update(element.component or "" for element in draft.elements)
    part = draft.part()
    try:
        return read_into(part, given, (events | components) - {""})
    finally:
        draft.applied |= part.applied


def _importer(source: Source, options: Mapping[str, Any]) -> Importer:
    own = recognised(source)
    if own and not own.read and (own.unpack or own.read_standard):
        return own
    if "format" in options:
        return registry().importers.get(options["format"])
    if not own and source.head.strip() and not source.xml_root and {"sheet", "column"} & {*options}:
        # These options can make a table of what no title gives away.
        own = next((importer for importer in registry().importers if importer.fallback), None)
    return own or importer_for(source)
