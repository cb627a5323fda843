"""Variants and items where several rows, targets or modes meet. None of them may get lost."""

from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product
from random import Random
from types import SimpleNamespace

import pytest

import apportion
from apportion import Element, Gate, Hazard, Study
from apportion.sdk import Record, Rule, Scheme, find_standard
from apportion_plugins.variants.binding import binding_ranks
from random_studies import random_standard
from test_stored_study import OLD_FORM, set_target
from workbooks import book

PLANT = """name = "plant"
label = "PSL"
levels = ["low", "medium", "high"]
dependence = "pairwise"
[targets.high]
schemes = [["high", "low"], ["medium", "medium"]]
"""
TWO_HOUSES = (
    "Gate,Type,ASIL,Inputs\nH,AND,D,a;Left;Right\nLeft,OR,,b;P\nRight,OR,,c;Q\nP,FALSE\nQ,FALSE\n"
)


def meets(rule, ranks):
    """Tell whether independent members at these ranks meet a rule."""
    ranks = sorted(ranks, reverse=True)
    has_scheme = any(
        len(ranks) >= len(scheme.ranks)
        and all(map(int.__ge__, ranks, sorted(scheme.ranks, reverse=True)))
        for scheme in rule.schemes
    )
    return ranks[-1] >= rule.floor and (has_scheme or ranks[-1] >= rule.target)


@pytest.mark.parametrize("seed", range(20))
def test_a_target_is_dropped_only_if_a_higher_one_implies_it(seed):
    random = Random(seed)
    for standard in (random_standard(random) for _ in range(6)):
        rules = [standard.rule(rank, "") for rank in standard.ranks]
        cut_sets = [
            ranks for n in (1, 2, 3) for ranks in combinations_with_replacement(standard.ranks, n)
        ]
        met_by = [{ranks for ranks in cut_sets if meets(rule, ranks)} for rule in rules]
        for count in (2, 3):
            for targets in combinations(standard.ranks, count):
                binding = binding_ranks(standard, None)(frozenset(targets))
                assert set.intersection(*(met_by[rank] for rank in binding)) == set.intersection(
                    *(met_by[rank] for rank in targets)
                )


@pytest.mark.parametrize(("name", "rule"), [("asil", None), ("sil", None), ("dal", "option1")])
def test_in_a_built_in_standard_the_highest_target_is_enough(name, rule):
    assert list(binding_ranks(find_standard(name), rule)(frozenset([1, 2, 4]))) == [4]


@pytest.mark.parametrize("logic", ["Hazard,Cut set\nH,a*b\n", "Gate,Type,Inputs\nH,AND,a;b\n"])
def test_a_lower_target_that_allows_less_binds_too(solved, write, logic):
    targets = write("h.csv", "Hazard,PSL,Variant\nH,high,One\nH,medium,Two\n")
    files = [write("plant.toml", PLANT), write("logic.csv", logic), targets]
    assert solved(*files, "--costs=0,10,11")["allocation"] == {"a": "medium", "b": "medium"}


@pytest.mark.parametrize("variants", ["One; Two", "Two; One", "all", "Two; all"])
def test_every_house_state_holds_in_each_variant_of_its_row(solved, write, variants):
    rows = f"Variant,House event,State\nOne,,\nTwo,,\n{variants},P,true\n{variants},Q,true\n"
    files = [write("g.csv", TWO_HOUSES), write("v.csv", rows)]
    for variant in ("One", "Two"):
        allocation = solved(*files, f"--variant={variant}", "--costs=0,1,9,20,40")["allocation"]
        assert allocation == {"a": "D", "b": "QM", "c": "QM"}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("One,,,,D,", "names no hazard"),
        ("One,,,,,a", "names no hazard"),
        ("One,,true,,,", "names no hazard or house event"),
        ("One,,,H,Z,", "'Z' is no ASIL"),
        ("One,,,H,A,\nOne,,,Other,D,", "unknown hazard 'Other'"),
    ],
)
def test_a_row_that_cannot_be_applied_is_refused(cli, write, row, words):
    table = f"Variant,House event,State,Hazard,Level,Cut set\nOne,P,true,,,\n{row}\n"
    assert cli("solve", write("g.csv", TWO_HOUSES), write("v.csv", table)).refused(words)


