"""From a study as stated to its model: no target, limit, dependence or doubt is lost on the way."""

from dataclasses import replace

import pytest

import apportion
from apportion import (
    Constraint,
    Description,
    Element,
    Gate,
    Group,
    Hazard,
    Hosting,
    InputError,
    Kind,
    Review,
    Study,
)
from apportion.resolve.condition_words import sounds_like_condition
from apportion.sdk import Analysis, Place, Question, Record, logic_model, resolved_hazards
from apportion.study.records import Assignment, Override

ROW = Place("table.csv", 2)


def hazard(name, target, *cut_sets):
    """A hazard whose cut sets are each written as names with spaces between."""
    return Hazard(name, target, [cut_set.split() for cut_set in cut_sets])


def asil(*hazards, **fields):
    return Study(hazards=hazards, **{"standard": "asil", **fields})


def levels(study):
    return apportion.solve(study, try_answers=False).allocation


def passes(study, allocation):
    return apportion.check(study, allocation, compare=False, try_answers=False).valid


def topics(study):
    return [question.id.partition("-")[0] for question in study.model.questions]


def offers(study, topic):
    """The arguments of each answer, but the one that accepts, to the one question on a topic."""
    (question,) = [q for q in study.model.questions if q.id.startswith(topic)]
    return [" ".join(answer.options) for answer in question.answers if not answer.accepts]


def warns(study, words):
    return any(words in warning for warning in study.model.warnings)


def refusal(study):
    with pytest.raises(InputError) as caught:
        levels(study)
    return str(caught.value)


# Hosts

BRAKE_AND_RADIO = hazard("H", "D", "Brake.x"), hazard("I", "QM", "Radio.x", "Radio.y")


@pytest.mark.parametrize("by", ["event", "component"])
@pytest.mark.parametrize("hosted", ["Radio", "Radio.x"])
@pytest.mark.parametrize(
    ("marks", "level"),
    [
        ([], "D"),
        ([("Radio", True)], "QM"),
        ([("Radio", True), ("Radio", None)], "QM"),
        ([("Radio", True), ("Radio.x", True)], "QM"),
        ([("Radio", False), ("Radio.x", True)], "D"),
        ([("Radio", True), ("Radio.x", False)], "D"),
        ([("Radio", True), ("Radio", False)], "D"),
        ([("Radio", False), ("Radio", True)], "D"),
    ],
)
def test_an_element_is_contained_only_if_no_mark_says_otherwise(by, hosted, marks, level):
    hosts = [Hosting("Brake", "ecu"), Hosting(hosted, "ecu")]
    hosts += [Hosting(name, contained=mark) for name, mark in marks]
    allocation = levels(asil(*BRAKE_AND_RADIO, by=by, hosts=hosts))
    assert allocation["Radio.x" if by == "event" else "Radio"] == level


@pytest.mark.parametrize("marks", [(True, None), (None, True)])
def test_one_contained_event_does_not_contain_its_component(marks):
    hosts = [Hosting("Radio.x", "ecu", marks[0]), Hosting("Radio.y", "ecu", marks[1])]
    study = asil(*BRAKE_AND_RADIO, by="component", hosts=[Hosting("Brake", "ecu"), *hosts])
    assert levels(study) == {"Brake": "D", "Radio": "D"}


def test_every_element_of_every_host_is_raised():
    on_hosts = {"Brake": "one", "Radio": "One", "wiper": "two", "lamp": "two", "horn": "two"}
    hosts = [Hosting(name, host) for name, host in on_hosts.items()]
    study = asil(*BRAKE_AND_RADIO, hazard("J", "B", "wiper"), hosts=hosts)
    assert levels(study) == {
        **dict.fromkeys(["Brake.x", "Radio.x", "Radio.y"], "D"),
        **dict.fromkeys(["wiper", "lamp", "horn"], "B"),
    }


def test_what_is_not_contained_rises_to_what_is():
    hosts = [Hosting("Brake", "ecu", True), Hosting("Radio", "ecu")]
    assert set(levels(asil(*BRAKE_AND_RADIO, hosts=hosts)).values()) == {"D"}


@pytest.mark.parametrize(
    "options", [{}, {"by": "component"}, {"by": "component", "count_modes": True}]
)
def test_each_rejected_containment_takes_the_marks_away(options):
    hosts = [Hosting("Brake", "ecu"), *(Hosting(n, "ecu", True) for n in ("Radio", "map", "log"))]
    register = [
        Review([["map"], ["Brake"]], "rejected", "FFI-1"),
        Review([["log", "Radio"], ["Brake"]], "rejected", "FFI-2"),
    ]
    study = asil(*BRAKE_AND_RADIO, hosts=hosts, register=register, **options)
    allocation = levels(study)
    assert set(allocation.values()) == {"D"} and {"map", "log"} <= allocation.keys()


# Dependence

TWO_PAIRS = hazard("H", "D", "P.a V.a", "P.b V.b")
ALL_AT_B = dict.fromkeys(["P.a", "P.b", "V.a", "V.b"], "B")


