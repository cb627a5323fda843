"""Finding the importer for a file by its content."""

from __future__ import annotations

from apportion.errors import InputError
from apportion.hooks import Importer
from apportion.registry import registry
from apportion.source import Source


def recognised(source: Source) -> Importer | None:
    """The importer that knows this file, if any does."""
    importers = sorted(registry().importers, key=lambda importer: importer.fallback)
    return next((importer for importer in importers if importer.recognise(source)), None)


def importer_for(source: Source) -> Importer:
    """The importer that knows this file, or an error that says what is wrong with it."""
    if not source.head.strip() and not source.data.strip(b"\0\xff\xfe\xef\xbb\xbf \t\r\n"):
        raise InputError("the file is empty", source.place)
    importer = recognised(source)
    if importer is None:
        what = f"XML with the root <{source.xml_root}>" if source.xml_root else "this content"
        message = f"no importer recognises {what}; `apportion plugins` lists the formats"
        raise InputError(message, source.place)
    return importer
