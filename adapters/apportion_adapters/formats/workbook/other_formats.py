"""The cells of .xls, .xlsb and .ods workbooks, through python-calamine, which sees values only."""

from __future__ import annotations

import io
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from apportion import InputError
from apportion.sdk import Place, Question, Source, tidy
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.workbook import open_document
from apportion_adapters.formats.workbook.cells import MOST_CELLS, number_text
from apportion_adapters.helpers.cell_text import date_cell

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_HAS_PASSWORD = "the workbook has a password or is encrypted; save a copy without that"


def question_of_the_unseen(source: Source, ending: str) -> Question | None:
    """Ask about what cannot be seen in a workbook of this format, if it may be there."""
    if ending == ".ods" and not open_document.has_unseen_parts(source):
        return None
    merged = ", and a merged cell counts for its first row only" if ending == ".xlsb" else ""
    return Question.open(
        "format",
        [ending, source.sha256],
        f"strike-through cannot be seen in {ending} files, so struck-through text is read as if it "
        "counts. Comments are not seen either. A cell with an error such as #REF! is read as "
        f"blank{merged}. Save the file as .xlsx to have these checked. Does it have any of them?",
        source.place,
        as_it_is="No, it has none",
    )


def grids(source: Source, ending: str) -> Iterator[Grid]:
    """Each worksheet's cells."""
    if ending == ".xls" and _ENCRYPTED in source.data:
        raise InputError(_HAS_PASSWORD, source.place)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = [own.name for own in book.sheets_metadata if own.typ == SheetTypeEnum.WorkSheet]
        found = [_grid(book.get_sheet_by_name(name), source) for name in names]
    except PasswordError:
        raise InputError(_HAS_PASSWORD, source.place) from None
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the library is no `Exception`
        message = f"this is no {ending} workbook, or it is damaged ({error})"
        raise InputError(f"{message}; open it, and save it as .xlsx", source.place) from None
    if ending == ".ods":
        merged = open_document.merged_cells(source)
        for grid in found:
            grid.spread(merged.get(grid.name, ()))
    return iter(found)


def _grid(sheet: CalamineSheet, source: Source) -> Grid:
    grid = Grid(Place(source.name, 0, sheet.name), [], [])
    if sheet.total_height * sheet.total_width > MOST_CELLS:
        raise InputError(f"the sheet spans more than the limit of {MOST_CELLS:,} cells", grid.place)
    for line, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
        row = list(map(_text, values))
        while row and not row[-1]:
            row.pop()
        if row:
            grid.rows.append(row)
            grid.lines.append(line)
    merged = sheet.merged_cell_ranges or ()  # the library knows them of .xls alone
    grid.spread([((top + 1, left), (end + 1, right)) for (top, left), (end, right) in merged])
    return grid


def _text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value.replace("\r\n", "\n").replace("\r", "\n").replace("\0", ""))
    if isinstance(value, bool):
        return str(value).upper()
    return number_text(str(value)) if isinstance(value, int | float) else date_cell(value)
