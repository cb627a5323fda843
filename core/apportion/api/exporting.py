"""Writing a result through an exporter."""

from __future__ import annotations

import os
from pathlib import Path
from weakref import WeakKeyDictionary

from apportion.api.analysing import analyse
from apportion.hooks.registry import registry
from apportion.hooks.standards import using
from apportion.hooks.values import Exporter, Output
from apportion.result.findings import Findings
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
    analyse(result, output.budget.part(output.budget.left / 2))
    with using(result.study.model.standard):
        _write(exporter.render(result, output), output)
    if replaces:
        result.rewritten[replaces.name] = _WRITTEN_OVER[replaces]
    if result.questions:  # not every format has room to say so
        output.warnings.append(f"{file.name} is a draft. {result.verdict().text}")
    return output.warnings


def export_findings(study: Study, findings: Findings, path: str | os.PathLike[str]) -> list[str]:
    """Write what one analysis found, with no allocation. Returns warnings."""
    file = Path(path)
    if own := findings.own_files.get(file.suffix.lower()):
        check_writable(file, [source.path for source in input_files(study)])
        write_file(file, own())
        return []
    exporter, file, replaces = plan_output(path, study)
    if exporter.render_findings is None or (findings.exit_code and not exporter.reports_failure):
        endings = [own.endings[0] for own in exporters() if own.render_findings]
        cause = (
            "there is no result"
            if findings.exit_code
            else f"use {' '.join([*endings, *findings.own_files])}"
        )
        raise UnsupportedError(f"{file} is not written: {cause}")
    output = Output(file, Budget(0), [], replaces)
    _write(exporter.render_findings(study, findings, output), output)
    return output.warnings


def _write(data: bytes, output: Output) -> None:
    if output.replaces:
        _refuse_changed(output.path, output.replaces)
    write_file(output.path, data)
    if output.replaces:
        _WRITTEN_OVER[output.replaces] = Source("", data).sha256


def _refuse_changed(file: Path, source: Source) -> None:
    """What somebody saved there while the study was being solved must not be lost."""
    if Source.read(file).sha256 not in (source.sha256, _WRITTEN_OVER.get(source)):
        message = "it has changed since it was read, so it is not overwritten; run this again"
        raise InputError(message, Place(str(file)))


def exporters() -> list[Exporter]:
    """The installed output formats."""
    return list(registry().exporters)
