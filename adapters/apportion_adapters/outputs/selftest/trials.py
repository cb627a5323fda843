"""The trials. Each runs in an empty folder, and says in words what it found."""

from __future__ import annotations

import subprocess
import sys
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations, product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import apportion
from apportion import Gate, Hazard, Result, Study
from apportion.sdk import Budget, Source, bottom_up, read_sources, top_gates, true_gates
from apportion_adapters.outputs.evidence.contents import CHECKER, RESULT
from apportion_adapters.outputs.evidence.verify import Evidence, Verification
from apportion_adapters.outputs.witness.tree import Witness

# The one-wheel braking system of L. P. da Silva Azevedo, "Scalable Allocation of Safety Integrity
# Levels in Automotive Systems", 2015, whose optimum is published there.
_BRAKES = """\
Gate,Type,ASIL,Inputs
NoBraking,OR,D,Pedal.O; PedalOutputs; Buses; Brakes
WrongBraking,OR,A,Demand; Aux.V; Main.V; Node.V1; Node.V2; Emb.V; Iwm.V; EmbPower.V; IwmPower.V
PedalOutputs,AND,,Unit.O1; Unit.O2
Buses,AND,,Bus1.O; Bus2.O
Brakes,AND,,Friction; Motor
Friction,OR,,Aux.O; Node.O1; EmbPower.O; Emb.O
Motor,OR,,Main.O; Node.O2; IwmPower.O; Iwm.O
Demand,OR,,Pedal.V; Unit.V1; Backup
Backup,AND,,First; Unit.V2
First,OR,,Pedal.O; Unit.O1
"""
_PAIR = "Hazard,{0},Event 1,Event 2\nH,{1},a,b\n"


class Trial(NamedTuple):
    """`kind` is "known answer" or "seeded fault"."""

    kind: str
    title: str
    run: Callable[[Path], str]
    expected: str


def _study(*tables: str, **options: Any) -> Study:
    return read_sources([Source(f"{n}.csv", t.encode()) for n, t in enumerate(tables)], options)


def _optimum(*tables: str, **options: Any) -> Callable[[Path], str]:
    return lambda _folder: _in_brief(apportion.solve(_study(*tables, **options)))


def _in_brief(result: Result) -> str:
    return f"{result.status} at {result.cost}"


def _against_trying_everything(_folder: Path) -> str:
    random, events, agreeing = Random(1), "abcd", 0
    for _ in range(25):
        vote, target = random.randint(1, 3), random.randint(1, 4)
        inputs, pair = random.sample(events, 3), random.sample(events, 2)
        costs = sorted(random.sample(range(60), 5))
        gates = {"V": Gate("atleast", inputs, k=vote), "P": Gate("and", pair)}
        gates["Top"] = Gate("or", gates=["V", "P"])
        study = Study(hazards=[Hazard("H", target, gate="Top")], gates=gates, costs=costs)
        named, sets = sorted({*inputs, *pair}), [*combinations(inputs, vote), pair]
        least = min(
            sum(costs[rank] for rank in ranks)
            for ranks in product(range(5), repeat=len(named))
            if all(sum(ranks[named.index(e)] for e in own) >= target for own in sets)
        )
        agreeing += apportion.solve(replace(study, standard="asil")).cost == least
    return f"{agreeing} agree"


def _through_a_workbook(folder: Path) -> str:
    apportion.export(apportion.solve(_study(_BRAKES)), folder / "a.xlsx")
    return _in_brief(apportion.solve(apportion.load(folder / "a.xlsx")))


def _lowered() -> list[Result]:
    """The braking system's optimum, with each element in turn one level lower."""
    study = _study(_BRAKES)
    best = apportion.solve(study).ranks
    lowered = ({**best, name: rank - 1} for name, rank in best.items() if rank)
    return [apportion.check(study, ranks, compare=False) for ranks in lowered]


def _caught_by_check(_folder: Path) -> str:
    results = _lowered()
    return f"{sum(not own.valid for own in results)} of {len(results)} caught"


def _witness_orders(_folder: Path) -> str:
    def has_short_cut_set(result: Result) -> bool:
        witness = Witness(result)
        ordered = {name: witness.gates[name] for name in bottom_up(witness.gates, witness.gates)}
        if not true_gates(ordered).isdisjoint(top_gates(ordered)):
            return True  # the empty cut set
        study = Study(hazards=(), gates=witness.gates, max_order=witness.order)
        return any(apportion.cut_sets(study, count_only=True).counts.values())

    best, results = apportion.solve(_study(_BRAKES)), _lowered()
    caught = sum(map(has_short_cut_set, results))
    return f"{caught} of {len(results)} caught, {has_short_cut_set(best):d} false alarms"


