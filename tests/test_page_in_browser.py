"""`apportion open` as an engineer uses it, in Chromium."""

import re
import shutil
import threading
import zipfile
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright

from apportion.sdk import Inputs
from apportion_plugins.page.plan import Plan
from apportion_plugins.page.server import Server
from apportion_plugins.page.workspace import Workspace
from asking_plugin import IMPORTER, LAMP_AND_HORN
from conftest import SAMPLES

STEERING = SAMPLES / "steer-by-wire" / "steer-by-wire.xlsx"
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files)
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    """The first screen. A script error, or a request to any other server, fails the test."""
    faults = []
    with Server(Workspace(Plan(Inputs()))) as server, browser.new_context() as context:
        page, own = context.new_page(), server.address.partition("?")[0]
        page.on("pageerror", faults.append)
        page.on("request", lambda request: own in request.url or faults.append(request.url))
        page.goto(server.address)
        expect(page.get_by_text("Choose files")).to_be_visible()
        yield page
    assert faults == []


@pytest.fixture
def asking(page, register):
    """The page with two open questions."""
    register("register_importers", IMPORTER)
    drop(page, {"study.txt": LAMP_AND_HORN})
    has_verdict(page, "Provisional: 2 questions are open", "red")
    return page


def has_verdict(page, text, colour):
    expect(page.locator("#status > :first-child")).to_have_text(text)
    expect(page.locator("#status > :first-child")).to_have_class(f"verdict {colour}")
    expect(page.locator("body")).to_have_attribute("data-phase", "done")


def card(page, text):
    return page.get_by_role("region", name=text)


def middle(control):
    box = control.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drop(page, files):
    content = [[n, list(own.encode() if isinstance(own, str) else own)] for n, own in files.items()]
    page.evaluate(DROP, content)


def press(within, name, role="button"):
    within.get_by_role(role, name=name).first.click()


def has_cost(page, cost):
    expect(page.locator("#cost")).to_have_text(str(cost))
    expect(page.locator("body")).to_have_attribute("data-phase", "done")


def node(page, name):
    return page.locator(".node").filter(has=page.get_by_text(name, exact=True))


def pin(page, name, level, kind="Pin at"):
    node(page, name).click()
    page.get_by_label("Kind of limit").select_option(label=kind)
    page.get_by_label("Level", exact=True).select_option(level)
    press(page, "Apply")


def test_steer_by_wire_from_a_dropped_file_to_evidence(page, cli):
    drop(page, {STEERING.name: STEERING.read_bytes()})
    has_cost(page, 300)
    node(page, "E-04").click()
    expect(page.locator("#element")).to_contain_text("Primary controller stops")
    expect(page.locator("#element")).to_contain_text("3 cut sets would fall short")
    expect(page.locator("#element")).to_contain_text("The study would cost 330 (+30)")
    pin(page, "E-04", "ASIL A")
    has_cost(page, 330)
    expect(page.locator("#change")).to_have_text("+30 in cost, 6 elements moved")
    expect(node(page, "E-07")).to_contain_text(re.compile(r"C\(D\).*was B"))

    press(page, "Independence", "tab")
    press(page.locator(".card", has_text="SG-2"), "Reject")
    has_cost(page, 450)
    page.reload()
    has_cost(page, 450)
    expect(page.locator("#choices li")).to_have_count(2)
    expect(page.locator(".card .verdict.red")).to_have_text("rejected")

    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        press(page, re.compile("^Evidence"))
    download.value.save_as("evidence.zip")
    verdict = cli("verify", "evidence.zip", "--json").json
    assert (verdict["valid"], verdict["cost"]) == (True, 450)
    assert b"rejected" in zipfile.ZipFile("evidence.zip").read("inputs/chosen-independence.csv")
    press(page, "Undo")
    has_cost(page, 330)


def test_a_conflict_shows_the_choices_and_no_level(page):
    press(page, "Steer-by-wire")
    has_cost(page, 300)
    pin(page, "E-04", "ASIL A", "At most")
    has_cost(page, 330)
    pin(page, "E-07", "ASIL B")
    expect(page.locator("#conflict li")).to_contain_text(
        ["SG-1", "E-04 is at most", "E-07 is pinned"]
    )
    expect(node(page, "E-05").locator(".chip")).to_have_text("?")
    press(page.locator("#conflict"), "Take back")
    has_cost(page, 300)


