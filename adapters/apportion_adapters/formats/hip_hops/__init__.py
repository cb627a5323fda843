"""HiP-HOPS: its results, and its models."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Assignment, Draft, Importer, Source


def _recognise(source: Source) -> bool:
    return source.xml_root in ("HiP-HOPS_Results", "Model")


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.hip_hops.folder import read

    read(sources, draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.formats.hip_hops.results import read_levels

    return read_levels(source)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("hip-hops", "HiP-HOPS results and models", _recognise, _read, _read_levels)]
