"""The Aralia fault trees, one process at a time."""

import csv
import random
import time
from statistics import geometric_mean

import apportion
from harness import APPORTION, DATA, PLAIN, SCALES, report, run, vehicle

TREES = sorted((DATA / "aralia").glob("*.xml"))
ASIL_D = ["--target", "ASIL D"]
LIMIT, MOST_LISTED = 60, 600_000


def known():
    with open(DATA.parent / "design" / "aralia-optima.csv", newline="") as file:
        return {row["tree"]: row for row in csv.DictReader(file)}


def solved(tree, title, *arguments):
    done = run(*APPORTION, "solve", tree, *arguments, "--json")
    result = done.json
    assert result["valid"], tree
    if result["status"] != "optimal" or done.seconds > 5:
        figures = f"{result['status']} {result['cost']}, bound {result['lower_bound']}"
        print(f"       {tree.stem}, {title}: {figures}, {done.seconds:.1f} s", flush=True)
    return done


def summarise(title, runs, least=None):
    report(
        f"{title}: proven of {len(runs)}", sum(r.json["status"] == "optimal" for r in runs), least
    )
    gap = max(100 * (r.json["cost"] / max(1, r.json["lower_bound"]) - 1) for r in runs)
    report(f"{title}: largest gap above the bound, %", gap, high=5 if least else None)


def aralia(_folder):
    optima, everything = known(), []
    for scale in SCALES:
        runs = [solved(tree, scale, *ASIL_D, "--costs", scale) for tree in TREES]
        for tree, done in zip(TREES, runs, strict=True):
            if optimum := optima[tree.stem].get(scale):
                assert done.json["lower_bound"] <= int(optimum) <= done.json["cost"], tree
        summarise(scale, runs, 31 if scale == "experiential-1" else None)
        everything += runs
    summarise("four scales", everything, 112)
    dal = [solved(tree, "DAL A", "--target", "DAL A") for tree in TREES]
    summarise("DAL A", dal, 31)
    report("longest run, s", max(r.seconds for r in everything + dal), high=LIMIT)
    report("most memory, GB", max(r.megabytes for r in everything + dal) / 1024, high=2)


def own_costs(folder):
    runs, generator = [], random.Random(0)
    for tree in TREES:
        events = apportion.load(tree, target="ASIL D").model.elements
        rows = (
            ",".join(map(str, [e, 0, *sorted(generator.sample(range(1, 250), 4))])) for e in events
        )
        (folder / "costs.csv").write_text("\n".join(["Element,QM,A,B,C,D", *rows, ""]))
        runs.append(solved(tree, "own costs", folder / "costs.csv", *ASIL_D))
    summarise("random costs for each event", runs, 31)


def time_limit(_folder):
    overruns = []
    for target in ("ASIL D", "DAL A"):
        for seconds in (0, 1, 4):
            for tree in TREES:
                done = run(
                    *APPORTION, "solve", tree, "--target", target, "--time-limit", seconds, "--json"
                )
                assert done.json["valid"], tree
                overruns.append(
                    (done.seconds - seconds, f"{tree.stem}, {target}, limit {seconds} s")
                )
    report("longest overrun, s", max(overruns)[0], high=2, detail=max(overruns)[1])


def longer_limits(_folder):
    """The two trees that are not proven at DAL A: does more time ever give a dearer result?"""
    for name in ("cea9601", "das9701"):
        command = [*APPORTION, "solve", DATA / "aralia" / f"{name}.xml", "--target=DAL A", "--json"]
        costs = [run(*command, f"--time-limit={s}").json["cost"] for s in (2, 5, 10, 20, 40, 60)]
        in_order = costs == sorted(costs, reverse=True)
        report(f"{name}: no longer limit is dearer", in_order, low=1, detail=costs)


def pipeline(folder):
    """scram lists the cut sets, and CP-SAT solves them, within 60 s together."""
    ratios, optima = [], known()
    for tree in TREES:
        if not 0 < int(optima[tree.stem]["minimal cut sets"] or 0) <= MOST_LISTED:
            continue
        listing = run(
            "scram", "--bdd", "--limit-order", 99, tree, "-o", folder / "sets.xml", limit=LIMIT
        )
        left = max(0.1, LIMIT - listing.seconds)
        solving = run(*PLAIN, "cp-sat", folder / "sets.xml", left, limit=left)
        if not solving.json.get("proven"):
            print(f"       {tree.stem}: the pipeline does not prove it", flush=True)
            continue
        ours = run(*APPORTION, "solve", tree, *ASIL_D, "--json", repeats=2)
        assert (ours.json["status"], ours.json["cost"]) == ("optimal", solving.json["cost"]), tree
        ratios.append((listing.seconds + solving.seconds) / ours.seconds)
        print(
            f"       {tree.stem}: {listing.seconds + solving.seconds:.1f} "
            f"s against {ours.seconds:.2f} s",
            flush=True,
        )
    report(
        f"pipeline / apportion, geometric mean of {len(ratios)} trees", geometric_mean(ratios), 10
    )


def outputs(folder):
    """What the register, the report, the workbook and the evidence add to a solve."""
    studies = {tree.stem: ([tree], {"target": "ASIL D"}) for tree in TREES}
    studies["100 goals"] = (vehicle(100, 1, folder), {"by": "component"})
    seconds, complete = {}, 0
    for name, (files, options) in studies.items():
        result = apportion.solve(apportion.load(*files, **options))
        start = time.perf_counter()
        for output in (
            "register:{}/out.csv",
            "{}/out.xlsx",
            "{}/out.html",
            "{}/out.zip",
            "{}/out.json",
        ):
            apportion.export(result, output.format(folder))
        seconds[name] = time.perf_counter() - start
        complete += result.register().complete
    report("studies whose decompositions are complete", complete, low=len(studies))
    slowest = sorted(seconds, key=seconds.get)[:-4:-1]
    detail = ", ".join(f"{name} {seconds[name]:.1f} s" for name in slowest)
    report("all outputs beyond the solve, longest, s", seconds[slowest[0]], high=15, detail=detail)
