"""The sheets that state a study, so that the workbook can be solved by itself."""

from __future__ import annotations

from apportion import Result, Study
from apportion.sdk import OPTIONS, Standard, UnsupportedError, scales, standards
from apportion_adapters.formats.tables.fields import LEVEL_AS_SOLVED
from apportion_adapters.formats.tables.sheets import Cell, Sheet
from apportion_adapters.formats.tables.words import BESIDE, Words
from apportion_adapters.formats.tables.writing import StudyTables
from apportion_adapters.formats.workbook.layout import WRAPPED, Upkeep, put_entry_table
from apportion_adapters.formats.workbook.marks import GONE, STANDARD
from apportion_adapters.formats.workbook.page import TITLE
from apportion_adapters.formats.workbook.pages import Pages


def add_study(pages: Pages, result: Result, kept: str | None, words: Words) -> dict[str, str]:
    """Add what the workbook `kept` lacks, and sheets for the user to enter more.

    Returns the names that the sheets "Elements" and "Dependencies" have there.
    """
    study, standard = result.study, result.study.model.standard
    tables = StudyTables(study, kept)
    names: dict[str, str] = {}
    always = ("Dependencies",) if kept else ("Elements", "Constraints", "Dependencies")
    for table in (own for own in tables.sheets() if own.name != "Independence"):
        there = [name for name, first in pages.first_rows.items() if _can_hold(first, table)]
        if table.name == "Elements" and pages.has("elements"):
            # New rows go on another sheet, so that none replaces what the user has entered.
            there = [_add_elements(pages, table._replace(rows=[]), result, words)]
        elif table.name == "Elements" and kept and not there:
            there, table = [_add_elements(pages, table, result, words)], table._replace(rows=[])
        if table.rows or (table.name in always and not there):
            page = pages.page(table.name)
            worded = table if table.name == "Elements" else words.added_to(table)
            put_entry_table(page, worded, standard)
            there.append(page.name)
        names |= {table.name: there[0]} if there else {}
    if study.baseline and not _holds_baseline(kept, study):
        upkeep = Upkeep(["Element"], lambda row: row["Baseline"], {"Baseline": GONE})
        baseline = tables.baseline()
        rows = [(*row, *words.beside(str(row[0]))) for row in baseline.rows]
        table = Sheet(baseline.name, (*baseline.titles, *BESIDE), rows, BESIDE)
        put_entry_table(pages.page(table.name, "baseline"), table, standard, upkeep)
    add_settings(pages, tables.settings(result.options, result.questions), study)
    add_definition(pages, standard)
    return names


def _can_hold(first_row: list[str], table: Sheet) -> bool:
    """Whether a sheet has the columns of a table. Format version 1 had no Kind."""
    titles = [title for title in table.titles if title != "Description"]
    return {*titles[: titles.index("Kind") if "Kind" in titles else None]} <= {*first_row}


def _add_elements(pages: Pages, table: Sheet, result: Result, words: Words) -> str:
    """A row for each element, beside the user's own sheets. Later runs keep what is entered."""
    model, levels = result.study.model, result.allocation
    known = {str(row[0]): row[1:] for row in table.rows}
    blank: list[Cell] = [None] * (len(table.titles) - 1)
    conditions = dict.fromkeys(model.conditions, "a condition")
    rows = []
    for name in dict.fromkeys([*model.costs, *conditions, *known]):
        own = dict(zip(table.titles[1:], known.get(name, blank), strict=True))
        description, component = words.beside(name)
        beside = (
            None if description == own.get("Description") else description,
            None if component == own["Component"] else component,
        )
        rows.append((name, levels.get(name) or conditions.get(name), *beside, *own.values()))
    titles = ("Element", LEVEL_AS_SOLVED, *BESIDE, *table.titles[1:])
    listed = {row[0] for row in rows}
    upkeep = Upkeep(
        keys=["Element"],
        is_ours=lambda row: row[LEVEL_AS_SOLVED] or row["Element"] in listed,
        gone={LEVEL_AS_SOLVED: GONE},
        inputs=table.titles[1:],
    )
    page = pages.page(table.name, "elements")
    put_entry_table(page, Sheet(table.name, titles, rows, BESIDE), model.standard, upkeep)
    return page.name


def _holds_baseline(kept: str | None, study: Study) -> bool:
    """Whether the baseline is the workbook's own Baseline table, not one given with --baseline."""
    files = {row.place.file for row in study.baseline or ()}
    return bool(study.origin and not study.origin.baseline and files == {kept})


def add_settings(pages: Pages, table: Sheet, study: Study) -> None:
    """Add the options, each with a drop-down of its choices."""
    page, standard = pages.page(table.name, "settings"), study.model.standard
    sheet = page.earlier and page.earlier.grid.place
    for other in study.tables:
        if other.kind not in ("", "settings") and other.place.at(0) == sheet:
            raise UnsupportedError(
                other.place.says("this sheet is rewritten; move this table to a sheet of its own")
            )
    placed = put_entry_table(page, table, standard, Upkeep(["Setting"], lambda row: row["Setting"]))
    own = {"costs": tuple(scales(standard, standards())), "dal_rule": standard.variants}
    choices = {option.title: own.get(option.name, option.choices) for option in OPTIONS}
    page.column_styles[placed.columns["Value"]] = WRAPPED._replace(is_text=True)
    for line, row in zip(placed.lines, table.rows, strict=True):
        if choices.get(str(row[0])):
            page.drop_downs.append((f"{placed.letter('Value')}{line}", choices[str(row[0])], False))


def add_definition(pages: Pages, standard: Standard) -> None:
    """If a file defines the standard, add a sheet with one of its lines in each row."""
    if standard.definition:
        page = pages.page("Standard", STANDARD)
        page.put(1, 0, STANDARD, TITLE)
        for line, text in enumerate(standard.definition.splitlines(), 2):
            page.put(line, 0, text or None)
        page.widths, page.own_columns = {0: 110}, {0}
