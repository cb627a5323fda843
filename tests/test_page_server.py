"""`apportion open`, through its routes: who may call them, and what they do with bad input."""

import http.client
import io
import json
import socket
import subprocess
import sys
import threading
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode, urlsplit

import pytest

import apportion
from apportion import sdk
from apportion.hooks.registry import registry
from apportion_plugins.page import samples
from apportion_plugins.page.plan import Plan
from apportion_plugins.page.server import Server
from apportion_plugins.page.workspace import Workspace
from asking_plugin import IMPORTER, LAMP, LAMP_AND_HORN
from conftest import SAMPLES

SETS = "Hazard,ASIL,Event 1,Event 2\nH,D,a,b\nI,B,c,\n"


class Client:
    def __init__(self, address):
        parts = urlsplit(address)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")

    def raw(self, path, method="GET", body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
        response = connection.getresponse()
        return response.status, response.read()

    def get(self, route, **query):
        status, data = self.raw(f"/{self.token}/api/{route}?{urlencode(query)}")
        assert status == 200, data
        return data if route == "download" else json.loads(data)

    def post(self, route, **body):
        path = f"/{self.token}/api/{route}"
        return self.raw(path, "POST", json.dumps(body), Content_Type="application/json")

    def upload(self, files):
        part = '--X-X\r\nContent-Disposition: form-data; name="file"; filename="{}"\r\n\r\n'
        body = b"".join(
            part.format(name).encode() + (own.encode() if isinstance(own, str) else own) + b"\r\n"
            for name, own in files.items()
        )
        kind = "multipart/form-data; boundary=X-X"
        return self.raw(f"/{self.token}/api/files", "POST", body + b"--X-X--", Content_Type=kind)

    def settled(self):
        while (state := self.get("state"))["phase"] != "done":
            self.get("progress", seen=state["version"])
        return state

    def drop(self, files):
        assert self.upload(files)[0] == 200
        return self.settled()

    def change(self, route, **body):
        assert (answer := self.post(route, **body))[0] == 200, answer
        return self.settled()

    def reply(self, question, position, reason=""):
        answer = question["answers"][position]
        words = {"question": question["text"], "answer": answer["text"], "reason": reason}
        return self.change("reply", id=question["id"], settings=answer["settings"], **words)

    def download(self, exporter):
        offer = next(own for own in self.settled()["downloads"] if own["exporter"] == exporter)
        Path(offer["name"]).write_bytes(self.get("download", exporter=exporter, name=offer["name"]))
        return offer["name"]


def levels(state):
    return {own["name"]: state["standard"]["levels"][own["rank"]] for own in state["elements"]}


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Server(Workspace(Plan(sdk.Inputs()))) as server:
        yield Client(server.address)


@pytest.fixture
def with_solver():
    def register(solve):
        solvers = [sdk.Solver("own", "for a test", solve, depth="none")]
        sdk.register(SimpleNamespace(register_solvers=apportion.hookimpl(lambda: solvers)), "own")

    yield register
    registry.cache_clear()


def test_the_command_prints_its_address_first_and_solves_its_inputs():
    command = [sys.executable, "-m", "apportion", "open", "--no-browser", "--port=0"]
    command += [SAMPLES / "display" / "study.toml", "--costs=linear"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert Client(address).settled()["result"]["cost"] == "140"
        finally:
            process.kill()


def test_it_listens_on_loopback_only():
    with Server(Workspace(Plan(sdk.Inputs()))) as server:
        assert server._server.socket.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_and_a_missing_input_are_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert cli("open", "--no-browser", "--port", taken.getsockname()[1]).refused("--port")
    assert cli("open", "--no-browser", "none.csv").refused("none.csv")


def test_every_request_needs_the_token(page):
    assert (
        page.raw(f"/?token={page.token}")[0] == page.raw(f"/{page.token}/static/app.js")[0] == 200
    )
    for path in ("/", "/?token=", "/?token=x", "/x/api/state", "/api/state", "/static/app.js"):
        assert page.raw(path)[0] == 403, path
    assert page.raw("/x/api/undo", "POST")[0] == page.raw("/?token=%C3%A9")[0] == 403


def test_a_foreign_host_or_origin_is_refused(page):
    path, own = f"/{page.token}/api/state", f"127.0.0.1:{page.port}"
    assert page.raw(path, Origin=f"http://{own}")[0] == 200
    assert page.raw(path, Host=f"localhost:{page.port}")[0] == 200
    for headers in (
        {"Host": f"site.example:{page.port}"},
        {"Host": "site.example", "Origin": "http://site.example"},
        {"Origin": "http://site.example"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{page.port + 1}"},
    ):
        assert page.raw(path, **headers)[0] == 403, headers


@pytest.mark.parametrize("key", ["inputs", "baseline", "standard"])
@pytest.mark.parametrize("how", ["whole", "relative", "pattern"])
def test_an_uploaded_study_file_reads_nothing_from_disk(page, write, key, how):
    content = (SAMPLES / "standard" / "six-levels.toml").read_text() if key == "standard" else SETS
    path = write("private.txt", content)
    named = {"whole": path.as_posix(), "relative": "./private.txt", "pattern": "./priv*.txt"}[how]
    state = page.drop({"a.csv": SETS, "study.toml": f"{key} = '{named}'\n"})
    assert "not among the files" in state["refusal"]["message"] and state["result"] is None


def test_an_upload_writes_nothing(page, tmp_path):
    study = f"inputs = ['a.csv']\noutput = ['{tmp_path.as_posix()}/out.csv', 'out.html']\n"
    state = page.drop({"../../a.csv": SETS, "study.toml": study})
    assert state["files"] == ["a.csv", "study.toml"] and state["result"]["cost"] == "60"
    assert page.post("option", name="output", value="out.csv")[0] == 400
    assert page.post("option", name="baseline", value="a.csv")[0] == 400
    assert page.raw(f"/{page.token}/api/download?exporter=csv&name=../out.csv")[0] == 400
    page.get("download", exporter="xlsx", name="a-allocated.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_a_standard_cannot_be_set_to_a_file(page):
    page.drop({"a.csv": (SAMPLES / "standard" / "press.csv").read_text()})
    state = page.change("option", name="standard", value=str(SAMPLES / "standard/six-levels.toml"))
    assert "unknown standard" in state["refusal"]["message"]


def test_uploads_have_the_size_limits(page, monkeypatch):
    monkeypatch.setattr("apportion_plugins.page.routes.LIMITS", sdk.LIMITS._replace(file_bytes=20))
    status, answer = page.upload({"a.csv": SETS})
    assert status == 400 and b"a.csv: the file is larger than the limit" in answer
    too_long, kind = str(sdk.LIMITS.unpacked_bytes + 1), "multipart/form-data; boundary=X"
    path = f"/{page.token}/api/files"
    assert page.raw(path, "POST", b"", Content_Length=too_long, Content_Type=kind)[0] == 413
    assert page.settled()["files"] == []


@pytest.mark.parametrize(
    "content", [b"", b"\0\1\2", b"PK\3\4 cut short", b"<opsa-mef><define-gate", b"inputs = ["]
)
def test_a_bad_file_is_refused_at_its_name_and_can_be_taken_out(page, content):
    state = page.drop({"a.csv": SETS, "bad.xlsx": content})
    assert state["refusal"]["file"] == "bad.xlsx" and state["elements"] == []
    assert page.change("remove", kind="file", key="bad.xlsx")["result"]["cost"] == "60"


def test_bad_requests_change_nothing(page):
    page.drop({"a.csv": SETS})
    assert page.post("option", name="seed", value="many")[0] == 400
    assert page.post("limit", element="a", relation="!", level="B")[0] == 400
    assert page.post("limit", element=[])[0] == 400
    claim = page.settled()["claims"][0]
    assert page.post("review", id=claim["id"], status="confirmed", sides=[["a"], ["c"]])[0] == 400
    for settings in ([], "seed", [["seed"]], [["seed", 1]], [["seed", "many"]], [["output", "x"]]):
        assert page.post("reply", id="any", settings=settings)[0] == 400
    assert page.upload({"z.gz": b"\x1f\x8b no"})[0] == 400
    assert page.settled()["choices"] == []


def test_a_solver_that_fails_leaves_the_page_working(page, with_solver):
    with_solver(lambda *_: 1 / 0)
    page.drop({"a.csv": SETS})
    state = page.change("option", name="solver", value="own")
    assert "ZeroDivisionError" in state["refusal"]["message"] and state["result"] is None
    assert page.change("undo")["result"]["cost"] == "60"


def test_a_long_solve_shows_how_it_stands_and_stops_with_its_best(page, with_solver):
    running = threading.Event()

    def solve(problem, budget, _seed):
        budget.report_bounds(problem.cost(problem.ceiling), 1)
        running.set()
        while not budget.spent:
            time.sleep(0.01)
        return sdk.Outcome(problem.ceiling)

    with_solver(solve)
    page.drop({"a.csv": "Hazard,ASIL,Event 1,Event 2\nH,D,a,b\n"})
    page.post("option", name="solver", value="own")
    assert running.wait(30) and page.get("progress")["message"] == "solving: cost 100, bound 1"
    result = page.change("stop")["result"]
    assert (result["status"], result["valid"]) == ("feasible", True)


def test_a_conflict_names_the_choices_that_clash(page):
    page.drop({"a.csv": SETS})
    page.change("limit", element="c", relation="=", level="ASIL C")
    page.change("limit", element="a", relation="<=", level="ASIL B")
    state = page.change("couple", first="a", second="b")
    clashing = [part["choice"] for part in state["result"]["conflict"] if part["choice"]]
    assert sorted(own["text"] for own in clashing) == [
        "a and b are not independent",
        "a is at most ASIL B",
    ]
    assert not any("rank" in element for element in state["elements"])
    assert page.change("remove", **clashing[0])["result"]["valid"]


def test_one_level_lower_is_priced_despite_the_elements_own_pin(page):
    page.drop({"a.csv": SETS})
    page.change("limit", element="a", relation="=", level="ASIL B")
    lower = page.get("lower", element="a")
    assert (lower["change"], lower["moves"]) == ("+10", [["b", "B", "C"]])
    assert page.get("reason", element="a")["cut_sets"] == [{"hazard": "H", "events": ["a", "b"]}]


@pytest.mark.parametrize("sample", samples.SAMPLES)
def test_each_download_with_choices_solves_to_what_the_page_shows(page, solved, cli, sample):
    state = page.change("start", sample=sample)
    first, *_, last = (own["name"] for own in state["elements"])
    page.change("limit", element=first, relation="=", level=state["standard"]["labelled"][4])
    state = page.change("option", name="own_costs", value=f"{last}=0,-,7,7.5,300")
    for status in ("rejected", "confirmed"):
        claim = state["claims"][0]
        state = page.change("review", **claim | {"status": status, "evidence": "=DFA-7"})
    assert [own["status"] for own in state["claims"] if own["review"]] == ["confirmed", "rejected"]
    assert state["unsaved"]
    zipfile.ZipFile(page.download("study")).extractall("study")
    assert not page.settled()["unsaved"]
    for given in ("study/study.toml", page.download("xlsx")):
        result = solved(given, "--claims")
        assert (str(result["cost"]), result["allocation"]) == (
            state["result"]["cost"],
            levels(state),
        )
        assert [own["status"] for own in result["decompositions"]].count("confirmed") == 1
    assert cli("verify", page.download("evidence")).code == 0

    page.change("start")
    again = page.drop({own.name: own.read_bytes() for own in Path("study").rglob("*.*")})
    assert levels(again) == levels(state)
    assert page.change("limit", element=last, relation=">=", level="A")["refusal"] is None


def test_a_named_input_is_written_back_as_a_download_only(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    before = (SAMPLES / "faulttree-plus" / "synthetic-steering.xml").read_bytes()
    path = write("in/tree.xml", before)
    with Server(Workspace(Plan(sdk.Inputs.named([path], target="ASIL D")))) as server:
        assert b"ASIL " in Path(Client(server.address).download("xml")).read_bytes()
    assert path.read_bytes() == before != Path("tree.xml").read_bytes()


def test_a_study_file_finds_its_standard_and_baseline_among_the_uploads(page):
    files = {own.name: own.read_bytes() for own in (SAMPLES / "standard").iterdir()}
    page.drop(files)
    files["old.csv"] = Path(page.download("csv")).read_bytes()
    files["study.toml"] = "standard = 'rules/six-levels.toml'\nbaseline = 'old.csv'\n"
    assert page.drop(files)["result"]["valid"]
    names = zipfile.ZipFile(io.BytesIO(Path(page.download("study")).read_bytes())).namelist()
    assert sorted(names)[:2] == ["baseline/old.csv", "inputs/press.csv"]


def test_answers_are_kept_in_each_download(page, register, solved, cli):
    register("register_importers", IMPORTER)
    (blocking,) = page.drop({"s.txt": LAMP_AND_HORN + "blocking"})["questions"]
    lamp, horn = page.reply(blocking, 0)["questions"]
    page.reply(lamp, 0)
    state = page.reply(horn, -1, "a=b, says DFA-7")
    assert (levels(state)["Lamp"], state["questions"], state["unsaved"]) == ("D", [], True)
    zipfile.ZipFile(page.download("study")).extractall("study")
    for given in ("study/study.toml", page.download("xlsx")):
        result = solved(given)
        assert (result["allocation"], result["questions"]) == (levels(state), [])
        options = apportion.load(given).options
        assert (options["accept"], options["project"]) == (
            {horn["id"]: "a=b, says DFA-7"},
            "Brakes",
        )
    assert cli("verify", page.download("evidence"), "--strict").code == 0

    page.change("start")
    again = page.drop({own.name: own.read_bytes() for own in Path("study").rglob("*.*")})
    assert [(row["answer"], row["reason"], row["choice"]) for row in again["answers_given"]] == [
        ("Accepted", "a=b, says DFA-7", None),
        ("brakes", "", None),
    ]


def test_the_latest_choice_wins_over_an_answer(page, register):
    register("register_importers", IMPORTER)
    lamp, _ = page.drop({"s.txt": LAMP_AND_HORN})["questions"]
    page.reply(lamp, -1)
    state = page.reply(lamp, 0)
    assert (levels(state)["Lamp"], len(state["answers_given"])) == ("D", 1)
    assert page.change("option", name="read", value="Horn=warns")["replies"]
    state = page.change("option", name="read", value="Lamp=warns")
    assert (levels(state)["Lamp"], state["replies"]) == ("A", {})
    state = page.change("remove", kind="read", key="Lamp")
    assert [question["text"] for question in state["questions"]] == [LAMP]


def test_messages_name_controls_and_no_flags(page):
    state = page.drop({"a.csv": "Hazard,Event 1,Event 2\nH,a.x,a.y\n"})
    while state["refusal"]:
        assert "--" not in json.dumps([state["refusal"], state["questions"]])
        state = page.reply(state["questions"][-1], 0)
    assert "Settings \u203a By component" in " ".join(state["warnings"])
    assert "--" not in json.dumps([state["warnings"], state["reading"]])


def test_a_confirmed_claim_is_open_again_when_its_sides_share_more(page):
    parts = "Element,Supplier,Component\na,Acme,Left\nb,Acme,{}\n"
    (claim,) = page.drop({"a.csv": SETS, "parts.csv": parts.format("Right")})["claims"]
    state = page.change("review", **claim | {"status": "confirmed"})
    assert state["verdict"] == {"text": "Valid", "colour": "green", "is_provisional": False}
    state = page.drop({"parts.csv": parts.format("Left")})
    assert (state["claims"][0]["status"], state["verdict"]["colour"]) == ("open", "amber")


def test_a_table_is_named_as_its_options_name_it(page, register):
    def read(sources, draft):
        draft.hazards.append(apportion.Hazard("H", "ASIL A", [["a"]]))
        for detail in ("", "Logic#2"):
            draft.tables.append(sdk.TableUse(sdk.Place(sources[0].name, 1, "Logic", detail), "x"))

    importer = sdk.Importer("two", "", lambda source: source.head == "two", read)
    register("register_importers", importer)
    tables = page.drop({"a.txt": "two"})["reading"]["tables"]
    assert [table["name"] for table in tables] == ["Logic", "Logic#2"]


def test_the_samples_are_those_of_the_project():
    for sample in samples.SAMPLES.values():
        for source in sample.inputs().sources:
            assert source.data in [path.read_bytes() for path in SAMPLES.rglob(source.name)]


def test_each_file_has_its_type_whatever_the_registry_says(page, monkeypatch):
    types = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
    types[".html"] = "text/html"
    monkeypatch.setattr("mimetypes.guess_type", lambda *_, **__: ("text/plain", None))
    files = list(Path(samples.__file__).parent.with_name("static").iterdir())
    assert {file.suffix for file in files} == types.keys()
    for file in files:
        connection = http.client.HTTPConnection("127.0.0.1", page.port, timeout=60)
        connection.request("GET", f"/{page.token}/static/{file.name}")
        assert connection.getresponse().headers.get_content_type() == types[file.suffix], file
        connection.close()
