"""Helpers that know nothing of safety: errors, names, time limits, files and a SAT solver."""
