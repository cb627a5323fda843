"""`apportion open`: the whole job on a page in the user's own browser.

plan.py       the files and choices that make a study; every change gives a new plan
run.py        reading and solving one plan, in the background
workspace.py  the plans so far, for undo, and what is shown of them
views.py      what the page shows, as JSON
questions.py  likewise the questions, the answers given, and a refusal
wording.py    messages that name the page's controls in place of flags
downloads.py  the files that it offers
server.py     the routes, and who may call them
static/       the page itself: plain modules, with no build step
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from apportion import hookimpl
from apportion.sdk import Command, add_study_arguments


def _configure(parser: ArgumentParser) -> None:
    add_study_arguments(parser, required=False)
    parser.add_argument("--port", type=int, default=0, metavar="N", help="default: a free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _run(arguments: Namespace) -> int:
    from apportion_plugins.page.command import run

    return run(arguments)


@hookimpl
def register_commands() -> list[Command]:
    return [Command("open", "work on a study in the browser", _configure, _run)]