def test_states_need_a_variant_and_one_variant_is_noted(cli, solved, write):
    gates, header = write("g.csv", TWO_HOUSES), "Variant,House event,State\n"
    no_name = write("v.csv", f"{header}all,,\nall,P,true\n")
    assert cli("solve", gates, no_name).refused("no row names a variant")
    (warning,) = solved(gates, write("v.csv", f"{header}One,P,true\n"))["warnings"]
    assert "One is the only variant" in warning
    two = write("v.csv", f"{header}One,P,true\nTwo,P,false\n")
    assert solved(gates, two)["warnings"] == []
    assert "only the variant One" in solved(gates, two, "--variant=One")["warnings"][0]


def line(*rows, hazards):
    """Return the allocation in the variant Two of a study with these rows of variants."""
    titles = ("Variant", "Hazard", "Level", "Cut set")
    rows = [("One; Two",), *rows]
    study = Study(
        standard="asil",
        hazards=hazards,
        gates={"Top": Gate("or", ["t"])},
        records=[Record("variants", dict(zip(titles, row, strict=False))) for row in rows],
        settings={"variant": "Two"},
    )
    return apportion.solve(study).allocation


def test_a_target_above_all_rows_holds_in_every_variant():
    hazards = [Hazard("H", "D", gate="Top")]
    assert line(("One", "H", "B"), ("Two", "H", "A"), hazards=hazards) == {"t": "D"}
    assert line(("One", "H", "D"), ("Two", "H", "A"), hazards=hazards) == {"t": "A"}


@pytest.mark.parametrize("row", [("Two", "H", "", "a"), ("all", "H", "D", "a")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_cut_sets_row_makes_its_hazard_hold_in_its_variants(row, step):
    hazards = [Hazard("H", "D", gate="Top"), Hazard("H", cut_sets=[["a"]])]
    assert line(*[("One", "H", "D"), row][::step], hazards=hazards) == {"a": "D", "t": "D"}


@pytest.mark.parametrize("step", [1, -1])
def test_a_tree_holds_where_none_of_its_hazards_listed_cut_sets_does(step):
    hazards = [Hazard("H", "D", gate="Top"), Hazard("H", cut_sets=[["a"]])][::step]
    assert line(("One", "H", "", "a"), hazards=hazards) == {"a": "QM", "t": "D"}


def test_a_cut_set_holds_in_the_variants_of_all_its_rows_and_lists():
    hazards = [Hazard("H", "D", [["a"], ["a"]]), Hazard("H", cut_sets=[["b"]], gate=None)]
    hazards.append(Hazard("I", "QM", gate="Top"))
    allocation = line(("One", "H", "", "a"), ("Two", "H", "", "a"), hazards=hazards)
    assert allocation == {"a": "D", "b": "D", "t": "QM"}


@pytest.mark.parametrize("step", [1, -1])
def test_variants_and_items_both_apply_whichever_table_comes_first(step):
    records = [
        Record("implementation", {"Function": "f", "Item": "board"}),
        Record("variants", {"Variant": "One", "House event": "P", "State": "true"}),
    ]
    study = Study(
        hazards=[Hazard("H", "ASIL D", gate="Top")],
        gates={"Top": Gate("and", ["f"], ["P"]), "P": Gate("false")},
        records=records[::step],
    )
    assert apportion.solve(study).allocation == {"board": "D", "f": "D"}


def with_items(items, cut_sets, standard="dal", **more):
    records = [Record("implementation", {"Function": f, "Item": item}) for f, item in items]
    return Study(standard=standard, hazards=[Hazard("H", 4, cut_sets)], records=records, **more)


def listed(study):
    return {"*".join(sorted(events)) for events in apportion.cut_sets(study).hazards["H"]}


def test_each_mode_of_a_function_fails_by_each_mode_of_its_items():
    items = [("F", "Board"), ("Board", "Chip; Code"), ("g", "g"), ("h", "h")]
    study = with_items(items, [["F.lost", "g"], ["F.late", "h"], ["Chip.hot"], ["Chip.old"]])
    causes = ["Board", "Chip.hot", "Chip.old", "Code"]
    expected = {f"{cause}*{other}" for cause, other in product(causes, "gh")}
    assert listed(study) >= expected


def test_a_function_may_be_a_stated_component():
    elements = [Element("x", "Other"), Element("y", "F"), Element("z", "F")]
    study = with_items(
        [("F", "Board"), ("Other", "Other")], [["x", "y"], ["x", "z"]], elements=elements
    )
    assert listed(study) == {"x*y", "x*z", "Board*x"}


def test_every_item_keeps_a_level_even_if_no_cut_set_is_left_with_it():
    study = Study(
        hazards=[Hazard("H", "ASIL D", gate="Top"), Hazard("I", "ASIL D", gate="Never")],
        gates={
            "Top": Gate("or", ["e"]),
            "Never": Gate("and", ["f", "g"], ["Off"]),
            "Off": Gate("false"),
        },
        records=[Record("implementation", {"Function": n, "Item": f"{n}1; {n}2"}) for n in "efg"],
    )
    assert len(apportion.solve(study).allocation) == 9


@pytest.mark.parametrize(("standard", "inherits"), [("asil", True), ("sil", True), ("dal", False)])
def test_each_item_inherits_from_each_mode_of_each_function(standard, inherits):
    items = [("e", "e"), ("F", "Board; Chip"), ("g", "Code")]
    study = with_items(items, [["e", "F.lost", "F.late", "g", "Chip.hot", "Chip.old"]], standard)
    expected = {*product(["Board", "Chip.hot", "Chip.old"], [">="], ["F.lost", "F.late"])}
    expected.add(("Code", ">=", "g"))
    assert {limit[:3] for limit in study.model.limits} == (expected if inherits else set())


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ([("a", "a"), ("b", "x; A")], "only by case"),
        ([("a", "x"), ("b", "y; X")], "only by case"),
        ([("a", "x"), ("b", "y"), ("X", "z")], "only by case"),
        ([("a", "x"), ("B", "y"), ("b", "y")], "only by case"),
        ([("a", "x"), ("b", "y"), ("", "z")], "names no function"),
    ],
)
def test_a_row_that_would_leave_an_item_too_low_is_refused(items, words):
    with pytest.raises(apportion.InputError, match=words):
        apportion.solve(with_items(items, [["a", "b"]]))


