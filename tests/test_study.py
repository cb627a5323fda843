import copy
import pickle
from dataclasses import replace

import pytest

import apportion
from apportion import Constraint, Description, Element, Gate, Group, Hazard, Header, Study, sdk
from conftest import SAMPLES

PAIR = Hazard("H", "D", [["x", "y"]])


@pytest.mark.parametrize(
    "change",
    [
        lambda study: study.dependencies.append(Group("G", ["F2", "F3"])),
        lambda study: study.hazards.extend([PAIR]),
        lambda study: study.hazards[-1].cut_sets.append(("F2",)),
        lambda study: study.constraints.insert(0, Constraint("F2", "=", "D")),
        lambda study: study.targets.update({"": "D"}),
        lambda study: study.gates.setdefault("G", Gate("or", ["F2"])),
        lambda study: study.settings["house"].clear(),
        lambda study: study.model.goals.pop(),
        lambda study: study.origin.options.clear(),
    ],
)
def test_a_loaded_study_refuses_changes(change):
    study = apportion.load(SAMPLES / "dhouibi" / "cut-sets.csv", house={})
    with pytest.raises(TypeError, match=r"dataclasses\.replace"):
        change(study)


def test_a_study_keeps_its_own_copy():
    events, members, costs, inputs = ["x", "y"], ["x", "y"], {"QM": 0, "D": 5}, ["z"]
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "D", [events]), Hazard("T", "A", gate="Top")],
        gates={"Top": Gate("and", inputs)},
        dependencies=[Group("G", members)],
        elements=[Element("z", costs=costs)],
        costs="linear",
    )
    for given in (events, members, costs, inputs):
        given.clear()
    assert apportion.solve(study).allocation == {"x": "D", "y": "D", "z": "D"}


def test_iterators_are_not_used_up():
    study = Study(
        standard="asil",
        hazards=iter([Hazard("H", "D", (iter(events) for events in [["x", "y"], {"z", "w"}]))]),
        constraints=(Constraint(name, ">=", "D") for name in "xy"),
        dependencies=map(Group, "G", [iter("zw")]),
    )
    for again in (study, replace(study, costs="linear")):
        assert apportion.solve(again).allocation == dict.fromkeys("wxyz", "D")


def test_a_study_still_acts_like_plain_data():
    study = Study(standard="asil", hazards=[PAIR], targets={"H": "C"})
    assert (study.hazards, study.targets) == ([PAIR], {"H": "C"})
    grown = replace(study, hazards=study.hazards + [Hazard("I", "D", [["x"]])])  # noqa: RUF005
    for other in (grown, copy.deepcopy(grown), pickle.loads(pickle.dumps(grown))):
        assert apportion.solve(other).allocation == {"x": "D", "y": "QM"}


def test_descriptions_stand_beside_the_records():
    descriptions = [
        Description("event", "x", "Pump seizes", {"Supplier": "North"}),
        Description("element", "x", "", {"Supplier": "South", "Zone": "2"}),
        Description("hazard", "x", "Another thing"),
    ]
    plain = Study(standard="asil", hazards=[PAIR])
    study = replace(plain, descriptions=descriptions)
    assert study.describe("event", "x")[2:4] == (
        "Pump seizes",
        {"Supplier": "North; South", "Zone": "2"},
    )
    assert [study.describe(kind, "x").text for kind in ("hazard", "gate")] == ["Another thing", ""]
    problems = [sdk.unreduced(own.model, sdk.Budget(9)) for own in (plain, study)]
    assert problems[0] == problems[1]
    with pytest.raises(apportion.InputError, match="described as a 'part'"):
        replace(plain, descriptions=[Description("part", "x")]).describe("event", "x")


def test_the_header_comes_back_from_what_was_stored(cli, write, tmp_path):
    write("sets.csv", "Hazard,ASIL,Event 1\nH,D,x\n")
    write(
        "study.toml", 'inputs = "sets.csv"\nproject = "Brakes <2>"\nnumber = "007"\nrevision = 3\n'
    )
    assert cli("solve", "study.toml", "--author=Safety team", "-oa.xlsx", "-oa.html").code == 0
    assert apportion.load("a.xlsx").header == Header("Brakes <2>", "007", "3", "Safety team")
    assert "<td>Brakes &lt;2&gt;</td><td>007</td>" in (tmp_path / "a.html").read_text("utf-8")
