"""What Windows leaves to a program, and what a failing disk or pipe must not cost."""

import os
import resource
import signal
import subprocess
import sys
from concurrent import futures
from pathlib import Path

import pytest

from apportion.search import scheduling
from apportion.support.budget import Budget
from workbooks import CUT_SETS, book

SETS = "Hazard,ASIL,Event 1,Event 2\nH,D,制动,Öl\n"


def command(*arguments, before="", **keywords):
    code = f"{before}\nimport sys, apportion.cli\nsys.exit(apportion.cli.run())"
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords
    return subprocess.run([sys.executable, "-c", code, *map(str, arguments)], **keywords)


def test_wildcards(cli, solved, write):
    write("[a]/1.csv", SETS)
    write("[a]/2.csv", "Hazard,ASIL,Event 1\nK,A,z\n")
    write("[a]/~$2.csv", "a lock")
    assert len(solved("[a]/*.csv")["allocation"]) == 3
    assert cli("solve", "*.seq").refused("*.seq", "no file matches")


def test_redirected_output_is_utf8(write):
    done = command("solve", write("a.csv", SETS), env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "制动".encode() in done.stdout and "Öl".encode() in done.stdout


def test_no_more_than_61_processes(monkeypatch):
    def pool(workers, *_):
        raise LookupError(workers)

    monkeypatch.setattr(futures, "ProcessPoolExecutor", pool)
    with pytest.raises(LookupError, match=r"^61$"):
        scheduling._in_processes(None, [None] * 100, Budget(1), 0, 100)


@pytest.mark.parametrize("flags", [["solve"], ["cutsets", "--json"]])
def test_a_closed_pipe_is_a_plain_error_and_files_are_written(cli, write, flags):
    reading, writing = os.pipe()
    os.close(reading)
    done = command(*flags, write("a.csv", SETS), "-o", "out.csv", stdout=writing)
    os.close(writing)
    assert done.stderr.endswith(b"error: the output is incomplete: the pipe was closed\n")
    assert done.returncode == 2 and Path("out.csv").exists()


def test_a_full_disk_is_a_plain_error(cli):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

    before = Path(book(Logic=CUT_SETS)).read_bytes()
    with open("log", "w") as log:
        done = command("solve", "in.xlsx", "-o", "in.xlsx", stdout=log, preexec_fn=little_room)
    errors = done.stderr.decode().splitlines()
    assert done.returncode == 2 and errors == [
        "error: in.xlsx: cannot write it, and nothing was changed: File too large",
        "error: the output is incomplete: File too large",
    ]
    assert Path("in.xlsx").read_bytes() == before and sorted(os.listdir()) == ["in.xlsx", "log"]


def test_a_target_that_is_read_only_or_open_stays(cli, write):
    before = Path(book(Logic=CUT_SETS)).read_bytes()
    Path("in.xlsx").chmod(0o444)
    assert cli("solve", "in.xlsx", "-o", "in.xlsx").refused("read-only")
    Path("in.xlsx").chmod(0o644)
    write("~$in.xlsx", "")
    assert cli("solve", "in.xlsx", "-o", "in.xlsx").refused("open in another program")
    assert Path("in.xlsx").read_bytes() == before and len(os.listdir()) == 2


def test_being_killed_while_writing_leaves_the_old_file(cli):
    before = Path(book(Logic=CUT_SETS)).read_bytes()
    kill = "import os\nos.fsync = lambda _: os.kill(os.getpid(), 9)"
    assert command("solve", "in.xlsx", "-o", "in.xlsx", before=kill).returncode == -9
    assert Path("in.xlsx").read_bytes() == before
