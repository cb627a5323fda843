"""Every hook. Each returns a list of values."""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from apportion.hooks.analyses import Analysis
from apportion.hooks.values import Command, Enumerator, Exporter, Importer, Solver
from apportion.study.standard import Standard

hookspec = pluggy.HookspecMarker("apportion")
hookimpl = pluggy.HookimplMarker("apportion")


@hookspec
def register_standards() -> Iterable[Standard] | None:
    """Offer standards for --standard."""


@hookspec
def register_importers() -> Iterable[Importer] | None:
    """Offer input formats."""


@hookspec
def register_exporters() -> Iterable[Exporter] | None:
    """Offer output formats for -o."""


@hookspec
def register_solvers() -> Iterable[Solver] | None:
    """Offer solvers for --solver."""


@hookspec
def register_enumerators() -> Iterable[Enumerator] | None:
    """Offer kinds of allocation for `enumerate --kind`."""


@hookspec
def register_commands() -> Iterable[Command] | None:
    """Offer subcommands."""


@hookspec
def register_analyses() -> Iterable[Analysis] | None:
    """Offer further analyses, whose findings go into every output."""
