"""What is asked of a study in whatever format, and the rules that keep its levels high enough."""

import subprocess
import sys
import zipfile
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import pytest
from hypothesis import given

import apportion
from apportion import Constraint, Description, Element, Gate, Hazard, Review, Study
from apportion.resolve.condition_words import sounds_like_condition
from asking import Asking
from brute_force import Oracle, minimal_cut_sets
from conftest import SAMPLES
from random_studies import random_tree, randoms

HEADER = "Hazard,ASIL,Event 1,Event 2,Event 3\n"


def sets(write, *rows, name="sets.csv"):
    return write(name, HEADER + "".join(row + "," * (4 - row.count(",")) + "\n" for row in rows))


def topics(questions):
    return [question.id.partition("-")[0] for question in questions]


# The standard and the targets


def test_only_the_standards_that_have_the_levels_are_offered(cli, write):
    file = write("a.csv", "Hazard,Level,Event 1\nH,B,x\n")
    asking = Asking(cli, "standard", "solve", file)
    assert asking.offers == ["--standard asil", "--standard dal"]
    assert [asking.answered(n)["standard"] for n in (0, 1)] == ["asil", "dal"]
    assert Asking(cli, "standard", "solve", file, "--target=QM").offers == ["--standard asil"]


def test_hazards_with_no_target_are_one_question_with_an_answer_for_each_level(cli, write):
    file = sets(write, "H,,x", "I,,y", "J,A,z")
    asking = Asking(cli, "target", "solve", file)
    assert asking.offers[:5] == [f"--target H={level}" for level in ("D", "C", "B", "A", "QM")]
    assert asking.levels(6) == {"x": "C", "y": "C", "z": "A"}
    rest = Asking(cli, "target", "solve", file, "--target=H=D")
    assert rest.levels(2) == {"x": "D", "y": "B", "z": "A"}


def test_many_hazards_with_no_target_get_one_level_by_one_argument(cli, write):
    file = sets(write, *(f"H{n},,x{n}" for n in range(12)))
    asking = Asking(cli, "target", "solve", file)
    assert asking.offers[5] == "--target D" and set(asking.levels(5).values()) == {"D"}


def test_two_targets_for_one_hazard(cli, write):
    hazards = write("h.csv", "Hazard,ASIL\nH,D\nI,A\n")
    asking = Asking(cli, "targets", "solve", sets(write, "H,B,x", "I,C,y"), hazards)
    assert asking.levels(0) == {"x": "D", "y": "C"}
    assert asking.offers[1:] == ["--target H=D", "--target H=B"]


def test_targets_written_as_decomposed(cli, write):
    asking = Asking(cli, "decomposed", "solve", sets(write, "H,QM(D),x", "I,A(C),y", "J,B(B),z"))
    assert asking.levels(0) == {"x": "D", "y": "C", "z": "B"}
    accepted = asking.answered(-1)
    assert accepted["allocation"]["x"] == "QM" and "QM(D)" in accepted["warnings"][0]


@pytest.mark.parametrize(("flag", "offers"), [("B(D)", ["--target H=D"]), ("H=B(D)", [])])
def test_a_decomposed_target_in_a_flag(cli, write, flag, offers):
    asking = Asking(cli, "decomposed", "solve", sets(write, "H,,x"), "--target", flag)
    assert asking.offers == offers


def test_a_dal_below_its_severity(cli, write):
    hazards = write("h.csv", "Hazard,Severity,DAL\nH,Catastrophic,C\nI,Major,B\n")
    logic = write("s.csv", "Hazard,Event 1\nH,x\nI,y\n")
    asking = Asking(cli, "severity", "solve", logic, hazards)
    assert asking.levels(0) == {"x": "A", "y": "B"}
    assert asking.levels(-1) == {"x": "C", "y": "B"}


def test_a_target_that_a_flag_lowers_is_only_a_warning(solved, write):
    result = solved(sets(write, "H,D,x"), "--target=H=A")
    assert not result["questions"] and "lowers hazard 'H' from D to A" in result["warnings"][0]


# Hazards with no logic


def test_hazards_above_the_lowest_level_with_no_logic_are_one_question(cli, write):
    rows = "".join(f"Comfort {n},QM\n" for n in range(40))
    hazards = write("h.csv", f"Hazard,ASIL\n{rows}SG-2,B\nSG-3,D\n")
    asking = Asking(cli, "logic", "solve", sets(write, "SG-1,A,x"), hazards)
    assert "'SG-3' (ASIL D), 'SG-2' (ASIL B)." in asking.question["text"]
    assert asking.offers == [] and asking.levels(-1) == {"x": "A"}


