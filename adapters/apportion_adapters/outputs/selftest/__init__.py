"""`selftest`: known answers and seeded faults, run on the user's own installation."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from apportion import hookimpl
from apportion.sdk import Command


def _configure(parser: ArgumentParser) -> None:
    where = "the record, as text or .json (default: apportion-selftest-DATE.txt)"
    parser.add_argument("-o", "--output", metavar="FILE", help=where)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _run(arguments: Namespace) -> int:
    from apportion_adapters.outputs.selftest.record import run

    return run(arguments)


@hookimpl
def register_commands() -> list[Command]:
    return [Command("selftest", "test this installation, and write a record", _configure, _run)]
