"""Telling the header of a table that a plugin defines."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.sdk import TableShape, analyses
from apportion_adapters.formats.tables.titles import word_of


def shapes() -> list[TableShape]:
    """The tables of all installed analyses."""
    return [shape for analysis in analyses() for shape in analysis.tables]


def columns_of(titles: Sequence[str], shape: TableShape) -> dict[str, int]:
    """Where a header has each of a shape's titles, in its first spelling that is there."""
    words = list(map(word_of, titles))
    found = {}
    for title, others in shape.columns.items():
        if spellings := [own for own in map(word_of, (title, *others)) if own in words]:
            found[title] = words.index(spellings[0])
    return found


def shape_by_header(titles: Sequence[str]) -> str | None:
    """The kind of a table whose titles alone tell it."""
    sure = (shape for shape in shapes() if not shape.key)
    return next((own.kind for own in sure if {*own.required} <= {*columns_of(titles, own)}), None)
