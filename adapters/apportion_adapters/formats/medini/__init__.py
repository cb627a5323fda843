"""Ansys medini analyze projects (.mprx)."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Draft, Importer, Source


def _recognise(source: Source) -> bool:
    if not source.data.startswith(b"PK"):
        return False
    from apportion_adapters.helpers.archives import kind_of_zip

    return kind_of_zip(source) == ".mprx"


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.medini.reading import read

    for source in sources:
        read(source, draft)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("medini", "Ansys medini analyze projects (.mprx)", _recognise, _read)]
