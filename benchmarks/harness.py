"""Running whole processes, and reporting ratios against their targets."""

import csv
import json
import os
import platform
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import apportion

HERE = Path(__file__).parent
BRAKING = HERE.parent / "samples" / "braking"
DATA = HERE.parent.parent / "shared" / "data"
TOOLS = DATA.parent / "tools"
APPORTION = [sys.executable, "-m", "apportion"]
PLAIN = [sys.executable, HERE / "plain.py"]
SCALES = ["linear", "experiential-1", "experiential-2", "logarithmic"]
missed = []


class Run(NamedTuple):
    seconds: float
    megabytes: float
    out: str

    @property
    def json(self):
        return json.loads(self.out or "{}")


def run(*command, repeats=1, limit=600):
    """The fastest of some runs, with its peak memory. A run that fails has no output."""
    runs = []
    for _ in range(repeats):
        measured = map(str, [sys.executable, HERE / "measure.py", limit, *command])
        done = subprocess.run([*measured], capture_output=True, text=True, check=True)
        seconds, megabytes, status = map(float, done.stderr.split())
        runs.append(Run(seconds, megabytes, "" if status else done.stdout))
    return min(runs)


def report(what, value, low=None, high=None, detail=""):
    met = (low is None or value >= low) and (high is None or value <= high)
    target = f" (target {'>=' if high is None else '<='} {low or high})" if low or high else ""
    print(f"{'ok    ' if met else 'MISSED'} {what}: {value:.3g}{target}  {detail}", flush=True)
    missed.extend([] if met else [what])


def hardware():
    return f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def braking_rows(number):
    """Hazard, ASIL and events of each cut set of a braking model."""
    study = apportion.load(BRAKING / f"hbsm{number}.csv")
    targets = {hazard.name: hazard.target for hazard in study.hazards if hazard.target}
    found = apportion.cut_sets(study).hazards
    return [[name, targets[name], *events] for name, sets in found.items() for events in sets]


def copies(rows, count):
    """Renamed copies of some rows, cut off at a count."""
    for number in range(count):
        copy, (hazard, level, *events) = number // len(rows), rows[number % len(rows)]
        yield [f"{hazard}-{copy}", level, *(f"c{copy}-{event}" for event in events)]


def header(width):
    return ["Hazard", "ASIL", *(f"Event {number + 1}" for number in range(width - 2))]


def write_table(path, rows, width):
    with open(path, "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header(width))
        writer.writerows(row + [""] * (width - len(row)) for row in rows)
    return path


def vehicle(goals, seed, folder, standard="asil"):
    """The tables of a generated study with so many safety goals."""
    folder /= f"vehicle-{goals}-{seed}-{standard}"
    run(sys.executable, TOOLS / "vehicle.py", goals, seed, folder, standard)
    return sorted(folder.iterdir())
