"""Tables as engineers keep them never give a level that is too low in silence."""

import csv
import gzip
import io
import json
import shlex

import openpyxl
import pytest
from hypothesis import given, settings
from openpyxl.styles import Font

import apportion
from apportion.sdk import Source, read_sources
from random_studies import randoms
from test_workbooks import book, edit

LOGIC = "Hazard,Event 1,Event 2\nSG-01,X,Y\nSG-01,Z,\n"
AT_D = {"X": "B", "Y": "B", "Z": "D"}


def test_the_shared_cases(cli, data, monkeypatch):
    root = data.parent / "cases"
    cases = list(csv.DictReader(io.StringIO((root / "cases.csv").read_text("utf-8"))))
    assert len(cases) >= 60
    for case in cases:
        monkeypatch.chdir(root / case["case"])
        files = sorted(path.name for path in (root / case["case"]).iterdir())
        run = cli("solve", *files, *shlex.split(case["options"]), "--json")
        is_named = case["mention"].casefold() in run.err.casefold()
        if run.code:
            assert (run.code, is_named, case["must"] != "read") == (2, True, True), (case, run)
        else:
            is_right = run.json["allocation"] == json.loads(case["levels"])
            is_told = case["must"] == "tell" and is_named
            assert case["must"] != "refuse", case
            assert is_right or is_told, (case, run)


@pytest.mark.parametrize(("number", "targets"), [(1, "C B C C"), (2, "C B QM B")])
def test_public_hazard_analyses(cli, data, number, targets):
    found = cli("inspect", data / "hara" / f"lane-assistance-{number}.xlsx", "--json").json
    expected = {f"HA-00{n}": level for n, level in enumerate(targets.split(), 1)}
    assert {hazard["name"]: hazard["target"] for hazard in found["hazards"]} == expected
    assert all(hazard["description"] for hazard in found["hazards"])


def test_saphire_lists(cli, data):
    assert cli("cutsets", data / "saphire" / "MCSlist.csv", "--count", "--json").json["count"] > 0
    assert cli("cutsets", data / "saphire" / "cutset_saphire.txt").refused("incomplete")


ANALYSES = {
    "German": "Nr.;Gefährdung;Schwere;Exposition;Beherrschbarkeit;Sicherheitsziel\n"
    "1;Ausfall;S3;E4;C3;SG-01\n",
    "French": "Événement redouté;Gravité;Exposition;Contrôlabilité;ASIL\nSG-01;S3;E4;C3;D\n",
    "Chinese": "编号,危害事件,严重度,暴露率,可控性,ASIL等级\nSG-01,制动失效,S3,E4,C3,D\n",
    "situations": "Hazard,Situation,ASIL\nSG-01,Parked,QM\nSG-01,Motorway,D\nSG-01,Town,B\n",
    "classes in words": "ID,Hazard,S,E,C\nSG-01,No braking,S3 - Fatal,E4 (high),C3: hard\n",
    "two header rows": "Goal ID,Risk,,,Result\n,S,E,C,ASIL\nSG-01,3,4,3,D\n",
    "notes below": "Hazard,ASIL\nSG-01,D\n\nNote: reviewed in May.\n",
    "Markdown": "# HARA\n\nText.\n\n| **ID** | Hazard | ASIL |\n|:--|---|--:|\n| `SG-01` | No "
    "braking | **D** |\n",
    "Markdown with a lookup table": "| Class | Meaning |\n|-|-|\n| S3 | Fatal |\n\n"
    "| Safety goal | Description | ASIL |\n|-|-|-|\n| SG-01 | Keep braking | ASIL D |\n",
}  # fmt: skip


@pytest.mark.parametrize("name", ANALYSES)
def test_hazard_analyses_as_they_are(solved, write, name):
    found = solved(write("logic.csv", LOGIC), write("hara.txt", ANALYSES[name]))
    assert (found["allocation"], found["warnings"]) == (AT_D, [])


def test_the_lowest_exposure_may_be_stated_as_qm(cli, solved, write):
    logic = write("logic.csv", LOGIC)
    found = solved(logic, write("h.csv", "Hazard,S,E,C,ASIL\nSG-01,S3,E1,C3,QM\n"))
    assert found["allocation"]["Z"] == "QM"
    assert "6.4.3.11" in found["warnings"][0]
    assert solved(logic, write("h.csv", "Hazard,S,E,C\nSG-01,S3,E1,C3\n"))["allocation"]["Z"] == "A"
    write("h.csv", "Hazard,S,E,C,ASIL\nSG-01,S3,E2,C2,QM\n")
    assert cli("solve", logic, "h.csv").refused("give A", "--target")


