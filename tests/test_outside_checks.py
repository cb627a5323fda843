"""The three checks that do not rest on apportion: check.py, the witness tree and the bound."""

import io
import json
import re
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from random import Random

import highspy
import pytest
from hypothesis import given, settings
from lxml import etree

import apportion
from apportion_adapters.outputs.evidence import check as stand_alone
from apportion_adapters.outputs.evidence.plain_tables import plain_tables
from apportion_adapters.outputs.witness.tree import Witness
from brute_force import Oracle, events_of, is_true
from conftest import SAMPLES, program
from random_studies import random_standard, random_study, randoms

HBSM1 = SAMPLES / "braking" / "hbsm1.csv"
FEW = settings(max_examples=max(25, settings().max_examples // 4))


def any_study(random, most=6):
    return random_study(
        random, most, standard=random_standard(random) if random.random() < 0.2 else None
    )


def near_the_optimum(random, study):
    """An allocation that is about as likely to be valid as not."""
    top = len(study.model.standard.levels) - 1
    ranks = dict(apportion.solve(study).ranks or dict.fromkeys(study.model.costs, top))
    for element in random.sample(sorted(ranks), min(len(ranks), random.randint(0, 2))):
        ranks[element] = random.randint(0, top)
    return ranks


def faults(result, **changes):
    files = plain_tables(result) | {"result.json": json.dumps(result.to_json() | changes).encode()}
    return list(stand_alone.faults(files, time.monotonic() + 60))


def run_alone(bundle, change=None):
    """The exit code and the output of a bundle's check.py, in a Python with no packages."""
    folder = Path(f"unpacked-{time.monotonic_ns()}")
    zipfile.ZipFile(bundle).extractall(folder)
    if change:
        name, old, new = change
        assert old in (folder / name).read_text("utf-8")
        (folder / name).write_text((folder / name).read_text("utf-8").replace(old, new, 1), "utf-8")
    done = subprocess.run(
        [sys.executable, "-I", "-S", "check.py"], cwd=folder, capture_output=True, text=True
    )
    return done.returncode, done.stdout + done.stderr


def test_the_checker_is_short_and_stands_alone():
    text = Path(stand_alone.__file__).read_text("utf-8")
    imported = set(re.findall(r"^\s*(?:from|import) (\w+)", text, re.MULTILINE))
    assert len(text.splitlines()) <= 700 and imported <= sys.stdlib_module_names


@given(randoms)
def test_its_sat_solver_against_trying_everything(random):
    solver, count = stand_alone.Solver(time.monotonic() + 60), random.randint(3, 9)
    variables, clauses = [solver.new() for _ in range(count)], []

    def some(size):
        return [random.choice([v, -v]) for v in random.sample(variables, size)]

    left = [
        {v * sign for v, sign in zip(variables, own, strict=True)}
        for own in product([1, -1], repeat=count)
    ]
    for _ in range(6 * count):
        clauses.append(some(random.choice([1, 2, *[3] * 30])))
        solver.add(clauses[-1])
        left, assumed = [own for own in left if own & {*clauses[-1]}], some(random.randint(0, 2))
        expected = [own for own in left if own >= {*assumed}]
        assert solver.solve(assumed) == bool(expected)
        assert not expected or solver.true - {1} in expected


@given(randoms)
def test_the_checker_agrees_with_brute_force(random):
    study = any_study(random, 8 if random.random() < 0.5 else 4)
    oracle, ranks = Oracle(study), near_the_optimum(random, study)
    result = apportion.check(study, ranks, compare=False)
    # It must come to its verdict by itself, whatever result.json says.
    no_claims = {"valid": True, "claims": [], "decompositions": [], "claims_complete": False}
    assert (not faults(result, **no_claims)) == oracle.valid(ranks)
    if result.valid:
        pairs = list(result.claims().hazards)
        assert not faults(result)
        fewer = random.sample(pairs, max(0, len(pairs) - 1))
        assert (not faults(result, claims=[{"pair": own} for own in fewer])) == oracle.served(
            ranks, fewer
        )


@FEW
@given(random=randoms)
def test_bundles_in_a_python_that_cannot_import_apportion(random, cli):
    study = any_study(random, 4)
    ranks = near_the_optimum(random, study)
    apportion.export(apportion.check(study, ranks, compare=False), "e.zip")
    code, text = run_alone("e.zip")
    is_valid = Oracle(study).valid(ranks)
    assert (code, "FAILS" in text) == (int(not is_valid), not is_valid), text
    if isinstance(study.standard, str):
        assert cli("verify", "e.zip").code == code


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("tables/allocation.csv", "F1,C", "F1,A"), "falls short"),
        (("result.json", '"F1": "C"', '"F1": "D"'), "different levels"),
        (("tables/costs.csv", "F1,0,10,20,40", "F1,0,10,20,41"), "the cost is"),
        (("tables/cut_sets.csv", "F1", "F5"), "cut_sets.csv is missing or changed"),
        (("bound.opb", "min: +10", "min: +11"), "objective"),
        (("bound.opb", ">= 0 ;", ">= 1 ;"), "does not follow"),
        (("bound.opb", '"sum", 4', '"sum", 3'), "does not bear out"),
    ],
)
def test_an_altered_bundle_is_caught(solved, write, change, words):
    sets = write("a.csv", "Hazard,ASIL,Event 1,Event 2\nH,C,F1,\nK,D,F1,F2\nK,D,F5,F2\n")
    solved(sets, "-o", "e.zip")
    assert run_alone("e.zip")[0] == 0
    code, text = run_alone("e.zip", change)
    assert code == 1 and words in text


