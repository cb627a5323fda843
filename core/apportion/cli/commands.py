"""The core's commands and their arguments. Each loads its code only when it runs."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib import import_module

from apportion.hooks.specs import hookimpl
from apportion.hooks.values import Command


def _inputs(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="files or folders of one study")
    add = parser.add_argument_group("reading").add_argument
    add("--format", metavar="NAME", help="the importer, if not to be told by content")
    add("--separator", metavar="TEXT", help="what joins the events in one cell, or none")
    add("--encoding", metavar="NAME", help="the code page of text that is not Unicode")
    add("--house", action="append", metavar="NAME=true|false", help="a house event's state")
    add("--max-order", metavar="K", help="leave out larger cut sets; levels may come out too low")
    parser.add_argument("--time-limit", metavar="S", help="seconds, reading included (default 60)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _study(parser: ArgumentParser) -> None:
    _inputs(parser)
    add = parser.add_argument_group("study options").add_argument
    add("--standard", metavar="asil|dal", help="needed unless the input says it")
    add("--target", action="append", metavar="[HAZARD=]LEVEL", help="overrides the input")
    add(
        "--costs",
        metavar="SCALE|c0,c1,c2,c3,c4",
        help=(
            "linear, experiential-1, experiential-2, logarithmic, "
            "dal-effort, or five costs, lowest first"
        ),
    )
    add("--by", metavar="event|component", help="what receives a level")
    add("--cost-per", metavar="element|event", help="how often a component is charged")
    add("--count-modes", action="store_const", const=True, help="count a component's events apart")
    add("--dal-rule", metavar="option1|option2|combined", help="the ARP4754A options allowed")


def _outputs(parser: ArgumentParser, endings: str) -> None:
    parser.add_argument("-o", "--output", action="append", metavar="FILE", help=f"write {endings}")


def _result(parser: ArgumentParser) -> None:
    _study(parser)
    _outputs(parser, ".xlsx .csv .json .html .zip .udef .xml .opb .wcnf, or NAME:FILE; repeatable")
    parser.add_argument("--baseline", metavar="FILE", help="an agreed allocation to compare with")
    parser.add_argument("--claims", action="store_true", help="list the independence claims")


def _solve(parser: ArgumentParser) -> None:
    _result(parser)
    add = parser.add_argument_group("solving").add_argument
    add("--solver", metavar="NAME", help="maxsat (default), linear, tabu, genetic, swarm")
    add("--objective", metavar="LIST", help="cost (default), levels, claims, changes; by priority")
    add("--seed", metavar="N", help="for the heuristics (default 0)")
    add("--jobs", metavar="N", help="processes for independent sub-problems (default 1)")
    add("--no-reduce", action="store_true", help="give the solver every cut set as it stands")


def _check(parser: ArgumentParser) -> None:
    _result(parser)
    parser.add_argument("--allocation", metavar="FILE", help="the levels to check (required)")
    parser.add_argument("--no-optimum", action="store_true", help="do not compare with the optimum")


def _cutsets(parser: ArgumentParser) -> None:
    _study(parser)
    _outputs(parser, ".csv or .json")
    parser.add_argument("--count", action="store_true", help="count them without listing")


def _enumerate(parser: ArgumentParser) -> None:
    _cutsets(parser)
    parser.add_argument("--kind", required=True, metavar="exact|minimal|optimal")
    parser.add_argument("--limit", type=int, metavar="N", help="stop after this many")


def _why(parser: ArgumentParser) -> None:
    _study(parser)
    parser.add_argument("--element", required=True, metavar="NAME")


def _tradeoff(parser: ArgumentParser) -> None:
    _study(parser)
    _outputs(parser, "a plot (.svg, .html) or a table (.csv, .json)")


def _runner(module: str, function: str) -> Callable[[Namespace], int]:
    return lambda arguments: int(
        getattr(import_module(f"apportion.cli.{module}"), function)(arguments)
    )


@hookimpl
def register_commands() -> list[Command]:
    table = (
        ("solve", "find the cheapest valid allocation", _solve, "results"),
        ("check", "check an allocation", _check, "results"),
        ("enumerate", "list or count allocations", _enumerate, "lists"),
        ("cutsets", "list or count minimal cut sets", _cutsets, "lists"),
        ("why", "explain one element's level", _why, "explanations"),
        ("tradeoff", "weigh cost against independence claims", _tradeoff, "explanations"),
        ("plugins", "list what is installed", lambda _parser: None, "plugins"),
    )
    return [
        Command(name, text, add, _runner(module, f"run_{name}"))
        for name, text, add, module in table
    ]
