"""Tables of cut sets: which cut sets each layout gives, whose they are, and what is asked."""

import pytest

import apportion
from asking import Asking
from workbooks import book

STALL = "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\n"
GOALS = "Safety goal,ASIL\nSG1,A\nSG2,D\n"


@pytest.fixture
def load(write):
    """Loads texts as logic.csv and side.csv, with options."""

    def run(*texts, **options):
        names = ("logic.csv", "side.csv")
        return apportion.load(*map(write, names, texts), **options)

    return run


def under(titles, rows):
    """A table for the hazard H at ASIL D. In `rows`, a bar ends a row."""
    lines = (f"H,D,{row}" if row else "" for row in rows.split("|"))
    return "\n".join([f"Hazard,ASIL,{titles}", *lines, ""])


def logic(study):
    """The cut sets of each hazard, written as "a*b + c"."""
    products = {}
    for hazard in study.hazards:
        for events in hazard.cut_sets or ():
            products.setdefault(hazard.name, []).append("*".join(events))
    return {name: " + ".join(terms) for name, terms in products.items()}


def asked(study):
    return "\n".join(question.text for question in study.questions)


def levels(study):
    return apportion.solve(study).to_json()["allocation"]


# Which tables hold cut sets

MORE_LOGIC = {
    "terse titles under a hazard": ("Hazard,E1,E2\nStall,Lamp,\n", {"Stall": "Main*Spare + Lamp"}),
    "one title in full": ("E1,Event 2\nLamp,Horn\n", {"side": "Lamp*Horn"}),
    "numbered members": ("No,Event 1,Event 2\n1,Lamp,\n", {"side": "Lamp"}),
    "a hazard's events": ("Hazard,Events\nDark,Lamp\n", {"Dark": "Lamp"}),
    "numbered events": ("No,Events\n1,Lamp\n", {"side": "Lamp"}),
    "sets with components": ("Hazard,Set,Event,Component\nDark,1,Lamp,U1\n", {"Dark": "Lamp"}),
    "no rows": ("Hazard,Event 1,Event 2\n", {}),
    "a host's elements": ("Host,Elements\nU1,Main; Spare\n", {}),
    "a list of events": ("Events,Description\nMain,pump\nSpare,valve\n", {}),
    "a group's members": ("Group,Members\nClock,Main; Spare\n", {}),
}


@pytest.mark.parametrize("case", MORE_LOGIC)
def test_a_second_table_adds_its_cut_sets(load, case):
    text, added = MORE_LOGIC[case]
    assert logic(load(STALL, text, target={"": "D"})) == {"Stall": "Main*Spare"} | added


def test_single_events_are_cut_sets_where_the_user_says_so(load):
    text = "Hazard,ASIL,Event,Component\nDark,C,Lamp,U1\n"
    assert levels(load(STALL, text, sheet={"side": "cut sets"}))["Lamp"] == "C"


# Layouts

LAYOUTS = [
    ("Cut set,Event 1,Event 2", "MCS-1,P1,P2|MCS-2,P3,", "P1*P2 + P3"),
    ("Event,Event", "a,b|c,", "a*b + c"),
    ("Basic event,Basic event", "a,b|c,", "a*b + c"),
    ("Event 1,Event 2,Event 3", "x,,|,x,Horn", "x + x*Horn"),
    ("Set,Element", "1,a|1,b|2,c", "a*b + c"),
    ("Set,Event", '1,c|2,"a, b"', "c + a*b"),
    ("Set,Event", '1,"Pump, left"|,Valve', "Pump, left*Valve"),
    ("Cut set,MCS,Pump,Valve", "1,1,x,|2,2,,x", "Pump + Valve"),
    ("Event,Event 2", "a,b|c,", "a*b + c"),
    ("Event 1,Description,Event 2", "a,pump,b", "a*b"),
    ("Event 1,Event 1 (description)", "a,pump", "a"),
    ("Cut set", '"a, b"|"{c, d}, {e}"|f', "a*b + c*d + e + f"),
    ("Cut set", "a,b|c", "a*b + c"),
    ("Cut set", "a,-|c,d,0.01", "a + c*d"),
    ("Cut set", "1|2", "1 + 2"),
    ("Cut set,Events", "1,a|1,b", "a + b"),
    ("Cut set,Event", "1,a|1,b|2,c", "a*b + c"),
    ("Cut set,Event", '"a, b",a|c,c', "a*b + c"),
    ("Set,Event", "1,a|1,b|2,c", "a*b + c"),
    ("Set,Event", "1,a|,b|2,c", "a*b + c"),
    ("Set,Event", "1,a||2,b", "a + b"),
    ("Set,Event", '1,"a, b"|2,c', "a*b + c"),
    ("No,Event", "1,a|2,b", "a + b"),
    ("No,Set,Event", "1,1,a|1,2,b", "a + b"),
    ("No,Order,Event", "1,2,a|1,2,b|1,1,c", "a*b + c"),
    ("Set,Situation,Event", "1,town,a|1,road,b", "a + b"),
    ("Set,Variant,Event", "1,Big,a|1,Small,b", "a + b"),
    ("Pump,Valve,Horn", "x,x,|,,x", "Pump*Valve + Horn"),
    ("Pump,Valve,Horn", "1,1,0|0,0,1", "Pump*Valve + Horn"),
    ("E1,E2", "x,|,x", "E1 + E2"),
    ("Cut set,Pump,Valve", "1,x,|2,,x", "Pump + Valve"),
    ("Order,Event 1,Event 2", "1,a,none|2,b,c|1,d,0", "a + b*c + d"),
    ("Order,Event 1,Event 2", "2,a,NOT b|1,c,NOT b", "a + c"),
]


