"""Public names that are imported when they are first asked for, so that commands start quickly."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module


def on_first_use(module: str, homes: Mapping[str, str]) -> Callable[[str], object]:
    """A module's `__getattr__`, given the module in which each such name is defined."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return getattr(import_module(homes[name]), name)

    return find
