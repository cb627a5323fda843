from dataclasses import replace
from itertools import chain, combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import apportion
from apportion import Constraint, Hazard, Study
from apportion.checker.batch import BatchChecker
from apportion.sdk import Budget, csv_bytes, unreduced
from apportion_adapters.formats.tables.writing import StudyTables
from apportion_plugins.maxsat.repair import Repair
from brute_force import LEVELS, Oracle, events_of, minimal_cut_sets
from random_studies import random_standard, random_study, random_tree, randoms, studies

FEW = settings(max_examples=max(25, settings().max_examples // 4))


def assert_best(study, result):
    oracle = Oracle(study)
    assert result.cost == oracle.optimum()
    if result.cost is None:
        assert result.status == "infeasible"
        return
    assert (result.status, result.lower_bound) == ("optimal", result.cost)
    assert_nothing_free(oracle, result)


def assert_nothing_free(oracle, result):
    assert oracle.valid(result.ranks)
    assert oracle.cost(result.ranks) == result.cost
    for element, rank in result.ranks.items():
        for lower in ({**result.ranks, element: r} for r in range(rank)):
            assert not oracle.valid(lower) or oracle.cost(lower) > result.cost


@pytest.mark.parametrize("trees", [False, True, None])
@pytest.mark.parametrize("direct_nodes", [0, 5000])
@given(random=randoms, reduce=st.booleans())
def test_the_optimum(random, trees, reduce, direct_nodes, monkeypatch):
    monkeypatch.setattr("apportion_plugins.maxsat.direct._MOST_NODES", direct_nodes)
    study = random_study(random, trees=trees)
    assert_best(study, apportion.solve(study, reduce=reduce))


@pytest.mark.parametrize("wide_from", [1, 1000])
@given(random=randoms)
def test_the_optimum_by_the_way_for_many_trees(random, wide_from, monkeypatch):
    monkeypatch.setattr("apportion_plugins.maxsat.direct._MOST_NODES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat._MANY_TREES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat._MANY_VARIABLES", 0)
    monkeypatch.setattr("apportion_plugins.maxsat.short_sets._MOST_CHOICES", wide_from)
    monkeypatch.setattr("apportion.reduction.trees._MANY", random.choice([0, 60]))
    for name in ("_FIRST", "_FEW", "_MANY"):
        monkeypatch.setattr(f"apportion_plugins.maxsat.many_trees.{name}", random.choice([1, 40]))
    standard = random_standard(random) if random.random() < 0.2 else None
    study = random_study(random, most=4 if standard else 5, standard=standard)
    assert_best(study, apportion.solve(study))


@given(randoms)
def test_a_repair_is_valid_from_any_start(random):
    study = random_study(random, most=9)
    if apportion.solve(study).valid:
        problem, _ = unreduced(study.model, Budget(60))
        repair = Repair(problem, [random.randrange(5) for _ in problem.costs])
        for rows in (problem.rows[::2], problem.rows[1::2]):
            repair.meet(rows)
            repair.lower()
        ranks = repair.ranks
        assert all(rank in problem.allowed(variable) for variable, rank in enumerate(ranks))
        assert all(any(need.lack(ranks) <= 0 for need in row) for row in problem.rows)
        assert all(ranks[high] >= ranks[low] + gap for high, low, gap in problem.relations)


@given(random=randoms)
def test_the_checker_on_wide_votes(random, monkeypatch):
    monkeypatch.setattr("apportion.checker.wide_votes._WIDE", 1)
    study = random_study(random, most=11, trees=True, plain=random.random() < 0.5)
    cells = [f"c{number}" for number in range(random.randint(2, 4))]
    first = study.hazards[0]
    gates = {
        "pair": apportion.Gate("or", ["m1", "m2"]),
        "vote": apportion.Gate(
            "atleast", cells, ["pair", first.gate], random.randint(2, len(cells) + 1)
        ),
    }
    hazards = [first._replace(gate="vote"), *study.hazards[1:]]
    study = replace(study, hazards=hazards, gates={**study.gates, **gates})
    oracle = Oracle(study)
    for _ in range(4):
        ranks = {element: random.choice([0, 1, 2, 2, 3, 4, 4]) for element in oracle.elements}
        result = apportion.check(study, ranks, compare=False)
        assert result.valid == oracle.valid(ranks)
        if oracle.keeps_constraints(ranks):
            found = {(v.hazard, frozenset(v.cut_set)) for v in result.violations}
            assert found <= oracle.broken(ranks)


@given(random=randoms, own=st.booleans())
def test_the_optimum_of_trees_with_conditions(random, own):
    standard = random_standard(random) if own else None
    study = random_study(
        random, most=5 if own else 6, trees=True, standard=standard, conditions=True
    )
    if len(study.model.costs) <= 5:
        assert_best(study, apportion.solve(study))


@FEW
@given(study=studies(most=4))
def test_the_optimum_through_files_and_the_command_line(study, cli, write):
    tables = StudyTables(study)
    sheets = [sheet for sheet in (*tables.sheets(), tables.settings({})) if sheet.rows]
    files = [write(f"{s.name}.csv", csv_bytes([s.titles, *s.rows])) for s in sheets]
    best = Oracle(study).optimum()
    for flags in ([], ["--no-reduce"]):
        run = cli("solve", *files, "--json", *flags)
        assert (run.code, run.json["cost"]) == ((1, None) if best is None else (0, best))


@given(studies(most=11, trees=True))
def test_larger_trees_give_what_their_cut_sets_give(study):
    hazards = [
        h._replace(gate=None, cut_sets=[*map(sorted, minimal_cut_sets(study.gates, h.gate))])
        for h in study.hazards
    ]
    model = study.model
    priced = {element.name for element in study.elements}
    unused = [apportion.Element(event) for event in model.element_of if event not in priced]
    as_tree = apportion.solve(study)
    for reduce in (True, False):
        named = {event for hazard in hazards for events in hazard.cut_sets for event in events}
        kinds = [kind for kind in study.kinds if kind.name in named]
        listed = replace(
            study, hazards=hazards, gates={}, kinds=kinds, elements=[*unused, *study.elements]
        )
        assert apportion.solve(listed, reduce=reduce).cost == as_tree.cost
    assert as_tree.status in ("optimal", "infeasible")


@given(randoms)
def test_check_names_exactly_the_broken_cut_sets(random):
    study = random_study(random, most=7)
    oracle = Oracle(study)
    for _ in range(4):
        ranks = {element: random.choice([0, 1, 2, 2, 3, 3, 4]) for element in oracle.elements}
        result = apportion.check(study, ranks, compare=False)
        assert result.valid == oracle.valid(ranks)
        if all(len({ranks[e] for e in group}) == 1 for group in oracle.groups):
            found = {(v.hazard, frozenset(v.cut_set)) for v in result.violations if v.hazard}
            assert found == oracle.broken(ranks)


@given(random=randoms)
def test_a_long_list_gets_the_verdict_of_each_cut_set_alone(random):
    events = [f"{name}.{mode}" for name in "pqrstu" for mode in "12"]
    sets = [random.choices(events, k=random.randint(1, 6)) for _ in range(30)]
    standard, by = random.choice(["asil", "dal"]), random.choice(["event", "component"])
    hazard = Hazard("H", random.randint(2, 4), sets)
    study = Study(hazards=[hazard], standard=standard, by=by, costs=range(5))
    oracle = Oracle(study)
    ranks = {element: random.choice([0, 1, 1, 2, 2, 3]) for element in oracle.elements}
    violations = apportion.check(study, ranks, compare=False).violations
    assert {(v.hazard, frozenset(v.cut_set)) for v in violations} == oracle.broken(ranks)


@given(randoms, st.sampled_from([None, None, 1, 2, 3]))
def test_minimal_cut_sets(random, order):
    gates, top = random_tree(random, list("abcdefgh"), random.randint(1, 12))
    struck = {e for e in sorted(events_of(gates, top)) if random.random() < 0.15}
    kinds = [apportion.Kind(event) for event in struck]
    study = Study(hazards=[Hazard("H", gate=top)], gates=gates, max_order=order, kinds=kinds)
    sets = {s - struck for s in minimal_cut_sets(gates, top)}
    expected = sorted(tuple(sorted(s)) for s in sets if 0 < len(s) <= (order or 9))
    assert sorted(apportion.cut_sets(study).hazards["H"]) == expected
    assert apportion.cut_sets(study, count_only=True).counts == {"H": len(expected)}


@given(
    randoms, st.sampled_from(["levels", "levels,cost", "changes", "changes,levels", "cost,changes"])
)
def test_other_objectives(random, objective):
    study = random_study(random, most=4)
    oracle = Oracle(study)
    baseline = {element: random.randrange(5) for element in oracle.elements}

    def score(ranks):
        scores = {
            "cost": oracle.cost(ranks),
            "levels": [list(ranks.values()).count(rank) for rank in (4, 3, 2, 1)],
            "changes": sum(ranks[element] != rank for element, rank in baseline.items()),
        }
        return [scores[name] for name in (*objective.split(","), "cost")]

    result = apportion.solve(study, objective=objective, baseline=baseline)
    best = min(map(score, oracle.all_valid()), default=None)
    assert (score(result.ranks) if result.valid else None) == best
    assert result.status == ("infeasible" if best is None else "optimal")


@pytest.mark.parametrize("solver", ["tabu", "genetic", "swarm"])
@FEW
@given(study=studies())
def test_heuristics_find_the_optimum_of_small_studies(study, solver):
    result, oracle = apportion.solve(study, solver=solver), Oracle(study)
    assert result.cost == oracle.optimum()
    if result.valid:
        assert_nothing_free(oracle, result)


def as_set(allocations):
    return sorted(tuple(sorted(ranks.items())) for ranks in allocations)


@pytest.mark.parametrize("small_tree", [0, 500])
@given(study=studies(most=4), kind=st.sampled_from(["minimal", "optimal"]))
def test_enumeration(study, kind, small_tree, monkeypatch):
    monkeypatch.setattr("apportion.reduction.trees._SMALL", small_tree)
    monkeypatch.setattr("apportion.checker.batch._LISTING_PAYS_FROM", 0 if small_tree else 200)
    oracle = Oracle(study)
    valid, best = oracle.all_valid(), oracle.optimum()
    if kind == "optimal":
        expected = [ranks for ranks in valid if oracle.cost(ranks) == best]
    else:
        expected = [
            a for a in valid if not any(a != b and all(b[e] <= a[e] for e in a) for b in valid)
        ]
    found = apportion.Enumeration(study, kind)
    assert as_set(map(oracle.ranks, found)) == as_set(expected)
    assert (found.count, found.complete) == (len(expected), True)
    for element, levels in found.levels.items():
        assert levels == [LEVELS[study.standard][r] for r in sorted({a[element] for a in expected})]


@pytest.mark.parametrize("expected", [1, 1000])
@given(random=randoms)
def test_the_batch_checker(random, expected):
    study = random_study(random, most=6, standard=random.choice(["asil", "dal", "dal", "sil"]))
    oracle, checker = Oracle(study), BatchChecker(study.model, Budget(60), expected)
    batch = [{e: random.choice([0, 1, 2, 3, 4, 4, 4]) for e in oracle.elements} for _ in range(12)]
    valid = [ranks for ranks in batch if oracle.valid(ranks)]
    for ranks in batch:
        assert checker.all_valid([*valid[:2], ranks, *valid[2:]]) == oracle.valid(ranks)


@given(studies(standard="asil", trees=False))
def test_exact_allocations(study):
    study = replace(study, register=(), coupled=())
    oracle = Oracle(study)

    def total(ranks, cut_set):
        members = oracle.members(cut_set)
        unit = {e: number for number, group in enumerate(oracle.groups) for e in group}
        return sum({unit.get(e, member): ranks[e] for member, e in members.items()}.values())

    exact = [r for r in oracle.all_valid() if all(total(r, s) == t for _, t, s in oracle.cut_sets)]
    found = apportion.Enumeration(study, "exact")
    assert as_set(map(oracle.ranks, found)) == as_set(exact)
    assert bool(found.reason) == (not exact)
    if exact:
        result = apportion.solve(study, solver="linear")
        assert result.cost == min(map(oracle.cost, exact))
        assert result.status == "feasible" or result.cost == oracle.optimum()


@given(randoms)
def test_a_conflict_is_infeasible_and_minimal(random):
    study = random_study(random, most=4)
    caps = [Constraint(e, "<=", random.randint(0, 3), "cap") for e in study.model.elements[:3]]
    study = replace(study, constraints=[*study.constraints, *caps], hosts=())
    rejected = [row for row in study.register if row.status == "rejected"]
    result = apportion.solve(study)
    assert (result.status == "infeasible") == (Oracle(study).optimum() is None)

    def feasible(causes):
        texts = [cause.text for cause in causes]
        part = replace(
            study,
            constraints=[c for c in study.constraints if f"constraint {c}" in texts],
            dependencies=[group for group in study.dependencies if str(group) in texts],
            elements=[
                e for e in study.elements if any(t.startswith(f"{e.name} is on") for t in texts)
            ],
        )
        part = replace(
            part,
            register=[
                r
                for r, c in zip(rejected, study.model.couplings, strict=False)
                if c.text() in texts
            ],
            descriptions=[
                d
                for d in study.descriptions
                if f"Supplier '{d.attributes['Supplier']}'" in str(texts).replace("\\", "")
            ],
        )
        oracle = Oracle(part)
        named = [
            (t.split("} of ")[1][:2], t[9 : t.index("}")]) for t in texts if t.startswith("cut set")
        ]
        wanted = [(name, frozenset(events.split(", "))) for name, events in named]
        oracle.cut_sets = [c for c in oracle.cut_sets if (c[0], c[2]) in wanted]
        assert len(oracle.cut_sets) >= len(wanted)
        return bool(oracle.all_valid())

    if result.status == "infeasible":
        assert not feasible(result.conflict)
        assert all(map(feasible, combinations(result.conflict, len(result.conflict) - 1)))


@pytest.mark.parametrize("exact_steps", [0, 3000])
@given(study=studies(most=9))
def test_claims_serve_every_cut_set_and_decompositions_cover_them(study, exact_steps, monkeypatch):
    monkeypatch.setattr("apportion.explain.tree_claims._MOST_EXACT_STEPS", exact_steps)
    result = apportion.solve(study)
    assert result.valid or result.conflict
    if not result.valid:
        return
    claims, oracle = result.claims(), Oracle(study)
    assert claims.complete and result.served_by(claims.hazards)
    for name, target, cut_set in oracle.cut_sets:
        own = [pair for pair, hazards in claims.hazards.items() if name in hazards]
        assert oracle.meets(result.ranks, target, cut_set, own)
    for pair in list(claims.hazards)[:2]:
        fewer = claims.hazards.keys() - {pair}
        assert result.served_by(fewer) == oracle.served(result.ranks, fewer)
    covered = set()
    for record in result.register().decompositions:
        across = {tuple(sorted(p)) for s in combinations(record.sides, 2) for p in product(*s)}
        relied_on = {name for pair in across & claims.hazards.keys() for name in pair}
        assert sorted(relied_on) == sorted(chain(*record.sides))
        assert all(oracle.independent(*(oracle.element.get(n, n) for n in p)) for p in across)
        if record.gate:
            under = oracle.members(events_of(study.gates, record.gate) - oracle.conditions)
            assert relied_on <= under.keys()
            has_negation = any(gate.kind in ("not", "xor") for gate in study.gates.values())
            assert has_negation or study.gates[record.gate].kind in ("and", "atleast")
        covered |= across
    assert covered >= claims.hazards.keys()


@FEW
@given(studies(most=4).filter(lambda study: not study.count_modes))
def test_fewest_claims_and_the_front(study):
    oracle = Oracle(study)
    points = {(oracle.cost(ranks), oracle.fewest_claims(ranks)) for ranks in oracle.all_valid()}
    front = sorted(
        a for a in points if not any(a != b and b[0] <= a[0] and b[1] <= a[1] for b in points)
    )
    for objective, expected in (("cost,claims", front[:1]), ("claims", front[-1:])):
        result = apportion.solve(study, objective=objective)
        assert ([(result.cost, len(result.claims().hazards))] if result.valid else []) == expected
        assert result.status in ("optimal", "infeasible")
    if front:
        found = apportion.tradeoff(study)
        assert found.complete
        assert [(point.cost, len(point.claims.hazards)) for point in found.points] == front
        assert all(
            oracle.served(oracle.ranks(p.allocation), p.claims.hazards) for p in found.points
        )


@given(randoms)
def test_why(random):
    study = random_study(random, most=4)
    oracle = Oracle(study)
    element, valid = random.choice(oracle.elements), oracle.all_valid()
    if not valid:
        with pytest.raises(apportion.ApportionError, match="no valid allocation"):
            apportion.why(study, element)
        return
    answer = apportion.why(study, element)
    rank = answer.result.ranks[element]
    if not rank:
        assert answer.one_lower is None
        return
    lowered = {**answer.result.ranks, **dict.fromkeys([element, *answer.tied_to], rank - 1)}
    found = {(name, frozenset(s)) for name, sets in answer.cut_sets.items() for s in sets}
    assert found == oracle.broken(lowered)
    assert bool(answer.constraints) != oracle.keeps_constraints(lowered)
    for result, ranks in ((answer.one_lower, [rank - 1]), (answer.any_lower, range(rank))):
        assert result.cost == min(
            (oracle.cost(r) for r in valid if r[element] in ranks), default=None
        )


def shuffled(study, random):
    def mixed(items):
        return random.sample(list(items), len(items))

    return replace(
        study,
        hazards=mixed(
            [
                h._replace(cut_sets=h.cut_sets and mixed([*map(mixed, h.cut_sets)]))
                for h in study.hazards
            ]
        ),
        gates={
            name: gate._replace(events=mixed(gate.events), gates=mixed(gate.gates))
            for name, gate in mixed(study.gates.items())
        },
        elements=mixed(study.elements),
        constraints=mixed(study.constraints),
        dependencies=mixed([g._replace(members=mixed(g.members)) for g in study.dependencies]),
        kinds=mixed(study.kinds),
    )


@pytest.mark.parametrize(
    "options", [{}, {"reduce": False}, {"solver": "tabu"}, {"objective": "claims"}]
)
@given(random=randoms)
def test_the_order_of_the_input_does_not_matter(random, options):
    study = replace(random_study(random, most=5 if options else 10), costs=range(5))
    first = apportion.solve(study, **options).allocation
    assert apportion.solve(shuffled(study, random), **options).allocation == first
