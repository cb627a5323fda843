"""What the table reader does not understand is asked, and each answer gives the right levels."""

import csv
import io
import json
import shlex
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Border, Side

import apportion
from apportion.sdk import standards
from apportion_adapters.formats.tables.kinds import from_plugins
from apportion_adapters.formats.tables.recognising import by_header
from apportion_adapters.formats.tables.titles import Field, Vocabulary
from apportion_adapters.helpers import event_kinds, gate_types
from asking import Asking
from test_workbooks import book, edit

LOGIC = "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\nDark,A,Lamp,\n"
UNTIED = {"Main": "B", "Spare": "B", "Lamp": "A"}
TIED = UNTIED | {"Main": "D", "Spare": "D"}
ALONE = {"Main": "D", "Lamp": "A"}
SHARING = UNTIED | {"Lamp": "B"}
EVEN = "--costs=0,1,2,9,10"  # under these, B with B is the one cheapest way to D

# The second file, the topic of its question, part of the answer to give, and the levels then.
BESIDE_THE_LOGIC = {
    "host": ("Element,Board\nMain,U1\nLamp,U1\nSpare,U2\n", "column", "=host", SHARING),
    "group": ("Element,Board\nMain,U1\nLamp,U2\nSpare,U1\n", "column", "=group", TIED),
    "coupling": ("Element,Maker\nMain,Oak\nSpare,Oak\n", "column", "--coupled", TIED),
    "kind": ("Element,Sort\nMain,failure\nSpare,condition\n", "column", "=kind", ALONE),
    "marks": ("Element,Outside\nMain,no\nSpare,yes\n", "column", "=kind", ALONE),
    "floor": ("Element,Customer wants\nLamp,B\n", "column", "=min", SHARING),
    "allocation": ("Element,ASIL\nLamp,B\n", "column", "=min", SHARING),
    "watcher": ("Element,Watches\nLamp,Main\n", "column", "=monitors", SHARING),
    "watched": ("Element,Watcher\nMain,Lamp\nSpare,\n", "column", "=monitored by", SHARING),
    "kind word": ("Element,Kind\nSpare,Wetter\n", "word", "=condition", ALONE),
    "status word": ("Side 1,Side 2,Status\nMain,Spare,nope\n", "word", "=rejected", TIED),
    "relation": ("Element,Relation,Value\nLamp,no less,B\n", "word", "=>=", SHARING),
    "name": ("Element,Kind\nSpare unit,condition\n", "unknown", "=Spare", ALONE),
    "member": ("Group,Element\nG,Main\nG,Sparre\n", "unknown", "=Spare", TIED),
    "blank": ("Host,Element\nU1,Main\n,Lamp\n", "blank", "(above)", SHARING),
    "ditto": ("Element,Host\nMain,U1\nLamp,ditto\n", "blank", "(above)", SHARING),
    "near host": ("Element,Host\nMain,Core-1\nLamp,core_01\n", "value", "=Core-1", SHARING),
    "two hosts": ("Element,Host\nMain,U1/U2\nLamp,U2\n", "value", "U1; U2", SHARING),
    "nested host": ("Element,Host\nMain,U1\nLamp,Main\n", "value", "Main=U1", SHARING),
    "pairs": ("One,Other,Why\nMain,Spare,one clock\n", "table", "=dependencies", None),
    "more logic": ("Top,First\nStall,Lamp\n", "table", "=cut sets", UNTIED | {"Lamp": "D"}),
    "remark": ("Element,Comment\nSpare,done by the driver\n", "remark", "--condition", ALONE),
}


def choose(asking, part):
    return next(number for number, offer in enumerate(asking.offers) if part in offer)


