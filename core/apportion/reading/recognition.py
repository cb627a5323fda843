"""Finding the importer for a file by its content."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from apportion.hooks.registry import registry
from apportion.hooks.values import Importer
from apportion.support.errors import InputError
from apportion.support.source import Source

_RECOGNISED: WeakKeyDictionary[Source, Importer | None] = WeakKeyDictionary()


def recognised(source: Source) -> Importer | None:
    """The importer that knows this file, if any does."""
    if not _RECOGNISED.get(source):  # under another standard, more titles may be known
        importers = sorted(registry().importers, key=lambda importer: importer.fallback)
        _RECOGNISED[source] = next((own for own in importers if own.recognise(source)), None)
    return _RECOGNISED[source]


def importer_for(source: Source) -> Importer:
    """The importer that knows this file, or an error that says what is wrong with it."""
    if not source.head.strip() and not source.data.strip(b"\0\xff\xfe\xef\xbb\xbf \t\r\n"):
        raise InputError("the file is empty", source.place)
    importer = recognised(source)
    if importer is None:
        first = "".join(filter(str.isprintable, source.head.strip()[:60].partition("\n")[0]))
        what = f"XML with the root <{source.xml_root}>" if source.xml_root else f'"{first}"'
        raise InputError(
            f"no format is recognised in {what}. A table needs a header row with known column "
            "names; `apportion plugins` lists the formats",
            source.place.at(1),
        )
    return importer
