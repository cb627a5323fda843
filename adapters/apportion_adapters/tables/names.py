"""Cells that stand where an event's name should, but are none. They would fake a redundancy."""

from __future__ import annotations

from collections.abc import Collection

from apportion_adapters.tables.table import unreadable

_FILLERS = ("none", "null", "nan", "tbd", "tbc", "?", "true", "false", "...", "\u2026")


def false_name(names: Collection[str]) -> tuple[str, str] | None:
    """One of these that cannot be meant as an event, and why."""
    for name in sorted(names):
        if fault := unreadable(name):
            return name, fault
        # A formula that points at an empty cell shows 0.
        is_filler = name == "0" and sum(map(str.isdecimal, names)) == 1
        if is_filler or name.casefold() in _FILLERS:
            return name, f"'{name}' looks like a filler or a constant, not an event; clear the cell"
        if name.startswith(("NOT ", "\u00ac", "~")):
            return name, f"'{name}' looks negated; list only the failed events, or use a NOT gate"
    return None
