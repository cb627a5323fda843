import re

import openpyxl
import pytest

from asking import Asking
from conftest import SAMPLES

TABLES = {
    "Gates": [["Id", "Type", "Vote"], ["1", "OR", ""], ["0", "VOTE", "2"]],
    "PrimaryEvents": [
        ["Id", "EventType"],
        ["1", "Basic"],
        ["x", "Basic"],
        ["y", ""],
        ["z", "Basic"],
    ],
    "GateInputs": [
        ["Gate", "ObjectType", "ObjectIndex"],
        ["1", "Gate", "1"],
        ["1", "Primary event", "0"],
        *(["0", "Primary event", index] for index in "123"),
    ],
}
NUMBERED = TABLES | {
    "Gates": [["Id", "Type", "Vote"], ["1", "0", ""], ["0", "2", "2"]],
    "GateInputs": [
        ["Gate", "ObjectType", "ObjectIndex"],
        list("001"),
        list("010"),
        *(["1", "1", i] for i in "123"),
    ],
}
EXPECTED = {"1": [["1"], ["x", "y"], ["x", "z"], ["y", "z"]]}
SCHEMA = (
    '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element '
    'name="PrimaryEvents"><xs:complexType>'
    '<xs:sequence><xs:element name="Id"/></xs:sequence></xs:complexType></xs:element></xs:schema>'
)


def xml(tables, root="XMLExport"):
    rows = (
        f"<{name}>{''.join(f'<{c}>{v}</{c}>' for c, v in zip(header, row, strict=True))}</{name}>"
        for name, (header, *rows) in reversed(tables.items())
        for row in rows
    )
    return "\n".join([f"<{root}>", SCHEMA, *rows, f"</{root}>"])


@pytest.mark.parametrize(("tables", "root"), [(TABLES, "XMLExport"), (NUMBERED, "XMLDataSet")])
def test_each_dialect_as_xml_csv_and_sheets(cli, solved, write, tables, root):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save("t.xlsx")
    files = [
        write(f"{name}.csv", "".join(",".join(row) + "\n" for row in rows))
        for name, rows in tables.items()
    ]
    for inputs in ([write("t.xml", xml(tables, root))], files, ["t.xlsx"]):
        assert cli("cutsets", *inputs, "--json").json["hazards"] == EXPECTED
        assert (
            solved(*inputs, "--target=ASIL D", "-o", "out.xlsx")["cost"]
            == solved("out.xlsx")["cost"]
            == 110
        )
    assert cli("cutsets", files[0], files[2]).refused("PrimaryEvents")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<ObjectIndex>3", "<ObjectIndex>4", ["out of range", "4 rows"]),
        ("<ObjectIndex>3", "<ObjectIndex>-1", ["out of range"]),
        ("<Type>OR", "<Type>ODD", ["unknown type 'ODD'"]),
        ("<Type>OR", "<Type>0", ["unknown type '0'"]),
        ("<Gate>0", "<Gate>7", ["gate '7' is not defined"]),
        ("<Vote>2</Vote>", "", ["how many"]),
        (
            "<Vote>2</Vote>",
            "<Vote>2</Vote><TotalInputCount>4</TotalInputCount>",
            ["TotalInputCount 4"],
        ),
        (
            "</XMLExport>",
            "<Gates><Id>T</Id><Type>TRANSFER</Type></Gates></XMLExport>",
            ["no input"],
        ),
        ("<EventType></EventType>", "<EventType>House</EventType>", ["--house y=true"]),
    ],
)
def test_what_is_not_known_is_refused(cli, write, old, new, words):
    assert cli("cutsets", write("t.xml", xml(TABLES).replace(old, new))).refused(
        "t.xml, line", *words
    )


def test_house_events(cli, write):
    file = write(
        "t.xml", xml(TABLES).replace("<EventType></EventType>", "<EventType>House</EventType>")
    )
    for state, expected in (("true", [["1"], ["x"], ["z"]]), ("false", [["1"], ["x", "z"]])):
        assert cli("cutsets", file, f"--house=y={state}", "--json").json["hazards"] == {
            "1": expected
        }


