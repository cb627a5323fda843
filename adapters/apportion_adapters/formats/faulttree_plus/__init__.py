"""Isograph FaultTree+ and Reliability Workbench. Not checked against a real export."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Assignment, Draft, Importer, Source

ROOTS = ("XMLExport", "XMLDataSet")


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.faulttree_plus.dataset import read_xml

    for source in sources:
        read_xml(source, draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.formats.faulttree_plus.levels import read_notes

    return read_notes(source)


@hookimpl
def register_importers() -> list[Importer]:
    description = "FaultTree+ XML exports, in both dialects"
    return [
        Importer("faulttree-plus", description, lambda s: s.xml_root in ROOTS, _read, _read_levels)
    ]
