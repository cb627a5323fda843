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
    for catalogue in (
        found.importers,
        found.exporters,
        found.solvers,
        found.enumerators,
        found.commands,
        found.analyses,
    ):
        rows += [
            (catalogue.kind, v.name, catalogue.providers[v.name], v.description) for v in catalogue
        ]
    print_table(("Kind", "Name", "Plugin", "What it does"), rows)
    return 0
