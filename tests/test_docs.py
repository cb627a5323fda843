import re
import shlex
import shutil
from types import SimpleNamespace

import pytest
from hypothesis import given

import apportion
from apportion import sdk
from apportion.hooks.registry import registry
from brute_force import Oracle
from conftest import ROOT, SAMPLES
from random_studies import studies

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    found = (re.fullmatch(r"(?:apportion|python run\.py) ((?!--test).*)", line) for line in lines)
    # The .md exporter is the tutorial's plugin, which test_plugins.py installs.
    return [shlex.split(match[1]) for match in found if match and not match[1].endswith(".md")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda p: p.name)
def test_every_command_works(cli, page):
    shutil.copytree(SAMPLES, "samples")
    for command in commands(page):
        assert cli(*command).code == 0, command


def test_the_python_examples(cli, capsys):
    shutil.copytree(SAMPLES, "samples")
    page = ROOT / "docs" / "plugins.md"
    for code in blocks(page, "python"):
        exec(code, {})
    out = capsys.readouterr().out
    assert "optimal 380 D" in out and "cut set {pump, valve} of Loss" in out
    assert [
        name for name in sdk.__all__ if not re.search(rf"\b{name}\b", page.read_text("utf-8"))
    ] == []


@given(studies(most=4))
def test_the_example_solver_against_brute_force(study):
    example = {}
    exec(blocks(ROOT / "docs" / "plugins.md", "python")[-1], example)
    sdk.register(SimpleNamespace(register_solvers=example["register_solvers"]), "example")
    try:
        result = apportion.solve(study, solver="exhaustive")
    finally:
        registry.cache_clear()
    assert result.cost == Oracle(study).optimum() and result.status in ("optimal", "infeasible")


def test_the_example_standard(solved, write):
    own = write("own.toml", blocks(ROOT / "docs" / "standards.md", "toml")[0])
    sets = write("a.csv", "Hazard,PSL,Event 1,Event 2\nH,high,x,y\nI,outage,x,\nI,outage,y,\n")
    assert solved(sets, own)["allocation"] == dict.fromkeys("xy", "medium")


def test_the_example_architecture(cli, write):
    model = write("m.toml", blocks(ROOT / "docs" / "architecture.md", "toml")[0])
    assert cli("arch", "analyse", model, "--json").json["cost"] == 80_000 + 16 + 50_000 + 160


def test_every_link_leads_somewhere():
    for page in [*PAGES, SAMPLES / "README.md"]:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            titles = (
                re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else []
            )
            assert not anchor or anchor in [
                re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles
            ]


def test_the_example_in_the_readme(solved, write):
    result = solved(write("a.csv", blocks(ROOT / "README.md", "csv")[0]))
    assert result["allocation"] == {"Pedal": "D", "Main bus": "B", "Backup bus": "B", "Lamp": "A"}
