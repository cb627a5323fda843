"""Sequence files (.seq) of Cecilia OCAS and other AltaRica tools."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Draft, Importer, Source


def _recognise(source: Source) -> bool:
    return "(" in source.head and bool(
        re.search(r"(products|orders)\s*\(\s*M[CS]S\s*\(", source.head)
    )


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.cecilia.sequences import read

    draft.default_by = "component"
    for source in sources:
        read(source, draft)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("cecilia", "Cecilia/AltaRica sequence files (.seq)", _recognise, _read)]
