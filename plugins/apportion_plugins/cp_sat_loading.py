"""Finding out whether CP-SAT can run. On Windows it needs a C++ runtime that may be missing."""

from __future__ import annotations

from importlib import import_module

from apportion.sdk import Budget

_DOES_NOT_LOAD = (
    "the solver library ortools does not load, so apportion goes on without it. Every result is "
    "checked as usual, but a large study may not be proven optimal. On Windows, install the "
    "Microsoft Visual C++ Redistributable; elsewhere, install ortools again"
)


def load_cp_sat(budget: Budget) -> bool:
    """Load CP-SAT, and return whether that worked. If not, the result gets a warning."""
    try:
        import_module("ortools.sat.python.cp_model")
    except (ImportError, OSError):
        budget.notes.warnings.add(_DOES_NOT_LOAD)
        return False
    return True
