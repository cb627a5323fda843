"""Writing a changed model into its own file's text, so that comments and layout stay."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import tomlkit

from apportion_plugins.architecture.model import LEVELS, Architecture, Edge, Node, Resource
from apportion_plugins.architecture.reading import FORMAT_VERSION


def changed_text(text: str, old: Architecture, new: Architecture) -> str:
    """`text` is the TOML that `old` was read from."""
    document = tomlkit.parse(text)
    document["format_version"] = FORMAT_VERSION
    for key, before, after in (("edges", old.edges, new.edges), ("links", old.links, new.links)):
        if before != after:
            paths = tomlkit.array()
            paths.extend(_paths(after))
            document[key] = paths.multiline(True)
    for key in ("nodes", "resources"):
        was, now = getattr(old, key), getattr(new, key)
        if was != now:
            section = document.setdefault(key, tomlkit.table())
            for name in was.keys() - now.keys():
                del section[name]
            for name, entry in now.items():
                if was.get(name) != entry:
                    section[name] = _inline(entry)
    return tomlkit.dumps(document)


def _inline(entry: Node | Resource) -> Any:
    table = tomlkit.inline_table()
    table.update(type=entry.kind, asil=LEVELS[entry.asil])
    for key, value in list(entry._asdict().items())[2:]:
        if key == "costs" and value:
            table[key] = [tomlkit.value(format(cost, "f")) for cost in value]
        elif value not in (None, ()):
            table[key] = list(value) if isinstance(value, tuple) else value
    return table


def _paths(edges: Sequence[Edge]) -> list[str]:
    """Edges that follow on from each other make one line. Their order is kept."""
    paths: list[list[str]] = []
    for start, end in edges:
        if paths and paths[-1][-1] == start and len(" -> ".join(paths[-1])) < 70:
            paths[-1].append(end)
        else:
            paths.append([start, end])
    return [" -> ".join(path) for path in paths]
