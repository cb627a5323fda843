"""Levels and risk classes as cells hold them: "ASIL-D", "II - Hazardous", "S3 (fatal)"."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

from apportion.sdk import Place, RiskFactor, Standard, standards
from apportion_adapters.formats.tables.asking import skip_column
from apportion_adapters.formats.tables.cells.keywords import unknown_word
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.helpers.cell_text import for_people

_PARTS = re.compile(r"\s[-\u2013\u2014]\s|[()\[\]:\n\uff08\uff09]")
_LEVEL_WORD = re.compile(r"(?i)^(?:level|niveau|nivel|livello|stufe)\s+")
_NO_CLASS = re.compile(r"hazardous (event|situation|area|material)")
_BARE_LEVEL = re.compile(
    r"(?:^|(?<![\w'])([^\W\dA-Z_]+|->|\u2192)\.? )([A-Z])(?=$|[ ,;.)](?<!^. ))"
)
_NUMBERED_THINGS = set("rev revision issue version annex appendix channel lane side sample".split())
_LONGEST_LEVEL = 80  # a longer cell is prose, whatever it starts with


@lru_cache(4096)
def level_in(cell: str, standard: Standard) -> str | None:
    """Return the part of a cell that is a level of this standard, if it holds just one."""
    if standard.rank(cell) is not None:
        return cell
    # Full-width letters, and a word such as "Level" in front, change nothing.
    plain = _LEVEL_WORD.sub("", unicodedata.normalize("NFKC", cell))
    if plain != cell and standard.rank(plain) is not None and not plain.isdecimal():
        return plain
    parts = [part.strip() for part in _PARTS.split(cell) if part.strip()]
    levels = [part for part in parts if standard.rank(part) is not None and not part.isdecimal()]
    if len(set(map(standard.rank, levels))) != 1:
        return None
    # Words that explain a level must not hide a second one, as in "B (was ASIL D)".
    explanation = " ".join(part for part in parts if part not in levels)
    level_words = {word for level in standard.levels for word in level.split()[-1:]}
    for word in re.findall(r"\w+", explanation):
        if word in level_words or word.casefold() in standard.classes:
            return None
    if any(rank != standard.rank(levels[0]) for rank in ranks_mentioned(explanation, standard)):
        return None
    return levels[0] if levels[0] == parts[0] or standard.named_in(levels[0]) else None


def read_level(
    table: Table, column: int, cell: str, place: Place, standard: Standard | None
) -> str:
    """Return the level in a cell that must hold one. Any other text is a question."""
    if standard is None:
        return unicodedata.normalize("NFKC", for_people(cell))
    if level := level_in(cell, standard):
        return level
    if any(other.named_in(cell) for other in standards()):
        return for_people(cell)  # the study is refused for naming two standards
    offers = {level: level for level in map(standard.labelled, reversed(standard.levels))}
    raise unknown_word(table, column, cell, place, "level", offers, skip_column(table, column))


def rank_in(cell: str, standard: Standard) -> int | None:
    """Return the rank of the level in a cell. A bare number is too common to count as one."""
    if cell.isdecimal() or len(cell) > _LONGEST_LEVEL:
        return None
    level = level_in(cell, standard)
    return None if level is None else standard.rank(level)


def ranks_mentioned(text: str, standard: Standard) -> list[int]:
    """Return the rank of each level or severity class in a sentence, as in "now ASIL C"."""
    mentions = _labelled_level(standard).findall(text)
    if standard.classes:
        words = re.findall(r"\w+", _NO_CLASS.sub("", text.casefold()))
        mentions += [word for word in words if word in standard.classes]
    return [rank for word in mentions if (rank := standard.rank(word)) is not None]


def bare_ranks_mentioned(text: str, standard: Standard) -> list[int]:
    """Return the rank of each level that a sentence may give with no label, as in "now C"."""
    words = (word for before, word in _BARE_LEVEL.findall(text) if before not in _NUMBERED_THINGS)
    return [
        rank
        for word in words
        if word in standard.levels and (rank := standard.rank(word)) is not None
    ]


@lru_cache(16)
def _labelled_level(standard: Standard) -> re.Pattern[str]:
    labels = "|".join(map(re.escape, (standard.label, *standard.other_labels)))
    levels = "|".join(re.escape(level.split()[-1]) for level in standard.levels)
    return re.compile(rf"(?<![A-Za-z])(?i:{labels})[\W_]*({levels})(?![A-Za-z0-9])")


def mostly_levels(cells: Collection[str], in_use: Iterable[Standard]) -> bool:
    """Tell whether half or more of these are levels of one standard."""
    counts = (sum(rank_in(cell, standard) is not None for cell in cells) for standard in in_use)
    return bool(cells) and 2 * max(counts, default=0) >= len(cells)


@lru_cache(4096)
def class_in(cell: str, factor: RiskFactor) -> int | None:
    """Return the class that a cell states, even past the highest. Of "S1/S2", the higher."""
    letter = re.escape(factor.letter)
    if bare := re.fullmatch(r"(\d)(\s*[-\u2013\u2014:(].*\w.*)?", cell, re.DOTALL):
        return None if re.match(r"\d\s*[-\u2013]\s*\d", cell) else int(bare[1])
    leading = re.match(
        rf"(?i){letter}\s?\d(\s*([-/,\u2013\u2192]|to|or|->)\s*{letter}?\d\b)*(?!\d)", cell
    )
    digits = re.findall(r"\d", leading[0]) if leading else re.findall(rf"\b{letter}(\d)\b", cell)
    return max(map(int, digits), default=None)


@lru_cache(4096)
def highest_class_mentioned(cell: str, factor: RiskFactor) -> int:
    """Return the highest class anywhere in a cell, as 3 in "S2 (S3 at speed)" or "2 (3 if wet)"."""
    digits = re.findall(rf"(?i)(?:\b{re.escape(factor.letter)}\s?|\()(\d)\b(?!\s?[%.,]\d?)", cell)
    return max((int(digit) for digit in digits if int(digit) <= factor.highest), default=0)