def described(title, **values):
    return [Description("element", name, "", {title: value}) for name, value in values.items()]


@pytest.mark.parametrize(
    "fields",
    [
        {"dependencies": [Group("G", ["P.b", "V.b"])]},
        {"dependencies": [Group("G", ["P.a", "P.b"]), Group("K", ["P", "V.b"])]},
        {"register": [Review([["P.a"], ["V.b"]], "rejected"), Review([["P"], ["V"]], "rejected")]},
        {"register": [Review([["P.a", "P.b"], ["V.b"]], "rejected")]},
        {"register": [Review([["P"], ["V.b"]], "rejected")]},
        {"register": [Review([["P.a"], [], ["P.b"], ["V.b"]], "rejected")]},
        {"descriptions": described("Zone", P="1", V="1"), "coupled": "Zone"},
        {"descriptions": described("Zone", P="1; 2", V="2"), "coupled": ["Component", "zone"]},
    ],
)
def test_each_way_to_state_a_dependence_forbids_the_decomposition(fields):
    assert passes(asil(TWO_PAIRS), ALL_AT_B)
    assert not passes(asil(TWO_PAIRS, **fields), ALL_AT_B)


@pytest.mark.parametrize("count_modes", [False, True])
@pytest.mark.parametrize("sides", [[["P"], ["V"]], [["P.b"], ["V.b"]]])
@pytest.mark.parametrize("identifier", ["", "DEC-1", "FFI-1"])
def test_a_rejection_holds_by_component(count_modes, sides, identifier):
    register = [Review(sides, "rejected", identifier)]
    study = asil(TWO_PAIRS, by="component", count_modes=count_modes, register=register)
    assert not passes(study, {"P": "B", "V": "B"})


@pytest.mark.parametrize("elements", [[], [Element("P", "Tank")]])
def test_a_group_takes_a_name_for_both_the_event_and_the_component(elements):
    study = asil(hazard("H", "D", "V"), hazard("I", "A", "P", "P.leak"), elements=elements)
    study = replace(study, dependencies=[Group("G", ["P", "V"])])
    assert levels(study) == {"P": "D", "P.leak": "D", "V": "D"}


def test_a_rejection_that_names_what_has_left_is_asked_about():
    register = [Review([["P.a", "Rain"], ["V.a", "gone"]], "rejected", "DEC-1")]
    study = asil(TWO_PAIRS, hazard("I", "A", "P.a Rain"), kinds=[Kind("Rain")], register=register)
    assert topics(study) == ["claim"]


def test_each_coupled_column_that_may_hold_lists_is_asked_about():
    descriptions = described("Maker", **{"P.a": "Ash", "P.b": "Oak, Elm", "V": "Fir, Elm"})
    study = asil(TWO_PAIRS, descriptions=descriptions, coupled=["Component", "Maker"])
    assert topics(study) == ["coupled"]


def test_a_rejection_takes_a_name_for_both_the_event_and_the_component():
    study = asil(hazard("H", "D", "P.leak V"), hazard("I", "A", "P"))
    register = [Review([["P"], ["V"]], "rejected")]
    assert not passes(replace(study, register=register), {"P": "B", "P.leak": "B", "V": "B"})


# Limits


@pytest.mark.parametrize(
    ("fields", "raised"),
    [
        ({"constraints": [Constraint("P", ">=", "D")]}, "P.a P.b"),
        ({"constraints": [Constraint("P.a", ">", "C"), Constraint("P.b", "=", 4)]}, "P.a P.b"),
        ({"constraints": [Constraint("P.a", ">=", "V")]}, "P.a"),
        ({"constraints": [Constraint("V.b", "<=", "P")]}, "P.a P.b"),
        ({"same_level": "P.b; V.b"}, "P.b"),
        ({"same_level": ["P; V.b"]}, "P.a P.b"),
        ({"same_level": ["V.b; P"]}, "P.a P.b"),
        ({"same_level": ["V.b; P.a; P.b"]}, "P.a P.b"),
        ({"same_level": ["V.b; P.a", "V.b; P.b"]}, "P.a P.b"),
        ({"same_level": ["V.b; P.a"], "constraints": [Constraint("P.b", "=", "D")]}, "P.a P.b"),
        ({"hosts": [Hosting("V.a", "ecu")], "constraints": [Constraint("P.b", "=", "D")]}, "P.b"),
    ],
)
def test_a_limit_reaches_every_element_that_it_names(fields, raised):
    study = asil(hazard("H", "D", "V.b"), hazard("I", "A", "P.a", "P.b", "V.a"), **fields)
    at_d = [name for name, level in levels(study).items() if level == "D"]
    assert at_d == [*raised.split(), "V.b"]


@pytest.mark.parametrize("elements", [[], [Element("A", "Pump")]])
def test_a_limit_against_an_element_that_is_named_like_a_level(elements):
    study = asil(hazard("H", "D", "A"), hazard("I", "QM", "x"), elements=elements)
    limit = Constraint("x", ">=", "A")
    assert "both a level and an element" in refusal(replace(study, constraints=[limit]))
    for against, level in (("element", "D"), ("level", "A")):
        assert levels(replace(study, constraints=[limit._replace(against=against)]))["x"] == level