def test_a_mode_with_no_item_is_refused():
    with pytest.raises(apportion.InputError, match=r"F\.late' has no item"):
        apportion.solve(with_items([("F.lost", "x")], [["F.lost"], ["F.late"]]))


def test_the_highest_level_in_the_table_of_variants_counts_in_any_order(solved, write):
    sets = write("s.csv", "Hazard,ASIL,Event 1\nH,A,a\nI,A,b\n")
    for levels in ("BDC", "DBC"):
        rows = [f"V{n},,{h},{level}" for n, level in enumerate(levels) for h in "HI"]
        table = "\n".join(["Variant,House event,Hazard,Level", *rows])
        assert solved(sets, write("v.csv", table))["allocation"] == {"a": "D", "b": "D"}


def test_a_decomposed_target_in_a_lower_row_keeps_its_limit(cli, solved, write):
    hara = write("h.csv", "Hazard,ASIL\nH,B(C)\nH,A(D)\n")
    solved(hara, write("s.csv", "Hazard,Event 1\nH,a\n"), "-o", "w.xlsx")
    assert cli("budget", "w.xlsx", "--json").json["limits"] == {"H": 1e-8}


def test_an_override_of_a_hazard_with_variants_alone_is_stored(solved, write):
    sets = write("s.csv", "Hazard,Variant,Event 1\nH,One,a\nH,Two,b\n")
    solved(sets, "--target=ASIL C", "-o", "w.xlsx")
    assert solved("w.xlsx")["allocation"] == {"a": "C", "b": "C"}


