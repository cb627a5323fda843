"""Functions with their items."""

from itertools import product
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given

import apportion
from apportion import Constraint, Element, Gate, Hazard, Study
from apportion.sdk import Record
from brute_force import Oracle
from random_studies import randoms

SETS = "Hazard,DAL,Event 1,Event 2\nH,A,F1,F2\n"
TREE = "Gate,Type,DAL,Inputs\nH,AND,A,F1;F2\n"
ITEMS = "Function,Item\nF1,I1\nF2,I2\n"


@pytest.mark.parametrize("logic", [SETS, TREE])
@pytest.mark.parametrize(
    ("levels", "valid"),
    [("BBBB", True), ("ACAC", True), ("CACA", True), ("ACCA", False), ("CAAC", False)],
)
def test_the_known_answers(cli, write, logic, levels, valid):
    study = apportion.load(write("a.csv", logic), write("i.csv", ITEMS))
    allocation = dict(zip(["F1", "F2", "I1", "I2"], levels, strict=True))
    assert apportion.check(study, allocation).valid == valid


@given(randoms)
def test_against_brute_force(random):
    functions, items = ["F", "G", "H"][: random.randint(2, 3)], ["i", "j"]
    of = {name: random.sample(items, random.randint(1, 2)) for name in functions}
    if random.random() < 0.3:
        of["F"].append("G")
    sets = [functions, *(random.sample(functions, 2) for _ in range(random.randrange(2)))]
    used = sorted({*functions, *(item for own in of.values() for item in own)})
    # Costs that may fall as the level rises can make a function higher than its item.
    prices = [Element(e, costs=dict(enumerate(random.sample(range(60), 5)))) for e in used]
    common = {"standard": random.choice(["asil", "dal", "sil"]), "elements": prices}
    target, is_tree = random.randint(2, 4), random.random() < 0.5

    def study(cut_sets, **more):
        if not is_tree:
            return Study(hazards=[Hazard("T", target, cut_sets)], **common, **more)
        gates = {f"S{n}": Gate("and", own) for n, own in enumerate(cut_sets)}
        gates["T"] = Gate("or", gates=[*gates])
        return Study(hazards=[Hazard("T", target, gate="T")], gates=gates, **common, **more)

    def causes(name):
        return [name, *(cause for item in of.get(name, ()) for cause in causes(item))]

    by_hand = {tuple(sorted({*own})) for cut_set in sets for own in product(*map(causes, cut_set))}
    rows = [Record("implementation", {"Function": f, "Item": ";".join(of[f])}) for f in functions]
    result = apportion.solve(study(sets, records=rows))
    inherited = [Constraint(item, ">=", name) for name in functions for item in of[name]]
    expected = study(sorted(by_hand), constraints=() if common["standard"] == "dal" else inherited)
    assert (result.status, result.cost) == ("optimal", Oracle(expected).optimum())


def test_an_item_of_both_functions_is_a_single_point(solved, write):
    result = solved(
        write("a.csv", SETS), write("i.csv", "Function,Item\nF1,I1\n,CPU\nF2,I2; CPU\n")
    )
    assert result["implementation"]["items"]["CPU"] == "A"
    assert result["implementation"]["functions"].keys() == {"F1", "F2"}


@pytest.mark.parametrize(
    "tables",
    [
        ["Requirement,Component,QM,A,B,C,D\nR1,ECU,0,9,9,9,9\nR2,Monitor,0,99,99,99,99\n"],
        [
            "Function,Item\nR1,ECU\nR2,Monitor\n",
            "Item,QM,A,B,C,D\nECU,0,9,9,9,9\nMonitor,0,99,99,99,99\n",
        ],
    ],
)
def test_requirements_and_components_with_their_own_costs(solved, write, tables):
    files = [write(f"t{n}.csv", text) for n, text in enumerate(tables)]
    result = solved(write("a.csv", "Hazard,ASIL,Cut set\nH,D,R1;R2\n"), *files, "--costs=linear")
    assert result["allocation"] == {"R1": "D", "R2": "QM", "ECU": "D", "Monitor": "QM"}
    assert result["warnings"] == []


