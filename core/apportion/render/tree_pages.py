"""Splitting fault trees into figures that each fit a page. A gate is drawn once in all of them."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from apportion.study.records import Gate

_MOST_COLUMNS, _MOST_DEPTH, _MOST_STACKED = 5, 4, 9


@dataclass(eq=False)
class Shape:
    """A gate with its `inputs`, some events in one column, or a transfer to a gate elsewhere.

    A gate with too many inputs for one figure goes on in another, from its input `start`.
    """

    kind: Literal["gate", "events", "transfer"]
    names: Sequence[str]
    start: int = 0
    inputs: list[Shape] = field(default_factory=list)


class Figures:
    """The top shape of each figure, and for each gate and start the number of its figure."""

    def __init__(self, gates: Mapping[str, Gate]) -> None:
        self._gates = gates
        self.tops: list[Shape] = []
        self.number_of: dict[tuple[str, int], int] = {}

    def add(self, top: str, most: int) -> tuple[range, bool]:
        """Add a tree in at most so many figures. Returns their numbers, and whether that is all."""
        first, pending = len(self.tops) + 1, deque([Shape("transfer", [top])])
        while pending:
            shape = pending.popleft()
            if (shape.names[0], shape.start) not in self.number_of:
                if len(self.tops) + 1 - first == most:
                    return range(first, first + most), False
                self.tops.append(Shape("transfer", shape.names, shape.start))
                pending += self._fill(self.tops[-1])
        return range(first, len(self.tops) + 1), True

    def _fill(self, top: Shape) -> list[Shape]:
        """Open gates from the top down while they fit. Returns the transfers that remain."""
        columns, transfers, pending = 1, [], deque([(top, 0)])
        while pending:
            shape, depth = pending.popleft()
            inputs, key = self._inputs(shape), (shape.names[0], shape.start)
            fits = columns - 1 + len(inputs) <= _MOST_COLUMNS and depth <= _MOST_DEPTH
            if inputs and (key in self.number_of or not fits or (shape.start and shape is not top)):
                transfers.append(shape)
                continue
            shape.kind, shape.inputs = "gate", inputs
            self.number_of.setdefault(key, len(self.tops))
            columns += max(0, len(inputs) - 1)
            pending += ((own, depth + 1) for own in inputs if own.kind == "transfer")
        return transfers

    def _inputs(self, shape: Shape) -> list[Shape]:
        gate = self._gates[shape.names[0]]
        height = 1 if len(gate.events) < 3 else _MOST_STACKED
        starts = range(0, len(gate.events), height)
        inputs = [Shape("events", gate.events[start : start + height]) for start in starts]
        inputs = [*inputs, *(Shape("transfer", [name]) for name in gate.gates)][shape.start :]
        if len(inputs) <= _MOST_COLUMNS:
            return inputs
        shown = _MOST_COLUMNS - 1
        return [*inputs[:shown], Shape("transfer", shape.names, shape.start + shown)]
