"""`verify`: reading the inputs in the evidence again, and trusting nothing that it concludes."""

from __future__ import annotations

import re
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from apportion import InputError, Result, Study, check, solve
from apportion.sdk import (
    OPTIONS,
    Budget,
    Place,
    Question,
    Source,
    for_json,
    print_json,
    print_table,
    progress,
    read_sources,
    say,
    shown,
)
from apportion_adapters.formats.json_result import as_bytes, assignments_in, parse
from apportion_adapters.helpers.archives import DAMAGED_PART, open_archive
from apportion_adapters.helpers.versions import FORMAT_VERSION
from apportion_adapters.outputs.evidence import check as stand_alone
from apportion_adapters.outputs.evidence.bundle import checker_source, sha256
from apportion_adapters.outputs.evidence.contents import CHECKER, MANIFEST, OPTIONS_FILE, RESULT
from apportion_adapters.outputs.evidence.plain_tables import plain_tables
from apportion_adapters.outputs.evidence.questions import open_questions
from apportion_adapters.outputs.evidence.tolerance import is_within_tolerance

_MOST_VIOLATIONS = 10
_COUNTING_SECONDS = 3  # for the number of claims in the verdict, which can do without it
_STORED_FIELDS = {
    "cost": "cost",
    "standard": "standard",
    "components": "list of components",
    "undecomposed_cost": "undecomposed cost",
}
_FIRST_VERSION = "0.1.0"
_TABLES_OF_LIMITS = ("tables/constraints.csv", "tables/derived_constraints.csv")
_NAMES_A_FILE = {n for o in OPTIONS if o.stage == "files" for n in (o.name, *o.other_names)}


class Evidence:
    """The files in the zip. Nothing is unpacked to disk, and no file outside it is read."""

    def __init__(self, source: Source) -> None:
        self._source, archive = source, open_archive(source)
        self.files: dict[str, bytes] = {}
        self.damaged: list[str] = []
        for entry in (entry for entry in archive.infolist() if not entry.is_dir()):
            self.damaged += [entry.filename] * (entry.filename in self.files)
            try:
                self.files[entry.filename] = archive.read(entry)
            except DAMAGED_PART:
                self.damaged.append(entry.filename)
        if not {MANIFEST, RESULT} & {*self.files, *self.damaged}:
            raise InputError(f"this is not evidence: it has no {MANIFEST}", source.place)

    def source(self, name: str, encoding: str | None = None) -> Source:
        if name not in self.files:
            raise InputError(f"{name} is missing", self._source.place)
        return Source(name.partition("/")[2] or name, self.files[name], None, encoding)

    def json(self, name: str) -> dict[str, Any]:
        return parse(self.source(name).text(), Place(self._source.name, detail=name))


