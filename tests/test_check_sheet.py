"""The Check sheet never shows a false PASS, and Excel can open it."""

import re
from decimal import Decimal

import openpyxl
import pytest

import apportion
from workbooks import (
    CUT_SETS,
    book,
    edit,
    parts_of,
    records,
    set_libreoffice_language,
    through_libreoffice,
    verdict,
    without_saved_values,
)


def test_levels_are_read_as_check_reads_them(cli, solved):
    solved(book(Logic=CUT_SETS), "-o", "in.xlsx")
    typed = ["B(D)", " asil b (d)", "ASIL-C", 2, "A(D)", "ASIL QM(D)", "B(X)", "?", "*", None]
    for number, level in enumerate(typed):
        edit(
            "in.xlsx",
            lambda m, own=level: setattr(m["Allocation"]["B2"], "value", own),
            f"{number}.xlsx",
        )
    saved = through_libreoffice(*(f"{number}.xlsx" for number in range(len(typed))))
    assert [verdict(name)[0] for name in saved] == ["PASS"] * 4 + ["FAIL"] * 6
    assert [cli("check", n, "--allocation", n).code for n in saved] == [0] * 4 + [1] * 2 + [2] * 4


def test_long_costs_under_a_decimal_comma(solved, write):
    sets = write("sets.csv", "Hazard,ASIL,Event 1\nH,A,x\nH,A,y\nH,A,z\n")
    long_costs = {"x": "8.33333333333333", "y": "8.333333333333334", "z": "1234.5678901234567"}
    rows = "".join(f"{name},0,{cost},2000,3000,4000\n" for name, cost in long_costs.items())
    cost = solved(sets, write("costs.csv", f"Element,QM,A,B,C,D\n{rows}"), "-oin.xlsx")["cost"]
    set_libreoffice_language("de-DE")
    probe = book("probe.xlsx", Probe=[['=1/2&""']])
    saved, probed = through_libreoffice(without_saved_values("in.xlsx", "blank.xlsx"), probe)
    assert openpyxl.load_workbook(probed, data_only=True)["Probe"]["A1"].value == "0,5"
    assert verdict(saved) == ("PASS", pytest.approx(cost, rel=1e-13), 0)
    paid = [row["Cost as solved"] for row in records(saved, "Allocation")]
    assert sum(paid) == pytest.approx(cost, rel=1e-13)
    assert apportion.load("in.xlsx").model.costs["z"][1] == Decimal(long_costs["z"])


def test_a_cell_is_measured_in_utf16_units(cli):
    def export(name):
        study = apportion.Study(standard="asil", hazards=[apportion.Hazard("H", "A", [[name]])])
        apportion.export(apportion.solve(study), "out.xlsx")

    longest = "x" + "\U0001d465" * 16_383
    export(longest)
    assert apportion.load("out.xlsx").model.elements == [longest]
    with pytest.raises(apportion.ApportionError, match="needs 32,768 characters"):
        export(f"x{longest}")


def test_rows_that_moved_give_no_pass(solved):
    solved(book(Logic=[CUT_SETS[0], ["H", "D", "x"], ["K", "A", "y"]]), "-o", "in.xlsx")
    data = openpyxl.load_workbook("in.xlsx")["Check data"]
    assert data.auto_filter.ref is None and data.protection.sheet

    def swap(sheet, line, columns):
        for column in columns:
            one, other = sheet.cell(line, column), sheet.cell(line + 1, column)
            if one.data_type != "f":  # a sort moves formulas with their own row's references
                one.value, other.value = other.value, one.value

    def sort_data(made):
        swap(made["Allocation"], 2, [2])
        swap(made["Check data"], 3, range(1, 14))

    edit("in.xlsx", sort_data, "data.xlsx")
    edit("in.xlsx", lambda made: swap(made["Allocation"], 2, [1]), "names.xlsx")
    edit("in.xlsx", lambda m: m["Allocation"].append(["x", "A", "", 0, "", 1]), "twice.xlsx")
    found = [
        verdict(name)[0] for name in through_libreoffice("data.xlsx", "names.xlsx", "twice.xlsx")
    ]
    assert [text.partition(":")[0] for text in found] == ["NO VERDICT", "FAIL", "NO VERDICT"]


def test_manual_calculation_is_switched_off(cli):
    edit(book(Logic=CUT_SETS), lambda made: setattr(made.calculation, "calcMode", "manual"))
    assert "now calculates automatically" in cli("solve", "in.xlsx", "-o", "in.xlsx").err
    assert openpyxl.load_workbook("in.xlsx").calculation.calcMode == "auto"


def most_arguments(formula):
    open_calls, most = [], 0
    for sign in re.findall(r"[(,)]", re.sub(r'"[^"]*"', "", formula)):
        if sign == "(":
            open_calls.append(1)
        elif sign == ",":
            open_calls[-1] += 1
        else:
            most = max(most, open_calls.pop())
    return most


def test_excels_limits(cli):
    def written(**fields):
        result = apportion.solve(apportion.Study(standard="asil", **fields))
        apportion.export(result, "out.xlsx", time_limit=1)
        return result

    events = [f"e{number}" for number in range(16_500)]
    written(
        hazards=[apportion.Hazard("H", "D", [events[:300]])],
        dependencies=[apportion.Group("G", events[:300])],
    )
    formulas = re.findall("<f>(.*?)</f>", b"".join(parts_of("out.xlsx").values()).decode())
    assert max(map(most_arguments, formulas)) == 255 and verdict("out.xlsx")[0] == "PASS"
    written(
        hazards=[apportion.Hazard("H", "A", gate="T")], gates={"T": apportion.Gate("or", events)}
    )
    assert len(apportion.load("out.xlsx").model.costs) == len(events)
    with pytest.raises(apportion.ApportionError, match="needs 16,501 columns"):
        written(hazards=[apportion.Hazard("H", "QM", [events])])
