"""The proof and the search for good allocations, taking turns.

Turns are measured in work, not in seconds, so a proven result is the same on every run.
"""

from __future__ import annotations

from apportion.sdk import Budget, Descent, Outcome, OutOfTimeError, Problem
from apportion_plugins.maxsat.cores import CoreSearch, Solution, opt
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding
from apportion_plugins.maxsat.neighbourhoods import Improver

_HEAD_START = opt('hs',10_000_000)
_IMPROVING_SHARE = opt('share',0.4)


def best_allocation(problem: Problem, budget: Budget, seed: int) -> Outcome:
    """The cheapest allocation with its proof or, when time runs out, the best one and a bound."""
    ceiling = None if problem.claim_cost else Solution(problem.cost(problem.ceiling), problem.ceiling)
    search = None
    try:
        descent = Descent(problem, budget)
        cuts = Cuts(problem, descent.separators)
        improver = Improver(problem, cuts, descent, budget, seed)
        encoding = Encoding(problem, budget)
        search = CoreSearch(encoding, cuts, None)
        walk = None
        for _ in search.steps():
            if search.best:
                budget.report(f"solving: within {1 - search.bound / max(1, search.best.value):.1%} of the bound")
            else:
                budget.report("solving")
            work = encoding.sat.work + cuts.work + improver.work - _HEAD_START
            if ceiling and search.latest and improver.work < _IMPROVING_SHARE * work:
                if walk is None:
                    walk = improver.repaired(search.latest)
                if search.best and search.best.value < walk.value:
                    walk = search.best
                walk = improver.step(walk, search.latest)
                if not search.best or walk.value < search.best.value:
                    search.best = walk
                    if opt('v',0): print(round(budget.left,1),search.bound,walk.value,improver._size,len(cuts.known))
    except OutOfTimeError:
        pass
    best = (search and search.best) or ceiling
    bound = search.bound if search else None
    return Outcome(best.ranks, bound, best.claims) if best else Outcome(None, bound)
