"""Allocations that users bring: to check, or as a baseline."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from apportion.reading.recognition import importer_for
from apportion.study.model import Model
from apportion.study.records import Assignment, Level
from apportion.support.errors import InputError
from apportion.support.source import Source

Given = Mapping[str, Level] | Sequence[Assignment] | Source | str | os.PathLike[str]
"""Levels by element, or a file that holds them."""


def assignments(
    given: Given, options: Mapping[str, Any], model: Model | None = None
) -> tuple[list[Assignment], Source | None]:
    """The rows of an allocation, and the file that they came from."""
    if isinstance(given, Mapping):
        return [Assignment(name, level) for name, level in given.items()], None
    if isinstance(given, str | os.PathLike):
        given = Source.read(Path(given))
    if not isinstance(given, Source):
        return list(given), None
    importer = importer_for(given)
    if importer.find_allocation:
        rows = importer.find_allocation(given, options, model)
    else:
        rows = importer.read_allocation(given) if importer.read_allocation else []
    if not rows:
        message = "there is no allocation in it, such as a table with the columns Element and Level"
        raise InputError(message, given.place)
    return rows, given
