"""Costs of many digits, as a spreadsheet's formulas make them."""

import json
import zipfile
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings

import apportion
from apportion import Element
from apportion.reduction.rounding import rounded_costs
from apportion.sdk import Budget
from apportion_plugins.maxsat import integer_program
from brute_force import Oracle
from large_studies import battery, ring
from random_studies import random_study, randoms
from test_engines import all_valid, random_sums
from test_evidence import page_text, tampered
from workbooks import records

FEW = settings(max_examples=max(40, settings().max_examples // 3))
MILLIONTH = Decimal("1e-6")
LONG_COSTS = {
    "twelfths": lambda random, whole: f"{whole / 12:.15g}",
    "one in five is a third": lambda random, whole: (
        f"{whole + random.choice([1 / 3, *[0] * 4]):.15g}"
    ),
    "no common unit": lambda random, whole: f"{whole * random.uniform(0.9, 1.1):.15g}",
    "almost equal": lambda random, whole: f"{whole * (1 + random.random() * 1e-7):.15g}",
    "near 1e8": lambda random, whole: str(whole * 10**8 + random.randrange(150)),
}


def with_long_costs(study, random, kind):
    def costs():
        wholes = sorted(random.choices(range(1, 7), k=4))
        return dict(enumerate([0, *(LONG_COSTS[kind](random, whole) for whole in wholes)]))

    return replace(study, elements=[Element(name, costs=costs()) for name in study.model.costs])


def small_study(random, kind):
    return with_long_costs(
        random_study(random, standard=random.choice(["asil", "dal"])), random, kind
    )


@pytest.fixture
def always_rounding(monkeypatch):
    monkeypatch.setattr("apportion.reduction.objectives._MOST_ELEMENTS_ALWAYS_EXACT", 0)


@pytest.mark.parametrize("kind", LONG_COSTS)
@FEW
@given(random=randoms)
def test_the_optimum_is_within_the_tolerance(always_rounding, monkeypatch, kind, random):
    by_cp_sat = random.random() < 0.5
    monkeypatch.setattr("apportion_plugins.maxsat.direct._MOST_NODES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat._has_many_trees", lambda _: by_cp_sat)
    study = small_study(random, kind)
    oracle, result = Oracle(study), apportion.solve(study)
    optimum = oracle.optimum()
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if result.valid:
        assert oracle.valid(result.ranks) and oracle.cost(result.ranks) == result.cost
        assert result.cost - result.tolerance <= result.lower_bound <= optimum <= result.cost
        assert result.tolerance <= 2 * MILLIONTH * result.cost


@pytest.mark.parametrize("objective", ["levels,cost", "changes,cost"])
@FEW
@given(random=randoms)
def test_an_objective_before_the_cost_stays_exact(always_rounding, objective, random):
    study = small_study(random, "almost equal")
    oracle = Oracle(study)
    baseline = {element: random.randrange(5) for element in oracle.elements}

    def score(ranks):
        if objective.startswith("levels"):
            return sorted(ranks.values(), reverse=True), oracle.cost(ranks)
        return sum(ranks[element] != baseline[element] for element in ranks), oracle.cost(ranks)

    levels = {element: oracle.levels[rank] for element, rank in baseline.items()}
    result = apportion.solve(study, objective=objective, baseline=levels)
    assert result.valid == bool(oracle.all_valid())
    if result.valid:
        first, cost = min(map(score, oracle.all_valid()))
        assert (result.status, score(result.ranks)[0]) == ("optimal", first)
        assert result.cost - result.tolerance <= cost


@FEW
@given(randoms)
def test_a_small_study_is_solved_exactly(random):
    study = small_study(random, "almost equal")
    result = apportion.solve(study)
    assert (result.cost, result.tolerance) == (Oracle(study).optimum(), 0)


@pytest.mark.parametrize(
    ("costs", "counts"),
    [
        ("10 20 99999.5", [100, 200, 999995]),
        ("8.33333333333333 10 16.6666666666667", [5, 6, 10]),
        ("33333333 66666667 100000000", [1, 2, 3]),
        ("1.41421356237309 1.73205080756888 3.14159265358979", [1414213, 1732050, 3141592]),
    ],
)
def test_costs_are_counted_in_the_coarsest_unit_that_fits(costs, counts):
    numbers = list(map(Decimal, costs.split()))
    whole = rounded_costs(numbers)
    assert [whole.counts[number] for number in numbers] == counts
    assert all(whole.counts[number] * whole.unit <= Fraction(number) for number in numbers)


@pytest.mark.parametrize("kind", LONG_COSTS)
def test_cp_sat_proves_a_wide_vote_whatever_its_costs(kind):
    result = apportion.solve(with_long_costs(battery(), Random(1), kind))
    assert (result.status, result.libraries) == ("optimal", {"ortools"})
    assert 0 < result.tolerance <= 2 * MILLIONTH * result.cost


@FEW
@given(randoms)
def test_costs_too_large_for_cp_sat_give_a_true_bound_and_then_the_optimum(monkeypatch, random):
    monkeypatch.setattr(integer_program, "_LARGEST_OBJECTIVE", 20)
    problem = random_sums(random, 4)
    program = integer_program.IntegerProgram(problem)
    program.add_rows(problem.rows)
    ranks, bound = program.solve(Budget(60), problem.ceiling, lambda _: None)
    assert not program.is_exact
    assert bound <= min(map(problem.cost, all_valid(problem))) and ranks in all_valid(problem)

    monkeypatch.setattr("apportion_plugins.maxsat.direct._MOST_NODES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat._has_many_trees", lambda _: True)
    study = small_study(random, "no common unit")
    result = apportion.solve(study)
    assert result.cost == result.lower_bound == Oracle(study).optimum()


def pairs_of_almost_equal_cost(write):
    """Write a study whose cheapest allocation puts each b at A, and saves 1e-12 on each a."""
    sets = "".join(f"H,A,a{n},b{n}\n" for n in range(13))
    costs = "".join(f"a{n},0,10.000000000001,20,30,40\nb{n},0,10,20,30,40\n" for n in range(13))
    return (
        write("sets.csv", f"Hazard,ASIL,Event 1,Event 2\n{sets}"),
        write("costs.csv", f"Element,QM,A,B,C,D\n{costs}"),
    )


def test_every_output_names_the_tolerance(cli, solved, write):
    files = list(pairs_of_almost_equal_cost(write))
    files.append(write("alone.csv", "Hazard,ASIL,Event 1\nK,A,a0\n"))
    outputs = ["-o", "e.zip", "-o", "r.html", "-o", "w.xlsx"]
    result = solved(*files, *outputs)
    assert (result["status"], result["lower_bound"]) == ("optimal", 130)
    assert 1e-12 <= result["tolerance"] <= 2e-11
    tolerance = format(Decimal(str(result["tolerance"])), "f")
    words = f"no allocation is cheaper by more than {tolerance}"
    assert words in cli("solve", *files).out and words in page_text("r.html")
    assert any(words in str(row.values()) for row in records("w.xlsx", "Summary"))
    stored = json.loads(zipfile.ZipFile("e.zip").read("result.json"))
    verified = cli("verify", "e.zip", "--json").json
    assert (verified["problems"], verified["optimality_confirmed"]) == ([], True)
    assert stored["tolerance"] == verified["tolerance"] == result["tolerance"]
    assert tolerance in cli("verify", "e.zip").out
    assert f"a tolerance of {tolerance}" in cli("check", *files, "--allocation", "e.zip").out


@pytest.mark.parametrize(("tolerance", "holds"), [(2e-11, True), (1e-12, False), (1, False)])
def test_verify_allows_only_a_tolerance_that_is_true_and_small(
    cli, write, monkeypatch, tolerance, holds
):
    files = pairs_of_almost_equal_cost(write)
    dearer = "".join(f"a{n},A\nb{n},QM\n" for n in range(13))
    cli(
        "check", *files, "--allocation", write("by-hand.csv", f"Element,Level\n{dearer}"), "-oe.zip"
    )
    claim = {"status": "optimal", "tolerance": tolerance}
    changed = tampered("result.json", lambda stored: stored.update(claim), rehash=1)
    monkeypatch.setattr("apportion.reduction.objectives._MOST_ELEMENTS_ALWAYS_EXACT", 100)
    problems = cli("verify", changed, "--json").json["problems"]
    assert problems == (
        [] if holds else ["it is stored as optimal, but a better allocation exists"]
    )


def test_the_bound_of_costs_that_highs_cannot_hold_says_how_tight_it_is(cli, write):
    sets = write("sets.csv", "Hazard,ASIL,Event 1,Event 2\nH,D,a,b\nK,C,b,c\n")
    rows = "".join(f"{name},0,1.{'3' * 24},2.5,4,{top}\n" for top, name in enumerate("abc", 6))
    run = cli("solve", sets, write("costs.csv", f"Element,QM,A,B,C,D\n{rows}"), "-obound:b.opb")
    assert "time ran out" not in run.err
    assert "is the least cost, to within one part in 100,000,000" in Path("b.opb").read_text()


@pytest.mark.parametrize(("objective", "libraries"), [("cost", {"ortools"}), ("levels", set())])
def test_many_trees_go_to_cp_sat_unless_the_costs_are_steep(monkeypatch, objective, libraries):
    monkeypatch.setattr("apportion_plugins.maxsat._MANY_VARIABLES", 0)
    result = apportion.solve(with_long_costs(ring(), Random(1), "twelfths"), objective=objective)
    assert (result.status, result.libraries) == ("optimal", libraries)
