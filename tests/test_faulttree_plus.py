import re

import openpyxl
import pytest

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
