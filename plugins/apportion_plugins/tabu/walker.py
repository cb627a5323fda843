"""One position, with what each single move would do kept up to date."""

from __future__ import annotations

import numpy as np

from apportion_plugins.heuristic.landscape import Ints, Landscape

Move = dict[int, int]
"""New indices for some variables."""


class Walker:
    """`down` and `up` are the change in cost of moving each variable; infinite at its ends.

    A variable in a relation takes along those that the relation ties to it, so that relations,
    even a ring of them, never freeze the search.
    """

    def __init__(self, landscape: Landscape, position: Ints) -> None:
        self._land = land = landscape
        self._entries = [np.flatnonzero(land.variable == v) for v in range(land.size)]
        self._needs = [land.need[entries] for entries in self._entries]
        self._gains = [land.gain[entries].T.copy() for entries in self._entries]
        self._losses = [np.diff(gains, axis=0, prepend=gains[:1]) for gains in self._gains]
        steps = np.diff(land.price, axis=1)
        self._down = np.column_stack([np.full(land.size, np.inf), -steps]).tolist()
        self._up = np.column_stack([steps, np.zeros(land.size)])
        self._up[land.variables, land.last] = np.inf
        pairs = land.row[land.need] * land.size + land.variable
        pairs, self._pair = np.unique(pairs, return_inverse=True)
        self._pair_row, self._pair_variable = np.divmod(pairs, land.size)
        self._related = sorted({v for relation in land.problem.relations for v in relation[:2]})
        self._marks = [hash((variable, 0.5)) for variable in range(land.size)]
        self.position = np.zeros(land.size, np.int64)
        self.key = 0
        self._slack = land.slack(self.position[None])[0]
        self._loss = np.zeros(len(land.need), np.int64)
        self.down, self.up = np.full(land.size, np.inf), self._up[:, 0].copy()
        self.apply(dict(enumerate(position.tolist())))

    def apply(self, move: Move) -> None:
        """Move, touching only the needs of the variables that change."""
        for variable, index in move.items():
            gains, before = self._gains[variable], int(self.position[variable])
            self._slack[self._needs[variable]] += gains[index] - gains[before]
            self._loss[self._entries[variable]] = self._losses[variable][index]
            self.key += self._marks[variable] * (index - before)
            self.position[variable] = index
            self.down[variable], self.up[variable] = (
                self._down[variable][index],
                self._up[variable, index],
            )

    def key_below(self, variable: int) -> int:
        """The key of the position one step down."""
        return self.key - self._marks[variable]

    def descents(self) -> np.typing.NDArray[np.float64]:
        """The change in cost of each step down; infinite where it would not be feasible."""
        land, slack = self._land, self._slack[self._land.need]
        change = self.down.copy()
        if land.has_choices:
            met = np.bincount(land.row[self._slack >= 0], minlength=len(land.row_starts))
            lost = np.bincount(
                self._pair[(self._loss > slack) & (slack >= 0)], minlength=len(self._pair_row)
            )
            change[self._pair_variable[lost == met[self._pair_row]]] = np.inf
        else:
            change[land.variable[self._loss > slack]] = np.inf
        for variable in self._related:
            if change[variable] < np.inf and (move := self.move(variable, -1)) != {
                variable: self.position[variable] - 1
            }:
                change[variable] = self._change(move) if move and self._feasible(move) else np.inf
        return change

    def ascents(self) -> np.typing.NDArray[np.float64]:
        """The change in cost of each step up."""
        change = self.up.copy()
        for variable in self._related:
            if change[variable] < np.inf:
                change[variable] = self._change(self.move(variable, 1))
        return change

    def move(self, variable: int, step: int) -> Move:
        """One step of a variable with all that must follow it. Empty if they cannot."""
        land, position = self._land, self.position
        move = {variable: int(position[variable]) + step}
        pending = [variable] if self._related else []
        while pending:
            moved = pending.pop()
            for high, low, gap in land.problem.relations:
                if (high if step < 0 else low) == moved:
                    other, bound = (
                        low if step < 0 else high,
                        land.allowed[moved][move[moved]] + step * gap,
                    )
                    index = start = move.get(other, int(position[other]))
                    while step * (land.allowed[other][index] - bound) < 0:
                        if not 0 <= (index := index + step) <= land.last[other]:
                            return {}
                    if index != start:
                        move[other] = index
                        pending.append(other)
        return move

    def short(self) -> Ints:
        """The variables that could help a row that is not met."""
        land = self._land
        met = np.bincount(land.row[self._slack >= 0], minlength=len(land.row_starts))
        variables: Ints = land.variable[met[land.row[land.need]] == 0]
        return variables.compress(self.position[variables] < land.last[variables])

    def _change(self, move: Move) -> float:
        price = self._land.price
        return sum(float(price[v, index] - price[v, self.position[v]]) for v, index in move.items())

    def _feasible(self, move: Move) -> bool:
        trial = self.position.copy()
        trial[list(move)] = list(move.values())
        return not self._land.infeasibility(trial[None])[0]
