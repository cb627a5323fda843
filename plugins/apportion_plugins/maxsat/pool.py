"""Thousands of known cuts as arrays, to find quickly those that an allocation breaks."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import accumulate, islice

import numpy as np

from apportion.sdk import Problem, Row
from apportion_plugins.maxsat.products import Choice, Cut, Product


class Pool:
    """Follows a collection of cuts that only grows."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        sizes = (len(tree.circuit.gates) + 2 * len(tree.leaves) for tree in problem.trees)
        self._first = [0, *accumulate(sizes)]
        self._rows: list[Row] = []
        self._products: list[Product] = []
        self._choices: dict[tuple[int, Choice], int] = {}
        # Each list of lists is kept flat, beside the positions at which its parts start.
        self._lists: dict[str, list[int]] = {
            name: [] for name in ("nodes", "node starts", "choices", "choice starts", "totals")
        }
        self._arrays: dict[str, np.typing.NDArray[np.intp]] = {}

    def broken(self, known: Collection[Cut], ranks: Sequence[int]) -> list[Cut]:
        """The broken ones, the worst products first."""
        self._take(list(islice(known, len(self._rows) + len(self._products), None)))
        found: list[Cut] = []
        if self._products:
            arrays, credits = self._arrays, np.array(self._credits(ranks))
            least = np.minimum.reduceat(credits[arrays["nodes"]], arrays["node starts"])
            spare = np.add.reduceat(least[arrays["choices"]], arrays["choice starts"])
            spare -= arrays["totals"]
            short = np.flatnonzero(spare < 0)
            found += (self._products[i] for i in short[np.argsort(spare[short], kind="stable")])
        return found + [row for row in self._rows if all(need.lack(ranks) > 0 for need in row)]

    def _take(self, cuts: list[Cut]) -> None:
        lists = self._lists
        for cut in cuts:
            if not isinstance(cut, Product):
                self._rows.append(cut)
                continue
            tree = self._problem.trees[cut.tree]
            self._products.append(cut)
            lists["totals"].append(tree.demand.total)
            lists["choice starts"].append(len(lists["choices"]))
            for choice in cut.choices:
                if (cut.tree, choice) not in self._choices:
                    self._choices[cut.tree, choice] = len(self._choices)
                    lists["node starts"].append(len(lists["nodes"]))
                    size = self._first[cut.tree + 1] - self._first[cut.tree]
                    lists["nodes"] += (self._first[cut.tree] + node % size for node in choice)
                lists["choices"].append(self._choices[cut.tree, choice])
        if cuts:
            self._arrays = {name: np.array(values, np.intp) for name, values in lists.items()}

    def _credits(self, ranks: Sequence[int]) -> list[int]:
        """The credit of every node. Gates are negative, so they fill a list from its end."""
        credits: list[int] = []
        for tree in self._problem.trees:
            total = tree.demand.total
            own = [total] * (2 * len(tree.leaves) + len(tree.circuit.gates))
            for position, leaf in enumerate(tree.leaves):
                own[2 * position] = tree.credit[ranks[leaf.variable]]
            for position, (k, inputs) in enumerate(tree.circuit.gates[2:], 2):
                own[~position] = min(total, sum(sorted(map(own.__getitem__, inputs))[:k]))
            credits += own
        return credits