@pytest.mark.parametrize("case", BESIDE_THE_LOGIC)
def test_what_is_not_understood_beside_the_logic(cli, write, case):
    text, topic, part, levels = BESIDE_THE_LOGIC[case]
    files = write("logic.csv", LOGIC), write("side.csv", text), EVEN
    run = cli("solve", *files, "--json").json
    (question,) = run["questions"]
    assert question["id"].startswith(topic) and "side.csv" in question["place"]
    answer = next(a for a in question["answers"] if part in " ".join(a["options"]))
    answered = cli("solve", *files, *answer["options"], "--json").json
    assert answered["allocation"] == (levels or TIED)
    assert question["id"] not in [other["id"] for other in answered["questions"]]


HEADER = "Hazard,ASIL,Cut set\n"
IN_THE_LOGIC = {
    "alternatives": (
        HEADER + 'H,D,"{A1 or A2, B1}"\n',
        "name",
        "{A1}",
        {"A1": "B", "A2": "B", "B1": "B"},
    ),
    "vote": (
        HEADER + 'H,B,"2/3(P1, P2, P3)"\n',
        "name",
        "{P1, P2}",
        dict.fromkeys(["P1", "P2", "P3"], "A"),
    ),
    "lines": (HEADER + 'H,D,"A1 & A2\nB1"\n', "list", "several", {"A1": "B", "A2": "B", "B1": "D"}),
    "slip": (HEADER + "H,D,Sensor;Sensro\n", "name", "=Sensor", {"Sensor": "D"}),
    "number": (
        "Hazard,ASIL,Event 1,Event 2\nH,D,K1,1E5\n",
        "number",
        "--failure",
        {"K1": "B", "1E5": "B"},
    ),
    "class": ("Hazard,S,E,C,Cut set\nH,S2 (S3 if wet),E4,C3,K1\n", "target", "ASIL D", {"K1": "D"}),
    "second level": ("Hazard,ASIL,Later,Cut set\nH,B,ASIL D,K1\n", "column", "=level", {"K1": "D"}),
    "type": ("Gate,Type,ASIL,Inputs\nH,OCH,D,K1;K2\n", "word", "=AND", {"K1": "B", "K2": "B"}),
    "working": ("Gate,Type,SIL,Inputs\nH,1oo2,3,K1;K2\n", "vote", "=2 of 2", None),
    "lost gate": (
        "Gate,Type,ASIL,Inputs\nH,AND,D,K1;G-Leak\nG_Leak,OR,,K2\n",
        "name",
        "=G_Leak",
        {"K1": "B", "K2": "B"},
    ),
}


@pytest.mark.parametrize("case", IN_THE_LOGIC)
def test_what_is_not_understood_in_the_logic(cli, write, case):
    text, topic, part, levels = IN_THE_LOGIC[case]
    asking = Asking(cli, topic, "solve", write("logic.csv", text), EVEN)
    assert asking.levels(choose(asking, part)) == (levels or dict.fromkeys(["K1", "K2"], "SIL 2"))


def test_until_it_is_answered_a_vote_under_sil_has_the_higher_reading(solved, write):
    for vote in ("1oo2", "2oo2"):
        result = solved(write("g.csv", f"Gate,Type,SIL,Inputs\nH,{vote},3,K1;K2\n"))
        assert set(result["allocation"].values()) == {"SIL 3"} and result["provisional"]
    assert not solved(write("g.csv", "Gate,Type,SIL,Inputs\nH,2oo3,3,a;b;c\n"))["provisional"]


@pytest.mark.parametrize(
    "text",
    [
        "Element,Owner,Supplier\nMain,Team 1,Oak\nSpare,Team 1,Oak\n",
        "Element,Host\nMain,U1\nSpare,U2\nLamp,U3\n",
        "Element,Comment\nMain,reviewed\n",
        "Hazard,Description,Safe state\nStall,The engine stalls,Coast\n",
    ],
)
def test_plain_tables_raise_no_question(solved, write, text):
    result = solved(write("logic.csv", LOGIC), write("side.csv", text))
    assert (result["allocation"], result["questions"]) == (UNTIED, [])


