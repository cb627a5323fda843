import pytest

from apportion.resolve import logic
from apportion.sdk import LIMITS, find_standard
from apportion.support import source

CLEAN = "Hazard,ASIL,Event 1,Event 2\nLoss,D,Pump é,Valve\nLoss,D,Pipe,\nLeak,B,Valve,Seal\n"
CUT_SETS = {"Loss": [["Pump é", "Valve"], ["Pipe"]], "Leak": [["Valve", "Seal"]]}
ONE_CELL = "Hazard;ASIL;Cut set\nLoss;D;{}\nLoss;D;Pipe\nLeak;B;{}\n"
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "title rows": "Cut sets\nProject:,Pumps, rev 3\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "blank hazard cells": CLEAN.replace("Loss,D,Pipe", ",,Pipe"),
    "hazard as a heading": CLEAN.replace("Loss,D,Pipe", ",,Pipe").replace(
        "Loss,D,", "Loss,D,,\n,,"
    ),
    "repeated header": CLEAN.replace("Leak", "Hazard,ASIL,Event 1,Event 2\nLeak"),
    "stray spaces": CLEAN.replace(",", " ,\u00a0").replace("Pump é", "Pump\u00a0e\u0301\u200b"),
    "header case": CLEAN.replace(
        "Hazard,ASIL,Event 1,Event 2", "SAFETY GOAL,asil,basic_event_1,Basic Event 2"
    ),
    "level spellings": CLEAN.replace("Loss,D,Pump", "Loss,ASIL-D,Pump")
    .replace("D,Pipe", "asil d,Pipe")
    .replace(",B,", ",B(D),"),
    "dash for no event": CLEAN.replace("Pipe,", "Pipe,-"),
    "extra columns": "No.,Hazard,ASIL,Order,Event 1,Event 2,Probability,Description\n"
    "1,Loss,D,2,Pump é,Valve,1e-9,x\n2,Loss,D,1,Pipe,,1e-7,y\n3,Leak,B,2,Valve,Seal,1e-3,z\n",
    "a description for each event": "Hazard,ASIL,Event 1,Event 1 (description),Event 2\n"
    "Loss,D,Pump é,stops,Valve\nLoss,D,Pipe,bursts,\nLeak,B,Valve,sticks,Seal\n",
    "sets numbered by order": "Hazard,ASIL,Order,Set,Event\nLoss,D,2,1,Pump é\nLoss,D,,1,Valve\n"
    "Loss,D,1,1,Pipe\nLeak,B,2,1,Valve\nLeak,B,2,1,Seal\n",
    "numbered rows": 'No,Hazard,ASIL,Event\n1,Loss,D,"Pump é, Valve"\n2,Loss,D,Pipe\n'
    '3,Leak,B,"Valve, Seal"\n',
    "commas in one cell": ONE_CELL.format("{'Pump é', 'Valve'}", "{Valve,Seal}"),
    "AND in one cell": ONE_CELL.format("Pump é AND Valve", "Valve AND Seal"),
    "full stop and space": ONE_CELL.format("Pump é. Valve", "Valve. Seal"),
    "matrix": (
        "Hazard,ASIL,Order,Pump é,Valve,Pipe,Seal\nLoss,D,2,x,X,,\nLoss,D,1,,,x,\nLeak,B,2,,x,,x\n"
    ),
    "matrix of ones": "Hazard,ASIL,MCS,Pump é,Valve,Pipe,Seal,Probability\n"
    "Loss,D,1,1,1,0,0,1\nLoss,D,2,0,0,1,0,1\nLeak,B,3,0,1,0,1,1\n",
    "a row for each member": "No,Hazard,ASIL,Cut set,Event\n1,Loss,D,1,Pump é\n2,,,,Valve\n"
    "3,Loss,D,2,Pipe\n4,Leak,B,1,Valve\n5,Leak,B,1,Seal\n",
    "two tables in one file": "Hazard,Event 1,Event 2\nLoss,Pump é,Valve\n"
    "Loss,Pipe,\nLeak,Valve,Seal\n"
    "\nHazard,Severity,Exposure,Controllability\n"
    "Loss,S3,E4,C3\n"
    "Loss,S1,E1,C1\n"
    "Leak,3,3,2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(cli, solved, write, form):
    file = write("form.txt", FORMS[form])
    assert cli("cutsets", file, "--json").json["hazards"] == CUT_SETS
    assert solved(file)["allocation"] == solved(write("clean.csv", CLEAN))["allocation"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            CLEAN + "Leak,B,valve,Seal\n",
            ["line 5", "line 2", "case or spacing", "fake a redundancy"],
        ),
        (CLEAN + "Leak,B,Pumpé,Seal\n", ["case or spacing"]),
        (CLEAN + "Leak,B,007,7\n", ["case or spacing"]),
        (CLEAN + "leak,B,Valve,Pipe\n", ["hazards 'leak' and 'Leak'"]),
        (CLEAN + "Leak,B,Valve,Pipe,Seal\n", ["line 5", "no title"]),
        (CLEAN + "Leak,B,Valve,#REF!\n", ["line 5", "Event 2", "#REF!"]),
        (CLEAN + "Leak,B,Valve,None\n", ["filler"]),
        (CLEAN + "Leak,B,Valve,0\n", ["filler"]),
        (CLEAN + "Leak,B,Valve,-Pipe\n", ["negated", "--failure Pipe"]),
        ("Aaa,D,Pipe,Seal\n" + CLEAN, ["line 1", "header is below"]),
        (CLEAN.replace("Event 2", "Event 1 (text)"), ["number of one event"]),
        (CLEAN.replace("Event", "Evnt"), ["'Evnt 1'"]),
        (CLEAN.replace("Event", "Thing"), ["'Thing 1'", "the events of cut sets"]),
        (ONE_CELL.format("Pump & Co, Valve", "Seal"), ["line 2", "--separator"]),
        (ONE_CELL.format("Pump Valve", "Seal"), ["--separator"]),
        (ONE_CELL.format("Pump + Valve", "Seal"), ["means OR"]),
        (ONE_CELL.format("Pump.Valve", "Valve.Seal"), ["--separator"]),
        ("Hazard,ASIL,p1,p2,p3\nH,D,x,x,\nH,D,x,?,x\n", ["line 3", "not a mark"]),
        ("Hazard,ASIL,p1,p2,Sheet\nH,D,x,x,1\nH,D,x,,1\n", ["Sheet holds 1"]),
        ("Hazard,ASIL,DAL,Event 1\nH,D,A,x\n", ["one standard"]),
        ("Hazard,Severity\nH,severe\n", ["unknown severity"]),
        ("Hazard,S,E,C,ASIL\nH,3,4,3,B\n", ["S, E and C give D"]),
        ("Hazard,S,E,C\nH,4,4,3\n", ["S0 to S3"]),
    ],
)
def test_what_is_unclear_is_refused(cli, write, text, words):
    assert cli("solve", write("s.csv", text)).refused("s.csv", *words)