def test_by_component_a_name_is_the_component_before_it_is_an_event():
    study = asil(
        hazard("H", "QM", "P", "P.leak"),
        by="component",
        elements=[Element("P", "Tank")],
        constraints=[Constraint("P", ">=", "C")],
    )
    assert levels(study) == {"P": "C", "Tank": "QM"}
    grouped = replace(study, constraints=[Constraint("Tank", ">=", "C")], same_level="P; Tank")
    assert levels(grouped) == {"P": "C", "Tank": "C"}


def test_by_component_a_limit_on_an_event_is_one_on_its_component():
    limits = [Constraint("P.a", ">=", "C")]
    assert levels(asil(hazard("H", "A", "P.a"), by="component", constraints=limits)) == {"P": "C"}


# Components and costs


def test_every_stated_component_counts_once_in_a_cut_set():
    elements = [Element("z", "Lamp"), Element("x", "Pump"), Element("y", "Pump"), Element("y")]
    study = asil(hazard("H", "D", "x y", "z"), by="component", elements=elements)
    assert levels(study) == {"Lamp": "D", "Pump": "D"}


@pytest.mark.parametrize(
    "fields",
    [
        {"own_costs": {"x": "0,1,2,3,4", "y": "-,-,-,3,4"}},
        {"elements": [Element("x", weight=2), Element("y", costs={"C": 3, "D": 4})]},
        {"elements": [Element("y", costs={"C": 3, "D": 4})], "by": "component"},
    ],
)
def test_a_level_that_is_not_on_offer_is_not_given(fields):
    assert levels(asil(hazard("H", "A", "x", "y"), costs="linear", **fields))["y"] == "C"


@pytest.mark.parametrize("cost_per", ["element", "event"])
@pytest.mark.parametrize("priced", ["P", "P.a", "P.b"])
def test_a_component_has_only_the_levels_that_its_events_offer(cost_per, priced):
    study = asil(
        hazard("H", "A", "P.a", "P.b"),
        by="component",
        cost_per=cost_per,
        costs="linear",
        elements=[Element(priced, costs={"C": 3, "D": 4})],
    )
    assert levels(study) == {"P": "C"}


def test_costs_for_a_component_come_before_those_of_its_events():
    elements = [Element("P", costs={"C": 3, "D": 4}), Element("P.a", weight=2)]
    study = asil(hazard("H", "A", "P.a"), by="component", cost_per="event", elements=elements)
    assert levels(study) == {"P": "C"}


def test_a_component_keeps_its_costs_if_a_condition_has_its_name():
    elements = [Element("P", costs={"C": 3, "D": 4})]
    study = asil(hazard("H", "A", "P P.a"), by="component", kinds=[Kind("P")], elements=elements)
    assert levels(study) == {"P": "C"}


def test_beside_costs_of_an_element_the_others_cost_nothing_with_a_warning():
    elements = [Element("x", weight=9), Element("y", costs={"QM": 0, "B": 1, "D": 2})]
    study = asil(hazard("H", "D", "x y"), elements=elements)
    assert levels(study) == {"x": "D", "y": "QM"} and warns(study, "no cost is given for x")


def test_an_event_that_is_named_like_its_component_counts():
    study = asil(hazard("H", "D", "P"), hazard("I", "A", "P.leak"), by="component")
    assert levels(study) == {"P": "D"}


@pytest.mark.parametrize("element", [Element("radio", "Media"), Element("Media.radio")])
def test_an_element_that_no_hazard_names_belongs_to_its_component(element):
    study = asil(
        hazard("H", "D", "Brake"),
        hazard("I", "A", "Media.map"),
        by="component",
        elements=[element],
        hosts=[Hosting("Brake", "ecu"), Hosting(element.name, "ecu")],
    )
    assert levels(study) == {"Brake": "D", "Media": "D"}


@pytest.mark.parametrize("stated", [{"weight": 2}, {"costs": {"QM": 0}}, {"place": ROW}])
def test_an_element_that_no_hazard_names_stays_with_a_warning(stated):
    elements, kinds = [Element("Pumps", **stated)], [Kind("Pumps", "failure", place=ROW)]
    study = asil(hazard("H", "D", "Pump"), elements=elements, kinds=kinds, costs="linear")
    assert levels(study) == {"Pump": "D", "Pumps": "QM"}
    assert warns(study, "no hazard's logic names Pumps") and warns(study, "did you mean 'Pump'")


# Conditions


@pytest.mark.parametrize(
    "fields",
    [
        {"kinds": [Kind("Site")]},
        {"kinds": [Kind("Site.a"), Kind("Site.b", inferred=True)]},
        {"kinds": [Kind("Yard")], "elements": [Element(e, "Yard") for e in ("Site.a", "Site.b")]},
    ],
)
def test_every_event_of_a_condition_loses_its_credit(fields):
    study = asil(hazard("H", "D", "x Site.a"), hazard("I", "C", "y Site.b"), **fields)
    assert levels(study) == {"x": "D", "y": "C"}


