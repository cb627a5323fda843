"""Public names that load their module on first use, so that the command starts quickly."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module


def lazy_names(namespace: dict[str, object], modules: dict[str, str]) -> Callable[[str], object]:
    """A module's `__getattr__`, given the names that each private module supplies."""
    homes = {name: module for module, names in modules.items() for name in names.split()}

    def get(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{namespace['__name__']}' has no attribute '{name}'")
        namespace[name] = getattr(import_module(f"apportion.{homes[name]}"), name)
        return namespace[name]

    return get
