"""While a question is open, no file that apportion writes can pass for a result to sign."""

import json
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import html
from playwright.sync_api import sync_playwright

from apportion import sdk
from asking_plugin import IMPORTER, LAMP, LAMP_AND_HORN
from conftest import SAMPLES, program
from test_evidence import page_text, tampered
from workbooks import CUT_SETS, book, edit, through_libreoffice, verdict, without_saved_values

TWO_OPEN = "Provisional: 2 questions are open"
ONE_CLAIM = "Valid if 1 claim holds"
ANSWERED = ("--read", "Lamp=warns", "--read", "Horn=warns")
CONFIRMED = "Side 1,Side 2,Status\nMain,Backup,confirmed\n"
LEVELS = "asking Pedal=D Main=B Backup=B Horn=A Lamp=low"


@pytest.fixture
def study(register, write):
    register("register_importers", IMPORTER)
    return write("study.txt", LAMP_AND_HORN)


@pytest.fixture
def always_asking(register):
    """Adds a question to any study."""
    question = sdk.Question.open("any", [], "is the tree -- all of it -- complete?")
    analysis = sdk.Analysis(
        "asks",
        "for tests",
        lambda _: True,
        lambda *_: sdk.Findings(name="asks", title="Asks"),
        ask=lambda *_: [question],
    )
    register("register_analyses", analysis)
    return question


def ids(result):
    return [question["id"] for question in result["questions"]]


def banner(name):
    first = html.parse(name).getroot().body[0]
    return first.text, first.get("class")


def summary(name, sheet="Summary"):
    return [row[:2] for row in openpyxl.load_workbook(name)[sheet].iter_rows(min_row=2)]


def test_the_report_leads_with_each_verdict(study, solved, write):
    solved(study, "-o", "open.html")
    solved(study, *ANSWERED, "-o", "claims.html")
    solved(study, write("c.csv", CONFIRMED), *ANSWERED, "-o", "valid.html")
    assert banner("open.html") == (TWO_OPEN, "verdict red")
    assert banner("claims.html") == (ONE_CLAIM, "verdict amber")
    assert banner("valid.html") == ("Valid", "verdict green")
    assert "draft" not in page_text("claims.html").lower()


def test_the_report_shows_each_question_once_before_the_result(study, solved):
    solved(study, "-o", "r.html")
    text = page_text("r.html")
    assert text.count(LAMP[1:]) == 1 and text.index(LAMP[1:]) < text.index("Status")
    assert "Yes, Lamp alone can cause it (Lamp goes from A to D) --read Lamp=brakes" in text
    assert "see <b>sheet 2</b>" in text and "Do not sign" in text


def test_the_report_lists_the_answers_with_their_reasons(study, solved, write):
    lamp, _ = ids(solved(study))
    notes = write("notes.csv", "Part,Remark\nLamp,red\n")
    options = ["--accept", f"{lamp}=see DFA-7", "--read", "Horn=warns", "--sheet", "notes=skip"]
    solved(study, notes, *options, "-o", "r.html")
    table = html.parse("r.html").xpath("//h2[.='Answers given']/following-sibling::table")[0]
    assert [[cell.text_content() for cell in row] for row in table.find("tbody")] == [
        [
            f"study.txt, line 2: {LAMP}",
            "Accepted: Go on as it is",
            "see DFA-7",
            f"--accept {lamp}",
        ],
        ["The table 'notes'", "Left out", "", "--sheet"],
        ["The text 'Horn'", "Means: warns", "", "--read"],
    ]


def test_every_printed_page_of_a_provisional_report_is_a_draft(study, solved):
    solved(study, "-o", "open.html")
    solved(study, *ANSWERED, "-o", "answered.html")
    pages = {}
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program("chromium")).new_page()
        for name in ("open", "answered"):
            tab.set_content(Path(f"{name}.html").read_text("utf-8"))
            tab.pdf(path=f"{name}.pdf", prefer_css_page_size=True)
            text = subprocess.check_output([program("pdftotext"), f"{name}.pdf", "-"], text=True)
            pages[name] = text.split("\f")[:-1]
    assert len(pages["open"]) > 1 and all(f"DRAFT. {TWO_OPEN}" in page for page in pages["open"])
    assert not any("DRAFT" in page for page in pages["answered"])