def test_from_provisional_to_valid(asking):
    page, lamp = asking, card(asking, "Does 'Lamp' take part")
    expect(page.get_by_role("tab", selected=True)).to_have_text("Questions2 open")
    expect(lamp).to_contain_text("study.txt, line 2")
    expect(lamp.get_by_role("cell", name="see <b>sheet 2</b>")).to_be_visible()
    press(lamp, "Yes, Lamp alone can cause it Lamp goes from A to D")
    has_verdict(page, "Provisional: 1 question is open", "red")
    press(card(page, "Horn"), "Go on as it is")
    has_verdict(page, "Valid if 1 claim holds", "amber")
    card(page, "Horn").get_by_label("Reason").fill("see DFA-7")
    page.keyboard.press("Tab")
    expect(page.locator("#answers")).to_contain_text("see DFA-7")
    page.reload()
    expect(page.locator("#answers tbody tr")).to_contain_text(["Yes, Lamp alone", "see DFA-7"])
    press(page, "Independence", "tab")
    press(page, "Confirm")
    has_verdict(page, "Valid", "green")
    green = page.locator("#verdict").evaluate("node => getComputedStyle(node).backgroundColor")

    press(page, "Questions", "tab")
    press(page, "Take back the answer: Yes, Lamp")
    has_verdict(page, "Provisional: 1 question is open", "red")
    press(page, "Independence", "tab")
    expect(page.locator(".card .verdict")).to_have_text("confirmed")
    expect(page.locator(".card .verdict")).not_to_have_css("background-color", green)
    press(page, "Go to the questions")
    expect(page.locator(".question.open")).to_have_count(1)


@pytest.mark.parametrize("width", [1280, 420])
def test_no_button_moves_when_a_question_is_answered(asking, width):
    asking.set_viewport_size({"width": width, "height": 900})
    yes, other = (asking.locator(".answer", has_text=f"Yes, {name}") for name in ("Lamp", "Horn"))
    places = middle(yes), middle(other)
    asking.mouse.dblclick(*places[0], delay=60)
    has_verdict(asking, "Provisional: 1 question is open", "red")
    assert (middle(yes), middle(other)) == places
    expect(asking.locator("#answers tbody tr")).to_have_count(1)
    expect(asking.get_by_text("Download", exact=True)).to_be_in_viewport(ratio=1)
    press(asking, "Undo")
    has_verdict(asking, "Provisional: 2 questions are open", "red")


def test_clicks_count_while_the_study_is_read_again(page, register):
    may_read = threading.Event()

    def read(sources, draft):
        assert may_read.wait(60)
        IMPORTER.read(sources, draft)

    register("register_importers", replace(IMPORTER, read=read))
    may_read.set()
    drop(page, {"study.txt": LAMP_AND_HORN})
    has_verdict(page, "Provisional: 2 questions are open", "red")
    may_read.clear()
    press(page, "No, Lamp")
    expect(page.locator("body")).to_have_attribute("data-phase", "reading")
    press(page, "Yes, Lamp")
    expect(page.get_by_role("button", pressed=True)).to_contain_text("Yes, Lamp")
    page.get_by_role("button", name="Yes, Horn").hover()
    page.mouse.down()
    with page.expect_response(lambda answer: "state" in answer.url and answer.json()["result"]):
        may_read.set()
    page.mouse.up()
    has_verdict(page, "Valid if 1 claim holds", "amber")
    expect(page.locator("#answers tbody tr")).to_contain_text(["Yes, Lamp", "Yes, Horn"])


def test_questions_by_keyboard_alone(asking):
    page = asking
    card(page, "Lamp").get_by_role("group", name="The cells").focus()
    for key in ("Tab", "Tab", "Tab", *"ok", "Enter"):
        page.keyboard.press(key)
    has_verdict(page, "Provisional: 1 question is open", "red")
    expect(card(page, "Lamp").get_by_label("Reason")).to_be_focused()
    expect(page.locator("#answers td")).to_contain_text(["Go on as it is", "ok"])
    page.get_by_role("button", name="Show only the open ones").press("Enter")
    expect(page.get_by_role("heading", name="Does 'Horn'")).to_be_focused()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    has_verdict(page, "Valid if 1 claim holds", "amber")
    expect(page.get_by_role("button", name="Yes, Horn", pressed=True)).to_be_focused()


def test_refusals_are_settled_by_their_answers(page):
    drop(page, {"tree.csv": "Gate,Type,Input 1,Input 2,Input 3\nTop,AND,a,b,c\n"})
    has_verdict(page, "No result until you answer", "red")
    press(card(page, "which standard"), "ASIL")
    expect(card(page, "has no target").locator("mark")).to_contain_text("2  Top,AND")
    expect(page.locator("main")).not_to_contain_text("--")
    press(page, "'Top' is ASIL D")
    has_cost(page, 40)
    press(page, "See the result")
    expect(node(page, "Top")).to_be_visible()
    press(page, "What was read", "tab")
    page.get_by_label("Event that is a condition").fill("c")
    press(page, "Make it a condition")
    expect(page.get_by_role("heading", name="1 condition")).to_be_visible()


def test_a_file_that_is_no_input_can_be_skipped(page):
    drop(page, {"notes.txt": "Dear all\n", STEERING.name: STEERING.read_bytes()})
    expect(page.locator("#refusal")).to_contain_text("notes.txt, line 1")
    page.get_by_label("Read notes.txt as").select_option("skip")
    has_cost(page, 300)