def test_the_question_lasts_as_long_as_its_cause(write):
    def ids(rows, name="h.csv"):
        study = apportion.load(sets(write, "H,A,x"), write(name, f"Hazard,ASIL\n{rows}"))
        return [question.id for question in study.model.questions]

    assert ids("I,B\nJ,C\n") == ids("K,QM\nJ,C\nI,B\n", "other.csv") != ids("I,B\nJ,D\n")
    assert ids("K,QM\n") == []


TREE = """<opsa-mef><define-gate name="{}"><or><basic-event name="{}"/><basic-event name="{}"/></or>
</define-gate></opsa-mef>"""


def test_a_hazard_that_is_named_nearly_like_a_tree_can_take_it(cli, write):
    tree = write("t.xml", TREE.format("LossOfBraking", "x", "y"))
    files = tree, sets(write, "Dark,,z"), write("h.csv", "Hazard,ASIL\nLoss of brakes,C\nDark,A\n")
    asking = Asking(cli, "target", "solve", *files)
    assert asking.offers[0] == "--read Loss of brakes=LossOfBraking"
    assert asking.levels(0) == {"x": "C", "y": "C", "z": "A"}
    with_target = Asking(cli, "logic", "solve", *files, "--target=LossOfBraking=C")
    assert with_target.levels(0) == {"x": "C", "y": "C", "z": "A"}


def test_a_study_with_no_logic_is_refused_but_can_be_inspected(cli, write):
    hazards, levels = write("h.csv", "Hazard,ASIL\nH,D\n"), write("l.csv", "Element,ASIL\nx,D\n")
    assert cli("solve", hazards).refused("h.csv", "no hazard has cut sets or a fault tree")
    assert cli("check", hazards, "--allocation", levels).refused("no hazard has cut sets")
    seen = cli("inspect", hazards, "--json", "--strict")
    assert (seen.code, seen.json["questions"]) == (0, [])


def test_a_list_that_is_stated_to_be_empty_is_logic():
    study = Study(standard="asil", hazards=[Hazard("H", "D", []), Hazard("I", "A", [["x"]])])
    assert apportion.solve(study).questions == []


# Conditions


def test_an_event_that_sounds_like_a_condition(cli, write):
    asking = Asking(cli, "kind", "solve", sets(write, "H,D,ESC fails,Icy road"))
    assert asking.offers == ["--condition Icy road", "--failure Icy road"]
    assert asking.question["answers"][0]["effect"] == "ESC fails goes from B to D"
    assert asking.levels(0) == {"ESC fails": "D"}
    assert asking.levels(1) == {"ESC fails": "B", "Icy road": "B"}


def test_several_such_events_are_one_question(cli, write):
    asking = Asking(cli, "kind", "solve", sets(write, "H,D,x,Fog", "H,D,y,DriverAsleep"))
    assert asking.levels(0) == {"x": "D", "y": "D"} and len(asking.offers) == 4


@pytest.mark.parametrize(
    ("top", "target", "is_asked"),
    [
        (Gate("and", ["x"], ["G"]), "D", True),
        (Gate("atleast", ["x", "z"], ["G"], 2), "D", True),
        (Gate("or", ["x"], ["G"]), "D", False),
        (Gate("and", ["x"], ["G"]), "QM", False),
    ],
)
def test_only_an_event_that_lends_credit_is_asked_about(top, target, is_asked):
    study = Study(
        standard="asil",
        hazards=[Hazard("T", target)],
        gates={"T": top, "G": Gate("or", ["y", "E7"])},
        descriptions=[Description("event", "E7", "Heavy rain")],
    )
    assert topics(study.model.questions) == (["kind"] if is_asked else [])
    assert not replace(study, constraints=[Constraint("E7", ">=", "A")]).model.questions


def test_what_sounds_like_a_condition():
    conditions = (
        "External short circuit|Driver does not react|IcyRoad|ENV_WIND|Late pilot reaction|"
        "Flight crew error|Ice on sensor|Fahrer übersteuert nicht|外部短路|Operator fails to close"
    )
    parts = (
        "Gate driver stuck|Coil driver error|Driver IC fails|Rain sensor blind|Pilot valve stuck|"
        "External watchdog fails|Autopilot|Service brake|Drain blocked|PilotJoystick.Omission"
    )
    assert [text for text in conditions.split("|") if not sounds_like_condition(text)] == []
    assert [text for text in parts.split("|") if sounds_like_condition(text)] == []


