"""The options of a study, as flags, study files, workbooks and Python callers give them."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion

STUDY_OPTIONS = ("costs", "by", "cost_per", "count_modes", "dal_rule", "max_order")
SOLVE_OPTIONS = ("solver", "time_limit", "seed", "jobs", "objective")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("text")
    return value


def _word(value: object) -> str:
    return _text(value).strip().casefold()


def _truth(value: object) -> bool:
    if str(value).strip().casefold() not in _TRUTH:
        raise ValueError("true or false")
    return _TRUTH[str(value).strip().casefold()]


def _whole(lowest: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        if not str(value).strip().isdecimal() or int(str(value)) < lowest:
            raise ValueError(f"a whole number, {lowest} or more")
        return int(str(value))

    return read


def _seconds(value: object) -> float:
    try:
        if 0 <= float(str(value)) < 1e9:
            return float(str(value))
    except ValueError:
        pass
    raise ValueError("a number of seconds, 0 or more")


def _list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _joined(value: object) -> str:
    return ",".join(map(str, _list(value)))


def _by_name(value: object) -> dict[str, Any]:
    """A mapping, or "NAME=VALUE" texts; a bare value gets the name ""."""
    if isinstance(value, Mapping):
        return {str(name): item for name, item in value.items()}
    found: dict[str, Any] = {}
    for item in _list(value):
        name, _, setting = (part.strip() for part in str(item).rpartition("="))
        if found.setdefault(name, setting) != setting:
            raise ValueError(f"given once for {name or 'all'}")
    return found


def _targets(value: object) -> dict[str, str | int]:
    # A number counts as text here, so that a standard that does not number its levels refuses it.
    return {name: str(level) for name, level in _by_name(value).items()}


def _houses(value: object) -> dict[str, bool]:
    return {name: _truth(state) for name, state in _by_name(value).items()}


def _encoding(value: object) -> str:
    try:
        b"a".decode(_text(value), "ignore")
    except LookupError:
        raise ValueError("an encoding, such as cp1250") from None
    return _text(value)


def _paths(value: object) -> list[str]:
    return [os.fspath(p) if isinstance(p, os.PathLike) else _text(p) for p in _list(value)]


_READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("standard", "by", "cost_per", "dal_rule"), _word),
    **dict.fromkeys(("format", "separator", "solver"), _text),
    **dict.fromkeys(("baseline", "allocation"), lambda value: value),
    **dict.fromkeys(("max_order", "jobs"), _whole(1)),
    **dict.fromkeys(("costs", "objective"), _joined),
    "target": _targets,
    "house": _houses,
    "count_modes": _truth,
    "encoding": _encoding,
    "time_limit": _seconds,
    "seed": _whole(0),
    "output": _paths,
}


OPTION_NAMES = frozenset(_READERS)


def read_options(options: Mapping[str, Any], place: Place = NOWHERE) -> dict[str, Any]:
    """Options under their Python names, with checked values. None means not given."""
    found = {}
    for spelling, value in options.items():
        name = "_".join(spelling.casefold().replace("-", " ").split())
        name = {"targets": "target", "outputs": "output"}.get(name, name)
        if name not in _READERS:
            raise InputError(f"unknown option '{spelling}'{suggestion(name, _READERS)}", place)
        try:
            if value is not None:
                found[name] = _READERS[name](value)
        except ValueError as error:
            flag = name.replace("_", "-")
            raise InputError(f"option {flag} is {value!r}; it must be {error}", place) from None
    return found


def overlaid(weak: Mapping[str, Any], strong: Mapping[str, Any]) -> dict[str, Any]:
    """Both sets of options; `strong` wins, name by name for targets and house events."""
    options = {**weak, **strong}
    for name in ("target", "house"):
        if name in weak and name in strong and "" not in strong[name]:
            options[name] = {**weak[name], **strong[name]}
    return options