def test_what_is_undecided_does_not_pass(solved, monkeypatch, capsys):
    solved(SAMPLES / "braking" / "hbsm3.csv", "-o", "e.zip")
    zipfile.ZipFile("e.zip").extractall("e")
    monkeypatch.setattr(stand_alone, "__file__", "e/check.py")
    monkeypatch.setattr(stand_alone, "SECONDS", -1)
    assert stand_alone.main([]) == 3 and "HOLDS" not in capsys.readouterr().out


def test_verify_runs_its_own_copy_and_compares_the_tables(cli, solved):
    solved(HBSM1, "-o", "e.zip")

    def repacked(name, change):
        with zipfile.ZipFile("e.zip") as old, zipfile.ZipFile("new.zip", "w") as new:
            files = {own: old.read(own) for own in old.namelist()}
            manifest = json.loads(files["manifest.json"])
            files[name] = change(files[name])
            manifest["files"][name] = stand_alone.hashlib.sha256(files[name]).hexdigest()
            for own, data in (files | {"manifest.json": json.dumps(manifest)}).items():
                new.writestr(own, data)
        return cli("verify", "new.zip")

    run = repacked("check.py", lambda _: b"open('ran', 'w')")
    assert "not this version's" in run.err and not Path("ran").exists()
    run = repacked("tables/hazards.csv", lambda data: data.replace(b",D,", b",C,"))
    assert run.code == 1 and "tables/hazards.csv is not what the inputs give" in run.out
    assert "check.py: this row" in repacked("bound.opb", lambda data: data + b"+1 x5 >= 1 ;\n").out


@given(randoms)
def test_the_witness_against_brute_force(random):
    study = any_study(random, 4)
    ranks = near_the_optimum(random, study)
    witness = Witness(apportion.check(study, ranks, compare=False))
    tops = apportion.sdk.top_gates(witness.gates)
    assert len(tops) == len(study.hazards)
    is_short = any(
        is_true(witness.gates, top, failed)
        for top in tops
        for size in range(witness.order + 1)
        for failed in combinations(events_of(witness.gates, top), size)
    )
    is_valid = Oracle(study).valid(ranks)
    assert not (is_short and is_valid)
    assert is_short or is_valid or witness.uncovered


def scram_finds(name, order=3):
    done = subprocess.run(
        [program("scram"), "-l", str(order), name], capture_output=True, check=True
    )
    return sum(
        int(own.get("products"))
        for own in etree.parse(io.BytesIO(done.stdout)).iter("sum-of-products")
    )


def assert_scram_confirms(study, ranks, tries):
    result = apportion.check(study, ranks, compare=False)
    assert not any(
        "not cover" in own and "offer" not in own
        for own in apportion.export(result, "witness:w.xml")
    )
    assert scram_finds("w.xml") == 0
    for element in Random(1).sample([e for e, rank in ranks.items() if rank], tries):
        lower = {**ranks, element: ranks[element] - 1}
        apportion.export(replace(result, ranks=lower), "witness:w.xml")
        assert scram_finds("w.xml") > 0, element


@pytest.mark.parametrize(
    "tree", ["baobab2", "chinese", "das9206", "edfpa15r", "isp9605", "jbd9601"]
)
def test_scram_confirms_aralia_trees(cli, data, tree):
    study = apportion.load(data / "aralia" / f"{tree}.xml", target="ASIL D")
    assert_scram_confirms(study, apportion.solve(study).ranks, 3)


def test_scram_confirms_a_vehicle(cli, data):
    subprocess.run(
        [sys.executable, data.parent / "tools" / "vehicle.py", "12", "3", "v"], check=True
    )
    study = apportion.load("v", by="component")
    assert_scram_confirms(study, apportion.solve(study).ranks, 8)


