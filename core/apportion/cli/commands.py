"""The core's commands and their arguments."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib import import_module

from apportion.cli.flags import add_flag, add_stages, add_study_arguments
from apportion.cli.plugins import run_plugins
from apportion.cli.results import run_check, run_solve
from apportion.hooks.registry import registry
from apportion.hooks.specs import hookimpl
from apportion.hooks.values import Command


def _study(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _result(parser: ArgumentParser) -> None:
    _study(parser)
    endings = " ".join(sorted(e.endings[0] for e in registry().exporters if e.endings))
    add_flag(parser, "output", f"{endings}, or NAME:FILE; repeatable")
    add_flag(parser, "baseline")
    parser.add_argument("--claims", action="store_true", help="list the independence claims")
    add_stages(parser, "document header", "document")


def _solve(parser: ArgumentParser) -> None:
    _result(parser)
    add_stages(parser, "solving", "solving")
    unreduced = "give the solver every cut set as it stands"
    parser.add_argument("--no-reduce", action="store_true", help=unreduced)


def _check(parser: ArgumentParser) -> None:
    _result(parser)
    add_flag(parser, "allocation")
    confirmed = "fail while any independence claim is not confirmed"
    parser.add_argument("--require-confirmed", action="store_true", help=confirmed)
    parser.add_argument("--no-optimum", action="store_true", help="do not compare with the optimum")


def _cutsets(parser: ArgumentParser) -> None:
    _study(parser)
    add_flag(parser, "output", ".csv or .json")
    parser.add_argument("--count", action="store_true", help="count them without listing")


def _enumerate(parser: ArgumentParser) -> None:
    _cutsets(parser)
    parser.add_argument("--kind", required=True, metavar="exact|minimal|optimal")
    parser.add_argument("--limit", type=int, metavar="N", help="stop after this many")


def _why(parser: ArgumentParser) -> None:
    _study(parser)
    parser.add_argument("--element", required=True, metavar="NAME", help="an event or a component")


def _tradeoff(parser: ArgumentParser) -> None:
    _study(parser)
    add_flag(parser, "output", "a plot (.svg, .html) or a table (.csv, .json)")


def _later(module: str, function: str) -> Callable[[Namespace], int]:
    """A command whose module is imported only if it is run."""
    return lambda arguments: int(
        getattr(import_module(f"apportion.cli.{module}"), function)(arguments)
    )


@hookimpl
def register_commands() -> list[Command]:
    return [
        Command(
            "inspect",
            "show what is read, and what it is taken for",
            _study,
            _later("inspection", "run_inspect"),
        ),
        Command("solve", "find the cheapest valid allocation", _solve, run_solve),
        Command("check", "check an allocation", _check, run_check),
        Command(
            "enumerate", "list or count allocations", _enumerate, _later("lists", "run_enumerate")
        ),
        Command(
            "cutsets", "list or count minimal cut sets", _cutsets, _later("lists", "run_cutsets")
        ),
        Command("why", "explain one element's level", _why, _later("explanations", "run_why")),
        Command(
            "tradeoff",
            "weigh cost against independence claims",
            _tradeoff,
            _later("explanations", "run_tradeoff"),
        ),
        Command("plugins", "list what is installed", lambda _parser: None, run_plugins),
    ]
