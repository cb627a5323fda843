"""Tables of hazards and of gates lose no target, no input and no doubt."""

import pytest

from apportion_adapters.formats.tables.kinds import gates
from asking import Asking

LOGIC = "Hazard,Event 1,Event 2 | H1,a, | H2,b,"
GOALS = "Hazard,Event 1,Event 2 | SG1,a, | SG2,b, | SG3,c,"
ONE = "Hazard,Event 1,Event 2 | H1,a,"
TREES = "Gate,Type,Inputs | T,OR,a | U,OR,b | V,OR,c"
LISTED = "Gate,Type,ASIL,Inputs | "
NUMBERED = "Gate,Type,ASIL,Input 1,Input 2 | "


@pytest.fixture
def files(write):
    """Writes t1.csv, t2.csv and so on. In each text, a bar ends a row."""

    def run(*tables):
        texts = (table.replace(" | ", "\n") + "\n" for table in tables)
        return [write(f"t{number}.csv", text).name for number, text in enumerate(texts, 1)]

    return run


@pytest.fixture
def levels(solved, files):
    """The levels that these tables give, with nothing to ask."""

    def run(*tables, options=()):
        result = solved(*files(*tables), *options)
        assert result["questions"] == []
        return result["allocation"]

    return run


@pytest.fixture
def asked(cli, files):
    """The one question on a topic that these tables raise."""

    def run(topic, *tables, options=()):
        return Asking(cli, topic, "solve", *files(*tables), *options)

    return run


@pytest.fixture
def offered(cli, files):
    """The arguments of each answer to the one question on a topic, without trying them."""

    def run(topic, *tables, options=()):
        questions = cli("inspect", *files(*tables), *options, "--json").json["questions"]
        (question,) = [question for question in questions if question["id"].startswith(topic)]
        answers = (answer["options"] for answer in question["answers"])
        return [" ".join(words) for words in answers if words[0] != "--accept"]

    return run


def each(level, events):
    return dict.fromkeys(events, level)


def in_each_order(*rows):
    """The rows as given and reversed, and with the last one in the middle."""
    return list(dict.fromkeys([rows, rows[::-1], (rows[0], rows[-1], *rows[1:-1])]))


# A hazard takes the highest of its rows

RISING_ROWS = [
    (titles, rows, highest)
    for titles, rising, highest in [
        ("ASIL", ("QM", "B", "D"), "D"),
        ("DAL", ("E", "C", "A"), "A"),
        ("Target", ("SIL 1", "SIL 3"), "SIL 3"),
        ("Severity", ("Minor", "Hazardous"), "B"),
        ("S,E,C", ("S1,E4,C2", "S3,E4,C2"), "C"),
    ]
    for rows in in_each_order(*rising)
]


@pytest.mark.parametrize(("titles", "rows", "highest"), RISING_ROWS)
def test_a_hazard_takes_the_highest_of_its_rows_in_one_table(levels, titles, rows, highest):
    analysis = " | ".join([f"Hazard,{titles}", *(f"H1,{row}" for row in rows)])
    assert levels(ONE, analysis) == {"a": highest}


@pytest.mark.parametrize(("titles", "rows", "highest"), RISING_ROWS)
def test_a_hazard_takes_the_highest_of_its_rows_in_several_tables(levels, titles, rows, highest):
    analyses = [f"Hazard,{titles} | H1,{row}" for row in rows]
    assert levels(ONE, *analyses) == {"a": highest}


@pytest.mark.parametrize("rows", in_each_order("H1,A", "H2,B", "H1,C", '"H1, H2",D'))
def test_a_row_that_lists_hazards_raises_each_of_them(levels, rows):
    assert levels(LOGIC, " | ".join(["Hazard,ASIL", *rows])) == {"a": "D", "b": "D"}


def spread(rows, is_one_table):
    if is_one_table:
        return [" | ".join(["Hazard,Target", *rows, "H2,ASIL B"])]
    return [f"Hazard,Target | {rows[0]} | H2,ASIL B", f"Hazard,Target | {rows[1]}"]


@pytest.mark.parametrize("is_one_table", [True, False])
@pytest.mark.parametrize("rows", in_each_order("H1,A", "H1,D"))
def test_two_bare_letters_for_one_hazard_are_a_question(asked, rows, is_one_table):
    question = asked("targets", LOGIC, *spread(rows, is_one_table))
    assert question.offers == ["--target H1=D", "--target H1=A"]


@pytest.mark.parametrize("is_one_table", [True, False])
@pytest.mark.parametrize("rows", in_each_order("H1,A", "H1,ASIL D"))
def test_a_bare_letter_does_not_hide_a_higher_row(asked, rows, is_one_table):
    assert asked("standard", LOGIC, *spread(rows, is_one_table)).levels(0) == {"a": "D", "b": "B"}


