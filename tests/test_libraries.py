"""Where the solver libraries have faults, or do not load, and which of them a result names."""

import json
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context

import pytest
from hypothesis import given, settings
from ortools.sat.python import cp_model
from pysat.solvers import Minisat22

import apportion
from apportion.sdk import Budget, Sat
from apportion_plugins import resources
from brute_force import Oracle
from large_studies import battery
from random_studies import studies
from test_evidence import page_text

SETS = "Hazard,ASIL,Event 1,Event 2,Event 3\nH,D,a,b,\nH,D,b,c,\nH,D,a,c,d\n"
VOTES = "Gate,Type,ASIL,Inputs\n" + "".join(
    f"Top{pack},4 of {count},D,{';'.join(f'c{pack}-{n}' for n in range(count))}\n"
    for pack, count in enumerate((16, 17))
)
MISSING = "ortools does not load"


def test_every_run_of_cp_sat_has_the_safe_presolve(monkeypatch, write):
    limits, solve = [], cp_model.CpSolver.solve

    def watched(solver, model):
        limits.append(solver.parameters.presolve_inclusion_work_limit)
        return solve(solver, model)

    monkeypatch.setattr(cp_model.CpSolver, "solve", watched)
    apportion.solve(battery())
    assert limits == [0]
    resources.find(apportion.load(write("sets.csv", SETS)), Budget(60))
    assert len(limits) > 1 and set(limits) == {0}


@pytest.mark.parametrize("error", ["ImportError('DLL load failed')", "OSError(126, 'not found')"])
def test_the_commands_go_on_without_ortools_and_say_so_once(solved, write, tmp_path, error):
    def run(*arguments):
        paths = [str(tmp_path / "broken"), *filter(None, [os.environ.get("PYTHONPATH")])]
        done = subprocess.run(
            [sys.executable, "-m", "apportion", *arguments, "--json"],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr.count(MISSING)) == (0, 1), done.stderr
        assert done.stdout.count(MISSING) == 1
        return json.loads(done.stdout)

    write("broken/ortools.py", f"raise {error}")
    votes = write("votes.csv", VOTES)
    result = run("solve", votes, "--also=resources", "-o", "e.zip")
    assert (result["status"], result["cost"]) == ("optimal", solved(votes)["cost"])
    assert "ortools" not in named_in("e.zip")
    assert run("check", votes, "--allocation", "e.zip")["valid"]
    placement = run("resources", write("sets.csv", SETS))
    assert placement["status"] == "feasible" and len(placement["resources"]) >= 2


@settings(max_examples=max(40, settings().max_examples // 3))
@given(studies())
def test_the_optimum_without_ortools(monkeypatch, study):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    monkeypatch.setattr("apportion_plugins.maxsat.direct._MOST_NODES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat._has_many_trees", lambda _: True)
    result = apportion.solve(study)
    assert result.cost == result.lower_bound == Oracle(study).optimum()
    assert result.libraries == set()


def test_resources_names_ortools_where_it_finds_no_placement_without_it(monkeypatch, cli, write):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    triangle = write("sets.csv", "Hazard,Event 1,Event 2\nH,a,b\nH,b,c\nH,a,c\n")
    run = cli("resources", triangle, "--max-resources=2")
    assert run.code == 3 and MISSING in run.err


def test_a_budget_of_python_sat_fits_32_bits(monkeypatch):
    budgets = []
    for name in ("conf_budget", "prop_budget"):
        monkeypatch.setattr(Minisat22, name, lambda _, budget: budgets.append(budget))
    assert Sat(Budget(60)).attempt([], 2**40) is True
    assert len(budgets) == 2 and all(0 < budget < 2**31 for budget in budgets)


def named_in(evidence):
    with zipfile.ZipFile(evidence) as archive:
        return json.loads(archive.read("manifest.json"))["versions"]


@pytest.mark.parametrize(
    ("table", "flags", "optional"),
    [(VOTES, [], ["ortools"]), (SETS, ["--also=resources"], ["ortools"]), (SETS, [], [])],
    ids=["solver", "analysis", "neither"],
)
def test_evidence_and_report_name_what_ran(solved, write, table, flags, optional):
    solved(write("study.csv", table), *flags, "-o", "e.zip", "-o", "r.html")
    expected = {name: version(name) for name in ("python-sat", "highspy", "oxidd", *optional)}
    expected["apportion"] = apportion.__version__
    assert named_in("e.zip") == expected
    report = page_text("r.html")
    assert all(f"{name} {number}" in report for name, number in expected.items())
    assert ("ortools" in report) == bool(optional)


def test_the_report_of_an_analysis_names_what_ran(cli, write):
    cli("resources", write("sets.csv", SETS), "-o", "r.html")
    assert f"ortools {version('ortools')}" in page_text("r.html")


def test_a_library_that_ran_in_another_process_is_named():
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert apportion.solve(battery(2), executor=executor).libraries == {"ortools"}
