"""`-o evidence.zip`, and the `verify` command that checks one."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from apportion import Result, hookimpl
from apportion.sdk import Assignment, Command, Exporter, Importer, Output, Source
from apportion_adapters.outputs.evidence.contents import MANIFEST, RESULT


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.outputs.evidence.bundle import render

    return render(result, output.budget)


def _recognise(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04") and MANIFEST.encode() in source.data[-65536:]


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.formats.json_result import assignments_in
    from apportion_adapters.outputs.evidence.verify import Evidence

    return assignments_in(Evidence(source).json(RESULT), source.place)


def _configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="EVIDENCE.zip")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S", help="default 60")
    parser.add_argument(
        "--strict", action="store_true", help="exit with 1 while a question is open"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _verify(arguments: Namespace) -> int:
    from apportion_adapters.outputs.evidence.verify import run

    return run(arguments)


@hookimpl
def register_importers() -> list[Importer]:
    return [Importer("evidence", "evidence, as an allocation", _recognise, None, _read_levels)]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "the inputs, options, result and report, for `verify`"
    return [Exporter("evidence", description, (".zip",), _render, None, True, explains=True)]


@hookimpl
def register_commands() -> list[Command]:
    return [Command("verify", "check evidence again from its own inputs", _configure, _verify)]