@pytest.mark.parametrize(
    ("analyses", "standard", "doubt"),
    [
        (["Hazard,Target,Level | H1,A,D | H2,ASIL B,"], "asil", "column"),
        (["Hazard,Target,Level | H1,ASIL D,A | H2,ASIL B,"], "asil", "column"),
        (["Hazard,Target,Severity | H1,D,Catastrophic | H2,DAL B,"], "dal", "severity"),
        (["Goal,Target,Covers | H1,A,HE1 | H2,A,", "ID,S,E,C | HE1,S3,E4,C3"], "asil", "target"),
    ],
)
def test_a_bare_letter_does_not_hide_a_reason_for_more(cli, files, analyses, standard, doubt):
    arguments = ["solve", *files(LOGIC, *analyses)]
    assert Asking(cli, "standard", *arguments).offers[0] == f"--standard {standard}"
    Asking(cli, doubt, *arguments, "--standard", standard)


# Joining an analysis to the logic


def test_every_table_may_name_top_gates_and_the_others_use_its_names(levels):
    tops = ["Hazard,Gate,ASIL | H1,T,A | H2,U,A", "Hazard,Gate,ASIL | H3,V,A"]
    analyses = ["ID,Hazard,ASIL | X1,H2,C", "ID,Hazard,ASIL | X2,H3,D"]
    assert levels(TREES, *tops, *analyses) == {"a": "A", "b": "C", "c": "D"}


def test_a_hazard_with_a_top_gate_goes_by_its_name_rather_than_its_id(levels):
    tops = "ID,Hazard,Gate,ASIL | X1,Fire,T,A | X2,Smoke,U,A | X3,Heat,V,A"
    assert levels(TREES, tops, "Hazard,ASIL | Smoke,D") == {"a": "A", "b": "D", "c": "A"}


def test_a_level_for_a_gate_that_is_not_defined_is_refused(cli, files):
    tables = files(LISTED + "T,OR,A,a", "Gate,ASIL | Fire,D")
    assert cli("solve", *tables).refused("'Fire'", "not defined")


def test_gates_and_levels_alone_give_targets(levels):
    assert levels(TREES, "Gate,ASIL | T,D | U,B | V,A") == {"a": "D", "b": "B", "c": "A"}


@pytest.mark.parametrize(
    "analysis",
    [
        "ID,Hazard,ASIL | X0,Noise,QM | X1,H1,D | X2,H2,B",
        "ID,Hazard,Name,Link,ASIL | X0,Noise,Hum,,QM | X1,Fire,Hot,H1,D | X2,Smoke,Dark,H2,B",
    ],
)
def test_the_column_that_holds_the_names_of_the_logic_joins(levels, analysis):
    assert levels(LOGIC, analysis) == {"a": "D", "b": "B"}


@pytest.mark.parametrize(
    "analysis",
    [
        "Hazard,Safety goal,ASIL | H1,H2,D | H2,H1,A",
        "Hazard,ID,Safety goal,ASIL | H1,H1,H2,D | H2,H2,H1,A",
    ],
)
def test_columns_that_name_different_hazards_are_a_question(cli, files, analysis):
    arguments = ["solve", *files(LOGIC, analysis)]
    offers = Asking(cli, "column", *arguments).offers
    for title, raised in (("Hazard", "a"), ("Safety goal", "b")):
        assert f"--column t2!{title}=hazard" in offers
        result = cli(*arguments, "--column", f"t2!{title}=hazard", "--json").json
        assert result["allocation"] == each("A", "ab") | {raised: "D"}


@pytest.mark.parametrize(
    ("cell", "raised"),
    [
        ("SG1, SG3", "ac"),
        ("SG2/SG3", "bc"),
        ("SG2: no fire", "b"),
        ("SG2, no fire", "b"),
        ("SG9, SG2", "b"),
    ],
)
def test_a_cell_may_list_goals_or_word_one(levels, cell, raised):
    analysis = f'Safety goal,ASIL | SG1,A | SG2,A | SG3,A | "{cell}",D'
    assert levels(GOALS, analysis) == each("A", "abc") | each("D", raised)


def test_a_cell_may_list_hazards_that_have_no_numbers(levels):
    logic = "Hazard,Event 1,Event 2 | Fire,a, | Smoke,b,"
    assert levels(logic, "Hazard,ASIL | Fire,A | Smoke,A | Fire; Smoke,D") == each("D", "ab")


def test_a_name_of_the_logic_is_not_taken_for_a_list(levels):
    logic = 'Hazard,Event 1,Event 2 | H1,a, | H2,b, | "H1, H2",c,'
    analysis = 'Hazard,ASIL | H1,A | H2,A | "H1, H2",D'
    assert levels(logic, analysis) == {"a": "A", "b": "A", "c": "D"}


@pytest.mark.parametrize("cell", ["SG1 and SG2", "SG1 (see SG2)", "SG1/2", "SG1 SG3"])
def test_a_cell_that_may_name_more_goals_is_a_question(asked, cell):
    question = asked("list", GOALS, f"Safety goal,ASIL | SG1,A | SG2,A | SG3,A | {cell},D")
    assert question.levels(-2) == each("D", "abc")


def test_a_cell_may_be_said_to_list_hazards_without_logic_too(cli, files):
    tables = files(LOGIC, "Hazard,ASIL | H1,A | H2,A | Both,D")
    result = cli("solve", *tables, "--read", "t2!Hazard!Both=Fire; H2", "--json").json
    assert result["allocation"] == {"a": "A", "b": "D"}
    assert "'Fire'" in result["questions"][0]["text"]


