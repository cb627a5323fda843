"""In every format, what is not read and could bear on a level is a question."""

import re
import zipfile

import openpyxl
import pytest

from apportion_adapters.helpers.mentions import NameFinder
from asking import Asking
from test_medini import event, gate, project, xmi  # noqa: F401 (a fixture)

AT_D = "--target=ASIL D"
HALVES = {"Pump": "B", "Valve": "B"}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("PUMP", ["Pump"]),
        ("Pumps and pumping", []),
        ("It shares a rail with the pump.", ["Pump"]),
        ("a, 7", ["a", "7"]),
        ("7", ["7"]),
        ("version 7.1", []),
        ("This is a note of no weight", []),
        ("../tree.fta#Pump", ["Pump"]),
        ("Omission-Pump/ECU.stuck", ["Pump", "ECU.stuck"]),
        ("after loss of Main Supply (cold)", ["Main supply"]),
    ],
)
def test_names_are_found_in_lists_paths_and_sentences(text, names):
    assert NameFinder(["Pump", "a", "7", "ECU.stuck", "Main supply"]).names_in(text) == names


def unread(cli, *arguments):
    """The text of the question, which must leave the levels as they are once it is accepted."""
    asking = Asking(cli, "unread", "solve", *arguments)
    assert asking.levels(-1) == asking.run.json["allocation"]
    return asking.question["text"]


def attribute(name, value):
    return f'<attributes><attribute name="{name}" value="{value}"/></attributes>'


def open_psa(write, tree="", top="", connective="", use="", pump="", valve="", data=""):
    formula = f'<and {connective}><event name="Pump" {use}/><event name="Valve"/></and>'
    events = "".join(
        f'<define-basic-event name="{name}">{inside}</define-basic-event>'
        for name, inside in (("Pump", pump), ("Valve", valve))
    )
    gates = f'<define-gate name="Top">{top}{formula}</define-gate>'
    return write(
        "m.xml",
        f'<opsa-mef><define-fault-tree name="Main">{tree}{gates}</define-fault-tree>'
        f"<model-data>{events}{data}</model-data></opsa-mef>",
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"pump": attribute("zorp", "Valve")}, "names Valve"),
        ({"tree": attribute("zorp", "Pump,Valve")}, "names Pump, Valve"),
        ({"pump": '<zorp><basic-event name="Valve"/></zorp>'}, "names Valve"),
        ({"pump": '<exponential><zorp with="Valve"/></exponential>'}, "names Valve"),
        ({"data": '<define-parameter name="p" zorp="Pump"/>'}, "names Pump"),
        ({"pump": "<zorp>2</zorp>"}, "holds '2' for 'Pump'"),
        ({"use": 'negated="true"'}, "negated of <event>"),
        ({"connective": 'min="1"'}, "min of <and>"),
        ({"top": attribute("flavor", "zorp")}, "holds 'zorp' for 'Top'"),
    ],
)
def test_open_psa(cli, write, parts, words):
    assert words in unread(cli, open_psa(write, **parts), AT_D)


@pytest.mark.parametrize(
    "parts",
    [
        {"top": "<label>Pump and Valve fail</label>" + attribute("ASIL", "D")},
        {"pump": attribute("part", "P-17"), "valve": attribute("part", "V-2")},
        {"pump": attribute("ASIL", "C"), "valve": attribute("ASIL", "C")},
        {"pump": '<exponential><parameter name="Valve"/><system-mission-time/></exponential>'},
        {"tree": attribute("author", "Kim")},
        {"pump": attribute("Owner", "Kim"), "valve": attribute("Owner", "Kim")},
        {"pump": attribute("type", "basic"), "valve": attribute("type", "basic")},
    ],
)
def test_open_psa_parts_that_bear_on_no_level(solved, write, parts):
    result = solved(open_psa(write, **parts), AT_D)
    assert (result["allocation"], result["questions"]) == (HALVES, [])


def test_an_attribute_that_events_share(cli, write):
    model = open_psa(write, pump=attribute("zorp", "wet"), valve=attribute("zorp", "Wet"))
    asking = Asking(cli, "unread", "solve", model, AT_D)
    assert asking.offers == ["--coupled zorp"] and "D" in asking.levels(0).values()


