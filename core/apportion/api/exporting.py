"""Writing a result through an exporter."""

from __future__ import annotations

import os
from pathlib import Path
from weakref import WeakKeyDictionary

from apportion.hooks.registry import registry
from apportion.hooks.standards import using
from apportion.hooks.values import Exporter, Output
from apportion.result.result import Result
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import InputError, Place, UnsupportedError
from apportion.support.files import check_writable, is_same_file, split_output, write_file
from apportion.support.source import Source

_WRITTEN_OVER: WeakKeyDictionary[Source, str] = WeakKeyDictionary()
"""For each input that an export has replaced, the hash of what it wrote."""


def input_files(study: Study) -> list[Source]:
    """The files that a study was read from, its baseline last."""
    if study.origin is None:
        return []
    return [*study.origin.sources, *filter(None, [study.origin.baseline])]


def plan_output(
    target: str | os.PathLike[str], study: Study, allocation: Source | None = None
) -> tuple[Exporter, Path, Source | None]:
    """The exporter and path for a target, and the input that it would update."""
    name, path = split_output(os.fspath(target))
    known = registry().exporters
    chosen = [known.get(name)] if name else [e for e in known if path.suffix.lower() in e.endings]
    if not chosen:
        endings = " ".join(sorted(ending for e in known for ending in e.endings))
        message = f"no exporter writes this ending; use one of {endings}, or NAME:FILE"
        raise InputError(message, Place(str(path)))
    updates = chosen[0].updates_input
    own = study.origin.sources if study.origin else ()
    replaces = next((s for s in own if s.path and is_same_file(path, s.path)), None)
    if not (replaces and updates and updates(replaces)):
        replaces = None
        check_writable(path, [s.path for s in (*input_files(study), allocation) if s])
    check_writable(path)
    return chosen[0], path, replaces


def export(
    result: Result, path: str | os.PathLike[str], *, time_limit: float | Budget = 20
) -> list[str]:
    """Write a result in the format that the ending, or NAME: before it, picks. Returns warnings.

    The time limit is for working out claims and reasons.
    """
    exporter, file, replaces = plan_output(path, result.study, result.source)
    if not result.valid and not exporter.reports_failure:
        raise UnsupportedError(f"{file} is not written, since there is no valid allocation for it")
    output = Output(file, Budget.of(time_limit), [], replaces)
    with using(result.study.model.standard):
        data = exporter.render(result, output)
    if replaces:
        _refuse_changed(file, replaces)
    write_file(file, data)
    if replaces:
        _WRITTEN_OVER[replaces] = result.rewritten[replaces.name] = Source("", data).sha256
    return output.warnings


def _refuse_changed(file: Path, source: Source) -> None:
    """What somebody saved there while the study was being solved must not be lost."""
    if Source.read(file).sha256 not in (source.sha256, _WRITTEN_OVER.get(source)):
        message = "it has changed since it was read, so it is not overwritten; run this again"
        raise InputError(message, Place(str(file)))


def exporters() -> list[Exporter]:
    """The installed output formats."""
    return list(registry().exporters)
