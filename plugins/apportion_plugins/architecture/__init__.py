"""Where to add redundancy: the three-layer method of Frigerio, Vermeulen and Goossens (2019)."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from apportion import hookimpl
from apportion.sdk import Command, Draft, Importer, Source

_ACTIONS = {
    "analyse": ("failure probability, cost, achieved ASILs and common causes", None),
    "expand": ("replace nodes by redundant blocks", "+"),
    "connect": ("join two consecutive blocks: name a node of each, or the one between", "*"),
    "reduce": ("join two consecutive communication nodes; with no names, all such pairs", "*"),
    "share": ("map nodes onto one resource", "+"),
    "explore": ("apply the steps to these nodes for each pattern, and compare the designs", "*"),
    "draw": ("draw the application graph (.svg)", None),
    "export": ("write the fault tree as Open-PSA (.xml)", None),
}


def _configure(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    for name, (text, nodes) in _ACTIONS.items():
        own = actions.add_parser(name, help=text, description=text)
        own.add_argument("model", metavar="MODEL")
        if nodes:
            own.add_argument("nodes", nargs=nodes, metavar="NODE")
        optional = name in ("analyse", "explore")
        endings = {"analyse": ".json, .svg or .xml", "explore": ".svg, .html, .csv, .json or .toml"}
        own.add_argument(
            "-o",
            "--output",
            action="append",
            required=not optional,
            metavar="FILE",
            help=endings.get(name),
        )
        own.add_argument("--json", action="store_true", help="print one JSON object")
        own.add_argument("--time-limit", type=float, default=60, metavar="S", help="default 60")
        if name == "analyse":
            own.add_argument("--approximate", action="store_true", help="leave the branches out")
        if name in ("expand", "explore"):
            own.add_argument(
                "--pattern", action="append", metavar="B+B", help="the branches' ASILs"
            )
        if name == "share":
            own.add_argument("--resource", metavar="NAME", help="an existing or a new resource")


def _run(arguments: Namespace) -> int:
    from apportion_plugins.architecture.commands import run

    return run(arguments)


def _recognise(source: Source) -> bool:
    marks = r"(^|[\r\n])\s*(\[\s*nodes\s*[.\]]|edges\s*=)"
    return ("nodes" in source.head or "edges" in source.head) and bool(
        re.search(marks, source.head)
    )


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_plugins.architecture.study import add_model

    for source in sources:
        add_model(source, draft)


@hookimpl
def register_commands() -> list[Command]:
    return [Command("arch", "analyse and change a three-layer architecture", _configure, _run)]


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("architecture", "three-layer architecture models", _recognise, _read)]
