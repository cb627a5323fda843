"""The files that the page offers. None is ever written beside the user's own."""

from __future__ import annotations

import io
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import tomlkit

import apportion
from apportion import InputError
from apportion.sdk import Source, exporters, some
from apportion_plugins.page.run import Run

STUDY = "study"
_EXPORT_SECONDS = 30


class Download(NamedTuple):
    """A file on offer. One that `saves` the choices can be solved again."""

    exporter: str
    name: str
    title: str
    saves: bool = False
    is_rare: bool = False


def on_offer(run: Run) -> list[Download]:
    """What can be downloaded now, the most used first."""
    sources, result = run.plan.given.sources, run.result
    if not sources:
        return []
    stem = PurePosixPath(sources[0].name).stem
    offers = [Download(STUDY, f"{stem}-study.zip", "Your files and choices, with study.toml", True)]
    if result is None:
        return offers
    usable = {own.name: own for own in exporters() if result.valid or own.reports_failure}
    editable = usable["xlsx"].updates_input if "xlsx" in usable else None
    book = next((own for own in sources if editable and editable(own)), None)
    ending = ".xlsm" if book and book.name.lower().endswith(".xlsm") else ".xlsx"
    offers = [
        Download("xlsx", f"{stem}-allocated{ending}", "Workbook, with your choices", True),
        Download("html", f"{stem}-report.html", "Report"),
        Download("evidence", f"{stem}-evidence.zip", "Evidence"),
        *offers,
        Download("csv", f"{stem}-levels.csv", "Allocation as a table"),
        Download("register", f"{stem}-register.csv", "Independence register"),
    ]
    common = {offer.exporter for offer in offers}
    others = [own for own in usable.values() if own.name not in common and own.endings]
    offers += (
        Download(own.name, PurePosixPath(source.name).name, "Your file, with the levels")
        for own in others
        for source in sources
        if own.updates_input and own.updates_input(source)
    )
    offers += (
        Download(own.name, stem + own.endings[0], own.description, is_rare=True)
        for own in others
        if not (own.updates_input and any(map(own.updates_input, sources)))
    )
    return [offer for offer in offers if offer.exporter in (STUDY, *usable)]


def made(run: Run, offer: Download) -> tuple[bytes, list[str]]:
    """The bytes of a file on offer, and warnings about it."""
    if offer.exporter == STUDY:
        return _study_folder(run), _left_behind(run)
    if run.result is None:
        raise InputError("there is no result yet")
    with run.explaining, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / offer.name
        target = f"{offer.exporter}:{path}"
        warnings = apportion.export(run.result, target, time_limit=_EXPORT_SECONDS)
        return path.read_bytes(), warnings


def _left_behind(run: Run) -> list[str]:
    """Warn of the files of a folder that were not read, since no question will recall them."""
    names = [source.name for source in run.plan.given.unread]
    return [f"the download lacks {some(names)}, which could not be read"] if names else []


def _study_folder(run: Run) -> bytes:
    """A zip file with all inputs, and a study.toml that lists them with the options."""
    inputs = run.plan.inputs()
    if run.study and run.study.origin:  # it also has the files that others refer to
        known = {source.name for source in inputs.sources}
        more = [source for source in run.study.origin.sources if source.name not in known]
        inputs = replace(inputs, sources=[*inputs.sources, *more])
    flat = inputs.flattened()
    files = {f"inputs/{source.name}": source for source in flat.sources}
    settings = {"format_version": 1, "inputs": list(files), **flat.options}
    if isinstance(baseline := settings.get("baseline"), Source):
        settings["baseline"] = f"baseline/{baseline.name}"
        files[f"baseline/{baseline.name}"] = baseline
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("study.toml", tomlkit.dumps(settings))
        for name, source in files.items():
            archive.writestr(name, source.packed or source.data)
    return packed.getvalue()
