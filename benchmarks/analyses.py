"""`resources` against a plain CP-SAT model, and `budget` on the industrial trees."""

import sys
from statistics import median

from harness import APPORTION, DATA, HERE, report, run
from trees import TREES


def resources(_folder):
    folder = DATA / "dalculator" / "flight-control"
    commands, sequences, udef = (next(folder.glob(f"*.{own}")) for own in ("txt", "seq", "udef"))
    pairs = []
    for _ in range(7):
        ours = run(*APPORTION, "resources", commands, "--json")
        plain = run(sys.executable, HERE / "plain_resources.py", sequences, udef, 3)
        counts = [len(ours.json[key]) for key in ("resources", "independent")]
        assert ours.json["status"] == "optimal" and plain.json == {"proven": True, "counts": counts}
        pairs.append((plain.seconds / ours.seconds, ours.seconds, plain.seconds))
    ratio, *seconds = median(pairs)
    detail = "{:.2f} s against {:.2f} s".format(*seconds)
    report("flight control: plain CP-SAT / apportion", ratio, low=1, detail=detail)


def budgets(_folder):
    flags = "--probability=1e-9", "--time-limit=20", "--json"
    runs = {tree.stem: run(*APPORTION, "budget", tree, *flags) for tree in TREES}
    others = [name for name, own in runs.items() if own.json.get("status") != "optimal"]
    report(f"optimal in 20 s, of {len(runs)}", len(runs) - len(others), detail=f"not {others}")
    report("longest run, s", max(own.seconds for own in runs.values()), high=22)