def test_a_file_with_no_known_header_stops_the_run_only_if_it_is_named(cli, write):
    files = write("in/logic.csv", LOGIC), write("in/other.csv", "Foo,Bar\nMain,Spare\nx,y\n")
    assert cli("solve", *files).refused("other.csv", "--sheet other=skip")
    in_folder = cli("solve", "in", "--json")
    assert in_folder.code == 0 and in_folder.json["provisional"]


def test_covers_and_legends_raise_no_question(solved):
    cover = [["Brake study"], ["Document", "FS-12"], ["Revision", "B"]]
    history = [["Rev", "Date", "Change"], ["A", "1.2.2024", "First"], ["B", "3.4.2025", "Lamp"]]
    legend = [["Level", "Meaning"], *([f"ASIL {level}", "see the standard"] for level in "ABCD")]
    logic = list(csv.reader(io.StringIO(LOGIC)))
    assert solved(book(Cover=cover, History=history, Legend=legend, Logic=logic))["questions"] == []


def test_a_monitor_is_at_least_at_the_level_of_what_it_monitors(solved, write):
    monitors = write("e.csv", "Element,Monitors\nWatchdog,Main; Lamp\n")
    result = solved(write("logic.csv", LOGIC), monitors, "-o", "out.xlsx", "-o", "out.zip")
    levels, order = result["allocation"], ["QM", "A", "B", "C", "D"]
    assert order.index(levels["Watchdog"]) == max(order.index(levels[n]) for n in ("Main", "Lamp"))
    assert solved("out.xlsx")["allocation"] == levels and not result["questions"]


def test_a_goal_stands_for_the_hazards_that_it_covers(cli, solved, write):
    events = write("events.csv", "HE ID,Hazardous event,ASIL\nHE-1,Surge,C\nHE-2,Fast surge,D\n")
    logic = write("logic.csv", "Hazard,Event 1\nSG-1,Inverter\n")
    goals = 'SG ID,ASIL,Source\nSG-1,{},"HE-1, HE-2"\n'
    assert solved(events, logic, write("goals.csv", goals.format("D")))["questions"] == []
    asking = Asking(cli, "target", "solve", events, logic, write("goals.csv", goals.format("C")))
    assert asking.levels(0) == {"Inverter": "D"}


def test_a_required_risk_reduction_above_the_target(cli, write):
    logic = write("logic.csv", "Hazard,Event 1\nSIF-1,Valve\nSIF-2,Switch\n")
    lopa = write("lopa.csv", 'Hazard,SIL,Required RRF\nSIF-1,1,"2,400"\nSIF-2,1,100\n')
    asking = Asking(cli, "target", "solve", logic, lopa)
    assert asking.levels(0) == {"Valve": "SIL 3", "Switch": "SIL 1"}


def test_rows_of_two_phases_are_not_one_cut_set(solved, write):
    rows = "Hazard,ASIL,Phase,Set,Event\nH,D,Taxi,1,Main\nH,D,Cruise,1,Main\nH,D,Cruise,1,Spare\n"
    assert solved(write("logic.csv", rows))["allocation"]["Main"] == "D"


def test_tables_side_by_side(solved):
    rows = [["Hazard", "ASIL", None, "Hazard", "Event 1"], ["H", "A", None, "K", "x"]]
    rows += [["K", "D", None, "H", "y"]]
    assert solved(book(Both=rows))["allocation"] == {"x": "D", "y": "A"}


def test_one_of_several_tables_on_a_sheet_is_named_by_its_number(cli, solved):
    rows = [["Hazard", "ASIL", "Event 1"], ["H", "D", "x"], [], ["Hazard", "ASIL", "Cut set"]]
    file = book(Logic=[*rows, ["K", "A", "y"]])
    assert solved(file, "--sheet", "Logic#2=skip")["allocation"] == {"x": "D"}
    assert cli("solve", file, "--sheet", "Logic#3=skip").refused("no sheet 'Logic#3'")


