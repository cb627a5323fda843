"""`resources`, independent triples, and DALculator's command files."""

from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings

import apportion
from apportion import Element, Group, Hazard, Study
from apportion.sdk import Budget
from apportion_plugins import resources
from apportion_plugins.resources.demands import Placement
from apportion_plugins.resources.searching import Outcome, Search
from random_studies import randoms

SETS = "Hazard,Event 1,Event 2,Event 3\nH,a,b,\nH,b,c,\nH,a,c,d\n"
SEQUENCES = "products(MCS('Lost')) =\n{'a.x', 'b.x'}\n{'a.x', 'c.x', 'd.x'}\nend\n"


def counts(run):
    assert run.json["status"] == "optimal", run
    return len(run.json["resources"]), len(run.json["independent"])


def test_the_known_answers(cli, data):
    display = data / "dalculator" / "display" / "DataDisplay_0_order4.seq"
    assert counts(cli("resources", display, "--json")) == (2, 7)
    assert counts(cli("resources", display, "--members=3", "--json")) == (4, 19)
    commands = data / "dalculator" / "flight-control" / "analyse_port_colocation_nozones.txt"
    assert counts(cli("resources", commands, "--json")) == (3, 24)
    result = cli("solve", commands, "-o", "e.zip", "--json").json
    assert result["status"] == "optimal" and cli("verify", "e.zip").code == 0


@settings(max_examples=max(40, settings().max_examples // 3))
@given(randoms)
def test_against_brute_force(random):
    names, size = list("abcde"), random.choice([2, 3])
    sets = [
        names,
        *(random.sample(names, random.randint(2, 4)) for _ in range(random.randint(1, 3))),
    ]

    def pairs(most):
        return [tuple(sorted(random.sample(names, 2))) for _ in range(random.randint(0, most))]

    together, dependent, wanted = pairs(1), pairs(2), pairs(1)
    pinned = dict(enumerate(random.sample(names, random.choice([0, 0, 2]))))
    groups = [Group("Coloc", own) for own in together] + [Group("G", own) for own in dependent]
    groups += [Group(f"resource {number}", [name], "Alloc") for number, name in pinned.items()]
    most = random.choice([2, 3, 5])
    study = Study(
        hazards=[Hazard("H", None, sets)],
        dependencies=groups,
        independent=[Group("I", own) for own in wanted],
        members=size,
        settings={"max_resources": most},
    )

    def fewest_pairs(on):
        teams = (
            [{*combinations(team, 2)} for team in combinations(sorted(own), min(size, len(own)))]
            for own in sets
        )
        apart = {(a, b) for a, b in combinations(names, 2) if on[a] != on[b]} - {*dependent}
        choices = product(*([team for team in own if team <= apart] for own in teams))
        return [len({*wanted}.union(*own)) for own in choices if {*wanted} <= apart]

    placements = (
        dict(zip(names, own, strict=True)) for own in product(*(range(n + 1) for n in range(5)))
    )
    scores = [
        (len({*on.values()}), count)
        for on in placements
        if all(on[a] == on[b] for a, b in together)
        and len({on[n] for n in pinned.values()}) == len(pinned)
        for count in fewest_pairs(on)
        if len({*on.values()}) <= most
    ]
    found = resources.find(study, Budget(60))
    assert found.status == ("optimal" if scores else "infeasible")
    assert (len(found.data["resources"]), len(found.data["independent"])) == min(
        scores, default=(0, 0)
    )
    assert bool(found.conflict) != bool(scores)


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("Coloc('a', 'd')\nColoc('d', 'b')\nNotIndep('a', 'c')", ["{a, b}", "line 1", "line 2"]),
        ("Coloc('a', 'd')\nIndep('a', 'd')", ["on one resource", "are independent"]),
        ("Alloc('d', 1)\nAlloc('d', 2)", ["resource 1", "resource 2"]),
    ],
)
def test_a_conflict_names_only_what_clashes(cli, write, statements, words):
    run = cli("resources", write("a.csv", SETS), write("c.udef", statements), "--json")
    assert (run.code, run.json["status"]) == (1, "infeasible")
    causes = [cause["text"] for cause in run.json["conflict"]]
    assert len(causes) == len(words) and all(map(str.__contains__, causes, words))


def test_what_it_writes_reads_back(cli, solved, write):
    sets = write("a.csv", SETS.replace(",d", ",d-1"))
    files = ["-o", "r.udef", "-o", "r.xlsx", "-o", "r.html", "-o", "r.csv", "-o", "r.json"]
    run = cli("resources", sets, write("c.udef", "Alloc('b', 7)"), *files, "--json")
    assert counts(run) == (2, 3) and "stops reading r.udef at the first of d-1" in run.err
    assert "Alloc('a', 'c', 0)\nAlloc('b', 'd-1', 7)\nIndep('a', 'b')" in Path("r.udef").read_text()
    assert cli("resources", sets, "r.udef", "--json").json["resources"] == run.json["resources"]
    assert ("7", "b, d-1") in [row[:2] for row in openpyxl.load_workbook("r.xlsx").active.values]
    assert "<td>b, d-1</td>" in Path("r.html").read_text("utf-8")
    both = solved(
        sets, "r.udef", "--target=DAL A", "--also=resources", "-o", "w.xlsx", "-o", "w.html"
    )
    assert both["resources"]["resources"] == run.json["resources"]
    assert "<h2>Resources</h2>" in Path("w.html").read_text("utf-8")
    assert cli("resources", "w.xlsx", "-o", "w.xlsx").code == 0
    assert openpyxl.load_workbook("w.xlsx").sheetnames.count("Resources found") == 1
    assert cli("resources", sets, "-o", "w.xlsx").refused("holds an allocation")


