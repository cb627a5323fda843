"""Adding tables to a study, whether they came from CSV files or from sheets."""

from __future__ import annotations

from collections.abc import Sequence

from apportion.sdk import Assignment, Draft, standards
from apportion_adapters.tables.cut_sets import add_cut_sets, marked_columns
from apportion_adapters.tables.elements import (
    add_constraints,
    add_dependencies,
    add_elements,
    subject_column,
)
from apportion_adapters.tables.hazards import add_hazards
from apportion_adapters.tables.headers import risk_columns, standard_in
from apportion_adapters.tables.settings import add_settings, holds_settings, is_product_settings
from apportion_adapters.tables.table import Table


def add_tables(tables: Sequence[Table], draft: Draft) -> None:
    """Add them all. One that is not part of a study is named in a warning."""
    by_kind: dict[str, list[Table]] = {}
    for table in tables:
        by_kind.setdefault(_kind(table), []).append(table)
        draft.caveats += table.caveats
    for table in sorted(by_kind.get("settings", ()), key=is_product_settings):
        add_settings(table, draft)
    simple = {
        "cut sets": add_cut_sets,
        "hazards": add_hazards,
        "elements": add_elements,
        "constraints": add_constraints,
    }
    for kind, add in simple.items():
        for table in by_kind.get(kind, ()):
            add(table, draft)
    add_dependencies(by_kind.get("dependencies", ()), draft)
    if "gates" in by_kind:
        from apportion_adapters.tables.gates import add_gates

        add_gates(by_kind["gates"], draft)
    if "ids" in by_kind or "GateInputs" in by_kind:
        from apportion_adapters.tables.faulttree_plus import add_exported

        add_exported(by_kind.get("ids", []), by_kind.get("GateInputs", []), draft)
    for table in by_kind.get("baseline", ()):
        draft.baseline += _levels(table, table.column("baseline"))
    for table in by_kind.get("allocation", ()):
        message = (
            "this allocation does not bind `solve`; use `check --allocation`, or a Fixed column"
        )
        draft.warn(message, table.place)
    for table in by_kind.get("other", ()):
        draft.warn("this is not a table of the study, and is left alone", table.place)


def allocation_in(tables: Sequence[Table]) -> list[Assignment]:
    """The rows of the allocation tables among these."""
    found = [table for table in tables if table.kind == "allocation"]
    found = found or [t for t in tables if t.kind == "elements" and t.columns("level")]
    return [row for table in found for row in _levels(table, table.column("level"))]


def _kind(table: Table) -> str:
    if table.kind == "settings" and not holds_settings(table):
        return "other"
    if table.kind == "hazards":
        marked = marked_columns(table)
        is_risk = risk_columns(table.titles) is not None
        crosses = any(row[column] in ("x", "X") for row in table.rows for column in marked)
        if len(marked) > 1 and (crosses or not is_risk):
            return "cut sets"
    return table.kind


def _levels(table: Table, column: int | None) -> list[Assignment]:
    titled, own = standard_in(table.titles[column or 0]), subject_column(table)
    found = []
    for row, place in table:
        text = table.needed(row, column, place)
        is_bare = not any(standard.named_in(text) for standard in standards())
        level = titled.labelled(text) if titled and is_bare else text
        found.append(Assignment(table.needed(row, own, place), level, place))
    return found
