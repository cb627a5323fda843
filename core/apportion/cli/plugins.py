"""`plugins`."""

from __future__ import annotations

from argparse import Namespace

from apportion.hooks.registry import registry
from apportion.render.terminal import print_table


def run_plugins(_arguments: Namespace) -> int:
    found = registry()
    rows = [
        ("standard", s.name, found.standards.providers[s.name], s.title) for s in found.standards
    ]
    for shelf in (
        found.importers,
        found.exporters,
        found.solvers,
        found.enumerators,
        found.commands,
    ):
        rows += [(shelf.kind, v.name, shelf.providers[v.name], v.description) for v in shelf]
    print_table(("Kind", "Name", "Plugin", "What it does"), rows)
    return 0
