"""The checks that do not rest on apportion, on the Aralia trees."""

import random
import sys
import zipfile
from dataclasses import replace

from lxml import etree

import apportion
from harness import HERE, report, run, vehicle
from trees import TREES


def _scram_finds(result, folder):
    apportion.export(result, f"witness:{folder}/w.xml")
    found = run("scram", "-l", 3, folder / "w.xml", "-o", folder / "r.xml", limit=120)
    products = etree.parse(folder / "r.xml").iter("sum-of-products")
    (folder / "r.xml").unlink()
    return sum(int(own.get("products")) for own in products) > 0, found.seconds


def witness(folder):
    studies = [apportion.load(tree, target="ASIL D") for tree in TREES]
    plain = [s for s in studies if all(g.kind not in ("not", "xor") for g in s.gates.values())]
    plain.append(apportion.load(*vehicle(100, 1, folder), by="component"))
    right, longest = 0, 0
    for result in map(apportion.solve, plain):
        raised = [element for element, rank in result.ranks.items() if rank]
        chosen = random.Random(1).sample(raised, min(3, len(raised)))
        lowered = [replace(result, ranks={**result.ranks, e: result.ranks[e] - 1}) for e in chosen]
        found, seconds = zip(
            *(_scram_finds(own, folder) for own in (result, *lowered)), strict=True
        )
        right, longest = right + (not found[0] and all(found[1:])), max(longest, seconds[0])
    detail = f"the longest confirmation took {longest:.1f} s"
    report("studies on which SCRAM tells valid from lowered", right, len(plain), detail=detail)


def stand_alone(folder):
    for target, least in (("ASIL D", len(TREES)), ("DAL A", 29)):
        runs = {}
        for tree in TREES:
            apportion.export(apportion.solve(apportion.load(tree, target=target)), folder / "e.zip")
            zipfile.ZipFile(folder / "e.zip").extractall(folder / target / tree.stem)
            runs[tree.stem] = run(
                sys.executable, "-I", "-S", folder / target / tree.stem / "check.py", limit=120
            )
        slow = ", ".join(f"{n} {own.seconds:.0f} s" for n, own in runs.items() if own.seconds > 5)
        decided = [own for own in runs.values() if "claims suffice" in own.out]
        report(f"{target}: decided by check.py in 120 s", len(decided), least, detail=slow)
        quick = sum(own.seconds <= 10 for own in decided)
        report(f"{target}: in 10 s", quick, 29 if target == "ASIL D" else None)


def bound(folder):
    left = []
    for tree in TREES:
        result = apportion.solve(apportion.load(tree, target="ASIL D"))
        if apportion.export(result, f"bound:{folder}/b.opb"):
            left.append(f"{tree.stem} (not tight in 20 s)")
            continue
        theirs = run(sys.executable, HERE / "solve_opb.py", folder / "b.opb", limit=60)
        left += [] if theirs.out.strip() == str(result.cost) else [tree.stem]
    solved = len(TREES) - len(left)
    report("bounds that CP-SAT solves to our cost", solved, 20, detail=f"left: {', '.join(left)}")
