"""Checking the value of an option. Each reader raises ValueError with what the value must be."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from apportion.support.names import tidy

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
ALL_ORDERS = "all"
"""The value of --max-order that leaves nothing out, whatever a stored study says."""


def text(value: object) -> str:
    """Text as it is."""
    if not isinstance(value, str):
        raise ValueError("text")
    return value


def word(value: object) -> str:
    """Text in which case does not matter."""
    return text(value).strip().casefold()


def truth(value: object) -> bool:
    """A switch."""
    if str(value).strip().casefold() not in _TRUTH:
        raise ValueError("true or false")
    return _TRUTH[str(value).strip().casefold()]


def whole(lowest: int) -> Callable[[object], int]:
    """A reader of whole numbers from `lowest` up."""

    def read(value: object) -> int:
        if not str(value).strip().isdecimal() or int(str(value)) < lowest:
            raise ValueError(f"a whole number, {lowest} or more")
        return int(str(value))

    return read


def order(value: object) -> int | str:
    """Read the most members that a cut set may have, or the word for no limit."""
    if str(value).strip().casefold() == ALL_ORDERS:
        return ALL_ORDERS
    try:
        return whole(1)(value)
    except ValueError as error:
        raise ValueError(f"{error}, or {ALL_ORDERS}") from None


def two_or_three(value: object) -> int:
    """The size of a team of independent members."""
    return int(one_of("2", "3")(str(value)))


def seconds(value: object) -> float:
    """A length of time."""
    try:
        if 0 <= float(str(value)) < 1e9:
            return float(str(value))
    except ValueError:
        pass
    raise ValueError("a number of seconds, 0 or more")


def positive(value: object) -> float:
    """A number above 0."""
    with suppress(ValueError):
        if 0 < float(str(value)) < 1e9:
            return float(str(value))
    raise ValueError("a number above 0")


def probabilities(value: object) -> dict[str, float]:
    """A probability for each hazard. The name "" stands for all others."""
    with suppress(ValueError):
        found = {name: positive(own) for name, own in _by_name(value).items()}
        if max(found.values(), default=0) < 1:
            return found
    raise ValueError("above 0 and below 1, such as 1e-7, and given once for each hazard")


def whole_numbers(value: object) -> str:
    """A list of whole numbers from 1 up, as a text with commas."""
    try:
        return joined(sorted({whole(1)(own) for own in joined(value).split(",")}))
    except ValueError:
        raise ValueError("whole numbers from 1 up, with commas between") from None


def _list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def joined(value: object) -> str:
    """A list, or a text with commas, as such a text."""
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


def targets(value: object) -> dict[str, str | int]:
    """A level for each hazard. The name "" stands for all others."""
    # A number counts as text here, so that a standard that does not number its levels refuses it.
    return {name: str(level) for name, level in _by_name(value).items()}


def cost_lists(value: object) -> dict[str, str]:
    """For each element, a cost for each level, as a text with commas."""
    found = {tidy(name): joined(costs) for name, costs in _by_name(value).items()}
    if "" in found:
        raise ValueError("an element, then =, then a cost for each level")
    return found


def houses(value: object) -> dict[str, bool]:
    """A state for each house event."""
    return {name: truth(state) for name, state in _by_name(value).items()}


def roles(value: object) -> dict[str, str]:
    """Read what each sheet or column holds. A later entry wins, as one answer refines another."""
    entries = [value] if isinstance(value, Mapping) else _list(value)
    by_name = {
        tidy(name): word(role) for entry in entries for name, role in _by_name(entry).items()
    }
    if "" in by_name:
        raise ValueError("a name, then =, then what it holds")
    return by_name


def meanings(value: object) -> dict[str, str]:
    """Read what each text means. A meaning may be empty, or a relation such as >=."""
    if isinstance(value, Mapping):
        return {tidy(str(written)): tidy(remark(meant)) for written, meant in value.items()}
    by_text: dict[str, str] = {}
    for entry in _list(value):
        parts = re.fullmatch(r"(.*?)=([<>=]?=|[^=]*)", str(entry), re.DOTALL)
        if parts is None:
            raise ValueError("a text, then =, then what it means")
        if by_text.setdefault(tidy(parts[1]), tidy(parts[2])) != tidy(parts[2]):
            raise ValueError(f"given once for {parts[1]}")
    return by_text


def acceptances(value: object) -> dict[str, str]:
    """Read the ID of each accepted question, with its reason if it has one."""
    if isinstance(value, Mapping):
        return {word(identifier): remark(reason) for identifier, reason in value.items()}
    entries = (text(entry).partition("=") for entry in _list(value))
    return {word(identifier): reason.strip() for identifier, _, reason in entries}


def one_of(*choices: str) -> Callable[[object], str]:
    """A reader of one of these words."""

    def read(value: object) -> str:
        if word(value) not in choices:
            raise ValueError(" or ".join(choices))
        return word(value)

    return read


def names(value: object) -> list[str]:
    """One name or several. A name may hold commas, so they part nothing."""
    return [tidy(remark(name)) for name in _list(value)]


def names_in(entry: str) -> list[str]:
    """Return the names that one text lists: a line for each, or else with ; between them."""
    parts = entry.split("\n" if "\n" in entry else ";")
    return [tidy(part) for part in parts if tidy(part)]


def names_as_text(listed: list[str]) -> str:
    """Return the text from which `names_in` gets these names back."""
    return ("\n" if any(";" in name for name in listed) else "; ").join(listed)


def encoding(value: object) -> str:
    """The name of a code page."""
    try:
        b"a".decode(text(value), "ignore")
    except LookupError:
        raise ValueError("an encoding, such as cp1250") from None
    return text(value)


def paths(value: object) -> list[str]:
    """One file or several."""
    return [os.fspath(p) if isinstance(p, os.PathLike) else text(p) for p in _list(value)]


def name_or_file(value: object) -> str:
    """A name, in which case does not matter, or a path, which has a dot or a slash."""
    given = os.fspath(value) if isinstance(value, os.PathLike) else text(value).strip()
    return given if is_path(given) else given.casefold()


def is_path(name: str) -> bool:
    """Whether a name stands for a file."""
    return any(mark in name for mark in "./\\")


def remark(value: object) -> str:
    """Text for people, which may have been typed as a number or a date."""
    if isinstance(value, Mapping | list | tuple):
        raise ValueError("text")
    return str(value).strip()


def as_given(value: object) -> object:
    """A value that is checked where it is used."""
    return value