def test_a_blank_goal_goes_on_from_above_only_under_the_same_id(cli, files):
    analysis = "ID,Safety goal,ASIL | HE1,H1,A | HE1,,B | HE3,H2,A | -,,C | HE2,,D"
    result = cli("solve", *files(LOGIC, analysis), "--json").json
    assert result["allocation"] == {"a": "B", "b": "C"}
    (question,) = result["questions"]
    assert "'HE2' (ASIL D) has no cut sets" in question["text"]


def test_a_first_row_with_an_id_and_no_goal_keeps_its_target(cli, files):
    analysis = "ID,Safety goal,ASIL | HE1,,D | HE2,H2,A | HE1,H1,A"
    (question,) = cli("solve", *files(LOGIC, analysis), "--json").json["questions"]
    assert "'HE1' (ASIL D) has no cut sets" in question["text"]


def test_a_target_with_no_hazard_is_refused(cli, files):
    assert cli("solve", *files(LOGIC, "Hazard,ASIL | ,D | H1,A | H2,A")).refused("line 2", "empty")


@pytest.mark.parametrize(("row", "meant"), [("H-1,D | H2,A", "H-1=H1"), ("H1,A | h2,D", "h2=H2")])
def test_a_misspelt_hazard_is_refused(offered, row, meant):
    assert offered("name", LOGIC, f"Hazard,ASIL | {row}") == [f"--read t2!Hazard!{meant}"]


def test_a_heading_above_rows_with_no_hazard_is_a_question(offered):
    analysis = "Hazard,ASIL,Situation | H1,A,City | Braking,, | ,D,Motorway | H2,A,City"
    assert offered("note", LOGIC, analysis) == []


def test_a_heading_does_not_move_a_remark_to_another_hazard(offered):
    analysis = "Hazard,ASIL,Comment | Braking,-, | H1,A,now ASIL C | H2,D,"
    assert offered("remark", LOGIC, analysis) == ["--target H1=ASIL C"]


@pytest.mark.parametrize("targets", [[], ["Hazard,ASIL | H1,A"]])
def test_an_analysis_that_names_none_of_the_logic_is_refused(offered, targets):
    missing = "H2" if targets else "H1"
    offers = offered("name", LOGIC, "Hazard,ASIL | Fire,D | Smoke,B", *targets)
    assert {f"--read Fire={missing}", f"--read Smoke={missing}"} < set(offers)


def test_a_list_that_only_refers_to_hazards_is_a_question(offered):
    table = "ID,Name,ASIL,Doc ID | X1,H1,A,D1 | X2,H2,B,D2"
    assert offered("table", LOGIC, table) == ["--sheet t2=skip"]


@pytest.mark.parametrize(
    ("analysis", "name"),
    [
        ("Hazard,ASIL | Fire,A | H2,A | Fire outside,D", "Fire outside"),
        ("Hazard,ASIL | Fire,A | H2,A | H9 is unlike H2,D", "H9 is unlike H2"),
        ("Safety goal,ID,ASIL | Fire,X1,A | H2,X2,A | ,X3,D", "X3"),
        ("Safety goal,Row ID,ASIL | Fire,X1,A | H2,X2,A | ,X3,D", "X3"),
        ("Safety goal,ID,Row ID,ASIL | Fire,1,X1,A | H2,2,X2,A | ,2,X3,D", "X3"),
        ("Safety goal,ID,ASIL | Fire,1,A | H2,2,A | ,2a,D", "2a"),
    ],
)
def test_a_row_about_another_hazard_shows_that_its_logic_is_missing(solved, files, analysis, name):
    result = solved(*files("Hazard,Event 1,Event 2 | Fire,a, | H2,b,", analysis))
    (question,) = result["questions"]
    assert f"'{name}' (ASIL D) has no cut sets" in question["text"]


@pytest.mark.parametrize(
    "analysis", ["Hazard,ASIL | T,A | Fire,", "Hazard,Gate,Description | T,T,Loss | Fire,,"]
)
def test_a_hazard_with_no_target_is_not_taken_for_a_heading(cli, files, analysis):
    assert cli("solve", *files(LISTED + "T,OR,A,a", analysis)).refused("'Fire' has no target")


@pytest.mark.parametrize(
    ("tops", "options"),
    [
        ("Hazard ID,Hazard,Gate,ASIL | X1,Smoke,T,A", []),
        ("Hazard,Gate,ASIL | Both,T,A", ["--read", "t2!Hazard!Both=Fire; Smoke"]),
    ],
)
def test_a_top_gate_goes_to_each_hazard_that_its_row_names(levels, tops, options):
    tables = "Gate,Type,Inputs | T,OR,a", tops, "Hazard,ASIL | Smoke,D"
    assert levels(*tables, options=options) == {"a": "D"}


def test_a_target_may_be_given_by_whichever_column_names_the_hazard(levels):
    tables = "Gate,Type,Inputs | T,OR,a", "Hazard,ID,Gate,ASIL | Smoke,X1,T,A"
    assert levels(*tables, options=["--target", "X1=D"]) == {"a": "D"}


