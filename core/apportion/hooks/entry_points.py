"""The entry points of the group `apportion`.

Importing importlib.metadata and letting it parse every installed package takes longer than most
studies take to solve. So plain folders are scanned directly, and it is left the unusual cases.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from functools import reduce
from importlib import import_module

_GROUP = "apportion"


def declared() -> list[tuple[str, str]]:
    """The name of each plugin, and its `module` or `module:object`."""
    found = list(_in_folders())
    if not found or any(map(os.path.isfile, sys.path)):
        from importlib.metadata import entry_points

        found = [(entry.name, entry.value) for entry in entry_points(group=_GROUP)]
    return sorted(set(found))


def load(target: str) -> object:
    """The module or object that an entry point names."""
    module, _, inner = target.partition("[")[0].partition(":")
    return reduce(getattr, filter(None, inner.strip().split(".")), import_module(module.strip()))


def _in_folders() -> Iterator[tuple[str, str]]:
    seen = set()
    for folder in filter(os.path.isdir, (path or "." for path in sys.path)):
        for name in _listing(folder):
            package = name.rpartition(".")[0].partition("-")[0].lower()
            if name.endswith((".dist-info", ".egg-info")) and package not in seen:
                seen.add(package)  # the first on the path is the one that gets imported
                yield from _entries(os.path.join(folder, name, "entry_points.txt"))


def _listing(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []


def _entries(path: str) -> Iterator[tuple[str, str]]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            text = file.read()
    except OSError:
        return
    section = ""
    for line in map(str.strip, text.splitlines()):
        name, equals, target = map(str.strip, line.partition("="))
        if line.startswith("["):
            section = line
        elif section == f"[{_GROUP}]" and equals and not line.startswith("#"):
            yield name, target