def test_a_study_file_that_names_a_file_on_disk_is_refused(page):
    drop(page, {"study.toml": f"inputs = ['{STEERING.as_posix()}']\n"})
    expect(page.locator("#refusal")).to_contain_text("not among the files")


def test_a_file_over_the_limit_is_refused(page, monkeypatch):
    from apportion_plugins.page import routes

    monkeypatch.setattr(routes, "LIMITS", routes.LIMITS._replace(file_bytes=5))
    drop(page, {"large.csv": "0123456789"})
    expect(page.get_by_role("alert")).to_contain_text(
        "large.csv: the file is larger than the limit"
    )


def test_the_browser_is_refused_without_the_token_or_from_another_origin(page):
    start, token = page.url.split("?token=")
    other = page.context.new_page()
    assert other.goto(start).status == 403
    for header in ({"Origin": "http://site.example"}, {"Host": "site.example"}):
        assert page.request.post(f"{start}{token}/api/undo", headers=header).status == 403


def test_markup_in_names_stays_text(page):
    name, hazard = "<img src=x onerror=alert(1)>", "<b>__proto__</b>"
    drop(
        page,
        {
            "<i>g.csv": f"Gate,Type,ASIL,Input 1,Input 2\n{hazard},AND,D,{name},constructor\n",
            "e.csv": f"Element,Description,<u>Maker\n{name},<script>alert(2)</script>,<s>x\n",
        },
    )
    has_cost(page, 40)
    expect(page.locator(".question").first).to_contain_text("<u>Maker")
    expect(page.locator("#body :is(img, script, b, i, u, s)")).to_have_count(0)
    press(page, "Hazards", "tab")
    node(page, name).click()
    expect(page.locator("#element")).to_contain_text("<script>alert(2)</script>")
    for tab in ("Hazards", "Allocation", "Independence", "What was read"):
        press(page, tab, "tab")
        expect(page.locator("#view")).to_contain_text(hazard if tab == "What was read" else name)
        expect(page.locator("#body :is(img, script, b, i, u, s)")).to_have_count(0)


def test_the_tree_folds_searches_zooms_and_pans(page):
    press(page, "Steer-by-wire")
    has_cost(page, 300)
    node(page, "G-20").click()
    expect(node(page, "E-09")).to_have_count(0)
    page.get_by_label("Search the tree").fill("battery")
    expect(page.locator(".node.found")).to_contain_text("E-09")
    expect(node(page, "E-09")).to_be_in_viewport()
    before = node(page, "E-09").bounding_box()
    press(page, "Zoom in")
    zoomed = node(page, "E-09").bounding_box()
    assert zoomed["width"] == pytest.approx(1.25 * before["width"], 0.01)
    page.mouse.move(zoomed["x"] + 5, zoomed["y"] + 5)
    page.mouse.down()
    page.mouse.move(zoomed["x"] + 65, zoomed["y"] + 5, steps=3)
    page.mouse.up()
    assert node(page, "E-09").bounding_box()["x"] == pytest.approx(zoomed["x"] + 60, abs=1)
    expect(page.locator("#element")).to_have_count(0)


def test_by_keyboard_alone(page):
    def tab_to(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if text in page.evaluate("document.activeElement.textContent"):
                return
        pytest.fail(f"Tab does not reach {text}")

    tab_to("Steer-by-wire")
    page.keyboard.press("Enter")
    has_cost(page, 300)
    expect(node(page, "SG-1")).to_be_visible()
    tab_to("Loss of steering")
    for key in ("ArrowDown", "ArrowRight", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#element h2")).to_contain_text("E-04")
    tab_to("ASIL B")
    for key in ("ArrowUp", "Tab", "Enter"):
        page.keyboard.press(key)
    has_cost(page, 330)
    expect(page.get_by_role("button", name="Apply")).to_be_focused()
    page.keyboard.press("Control+z")
    has_cost(page, 300)


def test_cut_sets_costs_and_the_table(page):
    drop(page, {"a.csv": "Hazard,ASIL,Event 1,Event 2\nH,D,pump,valve\nH,D,pedal,\n"})
    has_cost(page, 90)
    page.get_by_label("Search the cut sets").fill("val")
    expect(page.locator("li.set")).to_have_text(["pump B(D)valve B(D)"])
    press(page, "pump")
    page.get_by_label("Cost at B").fill("")
    page.get_by_label("Cost at D").fill("1")
    page.keyboard.press("Enter")
    has_cost(page, 51)
    press(page, "Allocation", "tab")
    press(page, "Cost")
    expect(page.locator("tbody .link")).to_have_text(["valve", "pump", "pedal"])
    page.get_by_label("Show").select_option("moved")
    page.get_by_label("Filter the elements").fill("p")
    expect(page.locator("tbody .link")).to_have_text(["pump"])
