"""The user's own workbook comes back whole, and the loop works in it."""

import re
from pathlib import Path

import openpyxl
import pytest
from lxml import etree
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Font

import apportion
from workbooks import (
    CUT_SETS,
    binary_workbook,
    book,
    dangling,
    edit,
    enter,
    parts_of,
    records,
    save_parts,
    through_libreoffice,
    verdict,
    with_cut_sets,
    without_saved_values,
)

MAY_CHANGE = r"\[Content_Types\].xml|xl/(workbook|styles|calcChain).xml|xl/_rels/workbook.xml.rels"
EVENTS = [
    ["Event", "Description", "Component"],
    ["x", "Pump fails", "Front"],
    ["y", "Valve sticks", "Rear"],
]


def formats(parts):
    root = etree.fromstring(parts["xl/styles.xml"])
    return {etree.QName(own).localname: [etree.tostring(e) for e in own] for own in root}


def test_real_workbooks_come_back_whole(cli, data):
    copies = []
    for path in sorted((data / "workbooks").glob("*/*.xls?")):
        before = with_cut_sets(parts_of(path))
        name = save_parts(path.name, before)
        if "structure_protected" in name:
            assert cli("solve", name, "-o", name).refused("protected", "another file")
            assert parts_of(name) == before
            continue
        runs = []
        for _ in range(2):
            run = cli("solve", name, "-o", name, "--json")
            assert (run.code, run.json["allocation"]) == (0, {"x": "B", "y": "B"}), name
            runs.append(parts_of(name))
        first, after = runs
        changed = [part for part in before if after.get(part) != before[part]]
        assert all(re.fullmatch(MAY_CHANGE, part) for part in changed), name
        assert dangling(after) <= dangling(before), name
        assert (after.keys(), after["xl/styles.xml"]) == (first.keys(), first["xl/styles.xml"])
        for kind, entries in formats(before).items() if "xl/styles.xml" in before else ():
            assert formats(after)[kind][: len(entries)] == entries, name
        copies.append(without_saved_values(name, f"bare-{name}"))
    assert len(copies) == 34
    for saved in through_libreoffice(*copies):
        assert verdict(saved) == ("PASS", 40, 0), saved


def test_the_loop_in_the_users_workbook(cli, solved):
    book(Logic=[*CUT_SETS, ["H", "D", "z", "wet"]], Elements=EVENTS)
    solved("in.xlsx", "-o", "in.xlsx")
    summary = dict(openpyxl.load_workbook("in.xlsx")["Summary"].values)
    assert "'Elements (2)'" in summary["To keep a level"]
    enter("in.xlsx", "Elements (2)", "x", Fixed="D", Weight=2)
    enter("in.xlsx", "Elements (2)", "wet", Kind="condition")
    names = openpyxl.load_workbook("in.xlsx").sheetnames
    for _ in range(2):
        result = solved("in.xlsx", "-o", "in.xlsx")
        assert (result["allocation"], result["cost"]) == ({"x": "D", "y": "QM", "z": "D"}, 150)
    edit("in.xlsx", lambda made: [made["Dependencies"].append(["G", e]) for e in "xy"])
    assert solved("in.xlsx", "-o", "in.xlsx")["allocation"]["y"] == "D"
    assert openpyxl.load_workbook("in.xlsx").sheetnames == names
    rows = [[*row.values()][:4] for row in records("in.xlsx", "Elements (2)")]
    assert rows[:2] == [["wet", "a condition", None, None], ["x", "D", "Pump fails", "Front"]]


def test_our_list_of_elements_follows_the_users_tables_and_settles_nothing(solved):
    book(Logic=[CUT_SETS[0], ["H", "D", "x", "y"]], Events=EVENTS)
    solved("in.xlsx", "-o", "in.xlsx")
    enter("in.xlsx", "Elements", "x", Min="C")
    enter("in.xlsx", "Events", "x", Description="Pump leaks", Component="Middle")
    enter("in.xlsx", "Events", "y", Event="v")
    enter("in.xlsx", "Logic", "H", Event_2="v")
    for _ in range(2):
        result = solved("in.xlsx", "-o", "in.xlsx")
        assert (result["allocation"], result["warnings"]) == ({"v": "QM", "x": "D"}, [])
    assert [[*row.values()][:4] for row in records("in.xlsx", "Elements")] == [
        ["x", "D", "Pump leaks", "Middle"],
        ["y", "no longer in the study", None, None],
        ["v", "QM", "Valve sticks", "Rear"],
    ]
    book(Logic=[["Hazard", "ASIL", "Cut set"], ["H", "D", "Pump 1 fails, no backup"]])
    first = solved("in.xlsx", "-o", "in.xlsx")["warnings"]
    assert first and solved("in.xlsx")["warnings"] == first


