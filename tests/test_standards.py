"""Standards other than the first two: `sil`, those in files, and those of plugins."""

import shutil
from dataclasses import replace
from itertools import combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import apportion
from apportion import Hazard, InputError, Study, sdk
from apportion.sdk import Demand, Rule, Scheme
from brute_force import Oracle
from conftest import SAMPLES
from random_studies import random_standard, random_study, random_sum, randoms
from test_against_brute_force import FEW, as_set, assert_best
from test_workbooks import edit, through_libreoffice, verdict

SIX = SAMPLES / "standard" / "six-levels.toml"
TREE = SAMPLES / "faulttree-plus" / "synthetic-steering.xml"
OPEN_PSA = """<opsa-mef><define-fault-tree name="T"><define-gate name="H"><and>
<basic-event name="x"/><basic-event name="y"/></and></define-gate></define-fault-tree></opsa-mef>"""
CASES = {
    # The top level alone, then a pair in which one member has costs of its own and a cap.
    "sil": ("sil", "SIL", "none,SIL 1,SIL 2,SIL 3,SIL 4", ("SIL 4", "SIL 3", "SIL 3"), 71),
    "six": (SIX, "HSL", "Basic,HSL 1,HSL 2,HSL 3,HSL 4,HSL 5", ("HSL 5", "HSL 3", "HSL 2"), 111),
}


@pytest.mark.parametrize(("standard", "label", "levels", "best", "cost"), CASES.values(), ids=CASES)
def test_every_command_and_every_output(cli, solved, write, standard, label, levels, best, cost):
    top, capped, _ = best
    prices = ",".join("1" for _ in levels.split(","))
    files = [
        write("sets.csv", f"Hazard,{label},Event 1,Event 2\nH,{top},a,\nH,{top},b,c\n"),
        write("parts.csv", f"Element,Max,{levels}\nb,{capped},{prices}\n"),
    ]
    study = [
        *files,
        "--standard",
        standard,
        "--costs",
        "linear" if label == "SIL" else "0,10,20,40,50,90",
    ]
    endings = ("csv", "json", "html", "zip", "xlsx", "wcnf", "opb")
    result = solved(*study, "--claims", *(f"-oout.{ending}" for ending in endings))
    expected = dict(zip("abc", best, strict=True))
    assert (result["status"], result["cost"], result["allocation"]) == ("optimal", cost, expected)
    for ending in endings[:5]:
        checked = cli("check", *study, "--allocation", f"out.{ending}", "--json").json
        assert (checked["valid"], checked["allocation"]) == (True, expected)
        assert solved(*study, "--baseline", f"out.{ending}")["changes"] == []
    with RC2(WCNF(from_file="out.wcnf")) as maxsat:
        assert (bool(maxsat.compute()), maxsat.cost) == (True, cost)
    assert cli("verify", "out.zip", "--json").json["optimality_confirmed"]
    for solver in ("tabu", "genetic", "swarm"):
        assert solved(*study, "--solver", solver)["cost"] == cost

    # The workbook is the whole study, with no flag.
    assert solved("out.xlsx", "-o", "out.xlsx")["allocation"] == expected
    edit("out.xlsx", lambda _: None, "valid.xlsx")
    edit("out.xlsx", lambda book: book["Allocation"].cell(2, 2, capped), "broken.xlsx")
    valid, broken = through_libreoffice("valid.xlsx", "broken.xlsx")
    assert (verdict(valid), verdict(broken)[0]) == (("PASS", cost, 0), "FAIL")
    assert cli("check", broken, "--allocation", broken).code == 1

    assert cli("enumerate", valid, "--kind=optimal", "--json").json["allocations"] == [expected]
    assert expected in cli("enumerate", valid, "--kind=minimal", "--json").json["allocations"]
    assert f"a is at {top} in" in cli("why", valid, "--element=a").out
    assert cli("tradeoff", valid, "--json").json["front"][0]["allocation"] == expected
    assert cli("cutsets", valid, "-o", "listed.csv").code == 0
    assert solved("listed.csv", *study[1:])["allocation"] == expected
    assert cli("template", "new.xlsx", "--standard", standard).code == 0
    assert solved("new.xlsx", files[0])["allocation"]["a"] == top
    for tree in (TREE, write("tree.xml", OPEN_PSA)):
        flags = ["--standard", standard, "--target", top]
        allocation = solved(tree, *flags, "-o", "back.xml")["allocation"]
        checked = cli("check", "back.xml", *flags, "--allocation", "back.xml", "--json").json
        assert (checked["valid"], checked["allocation"]) == (True, allocation)


