"""The search. All rates rise together, and those of a limit stop when it is reached.

Every sum grows with every rate and interval. So this makes the smallest rate as large as it can
be, then the next smallest, and so on. Intervals start at their shortest, and are lengthened where
the smallest rate does not suffer.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from math import sqrt
from typing import NamedTuple

import numpy as np

from apportion.sdk import Budget, OutOfTimeError
from apportion_plugins.budget.demands import Event
from apportion_plugins.budget.sums import Sum, Weights

ROUNDING = 1e-12
"""By how much a sum may pass its limit, since a rate may be fixed exactly at one."""
_DIGITS, _CLOSE, _WEIGHTY = 6, 1 + 1e-8, 0.1
_UP, _DOWN = Context(_DIGITS, ROUND_CEILING), Context(_DIGITS, ROUND_FLOOR)


class Limit(NamedTuple):
    """The `sums` of a hazard, or of one of its cut sets, must stay within `most` for a flight."""

    hazard: str
    sums: Sequence[Sum]
    most: float

    @property
    def events(self) -> list[int]:
        """The events that bear on it."""
        return sorted({event for own in self.sums for event in own.events})


class Filling:
    """`rates` and `intervals` meet all limits at every moment, if they did at the start.

    No budget has a smallest rate above `bound`, among the rates that the study leaves free.
    """

    def __init__(self, events: Sequence[Event], limits: Sequence[Limit], hours: float) -> None:
        self._events, self._limits, self._hours = events, limits, hours
        self.rates = np.array([event.low for event in events])
        self._high = np.array([event.high for event in events])
        self.intervals = np.array([float(event.intervals[0]) for event in events])
        self.bound = float(min(self._high[self._high > self.rates], default=1))
        self.is_complete = False

    def holds(self, limit: Limit, level: float = 0) -> bool:
        """Whether a limit is met, if each rate that can still rise goes up to a level."""
        weights = self._weights(level)
        return sum(own.of(weights) for own in limit.sums) <= limit.most * (1 + ROUNDING)

    def run(self, budget: Budget) -> None:
        """Raise all that can be raised, or as much as there is time for."""
        with suppress(OutOfTimeError):
            levels = []
            for limit in self._limits:
                levels.append(self._highest_level(limit, budget))
                self.bound = min(self.bound, levels[-1] * (1 + 10 ** (1 - _DIGITS)))
            smallest = min(levels, default=1)
            self.rates = np.clip(smallest, self.rates, self._high)
            self._lengthen_intervals(budget)
            self._raise_the_rest(smallest, budget)
            self.is_complete = True

    def _lengthen_intervals(self, budget: Budget) -> None:
        """Each takes one step in turn, so that the first does not use up all the room."""
        longer = {n: list(own.intervals[1:]) for n, own in enumerate(self._events)}
        touched: dict[int, list[Limit]] = {n: [] for n, own in longer.items() if own}
        for limit in self._limits if touched else ():
            for event in touched.keys() & limit.events:
                touched[event].append(limit)
        while pending := [event for event in touched if longer[event]]:
            for event in pending:
                budget.check()
                before, self.intervals[event] = self.intervals[event], longer[event].pop(0)
                if not all(map(self.holds, touched[event])):
                    self.intervals[event], longer[event] = before, []

    def _raise_the_rest(self, level: float, budget: Budget) -> None:
        """A limit can only gain room when others stop rates, so its old level is a lower bound."""
        waiting = [(level, number) for number in range(len(self._limits))]
        while waiting:
            _, number = heapq.heappop(waiting)
            limit, events = self._limits[number], self._limits[number].events
            if (self.rates[events] >= self._high[events]).all():
                continue
            level = self._highest_level(limit, budget)
            if waiting and level > waiting[0][0]:
                heapq.heappush(waiting, (level, number))
            else:
                self.rates = np.clip(level, self.rates, self._high)
                self._stop_the_weighty(limit)
                heapq.heappush(waiting, (level, number))
        self.rates = self._high

    def _stop_the_weighty(self, limit: Limit) -> None:
        """Rounding leaves a little room, in which the events that hardly count can rise far."""
        by_end, by_start = np.sum([own.parts(self._weights(0)) for own in limit.sums], axis=0)
        if rising := [event for event in limit.events if self.rates[event] < self._high[event]]:
            parts = by_end[rising] - by_start[rising]
            weighty = np.array(rising)[parts >= _WEIGHTY * parts.max()]
            self._high[weighty] = self.rates[weighty]

    def _weights(self, level: float) -> Weights:
        exposure = np.clip(level, self.rates, self._high) * self._hours
        return np.array([exposure * self.intervals, exposure * (self.intervals - 1)])

    def _highest_level(self, limit: Limit, budget: Budget) -> float:
        """The highest level with few digits at which a limit holds, by halving its logarithm."""
        budget.check()
        if self.holds(limit, high := 1.0):
            return high
        low = float(self.rates.min())
        while high > low * _CLOSE:
            budget.check()
            middle = sqrt(low * high)
            low, high = (middle, high) if self.holds(limit, middle) else (low, middle)
        above = float(_UP.create_decimal_from_float(low))
        return above if self.holds(limit, above) else float(_DOWN.create_decimal_from_float(low))
