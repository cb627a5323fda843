"""The standard that a study's own files define."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from apportion.hooks.registry import registry
from apportion.hooks.standards import standard_called
from apportion.reading.recognition import recognised
from apportion.study.agreement import confirm
from apportion.study.option_values import is_path, name_or_file
from apportion.study.standard import Standard
from apportion.support.errors import InputError
from apportion.support.questions import Answer, Question
from apportion.support.source import Source


def find_standard(name: str | os.PathLike[str]) -> Standard:
    """What --standard stands for: an installed standard, or the one that a file defines."""
    given = name_or_file(name)
    if names_file(given):
        return standard_in(Source.read(Path(given)))
    return standard_called(given)


def names_file(given: str) -> bool:
    """Whether the value of --standard is a file."""
    return is_path(given) and given.casefold() not in registry().standards.providers


def standard_in(source: Source) -> Standard:
    """The standard that a file must define."""
    if standard := defined_standard([source]):
        return standard
    raise InputError("this defines no standard; it needs name, levels and targets", source.place)


def defined_standard(sources: Iterable[Source], chosen: str | None = None) -> Standard | None:
    """The standard that these files define, if any does.

    Of several, the first with the `chosen` name counts. With no choice they must be the same.
    """
    found = []
    for source in sources:
        importer = recognised(source)
        if importer and importer.read_standard and (standard := importer.read_standard(source)):
            _refuse_taken_names(standard, source)
            confirm(standard, source.place)
            found.append((standard, source))
    for standard, source in found:
        if standard.name == chosen:
            return standard
        if chosen is None and standard.definition.split() != found[0][0].definition.split():
            raise _several_standards(found, source)
    return found[0][0] if found else None


def _several_standards(defined: list[tuple[Standard, Source]], source: Source) -> InputError:
    """Make the refusal of files that define different standards. A name can choose among them."""
    text = f"this and {defined[0][1].name} define different standards"
    names = [standard.name for standard, _ in defined]
    if len(set(names)) < len(names):
        return InputError(f"{text}; give --standard FILE", source.place)
    answers = [
        Answer(f"{standard.title}, from {file.name}", [("standard", standard.name)])
        for standard, file in defined
    ]
    return InputError.asking(Question.blocking("standards", names, text, source.place, answers))


def _refuse_taken_names(standard: Standard, source: Source) -> None:
    """A result must not pass for one under an installed standard, whose rules may be stricter."""
    for other in registry().standards:
        labels = [label.casefold() for label in (other.label, *other.other_labels)]
        if standard.name == other.name or standard.label.casefold() in labels:
            message = f"the name or the label is that of {other.title}; choose another"
            raise InputError(message, source.place)