def test_with_no_time_it_gives_a_checked_placement_and_a_bound(cli, write):
    found = cli("resources", write("a.csv", SETS), "--time-limit=0", "--json").json
    assert found["status"] == "feasible" and found["lower_bound"]["resources"] <= 2


def test_a_wrong_placement_is_withheld(cli, write, monkeypatch):
    wrong = Placement({"a": 0, "b": 1, "c": 0, "d": 1}, frozenset({("a", "b"), ("b", "c")}))
    monkeypatch.setattr(Search, "run", lambda *_: Outcome(wrong, 2, 2))
    assert cli("resources", write("a.csv", SETS)).refused("withheld", "too few independent")


@given(randoms)
def test_triples_against_brute_force(random):
    names, target = list("abcd"), random.randint(2, 4)
    sets = [
        names,
        *(random.sample(names, random.randint(2, 3)) for _ in range(random.randrange(3))),
    ]
    dependent = [sorted(random.sample(names, 2)) for _ in range(random.randrange(3))]
    costs = {name: sorted(random.sample(range(99), 5)) for name in names}
    rule = random.choice(["option1", "option2", "combined"])
    study = Study(
        standard="dal",
        hazards=[Hazard("H", target, sets)],
        dependencies=[Group("G", own) for own in dependent],
        elements=[Element(name, costs=dict(enumerate(own))) for name, own in costs.items()],
        dal_rule=rule,
        members=3,
    )

    def meets(cut_set, rank):
        free = (
            t
            for t in combinations(sorted(cut_set), 3)
            if not any([*p] in dependent for p in combinations(t, 2))
        )
        ranks = [sorted(map(rank.get, team)) for team in free]
        first = rule != "option2" and any(own[2] >= target for own in ranks)
        second = rule != "option1" and any(own[1] >= target - 1 for own in ranks)
        lowest = min(map(rank.get, cut_set))
        return lowest >= target or (lowest >= target - 2 and (first or second))

    everything = (dict(zip(names, own, strict=True)) for own in product(range(5), repeat=4))
    valid = (rank for rank in everything if all(meets(own, rank) for own in sets))
    best = min(sum(costs[name][own] for name, own in rank.items()) for rank in valid)
    for objective in ("cost", "cost,claims"):
        result = apportion.solve(study, objective=objective)
        assert (result.status, result.cost) == ("optimal", best)
    assert result.served_by(result.claims().hazards)
    pairs_only = apportion.solve(replace(study, members=2))
    assert apportion.check(study, pairs_only, compare=False).valid == all(
        meets(own, pairs_only.ranks) for own in sets
    )


@pytest.mark.parametrize("standard", ["asil", "dal"])
def test_triples_in_a_tree_through_every_output(cli, solved, write, standard):
    top = {"asil": "ASIL D", "dal": "DAL A"}[standard]
    gates = write("g.csv", "Gate,Type,Inputs\nTop,OR,P;Q\nP,AND,a;b\nQ,AND,c;d;e\n")
    result = solved(
        gates, "--target", top, "--members=3", "--claims", "-o", "e.zip", "-o", "w.xlsx"
    )
    assert result["allocation"]["a"] == result["allocation"]["b"] == top[-1]
    assert [own["pair"] for own in result["claims"]] == [["c", "d"], ["c", "e"], ["d", "e"]]
    assert cli("verify", "e.zip").code == 0 and solved("w.xlsx")["cost"] == result["cost"]


def test_a_command_file_is_a_study(cli, solved, write):
    write("in/lost.seq", SEQUENCES)
    write("in/c.udef", "Coloc('c', 'd')")
    text = "loadSeq(B,2,-7.0,old/place/lost.seq)\nudefFile = c.udef\ndalEnabled = true\nx = 1\n"
    path = write("in/run.txt", text)
    result = solved(path, "--costs=0,1,2,3,4")
    assert result["allocation"] == {"a": "B", "b": "D", "c": "D", "d": "D"}
    assert result["warnings"] == ["run.txt, line 4: x is not applied"]
    assert solved(path, "--target=A")["allocation"]["a"] == "A"
    assert cli("budget", path, "--json").json["limits"] == {"Lost": 1e-7}
    write("in/run.txt", text + "resourceMaxNbr = 1\n")
    assert cli("resources", path).code == 1
    for old, new, word in (
        ("lost.", "gone.", "does not exist"),
        ("udefFile", "udefFil", "udefFile"),
        (",2,", ",", "line 1"),
    ):
        assert cli("solve", write("in/run.txt", text.replace(old, new))).refused("run.txt", word)
