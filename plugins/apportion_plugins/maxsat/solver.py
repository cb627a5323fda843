"""The proof and the search for good allocations, taking turns.

Turns are measured in work, not in seconds, so a result is the same on every run unless time is
nearly up.
"""

from __future__ import annotations

from contextlib import suppress

from apportion.sdk import Budget, Descent, Outcome, OutOfTimeError, Problem
from apportion_plugins.maxsat.cores import CoreSearch, Solution
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding
from apportion_plugins.maxsat.neighbourhoods import Improver

_HEAD_START = 6_000_000  # about a second, in which most proofs are done
_SHARE_WHILE_IMPROVING, _SHARE_WHEN_STALLED = 1.0, 0.08
_STALLED_STEPS = 20
_LAST_SHARE_OF_TIME = 0.15


def best_allocation(problem: Problem, budget: Budget, seed: int) -> Outcome:
    """The cheapest allocation with its proof or, when time runs out, the best one and a bound."""
    search = None
    with suppress(OutOfTimeError):
        descent = Descent(problem, budget)
        cuts = Cuts(problem, descent.separators)
        encoding = Encoding(problem, budget)
        search = CoreSearch(encoding, cuts, None)
        _take_turns(search, encoding, cuts, Improver(problem, cuts, descent, budget, seed))
    bound = search.bound if search else None
    if search and search.best:
        return Outcome(search.best.ranks, bound, search.best.claims)
    return Outcome(None if problem.claim_cost else problem.ceiling, bound)


def _take_turns(search: CoreSearch, encoding: Encoding, cuts: Cuts, improver: Improver) -> None:
    walk: Solution | None = None
    counted, allowance, stalled = _HEAD_START, 0.0, 0
    last_stretch = _LAST_SHARE_OF_TIME * encoding.sat.budget.left
    for _ in search.steps():
        search.hurry = encoding.sat.budget.left < last_stretch
        gap = (
            search.best
            and f": at most {1 - search.bound / max(1, search.best.value):.1%} left to save"
        )
        encoding.sat.budget.report(f"solving{gap or ''}")
        work = encoding.sat.work + cuts.work
        if work <= counted or not search.latest or encoding.problem.claim_cost:
            continue
        share = _SHARE_WHILE_IMPROVING if stalled < _STALLED_STEPS else _SHARE_WHEN_STALLED
        allowance += share * (work - counted)
        while improver.work < allowance:
            if walk is None:
                walk = improver.repaired(search.latest)
            else:
                walk = improver.step(
                    min(walk, search.best or walk, key=lambda s: s.value), search.latest
                )
            stalled += 1
            if not search.best or walk.value < search.best.value:
                search.best, stalled = walk, 0
        counted = encoding.sat.work + cuts.work
