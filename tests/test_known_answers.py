import csv
import subprocess
import sys

import pytest

import apportion.sdk
from conftest import SAMPLES

BRAKING = SAMPLES / "braking"
DHOUIBI = SAMPLES / "dhouibi" / "cut-sets.csv"
SCALES = ["linear", "experiential-1", "experiential-2", "logarithmic"]
OPTIMA = {1: [380, 390, 340, 11300], 2: [920, 930, 790, 13280], 3: [770, 830, 620, 51150]}
CHEAPEST = {1: [100, 1, 8, 1], 2: [100, 1, 8, 1], 3: [9800, 380, 8, 4]}
RANKS = ["--costs", "0,1,2,3,4"]


@pytest.fixture(params=["tree", "listed"])
def braking(request, cli):
    """The arguments for a braking model, as its tree or as a table of its cut sets."""

    def arguments(number):
        tree = BRAKING / f"hbsm{number}.csv"
        if request.param == "tree":
            return [tree]
        assert cli("cutsets", tree, "-o", "listed.csv").code == 0
        return ["listed.csv"]

    return arguments


def optimum(result):
    assert (result["status"], result["lower_bound"]) == ("optimal", result["cost"])
    return result["cost"]


@pytest.mark.parametrize(
    ("number", "events", "cut_sets"), [(1, 24, 31), (2, 60, 94), (3, 60, 11573)]
)
def test_braking_optima(cli, solved, braking, number, events, cut_sets):
    study = braking(number)
    results = [solved(*study, "--costs", scale) for scale in SCALES]
    assert [*map(optimum, results)] == OPTIMA[number]
    assert len(results[0]["allocation"]) == events
    assert cli("cutsets", *study, "--count", "--json").json["count"] == cut_sets


@pytest.mark.parametrize(("table", "cost"), [("weights", 1030), ("costs", 1650)])
def test_braking_with_weights_and_own_costs(solved, braking, table, cost):
    assert optimum(solved(*braking(1), BRAKING / f"hbsm1-{table}.csv")) == cost


def test_braking_by_component(solved, braking):
    study = [*braking(3), "--by", "component", "--cost-per", "event"]
    for flags, costs in (([], [1140, 101760]), (["--count-modes"], [1020, 100680])):
        results = [solved(*study, *flags, "--costs", scale) for scale in (SCALES[1], SCALES[3])]
        assert [*map(optimum, results)] == costs
        assert any("--count-modes" in w for w in results[0]["warnings"]) == bool(flags)


@pytest.mark.parametrize(("number", "minimal"), [(1, 125), (2, 15625), (3, 411250)])
def test_braking_counts(cli, braking, number, minimal):
    def count(*flags):
        found = cli("enumerate", *study, *flags, "--count", "--json").json
        assert found["complete"] and "allocations" not in found
        return found["count"]

    study = braking(number)
    assert count("--kind", "minimal") == minimal
    assert [count("--kind", "optimal", "--costs", scale) for scale in SCALES] == CHEAPEST[number]


@pytest.mark.parametrize(("kind", "count"), [("exact", 10), ("minimal", 15)])
def test_dhouibi(cli, kind, count):
    found = cli("enumerate", DHOUIBI, "--kind", kind, "--json").json
    assert found["count"] == len({str(levels) for levels in found["allocations"]}) == count
    assert {"F1": "D", "F2": "A", "F3": "C", "F4": "QM", "F5": "QM"} in found["allocations"]


def test_the_braking_system_has_no_exact_allocation(cli):
    run = cli("enumerate", BRAKING / "hbsm1.csv", "--kind", "exact")
    assert run.code == 1
    assert "--kind minimal" in run.out and "{BrakingPedal.O, ElectronicPedal.V2}" in run.out
    assert cli("solve", BRAKING / "hbsm1.csv", "--solver", "linear").refused("--kind minimal")


def wheel_brake(data, order):
    folder = data / "dalculator" / "wheel-brake"
    targets = ["--target=FC_Loss_of_Braking=B", "--target=FC_Untimely_Braking=A"]
    return [*sorted(folder.glob(f"*_{order}.seq")), *sorted(folder.glob("*.udef")), *targets]


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize(
    ("rule", "cost"), [("option1", 12356), ("option2", 13055), ("combined", 12260)]
)
def test_wheel_brake(solved, data, order, rule, cost):
    result = solved(*wheel_brake(data, order), "--dal-rule", rule)
    assert optimum(result) == cost
    assert any("ElectricalBrakeUnit" in warning for warning in result["warnings"])


@pytest.mark.parametrize("solver", ["tabu", "genetic", "swarm"])
def test_heuristics_on_published_systems(solved, data, solver):
    assert solved(*wheel_brake(data, 4), "--solver", solver)["cost"] == 12260
    first, second = (solved(BRAKING / "hbsm3.csv", "--solver", solver, "--seed", 7) for _ in "12")
    assert first == second
    assert (first["cost"], first["status"]) == (830, "feasible")


@pytest.mark.parametrize("rule", ["option1", "option2", "combined"])
def test_display_system(solved, data, rule):
    folder, flags = (
        data / "dalculator" / "display",
        ["--standard=dal", "--target=B", f"--dal-rule={rule}"],
    )
    sequences = folder / "DataDisplay_0_order4.seq"
    for groups in ([], [folder / "DataDisplay_0_order4_indep.udef"]):
        assert optimum(solved(sequences, *groups, *flags, *RANKS)) == 14
    if rule != "option1":
        priced = solved(sequences, folder / "DataDisplay_0_order4_dal.udef", *flags)
        assert optimum(priced) == {"option2": 938, "combined": 893}[rule]


@pytest.mark.parametrize("rule", ["option1", "option2", "combined"])
def test_display_sample(solved, rule):
    assert optimum(solved(SAMPLES / "display" / "study.toml", "--dal-rule", rule)) == 14


@pytest.mark.parametrize(
    ("files", "targets", "cost"),
    [
        ("display/DataDisplay_1_order6.seq", ["A"], 30),
        ("flight-control/MCS_nozones.seq", ["A"], 62),
        ("drone/VBCL_*.seq", ["A", "VBCL_OK.O.true=C"], 42),
    ],
)
def test_other_dal_systems(solved, data, files, targets, cost):
    flags = ["--standard=dal", *RANKS, *(f"--target={target}" for target in targets)]
    assert optimum(solved(*sorted((data / "dalculator").glob(files)), *flags)) == cost


def test_aralia(cli, solved, data):
    rows = csv.DictReader((data.parent / "design" / "aralia-optima.csv").read_text().splitlines())
    known = [row for row in rows if row["experiential-1"] and row["tree"] != "baobab1"]
    assert len(known) == 26
    for row in known:
        tree = data / "aralia" / f"{row['tree']}.xml"
        assert optimum(solved(tree, "--target", "ASIL D")) == int(row["experiential-1"]), row
        if 0 < int(row["minimal cut sets"] or 0) < 300_000:
            assert cli("cutsets", tree, "--count", "--json").json["count"] == int(
                row["minimal cut sets"]
            )


def test_a_vehicle_of_100_goals(data, tmp_path):
    subprocess.run(
        [sys.executable, data.parent / "tools" / "vehicle.py", "100", "1", tmp_path], check=True
    )
    messages = []
    budget = apportion.sdk.Budget(60, messages.append)
    result = apportion.solve(apportion.load(tmp_path, by="component"), time_limit=budget)
    assert (result.status, result.cost) == ("optimal", 6191)
    assert "solving: cost 6191, bound 6191" in messages
