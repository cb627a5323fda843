"""`solve`: the best valid allocation, through the checker."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from apportion.api.cascading import with_cascade_questions
from apportion.api.trying import with_answers_tried
from apportion.checker.violations import violations
from apportion.explain.claims import ClaimSearch
from apportion.explain.doubtful_pairs import doubtful_pair_warnings
from apportion.explain.feasibility import conflict, highest, open_ranks
from apportion.hooks.registry import registry
from apportion.hooks.standards import using
from apportion.reading.allocations import Given, read_allocation
from apportion.reduction.objectives import Pricing, parse_objectives
from apportion.resolve.missing_logic import refuse_without_logic
from apportion.result.result import Result
from apportion.search.search import Candidate, Search
from apportion.study.model import Model
from apportion.study.options import defaults, of_stages, read_options
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import OutOfTimeError, SolverError, UnsupportedError

if TYPE_CHECKING:
    from concurrent.futures import Executor


_CHECK_SHARE, _CHECK_SECONDS, _GRACE_SECONDS = 0.05, 2.0, 0.6
_CHECK_SECONDS_A_TREE = 0.003


def solve(
    study: Study,
    *,
    solver: str | None = None,
    time_limit: float | Budget | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    objective: str | Sequence[str] | None = None,
    baseline: Given | None = None,
    executor: Executor | None = None,
    reduce: bool = True,
    try_answers: bool = True,
) -> Result:
    """Find the best valid allocation. What is not given comes from the study's settings.

    When time runs out or the user presses Ctrl-C, the best allocation so far is returned.
    `executor` runs the sub-problems; `reduce=False` gives the solver every cut set as it stands.
    Without `try_answers`, each question stays open, whether it bears on the levels or not.
    """
    given = {"solver": solver, "seed": seed, "jobs": jobs, "objective": objective}
    stored = of_stages(study.settings, "time", "solving")
    settings = defaults("solving") | read_options(stored) | read_options(given)
    budget = budget_for(study, time_limit)
    refuse_without_logic(study)
    if baseline is not None:
        study = _with_baseline(study, baseline)
    model, objectives = study.model, parse_objectives(settings["objective"])
    chosen = registry().solvers.get(settings["solver"])
    if "claims" in objectives and not chosen.claims:
        raise UnsupportedError(f"solver '{chosen.name}' does not support the objective 'claims'")
    pricing = Pricing(model, objectives, model.baseline, may_round=True)
    search = Search(model, pricing, chosen, settings["seed"], settings["jobs"], executor)
    options = {"solver": chosen.name, "objective": list(objectives), "seed": settings["seed"]}
    unknown = Result(study=study, status="unknown", warnings=model.warnings, options=options)
    with budget.catching_interrupt():
        try:
            if causes := conflict(study, model, budget.grace(_GRACE_SECONDS)):
                return replace(unknown, status="infeasible", conflict=causes)
            result = _solved(unknown, search, budget, reduce)
        except OutOfTimeError:
            return with_solver_notes(unknown, budget)
        result = with_solver_notes(result, budget)
        result = with_cascade_questions(result, budget)
        return with_answers_tried(result, budget, cheapest) if try_answers else result


def with_solver_notes(result: Result, budget: Budget) -> Result:
    """Return the result with the libraries and warnings that solvers have noted on the budget."""
    return replace(
        result,
        libraries=result.libraries | budget.notes.libraries,
        warnings=budget.notes.added_to(result.warnings),
    )


def cheapest(study: Study, budget: Budget) -> Result:
    """Solve a study only to compare its least cost with another result."""
    return solve(study, solver="maxsat", objective="cost", time_limit=budget, try_answers=False)


def budget_for(study: Study, time_limit: float | Budget | None) -> Budget:
    """The time limit that was given, else the study's, else the default."""
    stored = study.settings.get("time_limit", DEFAULT_TIME_LIMIT)
    return Budget.of(stored if time_limit is None else time_limit)


def insist_valid(model: Model, ranks: dict[str, int], solver: str, budget: Budget) -> None:
    """Let no allocation through that the checker rejects."""
    budget.report("checking")
    if wrong := next(violations(model, ranks, budget), None):
        raise SolverError(
            f"solver '{solver}' returned an invalid allocation, which is withheld: "
            f"{wrong.subject} fails"
        )


