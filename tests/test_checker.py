"""The checker by itself, with no solver before it: it must find exactly what brute force finds."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from apportion import Gate, Group, Hazard, Review, Study
from apportion.checker.batch import BatchChecker
from apportion.checker.violations import violations
from apportion.sdk import Budget
from brute_force import Oracle, events_of, is_true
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


def test_a_wide_vote_with_a_negation_is_searched_whole(monkeypatch):
    """Under a negation, the lowest inputs of a vote need not be the worst."""
    monkeypatch.setattr("apportion.checker.wide_votes._WIDE", 1)
    gates = {
        "vote": Gate("atleast", ["a", "b", "c"], k=2),
        "one": Gate("atleast", ["d", "e"], k=1),
        "off": Gate("not", gates=["one"]),
        "odd": Gate("xor", gates=["vote", "off"]),
        "top": Gate("and", ["f"], ["odd"]),
    }
    study = Study(standard="dal", costs=COSTS, hazards=[Hazard("H", 4, gate="top")], gates=gates)
    oracle = Oracle(study)
    for levels in product([1, 4], repeat=6):
        ranks = dict(zip("abcdef", levels, strict=True))
        assert short_cut_sets(study, ranks) == oracle.broken(ranks)


@pytest.mark.parametrize("seed", SEEDS)
def test_solutions_that_hold_a_smaller_cut_set_hide_no_other(seed):
    """With negations, an event can matter to a solution though no cut set inside it has it."""

    def with_xor(random):
        while True:
            gates = random_gates(random, list("pqrstu"), 5, ["xor", "xor", "and", "or", "not"])
            if not is_true(gates, "gate4", ()) and events_of(gates, "gate4"):
                hazards = [Hazard("H", 4, gate="gate4")]
                gates = under(gates, "gate4")
                return Study(standard="dal", costs=COSTS, hazards=hazards, gates=gates)

    for study, oracle, _ in drawn(seed, with_xor):
        for low in combinations(oracle.elements, 2):
            ranks = dict.fromkeys(oracle.elements, 4) | dict.fromkeys(low, 0)
            assert short_cut_sets(study, ranks) == oracle.broken(ranks), (study, ranks)
