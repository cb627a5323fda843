"""Running the trials, and recording when, where and with what outcome."""

from __future__ import annotations

import platform
import re
import tempfile
from argparse import Namespace
from datetime import datetime
from importlib.metadata import requires
from pathlib import Path
from typing import Any

from apportion import __version__
from apportion.sdk import check_writable, print_json, progress, say, write_file
from apportion_adapters.formats.json_result import as_bytes
from apportion_adapters.helpers.libraries import installed_version
from apportion_adapters.helpers.versions import FORMAT_VERSION
from apportion_adapters.outputs.selftest.trials import TRIALS, Trial

_LIMIT = "This shows that the installation works on these cases. It does not qualify the tool."


def run(arguments: Namespace) -> int:
    """Write and print the record. The exit code is 1 if a trial fails."""
    now = datetime.now().astimezone()
    path = Path(arguments.output or f"apportion-selftest-{now:%Y-%m-%d}.txt")
    check_writable(path)
    needs = (
        re.split(r"[^\w.-]", own)[0] for own in requires("apportion") or () if "extra" not in own
    )
    outcomes = list(map(_outcome, TRIALS))
    record: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "passed": all(own["passed"] for own in outcomes),
        "date": now.isoformat(timespec="seconds"),
        "system": platform.platform(),
        "versions": {"apportion": __version__, "python": platform.python_version()}
        | {name: installed_version(name) for name in needs},
        "trials": outcomes,
        "note": _LIMIT,
    }
    text = _text(record)
    print_json(record) if arguments.json else say(text)
    write_file(path, as_bytes(record) if path.suffix.lower() == ".json" else f"{text}\n".encode())
    say(f"wrote {path}", aside=True)
    return 0 if record["passed"] else 1


def _outcome(trial: Trial) -> dict[str, Any]:
    progress(trial.title)
    with tempfile.TemporaryDirectory() as folder:
        try:
            found = trial.run(Path(folder))
        except Exception as error:  # a trial that breaks down has failed, and the others go on
            found = f"{type(error).__name__}: {error}"
    return {"kind": trial.kind, "title": trial.title, "passed": found == trial.expected} | {
        "expected": trial.expected,
        "found": found,
    }


def _text(record: dict[str, Any]) -> str:
    versions = ", ".join(f"{name} {own}" for name, own in record["versions"].items())
    lines = [f"apportion self-test, format version {FORMAT_VERSION}", f"Date: {record['date']}"]
    lines += [f"System: {record['system']}", f"Versions: {versions}", ""]
    for own in record["trials"]:
        outcome = (
            own["found"] if own["passed"] else f"{own['found']}, where {own['expected']} is right"
        )
        lines.append(
            f"{'pass' if own['passed'] else 'FAIL'}  {own['kind']}: {own['title']}: {outcome}"
        )
    passed = sum(own["passed"] for own in record["trials"])
    verdict = (
        f"{'PASSED' if record['passed'] else 'FAILED'}: {passed} of {len(record['trials'])} trials."
    )
    return "\n".join([*lines, "", verdict, _LIMIT])
