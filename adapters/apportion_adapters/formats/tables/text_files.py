"""Text files that hold tables: CSV, Markdown, and pasted sets."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Result
from apportion.sdk import Assignment, Draft, Output, Source, csv_bytes, shell_word
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.csv_files import (
    commonest_delimiter,
    csv_grid,
    delimiter_of,
    first_lines,
    first_rows,
)
from apportion_adapters.formats.tables.finding import find_tables
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.headers import example, nearest_kind
from apportion_adapters.formats.tables.markdown import is_markdown, markdown_grids
from apportion_adapters.formats.tables.pasted import is_pasted, pasted_grid
from apportion_adapters.formats.tables.reading import add_grids, allocation_in
from apportion_adapters.formats.tables.titles import roles_of


def recognise(source: Source) -> bool:
    """Whether a file is text with a table in it."""
    if source.xml_root or not source.head.strip():
        return False
    return is_markdown(source) or is_pasted(source) or delimiter_of(source, Choices()) is not None


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the tables of these files."""
    for source in sources:
        if source.encoding == "cp1252" and not source.stated_encoding:
            message = (
                "this is not UTF-8, so it is read as Windows-1252; give --encoding for another"
            )
            draft.warn(message, source.place)
    choices = Choices({}, draft.option("column") or {})
    add_grids([grid for source in sources for grid in _grids(source, choices)], draft)


def read_levels(source: Source) -> list[Assignment]:
    """The allocation in a file."""
    return allocation_in(_grids(source, Choices()))


def hint(source: Source) -> str:
    """The table that a file is nearest to, and what would make it one."""
    rows = first_rows(first_lines(source), commonest_delimiter(source)) or [[]]
    header = max(rows, key=lambda row: (sum(map(bool, roles_of(row))), len(row)))
    kind = nearest_kind(header)
    unknown = [
        title for title, role in zip(header, roles_of(header), strict=True) if title and not role
    ]
    title = unknown[0] if unknown and len(header) > 1 and len(unknown[0]) < 40 else "TITLE"
    return (
        f'It is nearest to a table of {kind}, with a header such as "{example(kind)}". To keep '
        "your "
        f"own titles, say what each holds, as in --column {shell_word(f'{title}=FIELD')}."
    )


def is_register(source: Source) -> bool:
    """Whether a file is a CSV register and nothing else, so that rewriting it loses nothing."""
    if not recognise(source) or is_markdown(source) or source.packed:
        return False
    tables = find_tables(csv_grid(source, Choices()), Choices())
    return [(table.kind, table.aside) for table in tables] == [("independence", [])]


def render_register(result: Result, output: Output) -> bytes:
    """The register as CSV."""
    from apportion_adapters.formats.tables.register import refuse_loss, register_sheet

    sheet = register_sheet(result, output.budget)
    if not output.replaces and output.path.is_file() and recognise(old := Source.read(output.path)):
        refuse_loss(_grids(old, Choices()), result, old.place)
    return csv_bytes([sheet.titles, *sheet.rows])


def _grids(source: Source, choices: Choices) -> list[Grid]:
    if is_markdown(source):
        return markdown_grids(source)
    if is_pasted(source) and delimiter_of(source, choices) is None:
        return [pasted_grid(source)]
    return [csv_grid(source, choices)]
