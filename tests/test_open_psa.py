import subprocess

import pytest
from lxml import etree

from conftest import program

ALWAYS_TRUE = "always true"
INVALID = {
    "cyclic_tree": "cycle",
    "doubly_defined_gate": "defined twice",
    "undefined_gate": "not defined",
}


def model(formula, rest=""):
    return (
        '<opsa-mef><define-fault-tree name="T">\n<define-gate name="Top">'
        f"{formula}</define-gate>{rest}</define-fault-tree></opsa-mef>"
    )


def events(*names):
    return "".join(f'<basic-event name="{name}"/>' for name in names)


def scram(*arguments):
    return subprocess.run([program("scram"), *map(str, arguments)], capture_output=True, text=True)


def families(hazards):
    return {name: set(map(frozenset, sets)) for name, sets in hazards.items()}


def test_cut_sets_equal_scrams_and_levels_are_written_back(cli, data, tmp_path):
    compared = 0
    for file in sorted((data / "open-psa").glob("*.xml")):
        ours = cli("cutsets", file, "--json")
        if file.stem in INVALID:
            assert ours.refused(file.name, INVALID[file.stem])
        if scram(file, "-o", "report.xml").returncode:
            continue
        products = {
            node.get("name"): [[e.get("name") for e in p.iterchildren("basic-event")] for p in node]
            for node in etree.parse("report.xml").iter("sum-of-products")
        }
        if any([] in sets for sets in products.values()):
            assert ours.refused(ALWAYS_TRUE), file
            continue
        assert families(ours.json["hazards"]) == families(products), file
        assert families(cli("cutsets", "report.xml", "--json").json["hazards"]) == families(
            products
        )
        assert cli("solve", file, "--target=ASIL D", "-o", "once.xml").code == 0
        assert cli("solve", "once.xml", "--target=ASIL D", "-o", "twice.xml").code == 0
        assert (tmp_path / "once.xml").read_bytes() == (tmp_path / "twice.xml").read_bytes()
        assert scram("--validate", "once.xml").returncode == 0, file
        if any(products.values()):
            assert cli("check", file, "--target=ASIL D", "--allocation=once.xml").code == 0, file
        compared += 1
    assert compared >= 25


def test_a_common_cause_group_is_dependent(solved, data):
    result = solved(data / "open-psa" / "beta_factor_ccf.xml", "--target=ASIL D")
    assert set(result["allocation"].values()) == {"D"}


def test_the_xfta_tree_gives_xftas_list(cli, data):
    tree, listed = (
        cli("cutsets", data / "xfta" / name, "--json").json
        for name in ("rbd1.opsa", "rbd1-mcs.txt")
    )
    assert tree["count"] == 8 and families(tree["hazards"]) == families(listed["hazards"])


def test_xfta_numbers_are_not_events(cli, write):
    listing = write(
        "l.txt", "variable\ttop\nminimal-cutsets\n1\t1\t1e-3\t0.9\tx\n2\t2\t1e-4\t0.1\ty\tz\n"
    )
    assert cli("cutsets", listing, "--json").json["hazards"] == {"top": [["x"], ["y", "z"]]}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f'<cardinality min="2" max="2">{events(*"abc")}</cardinality>', ["ab", "ac", "bc"]),
        (f"<and>{events('a')}<iff>{events(*'ab')}</iff></and>", ["ab"]),
        (f"<and>{events('a')}<imply>{events(*'ab')}</imply></and>", ["ab"]),
        (f"<and>{events('a')}<nand>{events(*'bc')}</nand><nor>{events(*'de')}</nor></and>", ["a"]),
        (f'<or>{events("a")}<and>{events("b")}<constant value="false"/></and></or>', ["a"]),
    ],
)
def test_connectives(cli, write, formula, expected):
    found = cli("cutsets", write("m.xml", model(formula)), "--json").json["hazards"]["Top"]
    assert ["".join(events) for events in found] == expected


def test_a_house_event_with_no_state(cli, write):
    file = write(
        "m.xml",
        model(f'<and>{events("a")}<house-event name="h"/></and>', '<define-house-event name="h"/>'),
    )
    run = cli("cutsets", file, "--json")
    assert run.json["count"] == 0 and "'h' has no state" in run.err
    assert run.json["questions"][0]["answers"][0]["options"] == ["--house", "h=true"]
    assert cli("cutsets", file, "--house=h=true", "--json").json["count"] == 1


