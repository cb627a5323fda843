"""Sharing the time among sub-problems, on one core or through an executor."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from apportion.problem.problem import Outcome, Problem
from apportion.support.budget import STOP_WORKER, Budget, Notes
from apportion.support.errors import OutOfTimeError

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.synchronize import Event

Solve = Callable[[Problem, Budget, int], Outcome]
_TRIAL_SECONDS = 0.5  # about what starting worker processes costs
_MOST_WORKERS = 61  # Windows cannot wait on more
_STRAGGLER_SECONDS = 1.0


def solve_all(
    solve: Solve,
    problems: Sequence[Problem],
    budget: Budget,
    seed: int,
    jobs: int = 1,
    executor: Executor | None = None,
    note: Callable[[Problem, int | None, int], None] = lambda *_: None,
) -> dict[Problem, Outcome]:
    """An outcome for each distinct problem. `note` is told of costs and bounds on the way."""
    pending = sorted(dict.fromkeys(problems), key=lambda problem: len(problem.costs))
    if executor is not None:
        return _through(executor, solve, pending, budget, seed, budget.left)
    outcomes: dict[Problem, Outcome] = {}
    if jobs > 1:
        trial = budget.part(_TRIAL_SECONDS)
        while len(pending) > 1:
            outcome, finished = _run(solve, pending[0], trial, trial.left, seed)
            if not finished:
                return outcomes | _in_processes(solve, pending, budget, seed, jobs)
            outcomes[pending.pop(0)] = outcome
    # Smallest first, so that what they leave goes to the hard ones. One that ran out of its
    # share gets a second try if much more time is left over at the end.
    retries = []
    for position, problem in enumerate(pending):
        share = budget.left / (len(pending) - position)
        watched = budget.part(budget.left)
        watched.on_bounds = partial(note, problem)
        outcomes[problem], finished = _run(solve, problem, watched, share, seed)
        if finished and (bound := getattr(outcomes[problem], "bound", None)):
            note(problem, bound, bound)
        retries += [] if finished else [(problem, share)]
    for position, (problem, had) in enumerate(retries):
        if (share := budget.left / (len(retries) - position)) > 1.5 * had:
            outcome, _ = _run(solve, problem, budget, share, seed)
            outcomes[problem] = _better(problem, outcomes[problem], outcome)
    return outcomes


def _run(
    solve: Solve, problem: Problem, budget: Budget, seconds: float, seed: int
) -> tuple[Outcome, bool]:
    own = budget.part(seconds)
    try:
        outcome = solve(problem, own, seed)
    except OutOfTimeError:
        return Outcome(None), False
    return outcome, own.left > 0.1 * seconds


def _run_elsewhere(
    solve: Solve, problem: Problem, budget: Budget, seconds: float, seed: int
) -> tuple[Outcome, Notes]:
    """Return the notes with the outcome, since another process has only a copy of the budget."""
    outcome, _ = _run(solve, problem, budget, seconds, seed)
    return outcome, budget.notes


def _better(problem: Problem, a: Outcome, b: Outcome) -> Outcome:
    def value(outcome: Outcome) -> int:
        return problem.cost(outcome.ranks or ()) + problem.claim_cost * len(outcome.claims)

    best = min((o for o in (a, b) if o.ranks), key=value, default=a)
    return best._replace(bound=max(a.bound or 0, b.bound or 0) or None)


def _through(
    executor: Executor,
    solve: Solve,
    problems: list[Problem],
    budget: Budget,
    seed: int,
    seconds: float,
) -> dict[Problem, Outcome]:
    from concurrent.futures import wait

    futures = {
        p: executor.submit(_run_elsewhere, solve, p, budget, seconds, seed)
        for p in reversed(problems)
    }
    while not budget.spent and (running := wait(futures.values(), 0.1).not_done):
        budget.report(f"solving: {len(running)} of {len(problems)} sub-problems to go")
    wait(futures.values(), _STRAGGLER_SECONDS)
    outcomes = {}
    for problem, future in futures.items():
        if future.done():
            outcomes[problem], notes = future.result()
            budget.notes.take_in(notes)
        else:
            outcomes[problem] = Outcome(problem.ceiling)
            future.cancel()
    return outcomes


def _in_processes(
    solve: Solve, problems: list[Problem], budget: Budget, seed: int, jobs: int
) -> dict[Problem, Outcome]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    context, workers = get_context("spawn"), min(jobs, len(problems), _MOST_WORKERS)
    stop, over = context.Event(), threading.Event()

    def pass_on_interrupt() -> None:
        while not over.wait(0.1):
            if budget.interrupted:
                stop.set()

    threading.Thread(target=pass_on_interrupt, daemon=True).start()
    try:
        with ProcessPoolExecutor(workers, context, _start_worker, (stop,)) as pool:
            seconds = budget.left / -(-len(problems) // workers)
            return _through(pool, solve, problems, budget, seed, seconds)
    finally:
        over.set()


def _start_worker(stop: Event) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        stop.wait()
        STOP_WORKER.set()

    threading.Thread(target=watch, daemon=True).start()