def test_every_event_that_is_stated_to_be_a_failure_keeps_its_level():
    kinds = [Kind("P.a"), Kind("P.b", inferred=True), Kind("P", "failure")]
    assert levels(asil(hazard("H", "D", "P.a", "P.b"), kinds=kinds)) == {"P.a": "D", "P.b": "D"}


def test_a_condition_on_an_event_spares_the_events_that_start_with_its_name():
    study = asil(hazard("H", "D", "P x", "P.leak"), kinds=[Kind("P")])
    assert levels(study) == {"P.leak": "D", "x": "D"}


def test_each_condition_that_nobody_stated_is_asked_about():
    reasons = {"a": "its probability is 1", "b": "its probability is 1", "c": "it inhibits"}
    kinds = [Kind(name, reason=reason, inferred=True) for name, reason in reasons.items()]
    study = asil(hazard("H", "D", "x a", "x b", "x c"), kinds=kinds)
    both, single = study.model.questions
    assert "a, b" in both.text and "'c'" in single.text and len(study.model.caveats) == 2
    assert (both.is_exhaustive, single.is_exhaustive) == (False, True)


@pytest.mark.parametrize(
    ("logic", "gates"),
    [
        (hazard("H", "D", "x", "bought"), {}),
        (hazard("H", "D", "a x", "bought"), {}),
        (Hazard("H", "D"), {"H": Gate("or", ["bought"])}),
        (Hazard("H", "D"), {"H": Gate("or", ["x", "bought"])}),
        (Hazard("H", "D"), {"H": Gate("or", ["x"], ["G"]), "G": Gate("and", ["a", "bought"])}),
    ],
)
def test_a_condition_that_causes_a_hazard_alone_is_asked_about(logic, gates):
    kinds = [Kind("a", place=ROW), Kind("bought", place=ROW)]
    study = asil(hazard("First", "A", "x a"), logic, gates=gates, kinds=kinds)
    assert "--failure bought" in offers(study, "conditions")
    assert study.model.caused_by_conditions == {"H"} and warns(study, "by conditions alone")


@pytest.mark.parametrize("is_tree", [False, True])
@pytest.mark.parametrize("names", ["a b c", "c b a"])
def test_one_such_condition_does_not_hide_the_others_of_its_hazard(is_tree, names):
    kinds = [Kind("a", place=ROW), Kind("b"), Kind("c", place=ROW)]
    events = ["x", *names.split()]
    logic = Hazard("H", "D") if is_tree else hazard("H", "D", *events)
    study = asil(logic, gates={"H": Gate("or", events)} if is_tree else {}, kinds=kinds)
    assert offers(study, "conditions") == ["--failure a", "--failure c"]
    assert sum("by conditions alone" in warning for warning in study.model.warnings) == 1


def test_that_question_names_the_conditions_of_every_hazard():
    kinds = [Kind(name, place=ROW) for name in "abc"]
    study = asil(hazard("H", "D", "x", "a"), hazard("I", "D", "b c"), kinds=kinds)
    assert offers(study, "conditions") == ["--failure a", "--failure b", "--failure c"]
    assert study.model.caused_by_conditions == {"H", "I"}


@pytest.mark.parametrize(
    ("logic", "fields"),
    [
        (hazard("H", "D", "x", "y z", "y Fog"), {}),
        (hazard("H", "D", "y E1"), {"elements": [Element("E1", "Weather")]}),
        (hazard("H", "D", "y Fog"), {"kinds": [Kind("y", "failure")]}),
        (Hazard("H", "D"), {"gates": {"H": Gate("xor", ["y", "Fog"])}}),
        (
            Hazard("H", "D"),
            {
                "gates": {
                    "H": Gate("and", ["y"], ["G"]),
                    "G": Gate("or", ["z"], ["K"]),
                    "K": Gate("or", ["w", "Fog"]),
                }
            },
        ),
    ],
)
def test_what_sounds_like_a_condition_is_asked_about_wherever_it_lends_credit(logic, fields):
    fields = {**fields, "gates": {"First": Gate("or", ["x"]), **fields.get("gates", {})}}
    assert topics(asil(Hazard("First", "A"), hazard("Next", "A", "x"), logic, **fields)) == ["kind"]


def test_trying_the_answers_cannot_close_a_question_on_several_such_events():
    (question,) = asil(hazard("H", "D", "x Fog", "y Ice")).model.questions
    assert not question.is_exhaustive


@pytest.mark.parametrize(
    "text",
    [
        "Driver asleep",
        "Missed by driver",
        "Late driver reaction",
        "Undetected pilot error",
        "Rain on sensor",
        "Heavy snow blinds front camera",
        "Rain sensor blinded by fog",
    ],
)
def test_words_for_people_and_surroundings(text):
    assert sounds_like_condition(text)


