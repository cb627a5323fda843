"""Tables, in text files here and on sheets through the workbook plugin.

`reader` takes them through a chain. Each step returns new values, and changes none.

files        grids of cells (`grid`)
finding      the tables in a grid, each with its header and notes (`table`)
recognising  for each table, its kind, its columns' fields, and why
kinds        one module for each kind of table; each gives a `reading`
cells        one reader each for names, lists, levels, numbers and keywords
audit        a question for whatever no step used

`given_levels` finds an allocation by the same steps. `writing` and `register` go the other way.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from apportion import Result, Study, hookimpl
from apportion.sdk import Assignment, Draft, Exporter, Findings, Importer, Output, Source, csv_bytes


def _recognise(source: Source) -> bool:
    from apportion_adapters.formats.tables.text_files import recognise

    return recognise(source)


def _may_hold(source: Source) -> bool:
    from apportion_adapters.formats.tables.text_files import may_hold_table

    return may_hold_table(source)


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.formats.tables.text_files import read

    read(sources, draft)


def _ask_levels(source: Source, draft: Draft, names: Collection[str]) -> list[Assignment]:
    from apportion_adapters.formats.tables.text_files import read_levels

    return read_levels(source, draft, names)


def _read_levels(source: Source) -> list[Assignment]:
    return _ask_levels(source, Draft((), {}), ())


def _hint(source: Source) -> str:
    from apportion_adapters.formats.tables.text_files import hint

    return hint(source)


def _render(result: Result, _output: Output) -> bytes:
    from apportion_adapters.formats.tables.writing import result_rows

    return csv_bytes(result_rows(result))


def _render_findings(_study: Study, findings: Findings, _output: Output) -> bytes:
    """The listings, one under the other, then the summary and the warnings."""
    rows = [row for own in findings.listings for row in (own.columns, *own.rows, ())]
    return csv_bytes([*rows, *findings.lines()])


def _is_register(source: Source) -> bool:
    from apportion_adapters.formats.tables.text_files import is_register

    return is_register(source)


def _render_register(result: Result, output: Output) -> bytes:
    from apportion_adapters.formats.tables.text_files import render_register

    return render_register(result, output)


@hookimpl
def register_importers() -> list[Importer]:
    description = "CSV and Markdown tables: cut sets, gates, hazards, elements, FaultTree+ and more"
    return [
        Importer(
            "csv",
            description,
            _recognise,
            _read,
            _read_levels,
            fallback=True,
            hint=_hint,
            ask_allocation=_ask_levels,
            may_hold=_may_hold,
        )
    ]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "the allocation as a table, or what is wrong with it"
    register = "the independence register as CSV, to answer and to give as an input"
    return [
        Exporter(
            "csv",
            description,
            (".csv",),
            _render,
            reports_failure=True,
            render_findings=_render_findings,
        ),
        Exporter("register", register, (), _render_register, _is_register, True, explains=True),
    ]
