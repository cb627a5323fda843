"""Struck-through text. It may be obsolete or merely done, so the user must say which."""

from __future__ import annotations

from apportion.sdk import Answer, CellUse
from apportion_adapters.formats.tables.asking import brief, refusal
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import for_people


def struck_cells(table: Table, choice: str | None) -> list[CellUse]:
    """Account for a table's struck-through text. With no `choice` of --struck, it is a question."""
    grid = table.grid
    if not table.kind or not (grid.struck or grid.dropped):
        return []
    rows = dict(zip(grid.lines, grid.rows, strict=True))
    lines = {table.place.line, *table.lines}
    last = max(lines)
    cells = []
    for (line, column), text in grid.dropped.items():
        was_within = line not in rows and table.place.line < line and not grid.has_gap(last, line)
        if (line in lines or was_within) and column < len(table.titles):
            place = table.cell_place(table.place.at(line), column)
            cells.append(CellUse(place, "left", for_people(text), "struck through"))
    for line, column in sorted(cell for cell in grid.struck if cell[0] in lines):
        place, text = table.cell_place(table.place.at(line), column), rows[line][column]
        if choice != "keep":
            answers = [
                Answer("It is obsolete: leave it out", [("struck", "drop")]),
                Answer("It still counts", [("struck", "keep")]),
            ]
            question = f"'{brief(text)}' has struck-through text. What does such text mean?"
            raise refusal(table, "struck", question, answers, place, column)
        cells.append(CellUse(place, "used", for_people(text), "struck through, and kept"))
    return cells
