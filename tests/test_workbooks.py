import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from openpyxl.styles import Font

import apportion
from apportion_adapters.formats.workbook import check_sheet
from conftest import SAMPLES
from random_studies import studies
from workbooks import CUT_SETS, book, edit, through_libreoffice, verdict

DHOUIBI = SAMPLES / "dhouibi" / "cut-sets.csv"


def essentials(result):
    return result["status"], result["cost"], result["allocation"]


@settings(max_examples=max(30, settings().max_examples // 4))
@given(study=studies())
def test_a_workbook_is_the_whole_study(study, tmp_path):
    first = apportion.solve(study)
    (tmp_path / "a.xlsx").unlink(missing_ok=True)
    apportion.export(first, tmp_path / "a.xlsx")
    second = apportion.solve(apportion.load(tmp_path / "a.xlsx"))
    assert essentials(second.to_json()) == essentials(first.to_json())
    clean = "PROVISIONAL" if first.questions else "PASS"
    assert not first.valid or verdict(tmp_path / "a.xlsx") == (clean, float(first.cost), 0)


def test_round_trips_and_the_live_check_through_libreoffice(cli, solved, write):
    odd = write("odd.csv", "Hazard,DAL,Event 1,Event 2\n@H,A,=1+1,+24V\n@H,A,-x,007\n@H,A,a*,#1\n")
    limits = write(
        "limits.csv", "Element,Relation,Value\nF2,>,F5\nF3,=,B\n\nGroup,Element\nG,F3\nG,F4\n"
    )
    inputs = {
        "asil-list": [DHOUIBI, limits],
        "asil-tree": [SAMPLES / "braking" / "hbsm1.csv", SAMPLES / "braking" / "hbsm1-costs.csv"],
        "dal-list": [odd, "--failure=-x", "--dal-rule=option1", "--costs=0,0.5,1.25,2,3"],
        "dal-tree": [SAMPLES / "display" / "study.toml"],
    }
    results = {name: solved(*study, "-o", f"{name}.xlsx") for name, study in inputs.items()}

    def lower_and_sort(made):
        sheet = made["Allocation"]
        rows = list(sheet.iter_rows(min_row=2, values_only=True))
        for cells, values in zip(sheet.iter_rows(min_row=2), reversed(rows), strict=True):
            for cell, value in zip(cells, values, strict=True):
                cell.value, cell.data_type = value, "s" if isinstance(value, str) else "n"
        for row in (2, 3, 5):
            sheet.cell(row, 2).value = "QM" if sheet["B1"].value == "ASIL" else "C"
        sheet.cell(sheet.max_row, 2).value = "QM" if sheet["B1"].value == "ASIL" else "E"

    for name in inputs:
        edit(f"{name}.xlsx", lambda _: None, f"{name}-valid.xlsx")  # drops the saved values
        edit(f"{name}.xlsx", lower_and_sort, f"{name}-broken.xlsx")
    for saved in through_libreoffice(
        *(f"{n}-{state}.xlsx" for n in inputs for state in ("valid", "broken"))
    ):
        name, _, state = Path(saved).stem.rpartition("-")
        assert essentials(solved(saved)) == essentials(results[name])
        checked = cli("check", saved, "--allocation", saved, "--json").json
        assert checked["valid"] == (state == "valid")
        assert verdict(saved) == (
            "PASS" if checked["valid"] else "FAIL",
            checked["cost"],
            len(checked["violations"]),
        )
        assert solved(saved, "-o", saved)["cost"] == results[name]["cost"]


def test_a_partial_check_never_passes(solved, monkeypatch):
    monkeypatch.setattr(check_sheet, "MOST_CUT_SETS", 10)
    solved(SAMPLES / "braking" / "hbsm1.csv", "-o", "out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx")["Check"]
    assert verdict("out.xlsx")[0].startswith("NO VERDICT")
    assert "PASS" not in sheet["B2"].value and "too many cut sets of NoBraking" in sheet["B6"].value


def test_the_users_sheets_stay_and_formulas_keep_their_values(cli, solved, write):
    elements = [
        ["Element", "Weight", "Owner"],
        ["x", "=2*Summary!B1", "keep"],
        ["y", '=IF(1,"",2)'],
    ]
    book(Logic=CUT_SETS, Parts=elements, Summary=[["Rate", 5]])
    assert cli("solve", "in.xlsx").refused("sheet 'Parts', row 2, cell B2", "no saved value")
    edit("in.xlsx", lambda made: setattr(made["Parts"]["C2"], "font", Font(italic=True)))
    (saved,) = through_libreoffice("in.xlsx")
    extra = write("more.csv", "Hazard,ASIL,Event 1\nK,A,z\n")
    first = solved(saved, extra, "--target=H=C", "-o", saved)
    assert first["cost"] == 50 and ["lowers" in w for w in first["warnings"]] == [True]
    names = openpyxl.load_workbook(saved).sheetnames
    assert essentials(solved(saved, "-o", saved)) == essentials(solved(saved)) == essentials(first)
    made = openpyxl.load_workbook(saved)
    assert sorted(made.sheetnames) == sorted(names) and "Summary (2)" in names
    assert (made["Parts"]["B2"].value, made["Parts"]["C2"].font.italic) == ("=2*Summary!B1", True)
    assert list(made["Summary"].values) == [("Rate", 5)]


def test_fixing_a_level_and_solving_again(solved):
    solved(DHOUIBI, "-o", "s.xlsx")
    edit("s.xlsx", lambda made: made["Elements"].cell(6, 6, "D"))
    assert solved("s.xlsx", "-o", "s.xlsx")["allocation"]["F5"] == "D"
    sheet = openpyxl.load_workbook("s.xlsx")["Allocation"]
    assert (sheet["B6"].value, sheet.freeze_panes, sheet.auto_filter.ref) == ("D", "A2", "A1:F6")
    assert "F5 = D" in sheet["E6"].value


def test_the_baseline_travels_with_the_workbook(solved):
    first = solved(
        DHOUIBI,
        "--baseline",
        SAMPLES / "dhouibi" / "by-hand.csv",
        "--objective=changes",
        "-o",
        "s.xlsx",
    )
    assert (
        solved("s.xlsx", "-o", "s.xlsx")["changes"]
        == solved("s.xlsx")["changes"]
        == first["changes"]
    )


def test_macros_stay_in_an_xlsm(cli, solved):
    with zipfile.ZipFile(book("in.xlsm", Logic=CUT_SETS), "a") as archive:
        archive.writestr("xl/vbaProject.bin", b"macros")
    solved("in.xlsm", "-o", "in.xlsm")
    assert zipfile.ZipFile("in.xlsm").read("xl/vbaProject.bin") == b"macros"
    assert "macros" in cli("solve", "in.xlsm", "-o", "out.xlsx").err


def test_sheet_forms(cli, solved):
    book(
        merge=[("Merged", "A1:D1"), ("Merged", "A4:A5"), ("Merged", "B4:B5"), ("Limits", "B2:B3")],
        Merged=[["Cut sets"], [], CUT_SETS[0], ["H", "ASIL-B", 101, 102.0], [None, None, 103]],
        Leak=[["Event 1", "Event 2"], ["p", "q"]],
        Jam=[["No", "p", "r", "Probability"], [1, "x", "x", 0.5]],
        Goals=[["Safety goal", "ASIL"], ["Leak", "A"], ["Jam", "A"]],
        Limits=[["Element", "Min"], ["q", "C"], ["r", None]],
    )
    expected = {"H": [["101", "102"], ["103"]], "Leak": [["p", "q"]], "Jam": [["p", "r"]]}
    assert cli("cutsets", "in.xlsx", "--json").json["hazards"] == expected
    assert solved("in.xlsx")["allocation"]["r"] == "C"


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"Constraints": [["x", ">=", "D"]]},
            ["sheet 'Constraints'", "looks like a constraints table"],
        ),
        (
            {"Goals": [["Hazard", "ASIL"], ["Jam", "D"]], "Jam": [["p", "q"]]},
            ["sheet 'Jam'", "no header"],
        ),
        ({"Rules": [["Element", "Value"], ["x", "D"]]}, ["sheet 'Rules'", "Relation"]),
        ({"More": [CUT_SETS[0], ["H", "D", "x", datetime.date(2024, 1, 2)]]}, ["cell D2", "date"]),
        ({"More": [CUT_SETS[0], ["H", "D", "x", "#N/A"]]}, ["cell D2", "#N/A"]),
        ({"More": [CUT_SETS[0], ["=A1", "=A1", "=A1", "=A1"]]}, ["row 2", "no saved value"]),
        (
            {"Tree": [["Gate", "Type", "Input 1"], ["T", datetime.date(2024, 3, 2), "x"]]},
            ["2 of 3"],
        ),
    ],
)
def test_a_sheet_that_cannot_be_read_is_an_error(cli, sheets, words):
    assert cli("solve", book(Logic=CUT_SETS, **sheets)).refused("in.xlsx", *words)