@pytest.mark.parametrize("spelling", ["SIL 3", "sil3", "SIL-3", "3"])
def test_the_spellings_of_a_sil(solved, write, spelling):
    result = solved(write("a.csv", f"Hazard,SIL,Event 1\nH,{spelling},x\n"))
    assert (result["standard"], result["allocation"]) == ("sil", {"x": "SIL 3"})


def test_levels_of_one_standard_never_pass_for_anothers(cli, solved, write):
    assert cli("solve", write("a.csv", "Hazard,SIL,Event 1\nH,ASIL 3,x\n")).refused("ASIL", "SIL")
    sets = write("b.csv", "Hazard,Target,Event 1\nH,HSL 3,x\n")
    solved(sets, "--standard", SIX, "-o", "six.json")
    plain = write("c.csv", "Hazard,SIL,Event 1\nH,3,x\n")
    assert cli("check", plain, "--allocation", "six.json").refused("house-rules")
    assert cli("solve", sets).refused("--standard")  # the file's standard is not kept


def test_a_standard_file_in_a_study_file_a_folder_or_memory(solved, cli, write, tmp_path):
    shutil.copytree(SIX.parent, "study")
    expected = solved("study/press.csv", "--standard", "study/six-levels.toml")["allocation"]
    assert expected["Ram brake"] == "HSL 5"
    assert solved("study")["allocation"] == expected
    write("study/study.toml", 'inputs = ["press.csv"]\nstandard = "six-levels.toml"\n')
    assert solved("study/study.toml")["allocation"] == expected
    study = Study(standard=sdk.find_standard(SIX), hazards=[Hazard("H", "fatality", [["x", "y"]])])
    apportion.export(apportion.solve(study), "e.zip")
    assert cli("verify", "e.zip", "--json").json["cost"] == 60


def test_stored_settings_cannot_name_a_file(cli, write):
    table = write("a.csv", f"Hazard,Target,Event 1\nH,HSL 3,x\n\nSetting,Value\nStandard,{SIX}\n")
    assert cli("solve", table).refused("unknown standard")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("repeat = true", "", ("targets.HSL 3.schemes", "cannot be put as a sum")),
        ('"shared level"', '"pairwise"', ("schemes of two",)),
        ('floor = "HSL 1"', 'flor = "HSL 1"', ("targets.HSL 5.flor", "did you mean 'floor'")),
        ('floor = "HSL 1"', 'floor = "HSL 7"', ("unknown level 'HSL 7'",)),
        ('[["HSL 1", "Basic"]]', '[["HSL 1"]]', ("targets.HSL 1.schemes", "list of 2")),
        ("50, 90]", "50]", ("costs", "6 levels")),
        ('"house-rules"', '"asil"', ("ISO 26262",)),
        ('label = "HSL"', 'label = "DAL"', ("ARP4754A",)),
        ('dependence = "shared level"', "", ("dependence", "pairwise or shared level")),
        ("format_version = 1", "format_version = 2", ("upgrade",)),
        ('nuisance = "HSL 1"', 'basic = "HSL 1"', ("'Basic' also reads as another level",)),
        ("levels = [", "levls = [", ("defines no standard",)),
    ],
)
def test_a_faulty_standard_file(cli, write, old, new, words):
    own = write("own.toml", SIX.read_text().replace(old, new))
    assert cli("solve", SIX.with_name("press.csv"), "--standard", own).refused(*words)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"demand": lambda t, _: Demand(t, 0, (0, 1, 3, 3, 4), t)}, "Demand accepts .* B . QM"),
        ({"demand": lambda t, _: Demand(t, 0, (0, 1, 2, 3, 4), t + 1)}, "Rule accepts"),
        ({"demand": lambda t, _: Demand(t, min(t, 1), (0, 1, 2, 3, 4), t)}, "one floor"),
        ({"levels": ("QM", "A", "B", "C", "D", "E")}, "a credit for each level"),
        ({"pairwise": True}, "needs two members"),
        ({"rule": lambda t, _: Rule(t, 0, (Scheme((0,), "alone"),))}, "single member"),
    ],
)
def test_a_standard_that_disagrees_with_itself(register, change, words):
    register("register_standards", replace(sdk.find_standard("asil"), name="odd", **change))
    with pytest.raises(InputError, match=f"'odd' disagrees with itself.*{words}"):
        apportion.solve(Study(standard="odd", hazards=[Hazard("H", 1, [["x"]])]))


