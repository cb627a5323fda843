"""Every hook, and the values that plugins return from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import pluggy

if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace

    from apportion.budget import Budget
    from apportion.draft import Draft
    from apportion.exporting import Output
    from apportion.reduction.problem import Outcome, Problem
    from apportion.result import Result
    from apportion.source import Source
    from apportion.standards import Standard
    from apportion.study import Assignment

hookspec = pluggy.HookspecMarker("apportion")
hookimpl = pluggy.HookimplMarker("apportion")

Depth = Literal["full", "lossless", "none"]
"""How far a study is reduced. `full` keeps an optimum, `lossless` keeps every optimal or minimal
allocation, and `none` keeps every element and cut set, with trees turned into lists."""


@dataclass(frozen=True, eq=False)
class Importer:
    """Reads a format. `read` gets all of its files at once; a `fallback` is asked last.

    `unpack` is for a file that lists inputs and options, and returns those.
    """

    name: str
    description: str
    recognise: Callable[[Source], bool]
    read: Callable[[Sequence[Source], Draft], None] | None = None
    read_allocation: Callable[[Source], list[Assignment]] | None = None
    unpack: Callable[[Source], tuple[Sequence[str], Mapping[str, Any]]] | None = None
    fallback: bool = False


@dataclass(frozen=True, eq=False)
class Exporter:
    """Writes a result as the bytes of one file.

    `updates_input` allows an input file as the output, where it returns True for that file.
    `reports_failure` says that the format can show a failed check or an infeasible study.
    `explains` says that it works out claims and reasons, for which time must be kept.
    """

    name: str
    description: str
    endings: tuple[str, ...]
    render: Callable[[Result, Output], bytes]
    updates_input: Callable[[Source], bool] | None = None
    reports_failure: bool = False
    explains: bool = False


@dataclass(frozen=True, eq=False)
class Solver:
    """Solves one sub-problem, given a budget and a seed.

    `solve` must be picklable to run in parallel. `claims` says that it can minimise those.
    """

    name: str
    description: str
    solve: Callable[[Problem, Budget, int], Outcome]
    depth: Depth = "full"
    claims: bool = False


@dataclass(frozen=True, eq=False)
class Enumerator:
    """Yields each allocation of one kind for a sub-problem. `priced` ones get the real costs."""

    name: str
    description: str
    run: Callable[[Problem, Budget], Iterator[tuple[int, ...]]]
    depth: Depth = "lossless"
    priced: bool = False


@dataclass(frozen=True, eq=False)
class Command:
    """A subcommand. `configure` adds its arguments; `run` returns the exit code."""

    name: str
    description: str
    configure: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]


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
