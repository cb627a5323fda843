"""Text files that hold tables: CSV, Markdown, and pasted sets."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from apportion import Result
from apportion.sdk import Assignment, Draft, Output, Source, csv_bytes, shell_word, standards
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.files.csv_files import (
    commonest_delimiter,
    csv_grid,
    delimiter_of,
    first_lines,
    first_rows,
    is_delimited,
)
from apportion_adapters.formats.tables.files.encodings import refuse_other_code_page
from apportion_adapters.formats.tables.files.markdown import is_markdown, markdown_grids
from apportion_adapters.formats.tables.files.pasted import is_pasted, pasted_grid
from apportion_adapters.formats.tables.finding.tables import find_tables
from apportion_adapters.formats.tables.given_levels import allocation_in
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.reader import add_grids
from apportion_adapters.formats.tables.recognising.by_header import vocabulary

_NO_CHOICES = Choices({})
_LONGEST_TITLE_QUOTED = 40


def recognise(source: Source) -> bool:
    """Tell whether a file is text with a table in it, whose header is known."""
    if source.xml_root or not source.head.strip():
        return False
    return is_markdown(source) or is_pasted(source) or delimiter_of(source, _NO_CHOICES) is not None


def may_hold_table(source: Source) -> bool:
    """Tell whether a file is text in rows and columns, although no title is known."""
    return not source.xml_root and is_delimited(source)


def read(sources: Sequence[Source], draft: Draft) -> None:
    """Add the tables of these files."""
    for source in sources:
        if source.encoding == "cp1252" and not source.stated_encoding:
            message = (
                "this is not UTF-8, so it is read as Windows-1252; give --encoding for another"
            )
            draft.warn(message, source.place)
            refuse_other_code_page(source)
    choices = Choices({"column": draft.option("column") or {}})
    add_grids([grid for source in sources for grid in _grids(source, choices)], draft)


def read_levels(source: Source, draft: Draft, names: Collection[str]) -> list[Assignment]:
    """Return the allocation in a file, for a study with these `names`."""
    return allocation_in(_grids(source, Choices(draft.options)), draft, names)


def hint(source: Source) -> str:
    """Say what would make a table of a file that is not recognised as one."""
    rows = first_rows(first_lines(source), commonest_delimiter(source)) or [[]]
    header = max(rows, key=len)
    unknown = [title for title in header if title and not vocabulary().field_of(title)]
    title = "TITLE"
    if unknown and len(header) > 1 and len(unknown[0]) < _LONGEST_TITLE_QUOTED:
        title = unknown[0]
    return (
        f'A table of cut sets has a header such as "Hazard, {standards()[0].label}, Event 1, '
        'Event 2". To keep your own titles, say what each holds, as in --column '
        f"{shell_word(f'{title}=FIELD')}."
    )


def is_register(source: Source) -> bool:
    """Tell whether a file is a CSV register and nothing else, so that rewriting loses nothing."""
    if not recognise(source) or is_markdown(source) or source.packed:
        return False
    tables = find_tables([csv_grid(source, _NO_CHOICES)], _NO_CHOICES)
    return len(tables) == 1 and tables[0].kind == "independence" and not tables[0].notes


def render_register(result: Result, output: Output) -> bytes:
    """Return the register as CSV."""
    from apportion_adapters.formats.tables.register import refuse_loss, register_sheet

    sheet = register_sheet(result, output.budget)
    if not output.replaces and output.path.is_file() and recognise(old := Source.read(output.path)):
        refuse_loss(_grids(old, _NO_CHOICES), result, old.place)
    return csv_bytes([sheet.titles, *sheet.rows])


def _grids(source: Source, choices: Choices) -> list[Grid]:
    if is_markdown(source):
        return markdown_grids(source)
    if is_pasted(source) and delimiter_of(source, choices) is None:
        return [pasted_grid(source)]
    return [csv_grid(source, choices)]