def test_a_packed_file(solved, write):
    packed = write("logic.csv.gz", gzip.compress(LOGIC.encode()))
    assert solved(packed, "--target", "ASIL D")["allocation"] == AT_D


def test_an_unknown_header_is_asked_about(cli, solved, write):
    run = cli("solve", write("t.csv", "Top,First,Second\nH,P1,P2\n"), "--target=ASIL D", "--json")
    (question,) = run.json["questions"]
    assert run.code == 2 and question["cells"] == [["Top", "First", "Second"], ["H", "P1", "P2"]]
    answered = solved("t.csv", "--target=ASIL D", *question["answers"][0]["options"])
    assert answered["allocation"] == {"P1": "B", "P2": "B"} and not answered["questions"]


def test_a_text_that_is_no_table_gets_an_example(cli, write):
    run = cli("solve", write("t.csv", "Top\nH\n"))
    assert run.refused("Hazard, ASIL, Event 1, Event 2", "--column")


def test_choices_settle_a_workbook_and_are_stored_in_it(cli, solved):
    rows = [["Top", "Klasse", "First", "Second"], ["H", "D", "X", "Y"], ["H", "D", "Z", "W"]]
    book(Logic=rows, Old=[["Hazard", "ASIL", "Event 1"], ["H", "D", "X"]])
    edit("in.xlsx", lambda made: setattr(made["Logic"]["D3"], "font", Font(strike=True)))
    columns = ("Top=hazard", "Klasse=ASIL", "First=event 1", "Second=event 2")
    flags = ["--sheet=Old=skip", *(f"--column={column}" for column in columns)]
    assert cli("solve", "in.xlsx", *flags).refused("D3", "--struck")
    assert solved("in.xlsx", *flags, "--struck=keep")["allocation"]["Z"] == "B"
    assert solved("in.xlsx", *flags, "--struck=drop", "-o", "in.xlsx")["allocation"] == AT_D
    assert solved("in.xlsx")["allocation"] == AT_D
    assert cli("solve", "in.xlsx", "--sheet=Odl=skip").refused("no sheet 'Odl'")
    assert cli("solve", "in.xlsx", "--column=Top=hazzard").refused("unknown field")


def test_choices_in_a_study_file(solved, write):
    write("t.csv", "Top,First,Second\nH,X,Y\nH,Z,Rain\n")
    options = 'inputs = ["t.csv"]\ntarget = "ASIL D"\ncondition = ["Rain"]\n'
    columns = '[column]\nTop = "hazard"\nFirst = "event 1"\nSecond = "event 2"\n'
    assert solved(write("study.toml", options + columns))["allocation"] == AT_D


def test_a_stored_target_never_lowers_one_that_has_risen(solved):
    book(HARA=[["Hazard", "ASIL"], ["H", "C"]], Logic=[["Hazard", "Event 1"], ["H", "Z"]])
    solved("in.xlsx", "--target", "H=B", "-o", "in.xlsx")
    stored = solved("in.xlsx", "-o", "in.xlsx")
    assert stored["allocation"] == {"Z": "B"}
    assert "the target stored at in.xlsx" in stored["warnings"][0]
    edit("in.xlsx", lambda made: made["HARA"].cell(2, 2, "D"))
    for _ in range(2):
        assert solved("in.xlsx", "-o", "in.xlsx")["allocation"] == {"Z": "D"}
    assert solved("in.xlsx", "--target", "H=B")["allocation"] == {"Z": "B"}


def test_inspect_accounts_for_each_column_and_row(cli, write):
    text = "Cut sets\nHazard,Event 1,Event 2,Probability\nH,X,Y,.1\nH,Z,entfällt,.2\nTotal,,,.3\n"
    run = cli("inspect", write("t.csv", text), "--condition=Y", "--json")
    (table,) = run.json["tables"]
    assert [column["field"] for column in table["columns"]] == ["hazard", "event", "event", ""]
    assert {cell["why"] for cell in table["cells"]} >= {"a filler", "a total"}
    assert [(h["name"], h["target"]) for h in run.json["hazards"]] == [("H", None)]
    assert list(run.json["conditions"]) == ["Y"]
    assert run.json["elements"] == ["X", "Z"]
    assert "entfällt" in cli("inspect", "t.csv").out


