"""Running the further analyses that apply to a result's study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from apportion.hooks.analyses import Analysis
from apportion.hooks.registry import analyses, registry
from apportion.result.findings import Findings
from apportion.result.result import Result
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.errors import OutOfTimeError, Place


def analyses_of(study: Study) -> list[Analysis]:
    """Those that apply. One that --also names must exist."""
    for name in study.settings.get("also", ()):
        registry().analyses.get(name, Place(detail="--also"))
    return [analysis for analysis in analyses() if analysis.applies(study)]


def analyse(result: Result, time_limit: float | Budget = 20) -> list[Findings]:
    """The findings of each, which the result keeps. They are worked out once."""
    budget, pending = Budget.of(time_limit), analyses_of(result.study)[len(result.findings) :]
    for done, analysis in enumerate(pending):
        try:
            found = analysis.find(result, budget.part(budget.left / (len(pending) - done)))
        except OutOfTimeError as error:
            name = analysis.name
            found = Findings(
                name=name, title=name.capitalize(), status="unknown", warnings=[str(error)]
            )
        found = with_notes_of(budget, found, said=result.warnings)
        result.findings.append(replace(found, questions=result.study.unanswered(found.questions)))
    return result.findings


def with_notes_of(budget: Budget, findings: Findings, said: Sequence[str] = ()) -> Findings:
    """Return findings with what solvers noted on the budget, less the warnings `said` already."""
    new = budget.notes.warnings.difference(said, findings.warnings)
    return replace(
        findings,
        libraries=findings.libraries | budget.notes.libraries,
        warnings=[*findings.warnings, *sorted(new)],
    )
