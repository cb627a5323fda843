"""Tables of hazards and of gates lose no target, no input and no doubt."""

import pytest

from asking import Asking

LOGIC = "Hazard,Event 1,Event 2 | H1,a, | H2,b,"
GOALS = "Hazard,Event 1,Event 2 | SG1,a, | SG2,b, | SG3,c,"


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
    assert levels("Hazard,Event 1,Event 2 | H1,a,", analysis) == {"a": highest}


@pytest.mark.parametrize(("titles", "rows", "highest"), RISING_ROWS)
def test_a_hazard_takes_the_highest_of_its_rows_in_several_tables(levels, titles, rows, highest):
    analyses = [f"Hazard,{titles} | H1,{row}" for row in rows]
    assert levels("Hazard,Event 1,Event 2 | H1,a,", *analyses) == {"a": highest}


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