@FEW
@given(random=randoms)
def test_scram_takes_every_witness(random, cli):
    study = random_study(random, 5)
    ranks = near_the_optimum(random, study)
    result = apportion.check(study, ranks, compare=False)
    apportion.export(result, "witness:w.xml")
    is_short = scram_finds("w.xml", Witness(result).order) > 0
    assert is_short != result.valid or (Witness(result).uncovered and not is_short), Path(
        "w.xml"
    ).read_text()


def test_the_witness_says_how_to_run_it_and_what_it_leaves_out(cli, solved):
    run = cli(
        "solve", SAMPLES / "display" / "study.toml", "-o", "witness:w.xml", "-o", "witness:w.csv"
    )
    for text in (run.err, Path("w.xml").read_text("utf-8")):
        assert "scram -l 1 w.xml" in text and "does not cover the floor" in text
    assert "does not cover the floor" in Path("w.csv").read_text("utf-8")
    assert cli("cutsets", "w.csv", "--max-order=1", "--json").json["count"] == 0
    dhouibi = SAMPLES / "dhouibi"
    assert (
        cli(
            "check",
            dhouibi / "cut-sets.csv",
            "--allocation",
            dhouibi / "by-hand.csv",
            "-o",
            "witness:w.xml",
        ).code
        == 1
    )
    assert scram_finds("w.xml") > 0


def optimum_of(text):
    """The optimum of an .opb file, in units of cost."""
    highs = highspy.Highs()
    highs.silent()
    header = re.fullmatch(
        r"\* #variable= (\d+) #constraint= (\d+) #equal= 0 intsize= \d+", text.split("\n")[0]
    )
    variables = [highs.addBinary() for _ in range(int(header[1]))]
    objective, *rows = (line for line in text.splitlines() if line[0] != "*")
    assert len(rows) == int(header[2])

    def total(line):
        return highs.qsum(
            int(w) * variables[int(x) - 1] for w, x in re.findall(r"(\S+) x(\d+)", line)
        )

    for row in rows:
        highs.addConstr(total(row) >= int(row.split()[-2]))
    highs.setOptionValue("mip_rel_gap", 0)
    highs.minimize(total(objective))
    return round(highs.getObjectiveValue()) / int(re.search(r"times (\d+)", text)[1])


@given(random=randoms)
def test_the_bound_has_the_optimum_and_follows_from_the_study(random, cli):
    study = any_study(random)
    result = apportion.check(study, near_the_optimum(random, study))
    result = result if result.valid else result.optimum
    if result.valid:
        assert apportion.export(result, "bound:b.opb") == []
        text = Path("b.opb").read_text()
        assert optimum_of(text) == float((result.optimum or result).cost)
        bound = stand_alone.Bound(stand_alone.Study(plain_tables(result)), time.monotonic() + 60)
        assert list(bound.faults(text)) == []


def test_the_bound_after_highs_has_run_for_something_else(cli):
    code = "import highspy, sys, apportion.cli\nhighs = highspy.Highs()\nhighs.silent()\n"
    code += (
        "highs.setOptionValue('threads', 3)\nhighs.addVar(0, 1)\nhighs.run()\napportion.cli.run()"
    )
    subprocess.run([sys.executable, "-c", code, "solve", HBSM1, "-o", "bound:b.opb"], check=True)
    assert optimum_of(Path("b.opb").read_text()) == 390
    assert "its optimum is the least cost" in Path("b.opb").read_text()


def test_both_wcnf_formats_and_their_limit(cli, solved):
    solved(HBSM1, "-o", "old.wcnf", "-o", "wcnf2022:new.wcnf")
    old, new = (Path(name).read_text().splitlines() for name in ("old.wcnf", "new.wcnf"))
    top = next(line for line in old if line[0] == "p").split()[-1]
    assert [re.sub(f"^{top} ", "h ", line) for line in old if line[0] != "p"] == new
    assert cli("solve", HBSM1, "--costs=0,1,2,3,9000000000000000000", "-o", "wcnf2022:a").refused(
        "2^63"
    )


def test_the_selftest_passes_and_can_fail(cli, monkeypatch):
    assert cli("selftest", "-o", "r.json").code == 0
    record = json.loads(Path("r.json").read_text())
    assert record["date"][:2] == "20" and {"apportion", "python-sat"} <= record["versions"].keys()
    monkeypatch.setattr("apportion.checker.judge.Judge.accepts", lambda *_: True)
    run = cli("selftest")
    assert run.code == 1 and "FAIL  seeded fault: each level one lower, for check" in run.out
    assert run.out == next(Path().glob("apportion-selftest-*.txt")).read_text()