def test_what_the_user_adds_to_our_sheets_stays(cli, solved):
    book(Logic=[*CUT_SETS, ["H", "D", "z"]])
    solved("in.xlsx", "-o", "in.xlsx")

    def annotate(made):
        sheet, chart = made["Allocation"], BarChart()
        sheet.insert_cols(2)
        for line, note in enumerate(["Mine", "ask Kim", "=1+1", "done"], 1):
            sheet.cell(line, 2, note).font = Font(italic=True)
        sheet["A3"].comment = Comment("reviewed", "me")
        chart.add_data(Reference(sheet, 5, 2, 5, 4))
        made["Summary"].add_chart(chart)
        made["Summary"]["D2"] = "signed"
        made["Claims"]["E2"] = "see the analysis"
        made["Logic"]["C3"] = "a"

    edit("in.xlsx", annotate)
    before = parts_of("in.xlsx")
    for _ in range(2):
        solved("in.xlsx", "-o", "in.xlsx")
    made, after = openpyxl.load_workbook("in.xlsx"), parts_of("in.xlsx")
    assert [row[:3] for row in made["Allocation"].values] == [
        ("Element", "Mine", "ASIL"),
        ("x", "ask Kim", "B"),
        ("y", "=1+1", "B"),
        ("z", "done", None),
        ("a", None, "D"),
    ]
    assert made["Allocation"]["A3"].comment.text == "reviewed"
    assert made["Allocation"]["B2"].font.italic and len(made["Summary"]._charts) == 1
    assert (made["Summary"]["D2"].value, made["Claims"]["E2"].value) == (
        "signed",
        "see the analysis",
    )
    assert all(after[part] == before[part] for part in before if re.search("chart|comment", part))
    assert cli("check", "in.xlsx", "--allocation", "in.xlsx").code == 0
    (saved,) = through_libreoffice(without_saved_values("in.xlsx", "bare.xlsx"))
    assert verdict(saved)[:2] == ("PASS", 90)


def test_no_old_result_outlives_a_run_that_has_none(cli, solved):
    solved(book(Logic=CUT_SETS), "-o", "in.xlsx")
    for element in "xy":
        enter("in.xlsx", "Elements", element, Max="A")
    assert cli("solve", "in.xlsx", "-o", "in.xlsx").code == 1
    assert verdict("in.xlsx") == ("NO VERDICT: there is no allocation", None, 0)
    assert [row["ASIL"] for row in records("in.xlsx", "Allocation")] == [None, None]
    enter("in.xlsx", "Elements", "x", Max=None)
    assert solved("in.xlsx", "-o", "in.xlsx")["cost"] == verdict("in.xlsx")[1] == 50


def test_a_copy_of_our_sheet_is_left_and_named(cli, solved):
    solved(book(Logic=CUT_SETS), "-o", "in.xlsx")
    edit("in.xlsx", lambda made: made.copy_worksheet(made["Allocation"]))
    enter("in.xlsx", "Elements", "x", Fixed="D")
    assert "'Allocation Copy'" in cli("solve", "in.xlsx", "-o", "in.xlsx").err
    assert records("in.xlsx", "Allocation Copy")[0]["ASIL"] == "B"


def test_descriptions_stand_beside_ids(solved, write):
    logic = write("a.csv", "Gate,Type,ASIL,Input 1,Input 2\nTop,AND,D,x,y\n")
    sets = write("b.csv", "Hazard,ASIL,Event 1\nK,A,x\n")
    events = write("c.csv", "\n".join(map(",".join, EVENTS)))
    rules = write("d.csv", "Element,Relation,Value\nx,=,B\n")
    first = solved(logic, sets, events, rules, "-o", "out.xlsx")
    for sheet in openpyxl.load_workbook("out.xlsx"):
        for row in (own for own in sheet.values if "x" in own or "{x}" in own):
            assert "Pump fails" in str(row) and "Front" in str(row), sheet.title
    assert solved("out.xlsx") == first


def test_escapes_are_read_and_written(solved):
    name = "a_x000D_b"
    hazard = apportion.Hazard("H", "D", [[name, "c\x01d"]])
    apportion.export(apportion.solve(apportion.Study(hazards=[hazard], standard="asil")), "a.xlsx")
    assert b"a_x005F_x000D_b" in b"".join(parts_of("a.xlsx").values())
    assert [*solved("a.xlsx")["allocation"]] == [name, "c\x01d"]


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_other_formats_are_read_and_results_go_to_a_new_workbook(cli, solved, ending):
    book(Logic=[[], *CUT_SETS, [7, "D", "z", "Öl"]], Limits=[["Element", "Min"], ["x", "D"]])
    expected = solved("in.xlsx")["allocation"]
    (other,) = through_libreoffice("in.xlsx", ending=ending)
    result = solved(other, "-o", "new.xlsx")
    assert result["allocation"] == solved("new.xlsx")["allocation"] == expected
    unseen = ["strike-through cannot be seen" in asked["text"] for asked in result["questions"]]
    assert unseen == ([True] if ending == "xls" else [])  # an .ods file shows that it has none
    assert cli("solve", other, "-o", f"xlsx:{other}").refused("is an input")
    (ours,) = through_libreoffice("new.xlsx", ending=ending)
    assert cli("check", ours, "--allocation", ours).code == 0
    whole = Path(other).read_bytes()
    Path(other).write_bytes(whole[: len(whole) // 2])
    assert cli("solve", other).refused("damaged")


def test_a_binary_workbook_is_read(solved):
    result = solved(binary_workbook("in.xlsb", CUT_SETS))
    assert result["allocation"] == {"x": "B", "y": "B"} and ".xlsb" in result["warnings"][0]


def test_a_workbook_that_changed_meanwhile_is_not_overwritten(cli):
    result = apportion.solve(apportion.load(book(Logic=CUT_SETS)))
    apportion.export(result, "in.xlsx")
    apportion.export(result, "in.xlsx")
    enter("in.xlsx", "Logic", "H", Event_1="z")
    with pytest.raises(apportion.InputError, match="changed since it was read"):
        apportion.export(result, "in.xlsx")