def test_a_condition_that_is_unused_or_overruled_gives_a_warning():
    kinds = [Kind("Gale", place=ROW), Kind("Hail", place=ROW), Kind("y"), Kind("y", "failure")]
    study = asil(hazard("H", "D", "x y"), kinds=kinds)
    assert warns(study, "names the condition Gale, Hail") and warns(
        study, "'y' counts as a failure"
    )


# Logic


def test_every_tree_and_list_of_a_hazard_counts():
    gates = {name: Gate("or", [name.lower()]) for name in "ABC"}
    gates["Top"] = Gate("and", ["t"], ["A", "B", "C"])
    rows = [Hazard("I", "A", gate="A"), Hazard("H", "D", gate="A"), Hazard("H", gate="B")]
    study = asil(*rows, hazard("H", None, "x"), Hazard("C", "B"), Hazard("Top", "QM"), gates=gates)
    assert levels(study) == {"a": "D", "b": "D", "c": "B", "t": "QM", "x": "D"}


def test_each_inner_gate_with_a_target_is_a_hazard():
    gates = {"Top": Gate("or", [], ["A", "B"]), "A": Gate("or", ["a"]), "B": Gate("or", ["b"])}
    assert levels(asil(gates=gates, targets={"": "A", "A": "C", "B": "D"})) == {"a": "C", "b": "D"}


def test_each_hazard_with_no_logic_is_asked_about():
    study = asil(
        Hazard("T", "A"), Hazard("H", "B"), Hazard("I", "D"), gates={"T": Gate("or", ["x"])}
    )
    (question,) = study.model.questions
    assert "'I' (ASIL D), 'H' (ASIL B)" in question.text


@pytest.mark.parametrize(
    ("logic", "gates"),
    [
        (hazard("H", "D", "x", "a b c"), {}),
        (Hazard("H", "D"), {"H": Gate("and", ["a", "b", "c"])}),
        (Hazard("H", "D"), {"H": Gate("atleast", ["a", "b", "c", "d"], k=3)}),
        (
            Hazard("H", "D"),
            {
                "H": Gate("and", [], ["G", "K"]),
                "G": Gate("or", ["a"]),
                "K": Gate("and", ["b", "c"]),
            },
        ),
        (
            Hazard("H", "D"),
            {
                "H": Gate("not", [], ["G"]),
                "G": Gate("or", [], ["A", "B", "C"]),
                **{name: Gate("not", [name.lower()]) for name in "ABC"},
            },
        ),
    ],
)
def test_max_order_is_asked_about_wherever_it_drops_a_cut_set(logic, gates):
    assert topics(asil(hazard("First", "A", "x"), logic, gates=gates, max_order=2)) == ["order"]


def test_three_members_are_asked_of_every_tree():
    gates = {"H": Gate("and", ["a", "b"]), "I": Gate("and", ["x", "y"])}
    study = asil(gates=gates, targets={"": "D"}, members=3)
    assert set(levels(study).values()) == {"D"}
    assert [len(goal.hazard.cut_sets) for goal in study.model.goals] == [1, 1]


def test_whatever_can_leave_a_level_too_low_is_a_caveat():
    study = asil(
        hazard("H", "B(D)", "P.a P.b c"),
        by="component",
        count_modes=True,
        max_order=5,
        caveats=["a list was cut off"],
        kinds=[Kind("c", inferred=True)],
    )
    for words in ("cut off", "taken for a condition", "--max-order", "--count-modes", "B(D)"):
        assert any(words in caveat for caveat in study.model.caveats), words


@pytest.mark.parametrize(
    ("gate", "words"),
    [
        (Gate("xor", ["a", "b"]), "NOT or XOR"),
        (Gate("atleast", ["a", "a", "b"], k=2), "same input twice"),
        (Gate("atleast", ["a"], ["G", "G"], 2), "same input twice"),
        (Gate("and", ["a"], ["Off"]), "'H' has no cut set"),
    ],
)
def test_a_tree_that_may_not_mean_what_it_seems_gives_a_warning(gate, words):
    gates = {"F": Gate("or", ["x"], ["G", "Off"]), "G": Gate("or", ["y"]), "Off": Gate("false")}
    assert warns(asil(gates={**gates, "H": gate}, targets={"": "D"}), words)


@pytest.mark.parametrize("names", ["HI", "HIJKL"])
def test_every_hazard_with_no_cut_set_is_named_in_a_warning(names):
    study = asil(hazard("F", "A", "x"), *(hazard(f"Loss {name}", "D") for name in names))
    assert all(warns(study, f"Loss {name}") for name in names)


def test_with_no_standard_every_hazard_keeps_its_logic():
    model = logic_model(Study(hazards=[hazard("H", "B", "x"), hazard("I", None, "y")]))
    assert [goal.hazard.name for goal in model.goals] == ["H", "I"]


# Targets


def test_a_target_for_one_hazard_comes_before_the_one_for_all():
    study = asil(hazard("H", "A", "x"), hazard("I", "A", "y"), targets={"": "B", "I": "D"})
    assert levels(study) == {"x": "B", "y": "D"}


