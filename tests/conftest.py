import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import apportion
from apportion import sdk
from apportion.cli import main
from apportion.hooks.registry import registry

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"

settings.register_profile(
    "seeded",
    derandomize="EXAMPLES" not in os.environ,
    max_examples=int(os.environ.get("EXAMPLES", "100")),
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ["APPORTION_DEBUG"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"a skip fails in CI: {report.longrepr}"
    return report


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Exit code 2, and an error that holds all the words."""
        assert self.code == 2, self
        error = self.err[self.err.index("error:") :]
        return all(word in error for word in words) or pytest.fail(f"{words} not in {error}")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def solved(cli):
    """The JSON of a solve that succeeds."""

    def run(*arguments):
        done = cli("solve", *arguments, "--json")
        assert done.code == 0, done
        return done.json

    return run


@pytest.fixture
def write(tmp_path):
    def run(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return run


@pytest.fixture
def register():
    """Adds a plugin that offers one value, for the length of a test."""

    def add(hook, value):
        sdk.register(
            type("Plugin", (), {hook: apportion.hookimpl(lambda _self: [value])})(), "test"
        )

    yield add
    registry.cache_clear()


@pytest.fixture(scope="session")
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs other tools' files in ../shared/data")
    return folder


def program(name):
    return shutil.which(name) or pytest.skip(f"needs the program {name}")
