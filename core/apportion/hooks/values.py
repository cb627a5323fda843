"""The values that plugins return from their hooks."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from apportion.problem.problem import Depth, Outcome, Problem
from apportion.result.findings import Findings
from apportion.result.result import Result
from apportion.study.draft import Draft
from apportion.study.model import Model
from apportion.study.records import Assignment
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.source import Source


@dataclass(frozen=True, eq=False)
class Importer:
    """Reads a format. `read` gets all of its files at once; a `fallback` is asked last.

    `unpack` is for a file that lists inputs and options, and returns those. `read_standard` returns
    the standard that a file defines, if it defines one; it is called before any file is read.
    `find_allocation` is `read_allocation` for a file in which levels stand among other things. It
    also gets the options, and the model if there is one yet. `ask_allocation` is for a file that
    may raise questions: it gets a draft with the options to `ask` on, and the study's names.
    `hint` says what a file that nobody recognised lacks, if it is nearly in this format. If the
    user names such a file and it `may_hold` this format, `read` gets it, to ask what it is.
    """

    name: str
    description: str
    recognise: Callable[[Source], bool]
    read: Callable[[Sequence[Source], Draft], None] | None = None
    read_allocation: Callable[[Source], list[Assignment]] | None = None
    unpack: Callable[[Source], tuple[Sequence[str], Mapping[str, Any]]] | None = None
    fallback: bool = False
    read_standard: Callable[[Source], Standard | None] | None = None
    hint: Callable[[Source], str] | None = None
    find_allocation: (
        Callable[[Source, Mapping[str, Any], Model | None], list[Assignment]] | None
    ) = None
    ask_allocation: Callable[[Source, Draft, Collection[str]], list[Assignment]] | None = None
    may_hold: Callable[[Source], bool] | None = None


class Output(NamedTuple):
    """The file being written. `replaces` is the input at that path, if there is one."""

    path: Path
    budget: Budget
    warnings: list[str]
    replaces: Source | None = None


@dataclass(frozen=True, eq=False)
class Exporter:
    """Writes a result as the bytes of one file.

    `updates_input` allows an input file as the output, where it returns True for that file.
    `reports_failure` says that the format can show a failed check or an infeasible study.
    `explains` says that it works out claims and reasons, for which time must be kept.
    `render_findings` writes what one analysis found, with no allocation.
    """

    name: str
    description: str
    endings: tuple[str, ...]
    render: Callable[[Result, Output], bytes]
    updates_input: Callable[[Source], bool] | None = None
    reports_failure: bool = False
    explains: bool = False
    render_findings: Callable[[Study, Findings, Output], bytes] | None = None


@dataclass(frozen=True, eq=False)
class Solver:
    """Solves one sub-problem, given a budget and a seed.

    `solve` must be picklable to run in parallel. `claims` says that it can minimise those.
    `proves` says that its bounds are proofs, so the core need not search trees to disprove them.
    """

    name: str
    description: str
    solve: Callable[[Problem, Budget, int], Outcome]
    depth: Depth = "full"
    claims: bool = False
    proves: bool = False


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