@pytest.mark.parametrize(("lowered", "level"), [({"H": "D"}, "A"), ({"H": "C"}, "D"), ({}, "D")])
def test_a_stored_target_lowers_only_what_it_lowered_then(lowered, level):
    stored = {"targets": {"H": "A"}, "overrides": {"H": Override(ROW, lowered)}}
    study = asil(hazard("H", "C", "x"), Hazard("H", "D"), **stored)
    assert levels(study) == {"x": level}
    assert warns(study, "lowers hazard 'H'" if level == "A" else "no longer sets it to A")


def test_a_stored_target_always_raises():
    study = asil(hazard("H", "B", "x"), targets={"H": "D"}, overrides={"H": Override(ROW, {})})
    assert levels(study) == {"x": "D"} and study.model.targets["H"].stated == 2


def test_a_limit_names_the_standard_only_by_its_label():
    study = Study(hazards=[hazard("H", "B", "x", "Major", "DAL-A")])
    for limit in (Constraint("x", ">=", "Major"), Constraint("x", ">=", "DAL-A", "", "element")):
        assert "which standard" in refusal(replace(study, constraints=[limit]))
    limits = [Constraint("x", ">=", "A"), Constraint("x", ">=", "ASIL C")]
    assert levels(replace(study, constraints=limits))["x"] == "C"


def test_each_target_that_a_study_file_lowers_is_asked_about():
    study = asil(
        hazard("H", "D", "x"),
        hazard("I", "C", "y"),
        targets={"H": "A", "I": "B"},
        overrides={"H": Override(ROW), "I": Override(ROW.at(3))},
    )
    assert offers(study, "lowered") == ["--target H=D --target I=C"]


def beside(name, title, value):
    return Description("hazard", name, "", {title: value})


@pytest.mark.parametrize(
    ("target", "fields"),
    [
        ("B(D)", {}),
        (
            "B",
            {"descriptions": [beside("J", "Note", ""), beside("H", "Decomposed target", "A(D)")]},
        ),
        ("B", {"descriptions": [beside("H", "Decomposed target", "A(C); A(D); QM(C)")]}),
        ("A", {"targets": {"": "B(D)"}}),
        (
            "B",
            {
                "records": [
                    Record("variants", {"Variant": "V1", "Hazard": "J", "Level": "A"}),
                    Record("variants", {"Variant": "V1", "Hazard": "H", "Level": "B(D)"}),
                ]
            },
        ),
    ],
)
def test_a_decomposed_target_is_asked_about_wherever_it_is_written(target, fields):
    study = asil(hazard("J", "A", "y"), hazard("H", target, "x"), **fields)
    assert "--target H=D" in offers(study, "decomposed")[0]
    assert study.model.strictest["H"] == 4


def test_the_highest_severity_of_each_hazard_is_asked_about():
    study = Study(
        standard="dal",
        hazards=[hazard("H", "D", "x"), hazard("I", "D", "y")],
        descriptions=[
            beside("H", "Severity class", "Major; Catastrophic; Hazardous"),
            beside("I", "Severity class", "Major"),
        ],
    )
    assert offers(study, "severity") == ["--target H=A --target I=C"]
    assert study.model.strictest == {"H": 4, "I": 2}


def test_a_lowered_target_keeps_its_stricter_rank_for_a_budget():
    study = asil(hazard("H", "D", "x"), hazard("I", "A", "y"), targets={"": "B"})
    assert study.model.strictest == {"H": 4, "I": 2}


@pytest.mark.parametrize(
    "study_at",
    [
        lambda level: asil(hazard("G", "A(B)", "y"), hazard("H", f"A({level})", "x")),
        lambda level: asil(hazard("G", "A", "y"), Hazard("F", "D"), Hazard("H", level)),
    ],
    ids=["decomposed", "no logic"],
)
def test_an_accepted_question_opens_again_when_a_target_rises(study_at):
    before, after = study_at("C"), study_at("D")
    accept = {question.id: "" for question in before.model.questions}
    assert topics(replace(before, accept=accept)) == [] and before.model.accepted == []
    assert topics(replace(after, accept=accept)) == topics(before) != []


# Analyses of plugins


def in_variant(variant, name="", level=""):
    return Record("variants", {"Variant": variant, "Hazard": name, "Level": level})


def test_a_variant_raises_the_target_of_each_of_its_hazards():
    records = [in_variant("V1", "H", "C"), in_variant("V1", "I", "D")]
    study = asil(hazard("H", "A", "x"), hazard("I", "A", "y"), records=records)
    assert levels(study) == {"x": "C", "y": "D"}


def test_an_element_of_another_variant_keeps_its_limits():
    study = asil(
        hazard("H", "C", "x"),
        hazard("I", "A", "y"),
        records=[in_variant("V1", "H", "C"), in_variant("V2", "I", "A")],
        constraints=[Constraint("y", ">=", "B")],
        settings={"variant": "V1"},
    )
    assert levels(study) == {"x": "C", "y": "B"}


