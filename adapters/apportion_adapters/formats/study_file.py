"""study.toml: a study's inputs and options, for version control."""

from __future__ import annotations

import re
from typing import Any

from apportion import InputError, hookimpl
from apportion.sdk import OPTIONS, Importer, Source

_OTHER_TOML = r"(^|[\r\n])\s*(\[+nodes\b|levels\s*=)"  # an architecture, or a standard


def _recognise(source: Source) -> bool:
    """Any text may have a line `author = ...`, so such keys count only in a .toml file."""
    if "=" not in source.head or re.search(_OTHER_TOML, source.head):
        return False
    is_toml = source.name.casefold().endswith(".toml")
    options = [o for o in OPTIONS if is_toml or o.stage not in ("opening", "document", "files")]
    names = (name for option in options for name in (option.name, *option.other_names))
    keys = "|".join(["inputs", "baseline", *names]).replace("_", "[-_]")
    return bool(re.search(rf"""(^|[\r\n])\s*(["']?({keys})["']?\s*=|\[({keys})\])""", source.head))


def _unpack(source: Source) -> tuple[list[str], dict[str, Any]]:
    from apportion_adapters.helpers.toml_files import read_toml

    options = read_toml(source)
    inputs = options.pop("inputs", [])
    inputs = [inputs] if isinstance(inputs, str) else inputs
    if not isinstance(inputs, list) or not all(isinstance(path, str) for path in inputs):
        raise InputError('inputs must be a list of files, such as ["cutsets.csv"]', source.place)
    return inputs, options


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("study", "study.toml: inputs and options", _recognise, unpack=_unpack)]