def test_a_plugin_keeps_its_own_sil(register):
    register(
        "register_standards", replace(sdk.find_standard("asil"), name="sil", levels=tuple("vwxyz"))
    )
    study = Study(standard="sil", hazards=[Hazard("H", "z", [["p", "q"]])])
    assert apportion.solve(study).allocation == {"p": "x", "q": "x"}


def agree(rule, demand):
    """By every cut set of up to seven independent members."""
    ranks = range(len(demand.credit) - 1, rule.floor - 1, -1)
    return all(
        (sum(demand.credit[rank] for rank in members) >= demand.total)
        == (
            min(members) >= rule.target
            or any(len(s) <= size and all(map(int.__ge__, members, s)) for s, _ in rule.schemes)
        )
        for size in range(2, 8)
        for members in combinations_with_replacement(ranks, size)
    )


@given(randoms)
def test_the_comparison_and_the_search_for_a_sum(random):
    standard = replace(random_standard(random), pairwise=False)
    count = len(standard.levels)
    rule, own = standard.rule(count - 1, ""), standard.demand(count - 1, "")
    assert agree(rule, sdk.demand_for(rule, count))
    demand = random_sum(random, count, count - 1)[1]._replace(floor=rule.floor)
    demand = random.choice([demand, own._replace(total=own.total + 1)])
    changed = replace(
        standard, demand=lambda t, v: demand if t == count - 1 else standard.demand(t, v)
    )
    study = Study(standard=changed, hazards=[Hazard("H", 1, [["x"]])])
    if agree(rule, demand):
        assert study.model.standard is changed
    else:
        with pytest.raises(InputError, match="disagrees with itself"):
            apportion.solve(study)


def own_study(random, **options):
    return random_study(random, most=4, standard=random_standard(random), **options)


@pytest.mark.parametrize("trees", [False, True])
@given(random=randoms, reduce=st.booleans())
def test_the_optimum_under_any_sum(random, trees, reduce):
    study = own_study(random, trees=trees)
    result = apportion.solve(study, reduce=reduce)
    assert_best(study, result)
    assert not result.valid or Oracle(study).served(result.ranks, result.claims().hazards)


@given(randoms)
def test_merging_in_larger_trees_keeps_the_optimum_under_any_sum(random):
    study = random_study(random, most=9, trees=True, standard=random_standard(random), plain=True)
    assert apportion.solve(study).cost == apportion.solve(study, reduce=False).cost


@FEW
@given(randoms)
def test_the_other_methods_under_any_sum(random):
    study = own_study(random)
    oracle = Oracle(study)
    best, valid = oracle.optimum(), oracle.all_valid()
    cheapest = [ranks for ranks in valid if oracle.cost(ranks) == best]
    assert as_set(map(oracle.ranks, apportion.Enumeration(study, "optimal"))) == as_set(cheapest)
    ranks = {element: random.randrange(len(oracle.levels)) for element in oracle.elements}
    assert apportion.check(study, ranks, compare=False).valid == oracle.valid(ranks)
    for options in ({"solver": "tabu"}, {"objective": "cost,claims"}) if valid else ():
        result = apportion.solve(study, **options)
        assert result.cost == best and oracle.valid(result.ranks)
