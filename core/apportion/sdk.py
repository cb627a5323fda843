"""What plugins may use, beside the names in `apportion`. docs/plugins.md describes them."""

from typing import TYPE_CHECKING

from apportion.api.analysing import analyse
from apportion.api.exporting import exporters
from apportion.circuits.counting import Counting
from apportion.circuits.diagram import Diagram
from apportion.circuits.listing import as_listed
from apportion.cli.findings import analysis_command
from apportion.cli.flags import add_study_arguments
from apportion.cli.reading import options_in
from apportion.explain.reasons import OneLower
from apportion.hooks.analyses import Analysis, FailureLogic, TableShape
from apportion.hooks.registry import analyses, register
from apportion.hooks.standards import standards
from apportion.hooks.values import Command, Enumerator, Exporter, Importer, Output, Solver
from apportion.problem.descent import Descent
from apportion.problem.problem import Leaf, Need, Outcome, Problem, Relation, Row, Tree
from apportion.problem.separator import Separator, Shortfall
from apportion.reading.loading import read_sources
from apportion.reading.own_standard import find_standard
from apportion.render.terminal import print_json, print_table, progress, say
from apportion.resolve.hazards import ResolvedHazard, resolved_hazards
from apportion.resolve.logic import hazards_with_logic
from apportion.resolve.resolve import logic_model
from apportion.result.findings import Findings, Listing
from apportion.search.search import unreduced
from apportion.study.account import CellUse, ColumnUse, TableUse
from apportion.study.agreement import demand_for
from apportion.study.costs import amount, for_json, scales, shown
from apportion.study.draft import Draft
from apportion.study.gates import bottom_up, top_gates, true_gates, vote_of
from apportion.study.loops import without_loops
from apportion.study.model import Goal, Model
from apportion.study.options import OPTIONS
from apportion.study.records import Assignment, Record
from apportion.study.standard import Demand, RiskFactor, RiskGraph, Rule, Scheme, Standard
from apportion.support.budget import Budget
from apportion.support.colours import LEVEL_COLOURS
from apportion.support.csv_text import csv_bytes, unguarded
from apportion.support.errors import NoAllocationError, OutOfTimeError, Place, UnsupportedError
from apportion.support.files import check_writable, write_file
from apportion.support.lazy import on_first_use
from apportion.support.limits import LIMITS
from apportion.support.names import counted, folded, shell_word, some, suggestion, tidy
from apportion.support.partition import merged
from apportion.support.questions import Answer, Question
from apportion.support.sat import Sat
from apportion.support.source import Source

if TYPE_CHECKING:
    from apportion.api.inputs import Inputs
    from apportion.api.inspection import Inspection
    from apportion.explain.register import Claim, Register
    from apportion.reduction.whole import whole_tree
    from apportion.render.layout import layered
    from apportion.render.plot import Dot, scatter
    from apportion.render.tree_drawing import TreeDrawer
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "Inputs": "apportion.api.inputs",
            "Inspection": "apportion.api.inspection",
            "layered": "apportion.render.layout",
            "Dot": "apportion.render.plot",
            "scatter": "apportion.render.plot",
            "TreeDrawer": "apportion.render.tree_drawing",
            "whole_tree": "apportion.reduction.whole",
            "Claim": "apportion.explain.register",
            "Register": "apportion.explain.register",
        },
    )

__all__ = [
    "LEVEL_COLOURS",
    "LIMITS",
    "OPTIONS",
    "Analysis",
    "Answer",
    "Assignment",
    "Budget",
    "CellUse",
    "Claim",
    "ColumnUse",
    "Command",
    "Counting",
    "Demand",
    "Descent",
    "Diagram",
    "Dot",
    "Draft",
    "Enumerator",
    "Exporter",
    "FailureLogic",
    "Findings",
    "Goal",
    "Importer",
    "Inputs",
    "Inspection",
    "Leaf",
    "Listing",
    "Model",
    "Need",
    "NoAllocationError",
    "OneLower",
    "OutOfTimeError",
    "Outcome",
    "Output",
    "Place",
    "Problem",
    "Question",
    "Record",
    "Register",
    "Relation",
    "ResolvedHazard",
    "RiskFactor",
    "RiskGraph",
    "Row",
    "Rule",
    "Sat",
    "Scheme",
    "Separator",
    "Shortfall",
    "Solver",
    "Source",
    "Standard",
    "TableShape",
    "TableUse",
    "Tree",
    "TreeDrawer",
    "UnsupportedError",
    "add_study_arguments",
    "amount",
    "analyse",
    "analyses",
    "analysis_command",
    "as_listed",
    "bottom_up",
    "check_writable",
    "counted",
    "csv_bytes",
    "demand_for",
    "exporters",
    "find_standard",
    "folded",
    "for_json",
    "hazards_with_logic",
    "layered",
    "logic_model",
    "merged",
    "options_in",
    "print_json",
    "print_table",
    "progress",
    "read_sources",
    "register",
    "resolved_hazards",
    "say",
    "scales",
    "scatter",
    "shell_word",
    "shown",
    "some",
    "standards",
    "suggestion",
    "tidy",
    "top_gates",
    "true_gates",
    "unguarded",
    "unreduced",
    "vote_of",
    "whole_tree",
    "without_loops",
    "write_file",
]
