"""Whole vehicles against the lazy CP-SAT script, and wide votes."""

import csv
import random
import sys
from statistics import median

from harness import APPORTION, TOOLS, report, run, vehicle

PEER_LIMIT = 60
TURNS = 3
LONG_COSTS = {
    "one cost with a third": lambda cost, _draw, is_first: cost + 1 / 3 if is_first else cost,
    "twelfths": lambda cost, _draw, _is_first: cost / 12,
    "no common unit": lambda cost, draw, _is_first: cost * draw.uniform(0.999, 1.001),
    "near 1e8": lambda cost, draw, _is_first: cost * 10**7 + draw.randrange(100),
}


def solved(goals, seed, folder, standard="asil", *flags):
    files = vehicle(goals, seed, folder, standard)
    done = run(*APPORTION, "solve", *files, "--by=component", "--json", *flags)
    assert done.json["valid"]
    return done


def gap(done):
    return 100 * (done.json["cost"] / done.json["lower_bound"] - 1)


def figures(done):
    own = done.json
    return (
        f"cost {own['cost']}, bound {own['lower_bound']}, {done.seconds:.1f} s, "
        f"{done.megabytes:.0f} MB"
    )


def asil(folder):
    for goals in (100, 300):
        for seed in (1, 2, 3):
            ours = solved(goals, seed, folder)
            peer = run(sys.executable, TOOLS / "lazy_cpsat.py", goals, seed, "asil", PEER_LIMIT)
            is_proven = peer.json["status"] == "optimal"
            assert not is_proven or peer.json["cost"] <= ours.json["cost"]
            ratio = peer.seconds / ours.seconds * (ours.json["status"] == "optimal")
            detail = f"{figures(ours)}; the peer: {peer.json['status']}, {peer.seconds:.1f} s"
            report(f"{goals} goals, seed {seed}: times as fast", ratio, 2, detail=detail)
    long, short = solved(1000, 1, folder), solved(1000, 1, folder, "asil", "--time-limit=10")
    report("1,000 goals: % above the bound", gap(long), high=3, detail=figures(long))
    more = 100 * (short.json["cost"] / long.json["cost"] - 1)
    report("1,000 goals in 10 s: % above that cost", more, high=15, detail=figures(short))


def long_costs(folder):
    """The same vehicles with costs as a spreadsheet's formulas give them, against whole costs."""
    for goals, seed in ((100, 1), (100, 2), (300, 1)):
        costs, gates = vehicle(goals, seed, folder)
        with open(costs, newline="") as file:
            titles, *rows = csv.reader(file)
        commands = {}
        for kind, change in {"whole": lambda cost, _draw, _is_first: cost, **LONG_COSTS}.items():
            draw, changed = random.Random(1), folder / f"{kind}.csv"
            with open(changed, "w", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(titles)
                for row, (name, free, *wholes) in enumerate(rows):
                    long = (change(int(c), draw, row == n == 0) for n, c in enumerate(wholes))
                    writer.writerow([name, free, *(f"{cost:.15g}" for cost in long)])
            commands[kind] = [*APPORTION, "solve", gates, changed, "--by=component", "--json"]
        turns = [{kind: run(*commands[kind]) for kind in commands} for _ in range(TURNS)]
        for kind in LONG_COSTS:
            result = turns[0][kind].json
            assert result["status"] == "optimal", kind
            ratio = median(turn[kind].seconds / turn["whole"].seconds for turn in turns)
            detail = f"tolerance {result['tolerance'] / result['cost']:.0e} of the cost"
            what = f"{goals} goals, seed {seed}, {kind}: times as long as whole costs"
            report(what, ratio, high=1.5, detail=detail)


def dal(folder):
    runs = [solved(100, seed, folder, "dal") for seed in (1, 2, 3)]
    proven = sum(own.json["status"] == "optimal" for own in runs)
    report("100 goals: proven of 3", proven, 3, detail="; ".join(map(figures, runs)))
    large = solved(300, 1, folder, "dal")
    report("300 goals: % above the bound", gap(large), high=1, detail=figures(large))


def votes(folder):
    draw, runs = random.Random(1), []
    for vote, count in ((10, 96), (100, 200), (300, 600)):
        names, tree, costs = [f"c{n}" for n in range(count)], folder / "t.csv", folder / "c.csv"
        tree.write_text(f"Gate,Type,ASIL,Inputs\nTop,{vote} of {count},D,{';'.join(names)}\n")
        rows = ([name, 0, *sorted(draw.sample(range(1, 100), 4))] for name in names)
        costs.write_text(
            "".join(f"{','.join(map(str, r))}\n" for r in [["Element", "QM", *"ABCD"], *rows])
        )
        runs += [run(*APPORTION, "solve", *own, "--json") for own in ([tree], [tree, costs])]
    assert all(own.json["status"] == "optimal" for own in runs)
    report("wide votes: longest proof, s", max(own.seconds for own in runs), high=2)


def claims(folder):
    files, flags = vehicle(30, 1, folder), ["--by=component", "--time-limit=10", "--json"]
    for command in (["solve", "--objective=cost,claims"], ["tradeoff"]):
        done = run(*APPORTION, *command, *files, *flags)
        assert done.json
        detail = f"{done.megabytes:.0f} MB"
        report(f"{' '.join(command)} on 30 goals, s", done.seconds, high=12, detail=detail)
