"""The checker by itself, with no solver before it: it must find exactly what brute force finds."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from apportion import Gate, Group, Hazard, Review, Study
from apportion.checker.batch import BatchChecker
from apportion.checker.judge import Judge
from apportion.checker.tree_sat import TreeSat
from apportion.checker.violations import violations
from apportion.checker.wide_votes import worst_case
from apportion.sdk import Budget
from brute_force import Oracle, events_of, is_true, minimal_cut_sets
from random_studies import random_gates, random_standard, random_study, under

COSTS = (0, 1, 2, 3, 4)
SEEDS = range(12)
STUDIES_FOR_A_SEED = 10
ALLOCATIONS_FOR_A_STUDY = 8


def drawn(seed, draw):
    """Yield studies, each with its oracle and some allocations."""
    random = Random(seed)
    for _ in range(STUDIES_FOR_A_SEED):
        study = draw(random)
        oracle = Oracle(study)
        top = len(oracle.levels) - 1
        allocations = []
        for _ in range(ALLOCATIONS_FOR_A_STUDY):
            ranks = [*range(top + 1), *[random.randint(0, top)] * 4]
            allocations.append({element: random.choice(ranks) for element in oracle.elements})
        yield study, oracle, allocations


def any_study(random):
    return random_study(random, 6, standard=random.random() < 0.2 and random_standard(random))


def without_limits(random):
    """Draw a study in which only cut sets and independence decide."""
    study = any_study(random)
    groups = study.dependencies if study.model.standard.pairwise else ()
    return replace(study, constraints=(), hosts=(), elements=(), dependencies=groups)


def with_negations(random):
    """Draw a tree under DAL, where a failure that is not needed must not be held to the floor."""
    events = list("pqrstu")
    gates = {f"not {event}": Gate("not", [event]) for event in events}
    for number in range(4):
        chosen = random.sample(events, 4)
        split = random.randint(1, 3)
        gates[f"way {number}"] = Gate("and", chosen[:split], [f"not {chosen[split]}"])
    gates["top"] = Gate("or", gates=[f"way {number}" for number in range(4)])
    hazards = [Hazard("H", 4, gate="top")]
    return Study(standard="dal", costs=COSTS, hazards=hazards, gates=under(gates, "top"))


def with_votes(random):
    """Draw votes whose inputs seem alike, though some are shared, coupled or negated."""
    while True:
        events = list("pqrstuv")
        gates = {}
        for name in ("one", "two"):
            kind = random.choice(["or", "or", "or", "and", "not"])
            gates[name] = Gate(kind, random.sample(events, 1 if kind == "not" else 2))
        if gates["one"].kind == "or" and random.random() < 0.2:
            gates["one"] = gates["one"]._replace(gates=["two"])
        taken = {*gates["one"].events, *gates["two"].events}
        free = [event for event in events if event not in taken or random.random() < 0.1]
        for name in ("left", "right"):
            inputs = random.sample(free, random.randint(1, min(4, len(free))))
            below = random.sample(["one", "two"], random.randint(0, 2))
            gates[name] = Gate("atleast", inputs, below, random.randint(1, len(inputs + below)))
        beside = random.sample(["right", "one", "two"], random.randint(0, 2))
        gates["top"] = Gate(random.choice(["and", "or"]), gates=["left", *beside])
        used = sorted(events_of(gates, "top"))
        if len(used) > 1 and not is_true(gates, "top", ()):
            break
    first, second = random.sample(used, 2)
    return Study(
        standard=random.choice(["asil", "dal"]),
        costs=COSTS,
        hazards=[Hazard("H", random.choice([2, 3, 4]), gate="top")],
        gates=under(gates, "top"),
        register=[Review([[first], [second]], "rejected")] * (random.random() < 0.3),
    )


def short_cut_sets(study, ranks):
    faults = violations(study.model, ranks, Budget(60))
    return {(fault.hazard, frozenset(fault.cut_set)) for fault in faults if fault.kind == "cut set"}


@pytest.mark.parametrize("draw", [without_limits, with_negations, with_votes])
@pytest.mark.parametrize("seed", SEEDS)
def test_it_names_every_cut_set_that_falls_short(seed, draw):
    for study, oracle, allocations in drawn(seed, draw):
        for ranks in allocations:
            assert short_cut_sets(study, ranks) == oracle.broken(ranks), (study, ranks)


@pytest.mark.parametrize("seed", range(3 * len(SEEDS)))
def test_the_worst_case_of_a_wide_vote_fails_if_any_does(seed, monkeypatch):
    monkeypatch.setattr("apportion.checker.wide_votes._WIDE", 1)
    for study, oracle, allocations in drawn(seed, with_votes):
        for ranks in allocations:
            short, broken = short_cut_sets(study, ranks), oracle.broken(ranks)
            assert short <= broken and bool(short) == bool(broken), (study, ranks)


@pytest.mark.parametrize("expected", [1, 1000], ids=["searched", "listed"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_batch_is_valid_only_if_each_allocation_is(seed, expected):
    for draw in (any_study, without_limits):
        for study, oracle, allocations in drawn(seed, draw):
            checker = BatchChecker(study.model, Budget(60), expected)
            valid = list(filter(oracle.valid, allocations))
            for ranks in allocations:
                batch = [*valid[:2], ranks, *valid[:1]]
                assert checker.all_valid(batch) == oracle.valid(ranks), (study, ranks)


@pytest.mark.parametrize("pair", ["ab", "ac", "bc"])
def test_every_pair_of_three_members_must_be_independent(pair):
    study = Study(
        standard="asil",
        hazards=[Hazard("H", 3, gate="top"), Hazard("I", 3, [list("abc")])],
        gates={"top": Gate("and", list("abc"))},
        register=[Review([[pair[0]], [pair[1]]], "rejected")],
    )
    ranks = dict.fromkeys("abc", 1)
    assert short_cut_sets(study, ranks) == {(name, frozenset("abc")) for name in "HI"}
    assert not BatchChecker(study.model, Budget(60), 1000).all_valid([ranks])


@pytest.mark.parametrize("pair", list(combinations("abcdef", 2)))
def test_a_batch_sees_one_coupled_pair_among_free_members(pair):
    study = Study(
        standard="asil",
        hazards=[Hazard("H", 4, [list("abcdef")])],
        register=[Review([[pair[0]], [pair[1]]], "rejected")],
    )
    checker = BatchChecker(study.model, Budget(60), 1000)
    for four in combinations("abcdef", 4):
        ranks = dict.fromkeys("abcdef", 0) | dict.fromkeys(four, 1)
        is_valid = not {*pair} <= {*four}
        assert checker.all_valid([ranks]) == is_valid == (not short_cut_sets(study, ranks))


def test_each_dependent_group_shares_a_level():
    groups = [Group("first", ["a", "b"]), Group("second", ["c", "d"])]
    study = Study(standard="asil", hazards=[Hazard("H", 0, [list("abcd")])], dependencies=groups)
    for levels in product([0, 1], repeat=4):
        faults = violations(study.model, dict(zip("abcd", levels, strict=True)), Budget(60))
        assert len(list(faults)) == (levels[0] != levels[1]) + (levels[2] != levels[3])


def test_dependent_members_do_not_pass_for_independent_ones_at_their_level():
    hazards = [Hazard("H", 4, [["a", "b"], ["c", "d"]])]
    study = Study(standard="asil", hazards=hazards, dependencies=[Group("G", ["c", "d"])])
    assert short_cut_sets(study, dict.fromkeys("abcd", 2)) == {("H", frozenset("cd"))}


@pytest.mark.parametrize("kind", ["not", "xor"])
def test_a_wide_vote_under_a_negation_is_searched_whole(kind):
    events = [f"e{number}" for number in range(14)]
    gates = {
        "vote": Gate("atleast", events, k=2),
        "negation": Gate(kind, ["x"] * (kind == "xor"), ["vote"]),
        "top": Gate("and", ["y"], ["negation"]),
    }
    model = Study(standard="asil", hazards=[Hazard("H", 4, gate="top")], gates=gates).model
    judge = Judge(model.members, dict.fromkeys(model.costs, 1), model.rule(model.goals[0]))
    assert worst_case(gates, "vote", judge) and worst_case(gates, "top", judge) is None


@pytest.mark.parametrize("seed", SEEDS)
def test_ruling_out_a_solution_loses_no_cut_set(seed):
    """With negations, an event can matter to a solution though no cut set inside it has it."""
    random, kinds = Random(seed), ["xor", "and", "or", "not", "atleast", "atleast"]
    for _ in range(40):
        gates = random_gates(random, list("pqrstu"), 5, kinds)
        if is_true(gates, "gate4", ()):
            continue
        tree, cut_sets = TreeSat(gates, "gate4", Budget(60)), set()
        for _ in range(6):
            state = [random.choice([1, 1, -1]) * literal for literal in tree.failed.values()]
            wanted = random.choice(list(tree.failed) or [None])
            cut_sets.update(tree.minimal_cut_sets(state, wanted))
        cut_sets.update(tree.minimal_cut_sets())
        assert set(map(frozenset, cut_sets)) == set(minimal_cut_sets(gates, "gate4")), gates
