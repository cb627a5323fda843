"""The Independence sheet: the register, in which the user answers each claim."""

from __future__ import annotations

from apportion import Result
from apportion.sdk import Budget, Claim
from apportion_adapters.formats.tables.recognising.by_header import vocabulary
from apportion_adapters.formats.tables.register import register_sheet, users_titles
from apportion_adapters.formats.workbook.layout import HEADER, WRAPPED, Upkeep, put_entry_table
from apportion_adapters.formats.workbook.page import Page
from apportion_adapters.helpers.cell_text import letters

_COLOURS = {"open": "FFF4DD", "confirmed": "CFE8CF", "rejected": "F2A09A"}
_WIDEST, _MOST_LINES = 38, 12


def put_register(page: Page, result: Result, kept: str | None, budget: Budget) -> None:
    """Bring the rows up to date. What the user wrote beside them stays in its cells."""
    study, inputs = result.study, users_titles(result.study)
    here = [row for row in study.register if (row.place.file, row.place.sheet) == (kept, page.name)]
    before = {row.id: row.cells for row in here if row.id}
    users_own = [row.sides for row in here if not row.id]

    def is_wanted(other: Claim) -> bool:
        """Rows with no ID, and those on the user's own sheets, stay as they are."""
        if other.id in before:
            return True
        return other.place.file != kept and (bool(other.id) or other.sides not in users_own)

    first = page.earlier.grid.rows[0] if page.earlier else []
    table = register_sheet(
        result, budget, is_wanted, max(2, [*map(vocabulary().field_of, first)].count("side"))
    )
    rows = [
        [
            None if title in inputs and before.get(str(row[0]), {}).get(title) == cell else cell
            for title, cell in zip(table.titles, row, strict=True)
        ]
        for row in table.rows
    ]
    # A column that has no title of its own on this sheet needs none.
    untitled = [t for t in inputs if t.startswith("column ") and any(t in r.cells for r in here)]
    table = table._replace(rows=rows, optional=[*table.optional, *untitled])
    upkeep = Upkeep(
        ["ID"], lambda row: row["ID"] or row["Change"].startswith("INCOMPLETE"), {}, inputs
    )
    placed = put_entry_table(page, table, study.model.standard, upkeep)
    top, last = page.table or (1, 1)
    for title, column in placed.columns.items():
        page.widths[column] = 18 if title in inputs[1:] else min(_WIDEST, page.widths[column])
        page.column_styles[column] = WRAPPED._replace(is_text=title not in inputs)
        page.styles[top, column] = HEADER._replace(align="left", wraps=True)
    page.widths[placed.columns["Evidence"]], page.heights[top] = _WIDEST, 48
    for line, row in zip(placed.lines, table.rows, strict=True):
        needed = (sum(len(p) // (_WIDEST - 4) + 1 for p in str(c).split("\n")) for c in row if c)
        page.heights[line] = 4 + 15 * min(_MOST_LINES, max(needed, default=1))
    status = letters(placed.columns["Status"])
    page.colours += ((f"{status}{top + 1}:{status}{last + 100}", *own) for own in _COLOURS.items())
