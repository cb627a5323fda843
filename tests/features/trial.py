"""Running the commands on the files of a sketch, and holding each answer to the oracle."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np

import apportion
from apportion.cli import main
from features import analyses
from features.files import tables_of, write_csv, write_study
from features.oracle import Oracle
from features.sketch import draw

_RATE_TOLERANCE = 0.01  # rates are rounded down to a few digits


def run(*arguments):
    """Return a command's exit code and its JSON. What else it printed is under "printed"."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main([*arguments, "--json"])
    return code, json.loads(out.getvalue() or "{}") | {"printed": err.getvalue()}


class Trial:
    """One study in the working folder. Each method raises AssertionError at a mismatch."""

    def __init__(self, seed):
        self.sketch, self.random = draw(seed), Random(-seed - 1)
        self.oracle = Oracle(self.sketch)
        self.arguments = write_study(self.sketch, has_study_file=self.random.random() < 0.2)

    def commands(self):
        self.solve(*self.arguments)
        self.check(*self.arguments)
        self.budget(*self.arguments)
        self.resources(*self.arguments)

    def solve(self, *arguments):
        oracle = self.oracle
        code, result = run("solve", *arguments)
        if oracle.least_cost is None:
            assert (code, result["status"]) == (1, "infeasible"), result
            return result
        assert code == 0, result
        assert (result["status"], result["cost"]) == ("optimal", oracle.least_cost), result
        position = oracle.position_of(result["allocation"])
        assert oracle.valid[position] and oracle.costs[position] == oracle.least_cost, result
        return result

    def check(self, *arguments):
        """Check an allocation that is valid or is one step from valid, and tell which it is."""
        oracle = self.oracle
        candidates = np.flatnonzero(oracle.valid if oracle.valid.any() else ~oracle.valid)
        allocation = oracle.allocation_at(self.random.choice(candidates))
        levels = self.sketch.levels
        for element in self.random.sample(oracle.elements, self.random.randint(0, 2)):
            allocation[element] = levels[max(0, levels.index(allocation[element]) - 1)]
        write_csv("levels.csv", [("Element", "Level"), *allocation.items()])
        code, result = run("check", *arguments, "--allocation=levels.csv")
        position = oracle.position_of(allocation)
        is_valid = bool(oracle.valid[position])
        assert (code, result.get("valid")) == (int(not is_valid), is_valid), (allocation, result)
        assert not is_valid or result["cost"] == oracle.costs[position], result
        return is_valid

    def budget(self, *arguments):
        code, result = run("budget", *arguments)
        as_listed = analyses.budgeted(self.oracle)
        if not as_listed:
            assert code == 2 and "sets a probability" in result["printed"], result
            return
        # A cut set that holds another may be added in or not. Either sum bounds the probability.
        needed = analyses.without_supersets(as_listed)
        at_least = analyses.largest_common_rate(self.oracle, as_listed)
        if code == 1:
            assert at_least is None, result
            return
        assert code == 0 and analyses.holds(needed, result["rates"]), result
        for event, rate in self.sketch.fixed_rates.items():
            assert result["rates"].get(event, rate) == rate, result
        if at_least and result["smallest_rate"]:
            assert result["smallest_rate"] >= at_least * (1 - _RATE_TOLERANCE), (at_least, result)

    def resources(self, *arguments):
        code, result = run("resources", *arguments)
        counts = analyses.fewest_resources_and_pairs(self.oracle)
        assert code == int(counts is None), (counts, result)
        if counts:
            resources, pairs = result["resources"], result["independent"]
            assert (len(resources), len(pairs)) == counts, (counts, result)
            assert analyses.is_placement(self.oracle, resources, pairs), result

    def other_commands(self):
        oracle, arguments = self.oracle, self.arguments
        listed = run("cutsets", *arguments)[1]["hazards"]
        assert {(name, frozenset(events)) for name in listed for events in listed[name]} == {
            (case.hazard, events) for case in oracle.cases for events in case.cut_sets if events
        }, listed
        if oracle.least_cost is None:
            return
        count = run("enumerate", *arguments, "--kind=optimal", "--count")[1]["count"]
        assert count == np.count_nonzero(oracle.valid & (oracle.costs == oracle.least_cost))
        code, why = run("why", *arguments, "--element", self.random.choice(oracle.elements))
        assert code == 0, why
        self.solve(*arguments, "--objective=cost,claims,levels")
        solved = self.solve(*arguments, "-o", "report.html", "-o", "bound:b.opb")
        for variant, alone in solved.get("variants", {}).get("alone", {}).items():
            # Its allocation leaves out the elements that the variant does not have.
            variant_oracle = Oracle(replace(self.sketch, only_variant=variant))
            assert (variant_oracle.valid & oracle.have_levels(alone["allocation"])).any(), alone

    # The stores

    def new_workbook(self):
        self._read_back("new.xlsx", self.solve(*self.arguments, "-o", "new.xlsx"))

    def updated_workbook(self):
        first = self.solve(*self.arguments, "-o", "new.xlsx")
        self.solve("new.xlsx", "-o", "new.xlsx")
        self._read_back("new.xlsx", first)

    def users_workbook(self):
        """Update a workbook that holds some of the tables. It must then hold the whole study."""
        names = list(tables_of(self.sketch))
        sheets = self.random.sample(names, self.random.randint(1, len(names)))
        arguments = write_study(self.sketch, sheets)
        self._read_back("mine.xlsx", self.solve(*arguments, "-o", "mine.xlsx"))

    def _read_back(self, workbook, first):
        again = self.solve(workbook)
        assert again["allocation"] == first["allocation"]
        assert _questions(again).keys() == _questions(first).keys(), (
            _questions(first),
            _questions(again),
        )
        stated = apportion.load(write_study(self.sketch, has_study_file=True)[0])
        assert _limits_and_caveats(apportion.load(workbook)) == _limits_and_caveats(stated)
        self.random.choice([self.check, self.budget, self.budget, self.resources])(workbook)

    def evidence(self):
        if self.random.random() < 0.5:
            is_valid = bool(self.solve(*self.arguments, "-o", "e.zip")["allocation"])
        else:
            is_valid = self.check(*self.arguments, "-o", "e.zip")
        self._verify(is_valid)

    def evidence_from_python(self):
        """Store a study that comes from no files, for which the evidence gets tables instead."""
        study = replace(apportion.load(write_study(self.sketch, has_study_file=True)[0]))
        result = apportion.solve(study)
        apportion.export(result, "e.zip")
        self._verify(result.valid)
        inputs = sorted(map(str, Path("unpacked/inputs").iterdir()))
        self.random.choice([self.solve, self.budget, self.resources])(*inputs)

    def _verify(self, is_valid):
        code, verdict = run("verify", "e.zip")
        assert (code, verdict["valid"]) == (int(not is_valid), is_valid), verdict
        with zipfile.ZipFile("e.zip") as bundle:
            bundle.extractall("unpacked")
        command = [sys.executable, "-I", "-S", "unpacked/check.py"]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (int(not is_valid), ""), done

    def stored_allocation(self):
        name = "result" + self.random.choice([".csv", ".json", ".html", ".xlsx", ".zip"])
        solved = self.solve(*self.arguments, "-o", name)
        if solved["allocation"]:
            code, checked = run("check", *self.arguments, "--allocation", name)
            assert (code, checked.get("allocation")) == (0, solved["allocation"]), checked

    def register(self):
        """Confirm each open claim in the register, which must then suffice and change no level."""
        solved = self.solve(*self.arguments, "-o", "register:register.csv", "-o", "result.json")
        if not solved["allocation"]:
            return
        text = Path("register.csv").read_text("utf-8")
        Path("register.csv").write_text(text.replace(",open,", ",confirmed,"), "utf-8")
        # The register has taken over the rejected rows.
        arguments = [name for name in write_study(self.sketch) if name != "claims.csv"]
        self.solve("register.csv", *arguments)
        flags = ("--allocation=result.json", "--require-confirmed")
        code, checked = run("check", "register.csv", *arguments, *flags)
        assert code == 0, checked

    def witness(self):
        is_valid = self.check(*self.arguments, "-o", "witness:w.csv")
        text = Path("w.csv").read_text("utf-8-sig")
        order = int(re.search(r"of order (\d+) or less", text)[1])
        if _has_cut_set_up_to(order, list(csv.DictReader(io.StringIO(text)))):
            assert not is_valid, text
        else:
            assert is_valid or "does not cover" in text, text


