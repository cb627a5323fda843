"""Programs written for a released commit, and files stored with it, keep working.

Each release is built from git, and runs beside the present code.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import apportion
from conftest import ROOT, program
from test_stored_study import BY_VARIANT, GATES, LINE
from test_workbooks import book, edit

FIRST, SECOND = "3a0797b", "3a46c6c"
SURFACE = Path(__file__).with_name("public_surface.py")
STUDIES = {
    "cut sets": ["samples/braking/hbsm1.csv", "samples/braking/hbsm1-costs.csv"],
    "components": ["samples/braking/hbsm2.csv", "--by=component", "--costs=logarithmic"],
    "study file": ["samples/display/study.toml"],
    "tree": ["samples/faulttree-plus/synthetic-steering.xml", "--target=ASIL D", "--max-order=3"],
    "architecture": ["samples/architecture/two-blocks.toml"],
}
DHOUIBI = "samples/dhouibi/cut-sets.csv"


class Release:
    """A released commit, installed in a folder that also holds its samples."""

    def __init__(self, commit, folder):
        self.folder = folder
        archive = folder / "release.tar"
        git = [program("git"), "-C", ROOT, "archive", "-o", archive, commit]
        if subprocess.run(git, capture_output=True).returncode:
            pytest.skip(f"needs commit {commit} in the git history")
        with tarfile.open(archive) as packed:
            packed.extractall(folder, filter="data")
        options = ["--no-build-isolation", "--no-index", "--no-deps", "--target", folder / "site"]
        self.python("-m", "pip", "install", *options, folder)

    def python(self, *arguments, codes=(0,)):
        environment = os.environ | {"PYTHONPATH": str(self.folder / "site")}
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode in codes, done.stderr
        return done.stdout

    def run(self, *arguments):
        return self.python("-m", "apportion", *arguments, codes=(0, 1))


@pytest.fixture(scope="session")
def release_of(tmp_path_factory):
    return cache(lambda commit: Release(commit, tmp_path_factory.mktemp(commit)))


@pytest.fixture(scope="session", params=[FIRST, SECOND])
def release(request, release_of):
    return release_of(request.param)


@pytest.fixture
def samples(release, cli):
    """The release's own samples, in the folder where the present command runs."""
    shutil.copytree(release.folder / "samples", "samples")


@pytest.fixture(scope="session")
def surfaces(release):
    old = json.loads(release.python(SURFACE))
    new = json.loads(subprocess.check_output([sys.executable, SURFACE]))
    assert Path(old["file"]).is_relative_to(release.folder) and old["file"] != new["file"]
    return old, new


def broken_calls(old, new):
    """What stops a call that fitted the old parameters from fitting the new ones."""
    if old is None:
        return []
    kinds = {p["name"]: p["kind"] for p in new or ()}
    positional = [[p["name"] for p in own or () if "POSITIONAL" in p["kind"]] for own in (old, new)]
    required = [{p["name"] for p in own or () if p["required"]} for own in (old, new)]
    return [
        *(f"{p['name']} is gone" for p in old if p["name"] not in kinds),
        *(f"{name} is now required" for name in required[1] - required[0]),
        *(["positions moved"] if positional[0] != positional[1][: len(positional[0])] else []),
    ]


def test_names_arguments_and_record_lengths(surfaces):
    old, new = (surface["python"] for surface in surfaces)
    assert len(old) > 80 and old.keys() <= new.keys()
    for name, was in old.items():
        now = new[name]
        assert broken_calls(was["parameters"], now["parameters"]) == [], name
        assert was["fields"] in (None, now["fields"]), name
        assert was["members"].keys() <= now["members"].keys(), name
        for member, parameters in was["members"].items():
            assert broken_calls(parameters, now["members"][member]) == [], (name, member)


def test_flags(surfaces):
    old, new = (surface["flags"] for surface in surfaces)
    assert "--dal-rule" in old["apportion solve"] and "apportion arch expand" in old
    for command, flags in old.items():
        assert {flag: new[command].get(flag) for flag in flags} == flags, command
        assert [f for f, (*_, needed) in new[command].items() if needed and f not in flags] == []


def shape(value):
    """The paths to a JSON value's parts, with the type at each."""
    if isinstance(value, dict):
        return {(key, *rest) for key, inner in value.items() for rest in shape(inner)}
    if isinstance(value, list):
        return {("list",), *(("item", *rest) for inner in value for rest in shape(inner))}
    return {(type(value).__name__,)}


@pytest.mark.parametrize(
    "command",
    [
        ["solve", DHOUIBI, "--claims", "--baseline", "samples/dhouibi/by-hand.csv"],
        ["solve", *STUDIES["study file"]],
        ["check", DHOUIBI, "--allocation", "samples/dhouibi/by-hand.csv"],
        ["enumerate", DHOUIBI, "--kind", "exact"],
        ["enumerate", DHOUIBI, "--kind", "minimal", "--count"],
        ["cutsets", *STUDIES["study file"]],
        ["why", DHOUIBI, "--element", "F1"],
        ["tradeoff", DHOUIBI],
        ["arch", "analyse", *STUDIES["architecture"]],
    ],
    ids=lambda command: command[0],
)
def test_json(release, samples, cli, command):
    old, new = json.loads(release.run(*command, "--json")), cli(*command, "--json").json
    assert shape(old) - shape(new) == set()
    for field in old.keys() & {"status", "valid", "cost", "count", "failure_probability"}:
        assert new[field] == old[field]


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_stored_results(release, samples, cli, solved, tmp_path, study):
    endings = ["xlsx", "zip", "csv", "json", "html"]
    endings += ["udef"] * (study == STUDIES["study file"]) + ["xml"] * (study == STUDIES["tree"])
    files = [tmp_path / f"stored.{ending}" for ending in endings]
    old = json.loads(release.run("solve", *study, "--json", *(f"-o{file}" for file in files)))
    for file in files:
        checked = cli("check", *study, "--allocation", file, "--json").json
        assert (checked["valid"], checked["allocation"]) == (True, old["allocation"]), file
    verified = cli("verify", "stored.zip", "--json").json
    assert (verified["problems"], verified["optimality_confirmed"]) == ([], True)
    for again in (solved("stored.xlsx", "-o", "stored.xlsx"), solved("stored.xlsx")):
        assert (again["cost"], again["by"]) == (old["cost"], old["by"])
        assert again["allocation"].keys() == old["allocation"].keys()


