"""A study is stored as it was stated, and all rows that give a hazard a target count."""

import zipfile
from dataclasses import fields, replace
from pathlib import Path

import pytest

import apportion
from apportion import Gate, Hazard, Study
from apportion.sdk import OPTIONS, Record
from workbooks import book, edit, records

GATES = "Gate,Type,Inputs\nStall,AND,Motor;Spare lost\nSpare lost,OR,Spare;Bare\nBare,FALSE,\n"
LINE = "Variant,House event,State\nSmall,Bare,true\nLarge,Bare,false\n"
BY_VARIANT = "Hazard,ASIL,Variant\nStall,D,Large\nStall,A,Small\n"
BY_SIZE = {"Small": "A", "Large": "C"}


@pytest.fixture
def line(write):
    """A line in which only the variant Small depends on the motor alone."""
    return [write("gates.csv", GATES), write("line.csv", LINE), write("targets.csv", BY_VARIANT)]


def motor_in_small(solved, *arguments):
    return solved(*arguments, "--variant=Small")["allocation"]["Motor"]


def set_target(workbook, level):
    edit(workbook, lambda made: made["Hazards"].cell(2, 2, level))


def settings_of(workbook):
    return [(row["Setting"], row["Value"]) for row in records(workbook, "Settings")]


@pytest.mark.parametrize("level", ["B", "D"])
@pytest.mark.parametrize(
    "table",
    [
        "Hazard,ASIL\nStall,{}\n",
        "Hazard,ASIL,Variant\nStall,{},\n",
        "Hazard,ASIL,Event 1,Event 2\nStall,{},Fuse,Wire\n",
        "Variant,House event,Hazard,Level\nall,,Stall,{}\n",
    ],
)
def test_a_target_with_no_variant_holds_in_all(solved, write, line, table, level):
    files = [*line, write("more.csv", table.format(level))]
    assert motor_in_small(solved, *files) == level
    solved(*files, "-o", "w.xlsx")
    assert motor_in_small(solved, "w.xlsx") == level


def test_so_does_one_that_is_joined_by_an_answer(solved, write, line):
    hara = write("hara.csv", "Hazard,ASIL\nEngine stops,C\n")
    assert motor_in_small(solved, *line, hara, "--read=Engine stops=Stall") == "C"


def test_rows_by_variant_follow_their_hazard_to_its_other_name(solved, write, line):
    write("targets.csv", BY_VARIANT.replace("Stall", "Engine stops"))
    assert motor_in_small(solved, *line, "--read=Engine stops=Stall") == "A"


def test_a_level_typed_over_by_variant_holds_in_all(solved, line):
    solved(*line, "-o", "w.xlsx")
    assert records("w.xlsx", "Hazards")[0]["ASIL"] == "by variant"
    assert ("Format version", 2) in settings_of("w.xlsx")
    assert motor_in_small(solved, "w.xlsx") == "A"
    set_target("w.xlsx", "D")
    assert motor_in_small(solved, "w.xlsx") == "D"


