"""`--standard FILE.toml`: a standard defined with no code."""

from __future__ import annotations

import re

from apportion import hookimpl
from apportion.sdk import Importer, Source, Standard


def _recognise(source: Source) -> bool:
    return "=" in source.head and bool(re.search(r"(^|[\r\n])\s*levels\s*=\s*\[", source.head))


def _read(source: Source) -> Standard:
    from apportion_adapters.formats.standard_file.reading import read_standard

    return read_standard(source)


@hookimpl(trylast=True)
def register_importers() -> list[Importer]:
    description = "a TOML file that defines a standard"
    return [Importer("standard", description, _recognise, read_standard=_read)]
