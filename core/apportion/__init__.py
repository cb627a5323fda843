"""The cheapest valid allocation of safety levels, from fault trees and cut sets.

The names here and in `apportion.sdk` are public. Every other module is private.

Data flows one way: files, study, model, problems, solver, allocation, checker, result, files.
Each folder imports only from those above it in this map.

    support/     helpers that know nothing of safety
    study/       what the user stated (`Study`), its resolved form (`Model`), and the options
    checker/     is an allocation valid? It sees every one, and shares no code with the solvers
    circuits/    fault trees as circuits and decision diagrams
    problem/     what a solver gets and returns
    reduction/   from a model to small problems, and back
    explain/     what an allocation claims, what holds it, or why none exists
    result/      what `solve` and `check` return
    hooks/       what plugins supply, and the registry that finds them
    resolve/     from a study to its model
    reading/     from files to a study
    search/      runs a solver on each problem
    api/         one function for each command, with its JSON
    render/      text for the terminal, and plots
    standards/   the built-in standards, each a plugin
    cli/         the command line

docs/contributing.md has a glossary.
"""

from typing import TYPE_CHECKING

from apportion.api.checking import check
from apportion.api.exporting import export
from apportion.api.solving import solve
from apportion.hooks.specs import hookimpl
from apportion.reading.loading import load
from apportion.result.result import Result
from apportion.study.descriptions import Description, Header
from apportion.study.records import Constraint, Element, Gate, Group, Hazard, Hosting, Kind, Review
from apportion.study.study import Study
from apportion.support.errors import ApportionError, InputError
from apportion.support.lazy import on_first_use

if TYPE_CHECKING:
    from apportion.api.enumeration import Enumeration
    from apportion.api.inspection import inspect
    from apportion.api.listing import cut_sets
    from apportion.api.tradeoff import tradeoff
    from apportion.api.why import why
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "Enumeration": "apportion.api.enumeration",
            "inspect": "apportion.api.inspection",
            "cut_sets": "apportion.api.listing",
            "tradeoff": "apportion.api.tradeoff",
            "why": "apportion.api.why",
        },
    )

__version__ = "0.2.0"
__all__ = [
    "ApportionError",
    "Constraint",
    "Description",
    "Element",
    "Enumeration",
    "Gate",
    "Group",
    "Hazard",
    "Header",
    "Hosting",
    "InputError",
    "Kind",
    "Result",
    "Review",
    "Study",
    "check",
    "cut_sets",
    "export",
    "hookimpl",
    "inspect",
    "load",
    "solve",
    "tradeoff",
    "why",
]
