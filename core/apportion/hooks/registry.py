"""Finds plugins through their entry points, built-in and third-party alike."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, Generic, Protocol, TypeVar, cast

import pluggy

from apportion.hooks import entry_points, specs, values
from apportion.study.standard import Standard
from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion


class _Named(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T", bound=_Named)


class Shelf(Generic[T]):
    """The values that one hook supplied, by name."""

    def __init__(self, kind: str, value_type: type[T]) -> None:
        self.kind = kind
        self.providers: dict[str, str] = {}
        self._type = value_type
        self._values: dict[str, T] = {}

    def __iter__(self) -> Iterator[T]:
        return iter(self._values.values())

    def add(self, value: T, provider: str) -> None:
        if not isinstance(value, self._type):
            raise TypeError(f"{value!r} is not a {self._type.__name__}")
        if value.name in self._values:
            raise ValueError(f"there is already a {self.kind} named '{value.name}'")
        self._values[value.name] = value
        self.providers[value.name] = provider

    def get(self, name: str, place: Place = NOWHERE) -> T:
        for spelling in (name, name.casefold()):
            if spelling in self._values:
                return self._values[spelling]
        hint, choices = suggestion(name, self._values), ", ".join(sorted(self._values))
        raise InputError(f"unknown {self.kind} '{name}'{hint}; choose from {choices}", place)


class Registry:
    """Everything that the installed plugins offer. One that fails leaves a warning."""

    def __init__(self) -> None:
        self.standards = Shelf("standard", Standard)
        self.importers = Shelf("importer", values.Importer)
        self.exporters = Shelf("exporter", values.Exporter)
        self.solvers = Shelf("solver", values.Solver)
        self.enumerators = Shelf("enumerator", values.Enumerator)
        self.commands = Shelf("command", values.Command)
        self.warnings: list[str] = []
        self._manager = pluggy.PluginManager("apportion")
        self._manager.add_hookspecs(specs)

    def register(self, plugin: object, name: str) -> None:
        """Add a module or object with `hookimpl` functions."""
        self._manager.register(plugin, name)
        # Each plugin is asked on its own, so that a fault is laid at the right door.
        for hook in self._manager.get_hookcallers(plugin) or ():
            shelf = getattr(self, hook.name.removeprefix("register_"), None)
            if not isinstance(shelf, Shelf):
                raise TypeError(f"there is no hook named '{hook.name}'")
            for own in hook.get_hookimpls():
                for value in (own.plugin is plugin and cast(Any, own.function())) or ():
                    shelf.add(value, name)


@cache
def registry() -> Registry:
    """The installed plugins, loaded on first use."""
    found = Registry()
    # Built-in ones go first, so that no other plugin can take over one of their names.
    own = ("apportion.", "apportion_adapters.", "apportion_plugins.")
    for name, target in sorted(entry_points.declared(), key=lambda e: not e[1].startswith(own)):
        try:
            found.register(entry_points.load(target), name)
        except (Exception, SystemExit) as error:
            found.warnings.append(
                f"plugin '{name}' failed to load: {type(error).__name__}: {error}"
            )
    return found


def register(plugin: object, name: str) -> None:
    """Add a plugin that has no entry point, such as one inside a host tool."""
    registry().register(plugin, name)


def standards() -> list[Standard]:
    """The standards that are installed."""
    return list(registry().standards)
