"""The heuristics, enumeration and architecture analysis."""

import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import replace
from statistics import fmean

import apportion
from apportion import sdk
from apportion_plugins.architecture.analysis import analyse
from apportion_plugins.architecture.reading import read_model
from apportion_plugins.architecture.transform import expand
from harness import APPORTION, BRAKING, DATA, PLAIN, SCALES, braking_rows, report, run, write_table

SEEDS = 50


def cp_sat_seconds(folder):
    """The solve alone: without starting Python, reading, or building the model."""
    rows = braking_rows(3)
    table = write_table(folder / "hbsm3.csv", rows, max(map(len, rows)))
    return table, min(run(*PLAIN, "cp-sat", table).json["seconds"] for _ in range(3))


def seeded_runs(task):
    """For each seed: whether it found the optimum, its search time, and the whole call's time."""
    solver, file, scale = task
    study = apportion.load(file, costs=scale)
    best = apportion.solve(study)
    assert best.status == "optimal"
    apportion.solve(study, solver=solver)
    found = []
    for seed in range(SEEDS):
        start, stopwatch = time.perf_counter(), Stopwatch()
        cost = apportion.solve(study, solver=solver, seed=seed, executor=stopwatch).cost
        found.append((cost == best.cost, stopwatch.seconds, time.perf_counter() - start))
    return found


class Stopwatch(Executor):
    """Runs each sub-problem at once, and adds up the time."""

    seconds = 0.0

    def submit(self, function, *arguments):
        start, future = time.perf_counter(), Future()
        future.set_result(function(*arguments))
        self.seconds += time.perf_counter() - start
        return future


def heuristics(folder):
    _, plain = cp_sat_seconds(folder)
    files = [
        write_table(folder / f"{n}.csv", rows := braking_rows(n), max(map(len, rows)))
        for n in (1, 2, 3)
    ]
    brake = DATA / "dalculator" / "wheel-brake"
    wheel = apportion.load(
        *sorted(brake.glob("*_4.seq")), *sorted(brake.glob("*.udef")), target="A"
    )
    wheel = replace(wheel, targets={"": "A", "FC_Loss_of_Braking": "B"})
    for solver in ("tabu", "genetic", "swarm"):
        with ProcessPoolExecutor(2) as pool:
            tasks = [(solver, file, scale) for file in files for scale in SCALES]
            hits, seconds, whole = zip(
                *(r for runs in pool.map(seeded_runs, tasks) for r in runs), strict=True
            )
        report(
            f"{solver}: runs of {len(hits)} at the optimum",
            sum(hits),
            600 if solver == "tabu" else 570,
        )
        detail = f"mean {fmean(seconds):.3f} s, CP-SAT {plain:.2f} s"
        if solver == "tabu":
            report(
                "tabu: mean search / CP-SAT solve", fmean(seconds) / plain, high=0.1, detail=detail
            )
        else:
            report(f"{solver}: longest run, s", max(whole), high=4, detail=detail)
        costs = [apportion.solve(wheel, solver=solver, seed=seed).cost for seed in range(5)]
        report(f"{solver}: seeds of 5 at the wheel brake's 12260", costs.count(12260), 5)


def counting(folder):
    table, plain = cp_sat_seconds(folder)
    for file in (table, BRAKING / "hbsm3.csv"):
        ours = run(*APPORTION, "enumerate", file, "--kind=minimal", "--count", "--json", repeats=3)
        assert ours.json["count"] == 411_250
        what = f"counting HBSM3 from {'cut sets' if file == table else 'the tree'} / CP-SAT solve"
        report(
            what, ours.seconds / plain, high=1, detail=f"{ours.seconds:.2f} s against {plain:.2f} s"
        )


def chain_of_blocks(count):
    kinds = {"s": "sensor", "c": "communication"}
    for number in range(count):
        kinds |= {f"f{number}": "functional", f"c{number}": "communication"}
    kinds["a"] = "actuator"
    nodes = "".join(f'{name} = {{ type = "{kind}", asil = "D" }}\n' for name, kind in kinds.items())
    model = read_model(
        sdk.Source("chain", f'edges = ["{" -> ".join(kinds)}"]\n[nodes]\n{nodes}'.encode())
    )
    for number in range(count):
        model = expand(model, f"f{number}")
    return model


def architecture(_folder):
    def seconds(model):
        start = time.perf_counter()
        assert not analyse(replace(model), sdk.Budget(60)).problems
        return time.perf_counter() - start

    small, large = (min(map(seconds, [chain_of_blocks(count)] * 30)) for count in (5, 50))
    report(
        "50 blocks / 5 blocks, analysis alone",
        large / small,
        high=12,
        detail=f"{large * 1000:.0f} ms against {small * 1000:.1f} ms",
    )
