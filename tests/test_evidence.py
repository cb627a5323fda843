import hashlib
import json
import os
import re
import shutil
import subprocess
import threading
import zipfile
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from lxml import html
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import apportion
from apportion import sdk
from brute_force import Oracle
from conftest import SAMPLES, program
from random_studies import studies

DHOUIBI = SAMPLES / "dhouibi" / "cut-sets.csv"
HBSM1 = SAMPLES / "braking" / "hbsm1.csv"
DISPLAY = SAMPLES / "display" / "study.toml"
SAT4J = Path("/usr/share/java")


def page_text(name):
    return " ".join(html.parse(name).getroot().body.text_content().split())


def test_the_same_study_gives_the_same_bytes(cli, solved, tmp_path):
    solved(DISPLAY, "-o", "first.zip")
    solved(shutil.copytree(DISPLAY.parent, tmp_path / "moved") / "study.toml", "-o", "second.zip")
    assert Path("first.zip").read_bytes() == Path("second.zip").read_bytes()
    shutil.rmtree("moved")
    found = cli("verify", "second.zip", "--json")
    assert (found.code, found.json["valid"], found.json["optimality_confirmed"]) == (0, True, True)


def tampered(name, change, rehash):
    with zipfile.ZipFile("e.zip") as archive:
        files = {entry: archive.read(entry) for entry in archive.namelist()}
    if name.endswith(".json"):
        data = json.loads(files[name])
        change(data)
        files[name] = json.dumps(data).encode()
    else:
        files[name] = change(files.get(name))
    for holder, key in (("result.json", "sha256"), ("manifest.json", "files"))[2 - rehash :]:
        data = json.loads(files[holder])
        data[key] = {entry: hashlib.sha256(files[entry]).hexdigest() for entry in data[key]}
        files[holder] = json.dumps(data).encode()
    with zipfile.ZipFile("changed.zip", "w") as archive:
        for entry, content in files.items():
            archive.writestr(entry, content)
    return "changed.zip"


def level(name, new, cost):
    def change(data):
        data["allocation"][name] = data["components"][name] = new
        data.update(cost=cost, lower_bound=cost)

    return change


@pytest.mark.parametrize("rehash", [0, 1, 2])
@pytest.mark.parametrize(
    ("name", "change", "problem"),
    [
        ("inputs/cut-sets.csv", lambda data: data + b"SR2,C,F5,,\n", "invalid: cut set {F5}"),
        ("inputs/cut-sets.csv", lambda data: data[:-9] + b'"', "cannot be read"),
        ("inputs/more.csv", lambda _: b"", "not in the manifest"),
        ("result.json", level("F1", "C", 80), "invalid: cut set {F1}"),
        ("result.json", level("F5", "D", 140), "a better allocation exists"),
        ("result.json", lambda data: data.update(cost=80), "stored cost is 80"),
        ("result.json", lambda data: data.update(claims=[]), "claims do not serve"),
        ("result.json", lambda data: data.pop("allocation"), "missing or malformed"),
        ("options.json", lambda data: data["study"].update(costs="logarithmic"), "stored cost"),
        (
            "options.json",
            lambda data: data["study"].update(baseline="x.csv"),
            "outside the evidence",
        ),
    ],
)
def test_altered_evidence_fails(cli, solved, name, change, problem, rehash):
    solved(DHOUIBI, "-o", "e.zip")
    run = cli("verify", tampered(name, change, rehash), "--json")
    assert (run.code, run.json["valid"], run.json["optimality_confirmed"]) == (1, False, False)
    assert problem in run.out


def test_evidence_of_a_check_and_of_other_objectives(cli, solved, write):
    dear = write("dear.csv", "Element,Level\n" + "".join(f"F{n},D\n" for n in range(1, 6)))
    assert cli("check", DHOUIBI, "--allocation", dear, "-o", "e.zip").code == 0
    run = cli("verify", "e.zip")
    assert run.code == 0 and "a better allocation exists, at cost 90" in run.out
    assert (
        cli("check", DHOUIBI, "--allocation", DHOUIBI.with_name("by-hand.csv"), "-o", "e.zip").code
        == 1
    )
    assert cli("verify", "e.zip").code == 1
    for objective in ("changes", "levels", "claims"):
        solved(DHOUIBI, "--baseline", dear, "--objective", objective, "-o", "e.zip")
        assert cli("verify", "e.zip", "--json").json["optimality_confirmed"]
    assert cli("verify", dear).refused("damaged")