def test_the_separator_settles_it(cli, write):
    report = write("Top.csv", "No.,Probability,Cut set\n1,1e-3,A.B\n2,1e-4,C\n")
    assert cli("cutsets", report).refused("line 2", "--separator")
    assert cli("cutsets", report, "--separator=.", "--json").json["hazards"] == {
        "Top": [["A", "B"], ["C"]]
    }
    assert cli("cutsets", report, "--separator=none", "--json").json["hazards"] == {
        "Top": [["A.B"], ["C"]]
    }


@pytest.mark.parametrize(("mark", "blank"), [("x", ""), ("1", ""), ("1", "0"), ("TRUE", "FALSE")])
def test_a_marked_column_that_is_not_read_is_named(cli, write, mark, blank):
    text = "Hazard,ASIL,p1,p2,Source,Rev\nH,D,#,_,#,1\nH,D,_,#,_,1\n"
    run = cli("cutsets", write("s.csv", text.replace("#", mark).replace("_", blank)), "--json")
    assert run.json["hazards"] == {"H": [["p1"], ["p2"]]}
    assert "Source is marked but not read as an event" in run.err and "Rev" not in run.err


@pytest.mark.parametrize("mark", ["Y", "1.0E+00", "\u2022"])
def test_a_matrix_column_with_other_marks_is_named(cli, write, mark):
    run = cli("cutsets", write("s.csv", f"Hazard,ASIL,p1,p2,p3,p4\nH,D,1,0,{mark},\nH,D,0,1,,\n"))
    assert "p3 is marked but not read as an event" in run.out and "p4" not in run.out


def test_another_code_page(cli, write):
    file = write("s.csv", "Hazard,Event 1\nH,čidlo\n".encode("cp1250"))
    assert "--encoding" in cli("cutsets", file).err
    assert cli("cutsets", file, "--encoding=cp1250", "--json").json["hazards"] == {"H": [["čidlo"]]}


def test_severity_classes(solved, write):
    rows = "".join(
        f"H{n},{s},e{n}\n"
        for n, s in enumerate(["Catastrophic", "HAZARDOUS", "major", "Minor", "No safety effect"])
    )
    result = solved(write("s.csv", "Failure condition,Severity,FFS\n" + rows))
    assert (result["standard"], "".join(result["allocation"].values())) == ("dal", "ABCDE")


def test_the_asil_table():
    def asil_rank(*classes):
        return find_standard("asil").risk_graph.rank(classes)

    table = {1: "000 000 001 012", 2: "000 001 012 123", 3: "001 012 123 234"}
    for severity, rows in table.items():
        found = " ".join(
            "".join(str(asil_rank(severity, e, c)) for c in (1, 2, 3)) for e in (1, 2, 3, 4)
        )
        assert found == rows
    assert asil_rank(0, 4, 3) == asil_rank(3, 0, 3) == asil_rank(3, 4, 0) == 0


