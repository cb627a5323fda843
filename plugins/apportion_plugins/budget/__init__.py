"""`budget`: a failure rate for each event, and a check interval for each latent one.

On the worst flight, a cut set comes about with the probability that its events have failed by the
end of that flight, less the probability that they had by its start. An event that is checked every
I flights of T hours has failed by the end with at most rate * T * I, and by the start with
rate * T * (I - 1). The sum over a hazard's cut sets must stay within its hourly limit times T.
"""

from __future__ import annotations

from apportion import Study, hookimpl
from apportion.sdk import Analysis, Budget, Command, Findings, analysis_command
from apportion_plugins.budget.columns import TITLES

_DESCRIPTION = "share out failure rates and check intervals"


def find(study: Study, budget: Budget) -> Findings:
    """Budget the events of a study."""
    from apportion_plugins.budget.reporting import findings

    return findings(study, budget)


@hookimpl
def register_commands() -> list[Command]:
    return [analysis_command("budget", _DESCRIPTION, find, ".xml .xlsx .html .csv .json")]


@hookimpl
def register_analyses() -> list[Analysis]:
    return [
        Analysis(
            "budget",
            _DESCRIPTION,
            lambda study: "budget" in study.settings.get("also", ()),
            lambda result, budget: find(result.study, budget),
            order=4,
            attributes=TITLES,
        )
    ]
