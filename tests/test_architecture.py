import subprocess
from math import expm1, prod
from pathlib import Path

import pytest
from hypothesis import given, settings
from lxml import etree

from brute_force import subsets
from conftest import SAMPLES, program
from random_studies import randoms

FAN_OUT, TWO_BLOCKS, LATERAL = (
    SAMPLES / "architecture" / f"{n}.toml" for n in ("fan-out", "two-blocks", "lateral-control")
)


@pytest.fixture
def arch(cli):
    def run(*arguments, code=0):
        done = cli("arch", *arguments, "--json")
        assert done.code == code, done
        return done.json

    return run


def changed(file, *replacements, more=""):
    text = Path(file).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    Path("m.toml").write_text(text + more)
    return "m.toml"


def node(name, kind="functional", asil="B", more=""):
    return f'\n{name} = {{ type = "{kind}", asil = "{asil}"{more} }}'


def mapped(first, second, more):
    pairs = [
        (node(n), node(n, more=f', resources = ["{r}"]'))
        for n, r in (("n1", first), ("n2", second))
    ]
    return changed(TWO_BLOCKS, *pairs, more="[resources]" + more)


def figure(found):
    return f"{found['failure_probability']:.2e}"


def test_expand(arch):
    assert figure(arch("analyse", FAN_OUT)) == "7.07e-09"
    arch("expand", FAN_OUT, "n", "-o", "m.toml")
    found = arch("analyse", "m.toml")
    assert (figure(found), found["cost"], found["common_causes"]) == ("6.39e-09", 393400, [])
    assert [(b["branches"], b["achieved"]) for b in found["blocks"]] == [(["B", "B"], "D")] * 2
    assert Path("m.toml").read_text().startswith("# One input")
    rough = arch("analyse", "m.toml", "--approximate")["failure_probability"]
    assert 0 < found["failure_probability"] - rough < 1e-12
    nested = arch("expand", "m.toml", "n_1", "--pattern=A+A", "-o", "m.toml")
    assert nested["valid"] and {block["achieved"] for block in nested["blocks"]} == {"B", "D"}
    assert arch("expand", FAN_OUT, "c_in", "--pattern=C(D)+A(D)", "-o", "m.toml")["blocks"][0][
        "branches"
    ] == ["C", "A"]


@pytest.mark.parametrize("names", [[], ["c"], ["n_merge", "f_split"], ["n1", "f2"]])
def test_connect_and_reduce(arch, names):
    assert figure(arch("analyse", TWO_BLOCKS)) == "5.49e-09"
    joined = arch("connect", TWO_BLOCKS, *names, "-o", "m.toml")
    assert (figure(arch("analyse", "m.toml")), len(joined["blocks"])) == ("4.26e-09", 1)
    assert (
        arch("reduce", "m.toml", "n1_out", "f1_in", "-o", "m.toml")["cost"] == joined["cost"] - 400
    )
    assert arch("reduce", "m.toml", "-o", "m.toml")["cost"] == joined["cost"] - 800


def branch(name, asil):
    return [
        (node(f"{name}{end}", kind), node(f"{name}{end}", kind, asil))
        for end, kind in (("", "functional"), ("_in", "communication"), ("_out", "communication"))
    ]


@pytest.mark.parametrize(
    ("number", "replacements", "more"),
    [
        (1, branch("f1", "A"), ""),
        (2, [("edges = [", 'edges = ["f_split -> f3 -> f_merge",')], node("f3")),
        (3, [("edges = [", 'edges = ["c -> lamp",')], node("lamp", "actuator")),
        (4, branch("f1", "C") + branch("f2", "A"), ""),
    ],
)
def test_connect_names_the_condition_that_fails(cli, number, replacements, more):
    model = changed(TWO_BLOCKS, *replacements, more=more)
    assert cli("arch", "connect", model, "c", "-o", "out.toml").refused(f"condition {number}")


def test_two_redundant_nodes_on_one_ecu(cli, arch, solved):
    model = mapped("ecu", "ecu", node("ecu"))
    found = arch("analyse", model, code=1)
    assert found["common_causes"] == [
        {"kind": "resource", "name": "ecu", "block": "n_merge", "nodes": ["n1", "n2"]}
    ]
    assert found["blocks"][0]["achieved"] == "B" and found["failure_probability"] > 1e-7
    assert cli("arch", "analyse", model, "--approximate").refused("ecu")
    assert solved(model)["allocation"]["ecu"] == "D"


def test_a_shared_location(arch, solved):
    there = ', locations = ["dash"]'
    model = mapped(
        "e1", "e2", node("e1", more=there) + node("e2", more=there) + "\n[locations]\ndash = {}"
    )
    assert [cause["name"] for cause in arch("analyse", model, code=1)["common_causes"]] == ["dash"]
    levels = solved(model)["allocation"]
    assert levels["e1"] == levels["e2"] == "D"


def test_levels_that_fall_short(arch):
    weak = arch("analyse", mapped("e1", "e2", node("e1", asil="A") + node("e2")), code=1)
    assert (weak["nodes"]["n1"]["achieved"], weak["blocks"][0]["achieved"]) == ("A", "C")
    trunk = changed(FAN_OUT, (node("n", asil="D"), node("n")))
    assert "no redundancy on n" in arch("analyse", trunk, code=1)["problems"][0]


