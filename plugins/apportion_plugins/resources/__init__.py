"""`resources`: the fewest resources, and then the fewest independent pairs, that cut sets need."""

from __future__ import annotations

from apportion import Study, hookimpl
from apportion.sdk import Analysis, Budget, Command, Findings, analysis_command

_DESCRIPTION = "find the fewest resources and independent pairs"


def find(study: Study, budget: Budget) -> Findings:
    """Place each element of a study on a resource."""
    from apportion_plugins.resources.reporting import findings

    return findings(study, budget)


@hookimpl
def register_commands() -> list[Command]:
    return [analysis_command("resources", _DESCRIPTION, find, ".udef .xlsx .html .csv .json")]


@hookimpl
def register_analyses() -> list[Analysis]:
    return [
        Analysis(
            "resources",
            _DESCRIPTION,
            lambda study: "resources" in study.settings.get("also", ()),
            lambda result, budget: find(result.study, budget),
            order=3,
        )
    ]
