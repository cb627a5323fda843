"""Levels and risk classes as cells hold them: "ASIL-D", "II - Hazardous", "S3 (fatal)"."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from apportion.sdk import RiskFactor, Standard

_PARTS = re.compile(r"\s[-\u2013\u2014]\s|[()\[\]:\n\uff08\uff09]")


def level_in(cell: str, standard: Standard) -> str | None:
    """The part of a cell that is a level of this standard, if it holds just one."""
    if standard.rank(cell) is not None:
        return cell
    parts = [part.strip() for part in _PARTS.split(cell) if part.strip()]
    levels = [part for part in parts if standard.rank(part) is not None and not part.isdecimal()]
    others = [word for part in parts if part not in levels for word in re.findall(r"\w+", part)]
    # Words that explain a level must not hide a second one, as in "B (was ASIL D)".
    hidden = any(word in standard.levels or word.casefold() in standard.classes for word in others)
    if hidden or len(set(map(standard.rank, levels))) != 1:
        return None
    return levels[0] if levels[0] == parts[0] or standard.named_in(levels[0]) else None


def rank_in(cell: str, standard: Standard) -> int | None:
    """The rank of the level that a cell holds. A bare number is too common to count as one."""
    level = None if cell.isdecimal() or len(cell) > 80 else level_in(cell, standard)
    return None if level is None else standard.rank(level)


def mostly_levels(cells: Collection[str], standards: Iterable[Standard]) -> bool:
    """Whether half or more of these are levels of one standard."""
    counts = (sum(rank_in(cell, own) is not None for cell in cells) for own in standards)
    return bool(cells) and 2 * max(counts, default=0) >= len(cells)


def class_in(cell: str, factor: RiskFactor) -> int | None:
    """The class that a cell states, even if it is past the highest. Of "S1/S2", the higher."""
    letter = re.escape(factor.letter)
    if bare := re.fullmatch(r"(\d)(\s*[-\u2013\u2014:(].*\w.*)?", cell, re.DOTALL):
        return None if re.match(r"\d\s*[-\u2013]\s*\d", cell) else int(bare[1])
    leading = re.match(
        rf"(?i){letter}\s?\d(\s*([-/,\u2013\u2192]|to|or|->)\s*{letter}?\d\b)*(?!\d)", cell
    )
    found = re.findall(r"\d", leading[0]) if leading else re.findall(rf"\b{letter}(\d)\b", cell)
    return max(map(int, found), default=None)