def test_a_level_above_the_target(cli, solved, write):
    model = open_psa(write, top=attribute("ASIL", "D"))
    assert Asking(cli, "unread", "solve", model, "--target=ASIL A").levels(0) == HALVES
    assert solved(model, write("h.csv", "Hazard,ASIL,Gate\nH,D,Top\n"))["questions"] == []
    assert "ASIL D" in unread(cli, open_psa(write, tree=attribute("ASIL", "D")), "--target=ASIL A")


@pytest.mark.parametrize(("name", "value"), [("flavor", "zorp"), ("zorp", "conditional")])
def test_an_open_psa_kind_with_an_unknown_word(cli, write, name, value):
    model = open_psa(write, valve=attribute(name, value))
    assert Asking(cli, "flag", "solve", model, AT_D).levels(0) == {"Pump": "D"}


def test_a_part_may_name_an_event_of_another_input(cli, write):
    model = open_psa(write, pump=attribute("zorp", "Lamp"))
    assert "names Lamp" in unread(cli, model, write("s.csv", "Hazard,Event 1\nH,Lamp\n"), AT_D)


PRODUCT = '<product><basic-event name="Pump"/><basic-event name="Valve"/></product>'
SUM = f'<sum-of-products name="Top">{PRODUCT}{{}}</sum-of-products>'


@pytest.mark.parametrize(
    "text",
    [
        f"<report><results>{SUM.format('<zorp><event>Pump</event></zorp>')}</results></report>",
        f"<report><results>{SUM.format('')}<zorp of='Pump'/></results></report>",
        "variable\tTop\nset-to-true\tPump\nminimal-cutsets\nPump\tValve\n",
    ],
)
def test_lists_of_scram_and_xfta(cli, write, text):
    assert "it names Pump" in unread(cli, write("list.txt", text), AT_D)


RESULTS = """<HiP-HOPS_Results><FaultTrees><FMEA><Component><Name>C</Name><Events>
<BasicEvent ID="1"><Name>C.Pump</Name></BasicEvent><BasicEvent ID="2"><Name>C.Valve</Name>
</BasicEvent></Events></Component></FMEA><FaultTree ID="9"><Name>Top</Name><SIL>4</SIL><TopNode>
<And><Children><Event ID="1"/><Event ID="2"/></Children></And></TopNode></FaultTree></FaultTrees>
</HiP-HOPS_Results>"""
MODEL = """<Model><Hazards><Hazard><Name>Top</Name><SafetyRequirement>4</SafetyRequirement>
<Logic>Loss-C.Out</Logic></Hazard></Hazards><System><Components><Component><Name>C</Name>
<Implementations><Current><FailureData><BasicEvents><BasicEvent><Name>Pump</Name></BasicEvent>
<BasicEvent><Name>Valve</Name></BasicEvent></BasicEvents><OutputDeviations><OutputDeviation>
<Name>Loss-Out</Name><Logic>Pump AND Valve</Logic></OutputDeviation></OutputDeviations>
</FailureData></Current></Implementations></Component></Components></System></Model>"""


@pytest.mark.parametrize(
    ("text", "before", "added", "words"),
    [
        (RESULTS, "</FaultTrees>", '<Zorp><Event ID="2"/></Zorp>', "names C.Valve"),
        (RESULTS, "</FMEA>", "<Zorp>C.Pump</Zorp>", "names C.Pump"),
        (RESULTS, "</And>", "<Vote>one</Vote>", "holds 'one' for 'Top'"),
        (MODEL, "</Current>", "<Zorp>Pump Valve</Zorp>", "names C.Pump, C.Valve"),
        (MODEL, "</OutputDeviation>", "<Zorp>Loss-In</Zorp>", "holds 'Loss-In'"),
        (MODEL, "</Hazard>", "<Zorp>C.Pump</Zorp>", "names C.Pump"),
        (MODEL, "</Implementations>", "<Current><Name>New</Name></Current>", "second <Current>"),
    ],
)
def test_hip_hops(cli, solved, write, text, before, added, words):
    assert solved(write("h.xml", text), "--standard=asil")["questions"] == []
    spoiled = write("h.xml", text.replace(before, added + before))
    assert words in unread(cli, spoiled, "--standard=asil")