def test_the_summary_leads_with_each_verdict_in_its_colour(study, solved, write):
    solved(study, "-o", "open.xlsx")
    solved(study, *ANSWERED, "-o", "claims.xlsx")
    solved(study, write("c.csv", CONFIRMED), *ANSWERED, "-o", "valid.xlsx")
    cells = [summary(f"{name}.xlsx")[0][1] for name in ("open", "claims", "valid")]
    assert [(cell.value, cell.fill.fgColor.rgb[2:]) for cell in cells] == [
        (TWO_OPEN, "F2A09A"),
        (ONE_CLAIM, "FFE09E"),
        ("Valid", "CFE8CF"),
    ]
    lines = [(label.value, text.value) for label, text in summary("open.xlsx")]
    assert lines[1] == ("Question 1", f"study.txt, line 2: {LAMP}")
    assert "Lamp goes from A to D" in lines[2][1] and str(lines).count(LAMP) == 1


def test_the_check_sheet_gives_no_pass_while_a_question_is_open(study, solved):
    solved(study, "-o", "open.xlsx")
    solved(study, *ANSWERED, "-o", "answered.xlsx")
    blank = [without_saved_values(f"{name}.xlsx", f"{name}2.xlsx") for name in ("open", "answered")]
    assert verdict("open.xlsx")[0] == "PROVISIONAL"
    assert [verdict(name)[0] for name in through_libreoffice(*blank)] == ["PROVISIONAL", "PASS"]


def test_an_analysis_by_itself_is_provisional_too(study, cli):
    assert cli("resources", study, "-o", "r.html", "-o", "r.xlsx").code == 0
    assert banner("r.html") == (TWO_OPEN, "verdict red")
    assert page_text("r.html").count(LAMP[1:]) == 1
    assert summary("r.xlsx", "Resources found")[0][1].value == TWO_OPEN


@pytest.mark.parametrize(
    "output",
    [
        "t.xml",
        "witness:t.xml",
        "witness:t.csv",
        "t.opb",
        "t.wcnf",
        "wcnf2022:t.wcnf",
        "bound:t.opb",
    ],
)
def test_a_file_with_room_for_comments_only_says_so(always_asking, solved, write, output):
    events = '<basic-event name="a"/><basic-event name="b"/>'
    gate = f'<define-gate name="Top"><and>{events}</and></define-gate>'
    tree = f'<opsa-mef><define-fault-tree name="T">{gate}</define-fault-tree></opsa-mef>'
    written = Path(output.rpartition(":")[2])
    solved(write("in.xml", tree), "--target=ASIL D", "-o", output)
    text = written.read_text("utf-8")
    assert "Provisional: 1 question is open" in text and "complete?" in text
    again = written if output == "t.xml" else "in.xml"
    solved(again, "--target=ASIL D", "--accept", always_asking.id, "-o", output)
    assert "Provisional" not in written.read_text("utf-8")


def test_the_sheets_of_a_provisional_result_print_as_a_draft(always_asking, solved):
    def printed_summary_and_check():
        (pdf,) = through_libreoffice("in.xlsx", ending="pdf")
        pages = subprocess.check_output([program("pdftotext"), pdf, "-"], text=True).split("\f")
        return [page for page in pages if "apportion summary" in page or "Verdict" in page]

    solved(book(Logic=CUT_SETS), "-o", "in.xlsx")
    assert ["DRAFT" in page for page in printed_summary_and_check()] == [True, True]
    solved("in.xlsx", "--accept", always_asking.id, "-o", "in.xlsx")
    assert ["DRAFT" in page for page in printed_summary_and_check()] == [False, False]

    def ask_again_with_own_header(made):
        made["Summary"].oddHeader.center.text = "Acme"
        for label, value, *_ in made["Settings"].rows:
            if label.value == "Accept":
                value.value = None

    edit("in.xlsx", ask_again_with_own_header)
    solved("in.xlsx", "-o", "in.xlsx")
    pages = printed_summary_and_check()
    assert ["DRAFT" in page for page in pages] == [True, True] and "Acme" in pages[0]


