"""The engines of the exact solver, each on problems small enough to know."""

import time
from dataclasses import replace
from itertools import combinations, islice, product
from random import Random
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
from hypothesis import given, settings

import apportion
from apportion import Element, Gate, Hazard, Study
from apportion.sdk import Budget, Descent, Need, Outcome, Problem, Relation
from apportion_plugins.maxsat import direct, integer_program, solver
from apportion_plugins.maxsat.branching import BranchSearch
from apportion_plugins.maxsat.covers import Covers
from apportion_plugins.maxsat.cuts import Cuts
from apportion_plugins.maxsat.cutting import can_relax
from apportion_plugins.maxsat.neighbourhoods import Improver
from apportion_plugins.maxsat.relaxation import Inequality, Relaxation
from brute_force import Oracle
from random_studies import random_standard, random_study, randoms

FEW = settings(max_examples=max(25, settings().max_examples // 4))
TEAM = solver.best_allocation


def branching_alone(problem, budget, seed):
    if not can_relax(problem):
        return TEAM(problem, budget, seed)
    search = BranchSearch(problem, Cuts(problem, Descent(problem, budget).separators), budget)
    bounds = [search.bound for _ in search.steps()]
    assert bounds == sorted(bounds) and max(bounds, default=0) <= search.best.value
    return Outcome(search.best.ranks, search.bound)


def solved(study, engine, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "best_allocation", engine)
        patch.setattr(direct, "_MOST_NODES", 0)
        patch.setattr(solver, "_HEAD_START", 0)
        patch.setattr(solver, "_FIRST_BRANCHING", 0)
        patch.setattr(solver, "_IMPROVER_WAIT", 0)
        return apportion.solve(study, **options)


def assert_proves(result, cost):
    assert (result.status, result.cost) == ("infeasible" if cost is None else "optimal", cost)


def own_costs(random, events):
    return [
        Element(e, costs=dict(enumerate([0, *sorted(random.sample(range(1, 60), 4))])))
        for e in events
    ]


def trains(random):
    """Blocks of like trains that share their supplies, with random costs."""
    count, blocks = random.choice([3, 4]), random.choice([2, 3])
    gates = {"grid": Gate("and", ["line", "diesel", "supply0"], [])}
    events = ["line", "diesel", *(f"supply{train}" for train in range(count))]
    for block in range(blocks):
        for train in range(count):
            events.append(f"pump{block}{train}")
            gates[f"train{block}{train}"] = Gate("or", [f"supply{train}", events[-1]], ["grid"])
        inputs = [f"train{block}{train}" for train in range(count)]
        gates[f"block{block}"] = Gate("atleast", [], inputs, random.choice([2, 3]))
    gates["top"] = Gate("atleast", [], [f"block{block}" for block in range(blocks)], 2)
    hazard = Hazard("H", random.choice([3, 4]), gate="top")
    return Study(hazards=[hazard], gates=gates, standard="asil", elements=own_costs(random, events))


def random_sums(random, size):
    costs = [(0, *sorted(random.sample(range(1, 60), 4))) for _ in range(size)]
    sets = [s for order in (2, 3, 4) for s in combinations(range(size), order)]
    rows = [(Need(s, (0, 1, 2, 3, 4), random.choice([3, 4])),) for s in random.sample(sets, 6)]
    relations = [Relation(*random.sample(range(size), 2), 0) for _ in range(random.randrange(3))]
    return Problem(tuple(costs), tuple(rows), tuple(relations), (), (4,) * size)


def all_valid(problem):
    everything = product(range(5), repeat=len(problem.costs))
    return [
        ranks
        for ranks in everything
        if all(need.lack(ranks) <= 0 for (need,) in problem.rows)
        and all(ranks[high] >= ranks[low] + gap for high, low, gap in problem.relations)
    ]


@pytest.mark.parametrize("engine", [branching_alone, TEAM])
@given(random=randoms)
def test_the_optimum(engine, random):
    own = random_standard(random) if random.random() < 0.4 else None
    study = random_study(random, most=4 if own else 5, standard=own)
    assert_proves(solved(study, engine, reduce=random.random() < 0.3), Oracle(study).optimum())


@pytest.mark.parametrize("engine", [branching_alone, TEAM])
@FEW
@given(random=randoms)
def test_like_trains_cost_what_the_cores_alone_prove(engine, random):
    study = trains(random)
    if random.random() < 0.3:
        study = replace(study, elements=[], standard=random.choice(["asil", "dal"]))
    assert_proves(solved(study, engine, reduce=random.random() < 0.5), apportion.solve(study).cost)


@FEW
@given(randoms)
def test_a_repair_and_its_neighbourhoods_stay_valid_and_get_no_dearer(random):
    def improver_alone(problem, budget, seed):
        descent = Descent(problem, budget)
        start = [
            random.choice(problem.allowed(variable)[:3]) for variable in range(len(problem.costs))
        ]
        improver = Improver(problem, Cuts(problem, descent.separators), descent, budget, 0, start)
        values = [improver.best.value for _ in islice(improver.steps(), 1, 5)]
        assert values == sorted(values, reverse=True)
        return Outcome(improver.best.ranks)

    for study in trains(random), random_study(random):
        result = solved(study, improver_alone, reduce=False)
        assert result.valid == apportion.solve(study).valid


@given(randoms)
def test_the_direct_search_and_the_cores_agree_on_larger_sums(random):
    problem = random_sums(random, random.randint(4, 8))._replace(relations=())
    if random.random() < 0.5:
        costs = ((*random.choices([None, *range(9)], k=4), 5) for _ in problem.costs)
        problem = problem._replace(costs=tuple(costs))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct, "_MOST_NODES", 10**6)
        outcome = direct.searched(problem)
    assert outcome.bound == problem.cost(outcome.ranks) == TEAM(problem, Budget(60), 0).bound
    assert all(need.lack(outcome.ranks) <= 0 for (need,) in problem.rows)


def test_a_proof_by_turns_is_the_same_on_every_run():
    study = trains(Random(3))
    assert solved(study, TEAM).ranks == solved(study, TEAM).ranks


@FEW
@given(randoms)
def test_inequalities_cut_off_the_point_and_no_valid_allocation(random):
    problem = random_sums(random, 5)
    point = np.array([[random.random() ** 3 / (1 + r) ** 3 for r in range(5)] for _ in range(5)])
    point /= point.sum(axis=1, keepdims=True)
    found = Covers(problem, [], Budget(60)).broken(point)
    chosen = np.eye(5)[all_valid(problem)].reshape(-1, 25)
    for columns, weights, least in found:
        assert point.ravel()[list(columns)] @ weights < least
        assert (chosen[:, columns] @ weights >= least).all()
    means = point @ np.arange(5)
    assert found or all(means[list(n.variables)].sum() > n.total - 0.01 for (n,) in problem.rows)


@FEW
@given(randoms)
def test_a_wrong_linear_solver_cannot_make_a_false_proof(random):
    class Wrong(highspy.Highs):
        def getSolution(self):
            solution = super().getSolution()
            solution.row_dual = [
                d * random.uniform(0, 2) - random.choice([0, 0, 200]) for d in solution.row_dual
            ]
            return solution

        def getObjectiveValue(self):
            return super().getObjectiveValue() * random.uniform(0.5, 2)

        def getModelStatus(self):
            infeasible = highspy.HighsModelStatus.kInfeasible
            return infeasible if random.random() < 0.1 else super().getModelStatus()

    problem = random_sums(random, 4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(highspy, "Highs", Wrong)
        outcome = branching_alone(problem, Budget(60), 0)
    assert (
        outcome.bound == problem.cost(outcome.ranks) == min(map(problem.cost, all_valid(problem)))
    )


@pytest.mark.parametrize("unit", [1, 10, 10**30])
def test_a_bound_is_rounded_up_to_a_cost_that_can_occur(unit):
    # Any three of four add up to 4: the relaxation gives each 4/3, so 16/3 in all.
    rows = tuple((Need(s, (0, 1, 2, 3, 4), 4),) for s in combinations(range(4), 3))
    problem = Problem((tuple(unit * r for r in range(5)),) * 4, rows, (), (), (4,) * 4)
    lp, covers = Relaxation(problem, Budget(60)), Covers(problem, [], Budget(60))
    lp.solve(lp.whole)
    while lp.add(covers.broken(lp.point())):
        lp.solve(lp.whole)
    assert lp.narrowed(lp.whole, 16 * unit)[0] == 6 * unit


def test_a_negative_multiplier_is_not_used(monkeypatch):
    # The cheapest rank has 3 to spare, which a negative multiplier would turn into a bound of 3.
    problem = Problem(((None, None, None, None, 0), (0, 1, 2, 3, 4)), (), (), (), (4, 4))
    lp = Relaxation(problem, Budget(60))
    lp.add([Inequality((4,), (4,), 1)])
    lp.solve(lp.whole)
    wrong = SimpleNamespace(row_dual=[0, 0, -250])
    monkeypatch.setattr(highspy.Highs, "getSolution", lambda _: wrong)
    assert lp.narrowed(lp.whole, 4)[0] == 0


def test_the_second_core_gives_valid_ranks_but_no_bound(monkeypatch):
    problem = random_sums(Random(3), 5)
    best = min(map(problem.cost, all_valid(problem)))
    real = integer_program.cp_model.CpSolver.solve

    def solve(self, model):
        if self.parameters.use_lns_only:
            return real(self, model)
        time.sleep(self.parameters.max_time_in_seconds + 0.2)
        return integer_program.cp_model.UNKNOWN

    monkeypatch.setattr(integer_program.cp_model.CpSolver, "solve", solve)
    monkeypatch.setattr(integer_program, "_SECONDS_ALONE", 0)
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    program = integer_program.IntegerProgram(problem)
    program.add_rows(problem.rows)
    ranks, bound = program.solve(Budget(2), problem.ceiling, lambda _: None)
    assert ranks in all_valid(problem)
    assert (problem.cost(ranks), bound) == (best, problem.least_cost)
