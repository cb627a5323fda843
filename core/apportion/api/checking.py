"""`check`: is an allocation made by hand valid, and how far is it from the cheapest?"""

from __future__ import annotations

from dataclasses import replace

from apportion.api.cascading import with_cascade_questions
from apportion.api.solving import budget_for, cheapest, with_solver_notes
from apportion.api.trying import with_answers_tried
from apportion.checker.violations import Violation, violations
from apportion.explain.doubtful_pairs import doubtful_pair_warnings
from apportion.hooks.standards import using
from apportion.reading.allocations import Given, read_allocation
from apportion.resolve.allocation import ranks_of
from apportion.resolve.missing_logic import refuse_without_logic
from apportion.result.result import Result
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import NOWHERE, InputError, OutOfTimeError
from apportion.support.names import some

_MOST_FROM_TREES = 1000
_MOST_LISTED = 100_000


def check(
    study: Study,
    allocation: Given | Result,
    *,
    time_limit: float | Budget | None = None,
    compare: bool = True,
    require_confirmed: bool = False,
    try_answers: bool = True,
) -> Result:
    """Check levels by element, a result, or a file. With `compare`, also solve the study.

    With `require_confirmed`, each independence claim that is not confirmed is a violation.
    Raises OutOfTimeError if a tree could be neither cleared nor faulted in the time allowed.
    """
    refuse_without_logic(study)
    model, budget = study.model, budget_for(study, time_limit)
    with using(model.standard):
        given = _levels(allocation) if isinstance(allocation, Result) else allocation
        rows, source, about_levels = read_allocation(given, study.settings, model)
    questions = study.unanswered([*model.questions, *about_levels])
    try:
        ranks = ranks_of(model, rows, whole=True)
    except InputError as error:
        error.add_questions(questions)
        raise
    has_trees = any(goal.hazard.gate is not None for goal in model.goals)
    found: list[Violation] = []
    warnings = list(dict.fromkeys([*model.warnings, *map(str, questions)]))
    if ignored := [row.element for row in rows if row.element in model.conditions]:
        warnings.append(f"the level of {some(ignored)} counts for nothing: a condition has none")
    with budget.catching_interrupt():
        try:
            for violation in violations(model, ranks, budget.grace(1)):
                if len(found) == (_MOST_FROM_TREES if has_trees else _MOST_LISTED):
                    warnings.append(f"there are more violations than the {len(found):,} listed")
                    break
                found.append(violation)
        except OutOfTimeError:
            if not found:
                raise OutOfTimeError("time ran out before the check was complete") from None
            warnings.append("time ran out, so there may be more violations than those listed")
        if not found:
            warnings += doubtful_pair_warnings(model, ranks, budget.grace(0.5))
        result = Result(
            study=study,
            status="invalid" if found else "valid",
            ranks=ranks,
            cost=model.cost(ranks),
            warnings=warnings,
            violations=found,
            source=source,
            asked=questions,
        )
        result = with_cascade_questions(result, budget)
        if require_confirmed and not found and (found := _unconfirmed(result, budget)):
            result = replace(result, status="invalid", violations=found)
        if try_answers and not require_confirmed:  # a trial does not look at the claims
            result = with_answers_tried(result, budget.part(budget.left / 2), cheapest)
        if not compare:
            return result
        best = cheapest(study, budget)
    return with_solver_notes(replace(result, optimum=best, lower_bound=best.lower_bound), budget)


def _unconfirmed(result: Result, budget: Budget) -> list[Violation]:
    register = result.register(budget.grace(1))
    found = [
        Violation(
            "claim",
            f"claim {claim.id}, {' against '.join(some(side, 3) for side in claim.sides)}",
            "it is not confirmed" + f" ({claim.change})" * bool(claim.change),
            tuple(name for side in claim.sides for name in side),
            claim.place,
        )
        for claim in register.claims
        if claim.status != "confirmed"
    ]
    more = Violation("claim", "the list of claims", "it is incomplete", (), NOWHERE)
    return found if register.complete else [*found, more]


def _levels(result: Result) -> dict[str, str]:
    standard = result.study.model.standard
    return {element: standard.labelled(level) for element, level in result.allocation.items()}