@pytest.mark.parametrize(("titles", "rows", "cut_sets"), LAYOUTS)
def test_a_layout_gives_its_cut_sets(load, titles, rows, cut_sets):
    study = load(under(titles, rows))
    assert (logic(study), asked(study)) == ({"H": cut_sets}, "")


BESIDE_OTHER_COLUMNS = [
    ("Event 1,Seen", "x,x", "x"),
    ("Event,Seen,Kept", "a,x,|b,,x", "a + b"),
    ("Cut set,Seen", "1,x|2,x", "1 + 2"),
    ("Failure mode,Event,Event 2", "stuck,a,b", "a*b"),
    ("Cut set,Events,Event", 'K1,"a, b",a', "a*b"),
]


@pytest.mark.parametrize(("titles", "rows", "cut_sets"), BESIDE_OTHER_COLUMNS)
def test_other_columns_do_not_displace_the_events(load, titles, rows, cut_sets):
    assert logic(load(under(titles, rows))) == {"H": cut_sets}


CHOSEN = [
    ("Pump,Valve,Channel", "x,,x|,x,", {"Channel": "event"}, "Pump*Channel + Valve"),
    ("Pump,Valve,Seen", "x,,x|,x,", {"Seen": "skip"}, "Pump + Valve"),
    ("Cut set", "a*b|c + d*e", {"Cut set": "several cut sets"}, "a*b + c + d*e"),
    ("Cut set,Also", "a*b,c|d,", {"Also": "event 2"}, "a*b*c + d"),
    ("Cut set,Line,Event", "1,1,a|1,2,b", {"Line": "set"}, "a + b"),
    ("Cut set,Reduced", "a*b,a", {"Reduced": "cut set"}, "a"),
    ("Cut set", "CS1|CS2", {"Cut set": "cut set"}, "CS1 + CS2"),
    ("Cut set", "a,checked|b", {"column D": "skip"}, "a + b"),
]


@pytest.mark.parametrize(("titles", "rows", "columns", "cut_sets"), CHOSEN)
def test_a_chosen_column_is_read_as_chosen(load, titles, rows, columns, cut_sets):
    assert logic(load(under(titles, rows), column=columns)) == {"H": cut_sets}


def test_a_member_may_be_said_to_mean_several(load):
    study = load(under("Event 1,Event 2", "a,Both"), read={"logic!Event 2!Both": "b; c"})
    assert logic(study) == {"H": "a*b*c"}


def test_a_hazard_may_head_its_cut_sets(load):
    assert logic(load("Hazard,ASIL,Cut set\nH,D,\n,,a*b\n,,c\n")) == {"H": "a*b + c"}


def test_a_negated_member_is_left_out_with_a_warning(load):
    study = load(under("Event 1,Event 2", "a,NOT b"))
    assert "negated events are left out of the cut sets: NOT b" in " ".join(study.warnings)