def test_comments_and_crosses_on_cells(cli):
    file = book(Logic=list(csv.reader(io.StringIO(LOGIC))))
    edit(file, lambda made: setattr(made["Logic"]["B3"], "comment", Comment("Now ASIL C", "")))
    assert Asking(cli, "remark", "solve", file).levels(0)["Lamp"] == "C"
    cross = Border(diagonal=Side("thin"), diagonalUp=True, diagonalDown=True)
    edit(file, lambda made: setattr(made["Logic"]["D2"], "border", cross))
    assert cli("solve", file, "--struck=drop", "--json").json["allocation"]["Main"] == "D"


def test_a_question_that_no_answer_bears_on_becomes_a_note(solved, write):
    hosts = write("e.csv", "Element,Host\nMain,Core-1\nSpare,core_01\n")
    result = solved(write("logic.csv", LOGIC), hosts)
    assert not result["provisional"]
    assert any("The levels hold under each answer" in warning for warning in result["warnings"])


def test_an_answer_says_what_would_rise(solved, write):
    result = solved(write("logic.csv", LOGIC), write("e.csv", "Element,Board\nMain,U1\nLamp,U1\n"))
    effects = [answer["effect"] for answer in result["questions"][0]["answers"]]
    assert "goes from" in effects[0]


def test_an_id_lasts_as_long_as_its_cause(cli, solved, write):
    logic, parts = write("logic.csv", LOGIC), "Element,Board\nMain,U1\nLamp,U1\n"
    (question,) = solved(logic, write("e.csv", parts))["questions"]
    accept = f"--accept={question['id']}=a test bench"
    assert cli("solve", logic, "e.csv", "--strict").code == 1
    assert cli("solve", logic, write("e.csv", "Parts\n\n" + parts), accept, "--strict").code == 0
    assert solved(logic, write("e.csv", parts + "Spare,U7\n"), accept)["provisional"]


def test_a_workbook_from_other_files_keeps_their_questions(solved, write):
    files = write("logic.csv", LOGIC), write("e.csv", "Element,Board\nMain,U1\nLamp,U1\n")
    (question,) = solved(*files, "-o", "out.xlsx")["questions"]
    for _ in range(2):
        assert [q["id"] for q in solved("out.xlsx", "-o", "out.xlsx")["questions"]] == [
            question["id"]
        ]
    solved("out.xlsx", f"--accept={question['id']}=a test bench", "-o", "out.xlsx")
    assert not solved("out.xlsx")["provisional"]


def test_a_workbook_keeps_the_answers_about_its_own_sheets(solved, tmp_path):
    parts = [["Board", "Element"], ["U1", "Main"], [None, "Lamp"], ["U2", "Spare"]]
    file = book(Logic=list(csv.reader(io.StringIO(LOGIC))), Parts=parts)
    answers = ["--column", "Parts!Board=host", "--read", "Parts!Board!=(above)"]
    first = solved(file, *answers, "-o", file)
    renamed = (tmp_path / file).rename(tmp_path / "renamed.xlsx")
    assert (solved(renamed)["allocation"], solved(renamed)["questions"]) == (
        first["allocation"],
        [],
    )
    assert first["allocation"]["Lamp"] == first["allocation"]["Main"]
    assert ("Read", "Parts!Board!=(above)") in openpyxl.load_workbook(renamed)["Settings"].values


def test_questions_about_an_allocation(cli, write):
    logic = write("logic.csv", LOGIC)
    levels = write("al.csv", "Part,ASIL,Split to\nMain,D,B(D)\nSpare,D,A(D)\nLamp,A,\n")
    run = cli("check", logic, "--allocation", levels, "--json")
    (question,) = run.json["questions"]
    assert run.code == 0 and question["answers"][0]["effect"] == "the allocation would fail"
    assert cli("check", logic, "--allocation", levels, *question["answers"][0]["options"]).code == 1
    upside_down = write("al.csv", "Element,ASIL\nMain,D(B)\nSpare,QM\nLamp,A\n")
    assert cli("check", logic, "--allocation", upside_down).refused("unknown level 'D(B)'")