@pytest.mark.parametrize(
    "analysis",
    [
        "Hazard ID,ASIL,Description | H1,D,{} | H2,A,",
        "Hazard ID,ASIL,Hazard | H1,D,{} | H2,A,",
        "Hazard ID,ASIL,Description,Malfunction | H1,D,,{} | H2,A,,",
        "ID,Hazard,ASIL,Function description,Description | H1,Fire,D,Heating,{} | H2,Smoke,A,,",
        "Hazard,SG ID,Safety goal,ASIL | Fire,H1,{},D | Smoke,H2,,A",
    ],
)
def test_a_description_that_refers_to_a_lower_hazard_is_a_question(offered, analysis):
    assert offered("target", LOGIC, analysis.format("Same causes as H2")) == ["--target H2=ASIL D"]


# Goals, and the hazardous events that they cover

COVERING = "Safety goal,ASIL,Hazard ID | SG1,A,HE1 | SG2,A,HE2 | SG3,A,HE2"


@pytest.mark.parametrize("rows", in_each_order("HE2,B", "HE1,D", "HE2,C"))
def test_every_goal_is_offered_the_highest_event_that_it_covers(offered, rows):
    (offer,) = offered("target", GOALS, COVERING, " | ".join(["Hazard,ASIL", *rows]))
    assert sorted(offer.split()[1::2]) == ["SG1=D", "SG2=C", "SG3=C"]


def test_a_goal_may_cover_an_event_by_any_of_its_names(offered):
    assert offered("target", GOALS, COVERING, "Hazard,ID,ASIL | Fire,HE1,D") == ["--target SG1=D"]


def test_a_goal_that_is_raised_too_little_is_still_a_question(solved, files):
    result = solved(*files(GOALS, COVERING, "Hazard,ASIL | HE1,D"), "--target", "SG1=C")
    (question,) = result["questions"]
    assert "covers 'HE1' at D" in question["text"]


def test_an_event_stays_if_a_goal_covers_only_some_of_its_rows(solved, files):
    goals = "Safety goal,ASIL,Hazard ID | H1,A,Fire | H2,A,"
    result = solved(*files(LOGIC, goals, "ID,Hazard,ASIL | HE1,Fire,A | HE1,Smoke,D"))
    assert "'HE1' (ASIL D) has no cut sets" in result["questions"][0]["text"]


@pytest.mark.parametrize(
    ("tables", "row"),
    [
        ([GOALS, COVERING, "Hazard,ASIL | HE1,D"], "HE2,C"),
        ([LOGIC, "Hazard,S,E,C | H2,S1,E4,C3 | H1,S2 (S3 at speed),E4,C3"], "H2,S2 (S3 wet),E4,C3"),
    ],
)
def test_an_accepted_low_target_is_asked_again_if_another_joins_it(solved, files, tables, row):
    (question,) = solved(*files(*tables))["questions"]
    accepting = ["--accept", question["id"]]
    assert solved(*files(*tables), *accepting)["questions"] == []
    assert solved(*files(*tables[:-1], f"{tables[-1]} | {row}"), *accepting)["provisional"]


def test_a_blank_name_covers_nothing(cli, files):
    goals = "Safety goal,ASIL,Comment | H1,D, | H2,D,"
    result = cli("solve", *files(LOGIC, goals, "ID,Hazard,ASIL | HE1,,C"), "--json").json
    assert "'HE1' (ASIL C) has no cut sets" in result["questions"][0]["text"]


def test_an_event_that_no_goal_covers_stays_with_all_that_is_said_of_it(cli, files):
    goals = "Safety goal,DAL,Hazard ID | H1,A,HE1 | H2,A,"
    events = "Hazard,DAL,Description | HE1,A,Fire | HE2,B,Smoke | HE3,C,Heat"
    hazards = cli("inspect", *files(LOGIC, goals, events), "--json").json["hazards"]
    kept = {hazard["name"]: (hazard["target"], hazard["description"]) for hazard in hazards}
    assert kept == {"H1": ("A", ""), "H2": ("A", ""), "HE2": ("B", "Smoke"), "HE3": ("C", "Heat")}


# The target in a row


@pytest.mark.parametrize(
    ("analysis", "level"),
    [
        ("Hazard,S,E,C | H1,S3,E4,C2", "C"),
        ("Hazard,ASIL,S,E,C | H1,,S3,E4,C2", "C"),
        ("Hazard,ASIL,S,E,C | H1,D,S3,E4,C2", "D"),
        ("Hazard,ASIL,S,E,C | H1,B,S3,,C2", "B"),
        ("Hazard,ASIL,S,E,C | H1,B,-,-,-", "B"),
        ("Hazard,S,E,C | H1,S0,, | H1,0,0,0", "QM"),
        ("Hazard,S,E,C | H1,S1,E4,C2 | H1,-,-,-", "A"),
        ("Hazard,Severity,Exposure,Controlability | H1,3,4,2", "C"),
        ("Hazard,ASIL,Harm,How often,Control | H1,,S3,E4,C2 | H1,,S1,E4,C2", "C"),
        ("Hazard,S,Severity,E,C | H1,S1,S3,E4,C2", "C"),
        ("Hazard,S,Severity,E,C | H1,S3,S1,E4,C2", "C"),
        ("Hazard,ASIL,S,E,C | H1,A,open,E4,C2 | H1,,S3,E4,C2", "C"),
        ("Hazard,Severity | H1,HAZ", "B"),
        ("Hazard,Severity | H1,II - Hazardous", "B"),
        ("Hazard,Severity | H1,Mino. | H1,Catastrophic", "A"),
        ("Hazard,DAL | H1,Cat.", "A"),
        ("Hazard,DAL | H1,Maj.", "C"),
        ("Hazard,DAL,Severity | H1,,Catastrophic | H1,C,Major", "A"),
    ],
)
def test_levels_and_classes_give_the_target(levels, analysis, level):
    assert levels(ONE, analysis) == {"a": level}


