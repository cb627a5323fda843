"""An incremental SAT solver that keeps to a budget."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from apportion.support.budget import Budget

_PROPAGATIONS_PER_SLICE = 1_000_000
# python-sat reads a budget as a C long, which has 32 bits on Windows.
_LARGEST_BUDGET = 2**31 - 1


class Sat:
    """MiniSat from python-sat, run in slices so that time limits and Ctrl-C take effect.

    Glucose looks at its budget only when it restarts, which it can put off for many seconds.
    """

    TRUE = 1
    FALSE = -1

    def __init__(self, budget: Budget) -> None:
        from pysat.solvers import Minisat22

        self.budget = budget
        self.variables = 1
        self._solver = Minisat22()
        self.add: Callable[[Sequence[int]], object] = self._solver.add_clause
        self.add([self.TRUE])

    def new(self) -> int:
        """A fresh variable."""
        self.variables += 1
        return self.variables

    def attempt(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """Solve with bounded effort. None means undecided."""
        self.budget.check()
        self._solver.conf_budget(min(conflicts, _LARGEST_BUDGET))
        self._solver.prop_budget(_PROPAGATIONS_PER_SLICE)
        # Without expect_interrupt, python-sat installs a SIGINT handler that wrecks the solver.
        answer: bool | None = self._solver.solve_limited(assumptions, expect_interrupt=True)
        return answer

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Decide the formula under the assumptions, or raise OutOfTimeError."""
        while (answer := self.attempt(assumptions, 10_000)) is None:
            pass
        return answer

    def model(self) -> set[int]:
        """The true literals of the last solution. A variable in no clause has neither sign."""
        return set(self._solver.get_model())

    def core(self) -> list[int]:
        """The assumptions that the last refutation used."""
        return list(self._solver.get_core() or ())

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these values first."""
        self._solver.set_phases(literals)

    @property
    def work(self) -> int:
        """A measure of the effort so far that is the same on every run."""
        return int(self._solver.accum_stats()["propagations"])
