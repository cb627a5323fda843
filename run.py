"""Run apportion from this checkout with nothing but Python. The first run sets up .venv.

python run.py solve samples/braking/hbsm1.csv
python run.py --test
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PACKAGES = [ROOT / name for name in ("core", "adapters", "plugins")]


def set_up(extras):
    """Install the checkout, unless that was done for this pyproject.toml already."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()[:12]
    stamp = ENVIRONMENT / f"installed-{digest}{extras}"
    if stamp.exists():
        return
    print("setting up .venv", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    install = ["-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", f"{ROOT}{extras}"]
    for step in (install, ["-m", "compileall", "-q", *PACKAGES]):
        if subprocess.call([PYTHON, *step], stdout=sys.stderr):
            sys.exit("the set-up failed; see the messages above")
    stamp.touch()


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("apportion needs Python 3.11 or later")
    testing = arguments[:1] == ["--test"]
    set_up("[test]" if testing else "")
    command = (
        ["pytest", "-q", "-n", "auto", *arguments[1:]] if testing else ["apportion", *arguments]
    )
    with subprocess.Popen([PYTHON, "-m", *command], cwd=ROOT if testing else None) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the command to handle
        return process.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