def test_classes_name_the_standard_for_bare_letters(levels):
    assert levels(LOGIC, "Hazard,Target,S,E,C | H1,D,S3,E4,C3 | H2,A,S1,E4,C2") == {
        "a": "D",
        "b": "A",
    }


def test_a_title_that_the_user_gives_names_the_standard(levels):
    analysis = "Hazard,Rating | H1,C | H1,A"
    assert levels(ONE, analysis, options=["--column", "Rating=DAL"]) == {"a": "A"}


def test_columns_of_two_standards_are_refused(offered):
    offers = offered("column", ONE, "Hazard,ASIL,DAL | H1,A,A")
    assert offers == ["--column t2!ASIL=skip", "--column t2!DAL=skip"]


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        (["Hazard,Target,S,E,C | H1,D,S3,E4,C3"], ["--standard", "dal"]),
        (["Hazard,Target,S,E,C | H1,A,S3,,C3 | H1,D,S3,,C3", "Element,Min DAL | a,D"], []),
        (["Hazard,ASIL | H1,A", "Element,Min ASIL,Max DAL | a,B,C"], []),
    ],
)
def test_letters_of_one_standard_are_not_read_in_another(cli, files, tables, options):
    assert cli("solve", *files(ONE, *tables), *options).refused("one standard")


@pytest.mark.parametrize("rows", in_each_order("H1,A,,,", "H1,D,,,"))
def test_blank_columns_of_classes_do_not_turn_dals_upside_down(cli, files, levels, rows):
    analysis = " | ".join(["Hazard,Target,S,E,C", *rows])
    assert levels(ONE, analysis, options=["--standard", "dal"]) == {"a": "A"}
    assert cli("solve", *files(ONE, analysis)).refused("which standard")
    assert cli("solve", *files(ONE, analysis, "Element,Min DAL | a,D")).refused("has target")


def test_events_that_are_named_like_classes_give_no_target(cli, files):
    sets = "Hazard,Event 1,Event 2,Event 3 | H1,S1,E1,C1"
    assert cli("solve", *files(sets), "--standard", "asil").refused("has no target")


def test_words_under_the_titles_of_classes_are_no_classes(solved, files):
    analysis = "Hazard,Severity,Exposure,Controllability | H1,Catastrophic,often,hard"
    assert solved(*files(ONE, analysis))["allocation"] == {"a": "A"}


@pytest.mark.parametrize(
    ("analysis", "expected"),
    [
        ("ASIL,Revised | H1,A,C | H2,D,A", {"a": "C", "b": "D"}),
        ("S,E,C,Revised | H1,S1,E4,C2,C | H2,S1,E4,C2,", {"a": "C", "b": "A"}),
        ("S,E,C,Classification | H1,S1,E4,C2,ASIL D | H2,S1,E4,C2,", {"a": "D", "b": "A"}),
    ],
)
def test_a_higher_level_in_another_column_is_a_question(asked, analysis, expected):
    assert asked("column", LOGIC, f"Hazard,{analysis}").levels(0) == expected


def test_a_bare_letter_that_the_user_lowers_is_warned_of(solved, files):
    result = solved(*files(LOGIC, "Hazard,Target | H1,D | H2,ASIL A"), "--target", "H1=B")
    assert "lowers hazard 'H1' from D to B" in result["warnings"][0]


@pytest.mark.parametrize("cells", ["A,D", "D,A"])
def test_two_level_columns_that_disagree_are_a_question(asked, cells):
    assert asked("column", ONE, f"Hazard,ASIL,Target | H1,{cells}").levels(0) == {"a": "D"}


@pytest.mark.parametrize("cells", ["S3,,C3", ",E4,C3", "-,-,C3", "S3,E5,C3"])
def test_a_class_that_is_missing_or_too_high_is_refused(offered, cells):
    offers = offered("word", ONE, f"Hazard,S,E,C | H1,S1,E4,C2 | H1,{cells}")
    assert offers[0].endswith(("=S3", "=E4"))


@pytest.mark.parametrize(
    "analysis",
    [
        "Hazard,S,E,C | H1,S3,,C3",
        "Hazard,S,Severity,E,C | H1,S1,S1,E4,C2 | H1,,S3,,",
    ],
)
def test_a_row_with_only_some_classes_is_refused(offered, analysis):
    assert offered("word", ONE, analysis)[0].endswith("=E4")


