"""Start-up, listed cut sets and workbooks."""

import sys

import openpyxl

from harness import (
    APPORTION,
    BRAKING,
    DATA,
    PLAIN,
    braking_rows,
    copies,
    header,
    report,
    run,
    write_table,
)

READ_ONLY_PASS = """import openpyxl, sys
for sheet in openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True):
    print(sum(1 for row in sheet.iter_rows(values_only=True)))"""


def times(ours, theirs):
    return f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s"


def start(_folder):
    bare = run(sys.executable, "-c", "import numpy, pysat.solvers", repeats=15)
    for what, arguments, most in (
        ("--help", ["--help"], 1),
        ("HBSM1", ["solve", BRAKING / "hbsm1.csv"], 2),
    ):
        ours = run(*APPORTION, *arguments, repeats=15)
        assert ours.out
        report(
            f"{what} / importing numpy and python-sat",
            ours.seconds / bare.seconds,
            high=most,
            detail=times(ours, bare),
        )


def against_plain_models(folder):
    rows = braking_rows(3)
    table = write_table(folder / "hbsm3.csv", rows, max(map(len, rows)))
    flight = DATA / "dalculator" / "flight-control" / "MCS_nozones.seq"
    for file, flags in ((table, []), (flight, ["--target", "DAL A"])):
        cost = run(*APPORTION, "solve", file, *flags, "--json").json["cost"]
        for engine in ("cp-sat", "highs"):
            # In turns, so that both run under the same load.
            turns = [
                (run(*APPORTION, "solve", file, *flags), run(*PLAIN, engine, file))
                for _ in range(21)
            ]
            ours, theirs = (sorted(runs)[10] for runs in zip(*turns, strict=True))
            assert ours.out and theirs.json["cost"] == cost
            least = None if engine == "highs" else 4
            report(
                f"{file.name}: {engine} / apportion",
                theirs.seconds / ours.seconds,
                least,
                detail=times(ours, theirs),
            )


def tenfold(what, small, large):
    assert small.out and large.out
    report(f"{what}, time", large.seconds / small.seconds, high=12, detail=times(large, small))
    memory = f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB"
    report(f"{what}, memory", large.megabytes / small.megabytes, high=12, detail=memory)


def growth(folder):
    rows = braking_rows(3)

    def solved(count):
        table = write_table(folder / "big.csv", copies(rows, count), max(map(len, rows)))
        done = run(*APPORTION, "solve", table, "--json", repeats=2)
        assert done.json["status"] == "optimal"
        return done

    tenfold("5 to 50 copies of HBSM3", solved(5 * len(rows)), solved(50 * len(rows)))
    million = solved(1_000_000)
    tenfold("100,000 to 1,000,000 cut sets", solved(100_000), million)
    report("a million cut sets, GB", million.megabytes / 1024, high=1.5)


def workbook(folder):
    rows, runs = braking_rows(3), []
    for count in (10_000, 100_000):
        book = openpyxl.Workbook()
        book.active.append(header(max(map(len, rows))))
        for row in copies(rows, count):
            book.active.append(row)
        book.save(folder / "big.xlsx")
        runs.append(run(*APPORTION, "cutsets", folder / "big.xlsx", "--count", "--json", repeats=2))
        assert runs[-1].json["count"] == count
    theirs = run(sys.executable, "-c", READ_ONLY_PASS, folder / "big.xlsx", repeats=2)
    report(
        "100,000 rows / openpyxl's read-only pass",
        runs[1].seconds / theirs.seconds,
        high=1.5,
        detail=times(runs[1], theirs),
    )
    tenfold("10,000 to 100,000 rows", *runs)


def update(folder):
    """Workbooks with 100,000 rows of the user's: beside a small study, and as the study itself."""
    readings = [
        [f"P-{number}", f"T{number % 97}", number / 7, "mV", f"within limits {number}"]
        for number in range(100_000)
    ]
    sets = braking_rows(3)
    for what, rows, others in (
        ("other rows", braking_rows(1), readings),
        ("cut sets", list(copies(sets, 100_000)), []),
    ):
        book, path = openpyxl.Workbook(), folder / "own.xlsx"
        tables = [[header(max(map(len, rows))), *rows], [["Part no", "Test", "Reading"], *others]]
        for table in tables:
            sheet = book.create_sheet()
            for row in table:
                sheet.append(row)
        book.save(path)
        reading = run(*APPORTION, "solve", path, repeats=3)
        updating = run(*APPORTION, "solve", path, "-o", path, repeats=3)
        assert reading.out and updating.out
        ratio, detail = updating.seconds / reading.seconds, times(updating, reading)
        report(f"100,000 {what}: updating / solving alone", ratio, high=1.5, detail=detail)
