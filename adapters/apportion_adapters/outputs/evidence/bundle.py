"""Packing evidence. It holds no time and no path, so the same study gives the same bytes."""

from __future__ import annotations

import hashlib
import io
import zipfile
from importlib.resources import files
from typing import Any

from apportion import Result, inspect
from apportion.sdk import Budget, Source, csv_bytes
from apportion_adapters.formats.json_result import as_bytes
from apportion_adapters.formats.tables.sheets import Sheet
from apportion_adapters.formats.tables.writing import StudyTables
from apportion_adapters.helpers.libraries import versions_behind
from apportion_adapters.helpers.versions import FORMAT_VERSION
from apportion_adapters.outputs.evidence.contents import (
    BOUND,
    CHECKER,
    MANIFEST,
    OPTIONS_FILE,
    READING,
    REPORT,
    RESULT,
)
from apportion_adapters.outputs.evidence.plain_tables import plain_tables
from apportion_adapters.outputs.pseudo_boolean.bound import bound_of
from apportion_adapters.outputs.report.answers import answers_given
from apportion_adapters.outputs.report.page import render as render_report

_MOST_ELEMENTS, _MOST_LISTED, _MOST_BYTES, _BOUND_SECONDS = 1000, 50_000, 2**21, 1.5


def render(result: Result, budget: Budget) -> bytes:
    """The zip file."""
    study, origin = result.study, result.study.origin
    tables = StudyTables(study)
    if origin:
        inputs, options, baseline = list(origin.sources), dict(origin.options), origin.baseline
    else:
        sheets = [sheet for sheet in (*tables.sheets(), tables.settings({})) if sheet.rows]
        inputs, options, baseline = [*map(_as_file, sheets)], {}, None
        if definition := study.model.standard.definition:
            inputs.insert(0, Source("standard.toml", definition.encode()))
    if study.baseline and not baseline and not (origin and study.baseline[0].place.file):
        baseline = _as_file(tables.baseline()._replace(titles=("Element", "Level")))
    given = {f"inputs/{source.name}": source.packed or source.data for source in inputs}
    roles: dict[str, Any] = {"inputs": list(given)}
    for role, source in (("baseline", baseline), ("allocation", result.source)):
        if source:
            roles[role] = f"{role}/{source.name}"
            given[roles[role]] = source.packed or source.data
    bound = _bound(result, budget)
    report = render_report(result, budget, as_read=True).encode()
    stated = {"format_version": FORMAT_VERSION, **roles, "study": options, "solve": result.options}
    hashes = {"sha256": {name: sha256(data) for name, data in given.items()}}
    answers = [answer._asdict() for answer in answers_given(study, result.accepted)]
    for_people = {"verdict": result.verdict(budget).text, "answers": answers}
    parts = {
        **given,
        OPTIONS_FILE: as_bytes(stated),
        RESULT: as_bytes(for_people | result.to_json() | hashes),
        READING: as_bytes(inspect(study).to_json()),
        REPORT: report,
        CHECKER: checker_source(),
        **plain_tables(result),
        **bound,
    }
    digests = {name: sha256(data) for name, data in parts.items()}
    versions = versions_behind(result)
    manifest = {"format_version": FORMAT_VERSION, "versions": versions, "files": digests}
    return _zipped({MANIFEST: as_bytes(manifest), **parts})


def _bound(result: Result, budget: Budget) -> dict[str, bytes]:
    """The bound file, if it is small and soon seen to be tight."""
    model = result.study.model
    listed = sum(len(goal.hazard.cut_sets or ()) for goal in model.goals)
    if not result.valid or len(model.costs) > _MOST_ELEMENTS or listed > _MOST_LISTED:
        return {}
    result.claims(budget.part(budget.left * 0.8))  # these matter more
    text, is_tight = bound_of(result, budget.part(_BOUND_SECONDS))
    return {BOUND: text.encode()} if is_tight and len(text) <= _MOST_BYTES else {}


def checker_source() -> bytes:
    """The stand-alone checker, as this installation has it."""
    return files(__package__).joinpath(CHECKER).read_bytes()


def sha256(data: bytes) -> str:
    """The hash that the manifest records."""
    return hashlib.sha256(data).hexdigest()


def _as_file(sheet: Sheet) -> Source:
    return Source(
        f"{sheet.name.lower().replace(' ', '-')}.csv", csv_bytes([sheet.titles, *sheet.rows])
    )


def _zipped(parts: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)  # dated 1980, and stored: compressors differ by version
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data)
    return packed.getvalue()