def test_a_budget_asks_about_numbers_that_it_does_not_apply(cli, write):
    logic = write("logic.csv", "Hazard,ASIL,Event 1\nH,D,Pedal\n")
    rates = write("r.csv", "Event;Failure rate [FIT]\nPedal;25,5\n")
    (question,) = cli("budget", logic, rates, "--json").json["questions"]
    assert cli("budget", logic, rates, *question["answers"][0]["options"]).code == 1
    limits = write("h.csv", "Hazard,ASIL,Limit (FIT)\nH,D,2\n")
    (question,) = cli("budget", logic, limits, "--json").json["questions"]
    answered = cli("budget", logic, limits, *question["answers"][0]["options"], "--json").json
    assert answered["rates"]["Pedal"] <= 2e-9 and not answered["questions"]


def test_a_study_in_memory_is_never_closed_by_trying(write):
    study = apportion.load(
        write("l.csv", LOGIC), write("e.csv", "Element,Host\nMain,U-1\nSpare,U1\n")
    )
    assert not apportion.solve(study).questions and apportion.solve(replace(study)).questions


INTERFACE_TITLES = {
    "cut set": "Cut set",
    "inputs": "Inputs",
    **{
        title.casefold(): title
        for title in """Hazard Gate Type Severity Element Component Weight Min Max Fixed Relation
        Value Reason Group Description Kind Host Contained Status Function""".split()
    },
}


@pytest.fixture
def few_spellings(monkeypatch):
    """Leaves the titles and keywords that the interface fixes. Any other is a field's own name."""
    fields = [Field(name, title) for name, title in INTERFACE_TITLES.items()]
    fields += [
        Field("level", "Level", "{}"),
        Field("element", "Item"),
        Field("member", stems="Event"),
    ]
    fields += [Field("input", stems="Input"), Field("side", stems="Side")]
    vocabulary = Vocabulary(fields, tuple(standards()))
    monkeypatch.setattr(by_header, "_vocabulary", lambda *_: vocabulary)
    columns_of = from_plugins.columns_of

    def with_usual_titles(titles, shape):
        return columns_of(titles, replace(shape, columns=dict.fromkeys(shape.columns, ())))

    monkeypatch.setattr(from_plugins, "columns_of", with_usual_titles)
    monkeypatch.setattr(gate_types, "_KINDS", {"and": "and", "or": "or"})
    for name, words in (("_CONDITIONS", "condition"), ("_FAILURES", "failure"), ("_NEUTRAL", "")):
        monkeypatch.setattr(event_kinds, name, words)
    event_kinds.is_event_type.cache_clear()
    yield
    event_kinds.is_event_type.cache_clear()


def shared_cases(root):
    """Yield each case's folder, its arguments, and what is right for it."""
    with open(root / "cases" / "cases.csv", encoding="utf-8") as file:
        for case in csv.DictReader(file):
            folder = root / "cases" / case["case"]
            arguments = ["solve", *sorted(path.name for path in folder.iterdir())]
            right = {"levels": json.loads(case["levels"])} if case["levels"] else {}
            yield folder, [*arguments, *shlex.split(case["options"])], right
    with open(root / "open-cases" / "cases.csv", encoding="utf-8") as file:
        for case in csv.DictReader(file):
            if case["topic"] == "tables":
                folder = root / "open-cases" / case["case"]
                yield folder, shlex.split(case["command"]), json.loads(case["right"])


def test_no_case_rests_on_knowing_a_spelling(cli, data, monkeypatch, few_spellings):
    wrong, asked = [], 0
    for folder, arguments, right in shared_cases(data.parent):
        monkeypatch.chdir(folder)
        run = cli(*arguments, "--json")
        if run.code == 2 or run.json["questions"]:
            asked += 1
            continue
        levels = run.json.get("allocation", {})
        is_right = right and run.code == right.get("exit", 0)
        is_right = is_right and right.get("levels", {}).items() <= levels.items()
        if not is_right or right.get("cost", run.json.get("cost")) != run.json.get("cost"):
            wrong.append(folder.name)
    assert wrong == [] and asked > 0
    assert by_header.vocabulary().fields_of(["Safety goal", "Runs on", "Hazard"]) == [
        "",
        "",
        "hazard",
    ]


