"""`-o witness:FILE`: a fault tree with which the user's own tool confirms an allocation."""

from __future__ import annotations

from apportion import Result, hookimpl
from apportion.sdk import Exporter, Output


def _render(result: Result, output: Output) -> bytes:
    from apportion_adapters.outputs.witness.writing import render

    return render(result, output)


@hookimpl
def register_exporters() -> list[Exporter]:
    description = "a tree that has a short cut set only where a level is too low (.xml, .csv)"
    return [Exporter("witness", description, (), _render, reports_failure=True)]
