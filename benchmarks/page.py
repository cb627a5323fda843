"""`apportion open` in Chromium: how soon the page answers."""

import shutil
import subprocess
import time
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import sync_playwright

from harness import APPORTION, BRAKING, report, run, vehicle


@contextmanager
def opened(*arguments):
    """The page, and the seconds from the start of the command until it shows a tree and a cost."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, start = browser.new_page(), time.perf_counter()
        command = [*APPORTION, "open", "--no-browser", *map(str, arguments)]
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        try:
            page.goto(server.stdout.readline().decode())
            page.wait_for_selector("#cost")
            page.wait_for_selector(".node")
            yield page, time.perf_counter() - start
        finally:
            server.kill()


def seconds_until(page, clicked, shown):
    """From a click until the page is drawn with some text in it, by the browser's own clock."""
    script = """async (target, text) => {
        const start = performance.now();
        target.click();
        const isShown = () => document.body.innerHTML.replace(/<\\/?span.*?>/g, "").includes(text);
        do await new Promise(requestAnimationFrame);
        while (!isShown() && performance.now() < start + 30000);
        return (performance.now() - start) / 1000;
    }"""
    return clicked.evaluate(script, shown)


def choose(page, element, level):
    page.get_by_role("tab", name="Allocation").click()
    page.get_by_role("button", name=element, exact=True).click()
    page.get_by_label("Level", exact=True).select_option(level)
    return page.get_by_role("button", name="Apply")


def answers(folder):
    study, pins = BRAKING / "hbsm3.csv", []
    with opened(study) as (page, _):
        for level in ("ASIL D", "ASIL A", "ASIL C", "ASIL QM", "ASIL B"):
            (folder / "pin.csv").write_text(f"Element,Fixed\nBus1.O,{level}\n")
            done = run(*APPORTION, "solve", study, folder / "pin.csv", "--json")
            apply = choose(page, "Bus1.O", level)
            page.get_by_text("Working it out").first.wait_for(state="detached")
            shown = seconds_until(page, apply, f"Bus1.O {level.removeprefix('ASIL ')}")
            assert page.inner_text("#cost") == str(done.json["cost"])
            pins.append((shown / done.seconds, shown, done.seconds))
    ratio, ours, command = median(pins)
    report("a pin on HBSM3 / solve", ratio, high=2, detail=f"{ours:.2f} s against {command:.2f} s")

    files = [*vehicle(100, 1, folder), "--by=component"]
    solving = run(*APPORTION, "solve", *files).seconds
    with opened(*files) as (page, opening):
        report("opening 100 goals / solve", opening / solving, high=2, detail=f"{opening:.1f} s")
        page.wait_for_selector("body[data-phase=done]")
        tab = {name: page.get_by_role("tab", name=name) for name in ("Haz", "Ind", "All", "What")}
        texts = {"Ind": "of 3", "All": "424 of 424", "What": "100 hazards", "Haz": "Fold all"}
        waits = [seconds_until(page, tab[name], text) for name, text in texts.items()]
        choose(page, "Bus1", "ASIL D").click()
        page.wait_for_selector("body[data-phase=solving]")
        tab["Haz"].click()
        hazard = page.locator("nav button", has_text="SG050")
        waits.append(seconds_until(page, hazard, "Fault tree of SG050"))
        assert page.get_attribute("body", "data-phase") == "solving"
    detail = f"{max(waits):.2f} s, also while it solves"
    report("slowest view of 100 goals / solve", max(waits) / solving, high=0.25, detail=detail)