def test_a_group_beside_elements_under_an_unknown_title(solved, write):
    files = (
        write("logic.csv", LOGIC),
        write("in.md", "| Thingy | Rail |\n|-|-|\n| Main | R1 |\n| Spare | R1 |\n"),
    )
    assert solved(*files, "--column=Rail=group")["allocation"] == TIED


def test_a_field_that_its_table_does_not_read_is_asked_about(solved, write):
    goals = write("goals.csv", "Hazard,ASIL,Board\nStall,D,U1\nDark,A,U1\n")
    (question,) = solved(write("logic.csv", LOGIC), goals, "--column=Board=host")["questions"]
    assert "which a table of hazards does not have" in question["text"]


def test_a_verdict_beside_the_only_cut_sets(solved, write):
    logic = write(
        "l.csv", "Hazard,ASIL,Event 1,Event 2,Indep?\nStall,D,Main,Spare,nein\nDark,A,Lamp,,\n"
    )
    first = solved(logic)["questions"][0]["answers"][0]["options"]
    assert solved(logic, *first, "--read=nein=rejected")["allocation"] == TIED


@pytest.mark.parametrize(
    "remark", ["now C", "raised to C in May", "B -> C", "Customer wants ASIL C"]
)
def test_a_remark_with_a_higher_level_is_asked_again_when_it_rises(cli, write, remark):
    logic = write("logic.csv", "Hazard,Event 1\nH1,Lamp\n")
    goals = f"Hazard,ASIL,Comment\nH1,A,{remark}\n"
    asking = Asking(cli, "remark", "solve", logic, write("goals.csv", goals))
    assert asking.offers == ["--target H1=ASIL C"]
    risen = write("goals.csv", goals[:-12] + goals[-12:].replace("C", "D"))
    assert Asking(cli, "remark", "solve", logic, risen, "--target=H1=C").offers == []
    study = write("study.toml", 'inputs = ["logic.csv", "goals.csv"]\n[target]\nH1 = "C"\n')
    assert Asking(cli, "remark", "solve", study).levels(0) == {"Lamp": "D"}


@pytest.mark.parametrize("remark", ["added in rev C", "A driver would notice", "see Annex D"])
def test_other_letters_in_a_remark_are_no_levels(solved, write, remark):
    goals = write("goals.csv", f"Hazard,ASIL,Comment\nH1,QM,{remark}\n")
    assert solved(write("logic.csv", "Hazard,Event 1\nH1,Lamp\n"), goals)["questions"] == []


def test_a_target_in_a_study_file_does_not_lower_a_hazard_in_silence(cli, write):
    write("logic.csv", LOGIC)
    study = write("study.toml", 'inputs = ["logic.csv"]\n[target]\nStall = "C"\n')
    assert Asking(cli, "lowered", "solve", study).levels(0) == UNTIED


def test_an_accepted_column_is_asked_again_when_a_value_moves(solved, write):
    logic, parts = write("logic.csv", LOGIC), "Element,Bench\nMain,T1\nSpare,T2\nLamp,{}\n"
    (question,) = solved(logic, write("e.csv", parts.format("T1")))["questions"]
    assert solved(logic, write("e.csv", parts.format("T2")), "--accept", question["id"])[
        "provisional"
    ]


def test_a_misspelt_name_in_an_allocation_is_offered_its_spelling(cli, write):
    levels = write("al.csv", "```csv\nElement,ASIL\nMain,B\nSparre,B\nLamp,A\n```\n")
    command = "check", write("logic.csv", LOGIC), "--allocation", levels, "--json"
    refused = cli(*command)
    ((answer,),) = (question["answers"] for question in refused.json["questions"])
    assert (refused.code, cli(*command, *answer["options"]).code) == (2, 0)