def test_a_plugin_can_ask_and_set_limits(register):
    question = Question.open("wiring", [], "is the harness shared?")
    limit = Constraint("x", ">=", "D", against="level")
    analysis = Analysis(
        "wiring",
        "checks the harness",
        lambda _study: True,
        find=None,
        order=99,
        ask=lambda _study, _model: [question],
        constrain=lambda _study, _model: [limit],
    )
    register("register_analyses", analysis)
    study = asil(hazard("H", "A", "x", "D"))
    assert topics(study) == ["wiring"] and levels(study) == {"D": "A", "x": "D"}


# Hazards as a budget takes them


def logics(study):
    """The strictest rank of each hazard as it occurs in some variant."""
    return {h.name: h.strictest for h in resolved_hazards(study, logic_model(study))}


def test_each_different_list_of_a_hazard_is_kept_with_its_strictest_target(write):
    rows = "H,A,V1,a,b\nH,B,V2,a,c\nH,D,V3,a,c\nH,B,V4,a,d\nI,C,V1,z,\n"
    study = apportion.load(write("sets.csv", f"Hazard,ASIL,Variant,Event 1,Event 2\n{rows}"))
    assert logics(study) == {"H": 4, "H [V1]": 1, "H [V4]": 2, "I": 3}


def test_each_different_tree_of_a_hazard_is_kept(write):
    study = apportion.load(
        write("g.csv", "Gate,Type,ASIL,Inputs\nH,AND,D,a;G\nG,OR,,b;Bare\nBare,FALSE,,\n"),
        write("v.csv", "Variant,House event,State\nFull,Bare,false\nBase,Bare,true\n"),
    )
    assert list(logics(study).values()) == [4, 4]


def test_every_part_of_a_hazard_is_in_its_logic():
    study = asil(hazard("H", "D", "x"), hazard("H", None, "y", "c"), kinds=[Kind("c")])
    (resolved,) = resolved_hazards(study, study.model)
    assert [list(events) for part in resolved.logic for events in part.cut_sets] == [["x"], ["y"]]
    assert resolved.by_conditions


@pytest.mark.parametrize("is_listed", [False, True])
def test_variants_that_differ_only_in_a_later_part_of_a_hazard_are_kept_apart(write, is_listed):
    gates = "Gate,Type,Inputs\nF,OR,x\nG,AND,a;K\nK,OR,b;Bare\nBare,FALSE,\n"
    files = {
        "g.csv": gates,
        "h.csv": "Hazard,ASIL,Gate\nH,D,F\nH,D,G\n",
        "v.csv": "Variant,House event,State\nFull,Bare,false\nBase,Bare,true\n",
    }
    if is_listed:
        header = "Hazard,ASIL,Variant,Event 1\n"
        files = {"a.csv": f"{header}H,D,all,x\n", "b.csv": f"{header}H,D,Full,a\nH,D,Base,b\n"}
    study = apportion.load(*(write(name, text) for name, text in files.items()))
    assert list(logics(study).values()) == [4, 4]


# Allocations


def test_a_level_for_a_component_is_that_of_each_of_its_events():
    study = asil(hazard("H", "C", "P.a", "P.b"))
    assert passes(study, {"P": "C"}) and not passes(study, {"P": "B"})


@pytest.mark.parametrize(
    ("by", "allocation", "words"),
    [
        ("event", {"P.a": "C"}, "no level for P.b"),
        ("event", {"P": "C", "P.b": "A"}, "given both C and A"),
        ("component", {"P.a": "C", "P.b": "A"}, "given both C and A"),
        ("component", {"P": "C", "Q": "A"}, "unknown element 'Q'"),
    ],
)
def test_an_allocation_that_is_not_clear_is_refused(by, allocation, words):
    with pytest.raises(InputError, match=words):
        passes(asil(hazard("H", "C", "P.a", "P.b"), by=by), allocation)


def test_a_level_for_an_event_is_not_one_for_those_that_start_with_its_name():
    with pytest.raises(InputError, match=r"no level for P\.leak"):
        passes(asil(hazard("H", "C", "P", "P.leak")), {"P": "C"})


def test_by_component_a_level_is_for_the_component_before_an_event_of_its_name():
    study = asil(hazard("H", "C", "P", "P.leak"), by="component", elements=[Element("P", "Tank")])
    assert passes(study, {"P": "C", "Tank": "D"}) and not passes(study, {"P": "A", "Tank": "D"})


# Refusals

PAIR = hazard("H", "D", "x y")