def test_an_inferred_condition(cli, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs\nTop,INHIBIT,D,x;y\n")
    asking = Asking(cli, "inferred", "solve", gates)
    assert asking.levels(0) == {"x": "D"} and asking.levels(1) == {"x": "B", "y": "B"}
    assert "--failure" in asking.answered(-1)["warnings"][0]


def test_an_inhibit_gate_over_a_gate(cli, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs\nTop,INHIBIT,D,x;G\nG,OR,,y;z\n")
    asking = Asking(cli, "inhibit", "solve", gates)
    assert asking.levels(0) == {"x": "D"}
    assert asking.levels(1) == {"x": "D", "y": "QM", "z": "QM"}
    assert asking.levels(2) == {"x": "D", "z": "QM"}


def test_a_limit_on_a_condition(cli, write):
    limits = write("c.csv", "Element,Relation,Value\ny,>=,C\n")
    asking = Asking(cli, "limit", "solve", sets(write, "H,D,x,y"), limits, "--condition=y")
    assert asking.offers == ["--failure y"] and asking.levels(0)["y"] in ("C", "D")


def test_a_function_that_is_a_condition(cli, write):
    items = write("i.csv", "Function,Item\nF,I\n")
    asking = Asking(cli, "function", "solve", sets(write, "H,C,F"), items, "--condition=F")
    assert asking.levels(0) == {"F": "C", "I": "C"}


# Options and side tables


@pytest.mark.parametrize(
    "logic",
    [
        HEADER + "H,D,x,,\nH,D,a,b,c\n",
        "Gate,Type,ASIL,Inputs\nH,OR,D,x;G\nG,AND,,a;b;c\n",
    ],
)
def test_cut_sets_that_max_order_leaves_out(cli, solved, write, logic):
    file, stored = write("a.csv", logic), write("study.toml", "max-order = 2\n")
    asking = Asking(cli, "order", "solve", file, stored)
    assert (asking.answered(-1)["cost"], asking.answered(0)["cost"]) == (50, 90)
    assert solved(file, "--max-order=3")["questions"] == []
    solved(file, stored, "--max-order=all", "-o", "e.zip", "-o", "w.xlsx")
    assert cli("verify", "e.zip").code == 0 and solved("w.xlsx")["cost"] == 90


def test_larger_cut_sets_that_raise_nothing_leave_a_note(solved, write):
    result = solved(sets(write, "H,D,x", "H,D,x,y"), "--max-order=1")
    assert result["questions"] == [] and result["warnings"][-1].startswith("note: cut sets above")


@given(randoms)
def test_no_cut_set_is_left_out_unasked(random):
    gates, top = random_tree(random, list("abcde"), 4)
    order = random.randint(1, 4)
    study = Study(standard="asil", hazards=[Hazard(top, 4)], gates=gates, max_order=order)
    if any(len(events) > order for events in minimal_cut_sets(gates, top)):
        assert topics(study.model.questions) == ["order"]


def test_costs_that_an_option_lets_apply(cli, write):
    logic = sets(write, "H,B,P.a", "H,B,P.b")
    of_component = write("c.csv", "Element,Weight\nP,2\n")
    assert Asking(cli, "by", "solve", logic, of_component).answered(0)["cost"] == 40
    of_events = write("e.csv", "Element,Weight\nP.a,2\nP.b,3\n")
    asking = Asking(cli, "costs", "solve", logic, of_events, "--by=component")
    assert asking.answered(0)["cost"] == 100


def test_a_limit_on_a_name_of_both_an_event_and_a_component(cli, write):
    limits = write("c.csv", "Element,Relation,Value\nP,>=,C\n")
    asking = Asking(cli, "component", "solve", sets(write, "H,A,P", "H,A,P.leak"), limits)
    assert asking.levels(-1) == {"P": "C", "P.leak": "A"}


def test_what_may_hide_a_dependence_is_asked():
    suppliers = {"x": "Elm, Fir", "y": "Elm, Oak"}
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "D", [["x", "y"]])],
        register=[Review([["x"], ["old name"]], "rejected", "DEC-1")],
        descriptions=[Description("event", e, "", {"Supplier": s}) for e, s in suppliers.items()],
        coupled=["Supplier"],
    )
    questions = apportion.solve(study).questions
    assert topics(questions) == ["claim", "coupled"]
    accepted = apportion.solve(replace(study, accept={q.id: "" for q in questions}))
    assert accepted.questions == [] and accepted.caveats == list(map(str, questions))


