import pytest
from hypothesis import given

import apportion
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
