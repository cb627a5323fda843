"""The problem as .opb or .wcnf, so that another solver can confirm the optimum."""

from __future__ import annotations

from apportion import Result, hookimpl
from apportion.sdk import Exporter, Output


def _opb(result: Result, output: Output) -> bytes:
    from apportion_adapters.pseudo_boolean.formula import Formula

    return Formula(result, output.budget).opb().encode()


def _wcnf(result: Result, output: Output) -> bytes:
    from apportion_adapters.pseudo_boolean.formula import Formula

    return Formula(result, output.budget).wcnf().encode()


@hookimpl
def register_exporters() -> list[Exporter]:
    return [
        Exporter("opb", "the least-cost problem for pseudo-Boolean solvers", (".opb",), _opb),
        Exporter("wcnf", "the least-cost problem for MaxSAT solvers", (".wcnf",), _wcnf),
    ]