# Leaves that are trees

SUPPLIES = {
    "tree.xml": TREE.format("NoPower", "Cell", "Fuse"),
    "list.csv": "Hazard,Event 1\nNoPower,Cell\nNoPower,Fuse\n",
}
SYSTEM = """<opsa-mef><define-gate name="Top"><and><basic-event name="Motor"/>
<basic-event name="NoPower"/></and></define-gate></opsa-mef>"""
SYSTEM_LIST = "products(MCS('Top')) =\n{'Motor', 'NoPower'}\nend\n"


@pytest.mark.parametrize(
    ("system", "supply"),
    [(SYSTEM, "list.csv"), (SYSTEM_LIST, "list.csv"), (SYSTEM_LIST, "tree.xml")],
)
def test_a_leaf_that_is_a_tree_of_another_input(cli, solved, write, system, supply):
    files = write("system.txt", system), write(supply, SUPPLIES[supply])
    flags = ["--standard=asil", "--target=Top=D", "--target=NoPower=A"]
    limit = write("c.csv", "Element,Relation,Value\nMotor,<=,A\n")
    asking = Asking(cli, "leaf", "solve", *files, limit, *flags)
    assert asking.levels(-1)["Cell"] == "A"
    joined = asking.answered(0)
    assert all(joined["allocation"][name] in ("C", "D") for name in ("Cell", "Fuse"))
    assert "NoPower" not in joined["allocation"]
    stored = write("study.toml", 'join = ["NoPower"]\n')
    solved(*files, limit, stored, *flags, "-o", "e.zip", "-o", "w.xlsx")
    assert cli("verify", "e.zip").code == 0
    assert solved("w.xlsx")["allocation"] == joined["allocation"]


def test_a_joined_tree_is_a_hazard_only_if_it_has_a_target(cli, solved, write):
    gates = write("g.csv", "Gate,Type,ASIL,Inputs\nTop,AND,D,Motor;no power\n")
    files = gates, write("t.xml", SUPPLIES["tree.xml"])
    refused = cli("solve", *files, "--json").json
    *_, leaf, target = refused["questions"]
    assert leaf["id"].startswith("leaf") and not leaf["blocks"] and target["blocks"]
    as_part = solved(*files, "--join=no power")["allocation"]
    assert as_part == {"Cell": "QM", "Fuse": "QM", "Motor": "D"}
    assert solved(*files, "--join=no power", "--target=D")["allocation"]["Cell"] == "D"


def test_no_join_makes_a_cycle(cli, write):
    first = write("a.csv", "Gate,Type,ASIL,Inputs\nA,OR,D,x;B\n")
    second = write("b.xml", TREE.format("B", "y", "A"))
    asking = Asking(cli, "leaf", "solve", first, second, "--target=B=A")
    assert asking.offers == ["--join A", "--join B"] and asking.levels(1)["y"] == "D"
    assert cli("solve", first, second, "--join=B", "--join=A").refused("a leaf of 'A' itself")
    assert cli("solve", first, second, "--join=x").refused("--join", "no gate or hazard")


# Cascades

REJECTED = "Side 1,Side 2,Status\nMain,Monitor,rejected\n"
LIMITS = "Element,Max,Weight\nLamp,QM,\nMonitor,,2\n"


@pytest.mark.parametrize(
    "logic",
    [HEADER + "H,D,Main,Monitor,Lamp\n", "Gate,Type,ASIL,Inputs\nH,AND,D,Main;Monitor;Lamp\n"],
)
def test_a_failure_that_may_cascade(cli, solved, write, logic):
    files = write("a.csv", logic), write("r.csv", REJECTED), write("e.csv", LIMITS)
    asking = Asking(cli, "cascade", "solve", *files)
    assert asking.offers == ["--same-level Main; Monitor"]
    assert asking.question["answers"][0]["effect"] == "Monitor goes from QM to D"
    assert asking.levels(0) == {"Lamp": "QM", "Main": "D", "Monitor": "D"}
    levels = write("l.csv", "Element,ASIL\nMain,D\nMonitor,QM\nLamp,QM\n")
    checked = cli("check", *files, "--allocation", levels, "--json", "--strict")
    assert (checked.code, checked.json["questions"][0]["id"]) == (1, asking.question["id"])
    accepted = apportion.solve(apportion.load(*files, accept=asking.question["id"]))
    assert (topics(accepted.accepted), accepted.questions) == (["cascade"], [])


