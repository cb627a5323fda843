import pytest

import apportion.sdk

HEADER = "Gate,Type,Inputs\n"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Top,AND,L;R\nL,OR,x;p\nR,OR,x;q", [["x"], ["p", "q"]]),
        ("Top,AND,x;x", [["x"]]),
        ("Top,2/3,x;x;y", [["x"]]),
        ("Top,2oo3,x;y;z", [["x", "y"], ["x", "z"], ["y", "z"]]),
        ("Top,OR,L;R\nL,AND,On;x\nR,AND,Off;y\nOn,TRUE,\nOff,FALSE,", [["x"]]),
        ("Top,AND,x;N\nN,NOT,y", [["x"]]),
        ("Top,XOR,x;y", [["x"], ["y"]]),
        ("Top,Priority AND,x;y", [["x", "y"]]),
        ("Top,AND,x;N\nN,NOT,x", []),
        ("Top,AND,x Sub\nSub,OR,y z", [["x", "y"], ["x", "z"]]),
    ],
)
def test_gates(cli, write, rows, expected):
    run = cli("cutsets", write("t.csv", f"{HEADER}{rows}\n"), "--json")
    assert run.json["hazards"] == {"Top": expected}
    for cause, note in (("NOT,", "NOT or XOR"), ("Priority", "counts as AND")):
        assert cause not in rows or note in run.err
    assert ("no cut set" in run.err) == (not expected)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Top,OR,x;On\nOn,TRUE,", ["line 2", "always true"]),
        ("Top,NOT,x", ["always true"]),
        ("Top,OR,x;L\nL,AND,y;R\nR,OR,z;L", ["cycle: L -> R -> L"]),
        ("G1,OR,x;G2;G3\nG2,AND,y;z", ["line 2", "'G3'", "not defined"]),
        ("Top,OR,x;sub\nSub,AND,y;z", ["case or spacing"]),
        ("Top,MAYBE,x;y", ["line 2", "unknown type 'MAYBE'"]),
        ("Top,2/4,x;y;z", ["has 3 inputs"]),
        ("Top,4 of 3,x;y;z", ["needs 4"]),
        ("Top,02-Mar,x;y;z", ["became a date"]),
        ("Top,AND,", ["no inputs"]),
        ("Top,AND,x;TRUE", ["constant"]),
        ("Top,XOR,x;y;z", ["odd number"]),
        ("Top,OR,x;y\nTop,AND,x;y", ["line 3", "defined twice"]),
        ("Top,AND,x;H\nH,House,", ["--house H=true"]),
    ],
)
def test_faulty_gates(cli, write, rows, words):
    assert cli("solve", write("t.csv", f"{HEADER}{rows}\n"), "--target=ASIL D").refused(
        "t.csv", *words
    )


def test_hazards_name_their_gates(cli, solved, write):
    gates = write("t.csv", HEADER + "Top,AND,x;Sub\nSub,OR,y;z\n")
    listed = write("c.csv", "Hazard,Event 1\nOther,x\n")
    hazards = write("h.csv", "Hazard,ASIL,Gate\nLoss,D,Top\nPartial,C,Sub\nOther,B,\n")
    assert solved(gates, listed, hazards)["allocation"] == {"x": "B", "y": "C", "z": "C"}
    assert cli("solve", gates, write("h.csv", "Hazard,ASIL,Gate\nLoss,D,Tpo\n")).refused(
        "h.csv, line 2", "'Top'"
    )


def test_the_floor_spares_an_event_in_no_minimal_cut_set(solved, write):
    gates = write("t.csv", HEADER + "Top,OR,x;Sub\nSub,AND,x;y\n")
    assert solved(gates, "--target=DAL A")["allocation"] == {"x": "A", "y": "E"}