def test_the_rows_of_all_hazards_keep_a_programs_target(solved):
    rows = [
        ("One", "H", "A", "a"),
        ("Two", "H", "", "b"),
        ("One", "H", "", ""),
        ("Two", "H", "A", ""),
    ]
    titles = ("Variant", "Hazard", "Level", "Cut set")
    records = [Record("variants", dict(zip(titles, row, strict=True))) for row in rows]
    study = Study(hazards=[Hazard("H", "ASIL D", [["a"], ["b"]])], records=records)
    apportion.export(apportion.solve(study), "w.xlsx")
    assert solved("w.xlsx")["allocation"] == {"a": "D", "b": "D"}


def test_a_row_gives_its_items_to_each_of_its_functions():
    assert "board*h" in listed(with_items([("f; g", "board"), ("h", "h")], [["f"], ["g", "h"]]))


def test_a_lower_target_binds_where_its_variant_of_the_rule_has_a_higher_floor():
    def rule(target, variant):
        floor = 1 if (target, variant) == (2, "strict") else 0
        return Rule(target, floor, (Scheme((2, 2), "two at 2"),))

    standard = SimpleNamespace(variants=("plain", "strict"), rule=rule)
    assert list(binding_ranks(standard, None)(frozenset([2, 3]))) == [3]
    assert list(binding_ranks(standard, "strict")(frozenset([2, 3]))) == [3, 2]


def test_a_row_with_no_variant_and_no_level_makes_its_hazard_hold_in_all():
    assert line(("One", "H", "D"), ("all", "H"), hazards=[Hazard("H", "D", gate="Top")]) == {
        "t": "D"
    }


def test_a_tree_that_variants_share_has_the_highest_of_their_targets(solved, write):
    targets = write("h.csv", "Hazard,ASIL,Variant\nH,A,One\nH,D,Two\nH,B,Three\n")
    assert solved(write("g.csv", "Gate,Type,Inputs\nH,OR,a\n"), targets)["allocation"] == {"a": "D"}


def test_a_hazards_own_target_is_the_highest_in_its_variants(write):
    table = "Variant,House event,Hazard,Level\nOne,,H,B\nTwo,,H,D\n"
    study = apportion.load(write("s.csv", "Hazard,ASIL,Event 1\nH,A,a\n"), write("v.csv", table))
    assert [hazard.target for hazard in study.hazards if hazard.target] == ["D"]


def test_every_item_may_have_items_of_its_own():
    items = [("f", "board; card"), ("board", "chip"), ("card", "code")]
    assert listed(with_items(items, [["f"]])) == {"f", "board", "card", "chip", "code"}


def test_an_item_may_not_be_another_spelling_of_a_mode():
    with pytest.raises(apportion.InputError, match="only by case"):
        apportion.solve(with_items([("a", "f.LOST"), ("F", "board")], [["a", "F.lost"]]))


def test_items_inherit_in_a_variant_that_lacks_their_cut_set(solved, write):
    files = [
        write("s.csv", "Hazard,ASIL,Variant,Event 1\nH,A,One,e\nH,A,Two,f\n"),
        write("i.csv", "Function,Item\ne,board\nf,chip; code\n"),
        write("e.csv", "Element,Min\nf,C\n"),
    ]
    allocation = solved(*files, "--variant=One")["allocation"]
    assert (allocation["chip"], allocation["code"]) == ("C", "C")


def test_a_variant_that_only_a_cut_set_names_keeps_a_programs_target(solved):
    records = [
        Record("variants", {"Variant": "One", "Hazard": "H"}),
        Record("variants", {"Variant": "Two", "Hazard": "H", "Level": "A", "Cut set": "b"}),
    ]
    study = Study(hazards=[Hazard("H", "ASIL D", [["a"], ["b"]])], records=records)
    apportion.export(apportion.solve(study), "w.xlsx")
    assert solved("w.xlsx")["allocation"] == {"a": "D", "b": "D"}


def test_a_new_workbook_from_a_summary_takes_no_level_for_one(solved):
    apportion.export(apportion.solve(replace(apportion.load(book(**OLD_FORM)))), "w.xlsx")
    set_target("w.xlsx", "D")
    assert solved("w.xlsx", "--variant=Small")["allocation"]["Motor"] == "D"
