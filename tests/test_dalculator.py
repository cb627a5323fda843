import pytest
from hypothesis import given

import apportion
from asking import Asking
from random_studies import randoms

HEADER = "/*\norders(MCS('H')) =\norders\tproduct-number\n1\t1\n2\t1\ntotal\t2\nend\n*/\n"
LIST = "products(MCS('H')) =\n{'x.loss', 'y.sub.loss'}\n{'z'}\nend\n"
DAL_A = ["--standard=dal", "--target=A"]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + LIST,
        LIST.replace("MCS", "MSS"),
        (HEADER + LIST).replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_sequence_files_are_by_component(solved, write, text):
    assert set(solved(write("s.seq", text), *DAL_A)["allocation"]) == {"x", "y.sub", "z"}


@given(random=randoms)
def test_spacing_changes_neither_the_sets_nor_their_lines(random, write):
    names = ["a", "b.c", "d, e", "{f}", "g}"]
    sets = [
        tuple(random.sample(names, random.randint(1, 3))) for _ in range(random.randint(1, 450))
    ]
    odd, lines, numbers = random.choice([0, 0.01, 0.5]), ["products(MCS('H')) ="], []
    for members in sets:
        before, comma, after = "", ", ", ""
        if random.random() < odd:
            lines += [""] * random.randrange(2)
            before, comma, after = (random.choice(o) for o in (["", " "], [",", " , "], ["", "\t"]))
        lines.append(before + "{" + comma.join(f"'{name}'" for name in members) + "}" + after)
        numbers.append(len(lines))
    file = write("s.seq", "\n".join([*lines, "end"]))
    (hazard,) = apportion.load(file, target="DAL A").hazards
    assert (list(hazard.cut_sets), list(hazard.lines)) == (sets, numbers)


def test_a_file_cut_anywhere_is_refused(cli, write):
    text = HEADER + LIST
    for end in range(1, len(text) - 1):
        assert cli("solve", write("s.seq", text[:end]), *DAL_A).refused("s.seq"), text[:end]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + LIST.replace("{'z'}\n", ""), ["line 2", "incomplete"]),
        (LIST.replace("{'z'}", "{}"), ["line 3", "empty cut set"]),
        (LIST.replace("'z'", "z"), ["line 3", "expected"]),
        (LIST.replace("'z'", "'z', ''"), ["line 3", "expected"]),
        (LIST.replace("'z'", "'z' 'w'"), ["line 3", "expected"]),
        (LIST + "{'w'}\n{'v'}\n", ["line 5", "expected products"]),
    ],
)
def test_faulty_sequence_files(cli, write, text, words):
    assert cli("solve", write("s.seq", text), *DAL_A).refused(*words)


def test_an_empty_list_is_a_warning(solved, data):
    result = solved(data / "dalculator" / "drone" / "MAT_VBCL_U.O.seq", *DAL_A)
    assert result["allocation"] == {} and "no cut set" in result["warnings"][0]


@pytest.mark.parametrize(
    ("text", "levels", "warning"),
    [
        ("DalRule(2) // a comment", "BB", None),
        ("/* one\n team */ Coloc('x', 'y.sub')", "AA", None),
        ("NotIndep('x', 'y.sub', 'z')", "AA", "every pair"),
        ("Dal('x' Lt B)\nIndep('x', 'y.sub')\nOptMin(Cost)", "CA", None),
        (
            "Dal('x' Eq 'y.sub')\nLatent('x.loss', (1, 2))",
            "BB",
            "Latent('x.loss', (1, 2)) is not applied",
        ),
    ],
)
def test_statements(solved, write, text, levels, warning):
    result = solved(write("s.seq", LIST), write("c.udef", text), *DAL_A)
    assert result["allocation"]["x"] + result["allocation"]["y.sub"] == levels
    assert [warning in text for text in result["warnings"]] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\nColoc('x', 'why')", ["line 2", "unknown element 'why'"]),
        ("Indep('x', 'why')", ["unknown element 'why'"]),
        ("Coloc('x', 'z')\nIndep('x', 'z')", ["line 2", "stated independent"]),
        ("Dal('x' Ge F)", ["unknown level 'F'"]),
        ("Dal('x' Ge B)\nDal('x' Ge", ["line 2", "cut short"]),
        ("Dal('x' Ge B)\ndal('x' Ge A)", ["line 2", "'Dal'"]),
        ("Cost('x', A)", ["Cost('x', B) = 10"]),
        ("Cost('x', A) = 1\nCost('x', A) = 2", ["two costs"]),
    ],
)
def test_faulty_statements(cli, write, text, words):
    assert cli("solve", write("s.seq", LIST), write("c.udef", text), *DAL_A).refused(
        "c.udef", *words
    )


