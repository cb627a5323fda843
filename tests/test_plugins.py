import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pytest

import apportion
from apportion import Constraint, Gate, Hazard, Study, sdk
from apportion.search import scheduling
from conftest import ROOT, SAMPLES, program

HBSM1 = SAMPLES / "braking" / "hbsm1.csv"
HBSM3 = SAMPLES / "braking" / "hbsm3.csv"


def lowest(problem):
    return tuple(problem.allowed(variable)[0] for variable in range(len(problem.costs)))


@pytest.mark.parametrize(
    "answer",
    [
        lambda problem: sdk.Outcome(lowest(problem), problem.least_cost),
        lambda problem: sdk.Outcome((9,) * len(problem.costs)),
        lambda problem: sdk.Outcome(problem.ceiling[1:]),
        lambda problem: problem.ceiling,
    ],
)
@pytest.mark.parametrize("study", [HBSM1, SAMPLES / "dhouibi" / "cut-sets.csv"])
def test_a_wrong_solver_gets_no_allocation_out(cli, register, tmp_path, answer, study):
    register("register_solvers", sdk.Solver("wrong", "", lambda problem, *_: answer(problem)))
    run = cli("solve", study, "--solver=wrong", "--json", "-o", "out.csv")
    assert run.refused("solver 'wrong'")
    assert (run.out, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize("seconds", [60, 0])
@pytest.mark.parametrize("study", [SAMPLES / "dhouibi" / "cut-sets.csv", HBSM1])
def test_a_false_proof_is_not_passed_on(solved, register, monkeypatch, study, seconds):
    def boast(problem, *_):
        return sdk.Outcome(problem.ceiling, problem.cost(problem.ceiling))

    monkeypatch.setattr("apportion.search.search._POLISH_SECONDS", 0)
    register("register_solvers", sdk.Solver("boast", "", boast))
    result = solved(study, "--solver=boast", "--time-limit", seconds)
    assert result["status"] == "feasible" and result["lower_bound"] <= solved(study)["cost"]


def test_a_false_proof_for_a_vote(register):
    def boast(problem, *_):
        assert problem.trees
        return sdk.Outcome(problem.ceiling, problem.cost(problem.ceiling))

    register("register_solvers", sdk.Solver("boast", "", boast))
    gates = {"Top": Gate("atleast", ["a", "b", "c"], k=2)}
    study = Study(standard="asil", hazards=[Hazard("H", "D", gate="Top")], gates=gates)
    result = apportion.solve(study, solver="boast")
    assert result.status == "feasible" and result.lower_bound <= 60 <= result.cost < 150


def test_a_solver_with_no_answer_gives_exit_3(cli, register):
    register("register_solvers", sdk.Solver("idle", "", lambda *_: sdk.Outcome(None)))
    run = cli("solve", HBSM1, "--solver=idle", "--json")
    assert (run.code, run.json["status"], run.json["allocation"]) == (3, "unknown", {})


@pytest.mark.parametrize("good", [1, 8])
def test_a_wrong_enumerator_gets_no_allocation_out(register, good):
    def run(problem, _budget):
        return iter([problem.ceiling] * good + [lowest(problem)])

    register("register_enumerators", sdk.Enumerator("wrong", "", run))
    with pytest.raises(apportion.ApportionError, match="invalid allocation"):
        list(apportion.Enumeration(apportion.load(HBSM1), "wrong"))


@pytest.mark.parametrize(
    ("table", "hazard"),
    [("Hazard,ASIL\nInner,D\n", "Inner"), ("Hazard,ASIL,Gate\nSG,D,Inner\n", "SG")],
)
def test_a_top_that_another_gate_uses_is_a_hazard(register, write, table, hazard):
    def read(_sources, draft):
        gates = {"Outer": Gate("and", ["backup"], ["Inner"]), "Inner": Gate("or", ["pump"])}
        draft.add_trees(gates, ["Outer", "Inner"])

    register("register_importers", sdk.Importer("own", "", lambda s: s.data == b"own", read))
    tree = write("tree.own", "own")
    assert apportion.solve(apportion.load(tree, target="ASIL D")).allocation["pump"] == "D"
    study = apportion.load(tree, write("hazards.csv", table), target="Outer=A")
    assert {goal.hazard.name: goal.target for goal in study.model.goals} == {hazard: 4, "Outer": 1}


def test_a_standard_can_be_a_plugin(register):
    asil = next(standard for standard in sdk.standards() if standard.name == "asil")
    register("register_standards", replace(asil, name="xl", label="XL", levels=tuple("vwxyz")))
    result = apportion.solve(Study(hazards=[Hazard("H", "XL z", [["p", "q"]])]))
    assert result.allocation == {"p": "x", "q": "x"}


def test_every_public_name_exists():
    for module in (apportion, sdk):
        assert all(getattr(module, name) is not None for name in module.__all__)
    with pytest.raises(AttributeError):
        sdk.nothing  # noqa: B018


def test_a_study_in_memory(tmp_path, cli):
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "D", [["x", "y"]])],
        constraints=[Constraint("x", "<=", "A")],
    )
    result = apportion.solve(study, baseline={"x": "B", "y": "B"})
    assert (result.status, result.cost, len(result.changes)) == ("optimal", 50, 2)
    assert (
        apportion.check(study, result).valid
        and not apportion.check(study, {"x": "A", "y": "B"}).valid
    )
    apportion.export(result, tmp_path / "e.zip")
    assert cli("verify", "e.zip", "--json").json["optimality_confirmed"]
    with pytest.raises(apportion.InputError, match="not a list of events"):
        apportion.solve(Study(standard="asil", hazards=[Hazard("H", "D", ["xy"])]))


