"""Fault trees of CAFTA and FTREX (.ftp)."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Draft, Importer, Source


def _recognise(source: Source) -> bool:
    """A long file may have neither its first directive nor its ENDTREE in the head."""
    head = source.head
    if head.lstrip().startswith("**CHAR") or (
        "ENDTREE" in head and "ENDTREE" in map(str.strip, head.splitlines())
    ):
        return True
    lines = [own.split() for own in head[:4000].splitlines() if own[:1].strip() and own[:2] != "**"]
    return len(lines) > 2 and all(words[1:2] in (["+"], ["*"]) for words in lines[:3])


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.cafta.reading import read

    for source in sources:
        read(source, draft)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("cafta", "CAFTA and FTREX fault trees (.ftp)", _recognise, _read)]
