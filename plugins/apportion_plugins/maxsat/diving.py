"""Good allocations from the relaxation: settle its least doubtful ranks, and solve again."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from apportion_plugins.maxsat.cutting import Cutter
from apportion_plugins.maxsat.relaxation import TOLERANCE, Box, Point, at_least, fractional

_SHARE_SETTLED = 0.2


def dive(cutter: Cutter, start: Box) -> Iterator[None]:
    """Go from a box to one allocation, pausing often. Give up where it would be no better."""
    lp, box, only_up = cutter.lp, start.copy(), False
    for turn in count():
        yield
        estimate = lp.solve(box)
        if estimate == np.inf and not only_up:
            # Rounding down went too far. Higher ranks never break a cut set.
            box, only_up = np.logical_or.accumulate(box, axis=1) & lp.whole, True
            continue
        if estimate >= cutter.best.value or (point := lp.point()) is None:
            return
        tightened = cutter.cut_off(point)
        if tightened and (turn % 2 or not fractional(point).any()):
            continue
        if not _settle(box, point, only_up):
            return


def _settle(box: Box, point: Point, only_up: bool) -> bool:
    """Narrow a box towards the nearest whole ranks, and say whether it changed."""
    shares, before = at_least(point), box.sum()
    doubt = 1 - shares if only_up else np.minimum(shares, 1 - shares)
    doubt[np.minimum(shares, 1 - shares) < TOLERANCE] = np.inf
    least = doubt.min(axis=1)
    doubtful = np.argsort(least, kind="stable")[: np.isfinite(least).sum()]
    for variable in doubtful[: 1 + int(len(doubtful) * _SHARE_SETTLED)]:
        rank = doubt[variable].argmin()
        if only_up or shares[variable, rank] >= 0.5:
            box[variable, :rank] = False
        else:
            box[variable, rank:] = False
    return bool(box.sum() < before)
