"""Dynamic fault trees in the Galileo format (.dft)."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Draft, Importer, Source


def _recognise(source: Source) -> bool:
    statement = r'(^|[\r\n;/])\s*toplevel\s+("[^"\n]*"|[^\s";,]+)\s*;'
    return "toplevel" in source.head and bool(re.search(statement, source.head))


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.galileo.logic import read

    for source in sources:
        read(source, draft)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("galileo", "Galileo dynamic fault trees (.dft)", _recognise, _read)]
