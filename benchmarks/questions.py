"""What the audit of tables, and the trying of answers, cost."""

import csv
import sys
import time

import apportion
from harness import APPORTION, BRAKING, report, run
from lists import tenfold

READ = """import sys
from apportion.reading.loading import read_files
print(len(read_files(sys.argv[1:], {}).questions))"""


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def untidy_tree(folder, size):
    """Write a tree, and a list of its events with an unknown column and a comment on each."""
    gates = [("Gate", "Type", "ASIL", "Input 1", "Input 2")]
    for number in range(1, size + 1):
        below = (f"G{n}" if n <= size else f"BE-{n}" for n in (2 * number, 2 * number + 1))
        gates.append((f"G{number}", "OR" if number % 3 else "AND", "D" * (number == 1), *below))
    events = range(size + 1, 2 * size + 2)
    parts = [(f"BE-{n}", f"U{n % 97}", f"Checked on bench {n} in May") for n in events]
    return [
        write(folder / "gates.csv", gates),
        write(folder / "parts.csv", [("Event", "Board", "Comment"), *parts]),
    ]


def audit(folder):
    def read(size):
        return run(sys.executable, "-c", READ, *untidy_tree(folder, size), repeats=2)

    tenfold("reading 4,000 to 40,000 gates with an audit", read(4_000), read(40_000))


def trying(folder):
    def seconds(try_answers):
        study, started = apportion.load(BRAKING / "hbsm3.csv"), time.process_time()
        apportion.solve(study, try_answers=try_answers)
        return time.process_time() - started

    turns = [(seconds(True), seconds(False)) for _ in range(9)]
    tried, untried = map(min, zip(*turns, strict=True))
    report("clean input: with trying / without", tried / untried, high=1.2)
    limit = 10
    files = untidy_tree(folder, 4_000)
    done = run(*APPORTION, "solve", *files, "--time-limit", limit, "--json")
    assert done.json["provisional"]
    report("4,000 gates with questions: time / time limit", done.seconds / limit, high=1.05)
