"""Each option is declared once, and means the same wherever it is given."""

import inspect

import pytest

import apportion
from apportion.sdk import OPTIONS
from conftest import ROOT

GATES = """Gate,Type,DAL,Inputs
Top,AND,A,x.1;y.1;Mode
Mode,TRUE,,

Variant,House event,State
Base,,
"""
VALUES = {
    "separator": ";",
    "house": "Mode=true",
    "condition": "y.1",
    "failure": "y.1",
    "join": "Top",
    "same_level": "x.1; y.1",
    "match": "Owner",
    "level_attribute": "Rigour",
    "read": "z=y.1",
    "accept": "column-0a1b2c=it is a remark",
    "strict": "true",
    "struck": "drop",
    "target": "Top=B",
    "standard": "dal",
    "costs": "linear",
    "own_costs": "x.1=1,2,-,4,5",
    "by": "component",
    "cost_per": "event",
    "count_modes": "true",
    "dal_rule": "option1",
    "coupled": "Component",
    "members": "3",
    "max_order": "3",
    "variant": "Base",
    "also": "resources",
    "max_resources": "4",
    "probability": "Top=1e-7",
    "equal_shares": "true",
    "flight_time": "2.5",
    "intervals": "1,10",
    "objective": "levels",
    "solver": "tabu",
    "seed": "7",
    "jobs": "2",
    "time_limit": "30",
    "project": "Brakes",
    "number": "D-17",
    "revision": "B",
    "author": "Safety team",
}


@pytest.mark.parametrize(
    "option",
    [o for o in OPTIONS if o.in_settings and o.name not in ("sheet", "column")],
    ids=lambda o: o.name,
)
def test_flag_key_row_and_keyword_agree(option, cli, write):
    gates, value = write("gates.csv", GATES), VALUES[option.name]
    expected = option.read(value)
    settings = write("settings.csv", f'Setting,Value\nFormat version,1\n{option.title},"{value}"\n')
    assert cli("solve", gates, "-o", "plain.xlsx").code == 0
    flag = f"{option.flag}={value}" if option.metavar else option.flag
    assert cli("solve", "plain.xlsx", flag, "-o", "flagged.xlsx").code == 0
    for study in (
        apportion.load(gates, **{option.name: value}),
        apportion.load(gates, write("study.toml", f'{option.flag[2:]} = "{value}"\n')),
        apportion.load(gates, settings),
        apportion.load("flagged.xlsx"),
    ):
        assert study.options[option.name] == expected


def test_solve_takes_the_options_of_the_search():
    keywords = inspect.signature(apportion.solve).parameters
    assert [
        o.name for o in OPTIONS if o.stage in ("time", "solving") and o.name not in keywords
    ] == []


def test_the_manual_names_every_flag():
    page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert [o.flag for o in OPTIONS if (o.short_flag or o.flag) not in page] == []


def test_own_costs_override_one_element_and_leave_the_scale_to_the_others(cli, solved, write):
    sets = write("a.csv", "Hazard,ASIL,Event 1,Event 2\nH,D,x,y\nI,A,z,\n")
    prices = write("c.csv", "Element,QM,A,B,C,D\nx,0,9,9,9,90\n")
    result = solved(sets, "--own-costs=x=0,-,-,-,1")
    assert (result["cost"], result["allocation"]) == (11, {"x": "D", "y": "QM", "z": "A"})
    assert solved(sets, prices, "--costs=linear", "--own-costs=x=0,-,-,-,1")["cost"] == 11
    assert cli("solve", sets, "--own-costs=X=0,1,2,3,4").refused("'X'", "did you mean 'x'")
    assert cli("solve", sets, "--own-costs=x=0,1").refused("a cost for each of QM, A")
    assert cli("solve", sets, "--own-costs=x=0,1,,3,4").refused("not a number")