def test_a_hazard_may_come_back_after_another(load):
    text = "Hazard,ASIL,Event 1,Event 2\nStall,D,,\n,,a,b\nDark,A,c,\nStall,D,d,\n"
    assert logic(load(text)) == {"Stall": "a*b + d", "Dark": "c"}


def test_rows_of_two_hazards_are_not_joined(load):
    text = "Hazard,ASIL,Set,Event\nStall,D,1,a\nDark,D,1,b\n"
    assert logic(load(text)) == {"Stall": "a", "Dark": "b"}


DOUBTED = [
    ("Set,Event", "1,a|2,b|1,c", "part of an earlier cut set"),
    ("No,Event", "1,a|1,b", "joined into cut sets by 'No'"),
    ("ID,Event", "1,a|1,b", "joined into cut sets by 'ID'"),
    ("Cut set", "c|a,no spare", "'a, no spare' runs on past the last title"),
    ("ID,Event 1,Event 2", "1,Main,Spare|Main,Lamp,Horn", "'ID' is not read"),
    ("Cut set,Event 1,Event 2", "Lamp,Horn,Bell", "'Cut set' is not read"),
    ("Cut set,Event 1,Event 2", "MCS1,P1,P2|Main pump and P3,P4,P5", "'Cut set' is not read"),
    ("Cut set,Event 1,Event 2", "P1*P3,P1,P2|P6,P4,P5", "'Cut set' is not read"),
    ("ID,Event 1,Event 2", "P1,P2,P3|P2,P4,P5", "'ID' is not read"),
    ("Cut set,Pump,Valve", "a,x,|b,,x", "'Pump' is not read"),
    ("Event 1,Event 2,Pump", "a,b,x|c,,", "'Pump' is not read"),
    ("Pump,Valve,Horn", "x,x,|x,,x", "Pump is marked in every row"),
    ("Pump,Valve,Horn", "x,,x|,x,x", "Horn is marked in every row"),
    ("Pump,Valve,Horn", "x,x,x|x,,x", "Pump, Horn is marked in every row"),
    ("Cut set,Min", "a*b,C", "'Min' is not read"),
    ("Event 1,Event 2,Min,Fixed ASIL", "a,b,,C", "'Fixed ASIL' is not read"),
    ("Cut set,Kind", "a,failure|b,condition", "'Kind' is not read"),
    ("Event,Kind", 'c,failure|"a, b",condition', "'Kind' is not read"),
    ("Event,Min", 'c,|"a, b",C', "'Min' is not read"),
    ("Cut set,Comment", "P1*P2,both are fed by one supply", "the remark"),
    ("Pump,Valve,Horn", "x,,o|,x,", "Horn is marked but not read"),
    ("Pump,Valve,Channel", "x,,x|,x,", "Channel is marked but not read"),
    ("Pump,Valve,Channel", "x,,x|,x,x", "Channel is marked but not read"),
    ("Pump,Valve,Channel", "1,,1|,1,", "Channel is marked but not read"),
    ("Order,Event 1,Event 2", "2,P1,P2|,P3,no backup", "'no backup' is read as an event"),
    ("Order,Cut set", '2,"{P1, P2}, {P3, no backup}"', "'no backup' is read as an event"),
]


@pytest.mark.parametrize(("titles", "rows", "words"), DOUBTED)
def test_a_doubtful_layout_is_a_question(load, titles, rows, words):
    assert words in asked(load(under(titles, rows)))


