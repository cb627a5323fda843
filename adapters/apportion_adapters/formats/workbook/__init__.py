"""Excel workbooks, in and out, and the `template` command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Sequence

from apportion import Result, Study, hookimpl
from apportion.sdk import (
    Assignment,
    Command,
    Draft,
    Exporter,
    Findings,
    Importer,
    Output,
    Source,
    Standard,
    standards,
)
from apportion_adapters.formats.workbook.recognition import is_editable, is_workbook


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.workbook.reading import read

    read(sources, draft)


def _ask_levels(source: Source, draft: Draft, names: Collection[str]) -> list[Assignment]:
    from apportion_adapters.formats.workbook.reading import read_levels

    return read_levels(source, draft, names)


def _read_levels(source: Source) -> list[Assignment]:
    return _ask_levels(source, Draft((), {}), ())


def _read_standard(source: Source) -> Standard | None:
    from apportion_adapters.formats.workbook.reading import read_definition

    return read_definition(source)


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.formats.workbook.writing import render

    return render(result, output)


def _render_findings(study: Study, findings: Findings, output: Output) -> bytes:
    from apportion_adapters.formats.workbook.writing import render_findings

    return render_findings(study, findings, output)


def _configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.xlsx", help="a file that does not exist yet")
    parser.add_argument(
        "--standard", metavar="NAME|FILE.toml", help=f"default: {standards()[0].name}"
    )


def _template(arguments: Namespace) -> int:
    from apportion_adapters.formats.workbook.template import write_template

    write_template(arguments.file, arguments.standard)
    return 0


@hookimpl
def register_importers() -> list[Importer]:
    description = "workbooks (.xlsx, .xlsm, .xls, .xlsb, .ods) with any of the tables"
    return [
        Importer(
            "workbook",
            description,
            is_workbook,
            _read,
            _read_levels,
            read_standard=_read_standard,
            ask_allocation=_ask_levels,
        )
    ]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "a workbook: the whole study, the allocation and a live check"
    endings = (".xlsx", ".xlsm")
    return [
        Exporter(
            "xlsx",
            description,
            endings,
            _render,
            is_editable,
            True,
            explains=True,
            render_findings=_render_findings,
        )
    ]


@hookimpl
def register_commands() -> list[Command]:
    return [Command("template", "write an empty workbook to fill in", _configure, _template)]
