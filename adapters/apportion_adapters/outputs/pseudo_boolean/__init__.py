"""The problem as .opb or .wcnf, so that another solver can confirm the optimum."""

from __future__ import annotations

from functools import partial

from apportion import Result, hookimpl
from apportion.sdk import Exporter, Output


def _opb(result: Result, output: Output) -> bytes:
    from apportion_adapters.outputs.pseudo_boolean.formula import Formula

    return Formula(result, output.budget).opb().encode()


def _wcnf(result: Result, output: Output, has_header: bool) -> bytes:
    from apportion_adapters.outputs.pseudo_boolean.formula import Formula

    return Formula(result, output.budget).wcnf(has_header=has_header).encode()


def _bound(result: Result, output: Output) -> bytes:
    from apportion_adapters.outputs.pseudo_boolean.bound import bound_of

    bound = bound_of(result, output.budget.grace(1))
    if not bound.is_tight:
        output.warnings.append(
            f"time ran out, so the optimum of {output.path.name} is a lower bound that may be "
            f"under "
            "the least cost; raise --time-limit"
        )
    return bound.text.encode()


@hookimpl
def register_exporters() -> list[Exporter]:
    problem = "the least-cost problem for"
    bound = "a small .opb problem with the same optimum, even for a large tree"
    return [
        Exporter("opb", f"{problem} pseudo-Boolean solvers", (".opb",), _opb),
        Exporter("wcnf", f"{problem} MaxSAT solvers", (".wcnf",), partial(_wcnf, has_header=True)),
        Exporter(
            "wcnf2022", "the same in the current WCNF format", (), partial(_wcnf, has_header=False)
        ),
        Exporter("bound", bound, (), _bound, explains=True),
    ]
