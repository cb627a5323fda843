import json
import os
import signal
import subprocess
import sys

import pytest

import apportion
from conftest import SAMPLES

DHOUIBI = SAMPLES / "dhouibi" / "cut-sets.csv"
BY_HAND = SAMPLES / "dhouibi" / "by-hand.csv"
HBSM1 = SAMPLES / "braking" / "hbsm1.csv"
PAIR = "Hazard,ASIL,Event 1,Event 2\nH,D,a,b\n"
CONSTRAINTS = "Element,Relation,Value,Reason\n"


def test_solve_shows_levels_cost_proof_and_saving(cli):
    run = cli("solve", DHOUIBI)
    assert (run.code, run.err) == (0, "")
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert {"F1 D 50", "Cost: 90", "No decomposition: 240 (the saving is 150, 62.5%)"} <= set(lines)
    assert "proven" in run.out and "QM(C)" in run.out


def test_check_says_what_is_lacking_and_how_far_the_optimum_is(cli):
    run = cli("check", DHOUIBI, "--allocation", BY_HAND)
    assert run.code == 1
    assert "cut set {F2, F3, F4} of SR1 (ASIL D)  [cut-sets.csv, line 3]" in run.out
    assert "has F2 at A, F3 at A, F4 at A; needs independent members at D + QM or" in run.out
    found = cli("check", DHOUIBI, "--allocation", BY_HAND, "--json").json
    assert (found["valid"], found["cost"], len(found["violations"])) == (False, 90, 1)


def test_a_dear_allocation_is_valid(cli, write):
    run = cli(
        "check",
        write("s.csv", PAIR),
        "--allocation",
        write("a.csv", "Element,Level\na,D\nb,B(D)\n"),
    )
    assert run.code == 0 and "40; this allocation costs 30 more" in run.out


@pytest.mark.parametrize("ending", ["csv", "json", "xlsx", "html", "zip", "udef"])
def test_every_allocation_written_can_be_checked(cli, solved, ending):
    study = SAMPLES / "display" / "study.toml"
    cost = solved(study, "-o", f"out.{ending}")["cost"]
    found = cli("check", study, "--allocation", f"out.{ending}", "--json")
    assert (found.code, found.json["valid"], found.json["cost"]) == (0, True, cost)


@pytest.mark.parametrize(
    ("allocation", "words"),
    [
        ("Element,Level\na,D\n", ["no level for b"]),
        ("Element,Level\na,D\nb,D\nbb,A\n", ["line 4", "unknown element 'bb'", "'b'"]),
        ("Element,Level\na,D\nb,F\n", ["line 3", "unknown level 'F'"]),
        ("Element,DAL\na,D\nb,D\n", ["line 2", "belongs to DAL"]),
        ("Element,Level\na,D\nb,D\na,A\n", ["line 4", "both D and A"]),
        ('{"format_version": 2, "allocation": {}}', ["upgrade"]),
    ],
)
def test_a_bad_allocation(cli, write, allocation, words):
    assert cli("check", write("s.csv", PAIR), "--allocation", write("a.txt", allocation)).refused(
        "a.txt", *words
    )


def test_contradictory_constraints(cli, write):
    limits = write("limits.csv", f"{CONSTRAINTS}a,<=,A,bought in\nb,>=,A,\nb,<=,a,one team\n")
    run = cli("solve", write("s.csv", PAIR), limits, "--json", "-o", "out.html")
    assert run.refused("limits.csv, line 4", "both a level and an element")
    limits = write(
        "limits.csv", f"{CONSTRAINTS}a,<=,ASIL A,bought in\nb,>=,ASIL A,\nb,<=,element a,one team\n"
    )
    run = cli("solve", "s.csv", limits, "--json")
    assert (run.code, run.json["status"], run.json["allocation"]) == (1, "infeasible", {})
    places = [(cause["file"], cause["row"]) for cause in run.json["conflict"]]
    assert places == [("s.csv", 2), ("limits.csv", 2), ("limits.csv", 4)]
    assert "(bought in) [limits.csv, line 2]" in cli("solve", "s.csv", limits).out


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("Hazard,Event 1\nH,x\n", ["--target=D"], ["s.csv, line 2", "--standard"]),
        ("Hazard,Level,Event 1\nH,D,x\n", [], ["--standard"]),
        ("Hazard,ASIL,Event 1\nH,D,x\nK,,y\n", [], ["line 3", "'K' has no target"]),
        ("Hazard,ASIL,Event 1\nH,E,x\n", [], ["line 2", "unknown level 'E'"]),
        ("Hazard,DAL,Event 1\nH,1,x\n", [], ["unknown level '1'"]),
        ("Hazard,ASIL,Event 1\nH,D,x\nH,B,y\n", [], ["line 3", "target B here"]),
        ("Hazard,ASIL,Event 1\nH,D,x\nH,D,\n", [], ["line 3", "empty cut set"]),
        ("Hazard,ASIL,Event 1\nH,DAL A,x\n", [], ["one standard"]),
        (PAIR, ["--standard=dal"], ["line 1", "one standard"]),
        (PAIR, ["--target=G=D"], ["unknown hazard 'G'"]),
        (PAIR, ["--target=A", "--target=B"], ["target"]),
        (PAIR, ["--costs=1,2,3"], ["five costs"]),
        (PAIR, ["--costs=0,1,2,3,-4"], ["negative"]),
        (PAIR, ["--costs=lineer"], ["'linear'"]),
        (PAIR, ["--dal-rule=option1"], ["does not apply"]),
        (PAIR, ["--solver=taboo"], ["'tabu'"]),
        (PAIR, ["--solver=tabu", "--objective=claims"], ["does not support"]),
        (PAIR, ["--objective=changes"], ["--baseline"]),
        (PAIR, ["--time-limit=nan"], ["time-limit"]),
        (PAIR, ["--by=item"], ["--by"]),
        (PAIR, ["--house=h=true"], ["unknown house event"]),
        (PAIR, ["-o", "out.doc"], ["no exporter"]),
        (PAIR, ["-o", "out.udef"], ["holds DALs"]),
        (PAIR, ["-o", "nowhere/out.csv"], ["no folder"]),
        (PAIR.replace("ASIL", "DAL"), ["--solver=linear"], ["ASIL only"]),
        (PAIR + 'H,D,"a', [], ["line 3", "cut short"]),
        (PAIR + "H,D,c", [], ["line 3", "cut short"]),
        ("", [], ["empty"]),
        ("just some words\n", [], ["no format"]),
    ],
)
def test_bad_input_names_place_and_cause(cli, write, text, flags, words):
    assert cli("solve", write("s.csv", text), *flags).refused(*words)