def test_writing_back_keeps_rows_and_notes(cli, write, tmp_path):
    text = xml(TABLES).replace("<Id>x</Id>", "<Id>x</Id><Notes1>mine</Notes1>")
    assert cli("solve", write("t.xml", text), "--target=ASIL D", "-o", "once.xml").code == 0
    assert cli("solve", "once.xml", "--target=ASIL D", "-o", "twice.xml").code == 0
    once = (tmp_path / "once.xml").read_text()
    assert once == (tmp_path / "twice.xml").read_text()
    assert re.findall("<Notes2>ASIL (.)", once) == list("DBBB")
    assert re.sub('<Notes2>.*?</Notes2>|<xs:element name="Notes2".*?>', "", once) == text
    assert cli("check", "t.xml", "--target=D", "--allocation=once.xml").code == 0


def test_the_sample(solved):
    assert (
        solved(SAMPLES / "faulttree-plus" / "synthetic-steering.xml", "--target=ASIL D")["cost"]
        == 150
    )


AT_D = "--target=ASIL D"
HALVES = {"Pump": "B", "Valve": "B"}
MODELS = [["Id", "ModelType", "Unavailability"], ["1", "Fixed", "1E-4"], ["0", "Fixed", "1.0"]]


def pair(root="XMLExport", top=None, pump=None, valve=None, **more):
    """The tables of Top = Pump AND Valve, with more columns on each, and more tables."""
    words = ("AND", "Basic", "Top", "Primary event") if root == "XMLExport" else "1001"
    gate = {"Id": "Top", "Type": words[0], **(top or {})}
    titles = list({"EventType": "", **(pump or {}), **(valve or {})})
    events = [
        [name, *({"EventType": words[1], **(cells or {})}.get(title, "") for title in titles)]
        for name, cells in (("Pump", pump), ("Valve", valve))
    ]
    return {
        "Gates": [list(gate), list(gate.values())],
        "PrimaryEvents": [["Id", *titles], *events],
        "GateInputs": [["Gate", "ObjectType", "ObjectIndex"], *([*words[2:], n] for n in "01")],
        **more,
    }


@pytest.fixture(params=["xml", "csv"])
def export(request, write):
    def files(root="XMLExport", **parts):
        tables = pair(root, **parts)
        if request.param == "xml":
            return [write("t.xml", xml(tables, root))]
        texts = {name: "".join(",".join(r) + "\n" for r in rows) for name, rows in tables.items()}
        return [write(f"{name}.csv", text) for name, text in texts.items()]

    return files


@pytest.mark.parametrize("root", ["XMLExport", "XMLDataSet"])
def test_columns_that_bear_on_no_level_raise_no_question(solved, export, root):
    top = {"Description": "Pump and Valve fail", "Page": "true", "LabelText": "Sheet one"}
    usual = {"Quantity": "1", "CcfModel": "-1", "Notes1": "See the manual", "XPosition": "40"}
    disabled = {"AsilEnabled": "false", "AsilRequirement": "D"}
    result = solved(*export(root, top=top, pump=usual | disabled, valve=usual), AT_D)
    assert (result["allocation"], result["questions"]) == (HALVES, [])


@pytest.mark.parametrize(("root", "certain"), [("XMLExport", "Pump"), ("XMLDataSet", "Valve")])
def test_a_failure_model_goes_by_its_id_or_its_position(cli, export, root, certain):
    models = {"pump": {"FailureModel": "0"}, "valve": {"FailureModel": "1"}}
    asking = Asking(cli, "inferred", "solve", *export(root, **models, FailureModels=MODELS), AT_D)
    assert asking.run.json["allocation"] == dict.fromkeys({"Pump", "Valve"} - {certain}, "D")
    assert asking.levels(1) == HALVES


def test_a_failure_model_that_is_missing(cli, export):
    files = export(valve={"FailureModel": "Gone"}, FailureModels=MODELS)
    assert Asking(cli, "flag", "solve", *files, AT_D).levels(0) == {"Pump": "D"}


def test_an_event_type_that_is_not_known(cli, export):
    asking = Asking(cli, "house", "solve", *export("XMLDataSet", valve={"EventType": "3"}), AT_D)
    assert [asking.levels(n) for n in range(3)] == [HALVES, {"Pump": "D"}, {"Pump": "D"}]


@pytest.mark.parametrize(
    "cells", [{"LabelText": "ASIL C"}, {"AsilEnabled": "true", "AsilRequirement": "C"}]
)
def test_a_stated_level_is_a_target_or_a_minimum(solved, export, cells):
    result = solved(*export(top=cells))
    assert (sorted(result["allocation"].values()), result["questions"]) == (["A", "B"], [])
    result = solved(*export(pump=cells), "--target=ASIL B")
    assert (result["allocation"], result["questions"]) == ({"Pump": "C", "Valve": "QM"}, [])


