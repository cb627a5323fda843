"""What is asked about other tools' files, and about the files of a folder that are not read."""

import pytest

import apportion
from asking import Asking
from conftest import SAMPLES
from test_medini import PAIR, event, gate, project, represents  # noqa: F401 (a fixture)
from test_reqif import SETS, export

AT_D = "--target=ASIL D"


def open_psa(write, formula, more=""):
    top = f'<define-gate name="Top">{formula}</define-gate>'
    tree = f'<define-fault-tree name="Main">{top}</define-fault-tree>'
    return write("m.xml", f"<opsa-mef>{tree}{more}</opsa-mef>")


def used(names):
    return "".join(f'<basic-event name="{name}"/>' for name in names.split())


def defined(names):
    events = "".join(f'<define-basic-event name="{name}"/>' for name in names.split())
    return f"<model-data>{events}</model-data>"


def test_a_house_event_with_no_state(cli, write):
    formula = f'<or>{used("a")}<and>{used("b")}<house-event name="h"/></and></or>'
    houses = '<define-house-event name="h"/><define-house-event name="unused"/>'
    asking = Asking(cli, "house", "solve", open_psa(write, formula, houses), AT_D)
    assert asking.offers == ["--house h=true"]
    assert (asking.levels(0)["b"], asking.levels(-1)["b"]) == ("D", "QM")


def test_the_top_of_a_tree_that_another_tree_uses(cli, write):
    other = f'<define-gate name="Sub"><or>{used("a b")}</or></define-gate>'
    other = f'<define-fault-tree name="Other">{other}</define-fault-tree>'
    model = open_psa(write, f'<and>{used("c")}<gate name="Sub"/></and>', other)
    asking = Asking(cli, "top", "solve", model, AT_D)
    assert asking.offers == [f"--target Sub={level}" for level in "DCBA"]
    assert asking.levels(0) == {"a": "D", "b": "D", "c": "QM"}
    assert asking.levels(-1) == {"a": "QM", "b": "QM", "c": "D"}


@pytest.mark.parametrize(("second_name", "blocks"), [("Main.pumpset", True), ("pumpsett", False)])
def test_an_undefined_event_that_may_be_another(cli, write, second_name, blocks):
    formula = f"<and>{used(f'pumpset {second_name}')}</and>"
    asking = Asking(cli, "undefined", "solve", open_psa(write, formula, defined("pumpset")), AT_D)
    assert asking.question["blocks"] == blocks
    assert asking.levels(0) == {"pumpset": "D"}
    assert asking.levels(1) == {"pumpset": "B", second_name: "B"}


def test_an_event_tree(cli, write):
    more = '<define-initiating-event name="I"/><define-event-tree name="E"/>'
    asking = Asking(cli, "unread", "solve", open_psa(write, used("a"), more), AT_D)
    assert "<define-event-tree>" in asking.question["text"] and asking.levels(-1) == {"a": "D"}


REPORT = f"""<report><information><limits><product-order>1</product-order></limits>
<model-features><basic-events>3</basic-events></model-features></information><results>
<sum-of-products name="Top"><product>{used("a")}</product></sum-of-products></results></report>"""
LISTING = "variable\tTop\nminimal-cutsets\n1\t1\t0.1\ta\n5\t1\t0.1\tb\n"


@pytest.mark.parametrize("text", [REPORT, LISTING])
def test_a_truncated_list_stays_a_caveat_once_it_is_accepted(cli, write, text):
    asking = Asking(cli, "truncated", "solve", write("list.txt", text), AT_D)
    study = apportion.load("list.txt", target="ASIL D", accept=asking.question["id"])
    assert not study.model.questions and "too low" in study.model.caveats[0]


@pytest.mark.parametrize("imported", ["", "IMPORT\n 0.001 A\n -2.0 B\n"])
def test_a_cafta_event_that_may_be_a_flag(cli, write, imported):
    text = f"**CHAR32\nTOP * A B\nENDTREE\nPROCESS TOP\n{imported}*XEQ\n"
    asking = Asking(cli, "flag", "solve", write("t.ftp", text), AT_D, "--failure=A")
    assert asking.levels(0) == {"A": "D"} and asking.levels(1) == {"A": "B", "B": "B"}


def faulttree_plus(write, second_event="", more=""):
    inputs = "".join(
        "<GateInputs><Gate>Top</Gate><ObjectType>Primary event</ObjectType>"
        f"<ObjectIndex>{index}</ObjectIndex></GateInputs>"
        for index in (0, 1)
    )
    rows = (
        "<Gates><Id>Top</Id><Type>AND</Type></Gates><PrimaryEvents><Id>a</Id></PrimaryEvents>"
        f"<PrimaryEvents><Id>b</Id>{second_event}</PrimaryEvents>"
    )
    return write("t.xml", f"<XMLExport>{rows}{inputs}{more}</XMLExport>")


def test_a_faulttree_plus_house_event(cli, write):
    file = faulttree_plus(write, "<EventType>House</EventType>")
    asking = Asking(cli, "house", "solve", file, AT_D)
    assert (asking.levels(0), asking.levels(1)) == ({"a": "D"}, {"a": "QM"})


