"""Good allocations while the proof is still open: large neighbourhood search.

Most variables stay as they are, and the same exact search reallocates the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from apportion.sdk import Budget, Descent, Problem
from apportion_plugins.maxsat.cores import CoreSearch, Solution
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.encoding import Encoding
from apportion_plugins.maxsat.products import Cut, Product

_STEP_WORK = 1_500_000
_GUIDED_SHARE = 0.3
_REPAIR_SPACING = 1.5
_SHARE_WHILE_IMPROVING, _STALLED_STEPS = 0.5, 20
_WORK_PER_VARIABLE = 100  # encoding takes about as long as this many propagations
_WORK_PER_ROW = 10


class Improver:
    """Walks among valid allocations that never get dearer. `guide` is cheap but may be invalid."""

    def __init__(
        self,
        problem: Problem,
        cuts: Cuts,
        descent: Descent,
        budget: Budget,
        seed: int,
        guide: Sequence[int],
    ) -> None:
        self._problem, self._cuts, self._descent, self._budget = problem, cuts, descent, budget
        self._random = Random(seed)
        self._size = 12.0
        self._stalled = 0
        self.guide = guide
        self.best: Solution | None = None
        self.bound = 0
        self.work = 0  # apart from finding cuts in the trees

    @property
    def share(self) -> float:
        """The work that it deserves beside a proof's, by whether its last few steps paid."""
        return _SHARE_WHILE_IMPROVING if self._stalled < _STALLED_STEPS else 0.0

    def offer(self, solution: Solution) -> None:
        """Go on from a valid allocation if it is better. The ceiling is no place to start."""
        to_beat = self.best.value if self.best else self._problem.cost(self._problem.ceiling)
        if solution.value < to_beat:
            self.best, self._stalled = solution, 0

    def steps(self) -> Iterator[None]:
        """Search without end, pausing after each neighbourhood."""
        next_repair = 0.0
        while True:
            yield
            # The guide gets better as the proof goes on. With no tree, a new repair costs little.
            if self.best is None or (self.work > next_repair and not self._problem.trees):
                found, next_repair = self._repaired(self.guide), _REPAIR_SPACING * self.work
            else:
                found = self._step(self.best)
            self._stalled += 1
            self.offer(found)
            if self.best is None or found.value == self.best.value:
                self.best = found

    def _repaired(self, start: Sequence[int]) -> Solution:
        """A valid allocation near one that may be invalid."""
        problem = self._problem
        ranks = list(map(min, start, problem.ceiling))
        problem.keep_relations(ranks)
        while broken := [*self._broken_rows(ranks)] or self._cuts.broken(ranks):
            self._budget.check()
            votes: dict[int, int] = {}
            for cut in broken:
                for variable in self._variables(cut):
                    votes[variable] = votes.get(variable, 0) + 1
            rising = [variable for variable in votes if ranks[variable] < problem.ceiling[variable]]
            rising.sort(key=lambda v: problem.rise(ranks, v) * 1000 // votes[v])
            for variable in rising[: 1 + len(rising) // 20]:
                if ranks[variable] < problem.ceiling[variable]:
                    problem.raise_one(ranks, variable)
        before = sum(separator.sat.work for separator in self._descent.separators)
        lowered = self._descent.lowered(ranks)
        self.work += sum(separator.sat.work for separator in self._descent.separators) - before
        return Solution(problem.cost(lowered), lowered)

    def _step(self, current: Solution) -> Solution:
        """Reallocate some variables."""
        problem, before = self._problem, self._cuts.work
        costs = self._neighbourhood(current.ranks)
        encoding = Encoding(problem._replace(costs=costs), self._budget)
        # Asking for one more than the current cost lets the walk move among equals.
        search = CoreSearch(encoding, self._cuts, current._replace(value=current.value + 1))
        spent = 0
        for _ in search.steps():
            spent = encoding.sat.work + self._cuts.work - before
            if spent > _STEP_WORK:
                break
        self._size = max(4.0, self._size * (0.85 if spent > _STEP_WORK else 1.08))
        self._size = min(self._size, len(costs))
        self.work += encoding.sat.work + _WORK_PER_VARIABLE * encoding.sat.variables
        self.work += 8 * _WORK_PER_ROW * len(problem.rows)
        return search.best if search.best and search.best.value <= current.value else current

    def _neighbourhood(self, ranks: Sequence[int]) -> tuple[tuple[int | None, ...], ...]:
        problem, random = self._problem, self._random
        free = self._related(ranks)
        if random.random() < _GUIDED_SHARE:
            differing = [v for v, rank in enumerate(ranks) if rank != self.guide[v]]
            free = set(random.sample(differing, min(len(differing), int(self._size * 1.3))))
        return tuple(
            prices
            if v in free
            else tuple(p if r == ranks[v] else None for r, p in enumerate(prices))
            for v, prices in enumerate(problem.costs)
        )

    def _related(self, ranks: Sequence[int]) -> set[int]:
        """Variables that could take over from each other: they share cuts with no slack."""
        problem, random = self._problem, self._random
        lowest = [problem.allowed(variable)[0] for variable in range(len(ranks))]
        free: set[int] = set()
        order = list(range(len(ranks)))
        random.shuffle(order)
        queue: list[int] = []
        for start in sorted(order, key=lambda v: ranks[v] == lowest[v]):
            queue.append(start)
            while queue and len(free) < self._size:
                variable = queue.pop(random.randrange(len(queue)))
                if variable not in free:
                    free.add(variable)
                    if ranks[variable] > lowest[variable] and random.random() < 0.5:
                        queue += self._holders(ranks, variable)
        return free

    def _holders(self, ranks: Sequence[int], variable: int) -> list[int]:
        trial = [*ranks]
        trial[variable] -= 1
        holding = [*self._cuts.broken_known(trial), *self._broken_rows(trial)]
        linked = [v for r in self._problem.relations if variable in r[:2] for v in r[:2]]
        chosen = self._random.sample(holding, min(3, len(holding)))
        return linked + [v for cut in chosen for v in self._variables(cut)]

    def _broken_rows(self, ranks: Sequence[int]) -> Iterator[Cut]:
        self.work += _WORK_PER_ROW * len(self._problem.rows)
        return (row for row in self._problem.rows if all(need.lack(ranks) > 0 for need in row))

    def _variables(self, cut: Cut) -> set[int]:
        if not isinstance(cut, Product):
            return {variable for need in cut for variable in need.variables}
        tree = self._problem.trees[cut.tree]
        seen: set[int] = set()
        pending = [node for choice in cut.choices for node in choice]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                pending += tree.circuit.gates[~node][1] if node < 0 else ()
        return {tree.leaves[node // 2].variable for node in seen if node >= 0}
