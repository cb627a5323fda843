"""medini analyze projects: the real one, and small ones that are written here."""

import io
import zipfile

import pytest

import apportion

NAMESPACES = (
    'xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xmlns:m="urn:test"'
)


def xmi(root, content, attributes=""):
    return f'<?xml version="1.1"?>\n<m:{root} {NAMESPACES} {attributes}>\n{content}</m:{root}>'


def event(name, more="", inside=""):
    return (
        f'<events xmi:id="e{name}" id="{name}" {more}>{inside}</events>\n'
        f'<eventNodes xmi:id="{name}" event="e{name}"/>\n'
    )


def gate(name, parent, inputs, more="", kind="LogicalGate"):
    links = [(name, parent), *((child, name) for child in inputs.split())]
    return f'<gates xsi:type="m:{kind}" xmi:id="{name}" {more}/>\n' + "".join(
        f'<connections outputNode="{child}" inputNode="{above}"/>\n' for child, above in links
    )


def represents(failure):
    return f'<represents href="../sysml/s.sysml#{failure}"/>'


PAIR = event("Top") + event("a") + event("b")
SYSTEM = """<parts xsi:type="m:SysMLPart" name="ECU"><failures xmi:id="f" name="Stops"/>
    <ports xsi:type="m:SysMLPortUsage" name="CAN"><failures xmi:id="g" name="Late"/></ports>
    </parts>"""
LINK = """<traces><sourceElements href="goals/g.safetygoal#G"/>
    <targetElements href="fta/t.fta#eTop"/></traces>"""


@pytest.fixture
def project(write):
    def make(tree, goal='ISO26262_asil="D"', **more):
        parts = {
            "fta/t.fta": xmi("FTAModel", tree, 'xmi:id="M" name="Main"'),
            "sysml/s.sysml": xmi("Package", SYSTEM),
            "goals/g.safetygoal": xmi(
                "Goals", f'<goals xsi:type="m:SafetyGoal" xmi:id="G" {goal}/>'
            ),
            ".trace.medini": xmi("TraceSet", LINK),
            **more,
        }
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, text in parts.items():
                archive.writestr(f"My project/{name}", text)
        return write("p.mprx", packed.getvalue())

    return make


def test_the_real_project(cli, solved, data):
    path = data / "medini" / "steering-lock.mprx"
    listed = cli("cutsets", path, "--count", "--json").json
    assert listed["counts"] == {"TSC-TLE2": 8, "SW-TLE3": 8, "HW-E-1": 107, "FSC-TLE1": 25}
    assert not [warning for warning in listed["warnings"] if "stored" in warning]
    assert cli("solve", path).refused("'SW-TLE3' has no target")
    study = apportion.load(path, target="SW-TLE3=B")
    ranks = {name: own.rank for name, own in study.model.targets.items()}
    assert ranks == {"TSC-TLE2": 4, "SW-TLE3": 2, "HW-E-1": 4, "FSC-TLE1": 4}
    assert study.describe("event", "TSC-E-44").text == "Closing Coil: Short to power"
    assert study.model.component_of["TSC-E-53"] == "ESL Micro"
    assert ["FSC-E-39", "FSC-E-76"] in [list(group.members) for group in study.dependencies]
    cost = solved(path, "--target=ASIL D", "-o", "out.xlsx", "-o", "out.zip")["cost"]
    assert solved("out.xlsx")["cost"] == cost and cli("verify", "out.zip").code == 0


@pytest.mark.parametrize(
    ("logic", "expected"),
    [
        (gate("g", "Top", "a b"), ["ab"]),
        (gate("g", "Top", "a b", 'kind="OR"'), ["a", "b"]),
        (event("c") + gate("g", "Top", "a b c", 'threshold="2"', "VotingGate"), ["ab", "ac", "bc"]),
        (event("c") + gate("g", "Top", "c") + gate("h", "g", "a b", 'kind="OR"'), ["ac", "bc"]),
        (gate("g", "Top", "a") + '<connections outputNode="b" inputNode="a"/>', ["b"]),
        (
            gate("g", "Top", "a") + gate("t", "g", "", 'targetEvent="eb"', "TransferGate"),
            ["ab"],
        ),
        ('<eventNodes xmi:id="a2" event="ea"/>' + gate("g", "Top", "a a2"), ["a"]),
    ],
)
def test_gates(cli, project, logic, expected):
    found = cli("cutsets", project(PAIR + logic), "--json").json["hazards"]
    assert {name: sorted(map("".join, sets)) for name, sets in found.items()} == {"Top": expected}