@pytest.mark.parametrize("label", ["Goal 1 (ASIL D)", "D"])
def test_a_level_within_a_label(cli, solved, export, label):
    files = export(top={"LabelText": label})
    assert Asking(cli, "unread", "solve", *files, "--target=ASIL A").levels(0) == HALVES
    assert solved(*files, AT_D)["questions"] == []


def test_the_level_of_an_inner_gate(cli, write):
    text = xml(TABLES).replace("<Vote>2</Vote>", "<Vote>2</Vote><LabelText>ASIL D</LabelText>")
    asking = Asking(cli, "unread", "solve", write("t.xml", text), "--target=ASIL A")
    assert asking.levels(0) == {"1": "A", "x": "B", "y": "B", "z": "B"}


@pytest.mark.parametrize(("root", "value"), [("XMLExport", "Wet"), ("XMLDataSet", "0")])
def test_a_column_that_ties_events_together(cli, export, root, value):
    files = export(root, pump={"Zorp": value}, valve={"Zorp": value})
    asking = Asking(cli, "unread", "solve", *files, AT_D)
    assert asking.offers == ["--coupled Zorp"] and "D" in asking.levels(0).values()


@pytest.mark.parametrize(
    "parts",
    [
        {"pump": {"Quantity": "2"}},
        {"pump": {"Zorp": "true"}},
        {"top": {"Zorp": "3"}},
        {"pump": {"Notes1": "Same supply as the valve"}},
        {"pump": {"AsilRequirement": "D"}},
    ],
)
def test_a_cell_that_could_bear_on_a_level(cli, export, parts):
    (title,) = next(iter(parts.values()))
    assert title in Asking(cli, "unread", "solve", *export(**parts), AT_D).question["text"]


@pytest.mark.parametrize(
    ("root", "row"),
    [
        ("XMLExport", "<Zorp><Id>Pump</Id></Zorp>"),
        ("XMLExport", "<Zorp><Members>pump; valve</Members></Zorp>"),
        ("XMLExport", "<Zorp><Members><Member name='Pump'/></Members></Zorp>"),
        ("XMLExport", "<Zorp Member='Pump'/>"),
        ("XMLExport", "<Zorp><Kind>Primary event</Kind><Row>0</Row></Zorp>"),
        ("XMLDataSet", "<Zorp><Group>7</Group><Member>0</Member></Zorp>"),
    ],
)
def test_a_table_that_refers_to_an_event(cli, write, root, row):
    file = write("t.xml", xml(pair(root), root).replace(f"</{root}>", f"{row}</{root}>"))
    assert (
        "Zorp is not read, but it names Pump" in Asking(cli, "unread", "solve", file, AT_D).run.err
    )


def test_tables_that_refer_to_no_event(solved, write):
    others = {"Project": [["Id"], ["Top"]], "Labor": [["Id", "NoAvailable"], ["Crew", "1"]]}
    assert solved(write("t.xml", xml(pair(**others))), AT_D)["questions"] == []


@pytest.mark.parametrize("root", ["XMLExport", "XMLDataSet"])
@pytest.mark.parametrize("second", ["0", "1"])
@pytest.mark.parametrize("value", ["0.05", "wet"])
def test_an_unknown_column_of_the_failure_models_of_two_events(cli, export, root, second, value):
    models = [["Id", "ModelType", "Zorp"], ["0", "Fixed", value], ["1", "Fixed", value]]
    uses = {"pump": {"FailureModel": "0"}, "valve": {"FailureModel": second}}
    asking = Asking(cli, "unread", "solve", *export(root, **uses, FailureModels=models), AT_D)
    assert f"Pump, Valve share '{value}'" in asking.question["text"] and asking.offers == []


def test_the_reliability_columns_of_a_shared_failure_model(solved, export):
    titles = "Id ModelType FailureRate FailureRateStd MTTR TestInterval Description Zorp".split()
    models = [titles, ["M", "Dormant", "1E-6", "0.2", "8", "720", "From a handbook", ""]]
    uses = {name: {"FailureModel": "M"} for name in ("pump", "valve")}
    assert solved(*export(**uses, FailureModels=models), AT_D)["questions"] == []