def test_by_variant_alone_is_no_target(cli, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,by variant,Motor\n")
    assert cli("solve", sets).refused("'Stall' has no target")


def test_a_later_format_is_refused(cli, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,A,Motor\n")
    settings = write("settings.csv", "Setting,Value\nFormat version,3\n")
    assert cli("solve", sets, settings).refused("version is 3", "upgrade")


def test_a_users_sheets_are_not_taken_for_a_summary(solved, write):
    rows = {
        "Hazards": [["Hazard", "ASIL", "Gate"], ["Stall", "D", "Stall"]],
        "Variants": [
            ["Variant", "House event", "State", "Hazard", "Level"],
            ["Small", "Bare", "true"],
            ["Small", None, None, "Stall", "A"],
            ["Large"],
            ["Large", None, None, "Stall", "D"],
        ],
    }
    solved(book(**rows), write("gates.csv", GATES), "-o", "in.xlsx")
    assert motor_in_small(solved, "in.xlsx") == "D"


@pytest.mark.parametrize("level", ["", "A"])
def test_a_programs_target_holds_only_where_its_records_say(solved, level):
    study = Study(
        hazards=[Hazard("Stall", "ASIL C", gate="Top"), Hazard("Noise", "ASIL A", [["Fan"]])],
        gates={"Top": Gate("or", ["Motor"])},
        records=[
            Record("variants", {"Variant": "Small; Large"}),
            Record("variants", {"Variant": "Large", "Hazard": "Stall", "Level": level}),
            Record("variants", {"Hazard": "Noise"}),
        ],
    )
    apportion.export(apportion.solve(study), "w.xlsx")
    assert solved("w.xlsx", "--variant=Large")["allocation"] == {"Fan": "A", "Motor": "C"}
    assert solved("w.xlsx", "--variant=Small")["allocation"] == {"Fan": "A", "Motor": "QM"}


def test_an_override_is_stored_beside_what_it_lowers(cli, solved, write):
    sets = write("s.csv", "Hazard,DAL,Event 1\nStall,B,Motor\n")
    solved(sets, "--target=D", "-o", "w.xlsx")
    assert records("w.xlsx", "Hazards")[0]["DAL"] == "B"
    again = solved("w.xlsx")
    assert again["allocation"] == {"Motor": "D"} and "from B to D" in again["warnings"][0]
    assert cli("budget", "w.xlsx", "--json").json["limits"] == {"Stall": 1e-7}
    set_target("w.xlsx", "A")
    assert solved("w.xlsx")["allocation"] == {"Motor": "A"}


def test_an_override_that_fills_a_gap_is_the_target_in_the_workbook(solved, write):
    solved(write("s.csv", "Hazard,Event 1\nStall,Motor\n"), "--target=ASIL B", "-o", "w.xlsx")
    assert {("Format version", 1), ("Standard", "asil")} < {*settings_of("w.xlsx")}
    set_target("w.xlsx", "A")
    assert solved("w.xlsx")["allocation"] == {"Motor": "A"}


def test_an_open_question_about_a_lowered_target_stays_open(solved, write):
    write("s.csv", "Hazard,ASIL,Event 1\nStall,D,Motor\n")
    study = write("study.toml", 'inputs = ["s.csv"]\ntarget = ["Stall=A"]\n')
    (question,) = solved(study, "-o", "w.xlsx")["questions"]
    for _ in range(2):
        (stored,) = solved("w.xlsx", "-o", "w.xlsx")["questions"]
        assert stored["id"] == question["id"]


@pytest.mark.parametrize("levels", [["B(D)"], ["B", "B(D)"], ["A(D)", "B"]])
def test_a_decomposed_target_keeps_its_question_and_its_limit(cli, solved, write, levels):
    hara = write("h.csv", "Hazard,ASIL\n" + "".join(f"Stall,{level}\n" for level in levels))
    sets = write("s.csv", "Hazard,Event 1\nStall,Motor\n")
    for files in ([hara, sets, "-o", "w.xlsx"], ["w.xlsx"]):
        (question,) = solved(*files)["questions"]
        assert question["id"].startswith("decomposed")
    assert cli("budget", "w.xlsx", "--json").json["limits"] == {"Stall": 1e-8}


def test_what_follows_from_a_host_is_not_stored(solved, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,D,Motor\nNoise,A,Fan\n")
    solved(sets, write("e.csv", "Element,Host\nMotor,ecu\nFan,ecu\n"), "-o", "w.xlsx")
    assert records("w.xlsx", "Constraints") == []

    def move_the_fan(made):
        titles = [cell.value for cell in made["Elements"][1]]
        made["Elements"].cell(2, titles.index("Host") + 1, "hub")

    edit("w.xlsx", move_the_fan)
    assert solved("w.xlsx")["allocation"] == {"Fan": "A", "Motor": "D"}


def test_statements_on_resources_are_stored(cli, solved, write):
    sets = write("s.csv", "Hazard,DAL,Event 1,Event 2\nStall,A,a,b\nNoise,C,c,d\n")
    udef = write("u.udef", "Alloc('a', 3)\nColoc('b', 'c')\nIndep('a', 'd')\nIndep('b', 'd')\n")
    solved(sets, udef, "-o", "w.xlsx")
    solved("w.xlsx", udef, "-o", "twice.xlsx")
    assert [value for name, value in settings_of("twice.xlsx") if name == "Independent"] == [
        "a; d",
        "b; d",
    ]
    stated, stored = (cli("resources", *f, "--json").json for f in ([sets, udef], ["w.xlsx"]))
    assert len(stated["resources"]) == 3 and 3 in stated["resource_numbers"]
    for key in ("resources", "resource_numbers", "independent"):
        assert stored[key] == stated[key]


def test_each_part_of_a_study_has_its_place_in_a_workbook():
    """A new field of `Study` must get a table or a setting, and a place in tests/features."""
    in_tables = {"hazards", "gates", "elements", "constraints", "dependencies", "baseline"}
    in_tables |= {"kinds", "hosts", "register", "descriptions", "records"}
    in_settings = {option.name for option in OPTIONS if option.in_settings}
    in_settings |= {"targets", "overrides", "independent", "settings", "header"}
    in_settings |= {"caveats", "questions"}
    about_reading = {"warnings", "tables", "reading_seconds", "origin", "stored_options"}
    assert {field.name for field in fields(Study)} <= in_tables | in_settings | about_reading


def test_evidence_of_a_program_holds_its_constraints(cli, write):
    sets = write("s.csv", "Hazard,ASIL,Variant,Event 1,Event 2\nStall,D,Small,Motor,Spare\n")
    study = replace(apportion.load(sets, write("e.csv", "Element,Min\nMotor,C\n")))
    apportion.export(apportion.solve(study), "e.zip")
    assert b"Motor,>=,C" in zipfile.ZipFile("e.zip").read("tables/constraints.csv")
    assert cli("verify", "e.zip").code == 0


def test_targets_join_a_tree_that_another_table_names(solved, write):
    files = [write("gates.csv", GATES), write("hara.csv", "Hazard,ASIL\nSG-1,D\n")]
    result = solved(*files, write("tops.csv", "Hazard,Gate\nSG-1,Stall\n"))
    assert (result["cost"], result["questions"]) == (40, [])


def test_a_confirmed_containment_stays_so_when_modes_are_counted(cli, solved, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,D,Motor.stuck\nNoise,A,Fan.loud\n")
    hosts = write("e.csv", "Element,Host,Contained\nMotor,ecu,\nFan,ecu,yes\n")
    study = [sets, hosts, "--by=component", "--count-modes"]
    solved(*study, "-o", "register:r.csv", "-o", "a.json")
    write("r.csv", Path("r.csv").read_text("utf-8").replace(",open,", ",confirmed,"))
    assert cli("check", "r.csv", *study, "--allocation=a.json", "--require-confirmed").code == 0


def test_a_stored_condition_raises_no_new_question(solved, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,D,Motor\nStall,D,Flood\n")
    assert solved(sets, "--condition=Flood", "-o", "w.xlsx")["questions"] == []
    assert solved("w.xlsx")["questions"] == []


def test_cut_sets_that_variants_share_are_noted(cli, line):
    assert "counted for each" in cli("cutsets", *line, "--count").err


def only_question(result):
    (question,) = result["questions"]
    return question["text"], [answer["options"] for answer in question["answers"]]


def test_a_stored_house_state_does_not_outlive_the_trees(solved):
    rows = [line.split(",") for line in GATES.splitlines()]
    solved(book(Tree=rows), "--target=ASIL D", "--house=Bare=false", "-o", "in.xlsx")
    assert solved("in.xlsx")["questions"] == []
    edit("in.xlsx", lambda made: made["Tree"].cell(4, 2, "TRUE"))
    text, (take_the_trees, accept) = only_question(solved("in.xlsx"))
    assert "is true in its tree" in text
    assert solved("in.xlsx", *take_the_trees)["allocation"]["Motor"] == "D"
    for options in (accept, ["--house=Bare=false"]):
        assert solved("in.xlsx", *options)["questions"] == []


def test_a_stored_variant_is_asked_about_whenever_others_are_added(solved, line):
    assert solved(*line, "--variant=Small", "-o", "w.xlsx")["questions"] == []
    text, (take_all, accept) = only_question(solved("w.xlsx"))
    assert "leaves out Large" in text
    assert solved("w.xlsx", *take_all)["allocation"] == solved(*line)["allocation"]
    solved("w.xlsx", *accept, "-o", "w.xlsx")
    assert solved("w.xlsx")["questions"] == []
    edit("w.xlsx", lambda made: made["Variants"].append(["Huge"]))
    assert "leaves out Huge, Large" in only_question(solved("w.xlsx"))[0]


@pytest.mark.parametrize("given", ["Stall=5e-8", "5e-8"])
def test_a_stored_probability_does_not_outlive_a_rise(cli, solved, write, given):
    sets = write("s.csv", "Hazard,DAL,Event 1\nStall,B,Motor\n")
    solved(sets, f"--probability={given}", "-o", "w.xlsx")
    assert cli("budget", "w.xlsx", "--json").json["questions"] == []
    set_target("w.xlsx", "A")
    _, (by_level, _) = only_question(cli("budget", "w.xlsx", "--json").json)
    answered = cli("budget", "w.xlsx", *by_level, "--json").json
    assert (answered["limits"], answered["questions"]) == ({"Stall": 1e-9}, [])


@pytest.mark.parametrize("is_users_workbook", [False, True])
def test_a_condition_that_is_renamed_in_the_logic(solved, write, is_users_workbook):
    rows = [["Hazard", "ASIL", "Event 1", "Event 2"], ["Stall", "D", "Motor", "Q1"]]
    if is_users_workbook:
        study = book(**{"Cut sets": rows})
    else:
        study = write("s.csv", "\n".join(map(",".join, rows)))
    solved(study, "--condition=Q1", "-o", "w.xlsx")
    edit("w.xlsx", lambda made: made["Cut sets"].cell(2, 4 if is_users_workbook else 3, "Gust9"))
    answers = [a["options"] for q in solved("w.xlsx")["questions"] for a in q["answers"]]
    assert ["--condition", "Gust9"] in answers


def test_a_new_variant_with_no_hazard_is_asked_about(solved, write, line):
    write("line.csv", f"{LINE}Tiny,Bare,true\n")
    assert "no hazard holds in the variant Tiny" in only_question(solved(*line))[0]


def test_a_row_with_a_state_and_a_level_declares_its_variant(solved, write):
    rows = "Variant,House event,State,Hazard,Level\nSmall,Bare,true,,\nLarge,Bare,false,Stall,D\n"
    files = [write("g.csv", GATES), write("v.csv", rows), write("h.csv", "Hazard,ASIL\nStall,C\n")]
    assert solved(*files)["allocation"] == {"Motor": "C", "Spare": "A"}


OLD_FORM = {
    "Hazards": [["Hazard", "ASIL", "Gate"], ["Stall", "D", "Stall"]],
    "Gates": [line.split(",") for line in GATES.splitlines()],
    "Variants": [
        ["Variant", "House event", "State", "Hazard", "Level"],
        ["Small", "Bare", "true"],
        ["Large"],
        ["Small", None, None, "Stall", "A"],
        ["Large", None, None, "Stall", "D"],
    ],
    "Settings": [["Setting", "Value"], ["Format version", 1]],
}


@pytest.mark.parametrize(
    ("changes", "level"),
    [
        ({}, "A"),
        ({"Settings": [["Setting", "Value"], ["Format version", 2]]}, "D"),
        ({"Hazards": [["Hazard", "ASIL"], ["Stall", "D"]]}, "D"),
        ({"Hazards": [["Hazard", "ASIL", "Gate", "Description"], ["Stall", "D", "Stall"]]}, "D"),
        (
            {"Variants": [[*row, *[None] * (5 - len(row))][::-1] for row in OLD_FORM["Variants"]]},
            "D",
        ),
        ({"HARA": [["Hazard", "ASIL", "Gate"], ["Stall", "C", "Stall"]]}, "C"),
    ],
)
def test_only_sheets_as_version_1_wrote_them_are_a_summary(solved, changes, level):
    solved(book(**OLD_FORM | changes), "-o", "in.xlsx")
    assert motor_in_small(solved, "in.xlsx") == level


def test_a_version_in_another_file_makes_no_summary(solved, write):
    sheets = {name: rows for name, rows in OLD_FORM.items() if name != "Settings"}
    settings = write("settings.csv", "Setting,Value\nFormat version,1\n")
    assert motor_in_small(solved, book(**sheets), settings) == "D"
    files = [
        write(f"my {name}.csv", "\n".join(",".join(cell or "" for cell in row) for row in rows))
        for name, rows in sheets.items()
    ]
    assert motor_in_small(solved, *files, settings) == "D"


def test_the_highest_of_targets_that_an_override_settles_is_stored(solved, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nStall,D,Motor\nStall,A,Spare\n")
    solved(sets, "--target=Stall=B", "-o", "w.xlsx")
    assert records("w.xlsx", "Hazards")[0]["ASIL"] == "D"


def test_a_state_in_a_row_for_all_variants_is_stored(solved, write):
    rows = "Variant,House event,State,Hazard,Level\nSmall,,,,\nall,Bare,true,Stall,ASIL D\n"
    solved(write("g.csv", GATES), write("v.csv", rows), "-o", "w.xlsx")
    assert solved("w.xlsx")["allocation"]["Motor"] == "D"


def test_each_hazard_takes_the_highest_level_of_the_table_of_variants(solved, write):
    gates = write("g.csv", "Gate,Type,Inputs\nStall,OR,Motor\nNoise,OR,Fan\n")
    rows = ["Variant,House event,Hazard,Level", "Small; Large,,,"]
    rows += [f"{v},,{h},ASIL {level}" for h in ("Stall", "Noise") for v, level in BY_SIZE.items()]
    files = [gates, write("v.csv", "\n".join(rows))]
    for more in ([], [write("h.csv", "Hazard,ASIL\nNoise,A\nStall,B\n")]):
        assert solved(*files, *more, "-o", "w.xlsx")["allocation"] == {"Fan": "C", "Motor": "C"}
        assert solved("w.xlsx", "--variant=Small")["allocation"]["Fan"] == "A"


def test_a_programs_target_above_all_its_records_holds_in_each(solved):
    study = Study(
        hazards=[Hazard(name, "ASIL D", [[event]]) for name, event in (("H", "a"), ("I", "b"))],
        records=[
            Record("variants", {"Variant": variant, "Hazard": "H", "Level": level})
            for variant, level in BY_SIZE.items()
        ]
        + [Record("variants", {"Variant": "Small", "Hazard": "I", "Level": "A", "Cut set": "b"})],
    )
    apportion.export(apportion.solve(study), "w.xlsx")
    for stored in (study, apportion.load("w.xlsx")):
        small = replace(stored, settings={"variant": "Small"})
        large = replace(stored, settings={"variant": "Large"})
        assert apportion.solve(small).allocation == {"a": "D", "b": "D"}
        assert apportion.solve(large).allocation["a"] == "D"