def test_what_faulttree_plus_may_say_of_common_causes(cli, solved, write):
    column = faulttree_plus(write, "<CcfModel>Pumps</CcfModel>")
    assert "CcfModel" in Asking(cli, "unread", "solve", column, AT_D).question["text"]
    table = faulttree_plus(write, more="<Members><Set>S</Set><Event>a</Event></Members>")
    assert "Members" in Asking(cli, "unread", "solve", table, AT_D).question["text"]
    models = faulttree_plus(write, more="<FailureModels><Id>a</Id><Rate>2</Rate></FailureModels>")
    assert solved(models, AT_D)["questions"] == []


def test_a_medini_event_of_an_unknown_kind(cli, project):  # noqa: F811
    path = project(event("Top") + event("a") + event("h", 'kind="HOUSE"') + gate("g", "Top", "a h"))
    asking = Asking(cli, "house", "solve", path)
    assert (asking.levels(0), asking.levels(1)) == ({"a": "D"}, {"a": "QM"})


def test_a_medini_leaf_that_lacks_the_causes_of_its_twin(cli, project):  # noqa: F811
    twins = event("x", inside=represents("f")) + event("y", inside=represents("f"))
    path = project(PAIR + twins + gate("g", "Top", "x y") + gate("h", "y", "a b"))
    assert "x represents the same failure as y" in Asking(cli, "twin", "solve", path).run.err


def test_a_medini_event_with_no_component_matters_by_component(cli, solved, project):  # noqa: F811
    events = event("Top") + event("a", inside=represents("f")) + event("b", inside=represents("z"))
    path = project(events + gate("g", "Top", "a b"))
    assert solved(path)["questions"] == []
    assert "does b belong" in Asking(cli, "component", "solve", path, "--by=component").run.err


SEQUENCES = "products(MCS('H')) =\n{'a.x', 'b.x'}\nend\n"


def test_a_dalculator_statement_that_is_not_known(cli, solved, write):
    logic = write("h.seq", SEQUENCES)
    statements = write("c.udef", "Dal('a' Ge C)\nShared('a', 'b')\nZone('a', 1)\n")
    asking = Asking(cli, "statement", "solve", logic, statements, "--target=A")
    assert "Shared('a', 'b'), Zone('a', 1)" in asking.question["text"]
    harmless = write("c.udef", "Dal('a' Ge C)\nOptMax(Cost)\nTimeout(30)\n")
    assert solved(logic, harmless, "--target=A")["questions"] == []
    commands = write("run.txt", "loadSeq(A,2,-9,h.seq)\nmoreFile = more.udef\n")
    assert "more.udef" in Asking(cli, "statement", "solve", commands).question["text"]


def test_which_attribute_of_a_requirement_names_its_element(cli, write):
    logic = write("s.csv", SETS)
    document = write("in.reqif", export(owners={"a": "b"}))
    refused = cli("check", logic, "--allocation", document, "--json").json
    (question,) = refused["questions"]
    assert [answer["options"][1] for answer in question["answers"]] == ["IDENTIFIER", "Owner"]
    for answer, missing in zip(question["answers"], ("b, c", "a, c"), strict=True):
        done = cli("solve", logic, document, *answer["options"], "-o", "out.reqif")
        assert done.code == 0 and f"no requirement names {missing}" in done.err


def test_which_of_two_standards_counts(cli, write):
    text = (SAMPLES / "standard" / "six-levels.toml").read_text("utf-8")
    name = apportion.sdk.find_standard(SAMPLES / "standard" / "six-levels.toml").name
    files = write("a.toml", text), write("b.toml", text.replace(f'"{name}"', '"other"', 1))
    asking = Asking(cli, "standards", "solve", SAMPLES / "standard" / "press.csv", *files)
    assert [asking.answered(number)["standard"] for number in (0, 1)] == [name, "other"]


PROSE = "This folder is kept by the safety team of the plant.\n"


@pytest.mark.parametrize(
    ("content", "is_asked"),
    [
        (PROSE, False),
        ("", False),
        (PROSE + "The Pump and the Valve are on one and the same supply.\n", True),
        (PROSE + "The lamp was also found to need ASIL C.\n", True),
        ("top -> left -> right\n", True),
        (b"%PDF-1.4\n\0\1\2", True),
    ],
)
def test_a_file_of_a_folder_that_is_not_read(cli, solved, write, content, is_asked):
    folder = write("in/sets.csv", "Hazard,ASIL,Event 1,Event 2\nH,D,Pump,Valve\n").parent
    solved(folder, "-o", folder / "result.json")
    write("in/other.bin", content)
    questions = apportion.sdk.Inputs.named([folder]).flattened().read()[1].questions
    assert len(questions) == len(solved(folder)["questions"]) == is_asked
    if is_asked:
        assert Asking(cli, "files", "solve", folder).question["text"].startswith("other.bin could")


def test_a_hip_hops_hazard_that_lacks_a_cause(cli, data):
    model = data / "hiphops" / "standby" / "hip_standbyRecoveryEmptyStandby_Analysis.xml"
    assert "Omission-Standby.DataOut" in Asking(cli, "undriven", "solve", model, AT_D).run.err


@pytest.mark.parametrize(
    "pattern",
    [
        "aralia/baobab*.xml",
        "dalculator/*/*.seq",
        "galileo/*.dft",
        "hiphops/*-*",
        "hiphops/*-*/[mT]*.xml",
        "medini/*.mprx",
        "open-psa/*_ccf.xml",
        "open-psa/two_*.xml",
        "xfta/*",
    ],
)
def test_files_that_are_whole_raise_no_question(data, pattern):
    paths = sorted(data.glob(pattern))
    assert paths
    for path in paths:
        assert not apportion.load(path, target="ASIL D").model.questions, path