def _stand_alone(folder: Path, change: tuple[str, str, str] | None = None) -> str:
    """Run check.py in a Python that cannot import apportion, after a change to one file."""
    apportion.export(apportion.solve(_study(_BRAKES)), folder / "e.zip")
    with zipfile.ZipFile(folder / "e.zip") as archive:
        archive.extractall(folder / "e")
    if change:
        path = folder / "e" / change[0]
        path.write_bytes(path.read_bytes().replace(change[1].encode(), change[2].encode()))
    done = subprocess.run(
        [sys.executable, "-I", "-S", CHECKER], cwd=folder / "e", capture_output=True
    )
    faults = [own for own in done.stdout.decode().splitlines() if own.startswith("FAILS")]
    is_named = any("missing or changed" not in fault for fault in faults)
    return f"exit code {done.returncode}" + ", and the fault is named" * is_named


def _verified(folder: Path, is_altered: bool) -> str:
    apportion.export(apportion.solve(_study(_BRAKES)), folder / "e.zip")
    evidence = Evidence(Source.read(folder / "e.zip"))
    if is_altered:
        evidence.files[RESULT] = evidence.files[RESULT].replace(b'"D"', b'"C"')
    return "fails" if Verification(evidence, Budget(60)).problems else "holds"


def _refused(table: str) -> Callable[[Path], str]:
    def run(_folder: Path) -> str:
        try:
            return _in_brief(apportion.solve(_study(table)))
        except apportion.InputError:
            return "refused"

    return run


_ASIL_D, _DAL_A = _PAIR.format("ASIL", "D"), _PAIR.format("DAL", "A")
_GROUP, _REJECTED = "Group,Element\nG,a\nG,b\n", "Side 1,Side 2,Status\na,b,rejected\n"
_NAMED = "exit code 1, and the fault is named"
_KNOWN_ANSWERS: list[tuple[str, Callable[[Path], str], str]] = [
    ("the published braking system", _optimum(_BRAKES), "optimal at 390"),
    ("the same through a workbook", _through_a_workbook, "optimal at 390"),
    ("ASIL D as B + B", _optimum(_ASIL_D), "optimal at 40"),
    ("a dependent pair, both at D", _optimum(_ASIL_D, _GROUP), "optimal at 100"),
    ("a rejected claim, both at D", _optimum(_ASIL_D, _REJECTED), "optimal at 100"),
    ("a condition, which lends no credit", _optimum(_ASIL_D, condition="b"), "optimal at 50"),
    ("DAL A by option 1, as A + C", _optimum(_DAL_A, dal_rule="option1"), "optimal at 302"),
    ("DAL A by option 2, as B + B", _optimum(_DAL_A, dal_rule="option2"), "optimal at 314"),
    ("25 random trees against trying everything", _against_trying_everything, "25 agree"),
    ("check.py on sound evidence", _stand_alone, "exit code 0"),
    ("verify on sound evidence", partial(_verified, is_altered=False), "holds"),
]
_SEEDED_FAULTS: list[tuple[str, Callable[[Path], str], str]] = [
    ("each level one lower, for check", _caught_by_check, "23 of 23 caught"),
    ("the same, for the witness tree", _witness_orders, "23 of 23 caught, 0 false alarms"),
    *(
        (f"{what}, for check.py", partial(_stand_alone, change=change), _NAMED)
        for what, change in (
            ("a lowered level", ("tables/allocation.csv", "Bus1.O,B", "Bus1.O,A")),
            ("a wrong cost", (RESULT, '"cost": 390', '"cost": 380')),
            ("an AND turned into an OR", ("tables/gates.csv", "Buses,and", "Buses,or")),
            ("a claim on the wrong element", (RESULT, '"Bus2.O"\n', '"Aux.V"\n')),
            ("a row added to the bound", ("bound.opb", "min:", "+1 x5 >= 1 ;\nmin:")),
        )
    ),
    ("a lowered level, for verify", partial(_verified, is_altered=True), "fails"),
    ("a hazard with no target", _refused("Hazard,ASIL,Event 1\nH,D,a\nK,,b\n"), "refused"),
    ("one event in two spellings", _refused(_ASIL_D.replace("a,b", "Pump,pump")), "refused"),
]
TRIALS = [
    *(Trial("known answer", *own) for own in _KNOWN_ANSWERS),
    *(Trial("seeded fault", *own) for own in _SEEDED_FAULTS),
]