def test_a_result_as_constraints_fixes_the_levels(solved, write):
    first = solved(write("s.seq", LIST), *DAL_A, "--dal-rule=option1", "-o", "out.udef")
    assert solved("s.seq", "out.udef", "--target=A")["allocation"] == first["allocation"]


def test_every_real_constraint_file_is_read(cli, data):
    folder = data / "dalculator" / "display"
    for file in folder.glob("*.udef"):
        run = cli(
            "solve", folder / "DataDisplay_0_order4.seq", file, "--standard=dal", "--target=B"
        )
        assert run.code == 0, run
        assert ("is not applied" in run.err) == ("budget" in file.name)


PAIR = "products(MCS('H')) =\n{'a.f', 'b.f'}\nend\n"


@pytest.mark.parametrize("setting", ["udefFile", "indepUdefFile", "dalUdefFile"])
def test_each_name_for_the_constraints_of_a_command_file(solved, write, setting):
    write("h.seq", PAIR)
    write("c.udef", "// one rack\nColoc('a', 'b')\n")
    others = "solver = sat4jboth\nindepOpbFile = i.opb\ndalImportIndep = true\n"
    result = solved(write("run.txt", f"loadSeq(A,2,-9.0,h.seq)\n{setting} = c.udef\n{others}"))
    assert (result["allocation"], result["questions"]) == ({"a": "A", "b": "A"}, [])


@pytest.mark.parametrize(
    ("statements", "flags", "interval"),
    [
        ("AircraftProfile(1, (1, 10))\nLatent('a.f', 1000, 100)", [], 100),
        ("Latent('a.f')\nAircraftProfile(1, (400, 900))", [], 400),
        ("Latent('a.f')", ["--intervals=25"], 25),
        ("Latent('a.f')", [], 1),
    ],
)
def test_the_intervals_on_offer(cli, write, statements, flags, interval):
    files = write("h.seq", PAIR), write("l.udef", statements)
    budget = cli("budget", *files, *flags, "--probability=1e-9", "--json").json
    assert budget["intervals"] == {"a.f": interval}
    assert budget["smallest_rate"] == pytest.approx((1e-9 / interval) ** 0.5, rel=1e-3)


def test_the_usual_intervals_go_up_to_200_flights(write):
    study = apportion.load(write("h.seq", PAIR), write("l.udef", "Latent('a.f')"), target="DAL A")
    assert study.settings["intervals"] == "1,10,50,200"


@pytest.mark.parametrize(
    ("statement", "topic"),
    [
        ("Latent('a.f', often)", "statement"),
        ("Latent('a.f') = 100", "statement"),
        ("Zone(1) = a", "statement"),
        ("OptMax('a', 'b')", "unread"),
    ],
)
def test_a_statement_that_names_an_element_is_never_just_passed_over(cli, write, statement, topic):
    files = write("h.seq", PAIR), write("c.udef", f"Dal('a' Ge E)\n{statement}")
    assert statement[:4] in Asking(cli, topic, "solve", *files, *DAL_A).question["text"]