def test_a_hazards_table_claims_a_top_gate(solved, write):
    inside = (
        '<define-component name="ecu"><define-basic-event name="a"/>'
        '<define-basic-event name="b"/></define-component>'
    )
    tree = write("m.xml", model(f"<and>{events(*'ab')}</and>", inside))
    hazards = write("h.csv", "Hazard,ASIL,Gate\nLoss,D,Top\n")
    assert solved(tree, hazards)["allocation"] == {"a": "B", "b": "B"}
    assert solved(tree, hazards, "--by=component")["allocation"] == {"T.ecu": "D"}


def test_several_files_make_one_model(cli, solved, write, tmp_path):
    top = write("top.xml", model(f'<and>{events("a")}<gate name="Sub"/></and>'))
    rest = write(
        "rest.xml", model(events("b"), '<define-basic-event name="a"/>').replace('"Top"', '"Sub"')
    )
    assert solved(top, rest, "--target=ASIL D", "-o", "out.xml")["allocation"] == {
        "a": "B",
        "b": "B",
    }
    assert (tmp_path / "out.xml").read_text().count('name="ASIL" value="B"') == 2


def test_writing_back_changes_nothing_else(cli, write):
    rest = (
        "\r\n<!-- é --><define-basic-event  name='a' ><label>Pump</label>"
        "<float value='0.1' /></define-basic-event>"
    )
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\r\n' + model(events("a"), rest)
    file = write("m.xml", text.encode("latin-1"))
    for level in "DB":
        assert cli("solve", file, f"--target=ASIL {level}", "-o", file).code == 0
        added = f'<attributes><attribute name="ASIL" value="{level}"/></attributes>'
        assert file.read_bytes() == text.replace("<float", added + "<float").encode("latin-1")
    for _ in range(2):
        assert cli("solve", file, "--target=ASIL B", "--max-order=3", "-o", file).code == 0
        assert file.read_bytes().count(b"max-order 3") == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (model(f"<maybe>{events(*'ab')}</maybe>"), ["line 2", "unknown type 'maybe'"]),
        (model(f"<atleast>{events(*'ab')}</atleast>"), ["min is"]),
        (model('<event name="x"/>'), ["not defined"]),
        (model('<constant value="true"/>'), ["always true"]),
        (model(events("a"), '<define-substitution name="s"/>'), ["not supported"]),
        (model(events("a"))[:-20], ["line 2", "cut short"]),
        (model("<not>" * 300 + events("a") + "</not>" * 300), ["nested past the limit"]),
        ('<!DOCTYPE x [<!ENTITY e "a">]>' + model(events("&e;")), ["never expanded"]),
        ('<!DOCTYPE x [<!ENTITY e SYSTEM "other.xml">]>' + model("&e;"), ["never expanded"]),
        ('<!DOCTYPE x SYSTEM "other.dtd">' + model(events("a") + "&e;"), ["never expanded"]),
        ('<!DOCTYPE x SYSTEM "other.dtd">' + model(events("a&e;")), ["never expanded"]),
        (
            model(
                events("a"),
                '<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="other.xml"/>',
            ),
            ["XInclude", "as inputs"],
        ),
        (
            '<report><results><sum-of-products name="T" products="2"/></results></report>',
            ["incomplete"],
        ),
    ],
)
def test_faulty_and_unsafe_xml(cli, write, text, words):
    write("other.xml", events("b"))
    write("other.dtd", '<!ENTITY e "b">')
    assert cli("solve", write("m.xml", text), "--target=ASIL D").refused("m.xml", *words)


def test_a_report_at_scrams_default_order_limit_may_lack_cut_sets(solved, write):
    long = events(*(f"e{number}" for number in range(21)))
    gate = f"<define-gate name='Long'><and>{long}</and></define-gate>"
    tree = write("m.xml", model(f"<or>{events('x')}<gate name='Long'/></or>", gate))
    names = ["x", *(f"e{number}" for number in range(21))]
    defined = "".join(f"<define-basic-event name='{name}'/>" for name in names)
    write("m.xml", tree.read_text().replace("</opsa", f"<model-data>{defined}</model-data></opsa"))
    for limit, is_cut in (([], True), (["-l", "22"], False)):
        scram(tree, *limit, "-o", "report.xml")
        found = solved("report.xml", "--target", "ASIL D")
        assert ("e0" not in found["allocation"]) == is_cut
        assert any("too low" in warning for warning in found["warnings"]) == is_cut
