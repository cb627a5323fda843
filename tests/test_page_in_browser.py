"""`apportion open` as an engineer uses it, in Chromium."""

import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect, sync_playwright

from apportion.sdk import Inputs
from apportion_plugins.page.plan import Plan
from apportion_plugins.page.server import Server
from apportion_plugins.page.workspace import Workspace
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
    expect(page.locator(".card .verdict.bad")).to_have_text("rejected")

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


def test_refusals_are_settled_where_they_stand(page):
    drop(page, {"tree.csv": "Gate,Type,Input 1,Input 2,Imput 3\nTop,AND,a,b,rain\n"})
    refusal = page.locator(".card", has_text="tree.csv").locator("#refusal")
    expect(refusal.locator("mark")).to_contain_text("1  Gate,Type")
    press(refusal, "Column: Imput 3=input")
    press(refusal, "Standard: asil")
    refusal.get_by_label("Target Top=LEVEL").select_option("ASIL D")
    has_cost(page, 40)
    press(page, "What was read", "tab")
    page.get_by_label("Event that is a condition").fill("rain")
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