REFUSED = [
    ("Event 1,Event 2", "a,b|,", "empty cut set"),
    ("Event 1,Event 2", ",|a,b", "empty cut set"),
    ("Event 1,Event 2", "a,b,c", "'c' stands in a column that has no title"),
    ("Event 1,Event 2", "a,b|d,e,c", "'c' stands in a column that has no title"),
    ("Event 1,,Event 2", "a,c,b", "'c' stands in a column that has no title"),
    ("Event 1,Owner", "a,Ann,c", "'c' stands in a column that has no title"),
    ("Set,Event", "1,a,c|2,b", "'c' stands in a column that has no title"),
    ("Cut set", "a,,c", "'c' stands in a column that has no title"),
    ("Cut set", 'd|"a, b",c', "'c' stands in a column that has no title"),
    ("Cut set,Owner", "a,Ann,c", "'c' stands in a column that has no title"),
    ("Cut set", "a,b|d,,c", "stands in a column that has no title"),
    ("Cut set,,Owner", "a,c,Ann", "'c' stands in a column that has no title"),
    ("Event", "a,c", "'c' stands in a column that has no title"),
    ("Cut set", "1|CS2", "no column holds the events"),
    ("Cut set,MCS", "1,CS1", "no column holds the events"),
    ("Set,Event ID,Basic event ID", "1,a,b", "mean the same"),
    ("Cut set", "CS1|CS2", "no column holds the events"),
    ("Event 1,Event 1 (spare)", "a,b", "two columns have the number of one event"),
    ("Set,Event,Basic event", "1,a,b", "mean the same"),
    ("Cut set,Minimal cut set", "a,b", "mean the same"),
    ("Safety goal,Event 1", "SG1,a", "mean the same"),
    ("Set,Event", ",a|1,b", "this cell is empty"),
    ("Set,Event", "1,a||,b|2,c", "'b' stands apart from the cut set above"),
    ("Pump,Valve,Horn", "x,x,1|x,,|,x,", "Horn holds 1"),
    ("Pump,Valve,Horn", "x,x,1|x,,0|,x,0", "Horn holds 1"),
    ("Horn,Pump,Valve", "1,x,x|,x,|,,x", "Horn holds 1"),
    ("Pump,Valve,Horn", "1,,1|,1,?|1,1,", "is not a mark"),
    ("Pump,Valve,Horn", "x,,x|,x,?", "is not a mark"),
    ("Pump,Valve,", "x,,x|,x,", "'x' has no event's name above it"),
    ("Pump,Valve,Host", "x,,|,x,x", "'x' has no event's name above it"),
    ("Order,Event 1,Event 2", "2,a,b|1,c,d", "the order is 1, but the cut set has 2"),
    ("Order,Event 1,Event 2", "2,a,b|2,c,entfällt", "the order is 2, but the cut set has 1"),
    ("Order,Event 1,Event 2", "1,a,none|2,b,none", "'none' looks like a filler"),
]


@pytest.mark.parametrize(("titles", "rows", "words"), REFUSED)
def test_a_layout_that_cannot_be_read_is_refused(load, titles, rows, words):
    with pytest.raises(apportion.InputError, match=words):
        levels(load(under(titles, rows)))


# A table, the topic of its question, part of the answer to give, and the events then.
ANSWERED = [
    ("Event 1,Event 2", "a,b,c", "column", "=event", "abc"),
    ("Cut set", "a*b,c", "column", "=event", "abc"),
    ("Cut set", "a,no spare|b", "list", "=skip", "ab"),
    ("Event 1,Event 1 (text),Event 2", "a,pump,b", "column", "=description", "ab"),
    ("Pump,Valve,Horn", "x,,o|,x,", "column", "=event", ["Pump", "Valve", "Horn"]),
]


@pytest.mark.parametrize("case", ANSWERED)
def test_an_answer_gives_the_events_that_it_says(cli, write, case):
    titles, rows, topic, part, events = case
    asking = Asking(cli, topic, "solve", write("logic.csv", under(titles, rows)))
    number = next(number for number, offer in enumerate(asking.offers) if part in offer)
    assert asking.levels(number).keys() == set(events)


@pytest.mark.parametrize(
    ("titles", "rows"),
    [
        ("Pump,Valve,Horn,Lamp", "x,,,o|,x,,|,,x,"),
        ("Pump,Valve,Horn,Channel", "x,,,x|,x,,|x,,x,o|x,x,x,p"),
    ],
)
def test_other_marks_may_count_but_a_blank_does_not(cli, write, titles, rows):
    asking = Asking(cli, "column", "solve", write("logic.csv", under(titles, rows)))
    allocation = asking.levels(0)
    assert (list(allocation).count("x"), len(allocation), allocation["Valve"]) == (0, 4, "D")


def test_each_column_that_is_marked_throughout_may_be_left_out(cli, write):
    file = write("logic.csv", under("Pump,Valve,Horn", "x,x,x|x,,x"))
    (question,) = cli("inspect", file, "--json").json["questions"]
    options = [answer["options"][-1] for answer in question["answers"][:-1]]
    assert options == ["logic!Pump=skip", "logic!Horn=skip"]


