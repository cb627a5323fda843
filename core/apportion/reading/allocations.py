"""Allocations that users bring: to check, or as a baseline."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from apportion.reading.recognition import importer_for
from apportion.study.draft import Draft
from apportion.study.model import Model
from apportion.study.records import Assignment, Level
from apportion.support.errors import InputError
from apportion.support.questions import Question
from apportion.support.source import Source

Given = Mapping[str, Level] | Sequence[Assignment] | Source | str | os.PathLike[str]
"""Levels by element, or a file that holds them."""


class GivenLevels(NamedTuple):
    """The rows of an allocation, the file that they came from, and what was not understood."""

    rows: list[Assignment]
    source: Source | None = None
    questions: Sequence[Question] = ()


def read_allocation(given: Given, options: Mapping[str, Any], model: Model) -> GivenLevels:
    """Read an allocation for a model."""
    names = {*model.component_of, *model.component_of.values(), *model.conditions}
    return read_into(Draft((), options), given, names, model)


def read_into(
    draft: Draft, given: Given, names: Collection[str], model: Model | None = None
) -> GivenLevels:
    """Read an allocation for a study with these `names`, under the options of a spare draft."""
    if isinstance(given, Mapping):
        return GivenLevels([Assignment(name, level) for name, level in given.items()])
    if isinstance(given, str | os.PathLike):
        given = Source.read(Path(given), encoding=draft.option("encoding"))
    if not isinstance(given, Source):
        return GivenLevels(list(given))
    importer = importer_for(given)
    if importer.ask_allocation:
        rows = importer.ask_allocation(given, draft, names)
    elif importer.find_allocation:
        rows = importer.find_allocation(given, draft.options, model)
    else:
        rows = importer.read_allocation(given) if importer.read_allocation else []
    if not rows:
        message = "there is no allocation in it, such as a table with the columns Element and Level"
        raise InputError(message, given.place)
    return GivenLevels(rows, given, draft.questions)
