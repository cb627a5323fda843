"""Galileo files."""

from itertools import combinations

import pytest
from hypothesis import given

import apportion
from apportion.sdk import Source, read_sources
from random_studies import randoms

EVENTS = "".join(f'"{name}" lambda=1e-5 dorm=0;\n' for name in "abcd")


@pytest.mark.parametrize(
    ("number", "sets", "cost"), [(1, 609, 1710), (3, 145, 1460), (5, 371, 1480)]
)
def test_the_real_files(cli, solved, data, number, sets, cost):
    path = data / "galileo" / f"vgs_{number}.dft"
    assert cli("cutsets", path, "--count", "--json").json["count"] == sets
    assert solved(path, "--target=ASIL D", "-o", "out.xlsx")["cost"] == cost
    assert solved("out.xlsx")["cost"] == cost


@given(randoms)
def test_dependencies_against_a_fixed_point(random):
    events, gates = list("abcde"), {}
    for name in ("G", "H", "I", "Top"):
        inputs = random.sample([*events, *gates], random.randint(1, 3))
        gates[name] = random.randint(1, len(inputs)), inputs
    links = [
        random.sample([*events, *gates], random.randint(2, 3)) for _ in range(random.randrange(6))
    ]
    text = "toplevel Top;" + "".join(f"{event} lambda=1;" for event in events)
    text += "".join(f"{n} {k}of{len(own)} {' '.join(own)};" for n, (k, own) in gates.items())
    text += "".join(f"D{n} fdep {' '.join(link)};" for n, link in enumerate(links))

    def reaches(failed):
        for _ in range(len(events) + len(gates)):
            failed |= {name for name, (k, own) in gates.items() if len(failed & {*own}) >= k}
            failed |= {name for trigger, *others in links if trigger in failed for name in others}
        return "Top" in failed

    sets = [{*own} for n in range(1, 6) for own in combinations(events, n) if reaches({*own})]
    minimal = sorted(sorted(own) for own in sets if not any(other < own for other in sets))
    found = apportion.cut_sets(read_sources([Source("t.dft", text.encode())], {})).hazards
    assert {name: sorted(map(list, own)) for name, own in found.items()} == {"Top": minimal}


@pytest.mark.parametrize(
    ("logic", "expected"),
    [
        *(
            (f"T {kind} a b;", ["ab"])
            for kind in ("and", "pand", "wsp", "csp", "hsp", "seq", "2of2")
        ),
        *((f"T {kind} a b;", ["a", "b"]) for kind in ("or", "por", "vot1", "OR")),
        ("T and a b; D pdep=0.1 c a b;", ["ab", "c"]),
        ("T or G D; G and a b; D fdep c a;", ["ab", "bc"]),
        ("T and a b; D rdep=2 c a; S seq a b; M mutex a b; // T or d;", ["ab"]),
        ("T and a e; e prob = 1.0; param x;", ["a"]),
    ],
)
def test_types(cli, write, logic, expected):
    found = cli("cutsets", write("t", f'toplevel "T";\n{logic}\n{EVENTS}'), "--json").json
    assert sorted(map("".join, found["hazards"]["T"])) == expected


@pytest.mark.parametrize(
    ("logic", "word"),
    [
        ("T nand a b;", "'nand'"),
        ("T 2of3 a b;", "has 2 inputs"),
        ("T and a x;", "'x' is not defined"),
        ("T and a e; e lambda=1 repl=2;", "repl=2"),
        ("T and a e; e lambda=1 cov=0.9;", "cov=0.9"),
        ("T and a D; D fdep b c;", "tools differ"),
        ("T and a G; G or T;", "cycle"),
        ('T and a "b;', "closing quote"),
        ("T and a b; T or a;", "defined in line 2"),
        ("T and a b; D fdep c", "no semicolon"),
    ],
)
def test_what_is_not_understood_is_refused(cli, write, logic, word):
    path = write("t.dft", f"{EVENTS.replace(chr(10), ' ')} toplevel T;\n{logic}")
    assert cli("cutsets", path).refused("t.dft, line 2", word)