ROWS_WITHOUT_EVENTS = [
    ("Brakes,,,\nDark,A,Lamp,\n", "'Brakes' has an empty cut set here. Is it only a heading"),
    ("Stall,,,\n", "'Stall' has an empty cut set, so it is always true"),
    ("Dark,A,,\n", "'Dark' has an empty cut set, so it is always true"),
    (",,,-\n,,Lamp,\n", "'Stall' has an empty cut set, so it is always true"),
    (",D,,\n,,Lamp,\n", "'Stall' has an empty cut set, so it is always true"),
]


@pytest.mark.parametrize(("rows", "words"), ROWS_WITHOUT_EVENTS)
def test_a_row_without_events_is_not_passed_over(load, rows, words):
    with pytest.raises(apportion.InputError, match=words):
        levels(load(STALL + rows))


def test_a_new_hazard_does_not_repeat_the_number_above(load):
    with pytest.raises(apportion.InputError, match="this cell is empty"):
        load("Hazard,ASIL,Set,Event\nDark,A,1,a\nStall,D,,b\nStall,D,,c\n")


def test_the_first_row_needs_its_hazard(load):
    with pytest.raises(apportion.InputError, match="this cell is empty"):
        load("Hazard,ASIL,Event 1,Event 2\n,D,a,b\nDark,A,c,\n")


def test_a_declared_event_counts_against_the_order(load):
    with pytest.raises(apportion.InputError, match="the order is 1"):
        load(under("Order,Event 1,Event 2", "1,a,none"), failure=["none"])


@pytest.mark.parametrize("declared", [[], ["Main"]])
def test_in_a_sheet_even_one_word_past_the_last_title_is_a_question(tmp_path, declared):
    rows = [["Hazard", "ASIL", "Cut set"], ["H", "D", "Main", "checked"], ["H", "D", "Lamp"]]
    study = apportion.load(book(tmp_path / "in.xlsx", Logic=rows), failure=declared)
    assert "'Main, checked' runs on past the last title" in asked(study)


def test_every_event_is_held_against_the_list_of_events(load):
    events = "Element,Description\nMain,pump\nSpare,valve\nHorn,sound\n"
    assert "not on the list of events: Lamp" in asked(load(STALL + "Stall,D,Horn,Lamp\n", events))


# Remarks in the place of an event

REMARKS = [
    ("P1,P2|P3,no backup", "no backup"),
    ("P1,P2|P3,see note 3", "see note 3"),
    ("P1,P2|P3,Still open", "Still open"),
    ("Main,Spare|Lamp,pending", "pending"),
    ("Main,Spare|Lamp,未定", "未定"),
    ("Main pump,Spare pump|Lamp,No backup", "No backup"),
    ("Main,未定", "未定"),
    ("Main pump,pending|Lamp,", "pending"),
    ("Main,P2|Main,pending", "pending"),
    ("main_pump,spare_pump|main_pump,pending", "pending"),
    ("pump1,pump2|pump3,pending", "pending"),
    ("Pump1,Pump2|Pump3,Still open", "Still open"),
    ("PUMP 1,PUMP 2|PUMP 3,Still open", "Still open"),
    ("A,B|C,Still open", "Still open"),
    ("P1,P2|P3,Ungeprüft", "Ungeprüft"),
    ("Main,MainPump|Main,pending", "pending"),
    ("Main,SÜD|Main,pending", "pending"),
    ("ECU,Spare|ECU,pending", "pending"),
    ("Main,still open", "still open"),
]


@pytest.mark.parametrize(("rows", "remark"), REMARKS)
def test_a_second_member_that_reads_like_a_remark_is_a_question(load, rows, remark):
    study = load(under("Event 1,Event 2", rows))
    assert f"'{remark}' is read as an event that backs up" in asked(study)


def test_remarks_may_be_denied_together_or_singly(cli, write):
    file = write("logic.csv", under("Event 1,Event 2", "P1,pending|P2,unsure"))
    (question,) = cli("inspect", file, "--json").json["questions"]
    denied = [answer["options"][1::2] for answer in question["answers"][:-1]]
    assert denied == [["pending", "unsure"], ["pending"], ["unsure"]]


# Whose cut sets they are