STORES = (
    Trial.new_workbook,
    Trial.updated_workbook,
    Trial.users_workbook,
    Trial.evidence,
    Trial.evidence_from_python,
    Trial.stored_allocation,
    Trial.register,
    Trial.witness,
    Trial.other_commands,
)


def try_study(seed):
    """Hold the four commands and one store, which the seed picks, to the oracle."""
    trial = Trial(seed)
    if not trial.oracle.cases:
        code, refusal = run("solve", *trial.arguments)
        assert code == 2 and "no hazard holds" in refusal["error"], refusal
        return
    trial.commands()
    STORES[seed % len(STORES)](trial)


def _limits_and_caveats(study):
    """Return those of a study's model, without the places that they name."""
    limits = sorted(str(limit[:3]) for limit in study.model.limits)
    return limits, {caveat.rpartition(": ")[2] for caveat in study.model.caveats}


def _questions(result):
    """Return the open questions, but for those about an option for having been stored."""
    questions = result["questions"]
    return {q["id"]: q["text"] for q in questions if not q["id"].startswith("stored-")}


def _has_cut_set_up_to(order, rows):
    """Tell whether a top gate in a table of gates has a cut set of at most so many events."""
    gates = {row["Gate"]: (row["Type"], row["Inputs"].split("; ")) for row in rows}
    short_sets = {}

    def sets_of(name):
        if name not in gates:
            return {frozenset([name])}
        if name not in short_sets:
            kind, inputs = gates[name]
            inputs = [sets_of(child) for child in inputs if child]
            needed = {"AND": len(inputs), "OR": 1, "TRUE": 0, "FALSE": 1}.get(kind)
            short_sets[name] = set()
            for chosen in combinations(inputs, int(kind[0]) if needed is None else needed):
                joined = {frozenset()}
                for part in chosen:
                    joined = {a | b for a in joined for b in part if len(a | b) <= order}
                short_sets[name] |= joined
        return short_sets[name]

    children = {child for _, inputs in gates.values() for child in inputs}
    return any(sets_of(top) for top in gates.keys() - children)
