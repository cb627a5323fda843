"""The implementation table: which items each function has."""

from __future__ import annotations

from apportion import InputError, Study
from apportion.sdk import Place


def items_of(study: Study) -> dict[str, dict[str, Place]]:
    """For each function, its items and where each is stated."""
    found: dict[str, dict[str, Place]] = {}
    for kind, cells, place in study.records:
        if kind != "implementation":
            continue
        functions, items = (_names(cells.get(title, "")) for title in ("Function", "Item"))
        if not functions:
            raise InputError("this row names no function", place)
        if not items:
            raise InputError(f"function '{functions[0]}' has no item", place)
        for function in functions:
            found.setdefault(function, {}).update(dict.fromkeys(items, place))
    return found


def _names(cell: str) -> list[str]:
    return [name for part in cell.split(";") if (name := part.strip())]
