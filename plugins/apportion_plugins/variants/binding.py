"""Which targets bind a cut set that has different ones in different variants.

In the built-in standards, whatever meets a target meets all lower ones, so the highest is enough. A
user's standard need not be like that: it may allow high + low for high, and no scheme for medium.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from apportion.sdk import Rule, Standard

Binding = Callable[[frozenset[int]], Sequence[int]]
"""Picks, from the ranks of some targets, those that no higher one of them makes needless."""


def binding_ranks(standard: Standard | None, dal_rule: str | None) -> Binding:
    """Return the function that picks the binding ranks under a standard's rule."""
    if standard is None:  # then every rank is 0
        return sorted
    # An unknown --dal-rule is refused later, with the choices.
    variant = dal_rule if dal_rule and dal_rule in standard.variants else standard.variants[0]

    @cache
    def binding(ranks: frozenset[int]) -> Sequence[int]:
        kept: list[Rule] = []
        for rank in sorted(ranks, reverse=True):
            rule = standard.rule(rank, variant)
            if not any(_implies(higher, rule) for higher in kept):
                kept.append(rule)
        return [rule.target for rule in kept]

    return binding


def _implies(higher: Rule, lower: Rule) -> bool:
    """Tell whether every cut set that meets the rule of a higher target surely meets another."""
    if higher.floor >= lower.target:
        return True
    return higher.floor >= lower.floor and all(
        any(_reaches(scheme.ranks, other.ranks) for other in lower.schemes)
        for scheme in higher.schemes
    )


def _reaches(ranks: Sequence[int], needed: Sequence[int]) -> bool:
    """Tell whether members at these ranks can fill every place of a scheme."""
    pairs = zip(sorted(ranks, reverse=True), sorted(needed, reverse=True), strict=False)
    return len(ranks) >= len(needed) and all(rank >= least for rank, least in pairs)