def medini_tree(pump="", inside=""):
    events = event("Top") + event("Pump", pump, inside) + event("Valve")
    return events + gate("g", "Top", "Pump Valve")


ENDS = '<from href="../fta/t.fta#ePump"/><to href="../fta/t.fta#eValve"/>'


@pytest.mark.parametrize(
    ("tree", "files", "words"),
    [
        (medini_tree('zorp="eValve"'), {}, "names Valve"),
        (medini_tree('zorp="true"'), {}, "holds 'true' for 'Pump'"),
        (medini_tree('user_note="on one supply with the valve"'), {}, "names Valve"),
        (medini_tree(inside='<zorp href="#eValve"/>'), {}, "names Valve"),
        (medini_tree(), {"x/g.zorp": xmi("Z", ENDS)}, "x/g.zorp is not read, but it names Pump"),
        (medini_tree(), {"x/.trace.medini": xmi("T", f"<traces>{ENDS}</traces>")}, "a trace"),
    ],
)
def test_medini(cli, project, tree, files, words):  # noqa: F811
    assert words in unread(cli, project(tree, **files))


def test_medini_parts_that_bear_on_no_level(solved, project):  # noqa: F811
    files = {"x/g.zorp": xmi("Z", '<entry name="Lamp"/>'), "x/photo.png": "\0\1"}
    result = solved(project(medini_tree('user_owner="Kim" zorp="false"'), **files))
    assert (result["allocation"], result["questions"]) == (HALVES, [])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("h.seq", "products(MCS('H')) =\n{'Pump', 'Valve'}\nend\nzorp('Pump', 'Valve')\n"),
        ("t.dft", "toplevel T; T and Pump Valve; Z zorp Pump Valve; Pump prob=0; Valve prob=0;"),
        ("t.ftp", "T * Pump Valve\nENDTREE\nPROCESS T\nZORP Pump Valve\n"),
        ("study.toml", 'inputs = ["s.csv"]\nzorp = ["Pump", "Valve"]\n'),
        ("a.toml", '[nodes.Pump]\ntype = "sensor"\nasil = "D"\nzorp = "Valve"\n'),
    ],
)
def test_formats_that_refuse_what_they_do_not_know(cli, write, name, text):
    write("s.csv", "Hazard,Event 1,Event 2\nH,Pump,Valve\n")
    run = cli("solve", write(name, text), AT_D)
    assert run.refused(name) and "zorp" in run.err.lower()


def in_versions(xml):
    return (
        '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">'
        f'<mc:Choice Requires="x">{xml}</mc:Choice><mc:Fallback>{xml}</mc:Fallback>'
        "</mc:AlternateContent>"
    )


@pytest.mark.parametrize(
    ("part", "pattern"),
    [
        ("xl/styles.xml", r'<xf [^>]*fontId="1"[^>]*/>'),
        ("xl/styles.xml", r'<font><b val="1" ?/></font>'),
        ("xl/styles.xml", r'<strike val="1" ?/>'),
        ("xl/worksheets/sheet1.xml", r'<c r="C2".*?</c>'),
    ],
)
def test_markup_that_a_workbook_holds_in_two_versions(solved, part, pattern):
    book = openpyxl.Workbook()
    book.active.append(["Hazard", "ASIL", "Event 1", "Event 2"])
    book.active.append(["H", "D", "Pump", "Valve"])
    book.active["A1"].font = openpyxl.styles.Font(bold=True)
    book.active["D2"].font = openpyxl.styles.Font(strike=True)
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("two.xlsx", "w") as two:
        for name in plain.namelist():
            text = plain.read(name).decode()
            if name == part:
                text, count = re.subn(pattern, lambda match: in_versions(match[0]), text)
                assert count == 1
            two.writestr(name, text)
    assert solved("two.xlsx", "--struck=drop")["allocation"] == {"Pump": "D"}


