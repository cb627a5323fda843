import re
import shutil

import pytest
from hypothesis import given

from apportion import Gate
from apportion.sdk import without_loops
from brute_force import is_true, subsets
from random_studies import randoms

SYSTEMS = [
    ("braking-2-wheels", "model_v15Big_two_Whells_.xml", "asil", 145, 740, 740),
    ("tiriba-all", "TiribaFlightControl.xml", "dal", 262, 540, 620),
]


def families(run):
    return {name: set(map(frozenset, sets)) for name, sets in run.json["hazards"].items()}


@pytest.mark.parametrize(("name", "model", "standard", "sets", "cost", "stored"), SYSTEMS)
def test_results_models_and_folders_agree(
    cli, solved, data, name, model, standard, sets, cost, stored
):
    folder = data / "hiphops" / name
    trees, flags = folder / "FaultTrees.xml", [f"--standard={standard}", "--costs=experiential-1"]
    lists = [
        folder / f"CutSets({n}).xml"
        for n in re.findall(r'<FaultTree ID="(\d+)', trees.read_text("latin-1"))
    ]
    expected = families(cli("cutsets", *lists, "--json"))
    for inputs in (lists, [trees], [folder / model], [folder], sorted(folder.iterdir())):
        run = cli("cutsets", *inputs, "--json")
        assert (run.json["count"], families(run)) == (sets, expected)
        assert solved(*inputs, *flags)["cost"] == cost
    checked = cli("check", folder, *flags, "--allocation", trees, "--json").json
    assert (checked["valid"], checked["cost"]) == (True, stored)
    assert cli("solve", trees).refused("--standard")


def test_stale_files_are_named(cli, data):
    assert (
        "CutSets(2695).xml, CutSets(2771).xml"
        in cli("cutsets", data / "hiphops" / "tiriba-all").err
    )


def test_a_level_of_0_is_no_target(cli, solved, data):
    for name in ("hip_standbyRecovery_Results.xml", "hip_standbyRecoveryFull_Analysis.xml"):
        file = data / "hiphops" / "standby" / name
        assert cli("solve", file, "--standard=asil").refused("no target")
        assert solved(file, "--target=ASIL D")["cost"] == 90


def test_without_a_tree_the_lists_are_followed_and_must_be_whole(cli, solved, data, tmp_path):
    folder = shutil.copytree(
        data / "hiphops" / "tiriba-all", tmp_path / "out", copy_function=shutil.copyfile
    )
    trees, listed = folder / "FaultTrees.xml", folder / "CutSets(3016).xml"
    trees.write_bytes(
        re.sub(rb"(?s)<OutputDeviation>.*?</OutputDeviation>", b"", trees.read_bytes())
    )
    assert solved(trees, "--standard=dal", "--costs=experiential-1", "-o", "e.zip")["cost"] == 540
    assert cli("verify", "e.zip").code == 0
    whole = listed.read_bytes()
    listed.write_bytes(whole.replace(b'pruned="false"', b'pruned="true"'))
    assert cli("cutsets", trees).refused("pruned")
    listed.write_bytes(re.sub(rb"(?s)<CutSet>.*?</CutSet>", b"", whole, count=1))
    assert cli("cutsets", trees).refused("incomplete")


def test_a_model_that_differs_from_its_results(cli, data, write):
    folder = data / "hiphops" / "tiriba-all"
    changed = (
        (folder / "TiribaFlightControl.xml")
        .read_bytes()
        .replace(b"FlightControls AND", b"FlightControls OR")
    )
    assert cli("cutsets", folder / "FaultTrees.xml", write("m.xml", changed)).refused("differ")


def looped(first, second):
    def component(name, logic):
        return (
            f"<Component><Name>{name}</Name><Ports><Port><Name>In</Name></Port><Port><Name>Spare</Name></Port></Ports>"
            "<Implementations><Current><FailureData><BasicEvents><BasicEvent><Name>F</Name></BasicEvent></BasicEvents>"
            f"<OutputDeviations><OutputDeviation><Name>O-Out</Name><Logic>{logic}</Logic></OutputDeviation>"
            "</OutputDeviations></FailureData></Current></Implementations></Component>"
        )

    lines = "".join(
        f"<Connection><Port>{a}.In</Port><PortExpression>{b}.Out</PortExpression></Connection>"
        for a, b in ("PQ", "QP")
    )
    return (
        "<Model><Hazards><Hazard><Name>H</Name><Logic>O-P.Out AND O-Q.Out</Logic>"
        "</Hazard></Hazards><System><Components>"
        f"{component('P', first)}{component('Q', second)}</Components>"
        f"<Lines><Line><Connections>{lines}"
        "</Connections></Line></Lines></System></Model>"
    )


def test_loops_and_undriven_inputs_are_false(cli, write):
    run = cli("cutsets", write("m.xml", looped("F or O-In", "F OR (O-In) OR O-Spare")), "--json")
    assert run.json["hazards"] == {"H": [["P.F"], ["Q.F"]]} and "O-Q.Spare" in run.err


@pytest.mark.parametrize(
    ("logic", "word"),
    [("F OR G", "'G'"), ("F OR (O-In", "bracket"), ("NOT F", "'NOT'"), ("(" * 300, "limit")],
)
def test_faulty_expressions(cli, write, logic, word):
    assert cli("cutsets", write("m.xml", looped(logic, "F"))).refused("m.xml, line 1", word)


@given(randoms)
def test_cutting_loops_gives_the_least_fixed_point(random):
    names = [f"g{n}" for n in range(random.randint(1, 4))]
    gates = {
        name: Gate(
            random.choice(["and", "or", "or"]),
            [random.choice("abc")],
            random.choices(names, k=random.randint(0, 2)),
        )
        for name in names
    }
    cut = without_loops(gates)
    for failed in subsets("abc"):
        true = set()
        for _turn in names:
            for name, (kind, events, inputs, *_) in gates.items():
                values = [events[0] in failed, *(child in true for child in inputs)]
                true |= {name} if (all if kind == "and" else any)(values) else set()
        assert {name for name in names if is_true(cut, name, failed)} == true


def test_potential_common_causes_of_one_name_are_dependent(solved, write):
    own, flags = looped("F", "F"), ["--target", "ASIL D"]
    common = own.replace("BasicEvent", "PotentialCCF")
    assert solved(write("m.xml", own), *flags)["allocation"] == {"P.F": "B", "Q.F": "B"}
    assert solved(write("m.xml", common), *flags)["allocation"] == {"P.F": "D", "Q.F": "D"}
