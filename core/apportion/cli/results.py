"""`solve` and `check`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from apportion.api.checking import check
from apportion.api.exporting import export, plan_output
from apportion.api.solving import solve
from apportion.cli.reading import study_and_budget
from apportion.render.terminal import (
    print_conditions,
    print_error,
    print_json,
    print_table,
    print_warnings,
    say,
)
from apportion.result.result import Result
from apportion.study.costs import shown
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import ApportionError, InputError, NoAllocationError, UnsupportedError

_EXPLAINING_SHARE, _EXPLAINING_SECONDS = 0.2, 30.0
_MOST_VIOLATIONS_SHOWN = 100


def run_solve(arguments: Namespace) -> int:
    study, budget = study_and_budget(arguments)
    outputs = study.settings.get("output", [])
    working = _prepare(arguments, study, outputs, budget)
    try:
        result = solve(study, time_limit=working, reduce=not arguments.no_reduce)
    except NoAllocationError as error:
        # Exit code 1 would say that no valid allocation exists, and some do.
        raise UnsupportedError(str(error)) from None
    return _finish(arguments, result, outputs, budget)


def run_check(arguments: Namespace) -> int:

    study, budget = study_and_budget(arguments)
    if "allocation" not in study.settings:
        raise InputError("check needs --allocation FILE")
    # A study file's outputs are for `solve`, so a check must not overwrite them.
    outputs = arguments.output or []
    working = _prepare(arguments, study, outputs, budget)
    given = study.settings["allocation"]
    result = check(study, given, time_limit=working, compare=not arguments.no_optimum)
    return _finish(arguments, result, outputs, budget)


def _prepare(arguments: Namespace, study: Study, outputs: Sequence[str], budget: Budget) -> Budget:
    """Find every fault in the study and the outputs before the long work starts."""
    print_warnings(study.model.warnings)
    explains = [plan_output(output, study)[0].explains for output in outputs]
    kept = min(_EXPLAINING_SHARE * budget.left, _EXPLAINING_SECONDS)
    return budget.part(budget.left - kept * (arguments.claims or any(explains)))


def _finish(arguments: Namespace, result: Result, outputs: Sequence[str], budget: Budget) -> int:
    explaining = budget.part(_EXPLAINING_SECONDS).grace(0.5)
    with explaining.catching_interrupt():
        return _deliver(arguments, result, outputs, explaining)


def _deliver(
    arguments: Namespace, result: Result, outputs: Sequence[str], explaining: Budget
) -> int:
    wants_claims = arguments.claims or "claims" in result.options.get("objective", ())
    claims = result.claims(explaining) if wants_claims and result.valid else None
    print_warnings(result.warnings)
    if arguments.json:
        print_json(result.to_json())
    else:
        _show(result)
        if claims is not None:
            say(
                "\nIndependence claims: "
                f"{len(claims.hazards)}{'' if claims.complete else ', incomplete'}"
            )
            rows = ((*pair, ", ".join(hazards)) for pair, hazards in claims.hazards.items())
            print_table(("Element", "Independent of", "Hazards"), rows)
    code = 0 if result.valid else 3 if result.status == "unknown" else 1
    for output in outputs:
        try:
            print_warnings(export(result, output, time_limit=explaining))
            say(f"wrote {output}", aside=True)
        except ApportionError as error:
            print_error(str(error))
            code = code or 2
    return code


def _show(result: Result) -> None:
    model = result.study.model
    standard = model.standard
    if result.ranks and not result.checked:
        by_event = len(set(model.component_of.values())) < len(model.costs)
        highest = result.component_levels if by_event else {}
        rows = []
        for element, costs in model.costs.items():
            rank = result.ranks[element]
            component = [highest[model.component_of[element]]] if highest else []
            level = standard.notation(rank, model.inherited[element])
            rows.append((element, level, *component, shown(costs[rank] or 0)))
        print_table(
            ("Element", standard.label, *["Component's highest"] * by_event, "Cost"), rows, 1
        )
        say()
    print_conditions(model.condition_reasons)
    for violation in result.violations[:_MOST_VIOLATIONS_SHOWN]:
        where = f"  [{violation.place}]" if str(violation.place) else ""
        say(f"{violation.subject}{where}\n    {violation.lacks}")
    if (hidden := len(result.violations) - _MOST_VIOLATIONS_SHOWN) > 0:
        say(f"... and {hidden:,} more; --json or -o FILE.csv lists them")
    if result.conflict:
        say("These cannot all hold:")
        for cause in result.conflict:
            say(f"  {cause}")
    if result.violations or result.conflict:
        say()
    read = ("Read", f"{result.reading_summary()} (`apportion inspect` shows how)")
    print_table((), ((f"{name}:", text) for name, text in [read, *result.summary()]))
    if result.study.baseline is not None and result.ranks:
        say(f"\nChanges from the baseline: {len(result.changes)}")
        moves = (
            (name, before or "(new)", after or "(gone)") for name, before, after in result.changes
        )
        print_table(("Element", "Before", "Now"), moves)