@pytest.mark.parametrize(
    ("pump", "valve"), [("rail;clock", "Rail"), ("rail, clock", "rail"), ("a;rail-A", "b;rail_A")]
)
def test_lists_that_share_a_piece(cli, write, pump, valve):
    model = open_psa(write, pump=attribute("zorp", pump), valve=attribute("zorp", valve))
    asking = Asking(cli, "unread", "solve", model, AT_D)
    assert asking.offers == ["--coupled zorp"] and "D" in asking.levels(0).values()


@pytest.mark.parametrize("pump", ["rail|clock", "rail clock"])
def test_a_list_that_coupling_cannot_part_stays_a_question(cli, write, pump):
    model = open_psa(write, pump=attribute("zorp", pump), valve=attribute("zorp", "rail"))
    for flags in ([], ["--coupled=zorp"]):
        assert Asking(cli, "unread", "solve", model, AT_D, *flags).offers == []


def test_values_that_only_share_a_word(solved, write):
    model = open_psa(write, pump=attribute("zorp", "rail 1"), valve=attribute("zorp", "rail 2"))
    assert solved(model, AT_D)["questions"] == []


@pytest.mark.parametrize("value", ["false", "0.1", "A", "software"])
def test_an_unknown_attribute_of_a_gate(cli, write, value):
    model = open_psa(write, top=attribute("zorp", value), pump=attribute("zorp", "dry"))
    assert f"holds '{value}' for 'Top'" in unread(cli, model, AT_D, "--coupled=zorp")
    assert "zorp of <and>" in unread(cli, open_psa(write, connective=f'zorp="{value}"'), AT_D)


def test_attributes_that_single_out_no_gate(solved, write):
    stamp = attribute("zorp", "draft")
    for parts in ({"tree": stamp, "top": stamp}, {"top": attribute("Author", "Kim")}):
        assert solved(open_psa(write, **parts), AT_D)["questions"] == []


def test_an_attribute_of_a_parameter_that_events_share(cli, solved, write):
    use = '<parameter name="{}"/>'.format
    data = (
        f'<define-parameter name="p">{attribute("zorp", "wet")}<float value="0.1"/>'
        f'</define-parameter><define-parameter name="q">{use("p")}</define-parameter>'
    )
    assert solved(open_psa(write, pump=use("p"), data=data), AT_D)["questions"] == []
    model = open_psa(write, pump=use("p"), valve=use("q"), data=data)
    assert "Pump, Valve share 'wet'" in unread(cli, model, AT_D)


def test_an_attribute_that_open_psa_components_share(cli, write):
    tree = "".join(
        f'<define-component name="{name}">{attribute("zorp", "box")}</define-component>'
        for name in "LR"
    )
    assert "Main.L, Main.R share 'box'" in unread(cli, open_psa(write, tree=tree), AT_D)


@pytest.mark.parametrize(("text", "end"), [(MODEL, "</Components>"), (RESULTS, "</FMEA>")])
@pytest.mark.parametrize(("other", "is_shared"), [("Box1", True), ("Box2", False)])
def test_hip_hops_components_that_share_a_value(solved, write, text, end, other, is_shared):
    named = "<Name>{}</Name><Zorp><On>{}</On></Zorp>".format
    text = text.replace("<Name>C</Name>", named("C", "Box1"))
    text = text.replace(end, f"<Component>{named('E', other)}</Component>{end}")
    questions = solved(write("h.xml", text), "--standard=asil")["questions"]
    assert ["C, E share 'Box1'" in question["text"] for question in questions] == [True] * is_shared


def test_a_medini_field_that_events_share(cli, solved, project):  # noqa: F811
    def with_field(field):
        events = event("Top") + event("Pump", field) + event("Valve", field)
        return project(events + gate("g", "Top", "Pump Valve"))

    assert "Pump, Valve share 'box'" in unread(cli, with_field('user_zorp="box"'))
    assert solved(with_field('user_owner="Kim"'))["questions"] == []