HAZARD_COLUMNS = [
    ("ID,Event 1\nSG1,a\nSG2,b\n", {"SG1": "a", "SG2": "b"}),
    ("No,Name,Event 1\n1,SG1,a\n2,SG2,b\n", {"SG1": "a", "SG2": "b"}),
    ("ID,Name,Event 1\n,SG1,a\n,SG2,b\n", {"SG1": "a", "SG2": "b"}),
    ("ID,Gate,Event 1\nSG1,SG2,a\n", {"SG2": "a"}),
    ("ID,Safety goal,Event 1\nSG1,SG2,a\n", {"SG2": "a"}),
    ("Hazard,Safety goal,Event 1\nStall,SG1,a\nStall,SG2,b\n", {"SG1": "a", "SG2": "b"}),
    ("Hazard,Event 1\nSG1; SG2,a\n", {"SG1": "a", "SG2": "a"}),
]


@pytest.mark.parametrize(("text", "cut_sets"), HAZARD_COLUMNS)
def test_the_hazard_is_in_the_column_that_the_analysis_knows(load, text, cut_sets):
    assert logic(load(text, GOALS)) == cut_sets


def test_a_hazard_goes_by_its_name_where_nothing_uses_its_id(load):
    assert logic(load("Hazard ID,Hazard,ASIL,Event 1\nH1,Stall,D,a\n")) == {"Stall": "a"}


def test_a_chosen_column_names_the_hazard(load):
    study = load(
        "Hazard,Top,Event 1\nSG1,Stall,a\n", GOALS, column={"Top": "hazard"}, target={"": "D"}
    )
    assert logic(study) == {"Stall": "a"}


def test_two_columns_of_known_goals_are_refused(load):
    with pytest.raises(apportion.InputError, match="mean the same"):
        load("Hazard,Safety goal,Event 1\nSG1,SG2,a\n", GOALS)


@pytest.mark.parametrize("numbers", [("1", "2"), ("1", "SG1")])
def test_row_numbers_are_not_taken_for_numbered_hazards(write, numbers):
    cut_sets = write("SG2.csv", "No,Event 1\n{},a\n{},b\n".format(*numbers))
    analysis = write("goals.csv", "ID,Hazard,ASIL\n1,SG1,A\n2,SG3,A\n3,SG2,D\n")
    assert logic(apportion.load(cut_sets, analysis)) == {"SG2": "a + b"}


def test_a_list_that_the_analysis_has_as_one_name_stays_whole(load):
    analysis = "Hazard,ASIL\nStall; Dark,D\nStall,A\nDark,A\n"
    study = load("Hazard,Event 1\nStall; Dark,a\n", analysis)
    assert (logic(study), levels(study)) == ({"Stall; Dark": "a"}, {"a": "D"})


@pytest.mark.parametrize(
    "text",
    [
        "Hazard,Event 1\nSG1; SG9,a\nSG2,b\n",
        "Hazard,Variant,Event 1\nSG1; SG2,Big,a\nSG1,Small,b\n",
    ],
)
def test_a_list_of_goals_that_cannot_be_split_has_no_target(load, text):
    with pytest.raises(apportion.InputError, match=r"'SG1; SG.' is ASIL"):
        levels(load(text, GOALS))


# The file's name, the text above the header, and the hazard that they name.
CAPTIONS = [
    ("logic", "Cut sets of SG2", "SG2"),
    ("logic", "Goal:,SG2", "SG2"),
    ("logic", "SG2\nPrinted today", "SG2"),
    ("logic", "SG1\nSG2", "SG2"),
    ("logic", "SG2 No surge", "SG2"),
    ("SG2 sets", "Printed today", "SG2"),
    ("SG2", "Like those of SG1", "SG2"),
    ("SG2 sets", "SG1 and SG3", "SG2"),
    ("SG2 sets", "Replaces,SG1", "SG2"),
    ("SG2 sets", "SG1\nRevision,4", "SG2"),
]


@pytest.mark.parametrize(("name", "caption", "hazard"), CAPTIONS)
def test_a_caption_or_the_file_names_the_hazard(write, name, caption, hazard):
    cut_sets = write(f"{name}.csv", f"{caption}\nEvent 1,Event 2\na,b\n")
    analysis = write("goals.csv", "ID,Hazard,ASIL\nSG1,Dark,A\nSG2,No surge,D\nSG3,Loud,A\n")
    assert logic(apportion.load(cut_sets, analysis)) == {hazard: "a*b"}


