"""Galileo files."""

from itertools import combinations

import pytest
from hypothesis import given

import apportion
from apportion.sdk import Source, read_sources
from apportion_adapters.formats.galileo import spares
from asking import Asking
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
        ('T and a e; e prob="1" dorm = "0.5";', ["a"]),
        ('T and a b; D pdep="0.1" c a b;', ["ab", "c"]),
        ("T and a b; I 2insp4 a b; J 1insp0.5 a;", ["ab"]),
        ("T and a S; S seq b c;", ["a"]),
        ("T pand S a; S seq b c;", ["a"]),
        ("T or a S; S seq b c;", ["a", "bc"]),
        ("T 2of3 a S R; S seq b c; R seq c d;", ["abc", "acd", "bcd"]),
        ("T 2of2 a S; S seq b c;", ["a"]),
        ("T or L R; L wsp a c; R csp b c;", ["ab", "ac", "bc"]),
        ("T and L R; L wsp a c; R csp b c;", ["abc"]),
        ("T wsp a c; R wsp b c;", ["ab", "ac"]),
        ("T wsp a b; R wsp b c;", ["a"]),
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


def cut_sets_of(text):
    study = read_sources([Source("t.dft", text.encode())], {})
    return {frozenset(events) for events in apportion.cut_sets(study).hazards["Top"]}


class SpareSystem:
    """A random tree with shared spares, and a simulation of it that knows nothing of apportion."""

    def __init__(self, random):
        primaries, pool = list("pqr")[: random.randint(2, 3)], list("stu")[: random.randint(1, 3)]
        self.events = [*primaries, *pool, "x"]
        self.spares = {
            primary.upper(): [primary, *random.sample(pool, random.randint(1, len(pool)))]
            for primary in primaries
        }
        self.votes = {}
        for name in ("G", "Top"):
            inputs = random.sample([*self.spares, *self.votes, "x"], random.randint(1, 3))
            self.votes[name] = random.randint(1, len(inputs)), inputs
        self.triggered = random.sample([*primaries, *pool], random.choice([0, 0, 1, 2]))

    def text(self):
        lines = ["toplevel Top", *(f"{event} lambda=1" for event in self.events)]
        lines += (f"{name} wsp {' '.join(inputs)}" for name, inputs in self.spares.items())
        lines += (f"{n} {k}of{len(ins)} {' '.join(ins)}" for n, (k, ins) in self.votes.items())
        lines += (f"D{event} fdep x {event}" for event in self.triggered)
        return ";\n".join([*lines, ""])

    def minimal_cut_sets(self):
        """Try every order of failures, and of the claims that one failure sets off."""
        start = frozenset(), frozenset(), tuple(inputs[0] for inputs in self.spares.values())
        seen, pending, fatal = {start}, [start], set()
        while pending:
            causes, failed, in_use = state = pending.pop()
            if self._top_fails(failed, in_use):
                fatal.add(causes)
            following = set(self._claims(*state) or self._failures(*state)) - seen
            seen |= following
            pending += following
        return {causes for causes in fatal if not any(other < causes for other in fatal)}

    def _claims(self, causes, failed, in_use):
        states = []
        for index, inputs in enumerate(self.spares.values()):
            if in_use[index] in failed:
                free = next((s for s in inputs if s not in failed and s not in in_use), None)
                states.append((causes, failed, (*in_use[:index], free, *in_use[index + 1 :])))
        return states

    def _failures(self, causes, failed, in_use):
        states = [(causes | {e}, failed | {e}, in_use) for e in self.events if e not in failed]
        if "x" in failed:
            states += ((causes, failed | {e}, in_use) for e in self.triggered if e not in failed)
        return states

    def _top_fails(self, failed, in_use):
        down = {*failed, *(g for g, used in zip(self.spares, in_use, strict=True) if not used)}
        for name, (k, inputs) in self.votes.items():
            if len(down.intersection(inputs)) >= k:
                down.add(name)
        return "Top" in down


@given(randoms)
def test_shared_spares_against_every_order_of_failures(random):
    system = SpareSystem(random)
    assert cut_sets_of(system.text()) == system.minimal_cut_sets(), system.text()


@given(random=randoms)
def test_shared_spares_stay_safe_where_they_are_too_many_to_follow(random, monkeypatch):
    monkeypatch.setattr(spares, "_MOST_COPIED_GATES", -1)
    system = SpareSystem(random)
    as_read = cut_sets_of(system.text())
    for cut_set in system.minimal_cut_sets():
        assert any(other <= cut_set for other in as_read), system.text()


@pytest.mark.parametrize(("name", "sets"), [("spare2", 3), ("spare3", 6), ("ftpp_standard", 0)])
def test_real_files_with_shared_spares(cli, solved, data, name, sets):
    path = data / "galileo" / f"{name}.dft"
    # In ftpp, any three of the four lanes fail a triad, each by its processor or its network.
    sets = sets or 4 * 4 * (2**3 - 1) + 4
    assert cli("cutsets", path, "--count", "--json").json["count"] == sets
    cost = solved(path, "--target=ASIL D", "-o", "out.xlsx")["cost"]
    assert solved("out.xlsx")["cost"] == cost


@pytest.mark.parametrize("comment", ["// Study (draft)\n", "/* one\n two */", "//\r\n/**/ "])
def test_a_comment_may_come_first(solved, write, comment):
    path = write("t", f"{comment}toplevel T; T and a b;{EVENTS}")
    assert solved(path, "--target=ASIL D")["allocation"] == {"a": "B", "b": "B"}


def test_a_gate_over_the_same_events_that_nothing_uses(cli, solved, write):
    path = write("t.dft", f"toplevel T; T and a b; Other or G; G or a c;{EVENTS}")
    text = Asking(cli, "unread", "solve", path, "--target=ASIL D").question["text"]
    assert "'Other'" in text and "names a" in text
    apart = write("t.dft", f"toplevel T; T and a b; Other or c d;{EVENTS}")
    assert solved(apart, "--target=ASIL D")["questions"] == []