def test_a_transfer_to_another_tree_whose_ids_repeat(cli, project):
    transfer = '<gates xsi:type="m:TransferGate" xmi:id="t"><targetEvent href="u.fta#eS"/></gates>'
    other = xmi("FTAModel", event("S") + event("a") + gate("g", "S", "a"), 'name="Other"')
    path = project(PAIR + transfer + gate("g", "Top", "a t"), **{"fta/u.fta": other})
    assert cli("cutsets", path, "--json").json["hazards"] == {"Top": [["a (Main)", "a (Other)"]]}


@pytest.mark.parametrize(
    ("logic", "word"),
    [
        (gate("g", "Top", "a b", 'kind="NAND"'), "NAND"),
        (gate("g", "Top", "a b", "", "SpareGate"), "SpareGate"),
        (gate("g", "Top", "a b", 'negated="true"'), "negated"),
        (gate("g", "Top", "a b", "", "VotingGate"), "how many"),
        (gate("g", "Top", "a b") + "<commonCauses/>", "commonCauses"),
        (gate("g", "Top", "a b", 'inputs="a"'), "disagree"),
        (gate("g", "Top", "a missing"), "'#missing'"),
        (gate("g", "Top", "a") + gate("h", "Top", "b"), "several inputs"),
        (gate("g", "Top", "a h") + event("h", 'kind="HOUSE"'), "--house h=true"),
        (gate("g", "Top", "a") + gate("h", "a", "Top"), "cycle"),
        (gate("g", "Top", "a b") + "<events", "not well-formed"),
    ],
)
def test_what_is_not_understood_is_refused(cli, project, logic, word):
    assert cli("solve", project(PAIR + logic)).refused("p.mprx, line", "fta/t.fta", word)


def test_events_of_one_failure_or_one_part(solved, project):
    def levels(first, second, *flags):
        events = (
            event("Top") + event("a", "", represents(first)) + event("b", "", represents(second))
        )
        return solved(project(events + gate("g", "Top", "a b")), *flags)["allocation"]

    assert levels("f", "g") == {"a": "B", "b": "B"}
    assert levels("f", "f") == levels("lost", "lost") == {"a": "D", "b": "D"}
    assert levels("f", "g", "--by=component") == {"ECU": "D"}


def test_a_goal_with_no_asil_is_never_qm(cli, solved, project):
    tree = PAIR + gate("g", "Top", "a b")

    def profile(default):
        feature = f'<f name="ISO26262_asil" defaultValueLiteral="{default}"/>'
        return {".profiling": xmi("P", f'<c name="SafetyGoalExtension">{feature}</c>')}

    row = 'ISO26262_severity="S3" ISO26262_exposure="E3" ISO26262_controllability="C3"'
    link = '<ISO26262_safetyGoal href="../goals/g.safetygoal#G"/>'
    analysis = {"hls/h.ha": xmi("H", f"<hazardElements {row}>{link}</hazardElements>")}
    for goal, more in (("", {}), ("", profile("QM")), ('ISO26262_asil="NONE"', profile("D"))):
        assert cli("solve", project(tree, goal, **more), "--standard=asil").refused(
            "'Top' has no target"
        )
    assert solved(project(tree, "", **profile("B")))["cost"] == 20
    assert solved(project(tree, "", **analysis))["cost"] == 30
    assert cli("solve", project(tree, 'ISO26262_asil="A"', **analysis)).refused("target C", "but A")


@pytest.mark.parametrize(
    ("stored", "order", "words"),
    [
        (["ea", "eb ec"], 9, []),
        (["ea"], 1, []),
        (["ea", "eb ec"], 1, []),
        (["ea", "ea eb ec"], 1, ["hold 1 cut set, such as {a, b, c}"]),
        ([], 9, []),
        (["ea"], 9, ["lack 1 cut set, such as {b, c}"]),
        (["ea", "eb", "eb ec"], 9, ["hold 1 cut set, such as {b}"]),
    ],
)
def test_stored_cut_sets_are_compared(solved, project, stored, order, words):
    tree = PAIR + event("c") + gate("g", "Top", "a", 'kind="OR"') + gate("h", "g", "b c")
    rows = "".join(f'<cutSets trueEvents="{own}"/>' for own in stored)
    content = rows + '<analyzedModel href="t.fta#M"/>'
    result = xmi("AnalysisModel", content, f'topEvent="eTop" cutSetLength="{order}"')
    warnings = solved(project(tree, **{"fta/r.cutsets": result}))["warnings"]
    assert len(warnings) == len(words) and all(map(str.__contains__, warnings, words))


def test_a_damaged_project(cli, project, write):
    data = project(PAIR + gate("g", "Top", "a b")).read_bytes()
    assert cli("solve", write("cut.mprx", data[:-30])).refused("cut.mprx", "cut short")
    changed = write("bad.mprx", data.replace(b'id="a"', b'id="z"', 1))
    assert cli("solve", changed).refused("bad.mprx", "t.fta", "damaged")