@pytest.mark.parametrize(("study", "cost"), [(HBSM1, 390), (DISPLAY, 14)])
@pytest.mark.parametrize(("ending", "jar"), [("opb", "pb"), ("wcnf", "maxsat")])
def test_sat4j_confirms_the_optimum(solved, study, cost, ending, jar):
    program("sat4j")
    assert solved(study, "-o", f"p.{ending}")["cost"] == cost
    jars = os.pathsep.join(map(str, [*SAT4J.glob("org.*sat4j.*.jar"), SAT4J / "commons-cli.jar"]))
    main = {
        "pb": "org.sat4j.pb.LanceurPseudo2007",
        "maxsat": "org.sat4j.maxsat.GenericOptLauncher",
    }[jar]
    out = subprocess.run(
        [program("java"), "-cp", jars, main, f"p.{ending}"], capture_output=True, text=True
    ).stdout
    assert "s OPTIMUM FOUND" in out
    assert re.findall(r"^o (\d+)", out, re.MULTILINE)[-1] == str(cost)


@given(study=studies(most=4).filter(lambda study: Oracle(study).all_valid()))
def test_the_exported_problem_has_the_optimum_of_brute_force(study, tmp_path):
    apportion.export(apportion.solve(study), tmp_path / "p.wcnf")
    text = (tmp_path / "p.wcnf").read_text()
    with RC2(WCNF(from_string=text)) as solver:
        assert solver.compute() is not None
        assert solver.cost == Oracle(study).optimum() * int(re.search(r"times (\d+)", text)[1])


def test_what_the_report_says(solved):
    solved(HBSM1, "-o", "r.html")
    text = page_text("r.html")
    for expected in (
        "proven to be the cheapest",
        hashlib.sha256(HBSM1.read_bytes()).hexdigest(),
        "Bus1.OB(D)20cut set {Bus1.O, Bus2.O} of NoBraking (D)",
        "D = B(D) + B(D)",
        "Side 1B Bus1.O Side 2B Bus2.O",
        "With no slack: 19.",
        "two events of one component",
        "random hardware failures",
        "python-sat",
    ):
        assert expected in text
    solved(DISPLAY, "--dal-rule=option2", "-o", "r.html")
    assert "option 2: both of an independent pair at C" in page_text("r.html")


def test_an_incomplete_list_of_claims_is_a_warning_in_every_output(cli, monkeypatch):
    def out_of_time(*_):
        raise sdk.OutOfTimeError

    with monkeypatch.context() as patch:
        patch.setattr("apportion.explain.tree_claims.TreeClaims.serve", out_of_time)
        outputs = ["a.csv", "a.json", "register:r.csv", "r.html", "a.xlsx", "e.zip"]
        run = cli("solve", HBSM1, "--claims", "--json", *(f"-o{name}" for name in outputs))
        assert cli("check", HBSM1, "--allocation=a.json", "--require-confirmed").code == 1
    assert not run.json["claims_complete"] and "incomplete" in run.json["warnings"][-1]
    for name in ("a.csv", "a.json", "r.csv"):
        assert "incomplete" in Path(name).read_text("utf-8").lower()
    assert f"Warnings: {len(run.json['warnings'])}" in page_text("r.html")
    assert "This list is incomplete" in page_text("r.html")
    assert "incomplete" in str([*openpyxl.load_workbook("a.xlsx")["Summary"].values])
    assert "incomplete" in cli("verify", "e.zip").err
    assert cli("solve", "a.xlsx", "r.csv").code == 0


def test_the_report_in_a_browser(solved, write, tmp_path):
    name = "<script>console.error(1)</script><img src=x>"
    solved(
        write("s.csv", f"Hazard,ASIL,Event 1,Event 2\n</title>{name},D,{name},y\n"), "-o", "r.html"
    )
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync enable-logging=stderr dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        command = [
            program("chromium"),
            *(f"--{flag}" for flag in flags.split()),
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        local_only = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        done = subprocess.run(
            [*command, local_only, f"http://127.0.0.1:{server.server_port}/r.html"],
            capture_output=True,
            text=True,
            timeout=120,
        )
        server.shutdown()
    page = html.fromstring(done.stdout)
    assert name in page.body.text_content()
    assert page.xpath("//script | //img | //@src | //@href") == ["data:,"]
    assert requests == ["/r.html"] and "CONSOLE" not in done.stderr
