"""Tables, each recognised by its header. This plugin reads them from CSV files."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Result, hookimpl
from apportion.sdk import Assignment, Draft, Exporter, Importer, Output, Source, csv_bytes


def _recognise(source: Source) -> bool:
    from apportion_adapters.tables.csv_files import delimiter_of

    return source.xml_root is None and delimiter_of(source.head) is not None


def _read(sources: Sequence[Source], draft: Draft) -> None:
    from apportion_adapters.tables.csv_files import csv_tables
    from apportion_adapters.tables.reading import add_tables

    add_tables([table for source in sources for table in csv_tables(source, draft.warnings)], draft)


def _read_levels(source: Source) -> list[Assignment]:
    from apportion_adapters.tables.csv_files import csv_tables
    from apportion_adapters.tables.reading import allocation_in

    return allocation_in(csv_tables(source, []))


def _render(result: Result, _output: Output) -> bytes:
    from apportion_adapters.tables.writing import result_rows

    return csv_bytes(result_rows(result))


@hookimpl
def register_importers() -> list[Importer]:
    description = "CSV tables: cut sets, gates, hazards, elements, constraints, FaultTree+ and more"
    return [Importer("csv", description, _recognise, _read, _read_levels, fallback=True)]


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "the allocation as a table, or what is wrong with it"
    return [Exporter("csv", description, (".csv",), _render, reports_failure=True)]
