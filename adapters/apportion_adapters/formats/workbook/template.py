"""`template`: an empty study to fill in."""

from __future__ import annotations

from pathlib import Path

from apportion import Hazard, InputError, Study
from apportion.sdk import Place, find_standard, say, standards, write_file
from apportion_adapters.formats.tables.writing import StudyTables
from apportion_adapters.formats.workbook.editing import new_workbook
from apportion_adapters.formats.workbook.layout import put_entry_table, put_paragraphs
from apportion_adapters.formats.workbook.marks import HELP
from apportion_adapters.formats.workbook.pages import Pages
from apportion_adapters.formats.workbook.study_sheets import add_definition, add_settings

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
        "developed, such as the weather: it gets no level, and lends no credit. An element is as "
        "high as all others on its Host, unless it is Contained.",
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
    tables, pages = StudyTables(study), Pages(None, [])
    put_paragraphs(pages.page("Help"), HELP, _HELP)
    for table in (own for own in tables.sheets() if own.name != "Independence"):
        stem, _, number = table.titles[-1].partition(" ")
        more = [f"{stem} {n}" for n in range(3, 7)] if number else []
        more += ["Description"] if table.name in ("Hazards", "Elements") else []
        empty = table._replace(titles=[*table.titles, *more], rows=[])
        put_entry_table(pages.page(table.name), empty, study.model.standard)
    add_settings(pages, tables.settings({}), study)
    add_definition(pages, study.model.standard)
    write_file(path, new_workbook(pages.all))
    say(f"wrote {file}", aside=True)
