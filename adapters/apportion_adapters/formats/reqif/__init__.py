"""ReqIF, for requirements tools: levels are written into it, and read back as an allocation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from apportion import Result, hookimpl
from apportion.sdk import Assignment, Draft, Exporter, Importer, Model, Output, Source, TableUse


def _recognise(source: Source) -> bool:
    if not source.data.startswith(b"PK"):
        return source.xml_root == "REQ-IF"
    from apportion_adapters.helpers.archives import kind_of_zip

    return kind_of_zip(source) == ".reqifz"


def _read(sources: Sequence[Source], draft: Draft) -> None:
    """Add nothing to the study, but refuse a damaged file, and ask about what is not read."""
    from apportion_adapters.formats.reqif.document import documents
    from apportion_adapters.formats.reqif.unread import ask_about_documents
    from apportion_adapters.helpers.postponing import when_tables_are_read

    for source in sources:
        parts = documents(source)
        when_tables_are_read(partial(ask_about_documents, parts, draft), draft)
        count = sum(len(document.requirements) for document in parts)
        why = "only a place for the levels; those in it do not bind"
        draft.tables.append(TableUse(source.place, "reqif", why, count))


def _levels(source: Source, options: Mapping[str, Any], model: Model | None) -> list[Assignment]:
    from apportion_adapters.formats.reqif.reading import read_levels

    return read_levels(source, options, model)


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.formats.reqif.writing import render

    origin = result.study.origin
    return render(result, output, list(filter(_recognise, origin.sources if origin else ())))


@hookimpl
def register_importers() -> list[Importer]:
    description = "requirements (.reqif, .reqifz), to write levels into or to check"
    return [Importer("reqif", description, _recognise, _read, find_allocation=_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "ReqIF: the input with levels, or new requirements for elements and claims"
    endings = (".reqif", ".reqifz")
    return [Exporter("reqif", description, endings, _render, _recognise, explains=True)]
