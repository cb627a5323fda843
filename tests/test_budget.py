"""`budget`."""

import subprocess
from itertools import product
from math import prod
from pathlib import Path

import pytest
from hypothesis import given
from lxml import etree

import apportion
from apportion import Description, Gate, Hazard, Study
from apportion.sdk import Budget
from apportion_plugins import budget
from apportion_plugins.budget.filling import Filling
from conftest import SAMPLES, program
from random_studies import randoms

SETS = "Hazard,DAL,Event 1,Event 2\nH,B,a,b\n"


def rates(cli, *arguments):
    run = cli("budget", *arguments, "--json")
    assert (run.code, run.json["status"]) == (0, "optimal"), run
    return run.json["rates"]


def test_the_known_answers(cli, data):
    path = data / "dalculator" / "display" / "DataDisplay_0_order4.seq"
    assert min(rates(cli, path, "--probability=1e-7").values()) == pytest.approx(2.2351e-4, 1e-4)
    shared = rates(cli, path, "--probability=1e-7", "--equal-shares")
    assert min(shared.values()) == pytest.approx(9.5346e-5, 1e-5)
    latent = cli("budget", path, path.with_suffix(".budget2.udef"), "--target=DAL B", "--json").json
    assert list(latent["intervals"].values()) == [1200, 1200]


@pytest.mark.parametrize(
    ("title", "level", "limit"),
    [
        *zip(
            ["Severity"] * 4,
            ["catastrophic", "hazardous", "major", "minor"],
            [1e-9, 1e-7, 1e-5, 1e-3],
            strict=True,
        ),
        *zip(["ASIL"] * 4, ["D", "C", "B", "B(D)"], [1e-8, 1e-7, 1e-7, 1e-8], strict=True),
        ("Severity,DAL", "catastrophic,B", 1e-9),
    ],
)
def test_default_targets(cli, write, title, level, limit):
    assert rates(cli, write("a.csv", f"Hazard,{title},Event 1\nH,{level},a\n")) == {"a": limit}


def test_a_hazard_needs_a_probability(cli, write):
    assert cli("budget", write("a.csv", "Hazard,Event 1\nH,a\n")).refused("--probability H=1e-7")
    assert cli("budget", write("a.csv", "Hazard,ASIL,Event 1\nH,A,a\n")).refused("--probability")
    assert cli("budget", write("a.csv", SETS), "--probability=G=1e-3").refused("unknown hazard")
    assert cli("budget", "a.csv", "--probability=7").refused("below 1")


@pytest.mark.parametrize(
    ("table", "flags", "expected"),
    [
        ("Event,Fixed rate\na,1e-3", [], (1e-3, 1e-4)),
        ("Event,Max rate (FIT)\na,100000", [], (1e-4, 1e-3)),
        ("Event,Min rate\na,0.002", [], (2e-3, 5e-5)),
        ("Event,Check interval\na,1.0E+03", [], (1e-5, 1e-5)),
        ("Event,Latent\na,yes", ["--intervals=10,100", "--flight-time=100"], (1e-5, 1e-5)),
        ("Event,Latent\na,Latent", ["--intervals=10,100", "--flight-time=100"], (1e-5, 1e-5)),
    ],
)
def test_known_rates_and_latent_events(cli, write, table, flags, expected):
    assert (
        tuple(rates(cli, write("a.csv", SETS), write("e.csv", table), *flags).values()) == expected
    )


def test_an_interval_is_lengthened_where_the_smallest_rate_allows(cli, write):
    files = write("a.csv", SETS + "I,C,c,\n"), write("e.csv", "Event,Latent\na,x")
    found = cli("budget", *files, "--intervals=1,100,1000,2000", "--json").json
    assert (found["intervals"], found["smallest_rate"]) == ({"a": 1000}, 1e-5)


@pytest.mark.parametrize(
    ("table", "word"),
    [
        ("Event,Fixed rate\na,often", "'often'"),
        ("Event,Fixed rate (1/year)\na,0.1", "an hour"),
        ("Event,Fixed rate\na,1e-9\nbb,1e-9", "'bb'"),
        ("Event,Min rate,Max rate\na,1e-3,1e-4", "at least"),
        ("Event,Latent\na,yes", "--intervals"),
        ("Event,Check interval (h)\na,500", "flights"),
    ],
)
def test_what_is_refused(cli, write, table, word):
    assert cli("budget", write("a.csv", SETS), write("e.csv", table)).refused("e.csv, line", word)


def test_impossible_rates_give_a_conflict(cli, write):
    known = write("e.csv", "Event,Fixed rate\na,1e-3\nb,1e-3\nc,1e-9")
    run = cli("budget", write("a.csv", SETS + "H,B,c,\n"), known, "--json")
    assert (run.code, run.json["status"]) == (1, "infeasible")
    assert [cause["text"][:7] for cause in run.json["conflict"]] == [
        "H has a",
        "a fails",
        "b fails",
    ]


