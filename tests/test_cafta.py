"""CAFTA and FTREX files."""

import pytest

from asking import Asking

TREE = """**CHAR32
TOP + G1 V
G1 * A/1 -FLAG
      G2
V 2 B C D
ENDTREE
PROCESS TOP V
IMPORT
   1.0E-03 A/1
   1.0E-03 FLAG
   1.0E+00 G2
   1.0E-03 B
   1.0E-03 C
   1.0E-03 D
LIMIT 1.0E-05
*XEQ
"""


def test_the_real_files(cli, solved, data):
    result = solved(data / "cafta" / "LOOP.ftp", "--target=ASIL D")
    assert (len(result["allocation"]), result["cost"]) == (852, 7690)
    assert len(cli("inspect", data / "cafta" / "LOOP.ftp", "--json").json["hazards"]) == 67
    found = cli("inspect", data / "cafta" / "CRW-MFT.ftp", "--json").json
    assert len(found["hazards"]) == 26
    at_minus_one = {f"Y{number}" for number in range(1, 29)}
    assert set(found["conditions"]) == {"CR3-X9-A", "CR3-X9-B", "GT-IE", *at_minus_one}


@pytest.mark.parametrize("text", [TREE, TREE.partition("\n")[2], TREE.replace("\n   1", "\n1")])
def test_gates_negations_and_flags(cli, write, text):
    found = cli("cutsets", write("t", text), "--json").json
    pairs = [["B", "C"], ["B", "D"], ["C", "D"]]
    assert found["hazards"] == {"TOP": [["A/1"], *pairs], "V": pairs}
    assert list(found["conditions"]) == ["G2"]


def test_a_constant_is_no_event(cli, write):
    text = "T * A TRUE -.F.\nENDTREE\nPROCESS T\n"
    assert cli("cutsets", write("t.ftp", text), "--json").json["hazards"] == {"T": [["A"]]}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("V 2", "V X", ["line 5", "unknown type 'X'"]),
        ("V 2", "V 4", ["line 5", "needs 4 of its 3"]),
        ("V 2 B C D", " V + B C", ["line 3", "continues the last"]),
        ("V 2 B C D", "V 2 B C D\nV + B", ["line 6", "defined otherwise"]),
        ("V 2 B", "V 2 TOP", ["cycle"]),
        ("PROCESS TOP", "PROCESS TPO", ["line 7", "'TPO'"]),
        ("LIMIT", "TRUE", ["line 15", "'TRUE' is not understood"]),
        ("03 B", "03 B T", ["line 12", "not understood"]),
    ],
)
def test_what_is_not_understood_is_refused(cli, write, old, new, words):
    assert cli("cutsets", write("t.ftp", TREE.replace(old, new))).refused("t.ftp", *words)


@pytest.mark.parametrize("before", ["C D", "ENDTREE", "PROCESS", "P V", "   1.0E+00", "+00"])
def test_a_file_that_is_cut_short(cli, write, before):
    assert cli("cutsets", write("t.ftp", TREE[: TREE.index(before)])).refused("t.ftp, line")


AT_D = "--target=ASIL D"
HALVES = {"A": "B", "B": "B"}


def ftp(write, gates="TOP * A B", imported="1e-3 A,1e-3 B", commands="LIMIT 1e-12"):
    lines = "".join(f" {line}\n" for line in imported.split(","))
    return write("t.ftp", f"{gates}\nENDTREE\nPROCESS TOP\nIMPORT\n{lines}{commands}\n*XEQ\n")


@pytest.mark.parametrize(
    "parts",
    [
        {"gates": "; TOP + A\nTOP * A ; first\n; nothing\n  B;second"},
        {"gates": "top * G1 g2\ng1 + A\nG2 + B"},
        {"imported": "1e-3 a ; rare,1e-3 b i"},
        {"commands": "MAXSIZE 1\nlimit 1e-3\n**FTITLE: A and B\n**PAGE 2"},
    ],
)
def test_comments_case_and_cut_offs_change_nothing(solved, write, parts):
    result = solved(ftp(write, **parts), AT_D)
    assert (result["allocation"], result["questions"]) == (HALVES, [])


def test_one_event_in_two_cases_is_no_redundancy(solved, write):
    assert solved(ftp(write, "TOP * A a"), AT_D)["allocation"] == {"A": "D"}


@pytest.mark.parametrize("line", ["-1 B", "-1.000000E+00 B", "1.0E+00 b", "0.1E+01 B"])
def test_a_probability_of_one_lends_no_credit(solved, write, line):
    assert solved(ftp(write, imported=f"1e-3 A,{line}"), AT_D)["allocation"] == {"A": "D"}


def test_minus_one_is_asked_about_where_most_events_have_it(cli, write):
    file = ftp(write, "TOP * A B C", "1e-3 A,-1 B,-1 C")
    assert Asking(cli, "flag", "solve", file, AT_D).levels(0) == {"A": "D"}


def test_a_name_that_is_neither_a_gate_nor_imported(cli, solved, write):
    file = ftp(write, "TOP * PUMP1 PUMPI", "1e-3 PUMP1")
    asking = Asking(cli, "undefined", "solve", file, AT_D)
    assert asking.question["blocks"]
    assert asking.offers == ["--read PUMPI=PUMP1", "--condition PUMPI", "--failure PUMPI"]
    assert asking.levels(0) == asking.levels(1) == {"PUMP1": "D"}
    assert solved(file, write("k.csv", "Event,Kind\nPUMPI,failure\n"), AT_D)["cost"] == 40


def test_a_slash_negates_where_the_list_of_events_says_so(cli, solved, write):
    assert solved(ftp(write, "TOP * A /B"), AT_D)["allocation"]["A"] == "D"
    named = solved(ftp(write, "TOP * A /B", "1e-3 A,1e-3 /B"), AT_D)
    assert named["allocation"] == {"A": "B", "/B": "B"}
    asking = Asking(cli, "name", "solve", ftp(write, "TOP * A /B", "0.1 A,0.1 B,0.9 /B"), AT_D)
    assert (asking.levels(0)["A"], asking.levels(1)["A"]) == ("D", "B")


@pytest.mark.parametrize("commands", ["**SET B TRUE", "**FLAG:b", "LIMIT 1e-9\n 1.0 B"])
def test_what_is_not_read_and_names_an_event(cli, write, commands):
    asking = Asking(cli, "unread", "solve", ftp(write, commands=commands), AT_D)
    assert "it names B" in asking.question["text"] and asking.levels(-1) == HALVES
