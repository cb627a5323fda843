"""Time runs out at chosen points of a simulated clock. Nothing false may come of it."""

from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest
from hypothesis import given

import apportion
from apportion import Constraint, Gate, Hazard, Study, sdk
from apportion.support import budget
from apportion.support.errors import SolverError
from brute_force import Oracle, minimal_cut_sets
from random_studies import random_study, randoms

HOUR = 3600


@contextmanager
def clock(is_late):
    """Time stands still, but jumps an hour at each reading whose number `is_late` picks."""
    state = SimpleNamespace(now=0.0, readings=0)

    def monotonic():
        state.readings += 1
        state.now += HOUR * is_late(state.readings)
        return state.now

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget, "time", SimpleNamespace(monotonic=monotonic))
        yield state


def clocks(random, work):
    """Jumps at points all over the work: one, two in a row or far apart, and without end."""
    with clock(lambda _: False) as state:
        work()
    for _ in range(8):
        first = random.randint(1, state.readings)
        second = first + random.choice([0, 1, 2, 3, 5, 8, 13, 21])
        yield clock({first, second}.__contains__)
        yield clock(first.__le__)


def study_with_idle_events(random, standard):
    """Often with an event that is in no minimal cut set, and perhaps capped below any floor."""
    study = random_study(random, most=4, trees=random.random() < 0.8, standard=standard)
    first, *others = study.hazards
    cut_sets = minimal_cut_sets(study.gates, first.gate) if first.gate else []
    if not cut_sets:
        return study
    gates = {
        "superset": Gate("and", ["idle", *sorted(random.choice(cut_sets))]),
        "either": Gate("or", [], [first.gate, "superset"]),
    }
    return replace(
        study,
        hazards=[first._replace(gate="either"), *others],
        gates=study.gates | gates,
        constraints=[*study.constraints, Constraint("idle", "<=", random.choice([0, 0, 4]))],
    )


def assert_truthful(result, oracle, best):
    if result.status == "infeasible":
        assert best is None
    elif result.status == "unknown":
        assert not result.ranks
    else:
        assert oracle.valid(result.ranks) and result.cost == oracle.cost(result.ranks)
        assert result.status == "feasible" or result.cost == best
    assert best is None or (result.lower_bound or 0) <= best


@pytest.mark.parametrize("standard", ["asil", "dal"])
@given(random=randoms)
def test_solve(random, standard):
    study = study_with_idle_events(random, standard)
    oracle = Oracle(study)
    best = oracle.optimum()
    for late in clocks(random, lambda: apportion.solve(study)):
        with late:
            assert_truthful(apportion.solve(study), oracle, best)
    with clock(lambda _: False):
        assert_truthful(apportion.solve(study, time_limit=0), oracle, best)


@pytest.mark.parametrize("standard", ["asil", "dal"])
@given(random=randoms)
def test_check(random, standard):
    study = study_with_idle_events(random, standard)
    oracle = Oracle(study)
    ranks = {element: random.choice([0, 2, 3, 4, 4]) for element in oracle.elements}
    for late in clocks(random, lambda: apportion.check(study, ranks, compare=False)):
        with late, suppress(sdk.OutOfTimeError):
            assert apportion.check(study, ranks, compare=False).valid == oracle.valid(ranks)


# "idle" is in no minimal cut set, since x and y reach the top without it.
IDLE = Study(
    standard="dal",
    hazards=[Hazard("H", "A", gate="Top")],
    gates={
        "Top": Gate("or", [], ["Vote", "All"]),
        "Vote": Gate("atleast", ["x", "y", "z"], k=2),
        "All": Gate("and", ["x", "y", "idle"]),
    },
)


def every_point(work):
    """The outcomes of some work, with time running out at each point in turn, once or for good."""
    for point in count(1):
        for is_late in (point.__eq__, point.__le__):
            with clock(is_late) as state, suppress(SolverError):
                yield work()
        if state.readings < point:
            return


def test_an_idle_event_that_is_capped_with_no_time_at_all():
    study = replace(IDLE, constraints=[Constraint("idle", "<=", "E")])
    result = apportion.solve(study, time_limit=0)
    assert Oracle(replace(IDLE, hazards=[Hazard("H", 4, gate="Top")], costs=range(5))).valid(
        result.ranks
    )
    assert result.allocation["idle"] == "E"


@pytest.mark.parametrize("standard", ["asil", "dal"])
def test_an_allocation_that_there_was_no_time_to_check_is_withheld(register, standard):
    def too_low(problem, *_):
        return sdk.Outcome(tuple(problem.allowed(v)[0] for v in range(len(problem.costs))))

    register("register_solvers", sdk.Solver("wrong", "", too_low))
    study = replace(IDLE, standard=standard, hazards=[Hazard("H", 4, gate="Top")], costs=range(5))
    results = [r for r in every_point(lambda: apportion.solve(study, solver="wrong")) if r.ranks]
    assert results and all(Oracle(study).valid(result.ranks) for result in results)
