"""The register, coupled attributes and hosts, as a user works with them."""

import csv
import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import html

import apportion
from conftest import SAMPLES
from workbooks import edit, enter, records, through_libreoffice, verdict, without_saved_values

HBSM1 = SAMPLES / "braking" / "hbsm1.csv"
GATES = "Gate,Type,ASIL,Inputs\nTop,AND,D,L;R\nL,OR,,a;b\nR,OR,,x;y\n"


@pytest.fixture
def steering(cli):
    return shutil.copy(SAMPLES / "steer-by-wire" / "steer-by-wire.xlsx", "s.xlsx")


def rows(name="r.csv"):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def answer(position=0, **cells):
    table = rows()
    table[position] |= cells
    with open("r.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, table[position])
        writer.writeheader()
        writer.writerows(table)


def test_the_braking_system_has_four_decompositions(cli, solved):
    cli("cutsets", HBSM1, "-o", "sets.csv")
    tree, listed = (solved(own, "--claims")["decompositions"] for own in (HBSM1, "sets.csv"))
    assert [own["gate"] for own in listed] == [None] * 4 and len(tree) == 4
    assert [own["sides"] for own in tree if own["gate"] == "BusesLost"] == [
        [["Bus1.O"], ["Bus2.O"]]
    ]
    assert tree[0]["schemes"] == ["D = B(D) + B(D)"]


def test_a_vehicle_has_at_most_one_for_each_gate(solved, data):
    subprocess.run(
        [sys.executable, data.parent / "tools" / "vehicle.py", "20", "2", "v"], check=True
    )
    result = solved("v", "--by=component", "--claims")
    gates, kinds = (
        [own["gate"] for own in result["decompositions"]],
        apportion.load("v", by="component").gates,
    )
    assert result["claims_complete"] and len(gates) == len(set(gates)) > 20
    assert {kinds[name].kind for name in gates} == {"and", "atleast"}


def test_answers_survive_and_rows_are_marked(cli, solved, write):
    def again(gates):
        result = solved(write("g.csv", gates), "r.csv", "-o", "register:r.csv")
        return result["cost"], [(row["Status"], row["Change"], row["Evidence"]) for row in rows()]

    def confirmed():
        solved("g.csv", "r.csv", "-o", "a.csv")
        return cli("check", "g.csv", "r.csv", "--allocation=a.csv", "--require-confirmed").code == 0

    solved(write("g.csv", GATES), "-o", "register:r.csv")
    (first,) = rows()
    assert (first["Side 1"], first["Side 2"], first["Change"]) == ("a; b", "x; y", "new")
    assert "Unintended interface" in first and not confirmed()
    answer(Status="Confirmed", Evidence="DFA-7\nclause 2", Owner="=me")
    assert again(GATES) == (80, [("confirmed", "", "DFA-7\nclause 2")]) and confirmed()
    assert cli("solve", "g.csv", "-o", "register:r.csv").refused("would be lost")
    assert again(GATES.replace("a;b", "a"))[1][0][:2] == ("confirmed", "changed: dropped b")
    for _ in range(2):
        status, change, _ = again(GATES.replace("a;b", "a;c"))[1][0]
        assert status == "open" and "added c" in change and "open again" in change
    assert again(GATES.replace("AND", "OR"))[1] == [("open", "obsolete", "DFA-7\nclause 2")]
    answer(Status="rejected")
    assert again(GATES.replace("a;b", "a;c"))[0] == 200
    assert (rows()[0]["ID"], rows()[0]["Owner"]) == (first["ID"], "'=me")


def test_a_confirmation_does_not_hold_at_a_higher_level(solved, write):
    solved(write("g.csv", GATES), "--target=B", "-o", "register:r.csv")
    answer(Status="confirmed")
    assert solved("g.csv", "r.csv", "--claims")["decompositions"][0]["status"] == "open"


def test_a_register_written_by_hand(cli, solved, write):
    gates = write("g.csv", GATES)

    def register(*lines):
        return write("r.csv", "\n".join(["Side 1,Side 2,Status,Note", *lines, ""]))

    both = register('"a, b",x,confirmed,', "a b,y,confirmed,")
    assert solved(gates, both, "--claims")["decompositions"][0]["status"] == "confirmed"
    result = solved(gates, register("a,x,rejected,one supply"), "-o", "register:r.csv")
    assert result["allocation"] == {"a": "D", "b": "B", "x": "D", "y": "B"}
    assert rows()[-1]["Note"] == "one supply"
    assert cli("solve", gates, register("a,X,rejected,")).refused("line 2", "unknown element 'X'")
    assert cli("solve", gates, register("a,x,rejcted,")).refused(
        "line 2", "did you mean 'rejected'"
    )
    assert cli("solve", gates, register("a,,rejected,")).refused("two sides")


def test_a_rejection_whose_element_was_renamed_is_a_warning(solved, write):
    solved(write("g.csv", GATES), "-o", "register:r.csv")
    answer(Status="rejected")
    (warning,) = solved(write("g.csv", GATES.replace("x;", "z;")), "r.csv")["warnings"]
    assert "a rejected claim names x" in warning


def test_the_loop_in_the_steering_workbook(cli, solved, steering):
    assert solved(steering, "-o", steering)["cost"] == 300
    sensors, channels, _ = records(steering, "Independence")
    assert channels["Shared values"] == "Supplier Dogwood: E-04 and E-07"
    enter(steering, "Independence", sensors["ID"], Status="confirmed", Evidence="DFA-1")
    enter(steering, "Independence", channels["ID"], Status="rejected", Communication="one bus")
    edit(steering, lambda made: made["Independence"].cell(2, 30, "a stray note"))
    for _ in range(2):
        assert solved(steering, "-o", "r.html", "-o", steering)["cost"] == 480
    found = [
        (r["Status"], r["Evidence"], r["Communication"]) for r in records(steering, "Independence")
    ]
    assert found == [
        ("confirmed", "DFA-1", None),
        ("rejected", None, "one bus"),
        ("open", None, None),
    ]
    page = html.parse("r.html").getroot()
    assert hashlib.sha256(Path(steering).read_bytes()).hexdigest() in page.text_content()
    assert "a stray note" in page.text_content()
    assert page.xpath("//span[starts-with(@class, 'state')]/text()") == [
        "confirmed",
        "open",
        "rejected",
    ]
    original = SAMPLES / "steer-by-wire" / "steer-by-wire.xlsx"
    assert cli("solve", original, "-o", steering).refused("would be lost")
    enter(steering, "Allocation", "E-04", ASIL="C")
    (saved,) = through_libreoffice(without_saved_values(steering, "bare.xlsx"))
    assert verdict(saved) == ("FAIL", 470, 3)


def test_coupled_columns(cli, solved, steering, write):
    result = solved(steering, "--coupled=supplier", "-o", steering)
    assert (result["allocation"]["E-04"], result["allocation"]["E-07"]) == ("D", "D")
    assert solved(steering)["cost"] == result["cost"] == 360
    assert cli("solve", steering, "--coupled=Suplier").refused("did you mean 'Supplier'")
    assert (
        "share the Supplier 'Dogwood'" in cli("why", steering, "--element=Primary controller").out
    )
    cap = write("cap.csv", "Element,Max\nE-04,C\n")
    causes = cli("solve", steering, cap, "--json").json["conflict"]
    assert [cause["kind"] for cause in causes] == ["cut set", "coupling", "constraint"]
    parts = write("p.csv", 'Element,Zone\na,"1, 2"\nx,2\nb,-\ny,-\n')
    assert solved(write("g.csv", GATES), parts, "--coupled=Zone")["cost"] == 140


def test_punctuation_does_not_hide_a_shared_value(solved, write):
    parts = write("p.csv", "Element,Zone\na,Bay-1\nx,bay 1.\nb,1.1\ny,11\n")
    assert solved(write("g.csv", GATES), parts, "--coupled=Zone")["cost"] == 140


def test_hosts(cli, solved, write):
    gates = write("g.csv", GATES)
    hosts = write("h.csv", "Element,Host,Contained\na,ECU,\nradio,e.c.u.,\nlogger,ECU,yes\n")
    result = solved(gates, hosts, "--claims", "-o", "register:r.csv", "--costs=0,9,10,40,50")
    assert [result["allocation"][name] for name in ("a", "radio", "logger")] == ["B", "B", "QM"]
    assert [own["sides"] for own in result["containments"]] == [[["logger"], ["a", "radio"]]]
    answer(1, Status="rejected")
    assert solved(gates, hosts, "r.csv", "--costs=0,9,10,40,50")["allocation"]["logger"] == "B"
    caps = write("c.csv", "Element,Fixed\na,B\nradio,QM\n")
    assert "on the host ECU" in cli("solve", gates, hosts, caps).out
    (warning,) = solved(gates, write("h.csv", "Element,Host\na,ECU\nx,ECU\n"))["warnings"]
    assert "two elements of one host" in warning
    assert cli("solve", gates, write("h.csv", "Element,Contained\na,maybe\n")).refused("yes or no")


def test_why_takes_a_component(cli):
    answer = cli("why", HBSM1, "--element=WNC1", "--json").json
    assert (answer["element"], answer["level"]) == ("WNC1", "B")
    assert answer["one_lower"]["status"] == "infeasible"  # one of its two outputs would need C
    answer = cli("why", HBSM1, "--element=EMB1", "--json").json
    assert (answer["one_lower"]["allocation"]["EMB1.O"], len(answer["cut_sets"]["NoBraking"])) == (
        "A",
        4,
    )
