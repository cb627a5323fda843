"""Product variants."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given

import apportion
from apportion import Element, Gate, Hazard, Study
from apportion.sdk import Record, analyse
from brute_force import Oracle
from random_studies import randoms

GATES = """Gate,Type,Inputs
H,AND,main;Backup lost
Backup lost,OR,backup;No backup
No backup,FALSE,
Trailer,OR,hitch
"""
HAZARDS = "Hazard,ASIL,Variant\nH,D,Premium\nH,B,Base\nTrailer,A,Premium\n"
LINE = "Variant,House event,State\nBase,No backup,true\nPremium,,\n"


@pytest.mark.parametrize("second", ["H", "I"])
def test_the_known_answer(solved, write, second):
    text = f"Hazard,ASIL,Variant,Event 1,Event 2\nH,D,V1,a,b\n{second},D,V2,a,\n"
    result = solved(write("a.csv", text), "--costs=logarithmic", "-o", "w.xlsx")
    assert (result["cost"], result["allocation"]) == (10000, {"a": "D", "b": "QM"})
    found = result["variants"]
    assert {name: own["cost"] for name, own in found["alone"].items()} == {"V1": 200, "V2": 10000}
    assert found["drivers"] == {"a": ["V1", "V2"], "b": []}
    assert solved("w.xlsx")["variants"] == found


def test_house_events_and_targets_by_variant(cli, solved, write):
    files = [write(f"t{n}.csv", text) for n, text in enumerate([GATES, HAZARDS, LINE])]
    result = solved(*files, "-o", "w.xlsx", "-o", "r.html", "-o", "e.zip")
    assert result["allocation"] == {"backup": "B", "hitch": "A", "main": "B"}
    assert result["variants"]["alone"]["Base"]["allocation"] == {"main": "B"}
    assert result["variants"]["drivers"] == {
        "backup": ["Premium"],
        "hitch": ["Premium"],
        "main": ["Base", "Premium"],
    }
    assert solved("w.xlsx", "-o", "w.xlsx")["variants"] == result["variants"]
    assert "<h2>Product variants</h2>" in Path("r.html").read_text("utf-8")
    assert cli("verify", "e.zip").code == 0
    base = solved(*files, "--variant=base")
    assert base["cost"] == 20 and "only the variant Base" in base["warnings"][0]
    assert solved(*files, "--target=H=D")["allocation"]["main"] == "D"
    low = write("low.csv", "Element,ASIL\nmain,A\nbackup,C\nhitch,A\n")
    violations = cli("check", *files, "--allocation", low, "--json").json["violations"]
    assert [own["hazard"] for own in violations] == ["H [Base]"]


def test_a_variant_with_no_hazard_costs_nothing_and_cannot_be_solved_alone(cli, solved, write):
    hazards = "Hazard,ASIL,Variant\nH,D,Premium\nTrailer,A,Premium\n"
    files = [write(f"t{n}.csv", text) for n, text in enumerate([GATES, hazards, LINE])]
    assert list(solved(*files)["variants"]["alone"]) == ["Premium"]
    run = cli("solve", *files, "--variant=Base")
    assert run.code == 2 and "no hazard holds in Base" in run.err


def test_a_cut_set_that_is_also_listed_with_no_variant_holds_in_all(solved, write):
    marked = write("a.csv", "Hazard,ASIL,Variant,Event 1\nH,A,V1,a\nH,C,V2,b\n")
    assert solved(marked)["allocation"] == {"a": "A", "b": "C"}
    assert solved(marked, write("b.csv", "Hazard,Event 1\nH,a\n"))["allocation"]["a"] == "C"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("A,Premium", "A,Premum", ["t1.csv, line 4", "unknown variant 'Premum'", "'Premium'"]),
        ("Base,No backup", "Base,No back", ["t2.csv, line 2", "unknown house event"]),
        ("backup,true", "backup,", ["t2.csv, line 2", "true or false"]),
        ("Premium,,", "Base,No backup,false\nPremium,,", ["line 3", "both true and false"]),
    ],
)
def test_what_is_refused(cli, write, old, new, words):
    texts = (text.replace(old, new) for text in (GATES, HAZARDS, LINE))
    files = [write(f"t{n}.csv", text) for n, text in enumerate(texts)]
    assert cli("solve", *files).refused(*words)


def test_an_unknown_variant_is_refused(cli, write):
    files = write("g.csv", GATES), write("h.csv", HAZARDS)
    assert cli("solve", *files, "--variant=Sport").refused("unknown variant 'Sport'", "Base")
    assert cli("solve", files[0], "--target=ASIL A", "--variant=X").refused("there is none")


@given(randoms)
def test_against_brute_force(random):
    events, variants = list("abcd"), ["U", "V", "W"]
    prices = [
        Element(e, costs=dict(enumerate([0, *sorted(random.sample(range(60), 4))]))) for e in events
    ]
    standard = random.choice(["asil", "dal"])
    base = Study(hazards=[], standard=standard, elements=prices)
    kinds = random.choices(["and", "or"], k=2)
    below = [random.sample(events, 2) for _ in range(4)]

    def gates(states, end=""):
        return {
            f"X{end}": Gate("true" if states[0] else "false"),
            f"Y{end}": Gate("true" if states[1] else "false"),
            f"P{end}": Gate(kinds[0], below[0], [f"X{end}"]),
            f"Q{end}": Gate(kinds[1], below[1], [f"Y{end}"]),
            f"R{end}": Gate("or", below[2][:1], [f"P{end}", f"Q{end}"]),
            f"T{end}": Gate("and", below[3][:1], [f"R{end}"]),
        }

    def record(**cells):
        return Record("variants", {title.replace("_", " "): own for title, own in cells.items()})

    rows, alone, sets = [], {}, [events[:2], events[1:]]
    for name in variants:
        states, ranks = random.choices([0, 1], k=2), random.choices(range(1, 5), k=2)
        level = [base_level(standard, rank) for rank in ranks]
        own_sets = random.sample(sets, random.randint(1, 2)) if name != "U" else sets
        rows += [
            record(Variant=name, House_event=h, State=str(s))
            for h, s in zip("XY", states, strict=True)
        ]
        rows += [record(Variant=name, Hazard="T", Level=level[0])]
        rows += [
            record(Variant=name, Hazard="L", Level=level[1], Cut_set="\n".join(s)) for s in own_sets
        ]
        hazards = [
            Hazard(f"T{name}", ranks[0], gate=f"T{name}"),
            Hazard(f"L{name}", ranks[1], own_sets),
        ]
        alone[name] = replace(base, hazards=hazards, gates=gates(states, name))
    highest = [max(own.hazards[n].target for own in alone.values()) for n in range(2)]
    hazards = [Hazard("T", highest[0], gate="T"), Hazard("L", highest[1], sets)]
    result = apportion.solve(replace(base, hazards=hazards, gates=gates([0, 0]), records=rows))
    whole = replace(
        base,
        hazards=[hazard for own in alone.values() for hazard in own.hazards],
        gates={name: gate for own in alone.values() for name, gate in own.gates.items()},
    )
    assert (result.status, result.cost) == ("optimal", Oracle(whole).optimum())
    found = analyse(result)[0].data
    for name, study in alone.items():
        assert found["alone"][name]["cost"] == Oracle(study).optimum()
        for element, rank in result.ranks.items():
            lower = {**result.ranks, element: max(0, rank - 1)}
            is_held = not apportion.check(study, lower, compare=False).valid
            assert (name in found["drivers"][element]) == is_held


def base_level(standard, rank):
    return {"asil": "QM A B C D", "dal": "E D C B A"}[standard].split()[rank]


def test_evidence_for_two_trees_of_one_hazard_and_target(cli, solved, write):
    gates = """Gate,Type,DAL,Inputs
H,OR,A,P;Q
P,AND,,a;b;X
Q,AND,,a;c;d;Y
X,FALSE,,
Y,FALSE,,
"""
    line = write("v.csv", "Variant,House event,State\nU,X,true\nV,Y,true\n")
    assert solved(write("g.csv", gates), line, "-o", "e.zip")["status"] == "optimal"
    assert cli("verify", "e.zip").code == 0