@pytest.mark.parametrize(
    ("logic", "gates", "words"),
    [
        (Hazard("I", "D", [["z"]], "G"), {"G": Gate("or", ["w"])}, "both cut sets and a gate"),
        (Hazard("I", "D", gate="G"), {}, "not defined"),
        (Hazard("I", "D"), {"I": Gate("not", ["z"])}, "always true"),
        (hazard("I", "D", "z", ""), {}, "empty cut set"),
        (Hazard("I", "D", [["z"], "pump"]), {}, "not a list of events"),
        (hazard("I", "D", "z Z"), {}, "differ only by case"),
        (hazard("h", "A", "z"), {}, "differ only by case"),
        (hazard("I", None, "z"), {}, "has no target"),
        (hazard("I", "E", "z"), {}, "unknown level 'E'"),
        (hazard("I", "DAL A", "z"), {}, "one standard"),
        (Hazard("H", "A"), {}, "has target A here, but D"),
    ],
)
def test_a_hazard_that_is_not_clear_is_refused(logic, gates, words):
    assert words in refusal(asil(PAIR, logic, gates=gates))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"standard": None}, "which standard"),
        ({"targets": {"H": "D", "J": "D"}}, "unknown hazard 'J'"),
        ({"targets": {"": "D", "H": "DAL A"}}, "one standard"),
        ({"by": "components"}, "choose from event, component"),
        ({"cost_per": "events"}, "choose from element, event"),
        ({"members": 4}, "must be 2 or 3"),
        ({"max_order": 0}, "1 or more"),
        ({"dal_rule": "option1"}, "does not apply"),
        ({"same_level": ["x, y"]}, "two elements or more"),
        ({"coupled": ["Component", "Zone"]}, "column 'Zone'"),
        ({"records": [Record("variants", {}), Record("wiring", {})]}, "no installed plugin"),
        ({"constraints": [Constraint("x", "=>", "D")]}, "unknown relation"),
        ({"constraints": [Constraint("z", ">=", "D")]}, "unknown element 'z'"),
        ({"constraints": [Constraint("x", ">=", "DAL A")]}, "belongs to DAL"),
        ({"dependencies": [Group("G", ["x", "Y"])]}, "unknown element 'Y'"),
        ({"hosts": [Hosting("x", "ecu"), Hosting("Y", "ecu")]}, "only by case"),
        ({"hosts": [Hosting("x", "ecu"), Hosting("z", contained=False)]}, "unknown element 'z'"),
        ({"kinds": [Kind("y", "conditional")]}, "choose from condition, failure"),
        ({"kinds": [Kind("z")]}, "unknown event 'z'"),
        ({"kinds": [Kind("Y", place=ROW)]}, "unknown event 'Y'"),
        ({"register": [Review([["x"], ["y"]], "Rejected")]}, "choose from open"),
        ({"register": [Review([["x"], "y"], "rejected")]}, "list of names"),
        ({"register": [Review([["x", "y"], []], "rejected")]}, "two sides"),
        ({"register": [Review([["x"], ["y", "z"]], "rejected")]}, "unknown element 'z'"),
        ({"register": [Review([["x"], ["z", "Y"]], "rejected", "DEC-1")]}, "unknown element 'Y'"),
        ({"elements": [Element("x", "P"), Element("x", "V")]}, "an event has one component"),
        ({"elements": [Element("x", "P"), Element("y", "p")], "by": "component"}, "only by case"),
        ({"elements": [Element("x", "P"), Element("Y", "P")]}, "only by case"),
        ({"elements": [Element("x", weight=2), Element("x", costs={"D": 1})]}, "other costs"),
        ({"elements": [Element("x", weight=2, costs={"D": 1})]}, "both a weight and costs"),
        ({"elements": [Element("x", costs={})]}, "no level on offer"),
        ({"own_costs": {"z": "-,-,-,-,1"}}, "not among what receives a level"),
        ({"own_costs": {"x": "-,-,-,1"}}, "needs a cost for each"),
        ({"own_costs": {"x": "-,-,-,-,-"}}, "needs a cost for each"),
        ({"baseline": [Assignment("z", "D")]}, "names no element"),
        ({"baseline": [Assignment("x", "D"), Assignment("Y", "D")]}, "unknown element 'Y'"),
    ],
)
def test_a_statement_that_would_be_lost_is_refused(fields, words):
    assert words in refusal(asil(PAIR, **fields))


@pytest.mark.parametrize(
    "limit", [("z", ">=", "D", "", "level"), ("z", ">=", "D"), ("z", "=", "x", "", "element")]
)
def test_a_row_that_limits_an_unknown_element_does_not_declare_it(limit):
    constraints = [Constraint("x", ">=", "A"), Constraint(*limit, place=ROW)]
    study = asil(PAIR, elements=[Element("z", place=ROW)], constraints=constraints)
    assert "unknown element 'z'" in refusal(study)


def test_elements_cannot_be_both_dependent_and_independent():
    study = asil(
        hazard("H", "D", "w x y z"),
        dependencies=[Group("G", ["w", "x"]), Group("K", ["y", "z"])],
        independent=[Group("L", ["w", "y"]), Group("M", ["x", "y", "z"])],
    )
    assert "'y' and 'z' are stated independent" in refusal(study)


def test_a_standard_of_the_study_that_disagrees_with_itself_is_refused():
    installed = asil(PAIR).model.standard
    lenient = replace(installed, demand=lambda _rank, variant: installed.demand(0, variant))
    assert "disagrees with itself" in refusal(asil(PAIR, standard=lenient))
