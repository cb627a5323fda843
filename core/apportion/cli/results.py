"""`solve` and `check`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from apportion.api.analysing import analyse, analyses_of
from apportion.api.checking import check
from apportion.api.exporting import export, plan_output
from apportion.api.solving import solve
from apportion.cli.findings import show_findings
from apportion.cli.questions import (
    print_other_warnings,
    print_questions,
    strict_code,
)
from apportion.cli.reading import study_and_budget
from apportion.render.terminal import (
    elapsed,
    print_conditions,
    print_error,
    print_json,
    print_table,
    print_warnings,
    say,
)
from apportion.result.result import Result
from apportion.result.verdict import Verdict
from apportion.study.costs import shown
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import ApportionError, InputError, NoAllocationError, UnsupportedError
from apportion.support.names import counted, some

_EXPLAINING_SHARE, _EXPLAINING_SECONDS = 0.2, 30.0
_CLAIM_KEYS = ("decompositions", "containments", "claims", "claims_complete")
_CLAIMS_SHARE, _ANALYSING_SHARE = 0.85, 0.33
_MOST_VIOLATIONS_SHOWN = 100
# Counting the claims for the verdict alone must not make a run much longer.
_COUNTING_SHARE, _LEAST_COUNTING_SECONDS = 0.1, 0.3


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
    result = check(
        study,
        given,
        time_limit=working,
        compare=not arguments.no_optimum,
        require_confirmed=arguments.require_confirmed,
    )
    return _finish(arguments, result, outputs, budget)


def _prepare(arguments: Namespace, study: Study, outputs: Sequence[str], budget: Budget) -> Budget:
    """Find every fault in the study and the outputs before the long work starts."""
    print_other_warnings(study.model.warnings, study.model.questions)
    explains = [plan_output(output, study)[0].explains for output in outputs]
    kept = min(_EXPLAINING_SHARE * budget.left, _EXPLAINING_SECONDS)
    left = budget.left - kept * (arguments.claims or any(explains))
    return budget.part(left * (1 - _ANALYSING_SHARE) if analyses_of(study) else left)


def _finish(arguments: Namespace, result: Result, outputs: Sequence[str], budget: Budget) -> int:
    analysing = budget.part(budget.left * 0.6).grace(0.5)
    with analysing.catching_interrupt():
        analyse(result, analysing)
    explaining = budget.part(_EXPLAINING_SECONDS).grace(0.5)
    with explaining.catching_interrupt():
        return _deliver(arguments, result, outputs, explaining)


def _deliver(
    arguments: Namespace, result: Result, outputs: Sequence[str], explaining: Budget
) -> int:
    wants_claims = arguments.claims or "claims" in result.options.get("objective", ())
    plans = {output: plan_output(output, result.study) for output in outputs}
    if result.is_sound and (wants_claims or any(plan[0].explains for plan in plans.values())):
        # Before any output, so that all of them say if the claims are incomplete.
        result.claims(explaining.part(explaining.left * _CLAIMS_SHARE))
    warnings = [*result.warnings, *(text for own in result.findings for text in own.warnings)]
    if arguments.json:
        print_warnings(warnings)
        unwanted = () if wants_claims else _CLAIM_KEYS
        print_json({key: own for key, own in result.to_json().items() if key not in unwanted})
    else:
        print_other_warnings(warnings, [*result.questions, *result.study.model.questions])
        counting = explaining.part(max(_LEAST_COUNTING_SECONDS, _COUNTING_SHARE * elapsed()))
        verdict = result.verdict(counting)
        say(verdict.text + "\n")
        print_questions(result.questions)
        _show(result)
        _say_what_is_left(result, verdict, are_claims_shown=wants_claims)
        if wants_claims and result.is_sound:
            _show_claims(result)
        for findings in result.findings:
            say(f"\n{findings.title}\n")
            show_findings(findings)
    code = 0 if result.valid else 3 if result.status == "unknown" else 1
    code = code or max((findings.exit_code for findings in result.findings), default=0)
    code = code or strict_code(result.study, result.questions)
    # An input is updated first, so that a report can give the hash that it has from now on.
    for output in sorted(outputs, key=lambda output: plans[output][2] is None):
        try:
            print_warnings(export(result, output, time_limit=explaining))
            say(f"wrote {output}", aside=True)
        except ApportionError as error:
            print_error(str(error))
            code = code or 2
    return code


def _say_what_is_left(result: Result, verdict: Verdict, *, are_claims_shown: bool) -> None:
    """End with the next step, since the verdict may have scrolled away."""
    if result.questions:
        say(f"\n{verdict.text}. Do not sign this: add an answer from above to the command.")
    elif verdict.colour == "amber" and not are_claims_shown:
        say(f"\n{verdict.text}: --claims lists what must be shown to be independent.")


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


def _show_claims(result: Result) -> None:
    study, standard = result.study, result.study.model.standard
    for claim in result.register().claims:
        where = f"on the host {claim.host}" if claim.host else some(claim.hazards, 4)
        if claim.gate:
            text = study.describe("gate", claim.gate).text
            where += f", at {claim.gate}" + f" ({text})" * bool(text)
        state = claim.status + f", {claim.change}" * bool(claim.change and study.register)
        say(f"\n{claim.id} [{state}] {where}: {some(claim.schemes, 1)}")
        for number, side in enumerate(claim.sides, 1):
            levels = [f"{name} {standard.levels[result.rank_of(name)]}" for name in side]
            say(f"  side {number}: {some(levels, 12)}")
        for text in claim.shared[:3]:
            say(f"  they share the {text}")
    pairs = counted(len(result.claims().hazards), "pair")
    say(f"\nThese cover {pairs}. To answer them, write a workbook, or -o register:FILE.csv")