def test_an_unknown_element_suggests_the_nearest(cli, write):
    run = cli("solve", HBSM1, write("c.csv", f"{CONSTRAINTS}Bus1.Om,>=,B,\n"))
    assert run.refused("c.csv, line 2", "did you mean 'Bus1.O'")
    run = cli("solve", HBSM1, write("e.csv", "Element,Min\nBus1.Om,B\n"))
    assert run.refused("e.csv, line 2", "did you mean 'Bus1.O'")


def test_an_input_is_not_overwritten(cli, write):
    study = write("s.csv", PAIR)
    os.link(study, "other.csv")
    for command in (["solve"], ["cutsets"], ["enumerate", "--kind=minimal"], ["tradeoff"]):
        assert cli(*command, study, "-o", "other.csv").refused("is an input")
    allocation = write("a.csv", "Element,Level\na,D\nb,D\n")
    assert cli("check", study, "--allocation", allocation, "-o", allocation).refused("is an input")
    assert (study.read_text(), allocation.read_text()) == (PAIR, "Element,Level\na,D\nb,D\n")


def test_a_failed_write_leaves_the_old_file(cli, write, monkeypatch, tmp_path):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    old = write("out.xlsx", "old")
    monkeypatch.setattr(os, "replace", locked)
    assert cli("solve", DHOUIBI, "-o", old).refused("out.xlsx", "close it")
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


def test_flags_override_the_study_file(cli, solved, write, tmp_path):
    write("in/s.csv", PAIR)
    study = write(
        "in/study.toml",
        'inputs = ["*.csv"]\ncosts = "logarithmic"\noutput = "r.json"\n[target]\nH = "C"\n',
    )
    assert solved(study)["cost"] == json.loads((tmp_path / "in/r.json").read_text())["cost"] == 110
    result = solved(study, "--target=B", "--costs=0,0.1,0.25,1,2")
    assert result["cost"] == 0.2 and "lowers hazard 'H' from D to B" in result["warnings"][0]
    assert cli("solve", write("bad.toml", 'inputs = []\ncots = "linear"\n')).refused(
        "bad.toml", "'costs'"
    )


@pytest.mark.parametrize("ending", ["csv", "json", "html", "udef", "opb", "wcnf", "zip"])
def test_max_order_warns_in_every_output(cli, tmp_path, ending):
    run = cli("solve", SAMPLES / "display" / "study.toml", "--max-order=2", "-o", f"out.{ending}")
    assert run.code == 0 and "--max-order 2" in run.err
    assert b"--max-order 2" in (tmp_path / f"out.{ending}").read_bytes()


def test_a_list_cut_at_an_order_keeps_its_warning(cli, solved):
    assert cli("cutsets", HBSM1, "--max-order=1", "-o", "few.csv").code == 0
    assert "--max-order 1" in solved("few.csv", "-o", "few.xlsx")["warnings"][0]
    assert "--max-order 1" in solved("few.xlsx")["warnings"][0]


def test_events_of_one_component(solved, write):
    study = write("s.csv", "Hazard,ASIL,Event 1,Event 2\nH,D,ecu.x,ecu.y\n")
    by_event = solved(study)
    assert by_event["components"] == {"ecu": "B"} and "one component" in by_event["warnings"][0]
    assert solved(study, "--by=component")["allocation"] == {"ecu": "D"}
    assert not solved(write("t.csv", "Hazard,ASIL,Event 1,Event 2,Event 3\nH,A,ecu.x,ecu.y,z\n"))[
        "warnings"
    ]