@pytest.mark.parametrize("solver", ["maxsat", "tabu"])
def test_executors_and_jobs_change_nothing(solver, monkeypatch):
    study = apportion.load(HBSM3)
    alone = apportion.solve(study, solver=solver).to_json()
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert apportion.solve(study, solver=solver, executor=executor).to_json() == alone
    monkeypatch.setattr(scheduling, "_TRIAL_SECONDS", 0)
    assert apportion.solve(study, solver=solver, jobs=2).to_json() == alone


def test_a_dask_cluster_changes_nothing():
    from distributed import Client, LocalCluster

    study = apportion.load(HBSM3)
    alone = apportion.solve(study).to_json()
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        assert apportion.solve(study, executor=client.get_executor()).to_json() == alone
        tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert sum(tasks.values()) > 0


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def with_folder(folder):
    return os.environ | {"PYTHONPATH": str(folder)}


def test_the_tutorial_plugin_installs_and_works(tmp_path):
    plugin, site = SAMPLES / "plugin", tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-build-isolation",
        "--no-index",
        "--target",
        site,
        plugin,
    )
    run(
        sys.executable,
        "-m",
        "apportion",
        "solve",
        HBSM1,
        "-o",
        tmp_path / "a.md",
        env=with_folder(site),
    )
    assert "| BrakingPedal.O | D |" in (tmp_path / "a.md").read_text()
    assert (plugin / "apportion_markdown.py").read_text() in (
        ROOT / "docs" / "plugins.md"
    ).read_text("utf-8")


def test_a_broken_plugin_is_a_warning(write, tmp_path):
    write("broken-1.dist-info/METADATA", "Name: broken\nVersion: 1\n")
    write(
        "broken-1.dist-info/entry_points.txt", "[apportion]\nbroken = broken\nbad-hook = bad_hook\n"
    )
    write("broken.py", "raise RuntimeError('no licence server')\n")
    write(
        "bad_hook.py",
        "import apportion\n@apportion.hookimpl\ndef register_solvers():\n    return [1]\n",
    )
    done = run(sys.executable, "-m", "apportion", "solve", HBSM1, env=with_folder(tmp_path))
    assert "'broken' failed to load: RuntimeError: no licence server" in done.stderr
    assert "'bad-hook' failed to load" in done.stderr and "390" in done.stdout
    assert (
        "maxsat"
        in run(sys.executable, "-m", "apportion", "plugins", env=with_folder(tmp_path)).stdout
    )


def test_a_plugin_in_an_egg_folder_with_the_name_of_a_built_in_one(write, tmp_path):
    egg = tmp_path / "markdown-1.egg"
    egg.mkdir()
    shutil.copy(SAMPLES / "plugin" / "apportion_markdown.py", egg)
    write("markdown-1.egg/EGG-INFO/PKG-INFO", "Name: markdown\nVersion: 1\n")
    write("markdown-1.egg/EGG-INFO/entry_points.txt", "[apportion]\ntables = apportion_markdown\n")
    run(
        sys.executable,
        "-m",
        "apportion",
        "solve",
        HBSM1,
        "-o",
        tmp_path / "a.md",
        env=with_folder(egg),
    )
    assert "| BrakingPedal.O | D |" in (tmp_path / "a.md").read_text()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_installed_outside_the_checkout(tmp_path, source):
    copy = tmp_path / "copy"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "dist"))
    if source == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, copy)
        package = next(tmp_path.glob("*.whl"))
    else:
        git = [
            program("git"),
            "-C",
            copy,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
        ]
        for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
            run(*git, *step)
        package = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "venv", tmp_path / "env")
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", package)
    shutil.rmtree(copy, ignore_errors=True)
    done = run(programs / "apportion", "solve", HBSM1, "-o", "r.html", "-o", "r.xlsx", cwd=tmp_path)
    assert "390" in done.stdout and "failed to load" not in done.stderr