@pytest.mark.parametrize(
    ("cells", "derived"),
    [("A,S3,E4,C3", "D"), ("QM,S3,E2,C3", "B"), ("B,S3,E3,C3", "C")],
)
def test_a_level_below_its_classes_is_refused(asked, cells, derived):
    question = asked("target", ONE, f"Hazard,ASIL,S,E,C | H1,{cells}")
    assert (question.question["blocks"], question.levels(0)) == (True, {"a": derived})


def test_qm_for_s3_e1_c3_is_a_question(asked):
    assert asked("target", ONE, "Hazard,ASIL,S,E,C | H1,QM,S3,E1,C3").levels(0) == {"a": "A"}


@pytest.mark.parametrize(
    "analysis",
    [
        "Hazard,S,E,C | H1,S2 (S3 at speed),E4,C3",
        "Hazard,S,E,C | H1,S3,E4,C2 (C3 if wet)",
        "Hazard,S,Severity,E,C | H1,S2,S2 (S3 at speed),E4,C3",
    ],
)
def test_a_second_class_in_a_cell_is_a_question(offered, analysis):
    assert offered("target", ONE, analysis) == ["--target H1=ASIL D"]


def test_one_answer_raises_every_hazard_to_its_highest_second_class(asked):
    rows = "H1,S2 (S3 at speed),E4,C3 | H2,S2 (S3 at speed),E4,C1 | H1,S1 (S2 at speed),E4,C3"
    assert asked("target", LOGIC, f"Hazard,S,E,C | {rows}").levels(0) == {"a": "D", "b": "B"}


@pytest.mark.parametrize(
    "analysis",
    [
        "Hazard,DAL,Severity | H1,C,Catastr.",
        "Hazard,DAL,Severity | H1,C,I - Catastrophic",
        "Hazard,DAL,Severity,Classification | H1,C,Major,Catastrophic",
    ],
)
def test_a_dal_below_its_severity_is_a_question(asked, analysis):
    assert asked("severity", ONE, analysis).levels(0) == {"a": "A"}


@pytest.mark.parametrize(
    ("options", "warns"), [([], True), (["--target", "H1=B"], True), (["--target", "H1=A"], False)]
)
def test_a_dal_below_its_severity_is_warned_of_until_it_is_raised(solved, files, options, warns):
    result = solved(*files(ONE, "Hazard,DAL,Severity | H1,C,Catastrophic"), *options)
    assert any("levels are too low" in warning for warning in result["warnings"]) == warns


def test_each_unknown_severity_beside_a_lower_dal_is_a_question(cli, files):
    analysis = "Hazard,DAL,Severity | H1,B,Grim | H2,C,Dire | H2,A,Awful"
    questions = cli("inspect", *files(LOGIC, analysis), "--json").json["questions"]
    assert [question["answers"][0]["options"] for question in questions] == [
        ["--read", f"t2!Severity!{word}=catastrophic"] for word in ("Grim", "Dire")
    ]


@pytest.mark.parametrize("cell", ["Mi", "N", "Grim"])
def test_a_severity_that_is_too_short_or_unknown_is_refused(offered, cell):
    offers = offered("word", ONE, f"Hazard,Severity | H1,Major | H1,{cell}")
    assert offers[0] == f"--read t2!Severity!{cell}=catastrophic"


# The rows and inputs of gates


@pytest.mark.parametrize(
    "tables",
    [
        [LISTED + "T,OR,D,a | ,,,b | T,,,c"],
        [LISTED + "T,OR,D,a | T,OR,,b;c"],
        [LISTED + "T,OR,D,a;b | Steering,,, | U,OR,D,c"],
        [NUMBERED + "T,OR,D,a,Sub", "Gate,Type,Input 1,Input 2 | Sub,OR,b,c"],
        ["Name,Type,Inputs | T,OR,a;b;c", "Hazard,ASIL | T,D"],
        ["ID,Type,Inputs | T,OR,a;b;c", "Hazard,ASIL | T,D"],
        ["ID,Name,Type,ASIL,Inputs | N1,T,OR,D,a;Mid | N2,Mid,OR,,b;c"],
        ["ID,Name,Type,ASIL,Input 1,Input 2 | N2,Mid,OR,,b,c | N1,T,OR,D,a,Mid"],
        ["Name,ID,Type,ASIL,Input 1,Input 2 | Top,N1,OR,D,a,N2 | Mid,N2,OR,,b,c"],
        [NUMBERED + 'T,OR,D,a,"{b}, {c}"'],
    ],
)
def test_every_input_below_an_or_gate_gets_the_target(levels, tables):
    assert levels(*tables) == each("D", "abc")


@pytest.mark.parametrize(
    "tables",
    [
        ["Gate ID,Gate name,Type,ASIL,Inputs | N1,Top,OR,D,a;Sub | N2,Sub,OR,,b"],
        ["ID,Gate ID,Gate name,Type,ASIL,Inputs | a,N1,Top,OR,D,a;Sub | b,N2,Sub,OR,,b"],
        ["Gate name,Gate ID,Type,Inputs | Top,N1,OR,a;b", "Hazard,ASIL | N1,D"],
    ],
)
def test_gates_go_by_the_column_that_the_inputs_use_or_else_by_their_id(solved, files, tables):
    assert solved(*files(*tables))["allocation"] == each("D", "ab")