def test_a_stored_template(release, solved, write, tmp_path):
    release.run("template", tmp_path / "stored.xlsx", "--standard", "dal")
    result = solved("stored.xlsx", write("sets.csv", "Hazard,Target,Event 1\nH,B,x\n"))
    assert (result["standard"], result["allocation"]) == ("dal", {"x": "B"})


def test_a_stored_architecture(release, samples, cli, tmp_path):
    stored = tmp_path / "stored.toml"
    release.run("arch", "expand", "samples/architecture/fan-out.toml", "n", "-o", stored)
    old = json.loads(release.run("arch", "analyse", stored, "--json"))
    assert old["blocks"] and cli("arch", "analyse", stored, "--json").json == old


def test_the_released_tutorial_plugin(release, samples, write, tmp_path):
    shutil.copy("samples/plugin/apportion_markdown.py", tmp_path)
    write("md-1.dist-info/METADATA", "Name: md\nVersion: 1\n")
    write("md-1.dist-info/entry_points.txt", "[apportion]\nmarkdown = apportion_markdown\n")
    subprocess.check_call([sys.executable, "-m", "apportion", "solve", DHOUIBI, "-o", "a.md"])
    assert "| F1 | D |" in Path("a.md").read_text()


@pytest.mark.parametrize(
    ("table", "mention"),
    [
        ("Hazard,DAL,Event 1,Event 2\nMinor,D,x,y\n", "Minor"),
        ("Gate,Type,ASIL,Input 1,Input 2\nTop,INHIBIT,D,Pump,Rain\n", "Rain"),
    ],
)
def test_evidence_that_fails_under_a_corrected_rule(
    release_of, cli, write, tmp_path, table, mention
):
    release_of(FIRST).run("solve", write("study.csv", table), "-o", tmp_path / "stored.zip")
    run = cli("verify", "stored.zip", "--json")
    assert (run.code, run.json["valid"]) == (1, False)
    assert mention in " ".join(run.json["problems"])


def test_a_target_stored_by_the_release_does_not_outlive_a_rise(release, solved, tmp_path):
    path = tmp_path / book(Logic=[["Hazard", "ASIL", "Event 1"], ["H", "C", "Z"]])
    release.run("solve", path, "--target=H=B", "-o", path)
    assert solved(path)["allocation"] == {"Z": "B"}
    edit(path, lambda made: made["Logic"].cell(2, 2, "D"))
    assert solved(path)["allocation"] == {"Z": "D"}


@pytest.mark.parametrize(
    "targets",
    [
        {"targets.csv": BY_VARIANT},
        {
            "targets.csv": "Hazard,ASIL\nStall,D\nNoise,A\n",
            "line.csv": "Variant,House event,State,Hazard\nSmall,Bare,true\nLarge\nLarge,,,Stall\n",
            "sets.csv": "Hazard,Event 1\nNoise,Fan\n",
        },
    ],
)
def test_variants_that_the_release_stored(release_of, cli, solved, write, tmp_path, targets):
    """Its Hazards sheet gave the highest target of all variants, and must not hold in each."""
    texts = {"gates.csv": GATES, "line.csv": LINE} | targets
    files = [write(name, text) for name, text in texts.items()]
    release = release_of(SECOND)
    old = json.loads(release.run("solve", *files, "--json", "-o", tmp_path / "stored.xlsx"))
    assert old["allocation"]["Motor"] != "D"
    for _ in range(2):
        again = solved("stored.xlsx", "-o", "stored.xlsx")
        assert again["allocation"] == old["allocation"]
        assert "as in format version 1" in " ".join(again["warnings"])
    apportion.export(apportion.solve(replace(apportion.load("stored.xlsx"))), "anew.xlsx")
    assert solved("anew.xlsx")["allocation"] == old["allocation"]
    from_python = (
        "import apportion, dataclasses, sys\n"
        "study = dataclasses.replace(apportion.load(*sys.argv[2:]))\n"
        "apportion.export(apportion.solve(study), sys.argv[1])"
    )
    release.python("-c", from_python, tmp_path / "stored.zip", *files)
    assert cli("verify", "stored.zip", "--json").json["problems"] == []


def test_evidence_whose_tables_lack_its_constraints(release_of, cli, write, tmp_path):
    sets = write("s.csv", "Hazard,ASIL,Variant,Event 1,Event 2\nStall,D,Small,Motor,Spare\n")
    limits = write("e.csv", "Element,Min\nMotor,C\n")
    release_of(SECOND).run("solve", sets, limits, "-o", tmp_path / "stored.zip")
    run = cli("verify", "stored.zip")
    assert run.code == 0 and "tables/constraints.csv lacks limits" in run.err