def test_a_vote_of_all_inputs_may_count_those_that_work(cli, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs\nH,2/2,D,K1;K2\n")
    asking = Asking(cli, "vote", "solve", gates)
    assert (asking.levels(0), asking.levels(1)) == ({"K1": "D", "K2": "D"}, {"K1": "B", "K2": "B"})


def test_a_stored_vote_of_all_inputs_is_read_back_as_it_was(solved, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs\nH,2/2,D,K1;K2\n")
    solved(gates, "--read", "2/2=2 of 2", "-o", "out.xlsx")
    gate = apportion.load("out.xlsx").gates["H"]
    assert (gate.kind, gate.k, solved("out.xlsx")["questions"]) == ("atleast", 2, [])


MARKDOWN = "| Hazard | ASIL | Event 1 | Event 2 |\n|-|-|-|-|\n| H | D | Main | Spare[^1] |\n\n"


@pytest.mark.parametrize(
    ("topic", "files"),
    [
        ("remark", {"l.md": MARKDOWN + "[^1]: Premium cars alone.\n"}),
        ("remark", {"l.csv": LOGIC + "\nRev,Date,Change\n3,1.2.2024,Dark raised from A to C\n"}),
        ("note", {"l.csv": LOGIC + "Note: this applies to all hazards,,,\n,,Fuse,\n"}),
        (
            "remark",
            {
                "l.csv": "Hazard,ASIL,Event 1\nH,A,RP_Keys\nH,A,RP_Lamp\n",
                "c.csv": "Element,Relation,Value,Reason\nRP_Keys,>=,C,as all RP_ items\n",
            },
        ),
    ],
)
def test_words_that_reach_beyond_their_row(cli, write, topic, files):
    assert Asking(cli, topic, "solve", *(write(*file) for file in files.items())).answered(-1)


def test_one_header_twice_in_a_row_is_two_tables(solved, write):
    logic = write("l.csv", "Hazard,ASIL,Event 1,Hazard,ASIL,Event 1\nH,A,x,K,D,y\n")
    assert solved(logic)["allocation"] == {"x": "A", "y": "D"}


def test_a_remark_in_an_allocation_may_take_its_level_back(cli, write):
    levels = write("al.csv", "Element,ASIL,Delivered\nMain,B,\nSpare,B,ASIL A only\nLamp,A,\n")
    asking = Asking(cli, "remark", "check", write("l.csv", LOGIC), "--allocation", levels)
    assert "Spare" in asking.question["text"]


def test_words_in_a_number_format_are_part_of_the_cell(cli):
    parts = [["Element", "Host", "Contained"], ["Main", "U1", "no"], ["Lamp", "U1", "yes"]]
    file = book(Logic=list(csv.reader(io.StringIO(LOGIC))), Parts=parts)
    edit(file, lambda made: setattr(made["Parts"]["C3"], "number_format", '@" (planned)"'))
    assert cli("solve", file).refused("yes (planned)")


@pytest.mark.parametrize(("level", "is_asked"), [("D", True), ("B", False)])
def test_a_description_that_mentions_a_higher_target(solved, write, level, is_asked):
    hazards = write("h.csv", f"Hazard,ASIL,Description\nStall,B,Now rated ASIL {level}\n")
    questions = solved(hazards, write("s.csv", "Hazard,Event 1\nStall,Motor\n"))["questions"]
    offers = [question["answers"][0]["options"] for question in questions]
    assert offers == [["--target", "Stall=ASIL D"]] * is_asked


def test_a_minimum_above_the_target_on_a_gates_row(cli, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs,Min\nTop,OR,A,a;b,C\n")
    (question,) = cli("solve", gates, "--json").json["questions"]
    assert "it says C" in question["text"]
