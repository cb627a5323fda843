import copy
import pickle
from dataclasses import replace

import pytest

import apportion
from apportion import Constraint, Element, Gate, Group, Hazard, Study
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