def test_the_same_level_is_stored_and_checked(cli, solved, write):
    logic = sets(write, "H,D,x", "I,A,y", "J,QM,z")
    result = solved(logic, write("study.toml", 'same-level = ["x; y; z"]\n'), "-o", "e.zip")
    assert set(result["allocation"].values()) == {"D"} and cli("verify", "e.zip").code == 0
    (limit,) = apportion.load(logic, same_level="x; y").model.limits
    assert limit.stated.place.detail == "--same-level"
    assert cli("solve", logic, "--same-level=x").refused("two elements or more")
    assert cli("solve", logic, "--same-level=x;w").refused("--same-level", "unknown element 'w'")


@given(randoms)
def test_cascades_against_brute_force(random):
    gates, top = random_tree(random, list("abcde"), 4)
    events = sorted({event for gate in gates.values() for event in gate.events})
    pairs = list(combinations(events, 2))
    rows = [Review([[a], [b]], "rejected") for a, b in random.sample(pairs, min(3, len(pairs)))]
    hazard = Hazard(top, 4, gate=top)
    if random.random() < 0.4:
        hazard = Hazard(top, 4, [sorted(events) for events in minimal_cut_sets(gates, top)])
        hazard = hazard._replace(cut_sets=[*hazard.cut_sets, events])
        gates = {}
    study = Study(standard="sil", hazards=[hazard], gates=gates, register=rows, costs=range(5))
    oracle = Oracle(study)
    tried = ({event: random.choice([0, 3, 3, 4, 4]) for event in events} for _ in range(40))
    ranks = next(filter(oracle.valid, tried), dict.fromkeys(events, 4))

    def is_exposed(low, high, cut_set):
        partners = [e for e in cut_set if e != high and oracle.independent(e, high)]
        is_in_pair = ranks[high] >= 3 and any(ranks[other] >= 3 for other in partners)
        carries_alone = ranks[high] == 4 and bool(partners)
        return (carries_alone and ranks[low] < 4) or (is_in_pair and ranks[low] < 3)

    expected = {
        f"{high}; {low}"
        for _, _, cut_set in oracle.cut_sets
        for low, high in permutations(cut_set, 2)
        if {low, high} in oracle.apart and is_exposed(low, high, cut_set)
    }
    questions = apportion.check(study, ranks, compare=False).questions
    assert {value for q in questions for _, value in q.answers[0].settings} == expected


# Items, monitors and confirmed rows


@pytest.mark.parametrize(("label", "top", "low"), [("ASIL", "D", "QM"), ("SIL", "SIL 4", "none")])
def test_an_item_is_at_least_at_the_level_of_its_function(cli, solved, write, label, top, low):
    files = (
        write("s.csv", f"Hazard,{label},Event 1,Event 2\nH,{top},F,G\n"),
        write("i.csv", "Function,Item\nF,I\nG,J\n"),
        write("e.csv", f"Element,Fixed\nF,{top}\nG,{top}\nJ,{top}\n"),
    )
    assert solved(*files, "-o", "e.zip")["allocation"]["I"] == top
    assert cli("verify", "e.zip").code == 0
    levels = write("l.csv", f"Element,{label}\nF,{top}\nG,{top}\nJ,{top}\nI,{low}\n")
    checked = cli("check", *files, "--allocation", levels, "-o", "bad.zip")
    assert checked.code == 1 and "I implements F" in checked.out
    zipfile.ZipFile("bad.zip").extractall("bad")
    alone = subprocess.run(
        [sys.executable, Path("bad", "check.py")], capture_output=True, text=True
    )
    assert f"I is at {low}, but must be >= F" in alone.stdout


def test_a_monitor_that_no_hazard_names_gets_a_level():
    row = apportion.sdk.Place("elements.csv", 2)
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "C", [["CPU"]])],
        elements=[Element("Watchdog", place=row)],
        constraints=[Constraint("Watchdog", ">=", "CPU", against="element", place=row)],
    )
    assert apportion.solve(study).allocation == {"CPU": "C", "Watchdog": "C"}
    with pytest.raises(apportion.InputError, match="unknown element 'Watchdog'"):
        apportion.solve(replace(study, elements=()))


