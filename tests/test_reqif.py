"""ReqIF: levels written into an export or a new file, and read back."""

import re
import subprocess
import sys
import zipfile
from datetime import UTC, datetime
from difflib import SequenceMatcher
from pathlib import Path

import pytest
from reqif.parser import ReqIFParser

from asking import Asking
from conftest import SAMPLES

SETS = "Hazard,ASIL,Event 1,Event 2\nH,D,a,b\nI,C,c,\n"
TIME = 'LAST-CHANGE="2024-01-01T00:00:00Z"'
TIMES = 'LAST-CHANGE="[^"]*"|<CREATION-TIME>[^<]*'
HEADER = (
    '<THE-HEADER><REQ-IF-HEADER IDENTIFIER="h"><CREATION-TIME>2024-01-01T00:00:00Z</CREATION-TIME>'
    "<REQ-IF-TOOL-ID>t</REQ-IF-TOOL-ID><REQ-IF-VERSION>1.0</REQ-IF-VERSION>"
    "<SOURCE-TOOL-ID>t</SOURCE-TOOL-ID><TITLE>t</TITLE></REQ-IF-HEADER></THE-HEADER>"
)
OWNERS = {"R1": "a", "R2": "b", "R3": "c", "R4": "a; c", "R5": "pump"}


def export(
    kind="ENUMERATION", title="Integrity", choices="QM,ASIL-A,ASIL-B,ASIL-C,ASIL-D", owners=OWNERS
):
    """An export with the attribute Owner, and another for the level."""
    values = "".join(
        f'<ENUM-VALUE IDENTIFIER="v{n}" {TIME} LONG-NAME="{own}"><PROPERTIES>'
        f'<EMBEDDED-VALUE KEY="{n}" OTHER-CONTENT=""/></PROPERTIES></ENUM-VALUE>'
        for n, own in enumerate(choices.split(","))
    )
    definitions = "".join(
        f'<ATTRIBUTE-DEFINITION-{own} IDENTIFIER="{key}" {TIME} LONG-NAME="{name}"'
        + ' MULTI-VALUED="false"' * (own == "ENUMERATION")
        + f"><TYPE><DATATYPE-DEFINITION-{own}-REF>{own}</DATATYPE-DEFINITION-{own}-REF></TYPE>"
        f"</ATTRIBUTE-DEFINITION-{own}>"
        for key, name, own in (("owner", "Owner", "STRING"), ("level", title, kind))
    )
    objects = "".join(
        f'<SPEC-OBJECT IDENTIFIER="{key}" {TIME}><VALUES><ATTRIBUTE-VALUE-STRING THE-VALUE="{own}">'
        "<DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>owner</ATTRIBUTE-DEFINITION-STRING-REF>"
        "</DEFINITION></ATTRIBUTE-VALUE-STRING></VALUES>"
        "<TYPE><SPEC-OBJECT-TYPE-REF>type</SPEC-OBJECT-TYPE-REF></TYPE></SPEC-OBJECT>\n"
        for key, own in owners.items()
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd">{HEADER}<CORE-CONTENT><REQ-IF-CONTENT>
<DATATYPES><DATATYPE-DEFINITION-STRING IDENTIFIER="STRING" {TIME} MAX-LENGTH="99"/>
<DATATYPE-DEFINITION-XHTML IDENTIFIER="XHTML" {TIME}/>
<DATATYPE-DEFINITION-ENUMERATION IDENTIFIER="ENUMERATION" {TIME}><SPECIFIED-VALUES>{values}
</SPECIFIED-VALUES></DATATYPE-DEFINITION-ENUMERATION></DATATYPES>
<SPEC-TYPES><SPEC-OBJECT-TYPE IDENTIFIER="type" {TIME}><SPEC-ATTRIBUTES>{definitions}
</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE></SPEC-TYPES>
<SPEC-OBJECTS>{objects}</SPEC-OBJECTS></REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>
"""


def held(path, title):
    """What each requirement holds in an attribute, as PyPI's reqif reads it."""
    content = ReqIFParser.parse(str(path)).core_content.req_if_content
    names = {
        own.identifier: own.long_name
        for holder in (*content.spec_types, *content.data_types)
        for own in getattr(holder, "attribute_definitions", None) or getattr(holder, "values", ())
    }
    return {
        own.long_name or own.identifier: names[value.value[0]]
        if isinstance(value.value, list)
        else value.value_stripped_xhtml or value.value
        for own in content.spec_objects
        for value in own.attributes
        if names[value.definition_ref] == title
    }


def findings(path, *flags):
    command = [sys.executable, "-c", "from reqif.cli.main import main; main()", "validate"]
    done = subprocess.run([*command, *flags, path], capture_output=True, text=True)
    return done.returncode, done.stdout.strip().splitlines()[-1]


def assert_valid(path):
    clean = "Validation complete with 0 errors, 0 schema issues found, 0 semantic issues found."
    assert findings(path, "--use-reqif-schema") == (0, clean)


@pytest.fixture
def sets(write):
    return write("sets.csv", SETS)


def test_a_new_file_has_each_element_and_claim(cli, solved):
    study = SAMPLES / "steer-by-wire" / "steer-by-wire.xlsx"
    result = solved(study, "--claims", "-o", "a.reqif", "-o", "a.reqifz")
    first = [Path(name).read_bytes() for name in ("a.reqif", "a.reqifz")]
    solved(study, "-o", "a.reqif", "-o", "a.reqifz")
    assert [Path(name).read_bytes() for name in ("a.reqif", "a.reqifz")] == first
    packed = zipfile.ZipFile("a.reqifz").read("a.reqif")
    assert re.sub(TIMES, "", packed.decode()) == re.sub(TIMES, "", first[0].decode())
    assert_valid("a.reqif")
    claims = {claim["id"]: "D" for claim in result["decompositions"]}
    assert held("a.reqif", "ASIL") == result["allocation"] | claims
    assert held("a.reqif", "Original ASIL") == {f"E-{n:02}": "D" for n in range(1, 14)}
    assert "condition, with no level" in held("a.reqif", "ReqIF.Text")["NOTE-1"]
    for name in ("a.reqif", "a.reqifz"):
        assert cli("check", study, "--allocation", name, "--json").json["cost"] == 300
    assert solved(study, "--baseline=a.reqif")["changes"] == []


def test_levels_go_into_the_files_own_enumeration(cli, sets, write):
    path = write("in.reqif", export())
    run = cli("solve", sets, path, "-o", "out.reqif")
    assert "'Owner' also holds pump" in run.err
    assert held("out.reqif", "Integrity") == {
        "R1": "ASIL-B",
        "R2": "ASIL-B",
        "R3": "ASIL-C",
        "R4": "ASIL-C",
    }
    assert held("out.reqif", "Original ASIL") == dict.fromkeys(["R1", "R2", "R4"], "ASIL-D")
    assert_valid("out.reqif")
    written = Path("out.reqif").read_text()
    before, after = (re.sub(TIMES, "", text).split("<") for text in (export(), written))
    edits = SequenceMatcher(None, before, after, False).get_opcodes()
    assert {edit[0] for edit in edits} == {"equal", "insert"}
    assert cli("solve", sets, "out.reqif", "-o", "out.reqif").code == 0
    assert Path("out.reqif").read_text() == written


def test_a_later_solve_replaces_the_levels(cli, solved, sets, write):
    solved(sets, write("r.reqif", export()), "-o", "r.reqif")
    run = cli("solve", sets, write("c.csv", "Element,Fixed\na,D\n"), "r.reqif", "-o", "r.reqif")
    assert "lowers the level of 1 requirement" in run.err
    assert held("r.reqif", "Integrity") == {
        "R1": "ASIL-D",
        "R2": "QM",
        "R3": "ASIL-C",
        "R4": "ASIL-D",
    }


@pytest.mark.parametrize(
    ("kind", "title", "choices", "flags", "written_in"),
    [
        ("STRING", "ASIL", "x", [], "ASIL"),
        ("XHTML", "Rigour", "x", ["--level-attribute=rigour"], "Rigour"),
        ("ENUMERATION", "Priority", "A,B,C,D", [], "ASIL"),
        ("ENUMERATION", "Safety class", "QM,A,B,C,D", [], "Safety class"),
    ],
)
def test_other_attributes(cli, solved, sets, write, kind, title, choices, flags, written_in):
    solved(sets, write("in.reqif", export(kind, title, choices)), *flags, "-o", "out.reqif")
    assert ">B<" in f">{held('out.reqif', written_in)['R1']}<"
    assert_valid("out.reqif")
    assert cli("check", sets, *flags, "--allocation=out.reqif", "--json").json["cost"] == 80


def test_check_takes_the_lowest_level_of_an_element(cli, solved, sets, write):
    solved(sets, write("r.reqif", export()), "-o", "r.reqif")
    text = Path("r.reqif").read_text()
    write("low.reqif", text.replace("<ENUM-VALUE-REF>v3", "<ENUM-VALUE-REF>v1", 1))
    checked = cli("check", sets, "--allocation=low.reqif", "--json")
    assert (checked.code, checked.json["violations"][0]["cut_set"]) == (1, ["c"])
    write("blank.reqif", text.replace('THE-VALUE="pump"', 'THE-VALUE="b"'))
    assert cli("check", sets, "--allocation=blank.reqif").refused("line 13", "'b' has no ASIL")
    assert cli("check", sets, "--allocation", write("e.reqif", export())).refused("states its ASIL")


def test_what_cannot_be_matched_or_held(cli, sets, write):
    def run(text, *flags):
        return cli("solve", sets, write("in.reqif", text), *flags, "-o", "out.reqif")

    assert run(export(), "--match=Ower").refused("did you mean 'Owner'")
    assert run(export(), "--match=IDENTIFIER").refused("no requirement names an element")
    assert run(export(owners={"a": "b"})).refused("--match IDENTIFIER", "--match Owner")
    assert run(export(choices="QM,ASIL A,ASIL C,ASIL D")).refused("line 9", "cannot hold ASIL B")
    assert run(export()[:-40]).refused("in.reqif, line", "cut short")
    assert not Path("out.reqif").exists()
    assert "no requirement names b, c under 'Owner'" in run(export(owners={"R": "a"})).err
    assert cli("solve", sets, "-o", "in.reqif").refused("is not overwritten")


def test_other_parts_of_an_archive_stay(cli, solved, sets):
    with zipfile.ZipFile("r.reqifz", "w") as archive:
        archive.writestr("one.reqif", export(owners={"R1": "a"}))
        archive.writestr("files/picture.png", b"picture")
        archive.writestr("two.reqif", export(owners={"R2": "b", "R3": "c"}))
    solved(sets, "r.reqifz", "-o", "r.reqifz", "-o", "book.xlsx")
    assert zipfile.ZipFile("r.reqifz").read("files/picture.png") == b"picture"
    assert cli("check", sets, "--allocation=r.reqifz").code == 0
    assert cli("solve", sets, "r.reqifz", "-o", "x.reqif").refused("write .reqifz")
    Path("cut.reqifz").write_bytes(Path("r.reqifz").read_bytes()[:-50])
    assert cli("solve", sets, "cut.reqifz").refused("cut.reqifz", "cut short")


def test_the_real_exports(cli, solved, write, data):
    def study(name):
        return write("s.csv", f"Hazard,DAL,Event 1\nH,B,{name}\n")

    folder, flag = data / "reqif", "--match=ReqIF.ForeignID"
    solved(study("LOREM-818"), folder / "polarion.reqifz", flag, "-o", "out.reqif")
    assert list(held("out.reqif", "DAL").values()) == ["B"]
    assert findings("out.reqif")[0] == 0
    one = "rmf-5ce70afc-c8b0-4db3-8428-032702653c74"
    solved(study(one), folder / "polarion.reqif", "-o", "out.reqif")
    assert held("out.reqif", "DAL") == {one: "B"}
    assert findings("out.reqif") == findings(folder / "polarion.reqif")
    fragment = cli("solve", study("demo"), folder / "doors.reqif", "-o", "out.reqif")
    assert fragment.refused("doors.reqif, line 6", "does not define this requirement's type")


def with_values(owners, **attributes):
    """An export whose requirements, in order, also hold these texts."""
    text = export("STRING", "Unused", owners=owners)
    for number, (title, values) in enumerate(attributes.items()):
        kind = "ATTRIBUTE-DEFINITION-STRING"
        text = text.replace(
            "<SPEC-ATTRIBUTES>",
            f'<SPEC-ATTRIBUTES><{kind} IDENTIFIER="m{number}" {TIME} LONG-NAME="{title}"><TYPE>'
            "<DATATYPE-DEFINITION-STRING-REF>STRING</DATATYPE-DEFINITION-STRING-REF>"
            f"</TYPE></{kind}>",
        )
        for key, value in zip(owners, values, strict=True):
            start = f'<SPEC-OBJECT IDENTIFIER="{key}" {TIME}><VALUES>'
            text = text.replace(
                start,
                f'{start}<ATTRIBUTE-VALUE-STRING THE-VALUE="{value}"><DEFINITION>'
                f"<{kind}-REF>m{number}</{kind}-REF></DEFINITION></ATTRIBUTE-VALUE-STRING>",
            )
    return text


THREE = {"R1": "a", "R2": "b", "R3": "c"}


def test_a_deleted_requirement_neither_holds_nor_gets_a_level(cli, solved, sets, write):
    def checked(owners, levels, deleted):
        text = with_values(owners, ASIL=levels, **{"ReqIF.ForeignDeleted": deleted})
        return cli("check", sets, "--allocation", write("r.reqif", text))

    assert checked(THREE, ["QM", "D", "C"], ["false", "true", ""]).refused("no level for b")
    owners = THREE | {"R4": "c"}
    assert checked(owners, ["B", "B", "C", "A"], ["", "", "", "1"]).code == 0
    solved(sets, "r.reqif", "-o", "r.reqif")
    assert held("r.reqif", "ASIL")["R4"] == "A"


@pytest.mark.parametrize("title", ["Decomposed ASIL", "Zorp"])
@pytest.mark.parametrize("lower", [["QM", "A", "C"], ["A(D)", "ASIL A", ""], ["A", "A", "C"]])
def test_a_second_attribute_with_a_lower_level(cli, sets, write, title, lower):
    file = write("r.reqif", with_values(THREE, ASIL="DDC", **{title: lower}))
    (question,) = cli("check", sets, "--allocation", file, "--json").json["questions"]
    assert question["blocks"]
    codes = [
        cli("check", sets, "--allocation", file, *a["options"]).code for a in question["answers"]
    ]
    assert codes == [1 if lower[2] else 2, 0]
    assert cli("solve", sets, file, "-o", "out.reqif").refused(f"'{title}' holds the lower")


def test_other_attributes_that_contradict_no_level(cli, sets, write):
    others = {"Priority": "AAA", "Count": "111", "Goal ASIL": "DDD", "Severity": ["Minor"] * 3}
    file = write("r.reqif", with_values(THREE, ASIL="BBC", **others))
    assert cli("check", sets, "--allocation", file).code == 0


def test_a_decomposed_level_is_not_the_original_one(solved, sets, write):
    solved(sets, write("r.reqif", export(title="Decomposed ASIL", owners=THREE)), "-o", "r.reqif")
    assert held("r.reqif", "Decomposed ASIL") == {"R1": "ASIL-B", "R2": "ASIL-B", "R3": "ASIL-C"}
    assert held("r.reqif", "Original ASIL") == {"R1": "ASIL-D", "R2": "ASIL-D"}


def change_times(path):
    objects = ReqIFParser.parse(path).core_content.req_if_content.spec_objects
    return {o.long_name or o.identifier: datetime.fromisoformat(o.last_change) for o in objects}


@pytest.mark.parametrize("year", [2024, 2999])
def test_only_a_changed_requirement_of_an_export_becomes_newer(solved, sets, write, year):
    start = datetime.now(UTC).replace(microsecond=0)
    write("r.reqif", export().replace("2024", str(year)))
    before = change_times("r.reqif")
    solved(sets, "r.reqif", "-o", "r.reqif")
    after = change_times("r.reqif")
    assert [key for key in after if after[key] > before[key]] == ["R1", "R2", "R3", "R4"]
    assert after["R1"] >= start and after["R5"] == before["R5"]


def test_only_a_changed_requirement_of_our_own_file_becomes_newer(solved, sets, write):
    start = datetime.now(UTC).replace(microsecond=0)
    solved(sets, "-o", "r.reqif")
    before = change_times("r.reqif")
    solved(sets, write("c.csv", "Element,Min\nc,D\n"), "-o", "r.reqif")
    after = change_times("r.reqif")
    assert before["a"] >= start and after["a"] == before["a"] and after["c"] > before["c"]


def test_what_ties_two_elements_is_asked_about(solved, sets, write):
    def questions(text):
        return [q["text"] for q in solved(sets, write("in.reqif", text))["questions"]]

    plain = export(kind="STRING", title="Shares supply with")
    assert questions(plain) == []
    value = (
        '<ATTRIBUTE-VALUE-STRING THE-VALUE="b"><DEFINITION><ATTRIBUTE-DEFINITION-STRING-REF>level'
        "</ATTRIBUTE-DEFINITION-STRING-REF></DEFINITION></ATTRIBUTE-VALUE-STRING></VALUES>"
    )
    (text,) = questions(plain.replace("</VALUES>", value, 1))
    assert "attribute Shares supply with is not read, but it names a, b" in text
    relation = (
        '<SPEC-RELATIONS><SPEC-RELATION IDENTIFIER="r"><SOURCE><SPEC-OBJECT-REF>R1'
        "</SPEC-OBJECT-REF></SOURCE><TARGET><SPEC-OBJECT-REF>{}</SPEC-OBJECT-REF></TARGET>"
        "</SPEC-RELATION></SPEC-RELATIONS></REQ-IF-CONTENT>"
    )
    (text,) = questions(plain.replace("</REQ-IF-CONTENT>", relation.format("R2")))
    assert "a relation between requirements is not read" in text
    assert questions(plain.replace("</REQ-IF-CONTENT>", relation.format("R5"))) == []


@pytest.mark.parametrize(
    ("title", "value"), [("Zorp", "C"), ("Least ASIL", "C"), ("Zorp", "ASIL C or more")]
)
def test_an_unread_level_of_an_element(cli, solved, sets, write, title, value):
    file = write("r.reqif", with_values(THREE, ASIL="DDD", **{title: ["", value, ""]}))
    asking = Asking(cli, "unread", "solve", sets, file)
    assert f"{title} is not read, but it states ASIL C for 'b'" in asking.question["text"]
    assert solved(sets, file, write("c.csv", "Element,Min\nb,C\n"))["questions"] == []
    assert solved(sets, file, write("c.csv", "Element,Min\nb,B\n"))["questions"]


@pytest.mark.parametrize(
    "goal",
    [
        {"Zorp": ["", "", "", "I"], "ASIL": "BBCD"},
        {"Zorp": ["", "", "", "I"], "ReqIF.Text": ["", "", "", "No stall (ASIL D)"]},
    ],
)
def test_a_level_above_the_target_of_a_hazard(cli, solved, sets, write, goal):
    text = with_values(THREE | {"G": ""}, **goal)
    asking = Asking(cli, "unread", "solve", sets, write("r.reqif", text))
    assert asking.levels(0)["c"] == "D"
    assert solved(sets, write("r.reqif", text.replace('"I"', '"H"')))["questions"] == []


@pytest.mark.parametrize("flags", [[], ["--level-attribute=Zorp"]])
def test_levels_that_apportion_wrote_raise_no_question(solved, sets, write, flags):
    others = {"Priority": "CCC", "Hazard": "III", "ReqIF.Text": ["Meet ASIL D"] * 3}
    write("r.reqif", with_values(THREE, **others))
    for _ in range(2):
        assert solved(sets, "r.reqif", "-o", "r.reqif", *flags)["questions"] == []
    assert solved(sets, "r.reqif")["questions"] == []
    solved(sets, "-o", "new.reqif")
    assert solved(sets, "new.reqif", "--target=H=ASIL B")["questions"] == []


@pytest.mark.parametrize(
    ("title", "value"),
    [("Zorp", "Obsolete"), ("Zorp", "9 - Rejected (twice)"), ("IsDeleted", "true")],
)
def test_a_level_that_rests_on_a_withdrawn_requirement(cli, sets, write, title, value):
    file = write("r.reqif", with_values(THREE, ASIL="BBC", **{title: ["", value, ""]}))
    assert cli("check", sets, "--allocation", file).refused("'b'", f"'{title}' is '{value}'")
    replaced = with_values(THREE | {"R4": "b"}, ASIL="BBCB", **{title: ["", value, "", ""]})
    assert cli("check", sets, "--allocation", write("r.reqif", replaced)).code == 0


def test_values_that_withdraw_no_requirement(cli, sets, write):
    others = {"Zorp": ["Approved", "Removed key", "Not rejected"], "Deleted": ["false"] * 3}
    file = write("r.reqif", with_values(THREE, ASIL="BBC", **others))
    assert cli("check", sets, "--allocation", file).code == 0