PAIR = "Hazard,ASIL,Event 1,Event 2\nH,D,x,y\n"


@pytest.mark.parametrize(
    ("table", "cost", "x"),
    [
        ("Element;Weight\nx;0,1\n", 5, "D"),
        ("Element;QM;A;B;C;D\nx;;;1.234,5;;\ny;0;1;2;3;4\n", 1236.5, "B"),
        ('Element,Cost QM,Cost B\nx,"1,000,000",€ 7\ny,0,1\n', 8, "B"),
        ("Element,Weight\nx,0.1\nTotal,0.1\n", 5, "D"),
        ("Item,Min,Max,Fixed\nx,C,C,\ny,,,ASIL B\n", 60, "C"),
        ("Element,Relation,Value\nx,≥,y\nx,gt,C\n", 50, "D"),
        ("Group,Element\nG,x\n,y\n", 100, "D"),
        ('Group,Members\nG,"x, y"\n', 100, "D"),
    ],
)
def test_tables_about_elements(solved, write, table, cost, x):
    result = solved(write("s.csv", PAIR), write("t.csv", table))
    assert (result["cost"], result["allocation"]["x"]) == (cost, x)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Element;Weight\nx;1,500\n", ["two ways"]),
        ("Element;Weight\nx;1.500\n", ["two ways"]),
        ("Element,Weight\nx,1,5\n", ["no title"]),
        ("Element,Weight\nx,much\n", ["line 2", "not a number"]),
        ("Element,Weight\nX,2\n", ["case or spacing"]),
        ("Element,Weight,Fixd\nx,2,D\n", ["'Fixd'"]),
        ("Element,Weight,QM,A\nx,2,1,1\n", ["both a weight"]),
        ("Element,Relatoin,Value\nx,>=,D\n", ["constraints table"]),
        ("Element,Relation,Value\nx,!=,D\n", ["unknown relation"]),
        ("Element,Relation,Value\nx,>=,\n", ["line 2", "empty"]),
        ("Group,Element\nG,x\nG,z\n", ["unknown element 'z'"]),
        ("Setting,Value\nFormat version,3\n", ["upgrade"]),
    ],
)
def test_faults_in_tables_about_elements(cli, write, table, words):
    assert cli("solve", write("s.csv", PAIR), write("t.csv", table)).refused("t.csv", *words)


def test_elements_without_costs(solved, write):
    study = [write("s.csv", PAIR), write("t.csv", "Element,QM,A,B,C,D\nx,1,2,3,4,5\n")]
    result = solved(*study)
    assert result["cost"] == 1 and "no cost is given for y" in result["warnings"][0]
    assert solved(*study, "--costs=linear")["cost"] == 5


def test_a_stated_component(solved, write):
    study = [write("s.csv", PAIR), write("t.csv", "Event,Component\nx,ecu\ny,ecu\n")]
    assert solved(*study, "--by=component")["allocation"] == {"ecu": "D"}


def test_names_stay_text_in_csv(cli, solved, write, tmp_path):
    study = write("s.csv", "Hazard,ASIL,Event 1,Event 2\n@H,D,=1+1,+24V\n@H,D,-x,''=q\n@H,D,1,2\n")
    write("study.toml", 'inputs = "s.csv"\nfailure = "-x"\n')
    study = "study.toml"
    assert set(solved(study, "-o", "a.csv")["allocation"]) == {
        "=1+1",
        "+24V",
        "-x",
        "'=q",
        "1",
        "2",
    }
    assert cli("cutsets", study, "-o", "c.csv").code == 0
    for name in ("a.csv", "c.csv"):
        cells = (tmp_path / name).read_text().replace("\n", ",").split(",")
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert cli("check", "c.csv", "--failure=-x", "--target=D", "--allocation=a.csv").code == 0


def test_limits(cli, write, monkeypatch):
    file = write("s.csv", CLEAN)
    monkeypatch.setattr(logic, "LIMITS", LIMITS._replace(cut_sets=2))
    assert cli("solve", file).refused("limit of 2 cut sets")
    monkeypatch.setattr(source, "LIMITS", LIMITS._replace(lines=2))
    assert cli("solve", file).refused("limit of 2 lines")
    monkeypatch.setattr(source, "LIMITS", LIMITS._replace(file_bytes=10))
    assert cli("solve", file).refused("larger than the limit")


@pytest.mark.parametrize("name", ["q", "unit.q"])
def test_a_component_in_no_hazard_is_charged_once_for_each_of_its_events(solved, write, name):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nH,A,p.1\n")
    elements = write("e.csv", f"Element,Weight\n{name}.1,\n{name}.2,\n{name},10\n")
    result = solved(sets, elements, "--by=component", "--cost-per=event", "--costs=1,2,3,4,5")
    assert result["cost"] == 2 + 2 * 10