def test_a_function_as_a_component_with_failure_modes(solved, write):
    sets = write("a.csv", "Hazard,DAL,Event 1,Event 2\nH,A,F1.loss,F2.loss\nI,B,F2.err,\n")
    result = solved(sets, write("i.csv", ITEMS), "--by=component", "--dal-rule=option1")
    assert result["allocation"] == {"F1": "C", "I1": "C", "F2": "A", "I2": "A"}


@pytest.mark.parametrize("logic", [SETS, TREE])
def test_every_output_has_them_and_solves_again(cli, solved, write, logic):
    files = write("a.csv", logic), write("i.csv", ITEMS + "F2,I1\n")
    first = solved(*files, "-o", "w.xlsx", "-o", "r.html", "-o", "e.zip")
    again = solved("w.xlsx", "-o", "w.xlsx")
    assert again["allocation"] == first["allocation"] == solved("w.xlsx")["allocation"]
    rows = [row[:4] for row in openpyxl.load_workbook("w.xlsx")["Implementation found"].values]
    assert ("Function", "FDAL", "Item", "IDAL") in rows and rows[-1][2:] == ("I1", "A")
    assert "<h2>Functions and items</h2>" in Path("r.html").read_text("utf-8")
    assert cli("verify", "e.zip").code == 0
    assert ["I1"] in cli("cutsets", *files, "--json").json["hazards"]["H"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("F1,I1\nF2,\n", ["line 3", "'F2' has no item"]),
        ("F1,I1\n", ["i.csv", "'F2' has no item"]),
        ("F1,I1\nF2,I2\nF3,I3\n", ["line 4", "the function 'F3'"]),
        ("G1,I1\nG2,I2\n", ["line 2", "the function 'G1'"]),
        ("F1,CPU\nF2,cpu\n", ["line 3", "only by case"]),
        ("F1,F2\nF2,F1\n", ["cycle"]),
    ],
)
def test_what_is_refused(cli, write, rows, words):
    assert cli("solve", write("a.csv", SETS), write("i.csv", f"Function,Item\n{rows}")).refused(
        *words
    )


def test_an_event_can_be_its_own_item_and_a_function_column_can_be_a_remark(solved, write):
    sets = write("a.csv", SETS)
    assert len(solved(sets, write("i.csv", "Function,Item\nF1,I1\nF2,F2\n"))["allocation"]) == 3
    assert len(solved(sets, write("i.csv", "Item,Function\nF1,braking\n"))["allocation"]) == 2


def test_an_item_with_a_number_for_a_name_keeps_it_in_the_workbook(solved, write):
    items = write("i.csv", "Function,Item\nF1,1.10\nF2,1.1\n")
    solved(write("a.csv", SETS), items, "-o", "w.xlsx")
    rows = list(openpyxl.load_workbook("w.xlsx")["Implementation found"].values)
    assert [str(row[2]) for row in rows[-2:]] == ["1.10", "1.1"]


def test_a_comma_parts_items_but_not_inside_brackets(solved, write):
    items = write("i.csv", 'Function,Item\nF1,"I1, ECU (left, front)"\nF2,I2\n')
    found = solved(write("a.csv", SETS), items)["implementation"]["items"]
    assert list(found) == ["I1", "ECU (left, front)", "I2"]


def test_a_tree_that_is_written_back_says_that_it_lacks_the_items(cli, write):
    tree = """<opsa-mef><define-gate name="H"><and><basic-event name="F1"/><basic-event name="F2"/>
    </and></define-gate></opsa-mef>"""
    run = cli("solve", write("t.xml", tree), write("i.csv", ITEMS), "--target=DAL A", "-o", "o.xml")
    assert run.code == 0 and "o.xml lacks the levels of I1, I2" in run.err
