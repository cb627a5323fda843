"""Running CP-SAT so that it keeps to a budget, and gives the same answer on every run."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from apportion.sdk import Budget

# The presolve of 9.15 can remove the optimum and then prove a dearer solution optimal (or-tools
# issue 5293). This turns off the step that does so, which looks for one constraint within another.
_SAFE_PRESOLVE = "presolve_inclusion_work_limit: 0"


def one_core(parameters: str, budget: Budget) -> cp_model.CpSolver:
    """A solver that leaves Ctrl-C to us. Several cores would settle ties differently each time."""
    solver = cp_model.CpSolver()
    common = f"num_workers: 1  catch_sigint_signal: false  max_time_in_seconds: {budget.left}"
    solver.parameters.merge_text_format(f"{common} {_SAFE_PRESOLVE} {parameters}")
    budget.notes.libraries.add("ortools")
    return solver


def solved(
    solver: cp_model.CpSolver, model: cp_model.CpModel, budget: Budget
) -> cp_model.CpSolverStatus:
    """Solve in another thread, so that this one can notice when the budget is stopped."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while not budget.spent and wait([running], 0.1).not_done:
                pass
        finally:
            stop({solver: running})
    return running.result()


def stop(runs: Mapping[cp_model.CpSolver, Future[cp_model.CpSolverStatus]]) -> None:
    """End these runs. A solver that has not quite started misses the request, so it is repeated."""
    while wait(runs.values(), 0).not_done:
        for solver in runs:
            solver.stop_search()
        wait(runs.values(), 0.02)
