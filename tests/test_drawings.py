"""The report's trees, and the layout of an architecture."""

from itertools import combinations

from hypothesis import given
from lxml import etree, html

import apportion
from apportion import Description, Gate, Hazard, Study
from apportion.sdk import TreeDrawer
from conftest import SAMPLES
from random_studies import random_tree, randoms


def boxes(svg):
    """The title and the corners of each frame in a figure."""
    for frame in etree.fromstring(svg).iter("rect"):
        x, y = float(frame.get("x")), 0
        for move in frame.xpath("ancestor::g/@transform"):
            across, down = map(float, move[len("translate(") : -1].split())
            x, y = x + across, y + down
        width, height = float(frame.get("width")), float(frame.get("height"))
        yield frame.getprevious().text, (x, y, x + width, y + height)


@given(randoms)
def test_every_gate_and_event_is_drawn_and_nothing_overlaps(random):
    events = [f"e{number}" for number in range(70)]
    gates, top = random_tree(random, events, random.randint(1, 40))
    gates["wide"] = Gate("or", events[: random.randint(0, 70)], [*list(gates)[:8], top])
    study = Study(hazards=[Hazard("H", "A", gate="wide")], gates=gates, standard="asil")
    if "wide" in apportion.sdk.true_gates(
        {n: gates[n] for n in apportion.sdk.bottom_up(gates, gates)}
    ):
        return
    drawer = TreeDrawer(
        apportion.check(study, dict.fromkeys(study.model.costs, "A"), compare=False)
    )
    numbers, is_whole = drawer.add("wide", 99)
    drawn = set()
    for figure in map(drawer.draw, numbers):
        found = list(boxes(figure.svg))
        drawn |= {title for title, _ in found}
        for (_, a), (_, b) in combinations(found, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
        links = etree.fromstring(figure.svg).xpath("//a/@href")
        assert all(int(link[2:]) in numbers for link in links)
    assert is_whole and drawn >= {top, *gates, *study.model.costs}


def test_the_report_shows_words_marks_and_alternatives(cli, solved, monkeypatch):
    text = "<b>]]></svg>& ü"
    study = Study(
        hazards=[Hazard("H", "A", gate="T")],
        gates={"T": Gate("and", ["x", "y"])},
        descriptions=[Description("event", "x", text), Description("gate", "T", text)],
        header=apportion.Header(project='"</style>'),
        standard="dal",
        dal_rule="option1",
    )
    apportion.export(apportion.solve(study), "r.html")
    page = html.parse("r.html").getroot()
    (figure,) = page.xpath("//figure[@id='T1']/svg")
    assert figure.xpath(".//text/text()").count(text) == 2 and " open" in figure.text_content()
    assert '"</style>' in page.xpath("//table[@class='form']")[0].text_content()
    for words in ("Another allocation costs the same", "Signature", " with "):
        assert words in page.text_content()
    monkeypatch.setattr("apportion_adapters.outputs.report.page._MOST_FIGURES_OF_ONE", 1)
    solved(SAMPLES / "braking" / "hbsm2.csv", "-o", "r.html")
    assert "The rest of this tree is not drawn" in html.parse("r.html").getroot().text_content()


def test_the_channels_of_an_architecture_do_not_interleave(cli):
    model = SAMPLES / "architecture" / "two-blocks.toml"
    assert cli("arch", "connect", model, "c", "-o", "one.toml").code == 0
    assert cli("arch", "draw", "one.toml", "-o", "one.svg").code == 0
    frames = etree.parse("one.svg").xpath("//*[@rx='10']")
    (left, width), (right, _) = sorted((int(f.get("x")), int(f.get("width"))) for f in frames)
    assert left + width <= right