def test_a_superset_keeps_its_dal_floor(solved, write):
    study = write("s.csv", "Hazard,DAL,Event 1,Event 2\nH,A,x,\nH,A,x,y\n")
    assert solved(study)["allocation"] == {"x": "A", "y": "C"}


def test_baseline(cli, solved, write):
    agreed = write("agreed.csv", "Element,Level\nx,D\ny,QM\ngone,A\n")
    study = write("s.csv", "Hazard,ASIL,Event 1,Event 2\nH,D,x,y\nH,D,y,z\n")
    result = solved(study, "--baseline", agreed, "--objective=changes")
    assert result["allocation"] == {"x": "D", "y": "QM", "z": "D"}
    assert [tuple(c.values()) for c in result["changes"]] == [("z", None, "D"), ("gone", "A", None)]
    assert "(new)" in cli("solve", study, "--baseline", agreed).out


def test_why_and_tradeoff(cli, tmp_path):
    text = cli("why", HBSM1, "--element=Bus1.O").out
    assert "cut set {Bus1.O, Bus2.O} of NoBraking" in text and "costs 400 (+10, proven)" in text
    assert "impossible" in cli("why", HBSM1, "--element=BrakingPedal.O").out
    assert cli("why", HBSM1, "--element=Bus1.O", "--json").json["one_lower"]["cost"] == 400
    front = cli("tradeoff", DHOUIBI, "--json", "-o", "front.svg", "-o", "front.csv").json
    assert [(p["cost"], p["claims"]) for p in front["front"]] == [(90, 1), (240, 0)]
    assert "non-dominated" in (tmp_path / "front.svg").read_text()


def test_enumeration_summary_and_limit(cli, tmp_path):
    assert "always D" in cli("enumerate", DHOUIBI, "--kind=minimal", "--count").out
    run = cli("enumerate", HBSM1, "--kind=minimal", "--limit=7", "--json", "-o", "all.csv")
    assert (run.json["count"], run.json["complete"], len(run.json["allocations"])) == (7, False, 7)
    assert "cut short" in run.err and "cut short" in (tmp_path / "all.csv").read_text()
    assert cli("enumerate", HBSM1, "--kind=minimal", "--limit=125", "--json").json["complete"]
    many = cli("enumerate", SAMPLES / "braking" / "hbsm2.csv", "--kind=minimal", "--json").json
    assert len({tuple(levels.values()) for levels in many["allocations"]}) == 15625


@pytest.mark.parametrize("solver", ["maxsat", "tabu", "genetic", "swarm"])
@pytest.mark.parametrize("seconds", [0, 1.5])
def test_when_time_runs_out_the_result_is_valid(cli, solved, data, solver, seconds):
    tree = [data / "aralia" / "cea9601.xml", "--target=ASIL D"]
    result = solved(*tree, f"--time-limit={seconds}", f"--solver={solver}", "-o", "out.json")
    assert result["status"] == "feasible" and 0 <= result["lower_bound"] <= 1440 <= result["cost"]
    assert cli("check", *tree, "--allocation=out.json", "--no-optimum").code == 0


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_returns_the_best_so_far(data):
    command = [sys.executable, "-m", "apportion", "solve", data / "aralia" / "cea9601.xml"]
    flags = ["--target=ASIL D", "--json", "--time-limit=300"]
    with subprocess.Popen(
        [*command, *flags], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert any("solving" in line for line in run.stderr)
        run.send_signal(signal.SIGINT)
        out, err = run.communicate(timeout=60)
    result = json.loads(out)
    assert (run.returncode, result["status"]) == (0, "feasible")
    assert (
        result["lower_bound"] < result["cost"] and "interrupted" in err and "Traceback" not in err
    )


def test_the_same_result_whatever_the_hash_seed(data):
    command = [
        sys.executable,
        "-m",
        "apportion",
        "solve",
        data / "aralia" / "edfpa15r.xml",
        "--json",
    ]
    for flags in (["--target=ASIL D", "--costs=linear", "--claims"], ["--target=DAL A"]):
        runs = [
            subprocess.check_output([*command, *flags], env=os.environ | {"PYTHONHASHSEED": s})
            for s in "12"
        ]
        assert runs[0] == runs[1]


def test_small_work_loads_no_heavy_library():
    code = "import sys; from apportion.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    for arguments in (["--help"], ["solve", HBSM1]):
        loaded = subprocess.check_output(
            [sys.executable, "-c", code, *arguments], text=True
        ).split()
        assert {"numpy", "openpyxl", "lxml", "jinja2", "oxidd"}.isdisjoint(loaded)


@pytest.mark.parametrize(
    ("command", "call"),
    [
        (["solve"], apportion.solve),
        (["cutsets"], apportion.cut_sets),
        (["tradeoff"], apportion.tradeoff),
        (["why", "--element=F1"], lambda study: apportion.why(study, "F1")),
        (["enumerate", "--kind=minimal"], lambda study: apportion.Enumeration(study, "minimal")),
    ],
)
def test_python_gives_each_commands_json(cli, command, call):
    file = SAMPLES / "dhouibi" / "cut-sets.csv"
    assert call(apportion.load(file)).to_json() == cli(*command, file, "--json").json
