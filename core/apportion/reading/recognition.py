"""Finding the importer for a file by its content."""

from __future__ import annotations

import re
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
    possible = (
        other for other in registry().importers if other.may_hold and other.may_hold(source)
    )
    importer = recognised(source) or next(possible, None)
    if importer is None:
        raise InputError(_unrecognised(source), source.place.at(1))
    return importer


def _unrecognised(source: Source) -> str:
    formats = "`apportion plugins` lists the formats"
    if source.xml_root:
        return f"no format is recognised in XML with the root <{source.xml_root}>; {formats}"
    if source.data.startswith(b"%PDF") or re.search("[\0-\x08\x0e-\x19]", source.head):
        return f"no format is recognised in this file, which is not text; {formats}"
    first = " ".join(source.head.strip().splitlines()[0].split())
    first = "".join(filter(str.isprintable, first[:60])) + "..." * (len(first) > 60)
    hints = (importer.hint(source) for importer in registry().importers if importer.hint)
    return " ".join([f'no format is recognised in "{first}".', *filter(None, hints), formats])