def test_a_warning_says_so_of_any_format(study, cli):
    assert f"levels.csv is a draft. {TWO_OPEN}" in cli("solve", study, "-o", "levels.csv").err
    assert "draft" not in cli("solve", study, *ANSWERED, "-o", "levels.csv").err


def test_a_workbook_that_is_updated_loses_its_provisional_marks(always_asking, solved):
    solved(book(Logic=CUT_SETS), "-o", "in.xlsx")
    assert verdict("in.xlsx")[0] == "PROVISIONAL"
    solved("in.xlsx", "--accept", always_asking.id, "-o", "in.xlsx")
    cells = [row for sheet in openpyxl.load_workbook("in.xlsx") for row in sheet.values]
    assert verdict("in.xlsx")[0] == "PASS" and "provisional" not in str(cells).lower()


def test_verify_leads_with_the_verdict_and_honours_strict(study, solved, cli):
    asked = ids(solved(study, "-o", "open.zip"))
    run = cli("verify", "open.zip")
    assert (run.code, run.out.splitlines()[0]) == (0, TWO_OPEN)
    assert (run.out + run.err).count(LAMP) == 1
    strict = cli("verify", "open.zip", "--strict", "--json")
    assert (strict.code, strict.json["valid"], strict.json["provisional"]) == (1, True, True)
    assert ids(strict.json) == asked
    assert cli("solve", study, "--strict", "-o", "strict.zip").code == 1
    assert cli("verify", "strict.zip").code == 1


def test_evidence_keeps_the_answers(study, solved, cli):
    lamp, _ = ids(solved(study))
    solved(study, "--accept", f"{lamp}=see DFA-7", "--read", "Horn=brakes", "-o", "e.zip")
    stored = json.loads(zipfile.ZipFile("e.zip").read("result.json"))
    assert next(iter(stored.items())) == ("verdict", ONE_CLAIM)
    assert [answer["reason"] for answer in stored["answers"]] == ["see DFA-7", ""]
    run = cli("verify", "e.zip", "--strict")
    assert (run.code, run.out.splitlines()[0]) == (0, ONE_CLAIM)


def test_a_question_that_became_a_note_stays_one(study, solved, cli, write):
    result = solved(write("study.txt", "asking\npedal\nlamp\n"), "-o", "e.zip")
    verified = cli("verify", "e.zip", "--json").json
    assert len(ids(result)) == 1 and ids(verified) == ids(result)
    assert sorted(verified["warnings"]) == sorted(result["warnings"])
    solved(study, "--read", "Lamp=warns", "-o", "e.zip")
    assert cli("verify", "e.zip", "--strict").code == 0


@pytest.mark.parametrize(
    "change", [lambda data: data.update(questions=[]), lambda data: data.pop("questions")]
)
def test_verify_asks_what_the_evidence_does_not_list(study, solved, cli, change):
    asked = ids(solved(study, "-o", "e.zip"))
    run = cli("verify", tampered("result.json", change, 1), "--json")
    assert (run.code, ids(run.json)) == (0, asked) and "does not show that" in run.err


def test_verify_asks_again_about_the_file_that_was_checked(study, cli, write):
    command = ["check", study, *ANSWERED, "--allocation", write("l.txt", LEVELS), "-o", "e.zip"]
    (asked,) = ids(cli(*command, "--json").json)
    forgotten = tampered("result.json", lambda data: data.update(questions=[]), 1)
    assert ids(cli("verify", forgotten, "--json").json) == [asked]
    assert cli(*command, "--read", "low=B").code == 0
    assert cli("verify", "e.zip", "--strict").out.startswith(ONE_CLAIM)


def test_a_question_of_an_analysis_stays_open_in_verify(register, solved, cli):
    answers = [sdk.Answer("It does not", [("read", "-x=a=b"), ("flight_time", "2")])]
    question = sdk.Question.open("late", [], "does it?", sdk.Place("a.csv", 2), answers)
    findings = sdk.Findings(name="late", title="Late", questions=[question])
    register("register_analyses", sdk.Analysis("late", "", lambda _: True, lambda *_: findings))
    result = solved(SAMPLES / "dhouibi" / "cut-sets.csv", "-o", "e.zip")
    assert cli("verify", "e.zip", "--json").json["questions"] == result["questions"] != []