def test_files_that_are_no_usable_workbook(cli, write):
    assert cli("solve", write("old.xls", b"\xd0\xcf\x11\xe0" + bytes(600))).refused(
        "damaged", "save it as .xlsx"
    )
    locked = b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")
    assert cli("solve", write("locked.xlsx", locked)).refused("password")
    whole = Path(book(Logic=CUT_SETS)).read_bytes()
    assert cli("solve", write("cut.xlsx", whole[:-200])).refused("cut short")
    with zipfile.ZipFile("in.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(40 * 2**20))
    assert cli("solve", "in.xlsx").refused("unpacks to more than the limit")


@pytest.mark.parametrize(("standard", "target", "cost"), [("asil", "D", 40), ("dal", "A", 302)])
def test_the_template_filled_in(cli, solved, standard, target, cost):
    assert cli("template", "t.xlsx", "--standard", standard).code == 0
    assert cli("template", "t.xlsx").refused("exists already")
    assert cli("solve", "t.xlsx").refused("no hazard")
    assert openpyxl.load_workbook("t.xlsx")["Hazards"].data_validations.count == 1
    edit(
        "t.xlsx",
        lambda made: (
            made["Hazards"].append(["H", target]),
            made["Cut sets"].append(["H", "x", "y"]),
        ),
    )
    result = solved("t.xlsx", "-o", "t.xlsx")
    assert (result["cost"], result["warnings"]) == (cost, [])