@pytest.mark.parametrize(
    ("rows", "event"),
    [
        ('U,AND,D,"Pump, left" | "Pump, left",OR,,b', "b"),
        ("U,OR,D,NOT ready | NOT ready,BASIC,,", "NOT ready"),
    ],
)
def test_a_name_that_a_second_table_defines_is_read_whole(levels, rows, event):
    assert levels(LISTED + "T,OR,A,a", LISTED + rows) == {"a": "A", event: "D"}


def test_the_user_may_choose_the_column_that_names_the_gates(solved, files):
    table = "ID,Box,Type,ASIL,Inputs | N1,T,OR,A,a;N2 | N2,U,OR,D,b"
    result = solved(*files(table), "--column", "Box=gate")
    assert result["allocation"] == {"a": "A", "N2": "A", "b": "D"}


def test_events_may_have_columns_of_their_own(levels):
    table = "Gate,Type,ASIL,Inputs,Leaf,Other leaf | T,OR,D,Sub,a,b | Sub,OR,,c,,"
    options = ["--column", "Leaf=event", "--column", "Other leaf=event"]
    assert levels(table, options=options) == each("D", "abc")


def test_an_input_may_be_said_to_be_several(levels):
    assert levels(NUMBERED + "T,OR,D,a,Both", options=["--read", "Both=b; c"]) == each("D", "abc")


@pytest.mark.parametrize(
    "tables",
    [
        [NUMBERED + 'T,AND,D,"Pump, left",'],
        ['Gate,Type,ASIL,Inputs,Inputs | T,AND,D,"Pump, left",'],
        [LISTED + 'T,AND,D,"Pump, left"', 'Element,Kind | "Pump, left",failure'],
    ],
)
def test_a_name_with_a_comma_is_not_split_into_a_redundancy(levels, tables):
    assert levels(*tables) == {"Pump, left": "D"}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("T,OR,D,a,Sub | Sub,AND,,b,not used", each("D", "ab")),
        ("T,OR,D,a,Sub | Sub,OR,,b,not used", each("D", "ab")),
        ("T,OR,D,a,1E5", each("D", ["a", "1E5"])),
        ("T,OR,D,a,Sub | Sub,AND,,b,NOT c", each("D", "ab") | {"c": "QM"}),
        ("T,AND,D,a,NOT Sub | Sub,AND,,b,c", {"a": "D"} | each("QM", "bc")),
        ("T,AND,D,a,Fitted | Fitted,TRUE,,,", {"a": "D"}),
        ("T,AND,D,a,Fitted | Fitted,HOUSE,,true,", {"a": "D"}),
    ],
)
def test_fillers_negations_and_house_events_lend_no_credit(levels, rows, expected):
    assert levels(NUMBERED + rows) == expected


def test_a_house_event_takes_the_state_that_the_user_gives(levels):
    table = LISTED + "T,OR,D,a;Sub | Sub,AND,,b;Fitted | Fitted,FALSE,,"
    assert levels(table, options=["--house", "Fitted=true"]) == each("D", "ab")


@pytest.mark.parametrize("sets", ["{a, b}, {c}", "{a, Sub}, {c}", "{a, Other, Sub}, {c}"])
def test_an_input_may_hold_cut_sets_over_events_and_gates(levels, sets):
    below = ["Sub,OR,,b,"] * ("Sub" in sets) + ["Other,OR,,a,"] * ("Other" in sets)
    table = " | ".join([NUMBERED + f'T,OR,D,"{sets}",', *below])
    assert levels(table, "Element,Fixed | a,A") == {"a": "A", "b": "C", "c": "D"}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (LISTED + "T,AND,D,a |  | ,,,b", "empty"),
        (LISTED + "T,AND,D,a |  | T,AND,,b", "defined twice"),
        (LISTED + "T,AND,D,a | T,OR,,b", "defined twice"),
        (LISTED + "T,AND,D,a;b | T,AND,,", "defined twice"),
        (LISTED + "T,AND,D,a;Sub | Sub,,, | U,OR,A,b", "empty"),
        (LISTED + "U,OR,A,b | T,AND,D,a;Sub | Sub,,, | V,OR,A,b", "empty"),
        (LISTED + "T,OR,D,a;Sub | Sub,BASIC,,b;c", "unknown type"),
        (LISTED + "T,OR,D,a | U,OR,,b;V | V,OR,,c;U", "cycle"),
        (NUMBERED + "T,OR,D,a,b,c", "no title"),
        (NUMBERED + "T,OR,D,a,TBD", "filler"),
        ("Gate,Type,ASIL,Below | T,OR,D,a", "looks like a gates table"),
        ("Gate,Type,ASIL,Inputs,Description | T,AND,D,a;b,Loss | T,AND,,c;d,Fire", "twice"),
        (NUMBERED + "T,2 of 3,D,PT-101A/B/C,", "Is that several?"),
        (NUMBERED + "T,OR,D,a,G1 | G1,OR,,G7,", "named like the gates"),
        (NUMBERED + "T,OR,D,a,Sub-1 | Sub1,OR,A,X,Y | X,OR,,b, | Y,OR,,c,", "unused gate"),
        (
            "Gate,Type,ASIL,Inputs,Description,Situation | T,AND,D,a;b,Loss,City | "
            "T,AND,,c;d,Loss,Motorway",
            "defined twice",
        ),
    ],
)
def test_rows_that_could_lose_or_invent_an_input_are_refused(cli, files, table, words):
    assert cli("solve", *files(table)).refused(words)


