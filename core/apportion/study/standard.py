"""A standard is a value: its levels, and its rule stated twice.

The checker reads the rule as `Scheme`s, the patterns that the standard's text permits. Solvers
read it as a `Demand`, a sum. The two are compared before first use, so a slip in one is caught.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from apportion.support.colours import ramp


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

    `credit` has an entry for each rank. Where no two members are independent, all need `target`.
    """

    target: int
    floor: int
    credit: tuple[int, ...]
    total: int

    @property
    def least_credit(self) -> tuple[int, ...]:
        """Credits whose sum reaches the total in every valid cut set, independent or not."""
        credits = enumerate(self.credit)
        return tuple(
            self.total if rank >= self.target else min(own, self.total) for rank, own in credits
        )


class RiskFactor(NamedTuple):
    """One axis of a risk graph. Its classes run from 0 to `highest`, written as S0, S1, ..."""

    letter: str
    name: str
    highest: int


class RiskGraph(NamedTuple):
    """How a hazard analysis gives a target: `rank` takes one class for each of the `factors`.

    `lenient` holds the classes for which the lowest level may be stated instead, each with the
    clause that allows it.
    """

    factors: tuple[RiskFactor, ...]
    rank: Callable[[Sequence[int]], int]
    lenient: tuple[tuple[tuple[int, ...], str], ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Standard:
    """Two or more levels, lowest first, and the rule for lowering them.

    name           what --standard takes
    label          the title of a column of levels; `other_labels` are read as well
    default_costs  a scale's name, or a cost for each level with commas between
    pairwise       dependence holds between the members of one group only, and a scheme has two
                   members. Otherwise overlapping groups merge, and their members share one level.
    rule, demand   take a target's rank and one of `variants`, of which the first is the default
    classes        severity classes, each with the rank that it stands for
    numbered       whether a bare digit is read as a rank
    scales         cost scales by name, for --costs
    colours        one for each level, as RRGGBB
    definition     the text of the file that defines it, if one does
    coupling_factors  what the independence analysis looks at; each has a column in the register
    hourly_limits  for each level, the highest probability an hour of a hazard there, if it has one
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
    other_labels: tuple[str, ...] = ()
    scales: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    colours: tuple[str, ...] = ()
    risk_graph: RiskGraph | None = None
    definition: str = field(default="", repr=False)
    coupling_factors: tuple[str, ...] = ("Common causes",)
    hourly_limits: tuple[float | None, ...] = ()

    @property
    def ranks(self) -> range:
        """The number of each level. 0 is the lowest."""
        return range(len(self.levels))

    def named_in(self, text: str) -> bool:
        """Whether a level's text says that it belongs to this standard."""
        words = _words(text)
        has_label = self._bare(words) != words
        return words.replace(" ", "") in self._classes or (
            has_label and self.rank(text) is not None
        )

    def rank(self, level: str | int) -> int | None:
        """The rank of a level, however it is spelled, or None if it is not one."""
        if isinstance(level, int):
            return level if level in self.ranks else None
        words = _words(level)
        if words.replace(" ", "") in self._classes:
            return self._classes[words.replace(" ", "")]
        for spelling in (words, self._bare(words)):
            if spelling in self._spellings:
                return self._spellings[spelling]
        decomposed = re.fullmatch(r"(.+?) ?\( ?(.+?) ?\)", words)
        if decomposed and self.rank(decomposed[2]) is not None:
            return self.rank(decomposed[1])
        return None

    def labelled(self, level: str) -> str:
        """A level with the label in front, unless it has it already: "ASIL B", "SIL 3"."""
        return level if self.named_in(level) else f"{self.label} {level}"

    def notation(self, rank: int, inherited: int) -> str:
        """A level as the standard writes it, given the highest target above the element."""
        if self.marks_decomposition and rank < inherited:
            return f"{self.levels[rank]}({self.levels[inherited]})"
        return self.levels[rank]

    def colour(self, rank: int) -> str:
        """The colour of a level, as RRGGBB."""
        return (self.colours or ramp(len(self.levels)))[rank]

    @cached_property
    def _classes(self) -> dict[str, int]:
        return {_words(name).replace(" ", ""): rank for name, rank in self.classes.items()}

    @cached_property
    def _spellings(self) -> dict[str, int]:
        """The rank of each level's name, with and without the label that the name may hold."""
        digits = {str(rank): rank for rank in self.ranks if self.numbered}
        names = {_words(level): rank for rank, level in enumerate(self.levels)}
        return digits | {self._bare(name): rank for name, rank in names.items()} | names

    def _bare(self, words: str) -> str:
        labels = "|".join(re.escape(_words(label)) for label in (*self.other_labels, self.label))
        return re.sub(rf"^(?:{labels}) ?(?=.)", "", words)


def _words(text: str) -> str:
    """Text in lower case, with one space for whatever parts its words."""
    return re.sub(r"(?<=\w)[\s_:\u2010-\u2015-]+(?=\w)", " ", text.strip().casefold())
