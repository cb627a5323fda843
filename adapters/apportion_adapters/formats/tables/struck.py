"""Struck-through text. It may be obsolete or merely done, so the user must say which."""

from __future__ import annotations

from collections.abc import Sequence

from apportion import InputError
from apportion.sdk import Draft, some
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import for_people


def settle_struck(tables: Sequence[Table], draft: Draft) -> None:
    """Refuse struck-through text in these tables, unless --struck says what it means."""
    for table in tables:
        grid = table.grid
        if not grid.struck and not grid.dropped:
            continue
        rows = dict(zip(grid.lines, grid.rows, strict=True))
        own = {table.place.line, *table.lines}
        for (line, column), text in grid.dropped.items():
            if line in own or (line not in rows and _is_within(table, line)):
                table.note(
                    table.cell_place(table.place.at(line), column), "left", text, "struck through"
                )
        for line, column in sorted(key for key in grid.struck if key[0] in own):
            place, text = table.cell_place(table.place.at(line), column), rows[line][column]
            if draft.option("struck") != "keep":
                raise InputError(
                    f"'{for_people(text)[:80]}' has struck-through text; give --struck drop if "
                    "such text is obsolete, or --struck keep if it still counts",
                    place,
                )
            table.note(place, "used", text, "struck through, and kept")


def _is_within(table: Table, line: int) -> bool:
    """Whether a row that was dropped whole stood in a table, or right under it."""
    last = max([table.place.line, *table.lines])
    return table.place.line < line and not table.grid.has_gap(last, line)


def warn_of_dropped(tables: Sequence[Table], context: Context) -> None:
    """A gate whose own row is struck out, but which is still an input, has become an event."""
    for table in tables:
        grid = table.grid
        columns = [column for column, (use, _) in table.uses.items() if use in ("gate", "element")]
        emptied = {line for line, _ in grid.dropped} - set(grid.lines) if grid.dropped else set()
        names = [
            text for (line, c), text in grid.dropped.items() if line in emptied and c in columns
        ]
        kept = {row[column] for row in table.rows for column in columns} if names else set()
        if used := [name for name in names if name in context.events and name not in kept]:
            message = (
                f"the row of {some(used)} is struck out, but the logic still holds it as an event"
            )
            context.draft.warn(message, table.place)