@pytest.mark.parametrize(
    ("rows", "offer"),
    [
        ("T,AND,D,Sensor;Sensro", "--read Sensro=Sensor"),
        ("T,AND,D,P2;spare | U,OR,A,P2;P1", "--condition spare"),
    ],
)
def test_an_input_that_may_be_a_slip_or_a_remark_is_a_question(offered, rows, offer):
    assert offered("name", LISTED + rows)[0] == offer


def test_a_repeated_and_gate_is_a_question(offered):
    assert offered("rows", LISTED + "T,AND,D,a;b | T,AND,,c;d") == []


@pytest.mark.parametrize(
    ("table", "field"), [("Box,Type,Inputs", "gate"), ("Gate,Type,Box", "inputs")]
)
def test_gates_need_a_column_of_names_and_one_of_inputs(offered, table, field):
    offers = offered("column", f"{table} | T,OR,a", options=["--sheet", "t1=gates"])
    assert offers[0] == f"--column t1!Box={field}"


@pytest.mark.parametrize(
    ("topic", "rows", "offer"),
    [
        ("vote", "Sub,2oo2,P2,P3", "--read t2!Type!2oo2=1 of 2"),
        ("name", "Sub,OR,P2,Low | Low,AND,P3,no backup", "--condition no backup"),
    ],
)
def test_doubts_about_a_second_table_of_gates_are_asked_too(offered, topic, rows, offer):
    tables = NUMBERED + "T,OR,D,P1,Sub", f"Gate,Type,Input 1,Input 2 | {rows}"
    assert offered(topic, *tables)[0] == offer


# What else a table of gates says


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Input,Kind | T,OR,D,Sub, | Sub,AND,,a, | ,,,b,condition", {"a": "D"}),
        ("Inputs,Kind | T,AND,D,a;b, | a,BASIC,,, | b,BASIC,,,condition", {"a": "D"}),
        ("Inputs,Min | T,OR,A,a;b, | b,BASIC,,,C", {"a": "A", "b": "C"}),
    ],
)
def test_a_row_about_one_event_may_give_its_kind_or_limit(levels, table, expected):
    assert levels(f"Gate,Type,ASIL,{table}") == expected


@pytest.mark.parametrize(
    ("topic", "table", "offers"),
    [
        ("column", "Inputs | T,OR,A,a;b | b,BASIC,C,", []),
        ("remark", "Inputs,Comment | T,AND,B,a;b,now ASIL D", ["--target T=ASIL D"]),
        ("target", "Inputs,S,E,C | T,OR,C,a,S2 (S3 at speed),E4,C3", ["--target T=ASIL D"]),
        (
            "kind",
            "Inputs,Description | T,AND,D,a;b, | b,BASIC,,,Driver does not react",
            ["--condition b", "--failure b"],
        ),
    ],
)
def test_a_reason_for_a_higher_level_among_gates_is_a_question(offered, topic, table, offers):
    assert offered(topic, f"Gate,Type,ASIL,{table}") == offers


def test_a_fact_beside_several_inputs_is_a_question(offered):
    table = "Gate,Type,ASIL,Inputs,Host | U,OR,A,c, | T,AND,D,a;b,MCU1"
    assert offered("column", table)


def test_a_gate_keeps_its_description(cli, files):
    table = "Gate,Type,ASIL,Inputs,Description | T,OR,D,a,Loss of braking"
    (hazard,) = cli("inspect", *files(table), "--json").json["hazards"]
    assert hazard["description"] == "Loss of braking"


def test_votes_go_by_the_standard_of_the_study(solved, files):
    tables = files("Gate,Type,Inputs | T,2oo3,a;b;c | U,2oo2,d;e", "Hazard,SIL | T,1 | U,3")
    allocation = solved(*tables)["allocation"]
    assert (allocation["d"], allocation["e"]) == ("SIL 3", "SIL 3")


def test_a_workbook_keeps_events_that_are_named_like_gates(cli, solved, files):
    rows = "T,OR,D,a;G1;b;c;d | G1,OR,,e;G7;G8 | G7,BASIC,, | G8,BASIC,,"
    assert cli("solve", *files(LISTED + rows), "-o", "out.xlsx").code == 0
    assert solved("out.xlsx")["allocation"] == each("D", [*"abcde", "G7", "G8"])


def test_a_workbook_keeps_a_gate_with_more_inputs_than_a_row_holds(cli, solved, files, monkeypatch):
    monkeypatch.setattr(gates, "_MOST_INPUTS", 3)
    assert cli("solve", *files(LISTED + "T,OR,D,a;b;c;d;e;f;g"), "-o", "out.xlsx").code == 0
    assert solved("out.xlsx")["allocation"] == each("D", "abcdefg")
