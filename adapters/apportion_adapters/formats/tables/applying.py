"""Which entries of --sheet, --column and --read have found their table, column or text.

An entry that applies to nothing is a slip, and the reading that it was meant to change stands.
"""

from __future__ import annotations

from collections.abc import Sequence

from apportion import InputError
from apportion.sdk import Draft, Place, folded, suggestion
from apportion_adapters.formats.tables.choices import column_keys
from apportion_adapters.formats.tables.recognising.by_header import (
    kind_called,
    refuse_unknown_field,
)
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import for_people


def note_applied(tables: Sequence[Table], draft: Draft) -> None:
    """Record each entry as applied, or as idle. An idle one may yet apply to an allocation."""
    for kind in draft.options.get("sheet", {}).values():
        if kind != "skip":
            kind_called(kind)
    for field in draft.options.get("column", {}).values():
        refuse_unknown_field(field)
    keys = {
        "sheet": {folded(name) for table in tables for name in table.names},
        "column": {
            key
            for table in tables
            if draft.options.get("column")
            for column, title in enumerate(table.titles)
            for key in column_keys(table.names, title, column)
        },
    }
    names = {
        "sheet": [table.name for table in tables],
        "column": [for_people(title) for table in tables for title in table.titles],
    }
    for option, known_keys in keys.items():
        for entry in draft.options.get(option, {}):
            if folded(entry) in known_keys:
                draft.applied.add((option, entry))
            else:
                message = f"there is no {option} '{entry}'{suggestion(entry, names[option])}"
                draft.idle[option, entry] = InputError(message, Place(detail=f"--{option}"))
    if "allocation" not in draft.options and "baseline" not in draft.options:
        _warn_of_idle_meanings(tables, draft)


def _warn_of_idle_meanings(tables: Sequence[Table], draft: Draft) -> None:
    """Warn of a text that no table has. It is no error, since the cell may have been corrected."""
    entries = [e for e in draft.options.get("read", {}) if ("read", e) not in draft.applied]
    if not entries:
        return
    grids = dict.fromkeys(table.grid for table in tables)
    cells = {for_people(cell) for grid in grids for row in grid.rows for cell in row}
    everything = "\n".join([*cells, *(hazard.name for hazard in draft.hazards)])
    for entry in entries:
        if for_people(entry.rpartition("!")[2]) not in everything:
            draft.warn(f"no table holds the text of '{entry}'", Place(detail="--read"))