def test_tables_that_share_a_sheet_go_by_their_captions(write):
    text = "Goal: SG1\nOrder,Cut set\n2,a*b\n\nGoal: SG2\nOrder,Cut set\n1,c\n"
    study = apportion.load(write("SG1.csv", text), write("goals.csv", GOALS))
    assert logic(study) == {"SG1": "a*b", "SG2": "c"}


@pytest.mark.parametrize("gap", ["", "\n"])
def test_rows_under_another_hazards_caption_are_not_taken_in_silence(load, gap):
    header = "No,Event 1,Event 2"
    study = load(f"Goal: SG1\n{header}\n1,a,b\n{gap}Goal: SG2\n{header}\n1,c,\n", GOALS)
    assert logic(study).get("SG2") == "c" or "'Goal: SG2' names another hazard" in asked(study)


@pytest.mark.parametrize("rows", ["Goal: SG1\n2,c,\n", "2,c,\nNote: SG2 follows\n"])
def test_a_note_that_heads_no_other_hazards_rows_is_no_question(load, rows):
    study = load(f"Note: SG2 is apart\nGoal: SG1\nNo,Event 1,Event 2\n1,a,b\n{rows}", GOALS)
    assert logic(study) == {"SG1": "a*b + c"} and "another hazard" not in asked(study)


# Targets and other columns


@pytest.mark.parametrize(
    "text",
    [
        "Hazard,Situation,ASIL,Event 1\nH,town,A,a\nH,road,D,b\nH,yard,B,c\n",
        "Hazard,S,E,C,Event 1\nH,S1,E4,C3,a\nH,S3,E4,C3,b\nH,S2,E4,C3,c\n",
    ],
)
def test_the_highest_target_of_the_situations_holds(load, text):
    assert levels(load(text)) == dict.fromkeys("abc", "D")


@pytest.mark.parametrize(
    "text",
    [
        "Hazard,ASIL,Event 1\nH,A,a\nH,D,b\n",
        "Hazard,ASIL,Severity,Event 1\nH,A,,a\nH,D,,b\n",
        "Hazard,Situation,Level,Event 1\nH,town,A,a\nH,road,D,b\n",
    ],
)
def test_two_targets_that_cannot_be_weighed_are_refused(load, text):
    with pytest.raises(apportion.InputError, match="has target D here, but A"):
        levels(load(text, "Element,Min ASIL\na,A\n"))


@pytest.mark.parametrize("goals", ["SG1", "SG1; SG2"])
def test_a_decomposed_target_is_asked_about_though_another_is_higher(load, goals):
    text = f"Hazard,Situation,ASIL,Event 1,Event 2\n{goals},town,C,a,b\n{goals},road,B(D),a,b\n"
    result = apportion.solve(load(text, "Safety goal,ASIL\nSG1,C\nSG2,C\n")).to_json()
    assert any("written as B(D)" in question["text"] for question in result["questions"])


@pytest.mark.parametrize("verdicts", ["confirmed,rejected", "rejected,confirmed"])
def test_each_column_of_verdicts_counts(load, verdicts):
    text = under("Event 1,Event 2,First,Second", f"a,b,{verdicts}")
    study = load(text, column={"First": "status", "Second": "status"})
    assert levels(study) == {"a": "D", "b": "D"}


def test_a_limit_beside_an_event_binds_all_that_the_cell_means(load):
    text = "Hazard,ASIL,Set,Event,Min\nH,B,1,a,\nH,B,1,Both,C\n"
    assert levels(load(text, read={"Both": "b; c"})) == {"a": "QM", "b": "C", "c": "C"}


def test_a_limit_binds_a_single_event(load):
    assert levels(load("Hazard,ASIL,Event,Min\nH,A,a,\nH,A,b,C\n")) == {"a": "A", "b": "C"}


def test_what_all_rows_say_of_a_hazard_is_kept(load):
    study = load(under("Safe state,Event 1", "Off,a|Off,b"))
    assert study.describe("hazard", "H").attributes == {"Safe state": "Off"}


def test_each_event_keeps_the_description_beside_it(load):
    study = load(under("Event 1,Event 1 (description)", "a,pump stops|b,valve sticks"))
    texts = [study.describe("event", name).text for name in "ab"]
    assert (texts, study.describe("hazard", "H").text) == (["pump stops", "valve sticks"], "")