def test_no_cut_set_is_dropped_for_its_order(cli, write):
    sets = write("a.csv", "Hazard,DAL,Cut set\nH,A,a;b;c;d;e\n")
    assert max(rates(cli, sets, "--max-order=2", "--probability=1e-15").values()) == 1e-3


def test_with_no_time_it_gives_a_checked_budget_and_a_bound(cli, write):
    found = cli("budget", write("a.csv", SETS), "--time-limit=0", "--json").json
    assert found["status"] == "feasible" and found["smallest_rate"] < 3e-4 < found["upper_bound"]
    assert "not a PMHF" in found["scope"]


def test_a_wrong_budget_is_withheld(cli, write, monkeypatch):
    monkeypatch.setattr(Filling, "holds", lambda *_: True)
    assert cli("budget", write("a.csv", SETS)).refused("withheld", "H has the probability")


@given(randoms)
def test_the_sum_holds_and_nothing_can_rise(random):
    events, gates = list("abcde"), {}
    for name in ("G", "H", "I", "J"):
        inputs = random.sample(events, 2), random.sample([*gates], min(len(gates), 1))
        gates[name] = Gate("atleast", *inputs, random.randint(1, 2))
    every = {name: random.choice([1, 1, 7, 300]) for name in events}
    hours, shares = random.choice([1, 4]), random.random() < 0.3
    limits = {"I": 1e-7, "J": random.choice([1e-5, 1e-9])}
    study = Study(
        hazards=[Hazard(name, gate=name) for name in limits],
        gates={n: g for n, g in gates.items() if n in apportion.sdk.bottom_up(gates, limits)},
        settings={"probability": limits, "flight_time": hours, "equal_shares": shares},
    )
    sets = apportion.cut_sets(study).hazards
    named = {event for gate in study.gates.values() for event in gate.events}
    facts = [Description("event", e, "", {"Check interval": str(every[e])}) for e in named]
    study = Study(
        hazards=study.hazards, gates=study.gates, settings=study.settings, descriptions=facts
    )
    found = budget.find(study, Budget(60)).data["rates"]

    def holds(rate):
        for name, limit in limits.items():
            factors = (
                prod(every[e] for e in own) - prod(every[e] - 1 for e in own) for own in sets[name]
            )
            terms = [
                x * prod(rate[e] * hours for e in own)
                for x, own in zip(factors, sets[name], strict=True)
            ]
            if (max(terms) * len(terms) if shares else sum(terms)) > limit * hours * (1 + 1.01e-12):
                return False
        return True

    assert holds(found)
    assert not holds(dict.fromkeys(found, min(found.values()) * 1.0001))
    for event, rate in found.items():
        assert rate == 1e-2 or not holds(found | {event: rate * 1.01})


def scram_probabilities(path):
    command = [program("scram"), "--bdd", "--probability", "true", "-l", "1", path, "-o", "s.xml"]
    subprocess.run(command, check=True)
    sums = etree.parse("s.xml").iter("sum-of-products")
    return {own.get("name"): float(own.get("probability")) for own in sums}


@pytest.mark.parametrize(
    ("tree", "latent"), list(product(["chinese", "baobab1", "das9601"], [0, 1]))
)
def test_scram_confirms_industrial_trees(cli, data, write, tree, latent):
    facts = [write("e.csv", "Event,Check interval\ne1,50\ne2,3")] * (latent and tree == "chinese")
    path, flags = data / "aralia" / f"{tree}.xml", [f"--flight-time={1 + latent}", "--target=DAL A"]
    found = cli("budget", path, *facts, *flags, "-o", "t.xml", "--json").json
    (probability,), (own,) = scram_probabilities("t.xml").values(), found["probabilities"].values()
    assert found["status"] == "optimal" and 0.5e-9 < probability / (1 + latent) <= 1.000001e-9
    assert tree == "das9601" or probability == pytest.approx(own * (1 + latent), 1e-4)


@pytest.mark.parametrize("study", ["steer-by-wire/steer-by-wire.xlsx", "dhouibi/cut-sets.csv"])
def test_scram_confirms_the_samples_and_every_output_has_the_budget(cli, solved, study):
    found = cli(
        "budget", SAMPLES / study, "-o", "t.xml", "-o", "b.xlsx", "-o", "b.html", "--json"
    ).json
    confirmed = sorted(scram_probabilities("t.xml").values())
    assert confirmed == pytest.approx(sorted(found["probabilities"].values()), 1e-3)
    assert "not a PMHF analysis" in Path("b.html").read_text("utf-8")
    assert (
        solved(SAMPLES / study, "--also=budget", "-o", "w.xlsx")["budget"]["rates"]
        == found["rates"]
    )
    assert solved("w.xlsx")["budget"]["rates"] == found["rates"]
