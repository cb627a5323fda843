"""CAFTA and FTREX files."""

import pytest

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
    assert sorted(found["conditions"]) == ["CR3-X9-A", "CR3-X9-B", "GT-IE"]
    assert "probability of Y1, Y10" in found["warnings"][0]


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
