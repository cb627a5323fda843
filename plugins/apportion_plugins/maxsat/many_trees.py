"""The way to solve many small trees that share variables, as a whole vehicle has, and wide votes.

1. Solve the linear relaxation. Add the cut sets that its solution breaks or nearly breaks, and
   their cover inequalities, until there are no more. That nearly reaches the optimum.
2. Hand those to CP-SAT, which then needs little search. If its answer breaks a cut set that was
   not yet known, add that, and go on.
3. If time runs out, repair the last answer, or else the relaxation's solution.

Where CP-SAT does not load, or cannot hold every digit of the costs, the usual search takes over.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from apportion.sdk import Budget, Outcome, OutOfTimeError, Problem, Row, Separator, Tree
from apportion_plugins.cp_sat_loading import load_cp_sat
from apportion_plugins.maxsat.covers import Covers
from apportion_plugins.maxsat.relaxation import Point, Relaxation, at_least, fractional
from apportion_plugins.maxsat.repair import Repair
from apportion_plugins.maxsat.short_sets import ShortSets, has_wide_vote

_NEARLY, _SOME_SLACK, _MUCH_SLACK = 0.15, 0.4, 1.05  # shares of a cut set's total
_VAGUE = 0.3
_FIRST, _FEW, _MANY = 6, 40, 300  # cut sets for one gate
_MOST_ROUNDS, _MOST_COVER_ROUNDS, _FEW_NEW = 12, 30, 0.01
_RELAXING_SHARE, _HASTE = 0.6, 20
_PER_TREE, _LOWERINGS = 15, 3


def solve(problem: Problem, budget: Budget, seed: int) -> Outcome:
    """The optimum or, when time runs out, a valid allocation and a bound."""
    search = _Search(problem, budget)
    with suppress(OutOfTimeError):
        search.run()
    best, bound = search.best, search.bound
    if search.cannot_prove and bound < problem.cost(best):
        from apportion_plugins.maxsat.solver import best_allocation

        other = best_allocation(problem, budget, seed)
        best, bound = min(best, other.ranks or best, key=problem.cost), max(bound, other.bound or 0)
    return Outcome(best, bound)


class _Search:
    """`best` is always valid, and `bound` always proven.

    It `cannot_prove` the optimum, however long it runs, without a CP-SAT that holds the costs.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self.best, self.bound = problem.ceiling, problem.least_cost
        self.cannot_prove = False
        self._wide = [tree for tree in problem.trees if has_wide_vote(tree)]
        self._finders = [(t, ShortSets(t)) for t in problem.trees if not has_wide_vote(t)]
        self._separators: dict[int, Separator] = {}
        self._sums: dict[Row, None] = dict.fromkeys(row for row in problem.rows if len(row) == 1)
        self._choices: dict[Row, None] = dict.fromkeys(row for row in problem.rows if len(row) > 1)

    def run(self) -> None:
        problem, budget, before = self._problem, self._budget, self._budget.left
        relaxation = Relaxation(problem, budget, is_guide=True)
        point = self._relax(relaxation, budget.part(budget.left * _RELAXING_SHARE))
        spent = before - budget.left
        latest: Sequence[int] = ((at_least(point) > 0.45).sum(axis=1) - 1).tolist()
        self.cannot_prove = not load_cp_sat(budget)
        if not self._wide and (self.cannot_prove or spent > 1.5 or budget.left < 10 * spent):
            self._keep_repaired(latest)
        if self.cannot_prove:
            return
        from apportion_plugins.maxsat.integer_program import IntegerProgram

        searching = budget.part(budget.left - min(0.1 + spent, budget.left / 3))
        if searching.left < spent and self.best != problem.ceiling:
            return  # CP-SAT would not get past reading the problem
        # Each cut set that CP-SAT misses costs a whole new search. That is dear where many
        # variables are undecided, so there it is given all but those with much slack.
        is_vague = fractional(point).mean() > _VAGUE
        slack = _MUCH_SLACK if is_vague else _SOME_SLACK
        self._sums.update(dict.fromkeys(self._short(point, slack, _MANY)[0] if is_vague else ()))
        program = IntegerProgram(problem)
        self.cannot_prove = not program.is_exact
        program.add_inequalities(relaxation.rows)
        for tree in self._wide:
            program.add_worths(tree)
        new = [*self._choices, *self._tight(point, slack)]
        given: set[Row] = set()
        while not searching.spent and self.bound < problem.cost(self.best):
            program.add_rows(new)
            given.update(new)
            ranks, bound = program.solve(searching, self.best, self._report)
            self.bound, latest = max(self.bound, bound), ranks or latest
            if ranks is None or not self._broken(ranks):
                self.best = min(ranks or self.best, self.best, key=problem.cost)
                break
            # The next answer will be much like this one, so what it barely meets is given too.
            point = np.eye(problem.level_count)[list(ranks)]
            self._sums.update(dict.fromkeys(self._short(point, _SOME_SLACK, _MANY)[0]))
            if not self._wide:
                self._keep_repaired(ranks)
            new = [row for row in (*self._choices, *self._tight(point, slack)) if row not in given]
        if self.bound < problem.cost(self.best) and not self._wide:
            self._keep_repaired(latest)

    def _report(self, bound: int = 0) -> None:
        self._budget.report_bounds(self._problem.cost(self.best), max(bound, self.bound))

    def _relax(self, relaxation: Relaxation, budget: Budget) -> Point:
        """Tighten the relaxation. Returns its last solution."""
        covers = Covers(self._problem._replace(rows=()), self._sums, self._budget)
        point: Point = np.eye(self._problem.level_count)[list(self._problem.ceiling)]
        for turn in range(_MOST_ROUNDS):
            started = budget.left
            for step in range(_MOST_COVER_ROUNDS):
                relaxation.solve(relaxation.whole)
                point = point if (solution := relaxation.point()) is None else solution
                if solution is None or budget.spent or not relaxation.add(covers.broken(point)):
                    break
                if step % 3 == 2:
                    relaxation.drop_idle()
            relaxation.solve(relaxation.whole)
            self.bound = max(self.bound, relaxation.bound())
            self._report()
            count = len(self._sums)
            if budget.spent and turn:
                break
            self._sums.update(
                dict.fromkeys(self._short(point, *(_NEARLY, _FEW) if turn else (0, _FIRST))[0])
            )
            if len(self._sums) - count <= _FEW_NEW * count:
                break
            if not turn and budget.left < _HASTE * (started - budget.left):
                self._keep_repaired(point.argmax(axis=1).tolist())  # there may be time for no more
        return point

    def _short(self, point: Point, slack: float, most: int) -> tuple[list[Row], list[Tree]]:
        """Rows with less slack than this at a point, and the trees that may have more of them."""
        credits: dict[tuple[tuple[int, ...], int], list[float]] = {}
        rows, unsure = [], []
        for tree, finder in self._finders:
            self._budget.check()
            if (key := (tree.credit, tree.demand.total)) not in credits:
                credits[key] = (point @ np.minimum(*key)).tolist()
            found = finder.find(credits[key], tree.demand.total * (1 + slack) - 1e-4, most)
            rows += found
            unsure += [] if found or (finder.is_complete and tree.additive) else [tree]
        return rows, unsure

    def _tight(self, point: Point, slack: float) -> list[Row]:
        """The known sums that have less slack than this at a point."""
        credits = {c: (point @ np.array(c)).tolist() for c in {row[0].credit for row in self._sums}}
        return [
            (need,)
            for (need,) in self._sums
            if sum([credits[need.credit][v] for v in need.variables]) < need.total * (1 + slack)
        ]

    def _broken(self, ranks: Sequence[int]) -> list[Row]:
        """Rows that some ranks break, which are known from now on. None if they are valid."""
        rows, unsure = self._short(np.eye(self._problem.level_count)[list(ranks)], 0, _FEW)
        rows += (row for row in self._problem.rows if all(need.lack(ranks) > 0 for need in row))
        for tree in (*unsure, *(own for own in self._wide if not _is_read_once(own))):
            if id(tree) not in self._separators:
                self._separators[id(tree)] = Separator(tree, self._budget)
            rows += (own.row for own in self._separators[id(tree)].find(ranks, _PER_TREE))
        for row in rows:
            (self._sums if len(row) == 1 else self._choices)[row] = None
        return rows

    def _keep_repaired(self, start: Sequence[int]) -> None:
        repair = Repair(self._problem, start)
        rows, turn = [*self._sums, *self._choices], 0
        while rows or not turn:
            repair.meet(rows)
            # Lowering breaks cut sets that are not yet known, so it must end.
            if (turn := turn + 1) <= _LOWERINGS:
                repair.lower()
            rows = self._broken(repair.ranks)
        self.best = min(self.best, tuple(repair.ranks), key=self._problem.cost)
        self._report()


def _is_read_once(tree: Tree) -> bool:
    """Whether no gate and no unit is used twice, so that the worth of its top is exact."""
    nodes = (node for _, inputs in tree.circuit.gates for node in inputs)
    uses = Counter(node if node < 0 else (tree.leaves[node // 2].unit,) for node in nodes)
    return tree.additive and max(uses.values(), default=0) <= 1
