"""Merging sets that overlap."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def merged(groups: Iterable[Iterable[T]]) -> dict[T, T]:
    """Map every item to one representative of all that it is linked to through the groups."""
    leader: dict[T, T] = {}
    followers: dict[T, list[T]] = {}
    for group in groups:
        first: T | None = None
        for item in group:
            if item not in leader:
                leader[item], followers[item] = item, [item]
            other = leader[item]
            if first is None:
                first = other
            elif other != first:
                if len(followers[other]) > len(followers[first]):
                    first, other = other, first
                leader.update(dict.fromkeys(followers[other], first))
                followers[first] += followers.pop(other)
    return leader
