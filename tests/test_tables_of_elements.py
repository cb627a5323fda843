"""What the tables beside the logic say of elements is applied in full, asked about, and stored."""

import zipfile
from pathlib import Path

import pytest

import apportion
from apportion import Hazard, Review, Study
from apportion_adapters.formats.tables.kinds.independence import INCOMPLETE
from workbooks import book, edit, records

LOGIC = "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\nDark,A,Lamp,\nMute,A,Horn,\n"
PLAIN = {"Main": "B", "Spare": "B", "Lamp": "A", "Horn": "A"}
TIED = {"Main": "D", "Spare": "D"}
ALONE = {"Main": "D", "Spare": None}
BOTH_RAISED = {"Lamp": "B", "Horn": "B"}
EVEN = "--costs=0,1,2,9,10"  # under these, B with B is the one cheapest way to D
ITEMS = "Function,Item\nLamp,Lamp\nHorn,Horn\n"


def rows(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


def levels(**changes):
    """The levels of LOGIC with some changes. None is no level."""
    return {name: level for name, level in (PLAIN | changes).items() if level}


def asked(run):
    return [
        f"{question['id'].partition('-')[0]}: {question['text']}"
        for question in run.json["questions"]
    ]


def asks(run, topic, *words):
    """Whether a question on this topic holds all the words."""
    return any(
        text.startswith(topic) and all(word in text for word in words) for text in asked(run)
    ) or pytest.fail(f"no {topic} with {words} in {asked(run)}")


@pytest.fixture
def beside(write):
    """The arguments for LOGIC, a table in parts.csv, and any options."""
    return lambda table, *options: [
        write("logic.csv", LOGIC),
        write("parts.csv", table),
        EVEN,
        *options,
    ]


# A table, its options, and the levels that it changes.
APPLIED = {
    "an item with costs": (
        "Function,Item,A,B,C,D\nLamp,Bulb,,2,3,4\nHorn,Horn\nMain,Main\nSpare,Spare\n",
        [],
        {"Bulb": "B"},
    ),
    "a limit beside a group": ("Element,Group,Min\nLamp,G,B\nHorn,G,\n", [], BOTH_RAISED),
    "an element that only shares a host": (
        "Element,Host\nMain,U1\nLogger,U1\n",
        [],
        {"Logger": "B"},
    ),
    "an event that is named like its item": (
        "Item,Event,Min\nLamp,Lamp,A\nLamp,Horn,B\n",
        [],
        {"Horn": "B"},
    ),
    "an element before an event": ("Item,Element,Event,Min\nBody,Lamp,Main,B\n", [], {"Lamp": "B"}),
    "a chosen column before an ID": (
        "ID,Backup,Min\nMain,Lamp,B\n",
        ["--column=Backup=element"],
        {"Lamp": "B"},
    ),
    "sides in the row that says that claims are missing": (
        f'Side 1,Side 2,Status,Change\nMain,Spare,rejected,"{INCOMPLETE}"\n',
        [],
        TIED,
    ),
    "a limit for a cell that means two": (
        "Element,Min\nSignals,B\n",
        ["--read=Signals=Lamp; Horn"],
        BOTH_RAISED,
    ),
    "a host for a cell that means two": (
        "Element,Host\nSignals,U1\nMain,U1\n",
        ["--read=Signals=Lamp; Horn"],
        BOTH_RAISED,
    ),
    "a kind for a cell that means two": (
        "Element,Kind\nOutside,condition\n",
        ["--read=Outside=Lamp; Spare"],
        ALONE | {"Lamp": None},
    ),
    "a maker for a cell that means two": (
        "Element,Maker\nDrives,Oak\n",
        ["--read=Drives=Main; Spare", "--coupled=Maker"],
        TIED,
    ),
    "a maker that is called an attribute": (
        "Element,Maker\nMain,Oak\nSpare,Oak\n",
        ["--column=Maker=attribute", "--coupled=Maker"],
        TIED,
    ),
    "two columns of hosts": (
        "Element,Host,Runs on\nMain,U1,U2\nLamp,U1,U3\nHorn,U4,U2\n",
        [],
        BOTH_RAISED,
    ),
    "a host that is none": ("Element,Host\nMain,n/a\nLamp,n/a\n", [], {}),
    "two monitors": ("Element,Monitors\nLamp,Main\nHorn,Spare\n", [], BOTH_RAISED),
    "monitors from both ends": ("Element,Monitors,Monitored by\nLamp,Main,Horn\n", [], BOTH_RAISED),
    "a kind after a type": ("Element,Type,Kind\nSpare,hardware,condition\n", [], ALONE),
    "a type that is explained": ("Element,Type\nSpare,wet\n", ["--read=wet=condition"], ALONE),
    "a level that is not on offer": ("Element,QM,A,B,C,D\nLamp,0,,2,3,4\n", [], {"Lamp": "B"}),
    "the column with the logic's names": (
        "Element,Event,Min\nLight,Lamp,B\nSound,Horn,B\n",
        [],
        BOTH_RAISED,
    ),
    "the column that is chosen": (
        "Element,Backup,Min\nMain,Lamp,B\n",
        ["--column=Backup=element"],
        {"Lamp": "B"},
    ),
    "a group in the last column": ("Element,Group\nMain,G\nSpare,G\n", [], TIED),
    "a group that is written once": ("Group,Element\nG,Main\n,Spare\n", [], TIED),
    "a group of components, written once": ("Group,Component\nG,Main\n,Spare\n", [], TIED),
    "groups in one cell each": (
        "Group,Members\nSignals,Lamp; Horn\nDrives,Main; Spare\n",
        [],
        TIED,
    ),
    "members in two columns": ("Group,Members,Elements\nG,Main,Spare\n", [], TIED),
    "a cell that means two groups": (
        "Element,Group\nLamp,Light\nHorn,Both\nMain,Drive\n",
        ["--read=parts!Group!Both=Light; Drive"],
        BOTH_RAISED,
    ),
    "a status with a capital": ("Side 1,Side 2,Status\nMain,Spare,REJECTED\n", [], TIED),
    "settings after an author": ("Setting,Value\nAuthor,Kim\nCondition,Spare\n", [], ALONE),
    "settings in the other order": ("Value,Setting\nSpare,Condition\n", [], ALONE),
}


@pytest.mark.parametrize(("table", "options", "changes"), APPLIED.values(), ids=APPLIED)
def test_every_row_and_column_counts(solved, beside, table, options, changes):
    assert solved(*beside(table, *options))["allocation"] == levels(**changes)


DESCRIBED = "Hazard,Description,Customer rating\nStall,Engine stops,ASIL D\nDark,No light,ASIL C\n"

# A table, its options, and the topic and words of the question that it raises.
ASKED = {
    "a description alone": (
        "Element,Description\nSpare,driver does not react\n",
        [],
        "kind",
        "Spare",
    ),
    "a slip in a chosen column": (
        "Element,Backup,Kind\nLamp,Spair,condition\n",
        ["--column=Backup=element"],
        "unknown",
        "Spair",
    ),
    "a slip beside the cost of QM": ("Element,QM\nLampe,0\n", [], "unknown", "Lampe"),
    "hosts that are nearly one, in a second column": (
        "Element,Host,Runs on\nMain,U1,Core\nLamp,U2,Core (rear)\n",
        [],
        "value",
        "Core (rear)",
    ),
    "a description beside a name": (
        "Element,Name,Description\nSpare,S2,driver does not react\n",
        [],
        "kind",
        "Spare",
    ),
    "a limit with no title": ("Element,Min\nLamp,A,B\n", [], "column", "no title"),
    "a value with no title": (
        "Element,Relation,Value\nLamp,>=,Horn,Main\n",
        [],
        "column",
        "no title",
    ),
    "a member with no title": ("Group,Element\nG,Main\nG,Lamp,Spare\n", [], "column", "no title"),
    "an item with no title": (ITEMS + "Main,Chip,Core\nSpare,Core\n", [], "column", "no title"),
    "no relation": ("Element,Value\nLamp,B\n", ["--sheet=parts=constraints"], "column", "relation"),
    "no value": ("Element,Relation\nLamp,>=\n", ["--sheet=parts=constraints"], "column", "value"),
    "no group": (
        "Element,Reason\nMain,clock\nSpare,clock\n",
        ["--sheet=parts=dependencies"],
        "column",
        "holds the group",
    ),
    "no members": (
        "Group,Who\nG,Main\nG,Spare\n",
        ["--sheet=parts=dependencies"],
        "column",
        "the elements",
    ),
    "no status": (
        "Side 1,Side 2,Finding\nMain,Spare,rejected\n",
        ["--sheet=parts=independence"],
        "column",
        "the status",
    ),
    "one side": (
        "Side 1,Status\nMain; Spare,rejected\n",
        ["--sheet=parts=independence"],
        "column",
        "another side",
    ),
    "no baseline": ("Element,Old\nLamp,B\n", ["--sheet=parts=baseline"], "column", "the levels"),
    "no items": ("Function,Chip\nMain,U1\n", ["--sheet=parts=implementation"], "column", "item"),
    "no hazards": (
        "Title,Remark\nDark,ASIL C\n",
        ["--sheet=parts=descriptions"],
        "column",
        "hazards or gates",
    ),
    "a slip in an element": ("Element,Kind\nSpair,condition\n", [], "unknown", "Spair"),
    "a slip in the second of two": (
        "Element,Kind\nOutside,condition\n",
        ["--read=Outside=Lamp; Spair"],
        "unknown",
        "Spair",
    ),
    "a slip in a constraint": ("Element,Relation,Value\nLampe,>=,B\n", [], "unknown", "Lampe"),
    "a slip in its value": ("Element,Relation,Value\nLamp,>=,Mian\n", [], "unknown", "Mian"),
    "a slip in a member": ("Group,Members\nG,Main; Spair\n", [], "unknown", "Spair"),
    "a slip in a monitor": ("Element,Monitored by\nMain,Lampe\n", [], "unknown", "Lampe"),
    "a slip in a function": (ITEMS + "Main; Spair,Chip\n", [], "unknown", "Spair"),
    "a slip in a rejected row": (
        "Side 1,Side 2,Status\nMain,Lamp; Spair,rejected\n",
        [],
        "unknown",
        "Spair",
    ),
    "groups of one": ("Group,Element\nLeft,Main\nRight,Spare\n", [], "group", "Left", "Right"),
    "groups that are nearly one": (
        "Group,Element\nPower,Main\nPower,Lamp\nPower (12 V),Spare\nPower (12 V),Horn\n",
        [],
        "value",
        "Power (12 V)",
    ),
    "components that are nearly one": (
        "Element,Component\nMain,Drive\nSpare,Drive (rear)\n",
        ["--by=component"],
        "value",
        "Drive (rear)",
    ),
    "makers that are nearly one": (
        "Element,Site,Maker\nMain,Lyon,Oak\nSpare,Graz,Oak (UK)\n",
        ["--coupled=Site", "--coupled=Maker"],
        "value",
        "Oak (UK)",
    ),
    "items that are nearly one": (ITEMS + "Main,Chip\nSpare,Chip (rear)\n", [], "value", "Chip"),
    "an item that is still to come": (ITEMS + "Main,Chip\nSpare,TBD\n", [], "name", "TBD"),
    "an item that is none": (ITEMS + "Main,Chip\nSpare,entfällt\n", [], "name", "entfällt"),
    "a probability of 1 for a cell that means two": (
        "Element,Probability\nMain,1e-5\nHorn,1e-5\nOutside,1\n",
        ["--read=Outside=Lamp; Spare"],
        "inferred",
        "Spare",
    ),
    "a probability of 1 in a second column": (
        "Element,Probability,Unavailability\nMain,1e-5,\nSpare,,1\n",
        [],
        "inferred",
        "Spare",
    ),
    "an event that is not among those described": (
        "Element,Description\nMain,Motor\nLamp,Light\nHorn,Sound\n",
        [],
        "list",
        "Spare",
    ),
    "an event that is not among those with a rate": (
        "Element,Failure rate\nMain,1e-6\nLamp,1e-6\nHorn,1e-6\n",
        [],
        "list",
        "Spare",
    ),
    "an event that is not on a plain list": (
        "Event,Owner\nMain,Kim\nLamp,Kim\nHorn,Kim\n",
        [],
        "list",
        "Spare",
    ),
    "a higher level beside a hazard's description": (DESCRIBED, [], "column", "ASIL C", "Dark"),
}


@pytest.mark.parametrize("case", ASKED.values(), ids=ASKED)
def test_what_is_in_doubt_is_asked(cli, beside, case):
    table, options, *question = case
    assert asks(cli("inspect", *beside(table, *options), "--json"), *question)


REFUSED = {
    "no first group": ("Group,Element\n,Main\nG,Spare\nG,Lamp\n", "empty"),
    "no member": ("Group,Element,Reason\nG,Main,clock\nG,,clock\nG,Lamp,clock\n", "empty"),
    "a rejection of nothing": ("Side 1,Side 2,Status\nLamp,Horn,rejected\n,,rejected\n", "side"),
    "a newer register": (
        "Side 1,Side 2,Status,Format version\nMain,Spare,confirmed,9\n",
        "version",
    ),
    "a slip in a setting": ("Setting,Value\nBy,event\nSame levl,Main; Spare\n", "Same level"),
}


@pytest.mark.parametrize(("table", "words"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_applied_is_refused(cli, beside, table, words):
    assert cli("solve", *beside(table)).refused(words)


@pytest.mark.parametrize(
    "table",
    [
        "Hazard,ASIL,Weight\nDark,C,2\n",
        "Hazard,Component,ASIL,Schwere,Exposition,Beherrschbarkeit\nDark,Body,C,S3,E3,C3\n",
        "Hazard,ASIL,Group\nDark,C,Body\n",
        "Hazard,Component,S,E,C\nDark,Body,3,3,3\n",
        "Hazard,Component,ASIL,S,E,C\nDark,Body,C,3,3,3\n",
        "Hazard,Component,Severity,Exposure,Controllability\nDark,Body,S3,E3,C3\n",
    ],
)
def test_a_hazard_analysis_is_not_taken_for_a_table_of_elements(cli, write, table):
    logic = write("logic.csv", "Hazard,Event 1,Event 2\nDark,Lamp,\n")
    run = cli("inspect", logic, write("hara.csv", table), "--json")
    assert [hazard["target"] for hazard in run.json["hazards"]] == ["C"]


def test_the_classes_of_one_standard_are_not_passed_over_under_another(cli, write):
    logic = write("logic.csv", "Hazard,DAL,Event 1,Event 2\nDark,D,Lamp,\n")
    hara = write("hara.csv", "Hazard,S,E,C\nDark,3,4,3\n")
    assert cli("solve", logic, hara, "--standard=dal").refused("hara.csv")


def test_groups_of_one_are_asked_about_in_each_table(cli, write, beside):
    more = write("more.csv", "Group,Element\nRight,Spare\n")
    run = cli("inspect", more, *beside("Group,Element\nLeft,Main\n"), "--json")
    assert asks(run, "group", "Left")
    assert asks(run, "group", "Right")


def test_a_new_group_of_one_opens_the_question_again(cli, beside):
    table = "Group,Element\nBody,Lamp\n"
    (question,) = cli("inspect", *beside(table), "--json").json["questions"]
    again = cli("inspect", *beside(table + "Drive,Main\n", "--accept", question["id"]), "--json")
    assert asks(again, "group", "Drive")


def test_a_slip_beside_the_cost_of_no_sil_is_asked_about(cli, write):
    logic = write("logic.csv", "Hazard,SIL,Event 1,Event 2\nDark,SIL 1,Lamp,\n")
    costs = write("costs.csv", "Element,none\nLampe,0\n")
    assert asks(cli("inspect", logic, costs, "--json"), "unknown", "Lampe")


def test_a_listed_name_is_not_split(solved, write):
    logic = write("logic.csv", 'Hazard,ASIL,Cut set\nStall,D,"Pump, main"\nDark,A,Lamp\n')
    parts = write("parts.csv", 'ID,Name,Weight\nP1,Lamp,1\nP2,"Pump, main",1\n')
    assert solved(logic, parts)["allocation"] == {"Pump, main": "D", "Lamp": "A"}


def test_a_type_that_is_explained_leaves_no_doubt(solved, beside):
    assert not solved(*beside("Element,Type\nSpare,wet\n", "--read=wet=condition"))["questions"]


def test_a_constraint_between_two_slips_excuses_neither(cli, write, beside):
    constraints = write("more.csv", "Element,Relation,Value\nLampe,>=,Mian\n")
    run = cli("inspect", constraints, *beside("Element,Weight\nLampe,2\nMian,2\n"), "--json")
    assert asks(run, "unknown", "Lampe", "Mian")


def test_two_unknown_kinds_are_asked_about_though_neither_matters_alone(cli, write):
    logic = "Hazard,ASIL,Event 1,Event 2,Event 3\nSkid,A,Brake,Wet,Icy\nDark,A,Lamp\n"
    kinds = write("kinds.csv", "Element,Kind,Host\nWet,Regen,U1\nIcy,Glatteis,U1\nLamp,,U1\n")
    assert asks(cli("solve", write("logic.csv", logic), kinds, "--json"), "word", "Glatteis")


def test_a_verdict_counts_beside_each_cut_set(solved, write):
    logic = (
        "Hazard,ASIL,Event 1,Event 2,Apart\nDark,A,Lamp,,rejected\nStall,D,Main,Spare,rejected\n"
    )
    result = solved(write("logic.csv", logic), "--column=Apart=status")
    assert result["allocation"] == TIED | {"Lamp": "A"}


class TestComponents:
    @pytest.mark.parametrize(
        "table",
        [
            "Item,Event\nDrive,Main\nDrive,Spare\n",
            "Element,Item\nMain,Drive\nSpare,Drive\n",
            "Event,Component\nMain,Drive\nSpare,Drive\n",
        ],
    )
    def test_two_events_of_one_count_once(self, solved, beside, table):
        result = solved(*beside(table, "--by=component"))
        assert result["allocation"] == {"Drive": "D", "Lamp": "A", "Horn": "A"}

    def test_an_item_does_not_replace_the_component(self, solved, beside):
        table = "Event,Item,Component\nMain,Left,Drive\nSpare,Right,Drive\n"
        assert solved(*beside(table, "--by=component"))["allocation"]["Drive"] == "D"

    def test_an_event_that_is_also_negated_keeps_its_component(self, solved, write):
        logic = "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\nDark,A,Lamp,NOT Spare\n"
        parts = write("parts.csv", "Event,Component\nMain,Drive\nSpare,Drive\n")
        result = solved(write("logic.csv", logic), parts, "--by=component")
        assert result["allocation"] == {"Drive": "D", "Lamp": "A"}

    @pytest.mark.parametrize("titles", ["Element,Component", "ID,Component"])
    def test_a_limit_goes_by_the_component_where_no_event_is_named(self, solved, write, titles):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nDark,A,Lamp.off,\n")
        parts = write("parts.csv", f"{titles},Min\nP7,Lamp,C\n")
        assert solved(logic, parts)["allocation"] == {"Lamp.off": "C"}

    @pytest.mark.parametrize("titles", ["Event,Owner,Component", "Element,Event,Component"])
    def test_those_from_a_table_are_known_in_other_tables(self, solved, write, beside, titles):
        pairs = [("Gone", "Old"), ("Main", "Left"), ("Spare", "Right")]
        row = "{0},Kim,{1}\n" if "Owner" in titles else "Kim,{0},{1}\n"
        parts = f"{titles}\n" + "".join(row.format(*pair) for pair in pairs)
        groups = write("groups.csv", "Group,Component,Owner\nG,Left,Kim\nG,Right,Kim\n")
        allocation = solved(groups, *beside(parts))["allocation"]
        assert (allocation["Main"], allocation["Spare"]) == ("D", "D")

    def test_a_chosen_column_of_names_takes_no_event_out_of_its_own(self, solved, write):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nStall,D,Pump.off,Pump.slow\n")
        parts = write("parts.csv", "Fault,Component,Min\nPump.off,P1,A\nPump.slow,P1,A\n")
        result = solved(logic, parts, "--by=component", "--column=Fault=component")
        assert result["allocation"] == {"Pump": "D"}

    @pytest.mark.parametrize(
        "other",
        [
            "Event,Component\nLeak,Pump\n",
            "Event,Component,Relation,Value\nLamp,Pump,>=,A\n",
        ],
    )
    def test_a_mere_mention_does_not_make_one(self, cli, write, beside, other):
        files = write("other.csv", other), *beside("Element,Kind\nPump,condition\n")
        assert asks(cli("inspect", *files, "--json"), "unknown", "Pump")


class TestItems:
    @pytest.mark.parametrize(
        ("table", "options"),
        [
            ("Function,Function ID,Item\nDrive,Main,Chip\nBack up,Spare,Chip\n", []),
            (
                "Function,Software,Hardware\nMain,Code1,Chip\nSpare,Code2,Chip\n",
                ["--column=Software=item", "--column=Hardware=item"],
            ),
        ],
    )
    def test_a_shared_one_needs_the_full_level(self, solved, write, table, options):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\n")
        assert solved(logic, write("items.csv", table), *options)["allocation"]["Chip"] == "D"

    def test_a_comma_in_a_known_name_parts_nothing(self, solved, write):
        logic = write("logic.csv", 'Hazard,ASIL,Event 1,Event 2\nStall,D,"Main, left",\n')
        items = write("items.csv", 'Function,Item\n"Main, left",Chip\n')
        result = solved(logic, items, "--failure=Main, left")
        assert result["allocation"] == {"Main, left": "D", "Chip": "D"}

    def test_their_attributes_couple_them(self, solved, write):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Spare\n")
        items = write("items.csv", "Function,Item,Maker\nMain,Chip,Oak\nSpare,Relay,Oak\n")
        allocation = solved(logic, items, "--coupled=Maker")["allocation"]
        assert (allocation["Chip"], allocation["Relay"]) == ("D", "D")

    def test_a_blank_function_repeats_the_one_just_above(self, solved, beside):
        table = ITEMS + "Main,Chip\nSpare,Relay\n,Chip\n"
        assert solved(*beside(table))["allocation"]["Chip"] == "D"

    def test_but_not_one_beyond_an_empty_row(self, cli, beside):
        run = cli("solve", *beside(ITEMS + "Main,Chip\nSpare,Relay\n,\n,Core\n"), "--json")
        assert run.code == 2 or asked(run)


class TestVariants:
    LOGIC = "Hazard,ASIL,Variant,Event 1,Event 2\nDark,A,Small,Lamp,\nDark,C,{},Lamp,\n"

    def test_two_columns_are_enough_to_declare_them(self, cli, write):
        line = write("line.csv", "Variant,House event\nSmall,\nLarge,\n")
        run = cli("solve", write("logic.csv", self.LOGIC.format("Huge")), line, "--variant=Small")
        assert run.refused("Huge")

    def test_two_that_are_nearly_one_are_asked_about(self, cli, write):
        line = write(
            "line.csv", "Variant,House event,State\nSmall,Bare,false\nSmall (EU),Bare,true\n"
        )
        gates = write("gates.csv", "Gate,Type,Inputs,ASIL\nDark,OR,Lamp;Bare,A\nBare,FALSE,,\n")
        assert asks(cli("inspect", gates, line, "--json"), "value", "Small (EU)")

    def test_a_blank_beside_a_cut_set_stands_for_all(self, solved, write):
        logic = write("logic.csv", self.LOGIC.format("") + "Dark,A,Large,Lamp,\n")
        assert solved(logic, "--variant=Large")["allocation"] == {"Lamp": "C"}

    def test_they_are_stored_apart_from_the_items(self, solved, write):
        logic = write("logic.csv", self.LOGIC.format("Large"))
        solved(logic, write("items.csv", "Function,Item\nLamp,Bulb\n"), "-o", "w.xlsx")
        assert solved("w.xlsx", "-o", "w.xlsx")["allocation"] == {"Lamp": "C", "Bulb": "C"}
        assert solved("w.xlsx", "--variant=Small")["allocation"] == {"Lamp": "A", "Bulb": "A"}
        stored = [use.kind for use in apportion.load("w.xlsx").tables]
        assert (stored.count("implementation"), stored.count("variants")) == (1, 1)

    @pytest.mark.parametrize(
        ("settings", "level"),
        [
            ("Setting,Value\nStandard,asil\nFormat version,1", "A"),
            ("Setting,Value\nFormat version,2\nSeed,1", "C"),
        ],
    )
    def test_only_in_version_1_do_the_hazards_sum_them_up(self, solved, settings, level):
        book(
            Hazards=rows("Hazard,ASIL,Gate\nDark,C,"),
            Logic=rows("Hazard,Event 1,Event 2\nDark,Lamp,"),
            Variants=rows("Variant,House event,State,Hazard,Level\nSmall,,,Dark,A\nLarge,,,Dark,C"),
            Settings=rows(settings),
        )
        assert solved("in.xlsx", "--variant=Small")["allocation"] == {"Lamp": level}


class TestAllocationsToCheck:
    @pytest.fixture
    def check(self, cli, write):
        def run(table, *options, logic=LOGIC):
            given = write("given.csv", table)
            return cli("check", write("logic.csv", logic), "--allocation", given, *options)

        return run

    @pytest.mark.parametrize(
        ("cell", "options"), [("Lamp; Horn", []), ("Signals", ["--read=Signals=Lamp; Horn"])]
    )
    @pytest.mark.parametrize(("level", "code"), [("A", 0), ("QM", 1)])
    def test_a_row_may_be_for_several(self, check, cell, options, level, code):
        assert check(f"Element,ASIL\nMain,B\nSpare,B\n{cell},{level}\n", *options).code == code

    def test_the_letters_of_one_standard_do_not_pass_for_another(self, check):
        assert check("Element,DAL\nMain,D\nSpare,D\nLamp,D\nHorn,D\n").refused("DAL D")

    @pytest.mark.parametrize(("level", "code"), [("E", 1), ("DAL B", 0)])
    @pytest.mark.parametrize("title", ["Level", "DAL"])
    def test_a_level_may_be_of_any_standard(self, check, title, level, code):
        logic = "Hazard,DAL,Event 1,Event 2\nDark,B,Lamp,\n"
        assert check(f"Element,{title}\nLamp,{level}\n", logic=logic).code == code

    @pytest.mark.parametrize(("standard", "cell"), [("ASIL", "D(B)"), ("DAL", "A(C)")])
    def test_a_lower_level_in_brackets_is_not_passed_over(self, check, standard, cell):
        logic = f"Hazard,{standard},Event 1,Event 2\nDark,{cell[0]},Lamp,\n"
        assert check(f"Element,{standard}\nLamp,{cell}\n", logic=logic).code == 2


class TestFaultTreePlusSheets:
    GATES = "Id,Type\nStall,AND"
    EVENTS = "Id,EventType,FailureModel\nMain,Basic,Rare\nSpare,Basic,Sure"
    INPUTS = "Gate,ObjectType,ObjectIndex\nStall,Primary event,0\nStall,Primary event,1"
    MODELS = "Id,ModelType,Unavailability\nRare,Fixed,0.001\nSure,Fixed,1"

    @pytest.fixture
    def solve(self, cli):
        def run(**changes):
            sheets = {"Gates": self.GATES, "PrimaryEvents": self.EVENTS, "GateInputs": self.INPUTS}
            sheets |= {"FailureModels": self.MODELS} | changes
            name = book(**{title: rows(text) for title, text in sheets.items() if text})
            return cli("solve", name, "--target=ASIL D", "--json")

        return run

    @pytest.mark.parametrize(
        "changes",
        [
            {},
            {"FailureModels": "Id,Unavailability\nRare,0.001\nSure,1"},
            {"FailureModels": "", "Sheet4": MODELS},
            {
                "FailureModels": "Id,ModelType,Unavailability\nRare,Fixed,0.001",
                "More": "Id,ModelType,Unavailability\nSure,Fixed,1",
            },
            {"Gates": "", "PrimaryEvents": "", "Sheet1": GATES, "Sheet2": EVENTS},
            {"People": "Id,Type,Owner\nP1,Internal,Kim", "Sites": "Id,Unavailability\nRare,1"},
        ],
    )
    def test_a_certain_event_lends_no_credit(self, solve, changes):
        assert solve(**changes).json["allocation"] == {"Main": "D"}

    def test_a_model_that_names_another_event_is_asked_about(self, solve):
        run = solve(FailureModels="Id,ModelType,Follows\nRare,Fixed,Spare\nSure,Fixed,")
        assert any("FailureModels" in text for text in asked(run))

    @pytest.mark.parametrize(
        ("changes", "words"),
        [
            ({"GateInputs": ""}, "one GateInputs table"),
            ({"Gates": ""}, "one Gates table"),
            ({"PrimaryEvents": EVENTS.replace("Basic", "#REF!")}, "#REF!"),
            ({"GateInputs": INPUTS + "\nStall,1,1"}, "both numbers and words"),
            ({"PrimaryEvents": EVENTS.replace("Spare", "#REF!")}, "#REF!"),
        ],
    )
    def test_a_broken_export_is_refused(self, solve, changes, words):
        assert solve(**changes).refused(words)


# Tables, their options, and the levels that they change.
STORED = {
    "groups": ("Group,Element\nG,Lamp\nG,Horn\nH,Main\nH,Spare\n", [], TIED),
    "costs": ("Element,QM,A,B,C,D\nLamp,0,,2,3,4\nHorn,0,,2,3,4\n", [], BOTH_RAISED),
    "makers": ("Element,Maker\nMain,Oak\nSpare,Oak\n", ["--coupled=Maker"], TIED),
    "a mark that is taken back": (
        "Element,Host,Contained\nMain,U1,no\nLamp,U1,no\nLamp,U2,yes\n",
        [],
        {"Lamp": "B"},
    ),
    "a failure that is certain": (
        "Element,Kind,Probability\nLamp,condition,\nMain,,1e-6\nHorn,failure,1\nSpare,,1e-6\n",
        [],
        {"Lamp": None},
    ),
    "options that repeat": (
        "Element,Min\nLamp,A\n",
        ["--same-level=Lamp; Main", "--same-level=Horn; Main"],
        BOTH_RAISED,
    ),
    "rejections": (
        "Side 1,Side 2,Side 3,Status\nLamp,Horn,,open\nLamp,Main,Horn; Spare,rejected\n",
        [],
        TIED,
    ),
    "a second status": (
        "Side 1,Side 2,Status,Audit\nMain,Spare,confirmed,rejected\n",
        ["--column=Audit=status"],
        TIED,
    ),
}


class TestAWorkbookGivesTheSameLevels:
    @pytest.mark.parametrize(("table", "options", "changes"), STORED.values(), ids=STORED)
    def test_with_a_table_from_another_file(self, solved, write, table, options, changes):
        solved(book(Logic=rows(LOGIC)), write("parts.csv", table), EVEN, *options, "-o", "in.xlsx")
        assert solved("in.xlsx")["allocation"] == levels(**changes)

    def test_with_the_attributes_of_components(self, solved, write):
        logic = "Hazard,ASIL,Event 1,Event 2\nStall,D,Main.off,Spare.off\n"
        parts = write("parts.csv", "Component,Maker\nMain,Oak\nSpare,Oak\n")
        solved(write("logic.csv", logic), parts, "--coupled=Maker", "-o", "w.xlsx")
        assert solved("w.xlsx")["allocation"] == {"Main.off": "D", "Spare.off": "D"}

    @pytest.mark.parametrize("name", ["B", "element B"])
    def test_with_an_element_that_is_named_like_a_level(self, solved, write, name):
        logic = write("logic.csv", f"Hazard,ASIL,Event 1,Event 2\nStall,D,{name},\nDark,A,Lamp,\n")
        constraints = write("parts.csv", f"Element,Relation,Value\nLamp,>=,element {name}\n")
        assert solved(logic, constraints, "-o", "w.xlsx")["allocation"] == {name: "D", "Lamp": "D"}
        assert solved("w.xlsx")["allocation"] == {name: "D", "Lamp": "D"}

    def test_with_a_failure_that_its_own_sheet_takes_for_a_condition(self, solved, write):
        name = book(Logic=rows(LOGIC), Parts=rows("Element,Type\nHorn,external"))
        kinds = write("kinds.csv", "Element,Kind\nSpare,condition\nHorn,failure\n")
        solved(name, kinds, "-o", name)
        assert solved(name)["allocation"] == levels(**ALONE)

    def test_with_a_component_that_is_a_condition(self, solved, write):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nStall,D,Main,Road.wet\n")
        solved(logic, write("kinds.csv", "Element,Kind\nRoad,condition\n"), "-o", "w.xlsx")
        assert solved("w.xlsx")["allocation"] == {"Main": "D"}
        assert "failure" not in [row["Kind"] for row in records("w.xlsx", "Elements")]

    def test_with_a_separator(self, solved):
        name = book(Logic=[["Hazard", "ASIL", "Cut set"], ["Stall", "D", "Pump, main"]])
        solved(name, "--separator=;", "-o", name)
        assert solved(name)["allocation"] == {"Pump, main": "D"}

    def test_with_a_meaning_for_the_name_of_the_file(self, solved):
        name = book("Light.xlsx", Logic=rows(LOGIC), Parts=rows("Element,Min\nLight,B"))
        solved(name, EVEN, "--read=Light=Lamp", "-o", name)
        assert solved(name)["allocation"] == levels(Lamp="B")

    def test_with_a_new_sheet_that_is_named_like_a_skipped_file(self, solved, write):
        name, old = book(Logic=rows(LOGIC)), write("constraints.csv", "Element,Min\nHorn,B\n")
        parts = write("parts.csv", "Element,Min\nLamp,B\n")
        solved(name, old, parts, EVEN, "--sheet=constraints=skip", "-o", name)
        assert solved(name)["allocation"] == levels(Lamp="B")

    def test_with_a_new_column_that_is_named_like_a_skipped_one(self, solved, write):
        name = book(Logic=rows(LOGIC), Host=rows("Element,Min,Host\nHorn,A,Bench"))
        parts = write("parts.csv", "Element,Runs on\nMain,U1\nLamp,U1\n")
        solved(name, parts, EVEN, "--column=Host=skip", "-o", name)
        assert solved(name)["allocation"] == levels(Lamp="B")

    def test_with_costs_for_levels_that_are_named_like_other_columns(self, solved, write):
        standard = write(
            "steps.toml",
            'name = "steps"\nlabel = "Step"\nlevels = ["E0", "E1", "E2"]\ndependence = "pairwise"\n'
            "[targets.E1]\nschemes = []\n[targets.E2]\nschemes = []\n",
        )
        logic = write("logic.csv", "Hazard,Level,Event 1,Event 2\nDark,E1,Lamp,\n")
        costs = write("costs.csv", "Element,Cost E0,Cost E1,Cost E2\nLamp,0,,2\n")
        solved(logic, costs, "--standard", standard, "-o", "w.xlsx")
        assert solved("w.xlsx")["allocation"] == {"Lamp": "E2"}

    @pytest.mark.parametrize("is_kept", [False, True])
    @pytest.mark.parametrize(
        ("name", "logic"),
        [
            (
                "more.seq",
                "products(MCS('Hot')) =\n{'Fan'}\nend\n"
                "products(MCS('Cold')) =\n{'Wire'}\n{'Fuse', 'NA'}\nend\n",
            ),
            (
                "more.dft",
                'toplevel "Cold";\n"Cold" or "Fan" "TBD" "Inner";\n"Inner" or "Wire" "NA";\n'
                + "".join(f'"{name}" lambda=0.1;\n' for name in ("Fan", "Wire", "TBD", "NA")),
            ),
        ],
    )
    def test_with_events_that_a_table_would_not_read(self, solved, write, name, logic, is_kept):
        first = book(Logic=rows(LOGIC)) if is_kept else write("logic.csv", LOGIC)
        before = solved(
            first, write(name, logic), "--target=D", "--by=event", EVEN, "-o", "in.xlsx"
        )
        assert "NA" in before["allocation"]
        assert solved("in.xlsx")["allocation"] == before["allocation"]

    @pytest.mark.parametrize(
        "options",
        [
            ["--column=Floor=min", "--read=Light=Lamp"],
            ["--column=Floor=min", "--read=Parts!Light=Lamp"],
            ["--column=Parts!Floor=min", "--read=Parts!Element!Light=Lamp"],
            ["--column=in.xlsx!Parts!Floor=min", "--read=in!Light=Lamp"],
            ["--column=Owner=skip", "--column=Floor=min", "--read=Sound=Horn", "--read=Light=Lamp"],
        ],
    )
    def test_with_the_options_for_its_own_sheets(self, solved, options):
        parts = rows("Element,Floor,Owner\nLight,B,Kim\nHorn,B,Kim")
        name = book(Logic=rows(LOGIC), Parts=parts)
        solved(name, EVEN, *options, "-o", name)
        assert solved(name)["allocation"] == levels(**BOTH_RAISED)

    def test_with_a_column_that_two_sheets_have(self, solved):
        lights, horns = (rows(f"Element,Floor\n{name},B") for name in ("Lamp", "Horn"))
        name = book(Logic=rows(LOGIC), Lights=lights, Horns=horns)
        solved(name, EVEN, "--column=Floor=min", "-o", name)
        assert solved(name)["allocation"] == levels(**BOTH_RAISED)

    def test_with_a_column_that_goes_by_its_letter(self, solved, write):
        name = book(Parts=rows("Element,Owner,Floor\nLamp,Kim,B"))
        logic = write("logic.dft", 'toplevel "Dark";\n"Dark" or "Lamp";\n"Lamp" lambda=0.1;\n')
        solved(name, logic, "--target=ASIL A", "--column=column C=min", "-o", name)
        assert solved(name)["allocation"] == {"Lamp": "B"}

    @pytest.mark.parametrize("place", ["Parts!Min!", ""])
    def test_with_a_meaning_for_blanks(self, solved, place):
        logic = rows("Hazard,ASIL,Cut set\nDark,A,Lamp\nMute,A,Horn")
        name = book(Logic=logic, Parts=rows("Element,Min\nLamp,B\nHorn,"))
        solved(name, f"--read={place}=(above)", "-o", name)
        assert solved(name)["allocation"] == BOTH_RAISED

    def test_with_the_role_of_the_whole_file(self, solved, write):
        pairs = rows("Element 1,Element 2\nMain,Spare")
        name = book(Pairs=pairs, Floors=rows("Element,Min\nLamp,B"))
        roles = "--sheet=Floors=elements", "--sheet=in.xlsx=dependencies"
        solved(name, write("logic.csv", LOGIC), EVEN, *roles, "-o", name)
        assert solved(name)["allocation"] == levels(**TIED, Lamp="B")

    def test_with_the_role_of_a_sheet_that_is_named_like_the_file(self, solved):
        name = book("Old.xlsx", Logic=rows(LOGIC), Old=rows("Element,Min\nLamp,B"))
        solved(name, EVEN, "--sheet=Old.xlsx!Old=skip", "-o", name)
        assert solved(name)["allocation"] == PLAIN

    def test_without_the_options_for_other_files(self, solved, write):
        name = book(Logic=rows(LOGIC))
        parts = write("parts.csv", "Element,Floor\nHorn,B\n")
        options = "--read=parts.csv!Horn=Lamp", "--column=parts!Floor=min", "--sheet=parts=elements"
        solved(name, parts, EVEN, *options, "-o", name)
        again = solved(name)
        assert (again["allocation"], again["warnings"]) == (levels(Lamp="B"), [])

    def test_with_the_role_of_a_sheet(self, solved):
        name = book(Logic=rows(LOGIC), Pairs=rows("Element 1,Element 2\nMain,Spare"))
        solved(name, EVEN, "--sheet=Pairs=dependencies", "-o", name)
        assert solved(name)["allocation"] == levels(**TIED)

    def test_without_the_options_that_are_spent(self, solved, write):
        logic = write("logic.csv", "Hazard,ASIL,Event 1,Event 2\nStall,D,Left,\nDark,A,Right,\n")
        solved(logic, "--read=Left=Right", "--read=Right=Left", "-o", "w.xlsx")
        assert solved("w.xlsx")["allocation"] == {"Right": "D", "Left": "A"}

    def test_with_the_rule_for_dal(self, solved, write):
        logic = write("logic.csv", "Hazard,DAL,Event 1,Event 2\nStall,A,Main,Spare\n")
        solved(logic, "--dal-rule=option1", EVEN, "-o", "w.xlsx")
        solved("w.xlsx", "--costs=0,1,2,3,10", "-o", "w.xlsx")
        assert sorted(solved("w.xlsx")["allocation"].values()) == ["A", "C"]


class TestAWorkbookKeepsTheDoubts:
    def test_about_each_list_that_is_cut_off(self, solved, write):
        caveats = ["the first list is cut off", "so is the second"]
        settings = "Setting,Value\n" + "".join(f"Caveat,{text}\n" for text in caveats)
        solved(write("logic.csv", LOGIC), write("settings.csv", settings), "-o", "w.xlsx")
        assert set(caveats) <= set(solved("w.xlsx")["warnings"])

    def test_about_a_description_from_another_file(self, cli, solved, write):
        parts = write("parts.csv", "Element,Description\nSpare,driver does not react\n")
        solved(book(Logic=rows(LOGIC)), parts, "-o", "in.xlsx")
        assert asks(cli("inspect", "in.xlsx", "--json"), "kind", "Spare")

    def test_about_each_target_that_a_study_file_lowers(self, cli, solved, write):
        write(
            "logic.csv", "Hazard,ASIL,Event 1,Event 2\nDark,C,Lamp,\nMute,C,Horn,\nHot,A,Fan,Rain\n"
        )
        write("kinds.csv", "Element,Type,Board\nRain,external,U1\nFan,,U1\n")
        study = 'inputs = ["logic.csv", "kinds.csv"]\n[target]\nDark = "A"\nMute = "A"\n'
        solved(write("study.toml", study), "-o", "w.xlsx")
        again = cli("solve", "w.xlsx", "--json")
        assert asks(again, "lowered", "Dark")
        assert asks(again, "lowered", "Mute")


class TestLaterEdits:
    def test_a_condition_goes_with_its_setting(self, solved):
        solved(book(Logic=rows(LOGIC)), EVEN, "--condition=Lamp", "-o", "in.xlsx")

        def clear(made):
            (row,) = (row for row in made["Settings"].rows if row[0].value == "Condition")
            row[1].value = None

        edit("in.xlsx", clear)
        assert solved("in.xlsx")["allocation"] == PLAIN

    @pytest.mark.parametrize(("in_table", "level"), [("B", "A"), ("C", "C")])
    def test_a_lowered_target_lapses_once_the_table_rises(self, solved, in_table, level):
        name = book(Logic=rows("Hazard,ASIL,Event 1,Event 2\nDark,A,Lamp,\nMute,B,Horn,"))
        solved(name, "--target=Mute=A", "-o", name)
        edit(name, lambda made: made["Logic"].cell(3, 2, in_table))
        assert solved(name)["allocation"]["Horn"] == level

    def test_so_does_one_that_lowered_nothing_at_first(self, solved):
        name = book(Logic=rows("Hazard,ASIL,Event 1,Event 2\nDark,A,Lamp,"))
        solved(name, "--target=Dark=B", "-o", name)
        edit(name, lambda made: made["Logic"].cell(2, 2, "D"))
        assert solved(name)["allocation"] == {"Lamp": "D"}

    def test_a_target_in_a_table_stays_in_charge(self, solved, write):
        logic = write("logic.csv", "Hazard,Event 1,Event 2\nDark,Lamp,\n")
        solved(logic, "--target=ASIL A", "-o", "w.xlsx")
        assert "Target" not in [row["Setting"] for row in records("w.xlsx", "Settings")]

    def test_a_stored_list_of_independent_elements_may_take_a_line_for_each(self, write):
        settings = write("settings.csv", 'Setting,Value\nBy,event\nIndependent,"Main\nSpare"\n')
        study = apportion.load(write("logic.csv", LOGIC), settings)
        assert [list(group.members) for group in study.independent] == [["Main", "Spare"]]

    def test_two_tables_of_settings_must_agree(self, cli, write, beside):
        more = write("more.csv", "Setting,Value\nBy,component\n")
        assert cli("solve", more, *beside("Setting,Value\nBy,event\n")).refused("set otherwise")


def test_evidence_for_a_study_that_was_built_in_code_holds_its_register(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main, horn, notes = "Main; left", "Horn; loud", {"Evidence": "one clock", "Required at": "B"}
    study = Study(
        hazards=[
            Hazard("Stall", "ASIL D", [[main, "Spare"]]),
            Hazard("Dark", "ASIL A", [["Lamp"], [horn]]),
        ],
        register=[
            Review([["Lamp"], [horn]], "open"),
            Review([["Lamp"], ["Spare"], [horn, main]], "rejected", "", notes),
            Review([["Lamp"], [main, "Spare"]], "open"),
        ],
    )
    apportion.export(apportion.solve(study), "e.zip")
    with zipfile.ZipFile("e.zip") as archive:
        archive.extractall("evidence")
    stored = apportion.load(*sorted(Path("evidence/inputs").iterdir()))
    assert [row.sides for row in stored.register] == [row.sides for row in study.register]
    assert (stored.register[1].status, stored.register[1].cells) == ("rejected", notes)
