"""The cheapest valid ASIL or DAL allocation, from fault trees and cut sets.

The names here and in `apportion.sdk` are public. Every other module is private.
"""

from apportion.api.checking import check
from apportion.api.enumeration import Enumeration
from apportion.api.exporting import export
from apportion.api.listing import cut_sets
from apportion.api.solving import solve
from apportion.api.tradeoff import tradeoff
from apportion.api.why import why
from apportion.hooks.specs import hookimpl
from apportion.reading.loading import load
from apportion.result.result import Result
from apportion.study.descriptions import Description, Header
from apportion.study.records import Constraint, Element, Gate, Group, Hazard
from apportion.study.study import Study
from apportion.support.errors import ApportionError, InputError

__version__ = "0.1.0"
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