class Verification:
    """`problems` is empty if the evidence holds. `optimality` says what became of that claim.

    An open question is no problem of the evidence: it makes the result provisional.
    """

    def __init__(self, evidence: Evidence, budget: Budget) -> None:
        self._evidence, self._budget = evidence, budget
        self.problems = [f"{name} is damaged, or in the zip twice" for name in evidence.damaged]
        self.optimality = "not checked"
        self.tolerance = Decimal(0)  # of an optimality that is confirmed
        self.checked: Result | None = None
        self.questions: list[Question] = []
        self.warnings: list[str] = []
        try:
            self.problems += self._hashes(evidence.json(MANIFEST)["files"], MANIFEST)
            self.problems += self._unlisted()
            stored, options = evidence.json(RESULT), evidence.json(OPTIONS_FILE)
            self.problems += self._hashes(stored["sha256"], RESULT)
            self._result(self._study(options), stored, options)
        except InputError as error:
            if "upgrade apportion" in str(error) and not self.problems:
                raise
            self.problems.append(f"it cannot be read again: {error}")
        except (KeyError, TypeError, AttributeError, ValueError) as error:
            self.problems.append(f"a record is missing or malformed: {error}")

    def _hashes(self, recorded: dict[str, str], where: str) -> Iterator[str]:
        for name, digest in recorded.items():
            if name not in self._evidence.files:
                yield f"{name} is missing"
            elif sha256(self._evidence.files[name]) != digest:
                yield f"{name} was changed: its hash is not the one in {where}"

    def _unlisted(self) -> Iterator[str]:
        listed = {MANIFEST, *self._evidence.json(MANIFEST)["files"]}
        return (
            f"{name} is not in the manifest" for name in self._evidence.files if name not in listed
        )

    def _study(self, options: dict[str, Any]) -> Study:
        given = dict(options["study"])
        if any(re.sub(r"\W", "", name.casefold()) in _NAMES_A_FILE for name in given):
            raise ValueError(f"{OPTIONS_FILE} names a file outside the evidence")
        if sorted(options["inputs"]) != sorted(
            n for n in self._evidence.files if n.startswith("inputs/")
        ):
            self.problems.append(f"{OPTIONS_FILE} does not list exactly the files under inputs/")
        for role in ("baseline", "allocation"):  # an answer may be meant for one of these alone
            if role in options:
                given[role] = self._evidence.source(options[role], given.get("encoding"))
        inputs = [self._evidence.source(name, given.get("encoding")) for name in options["inputs"]]
        return read_sources(inputs, given)

    def _result(self, study: Study, stored: dict[str, Any], options: dict[str, Any]) -> None:
        if not stored["allocation"] and study.model.costs:
            again = self._solved(study, ["cost"])
            self.questions = again.questions
            self.problems.append(
                f"it holds no allocation; solved again, the study is {again.status}"
            )
            return
        levels = assignments_in(stored, Place(RESULT), study.model.standard)
        checked = check(study, levels, time_limit=self._budget, compare=False, try_answers=False)
        self.questions, warnings = open_questions(checked, stored, self._budget)
        # Each question is a warning too. These give way to what became of the questions.
        untried = set(map(str, checked.questions))
        warnings = [*(text for text in checked.warnings if text not in untried), *warnings]
        self.checked = checked = replace(checked, asked=self.questions, warnings=warnings)
        self.problems += (f"invalid: {v}" for v in checked.violations[:_MOST_VIOLATIONS])
        actual = checked.to_json()
        self.problems += (
            f"it gives a level to '{name}', which is a condition and lends no credit: {reason}"
            for name, reason in actual["conditions"].items()
            if name in stored["allocation"]
        )
        for field, label in _STORED_FIELDS.items():
            if stored[field] != actual[field]:
                values = f"is {stored[field]}, but should be {actual[field]}"
                self.problems.append(
                    f"the stored {label} {values if 'cost' in field else 'is wrong'}"
                )
        self._stand_alone(checked, stored)
        if not checked.valid:
            return
        if stored.get("claims_complete") and not checked.served_by(
            [c["pair"] for c in stored["claims"]], self._budget
        ):
            self.problems.append("the stored independence claims do not serve every cut set")
        if stored.get("claims_complete") is False:
            self.warnings.append(
                "the stored list of independence claims is incomplete: the allocation relies on "
                "more"
            )
        self._optimum(study, stored, options["solve"].get("objective", ["cost"]), checked)

    def _stand_alone(self, checked: Result, stored: dict[str, Any]) -> None:
        """Run this installation's check.py on the tables. The one in the evidence is never run."""
        files, tables = self._evidence.files, plain_tables(checked)
        if CHECKER not in files and tables.keys().isdisjoint(files):
            # Older evidence has no tables and no decompositions, so it gets tables, and no claims.
            bare = {"claims": [], "decompositions": [], "claims_complete": False}
            files = {**tables, RESULT: as_bytes(stored | bare)}
        elif files.get(CHECKER) != checker_source():
            self.warnings.append(
                f"its {CHECKER} is not this version's; compare them before you run it"
            )
        differing = [
            name
            for name, data in tables.items()
            if sorted(files.get(name, b"").splitlines()) != sorted(data.splitlines())
        ]
        if self._evidence.json(MANIFEST)["versions"].get("apportion") == _FIRST_VERSION:
            # That version left limits out of its tables. The allocation is held to all of them.
            for name in (name for name in _TABLES_OF_LIMITS if name in differing):
                if _rows_in(files.get(name, b"")) <= _rows_in(tables[name]):
                    differing.remove(name)
                    files = {**files, name: tables[name]}
                    self.warnings.append(
                        f"{name} lacks limits that the inputs give, as in all evidence of version "
                        f"{_FIRST_VERSION}; they were checked here, but its {CHECKER} misses them"
                    )
        self.problems += (f"{name} is not what the inputs give" for name in differing)
        try:
            faults = stand_alone.faults(files, time.monotonic() + self._budget.left / 2)
            self.problems += (f"{CHECKER}: {own}" for own in islice(faults, _MOST_VIOLATIONS))
        except TimeoutError:
            self.warnings.append(
                f"{CHECKER} could not decide in the time allowed; run it by itself"
            )

    def _solved(self, study: Study, objective: list[str]) -> Result:
        return solve(
            study, solver="maxsat", objective=objective, time_limit=self._budget, try_answers=False
        )

    def _optimum(
        self, study: Study, stored: dict[str, Any], objective: list[str], own: Result
    ) -> None:
        best = self._solved(study, objective)
        if not best.valid:
            self.optimality = "not confirmed in the time allowed"
            return
        ours = _scores(own, objective, len(stored.get("claims", ())))
        theirs = _scores(
            best, objective, len(best.claims().hazards) if "claims" in objective else 0
        )
        tolerance = best.tolerance
        if "cost" in objective and is_within_tolerance(stored, own, best):
            theirs[objective.index("cost")] = own.cost
            tolerance = max(tolerance, Decimal(str(stored["tolerance"])))
        if theirs < ours:
            self.optimality = f"no: a better allocation exists, at cost {for_json(best.cost)}"
            self.problems += ["it is stored as optimal, but a better allocation exists"] * (
                stored["status"] == "optimal"
            )
        else:
            self.optimality = (
                "confirmed" if best.status == "optimal" else "not confirmed in the time allowed"
            )
            if best.status == "optimal":
                self.tolerance = tolerance
        if (stored["lower_bound"] or 0) > (for_json(best.cost) or 0):
            self.problems.append("the stored lower bound is above the cost of a valid allocation")


