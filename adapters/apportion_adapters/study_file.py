"""study.toml: a study's inputs and options, for version control."""

from __future__ import annotations

import re
from typing import Any

from apportion import InputError, hookimpl
from apportion.sdk import Importer, Source

_KEY = (
    r"""(^|[\r\n])\s*["']?(inputs|standard|targets?|costs|by|solver|objective|dal[-_]rule|"""
    r"""time[-_]limit|cost[-_]per|max[-_]order|count[-_]modes|baseline|seed)["']?\s*=|"""
    r"""(^|[\r\n])\s*\[targets?\]"""
)


def _recognise(source: Source) -> bool:
    return (
        "=" in source.head
        and bool(re.search(_KEY, source.head))
        and not re.search(r"[\r\n]\s*\[+nodes\b", source.head)
    )


def _unpack(source: Source) -> tuple[list[str], dict[str, Any]]:
    from apportion_adapters.toml_files import read_toml

    options = read_toml(source)
    inputs = options.pop("inputs", [])
    inputs = [inputs] if isinstance(inputs, str) else inputs
    if not isinstance(inputs, list) or not all(isinstance(path, str) for path in inputs):
        raise InputError('inputs must be a list of files, such as ["cutsets.csv"]', source.place)
    return inputs, options


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("study", "study.toml: inputs and options", _recognise, unpack=_unpack)]
