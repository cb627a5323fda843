"""A sheet of apportion's that the user has made into an Excel table stays a sound table."""

from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table, TableColumn

from workbooks import (
    book,
    edit,
    records,
    through_libreoffice,
    verdict,
    without_saved_values,
)

HEADER = ["Hazard", "ASIL", "Event 1", "Event 2"]
LOGIC = [HEADER, ["H", "D", "a", "b"], ["H", "D", "c", "d"]]


def make_table(sheet, top=1, bottom=None, left=1, right=None, name="Mine", totals=False):
    """Do what Excel does on Insert, Table: it fills in blank titles, and takes over the filter."""
    bottom, right = bottom or sheet.max_row, right or sheet.max_column
    columns = []
    for number in range(left, right + 1):
        cell = sheet.cell(top, number)
        cell.value = cell.value or f"Column{number}"
        columns.append(TableColumn(id=number, name=cell.value))
    corner = f"{get_column_letter(left)}{top}:{get_column_letter(right)}"
    table = Table(displayName=name, ref=f"{corner}{bottom + totals}", tableColumns=columns)
    table.autoFilter, sheet.auto_filter.ref = AutoFilter(f"{corner}{bottom}"), None
    if totals:
        table.totalsRowCount = 1
        columns[0].totalsRowLabel = sheet.cell(bottom + 1, left).value = "Total"
        costs = next(column for column in columns if column.name == "Cost as solved")
        costs.totalsRowFunction = "sum"
        sheet.cell(bottom + 1, costs.id).value = f"=SUBTOTAL(109,{name}[{costs.name}])"
    sheet.add_table(table)


def sound_table(sheet_name, name="Mine"):
    """Hold a table to what Excel requires of it, and return its rows, the header first."""
    sheet = openpyxl.load_workbook("in.xlsx")[sheet_name]
    table = sheet.tables[name]
    rows = [[cell.value for cell in row] for row in sheet[table.ref]]
    assert rows[0] == [column.name for column in table.tableColumns]
    assert len({title.casefold() for title in rows[0]}) == len(rows[0])
    assert len({column.id for column in table.tableColumns}) == len(rows[0])
    left, top, right, bottom = range_boundaries(table.ref)
    last = bottom - (table.totalsRowCount or 0)
    assert range_boundaries(table.autoFilter.ref) == (left, top, right, last) and last > top
    assert sheet.auto_filter.ref is None
    return rows


@pytest.fixture
def update(solved):
    """Solve a workbook into itself. The result does so again, after some change."""

    def again(change, *arguments):
        edit("in.xlsx", change)
        solved("in.xlsx", *arguments, "-o", "in.xlsx")

    solved(book(Logic=LOGIC), "-o", "in.xlsx")
    return again


def grow(made):
    made["Logic"].append(["H", "D", "e", "f"])


def shrink(made):
    made["Logic"].delete_rows(3)


@pytest.mark.parametrize("change", [grow, shrink])
@pytest.mark.parametrize(
    ("sheet", "top"),
    [("Allocation", 1), ("Claims", 1), ("Independence", 1), ("Elements", 1), ("Check", 8)],
)
def test_the_table_holds_every_row(update, sheet, top, change):
    update(lambda made: (make_table(made[sheet], top), change(made)))
    on_sheet = list(openpyxl.load_workbook("in.xlsx")[sheet].values)[top - 1 :]
    assert sound_table(sheet) == [list(row) for row in on_sheet if any(row)]


def test_a_new_column_joins_the_table_and_the_users_column_stays(update, write):
    def with_notes(made):
        sheet = made["Allocation"]
        column = sheet.max_column + 1
        sheet.cell(1, column, "Note"), sheet.cell(2, column, "agreed")
        make_table(sheet)

    update(with_notes, write("words.csv", "Element,Description\na,the pump\n"))
    titles, first, *_ = sound_table("Allocation")
    assert list(zip(titles, first, strict=True))[-2:] == [
        ("Note", "agreed"),
        ("Description as solved", "the pump"),
    ]


def test_a_renamed_column(update):
    def to_dal(made):
        make_table(made["Allocation"])
        made["Logic"]["B1"] = "DAL"
        del made["Settings"]

    update(to_dal)
    assert sound_table("Allocation")[0][:2] == ["Element", "DAL"]


@pytest.mark.parametrize(("change", "elements"), [(grow, "abcdef"), (shrink, "ab")])
def test_the_row_of_totals_stays_last(update, change, elements):
    update(lambda made: (make_table(made["Allocation"], totals=True), change(made)))
    assert [row[0] for row in sound_table("Allocation")] == ["Element", *elements, "Total"]
    (saved,) = through_libreoffice(without_saved_values("in.xlsx", "blank.xlsx"))
    cost = 20 * len(elements)
    assert records(saved, "Allocation")[-1]["Cost as solved"] == cost
    assert verdict(saved) == ("PASS", cost, 0)


def test_a_title_that_excel_made_up_stays(update):
    update(lambda made: make_table(made["Summary"]))
    assert sound_table("Summary")[0] == ["apportion summary", "Column2"]


def test_a_table_follows_a_listing_that_moves(update):
    def over_the_pairs(made):
        sheet = made["Resources found"]
        top = next(cell.row for cell in sheet["A"] if cell.value == "This element")
        make_table(sheet, top, right=2)
        made["Logic"].append(["H", "D", "b", "e"]), made["Logic"].append(["H", "D", "a", "e"])

    update(lambda _: None, "--also=resources")
    update(over_the_pairs, "--also=resources")
    assert [row[0] + row[1] for row in sound_table("Resources found")[1:]] == [
        "ab",
        "ae",
        "be",
        "cd",
    ]


def test_a_table_beside_ours_is_left_alone(update):
    def beside(made):
        made["Summary"]["D3"], made["Summary"]["D4"] = "Reviewer", "Kim"
        make_table(made["Summary"], top=3, bottom=4, left=4)
        grow(made)

    update(beside)
    assert sound_table("Summary") == [["Reviewer"], ["Kim"]]


def test_a_table_that_cannot_follow_leaves_the_workbook_as_it_is(update, cli):
    def over_some_rows(made):
        make_table(made["Allocation"], top=4, right=1)
        shrink(made)

    edit("in.xlsx", over_some_rows)
    before = Path("in.xlsx").read_bytes()
    assert cli("solve", "in.xlsx", "-o", "in.xlsx").refused("'Mine'", "Convert to Range")
    assert Path("in.xlsx").read_bytes() == before