def test_share(cli, arch):
    before = arch("analyse", TWO_BLOCKS)["cost"]
    assert (
        arch("share", TWO_BLOCKS, "n1_in", "n1", "n1_out", "--resource=ecu", "-o", "m.toml")["cost"]
        == before - 800
    )
    assert cli("arch", "share", "m.toml", "n2", "--resource=ecu", "-o", "m.toml").refused(
        "redundant branches"
    )
    assert cli("arch", "share", "m.toml", "c", "--resource=ecu", "-o", "m.toml").refused("need D")
    assert cli("arch", "expand", "m.toml", "c", "--pattern=B+A", "-o", "m.toml").refused(
        "does not add up"
    )


def test_the_model_as_a_study(cli, solved):
    result = solved(TWO_BLOCKS, "-o", "levels.csv")
    assert (result["cost"], result["allocation"]["n1"], result["allocation"]["c"]) == (
        325200,
        "B",
        "D",
    )
    assert cli("check", TWO_BLOCKS, "--allocation=levels.csv").code == 0
    assert cli("cutsets", TWO_BLOCKS, "--count", "--json").json["count"] == 9 + 2 * 9


def test_explore(arch):
    designs = arch(
        "explore",
        LATERAL,
        "path_planning",
        "path",
        "lateral_control",
        "-o",
        "p.svg",
        "-o",
        "best.toml",
    )["designs"]
    assert {d["pattern"] for d in designs} == {"B+B", "C+A", "D+QM"}
    assert {d["step"].split()[0] for d in designs} == {
        "start",
        "expand",
        "connect",
        "reduce",
        "share",
    }
    points = [(d["cost"], d["failure_probability"]) for d in designs]
    for design, a in zip(designs, points, strict=True):
        assert design["valid"]
        assert design["non_dominated"] != any(
            a != b and b[0] <= a[0] and b[1] <= a[1] for b in points
        )
    assert arch("analyse", "best.toml", "-o", "graph.svg")["cost"] == min(points)[0]
    assert "steering_ecu" in "".join(etree.parse("graph.svg").getroot().itertext())
    assert "C+A" in "".join(etree.parse("p.svg").getroot().itertext())


@pytest.mark.parametrize("model", [FAN_OUT, TWO_BLOCKS, LATERAL])
def test_scram_gives_the_same_probability(arch, model):
    ours = arch("export", changed(model, ("format_version = 1", "hours = 1e5")), "-o", "t.xml")
    subprocess.run(
        [program("scram"), "--bdd", "--probability", "true", "t.xml", "-o", "r.xml"], check=True
    )
    theirs = float(etree.parse("r.xml").find(".//sum-of-products").get("probability"))
    assert ours["failure_probability"] == pytest.approx(theirs, rel=1e-5)


@settings(max_examples=40)
@given(random=randoms)
def test_probability_against_brute_force(random, cli):
    kinds = {"s": "sensor", "split": "splitter", "m": "merger", "a": "actuator"} | dict.fromkeys(
        "pqrt", "functional"
    )
    edges = [
        ("s", "split"),
        ("split", "p"),
        ("p", "r"),
        ("split", "q"),
        ("r", "m"),
        ("q", "m"),
        ("m", "t"),
        ("t", "a"),
    ]
    edges += [tuple(random.sample("pqrt", 2)) for _ in range(random.randint(0, 3))]
    runs_on = {name: f"h{random.randrange(6)}" for name in kinds}
    rates = {f"h{n}": random.uniform(0, 0.5) for n in range(6)} | {"l0": 0.01, "l1": 0.02}
    stands_in = {f"h{n}": random.choice(["l0", "l1"]) for n in range(6)}
    text = f"edges = {[list(edge) for edge in edges]}\n[nodes]"
    text += "".join(
        node(n, kind, more=f', resources = ["{runs_on[n]}"]') for n, kind in kinds.items()
    )
    text += "\n[resources]" + "".join(
        node(h, more=f', failure_rate = {rates[h]}, locations = ["{p}"]')
        for h, p in stands_in.items()
    )
    Path("m.toml").write_text(
        text + "\n[locations]\nl0.failure_rate = 0.01\nl1.failure_rate = 0.02\n"
    )

    def fails(failed, name, path):
        inputs = [
            start not in path and fails(failed, start, {*path, start})
            for start, end in edges
            if end == name
        ]
        return bool({runs_on[name], stands_in[runs_on[name]]} & failed) or (
            all if name == "m" else any
        )(inputs)

    chance = {event: -expm1(-rate) for event, rate in rates.items()}
    states = (failed for failed in subsets(rates) if fails(failed, "a", {"a"}))
    expected = sum(
        prod(chance[e] if e in failed else 1 - chance[e] for e in rates) for failed in states
    )
    assert cli("arch", "analyse", "m.toml", "--json").json["failure_probability"] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("c_left -> left", "c_left -> lift", ["line 6", "unknown node 'lift'", "'left'"]),
        ("c_left -> left", "c_left ->", ["dangles"]),
        ("n -> c_left -> left", "c_left -> left", ["'c_left' dangles"]),
        ("n -> c_left -> left", "n -> c_left", ["'c_left' dangles"]),
        ('"functional"', '"splitter"', ["splitter 'n' has no merger"]),
        ('"functional"', '"merger"', ["one input"]),
        ('"functional"', '"ecu"', ["nodes.n", "type"]),
        ('"functional",', '"functional", resources = ["ecu"],', ["unknown resource 'ecu'"]),
        ('"functional",', '"functional", resource = "ecu",', ["'resources'"]),
        ("format_version = 1", "format_version = 2", ["upgrade"]),
    ],
)
def test_faulty_models(cli, old, new, words):
    model = changed(FAN_OUT, (old, new))
    for command in (["arch", "analyse"], ["solve"]):
        assert cli(*command, model).refused("m.toml", *words)
