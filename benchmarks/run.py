"""Measure apportion beside its alternatives: python benchmarks/run.py [PART ...]

Exits with 1 if a target is missed. Needs Linux, the `bench` extra, scram and chromium.
"""

import compileall
import sys
import tempfile
from pathlib import Path

import analyses
import harness
import lists
import methods
import outside
import page
import questions
import trees
import vehicles

PARTS = {
    "start": lists.start,
    "lists": lists.against_plain_models,
    "growth": lists.growth,
    "audit": questions.audit,
    "trying": questions.trying,
    "workbook": lists.workbook,
    "update": lists.update,
    "heuristics": methods.heuristics,
    "counting": methods.counting,
    "architecture": methods.architecture,
    "aralia": trees.aralia,
    "own-costs": trees.own_costs,
    "time-limit": trees.time_limit,
    "longer-limits": trees.longer_limits,
    "vehicles": vehicles.asil,
    "long-costs": vehicles.long_costs,
    "dal-vehicles": vehicles.dal,
    "votes": vehicles.votes,
    "claims": vehicles.claims,
    "page": page.answers,
    "resources": analyses.resources,
    "budgets": analyses.budgets,
    "outputs": trees.outputs,
    "witness": outside.witness,
    "stand-alone": outside.stand_alone,
    "bound": outside.bound,
    "pipeline": trees.pipeline,
}


def main(names):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"unknown part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    print(harness.hardware())
    # An installed package has its bytecode, and a checkout may not.
    for package in ("core", "adapters", "plugins"):
        compileall.compile_dir(harness.HERE.parent / package, quiet=1)
    for name in names or PARTS:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))
    return int(bool(harness.missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
