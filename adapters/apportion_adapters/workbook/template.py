"""`template`: an empty study to fill in."""

from __future__ import annotations

import io
from pathlib import Path

from openpyxl import Workbook

from apportion import Hazard, InputError, Study
from apportion.sdk import Place, find_standard, say, standards, write_file
from apportion_adapters.tables.writing import StudyTables
from apportion_adapters.workbook.definition import add_definition
from apportion_adapters.workbook.marks import HELP
from apportion_adapters.workbook.styling import add_table, add_text

_HELP = (
    ("To solve", "apportion solve THIS.xlsx -o THIS.xlsx"),
    (
        "Hazards",
        "One row for each safety goal or failure condition, with its target. Gate is only "
        "for a tree whose top gate has another name than the hazard.",
    ),
    (
        "Cut sets",
        "One row for each cut set: its hazard, then its events. Add columns Event 7, "
        "Event 8 as needed. Name an event Component.Mode to give it a component.",
    ),
    (
        "Gates",
        "A fault tree, instead of cut sets or beside them. Type is AND, OR, a vote such as "
        "2 of 3, NOT or XOR; TRUE and FALSE are house events. An input with no row is an event.",
    ),
    (
        "Elements",
        "Optional. Weight multiplies the cost scale. Min, Max and Fixed limit the level. "
        "The columns named after levels are the element's own costs; a "
        "level left blank there is not on offer. Give the Kind 'condition' to an event that is not "
        "developed, such as the weather: it gets no level, and lends no credit.",
    ),
    ("Constraints", "Optional. An element against a level or another element; > means stricter."),
    ("Dependencies", "Optional. One row for each member of a group that is not independent."),
    (
        "Settings",
        "The cost scale, and whether levels go to events or components. Blank is the default.",
    ),
    ("Your own sheets", "Add any. They are left alone."),
)


def write_template(file: str, standard: str | None) -> None:
    """Write the workbook, but never over an existing file."""
    path = Path(file)
    if path.suffix.lower() != ".xlsx" or path.exists():
        cause = "it exists already" if path.exists() else "a template must end in .xlsx"
        raise InputError(f"{cause}; choose another name", Place(file))
    study = Study(
        hazards=[Hazard("none", 0, [])],
        standard=find_standard(standard) if standard else standards()[0],
    )
    tables, book = StudyTables(study), Workbook()
    book.remove(book.worksheets[0])
    add_text(book, "Help", HELP, _HELP)
    for table in tables.sheets():
        stem, _, number = table.titles[-1].partition(" ")
        more = [f"{stem} {n}" for n in range(3, 7)] if number else []
        more += ["Description"] if table.name in ("Hazards", "Elements") else []
        add_table(
            book, table._replace(titles=[*table.titles, *more], rows=[]), study.model.standard
        )
    add_table(book, tables.settings({}), study.model.standard)
    add_definition(book, study.model.standard)
    data = io.BytesIO()
    book.save(data)
    write_file(path, data.getvalue())
    say(f"wrote {file}", aside=True)
