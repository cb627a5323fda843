"""The cheapest valid ASIL or DAL allocation, from fault trees and cut sets.

The names here and in `apportion.sdk` are public. Every other module is private.
"""

from typing import TYPE_CHECKING

from apportion.lazy import lazy_names

if TYPE_CHECKING:
    from apportion.checking import check
    from apportion.enumeration import Enumeration
    from apportion.errors import ApportionError, InputError
    from apportion.explain.tradeoff import tradeoff
    from apportion.explain.why import why
    from apportion.exporting import export
    from apportion.hooks import hookimpl
    from apportion.listing import cut_sets
    from apportion.loading import load
    from apportion.result import Result
    from apportion.solving import solve
    from apportion.study import Constraint, Element, Gate, Group, Hazard, Study
else:
    __getattr__ = lazy_names(
        globals(),
        {
            "checking": "check",
            "enumeration": "Enumeration",
            "errors": "ApportionError InputError",
            "explain.tradeoff": "tradeoff",
            "explain.why": "why",
            "exporting": "export",
            "hooks": "hookimpl",
            "listing": "cut_sets",
            "loading": "load",
            "result": "Result",
            "solving": "solve",
            "study": "Constraint Element Gate Group Hazard Study",
        },
    )

__version__ = "0.1.0"
__all__ = [
    "ApportionError",
    "Constraint",
    "Element",
    "Enumeration",
    "Gate",
    "Group",
    "Hazard",
    "InputError",
    "Result",
    "Study",
    "check",
    "cut_sets",
    "export",
    "hookimpl",
    "load",
    "solve",
    "tradeoff",
    "why",
]
