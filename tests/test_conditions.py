"""Conditions get no level and lend no credit, whichever tool marks them."""

import pytest

from test_faulttree_plus import xml
from test_workbooks import edit, through_libreoffice, verdict

FLAGS = ["--target", "ASIL D"]
GATES = "Gate,Type,Input 1,Input 2\nTop,{},Pump,Rain\n"
OPEN_PSA = """<opsa-mef><define-fault-tree name="T"><define-gate name="Top">{}<and>
<basic-event name="Pump"/><basic-event name="Rain"/></and></define-gate></define-fault-tree>
<model-data><define-basic-event name="Pump"><float value="1e-5"/></define-basic-event>
<define-basic-event name="Rain">{}</define-basic-event></model-data></opsa-mef>"""
FLAVOR = '<attributes><attribute name="flavor" value="{}"/></attributes>'
FAULTTREE_PLUS = {
    "Gates": [["Id", "Type"], ["Top", "AND"]],
    "PrimaryEvents": [["Id", "EventType"], ["Pump", "Basic"], ["Rain", "Conditional"]],
    "GateInputs": [
        ["Gate", "ObjectType", "ObjectIndex"],
        *(["Top", "Primary event", index] for index in "01"),
    ],
}
STATED = {
    "a kind": GATES.format("AND") + "\nElement,Kind\nPump,\nRain,external\n",
    "a row among the gates": GATES.format("AND") + "Rain,Condition,,\n",
    "a flavor": OPEN_PSA.format("", FLAVOR.format("conditional")),
    "an event type": xml(FAULTTREE_PLUS),
}
INFERRED = {
    "an INHIBIT row": GATES.format("INHIBIT"),
    "an inhibit flavor": OPEN_PSA.format(FLAVOR.format("inhibit"), ""),
    "probability 1 in a tree": OPEN_PSA.format("", '<float value="1.0"/>'),
    "probability 1 in a table": GATES.format("AND") + "\nEvent,Probability\nPump,1e-5\nRain,1\n",
}


@pytest.mark.parametrize("name", [*STATED, *INFERRED])
def test_each_way_to_mark_a_condition(cli, solved, write, name):
    path = write("study", (STATED | INFERRED)[name])
    found = solved(path, *FLAGS, "-o", "out.xlsx", "-o", "out.html", "-o", "out.zip")
    for result in (found, solved("out.xlsx")):
        assert result["allocation"] == {"Pump": "D"}
        assert list(result["conditions"]) == ["Rain"]
        assert any("--failure" in warning for warning in result["warnings"]) == (name in INFERRED)
    assert "Rain" in path.with_name("out.html").read_text()
    assert cli("verify", "out.zip").code == 0
    assert cli("cutsets", path, "--json").json["hazards"] == {"Top": [["Pump"]]}
    assert solved(path, *FLAGS, "--failure=Rain")["allocation"] == {"Pump": "B", "Rain": "B"}


def test_an_inhibit_gate_over_a_gate_asks_for_kinds(cli, solved, write):
    path = write("t.csv", GATES.format("INHIBIT") + "Rain,OR,Wet,Icy\n")
    assert cli("solve", path, *FLAGS).refused("INHIBIT", "--condition")
    assert solved(path, *FLAGS, "--condition=Wet")["allocation"] == {"Pump": "D", "Icy": "QM"}


def test_the_check_sheet_gives_a_condition_no_credit(cli, write):
    cli("solve", write("t.csv", STATED["a kind"]), *FLAGS, "-o", "out.xlsx")
    edit("out.xlsx", lambda made: made["Allocation"].cell(2, 2, "B"), "low.xlsx")
    assert [verdict(name)[0] for name in through_libreoffice("out.xlsx", "low.xlsx")] == [
        "PASS",
        "FAIL",
    ]


def test_a_plant_model(cli, data):
    found = cli("inspect", data / "pwr" / "HCN-BIN1-Grp-2.xml", "--json").json
    assert set(found["conditions"]) == {"BE513", "BE238", "BE4690", "BE10"}