def statuses(study, levels):
    register = apportion.check(study, levels, compare=False).register()
    return [claim.status for claim in register.claims]


@pytest.mark.parametrize(
    ("sides", "status"),
    [
        ([["P.a"], ["V.a"]], "open"),
        ([["P.a", "P.b"], ["V.a"]], "open"),
        ([["P.a", "P.b"], ["V"]], "confirmed"),
        ([["P"], ["V"]], "confirmed"),
    ],
)
def test_confirming_some_events_does_not_confirm_their_components(sides, status):
    study = Study(
        standard="asil",
        by="component",
        hazards=[Hazard("H", "D", [["P.a", "V.a"], ["P.b", "V.b"]])],
        register=[Review(sides, "confirmed")],
    )
    assert statuses(study, {"P": "B", "V": "B"}) == [status]


def test_confirming_an_event_does_not_confirm_others_that_start_with_its_name():
    study = Study(
        standard="asil",
        hazards=[Hazard("H", "D", [["P", "V"], ["P.leak", "V"]])],
        register=[Review([["P"], ["V"]], "confirmed")],
    )
    assert statuses(study, {"P": "B", "P.leak": "B", "V": "B"}) == ["open"]


@pytest.mark.parametrize("title", ["Host", "Component", "Supplier"])
def test_a_confirmed_row_opens_when_its_sides_come_to_share_something(cli, solved, write, title):
    logic, levels = sets(write, "H,D,x,y"), write("l.csv", "Element,ASIL\nx,B\ny,B\n")

    def confirm():
        text = Path("r.csv").read_text("utf-8-sig")
        write("r.csv", text.replace(",open,", ",confirmed,"))

    def check(of_x, of_y):
        elements = write("e.csv", f"Element,{title},Colour\nx,{of_x},red\ny,{of_y},red\n")
        flags = ["--allocation", levels, "--require-confirmed", "-o", "register:r.csv"]
        return cli("check", logic, elements, "r.csv", *flags)

    solved(logic, "-o", "register:r.csv")
    confirm()
    assert check("one", "two").code == 0
    moved = check("one", "one")
    assert moved.code == 1 and f"its sides now share the {title} one" in moved.out
    confirm()
    assert check("one", "one").code == 0
    assert check("one more", "one more").code == 1


def test_a_rejected_containment_holds_when_modes_are_counted():
    study = Study(
        standard="asil",
        by="component",
        count_modes=True,
        hazards=[Hazard("H", "D", [["Brake.x"]]), Hazard("I", "QM", [["Radio.x"]])],
        hosts=[apportion.Hosting("Brake", "ecu"), apportion.Hosting("Radio", "ecu", True)],
        register=[Review([["Radio"], ["Brake"]], "rejected", "FFI-1")],
    )
    assert apportion.solve(study).allocation == {"Brake": "D", "Radio": "D"}


# Few questions


@pytest.mark.parametrize("revision", ["a", "b"])
def test_the_battery_study_raises_one_question(cli, data, revision):
    book = data.parent / "studies" / "battery" / f"revision-{revision}.xlsx"
    asking = Asking(cli, "kind", "solve", book)
    assert len(asking.run.json["questions"]) == 1 and asking.offers[0] == "--condition EXT-01"
    assert list(asking.answered(0)["conditions"]) == ["EXT-01"]


def test_the_hazard_analyses_raise_none(data):
    books = sorted((data / "hara").glob("*.xlsx"))
    assert books and [q for book in books for q in apportion.inspect(book).questions] == []


@pytest.mark.parametrize(
    "inputs",
    [
        "analyses/functions.csv analyses/items.csv",
        "analyses/line.csv",
        "architecture/lateral-control.toml",
        "braking/hbsm3.csv",
        "display/study.toml",
        "standard/press.csv standard/six-levels.toml",
        "steer-by-wire/steer-by-wire.xlsx",
        "steer-by-wire/steer-by-wire.xlsx steer-by-wire/finding.csv",
    ],
)
def test_the_samples_raise_none(inputs):
    study = apportion.load(*(SAMPLES / name for name in inputs.split()))
    assert apportion.solve(study, try_answers=False).questions == []
