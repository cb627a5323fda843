"""What plugins may use, beside the names in `apportion`. docs/plugins.md describes them."""

from typing import TYPE_CHECKING

from apportion.lazy import lazy_names

if TYPE_CHECKING:
    from apportion.budget import Budget
    from apportion.cli.terminal import print_json, print_table, progress, say
    from apportion.costs import amount, for_json, shown
    from apportion.csv_text import csv_bytes, unguarded
    from apportion.diagram import Diagram
    from apportion.draft import Draft
    from apportion.errors import NoAllocationError, OutOfTimeError, Place, UnsupportedError
    from apportion.exporting import Output
    from apportion.files import check_writable, write_file
    from apportion.gates import bottom_up, top_gates, true_gates
    from apportion.hooks import Command, Enumerator, Exporter, Importer, Solver
    from apportion.limits import LIMITS
    from apportion.listing import as_listed
    from apportion.loading import read_sources
    from apportion.logic import hazards_with_logic
    from apportion.loops import without_loops
    from apportion.names import counted, folded, some, suggestion, tidy
    from apportion.palette import LEVEL_COLOURS
    from apportion.plot import Dot, scatter
    from apportion.reduction.counting import Counting
    from apportion.reduction.descent import Descent
    from apportion.reduction.problem import Need, Outcome, Problem, Row, Tree
    from apportion.reduction.separator import Separator
    from apportion.registry import register, standards
    from apportion.sat import Sat
    from apportion.search import unreduced
    from apportion.source import Source
    from apportion.standards import Demand, Rule, Scheme, Standard
    from apportion.study import Assignment
else:
    __getattr__ = lazy_names(
        globals(),
        {
            "budget": "Budget",
            "costs": "amount for_json shown",
            "diagram": "Diagram",
            "draft": "Draft",
            "errors": "NoAllocationError OutOfTimeError Place UnsupportedError",
            "exporting": "Output",
            "files": "check_writable write_file",
            "gates": "bottom_up top_gates true_gates",
            "hooks": "Command Enumerator Exporter Importer Solver",
            "csv_text": "csv_bytes unguarded",
            "logic": "hazards_with_logic",
            "plot": "Dot scatter",
            "palette": "LEVEL_COLOURS",
            "limits": "LIMITS",
            "loops": "without_loops",
            "listing": "as_listed",
            "loading": "read_sources",
            "names": "counted folded some suggestion tidy",
            "reduction.counting": "Counting",
            "reduction.descent": "Descent",
            "reduction.problem": "Need Outcome Problem Row Tree",
            "reduction.separator": "Separator",
            "registry": "register standards",
            "sat": "Sat",
            "search": "unreduced",
            "source": "Source",
            "standards": "Demand Rule Scheme Standard",
            "study": "Assignment",
            "cli.terminal": "print_json print_table progress say",
        },
    )

__all__ = [
    "LEVEL_COLOURS",
    "LIMITS",
    "Assignment",
    "Budget",
    "Command",
    "Counting",
    "Demand",
    "Descent",
    "Diagram",
    "Dot",
    "Draft",
    "Enumerator",
    "Exporter",
    "Importer",
    "Need",
    "NoAllocationError",
    "OutOfTimeError",
    "Outcome",
    "Output",
    "Place",
    "Problem",
    "Row",
    "Rule",
    "Sat",
    "Scheme",
    "Separator",
    "Solver",
    "Source",
    "Standard",
    "Tree",
    "UnsupportedError",
    "amount",
    "as_listed",
    "bottom_up",
    "check_writable",
    "counted",
    "csv_bytes",
    "folded",
    "for_json",
    "hazards_with_logic",
    "print_json",
    "print_table",
    "progress",
    "read_sources",
    "register",
    "say",
    "scatter",
    "shown",
    "some",
    "standards",
    "suggestion",
    "tidy",
    "top_gates",
    "true_gates",
    "unguarded",
    "unreduced",
    "without_loops",
    "write_file",
]
