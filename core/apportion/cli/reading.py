"""From a command's arguments to a study, a budget and output paths."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from apportion.api.exporting import input_files
from apportion.reading.loading import read_files
from apportion.render import terminal
from apportion.study.options import OPTIONS
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import InputError, Place
from apportion.support.files import check_writable, split_output


def options_in(arguments: Namespace) -> dict[str, Any]:
    """The value of each option's flag. None means that it was not given."""
    return {option.name: getattr(arguments, option.name, None) for option in OPTIONS}


def study_and_budget(arguments: Namespace) -> tuple[Study, Budget]:
    """The study, and what is left of the time limit after reading it."""
    study = read_files(arguments.inputs, options_in(arguments))
    limit = study.settings.get("time_limit", DEFAULT_TIME_LIMIT)
    terminal.expect(limit)
    return study, Budget(max(0.0, limit - terminal.elapsed()), terminal.progress)


def own_outputs(
    arguments: Namespace, study: Study, formats: Sequence[str]
) -> list[tuple[str, Path]]:
    """The format and path of each -o, for a command that writes something other than a result."""
    found = []
    for name, path in map(split_output, arguments.output or ()):
        name = name or path.suffix.lower().lstrip(".")
        if name not in formats:
            raise InputError(f"this command writes .{', .'.join(formats)}", Place(str(path)))
        check_writable(path, [source.path for source in input_files(study)])
        found.append((name, path))
    return found