def test_descriptions_and_attributes_survive_a_workbook(solved, write):
    write("e.csv", "Element,Description,Supplier\nX,Main pump,Acme\n")
    write("h.csv", "Hazard,Description,ASIL,FTTI\nSG-01,No braking,D,20 ms\n")
    solved(write("logic.csv", LOGIC), "e.csv", "h.csv", "-o", "out.xlsx")
    study = apportion.load("out.xlsx")
    assert study.describe("event", "X")[2:4] == ("Main pump", {"Supplier": "Acme"})
    assert study.describe("hazard", "SG-01")[2:4] == ("No braking", {"FTTI": "20 ms"})


FILLERS = ["-", "n/a", "N.A.", "not used", "entfällt", "néant", "无", "none", "TBD", "0", "?", "/",
           "no redundancy", "see note 3", "(single point)", "1.2E-07", "ei mitään"]  # fmt: skip
NOTES = [
    "Note: approved.",
    "Checked by the manager",
    "End of list",
    "Total",
    "Seite 1/1",
]
TITLES = ["Event {}", "Basic event {}", "Ereignis {}", "EVENT_{}", "Evnet {}", "Cause {}"]
SHEETS = {
    "Cover": lambda _: [["Safety analysis"], ["Project", "Brakes"], ["ASIL", "D"]],
    "FMEDA": lambda events: [
        ["Component", "Failure mode", "FIT", "Safety goal", "Diagnostic coverage"],
        *([event, "open", 10, "SG-0", "90%"] for event in events),
    ],
    "Signals": lambda _: [["Item", "Min", "Max", "Unit"], ["Speed", 0, 250, "km/h"]],
    "Requirements": lambda events: [
        ["ID", "Requirement", "Safety goal", "ASIL", "Element"],
        ["FSR-1", "It shall be monitored", "SG-0", "A", events[0]],
    ],
}


def decorated(random, rows, events):
    """The sheets of a study with the same meaning as these rows, as someone might keep it."""
    sometimes = lambda: random.random() < 0.3  # noqa: E731
    titles = [(random.choice(TITLES) if sometimes() else TITLES[0]).format(n) for n in (1, 2, 3)]
    header = [random.choice(["Hazard", "Safety goal", "Sicherheitsziel"]), "ASIL", *titles]
    filler = random.choice(FILLERS) if random.random() < 0.5 else ""
    body = [[*row, *[filler] * (5 - len(row))] for row in rows]
    if sometimes():
        joint = random.choice([", ", "; ", " & ", " AND ", " and ", "\n", " ", ". "])
        header = [*header[:2], "Cut set"]
        body = [[*row[:2], joint.join(filter(None, row[2:]))] for row in body]
    extras = {"Order": lambda row: len(row) - 2, "Probability": lambda _: 1e-7,
              "Comment": lambda _: random.choice(["", "ok", "ask the supplier"])}  # fmt: skip
    for title, cell in extras.items():
        if sometimes():
            at = random.randrange(len(header) + 1)
            header.insert(at, title)
            for row, clean in zip(body, rows, strict=True):
                row.insert(at, cell(clean))
    if sometimes():
        row = random.choice(body)
        at = next(at for at, cell in enumerate(row) if "EV-" in str(cell))
        row[at] += random.choice([" (main pump)", " Main pump fails", "\nMain pump", ", total"])
    if sometimes():
        body += [[]] * sometimes() + [[""] * random.randrange(len(header)) + [random.choice(NOTES)]]
    sheets = {"Logic": [["Cut sets, rev 3"], []] * sometimes() + [header, *body]}
    return sheets | {name: rows_of(events) for name, rows_of in SHEETS.items() if sometimes()}


def study_of(sheets):
    made = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    made.save(saved := io.BytesIO())
    return read_sources([Source("study.xlsx", saved.getvalue())], {})


@settings(max_examples=settings().max_examples * 2)
@given(randoms)
def test_decorating_a_study_never_lowers_a_level_in_silence(random):
    events = [f"EV-{number:02}" for number in range(1, 7)]
    targets = {f"SG-{number}": random.choice("ABCD") for number in range(2)}
    rows = [
        [hazard, target, *random.sample(events, random.randint(1, 3))]
        for hazard, target in targets.items()
        for _ in range(random.randint(1, 3))
    ]
    header = ["Hazard", "ASIL", "Event 1", "Event 2", "Event 3"]
    clean = apportion.solve(study_of({"Logic": [header, *rows]}))
    assert not clean.warnings
    sheets = decorated(random, rows, events)
    try:
        found = apportion.solve(study_of(sheets))
    except apportion.InputError:
        return
    # A name with words after it is the same event, if it is spelled that way everywhere.
    levels = {name[:5]: level for name, level in found.allocation.items()}
    is_same = len(levels) == len(found.allocation) and levels == clean.allocation
    assert is_same or found.warnings, sheets
