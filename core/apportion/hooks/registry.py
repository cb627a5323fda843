"""Finds plugins through their entry points, built-in and third-party alike."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import entry_points
from typing import Any, Generic, Protocol, TypeVar, cast

import pluggy

from apportion.hooks import specs, values
from apportion.hooks.analyses import Analysis
from apportion.study.standard import Standard
from apportion.support.errors import NOWHERE, InputError, Place
from apportion.support.names import suggestion

_GROUP = "apportion"
_BUILT_IN = "apportion."
"""Starts the names of our own entry points, so that no other plugin's name can shadow one."""


class _Named(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T", bound=_Named)


class Catalogue(Generic[T]):
    """The values of one kind that plugins offer, by name. `providers` names each one's plugin."""

    def __init__(self, kind: str, value_type: type[T]) -> None:
        self.kind = kind
        self.providers: dict[str, str] = {}
        self._type = value_type
        self._values: dict[str, T] = {}
        self._yielding: set[str] = set()

    def __iter__(self) -> Iterator[T]:
        return iter(sorted(self._values.values(), key=lambda value: value.name in self._yielding))

    def add(self, value: T, provider: str, *, yields: bool = False) -> None:
        """Take in a value. Its name must be free, or held by one that `yields` to others."""
        if not isinstance(value, self._type):
            raise TypeError(f"{value!r} is not a {self._type.__name__}")
        if value.name in self._values and value.name not in self._yielding:
            raise ValueError(f"there is already a {self.kind} named '{value.name}'")
        self._values[value.name] = value
        self.providers[value.name] = provider
        self._yielding = self._yielding - {value.name} | ({value.name} if yields else set())

    def get(self, name: str, place: Place = NOWHERE) -> T:
        """The value that a user named, or an error that lists the choices."""
        for spelling in (name, name.casefold()):
            if spelling in self._values:
                return self._values[spelling]
        hint, choices = suggestion(name, self._values), ", ".join(sorted(self._values))
        raise InputError(f"unknown {self.kind} '{name}'{hint}; choose from {choices}", place)


class Registry:
    """Everything that the installed plugins offer. One that fails leaves a warning."""

    def __init__(self) -> None:
        self.standards = Catalogue("standard", Standard)
        self.importers = Catalogue("importer", values.Importer)
        self.exporters = Catalogue("exporter", values.Exporter)
        self.solvers = Catalogue("solver", values.Solver)
        self.enumerators = Catalogue("enumerator", values.Enumerator)
        self.commands = Catalogue("command", values.Command)
        self.analyses = Catalogue("analysis", Analysis)
        self.warnings: list[str] = []
        self._manager = self._loaded_manager()
        # Built-in ones go first, so that no other plugin can take the name of one of their values.
        names = (name for name, _ in self._manager.list_name_plugin())
        for name in sorted(names, key=lambda name: (not name.startswith(_BUILT_IN), name)):
            with self._warning_of_failure(name):
                self._collect(name)

    def register(self, plugin: object, name: str) -> None:
        """Add a module or object with `hookimpl` functions."""
        self._manager.register(plugin, name)
        self._collect(name)

    def _loaded_manager(self) -> pluggy.PluginManager:
        manager = _new_manager()
        try:
            manager.load_setuptools_entrypoints(_GROUP)
        except (Exception, SystemExit):
            # pluggy stops at the first fault. One by one is slower, but shows whose fault it is.
            manager = _new_manager()
            for name in sorted(entry_points(group=_GROUP).names):
                with self._warning_of_failure(name):
                    manager.load_setuptools_entrypoints(_GROUP, name)
        return manager

    def _collect(self, name: str) -> None:
        """Call one plugin's hooks on their own, so that a fault is laid at the right door."""
        plugin = self._manager.get_plugin(name)
        for hook in self._manager.get_hookcallers(plugin) or ():
            catalogue = getattr(self, hook.name.removeprefix("register_"), None)
            if not isinstance(catalogue, Catalogue):
                raise TypeError(f"there is no hook named '{hook.name}'")
            for implementation in hook.get_hookimpls():
                if implementation.plugin is plugin:
                    for value in cast(Any, implementation.function()) or ():
                        provider = name.removeprefix(_BUILT_IN)
                        catalogue.add(value, provider, yields=implementation.trylast)

    @contextmanager
    def _warning_of_failure(self, name: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            self.warnings.append(f"plugin '{name}' failed to load: {type(error).__name__}: {error}")


def _new_manager() -> pluggy.PluginManager:
    manager = pluggy.PluginManager(_GROUP)
    manager.add_hookspecs(specs)
    return manager


@cache
def registry() -> Registry:
    """The installed plugins, loaded on first use."""
    return Registry()


def register(plugin: object, name: str) -> None:
    """Add a plugin that has no entry point, such as one inside a host tool."""
    registry().register(plugin, name)


def analyses() -> list[Analysis]:
    """The installed analyses, in the order in which they rewrite the logic."""
    return sorted(registry().analyses, key=lambda analysis: analysis.order)