def _rows_in(table: bytes) -> set[bytes]:
    return set(table.splitlines())


def _scores(result: Result, objective: list[str], claims: int) -> list[Any]:
    scores = {
        "cost": result.cost,
        "levels": sorted(result.ranks.values(), reverse=True),
        "claims": claims,
        "changes": len(result.changes),
    }
    return [scores[name] for name in objective]


def run(arguments: Namespace) -> int:
    """Print the verdict, and return the exit code."""
    budget = Budget(Budget.of(arguments.time_limit).left, progress)
    verification = Verification(Evidence(Source.read(Path(arguments.file))), budget)
    checked, problems = verification.checked, verification.problems
    questions = verification.questions
    cost = for_json(checked.cost) if checked else None
    warnings = [*(checked.warnings if checked else ()), *verification.warnings]
    if arguments.json:
        warnings += map(str, questions)
    for warning in warnings:
        say(f"warning: {warning}", aside=True)
    if arguments.json:
        print_json(
            {
                "format_version": FORMAT_VERSION,
                "valid": not problems,
                "provisional": bool(questions),
                "questions": [question.to_json() for question in questions],
                "cost": cost,
                "optimality_confirmed": verification.optimality == "confirmed" and not problems,
                "tolerance": for_json(verification.tolerance),
                "problems": problems,
                "warnings": warnings,
            }
        )
    elif problems or checked is None:
        say("\n  ".join(["The evidence FAILS:", *problems]))
        _print_questions(questions)
    else:
        say(checked.verdict(budget.part(_COUNTING_SECONDS)).text)
        _print_questions(questions)
        say()
        holds = "holds: the hashes match, and the checker accepts the allocation and its cost"
        facts = [("Evidence:", holds), ("Cost:", cost), ("Optimality:", verification.optimality)]
        if verification.tolerance:
            facts.append(("Tolerance:", shown(verification.tolerance)))
        print_table((), facts)
    is_strict = arguments.strict or (checked is not None and checked.study.strict)
    return 1 if problems or (is_strict and questions) else 0


def _print_questions(questions: list[Question]) -> None:
    """Print the questions without their answers, which `verify` does not take."""
    for number, question in enumerate(questions, 1):
        say(f"\nQuestion {number}. {question}")