@pytest.mark.parametrize(
    ("kinds", "count", "asil", "dal"),
    [
        (["OR"], 10_001, 500_050, 1_650_165),
        (["AND"], 1, 40, 1_370_165),
        (["AND", "OR"], 5001, 50, 1_370_165),
    ],
)
def test_a_chain_of_ten_thousand_gates(cli, solved, write, kinds, count, asil, dal):
    rows = [
        f"G{n},{kinds[n % len(kinds)]},e{n};{f'G{n + 1}' if n < 9999 else 'last'}"
        for n in range(10_000)
    ]
    chain = write("t.csv", HEADER + "\n".join(rows) + "\n")
    assert cli("cutsets", chain, "--count", "--json").json["count"] == count
    assert solved(chain, "--target=ASIL D")["cost"] == asil
    assert solved(chain, "--target=DAL A")["cost"] == dal


def test_a_list_too_long_is_refused_with_its_count(cli, data):
    assert cli("cutsets", data / "aralia" / "isp9602.xml").refused("5,197,647", "--count")


def test_an_event_that_the_last_simplification_takes_out_of_a_tree(solved, write):
    # H0 is r and s, whatever t does; H1 keeps t from being merged away before that shows.
    rows = "H0,AND,r;s;U\nU,OR,t;V\nV,OR,s;t\nH1,AND,q;r;W\nW,OR,t;s\nH2,AND,p;s\n"
    flags = ["--target=DAL C", "--target=H1=A", "--dal-rule=option2", "--costs=experiential-2"]
    # Two of q, r and each of t, s are at B, the others at C; p and s are at D or above.
    assert solved(write("t.csv", HEADER + rows), *flags)["cost"] == 35 + 35 + 30 + 30 + 5


@pytest.mark.parametrize(("target", "cost"), [("ASIL D", 1040), ("DAL A", 29440)])
def test_a_wide_vote_is_proven(solved, write, target, cost):
    inputs = ";".join(f"c{number}" for number in range(200))
    result = solved(
        write("t.csv", f"Gate,Type,Inputs\nTop,100 of 200,{inputs}\n"), "--target", target
    )
    # 104 at A, so that any 100 hold four of them; or 102 at B and 98 at C.
    assert (result["status"], result["cost"]) == ("optimal", cost)


def test_counts_that_are_ready_when_time_runs_out_are_given(cli, write, monkeypatch):
    real = apportion.sdk.Diagram

    def diagram(gates, top, *others):
        if top == "Large":
            raise apportion.sdk.OutOfTimeError
        return real(gates, top, *others)

    monkeypatch.setattr("apportion.api.listing.Diagram", diagram)
    gates = write("t.csv", "Gate,Type,Inputs\nLarge,AND,a;b\nSmall,OR,a;b\n")
    run = cli("cutsets", gates, "--count", "--json")
    assert (run.code, run.json["counts"], run.json["complete"]) == (3, {"Small": 2}, False)
    assert "leaves out Large" in run.err


def test_why_says_that_it_lists_only_the_worst_of_a_wide_vote(cli, write):
    inputs = ";".join(f"c{number}" for number in range(14))
    gates = write("t.csv", f"Gate,Type,ASIL,Inputs\nTop,2 of 14,D,{inputs}\n")
    answer = cli("why", gates, "--element=c0", "--json").json
    assert answer["cut_sets"] and not answer["complete"]


def test_where_claims_are_too_many_to_weigh_the_cheapest_is_given(cli, write, monkeypatch):
    monkeypatch.setattr("apportion.reduction.unmerged._MOST_WAYS", 3)
    gates = write("t.csv", "Gate,Type,ASIL,Inputs\nTop,AND,D,a;b;c\n")
    front = cli("tradeoff", gates, "--json").json
    assert [(point["cost"], point["proven"]) for point in front["front"]] == [(40, False)]
    assert not front["complete"] and "too many to weigh" in front["warnings"][-1]
    result = cli("solve", gates, "--objective=cost,claims", "--json").json
    assert (result["status"], result["cost"]) == ("feasible", 40)
