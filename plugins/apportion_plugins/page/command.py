"""Starting the server, and ending it."""

from __future__ import annotations

import sys
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress

from apportion.sdk import Inputs, options_in, say
from apportion_plugins.page.plan import Plan
from apportion_plugins.page.server import Server
from apportion_plugins.page.workspace import Workspace


def run(arguments: Namespace) -> int:
    """Serve the page until Ctrl-C."""
    workspace = Workspace(Plan(Inputs.named(arguments.inputs, **options_in(arguments))))
    with Server(workspace, arguments.port) as server:
        say(server.address)
        sys.stdout.flush()
        say("Open this address in a browser on this computer. Ctrl-C ends it.", aside=True)
        if not arguments.no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        _wait_for_interrupt()
        if workspace.has_unsaved_choices and sys.stdin and sys.stdin.isatty():
            say("Your choices are not saved. Download them, then press Ctrl-C again.", aside=True)
            _wait_for_interrupt()
    return 0


def _wait_for_interrupt() -> None:
    with suppress(KeyboardInterrupt):
        while True:
            time.sleep(0.5)