def _solved(unknown: Result, search: Search, budget: Budget, reduced: bool) -> Result:
    model, pricing, warnings = search.model, search.pricing, list(unknown.warnings)
    searching = budget.part(budget.left - _time_for_checking(model, budget))
    first = searching.part(searching.left / 2) if pricing.claim_cost else searching
    found = search.run(first, search.solver.depth if reduced else "none")
    ranks, explained = found.ranks, dict[str, Any]()
    if ranks is None:
        return replace(unknown, lower_bound=pricing.cost_bound(found.bound))
    claims = 0
    if pricing.claim_cost:
        found, explained["claims"] = _fewest_claims(search, found, searching, warnings)
        ranks, claims = found.ranks or ranks, len(explained["claims"].claims.hazards)
    checking = budget.grace(_GRACE_SECONDS)
    try:
        insist_valid(model, ranks, search.solver.name, checking)
    except OutOfTimeError:
        ranks, claims, explained = _easier_to_check(model, ranks, search.solver.name), 0, {}
        warnings.append("time ran out while checking a cheaper allocation; raise --time-limit")
    proven = pricing.proves(found.bound, pricing.value(ranks, claims))
    proven &= not pricing.claim_cost or (bool(explained) and explained["claims"].claims.complete)
    is_cut_short = search.solver.proves and not pricing.claim_cost
    if not proven and (searching.left < _CHECK_SECONDS / 10 or is_cut_short):
        cause = "the search was interrupted" if budget.interrupted else "the time limit was reached"
        if searching.left > _CHECK_SECONDS:
            cause = "the time limit left no room for both a proof and the check"
        warnings.append(f"{cause}; the allocation is valid, but there may be a better one")
    return replace(
        unknown,
        status="optimal" if proven else "feasible",
        ranks=ranks,
        cost=model.cost(ranks),
        lower_bound=pricing.cost_bound(found.bound),
        tolerance=pricing.tolerance(ranks) if proven else Decimal(0),
        warnings=[*warnings, *doubtful_pair_warnings(model, ranks, checking)],
        _explained=explained,
    )


def _time_for_checking(model: Model, budget: Budget) -> float:
    """A small share of the time, or more where there are many trees."""
    trees = sum(goal.hazard.gate is not None for goal in model.goals)
    usual = min(_CHECK_SHARE * budget.left, _CHECK_SECONDS)
    return max(usual, min(_CHECK_SECONDS_A_TREE * trees, budget.left / 3))


def _easier_to_check(model: Model, ranks: dict[str, int], solver: str) -> dict[str, int]:
    """A higher allocation that the checker has cleared.

    The hard part of a check is to prove that an event is in no minimal cut set, and so needs no
    floor. Failing that, an allocation with no decomposition needs no search at all.
    """
    floors = {e: model.standard.rule(t, model.variant).floor for e, t in model.inherited.items()}
    floored = {element: max(rank, floors[element]) for element, rank in ranks.items()}
    for lowest in (floored, model.inherited):
        if left := open_ranks(model, lowest):
            higher = {element: own[0] for element, own in left.items()}
            with suppress(OutOfTimeError):
                insist_valid(model, higher, solver, Budget(_GRACE_SECONDS / 2))
                return higher
    return highest(model) or {}  # valid, or the study would have been infeasible


def _fewest_claims(
    search: Search, start: Candidate, budget: Budget, warnings: list[str]
) -> tuple[Candidate, ClaimSearch]:
    """The better of the allocation that ignores claims and that of a search that prices them."""

    model, value, ranks = search.model, search.pricing.value, start.ranks or {}
    first = ClaimSearch(model, ranks, budget.part(budget.left / 4))
    claims = first.claims
    try:
        other = search.run_with_claims(budget)
    except (UnsupportedError, OutOfTimeError) as error:
        warnings.append(f"the claims are not minimised: {error}")
        return start, first
    bound = max(start.bound, other.bound)
    if other.ranks is None or (
        claims.complete and value(other.ranks, len(other.claims)) >= value(ranks, len(claims[0]))
    ):
        return Candidate(ranks, bound), first
    checking = budget.grace(_GRACE_SECONDS)
    return Candidate(other.ranks, bound), ClaimSearch(model, other.ranks, checking, other.claims)


def _with_baseline(study: Study, baseline: Given) -> Study:
    with using(study.model.standard):
        rows, source, _ = read_allocation(baseline, study.settings, study.model)
    changed = replace(study, baseline=rows)
    if study.origin:
        object.__setattr__(changed, "origin", study.origin._replace(baseline=source))
    return changed
