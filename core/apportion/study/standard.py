"""A standard is a value: its levels, and its rule stated twice.

The checker reads the rule as `Scheme`s, the patterns that the standard's text permits. Solvers
read it as a `Demand`, a sum. Neither is derived from the other, so a slip in one is caught.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

TOP_RANK = 4
RANKS = range(TOP_RANK + 1)


class Scheme(NamedTuple):
    """A permitted decomposition: mutually independent members at these ranks or above."""

    ranks: tuple[int, ...]
    name: str


class Rule(NamedTuple):
    """For the checker: every member is at `floor`, and all are at `target` or a scheme is met."""

    target: int
    floor: int
    schemes: tuple[Scheme, ...]


class Demand(NamedTuple):
    """For solvers: every member is at `floor`, and their `credit` by rank adds up to `total`.

    Where no two members are independent, all need `target`.
    """

    target: int
    floor: int
    credit: tuple[int, ...]
    total: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Standard:
    """Five levels, lowest first, and the rule for lowering them.

    With `pairwise`, dependence holds between the members of one group only, and a scheme has two
    members. Without it, overlapping groups merge and their members share one level.
    `rule` and `demand` take a target's rank and one of `variants` (the first is the default).
    """

    name: str
    label: str
    title: str
    levels: tuple[str, ...]
    default_costs: str
    pairwise: bool
    rule: Callable[[int, str], Rule]
    demand: Callable[[int, str], Demand]
    variants: tuple[str, ...] = ("",)
    classes: Mapping[str, int] = field(default_factory=dict)
    numbered: bool = False
    marks_decomposition: bool = False
    independence_analysis: str = "an independence analysis"

    def named_in(self, text: str) -> bool:
        """Whether a level's text says that it belongs to this standard."""
        words = _words(text)
        return words in self.classes or (self._bare(words) != words and self.rank(text) is not None)

    def rank(self, level: str | int) -> int | None:
        """The rank of a level, however it is spelled, or None if it is not one."""
        if isinstance(level, int):
            return level if level in RANKS else None
        words = _words(level)
        if words in self.classes:
            return self.classes[words]
        decomposed = re.fullmatch(r"(.+?) ?\( ?(.+?) ?\)", words)
        if decomposed:
            return None if self.rank(decomposed[2]) is None else self.rank(decomposed[1])
        bare = self._bare(words)
        if self.numbered and bare in map(str, RANKS):
            return int(bare)
        return next((rank for rank in RANKS if self.levels[rank].casefold() == bare), None)

    def notation(self, rank: int, inherited: int) -> str:
        """A level as the standard writes it, given the highest target above the element."""
        if self.marks_decomposition and rank < inherited:
            return f"{self.levels[rank]}({self.levels[inherited]})"
        return self.levels[rank]

    def _bare(self, words: str) -> str:
        return re.sub(rf"^[fi]?{re.escape(self.label.casefold())} ?", "", words)


def _words(text: str) -> str:
    return re.sub(r"(?<=\w)[\s_:\u2010-\u2015-]+(?=\w)", " ", text.strip().casefold())
