"""Sums over cut sets of the product of their events' weights, from lists and from diagrams."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[np.float64]
"""Two rows with a column for each event: by the end of the worst flight, and by its start."""


class Sum(Protocol):
    """`events` are the columns that it reads."""

    events: list[int]

    def of(self, weights: Weights) -> float:
        """The sum for the first row, less that for the second."""

    def parts(self, weights: Weights) -> Weights:
        """For each row and event, the sum over the cut sets that hold the event."""


class OneSet:
    """A single cut set."""

    def __init__(self, events: Sequence[int]) -> None:
        self.events = list(events)

    def of(self, weights: Weights) -> float:
        by_end, by_start = weights[:, self.events].tolist()
        return float(prod(by_end) - prod(by_start))

    def parts(self, weights: Weights) -> Weights:
        found = np.zeros_like(weights)
        found[:, self.events] = weights[:, self.events].prod(axis=1, keepdims=True)
        return found


class Listed:
    """Listed cut sets, as one table for each order."""

    def __init__(self, cut_sets: Sequence[Sequence[int]]) -> None:
        orders = set(map(len, cut_sets))
        self._tables = [np.array([s for s in cut_sets if len(s) == order]) for order in orders]
        self.events = sorted(set().union(*cut_sets))

    def of(self, weights: Weights) -> float:
        sums = [weights[:, table].prod(axis=2).sum(axis=1) for table in self._tables]
        return float(sum(by_end - by_start for by_end, by_start in sums))

    def parts(self, weights: Weights) -> Weights:
        found = np.zeros_like(weights)
        for table in self._tables:
            products = weights[:, table].prod(axis=2)
            for events in table.T:
                _add(found, events, products)
        return found


class InDiagram:
    """The cut sets of a decision diagram. Nodes at one height above its ends are taken together."""

    def __init__(self, nodes: Sequence[tuple[str, int, int]], column: Mapping[str, int]) -> None:
        heights, layers = [0, 0], dict[int, list[tuple[int, int, int, int]]]()
        for number, (event, with_event, without) in enumerate(nodes, 2):
            heights.append(1 + max(heights[with_event], heights[without]))
            layers.setdefault(heights[-1], []).append((number, column[event], with_event, without))
        self._layers = [np.array(layers[height]).T for height in sorted(layers)]
        self._size = len(nodes) + 2
        self.events = sorted({column[event] for event, _, _ in nodes})

    def of(self, weights: Weights) -> float:
        by_end, by_start = self._values(weights)[:, -1]
        return float(by_end - by_start)

    def parts(self, weights: Weights) -> Weights:
        """`above` is, for each node, the sum over the ways from the top down to it."""
        values, found = self._values(weights), np.zeros_like(weights)
        above = np.zeros_like(values)
        above[:, -1] = 1
        for nodes, events, with_event, without in reversed(self._layers):
            taken = above[:, nodes] * weights[:, events]
            _add(found, events, taken * values[:, with_event])
            _add(above, with_event, taken)
            _add(above, without, above[:, nodes])
        return found

    def _values(self, weights: Weights) -> Weights:
        """For each node, the sum over its own sets."""
        values = np.zeros((2, self._size))
        values[:, 1] = 1
        for nodes, events, with_event, without in self._layers:
            values[:, nodes] = weights[:, events] * values[:, with_event] + values[:, without]
        return values


def _add(totals: Weights, columns: NDArray[np.intp], amounts: Weights) -> None:
    """Add amounts to columns, of which some may repeat."""
    for row in range(2):
        np.add.at(totals[row], columns, amounts[row])
