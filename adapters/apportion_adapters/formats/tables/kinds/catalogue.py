"""All kinds of table."""

from __future__ import annotations

from functools import lru_cache

from apportion.sdk import Analysis, analyses
from apportion_adapters.formats.tables.kinds import (
    allocation,
    constraints,
    cut_sets,
    dependencies,
    descriptions,
    elements,
    faulttree_plus,
    gates,
    hazards,
    independence,
    settings,
)
from apportion_adapters.formats.tables.kinds.from_plugins import kind_of_shape
from apportion_adapters.formats.tables.kinds.kind import TableKind

_BUILT_IN = (
    independence.KIND,
    faulttree_plus.INPUTS,
    gates.KIND,
    constraints.KIND,
    settings.KIND,
    allocation.BASELINE,
    dependencies.KIND,
    cut_sets.KIND,
    elements.KIND,
    allocation.KIND,
    hazards.KIND,
    faulttree_plus.LISTS,
    descriptions.KIND,
)


def all_kinds() -> tuple[TableKind, ...]:
    """Return every kind. A header is of the first that it fits, so the particular ones lead."""
    return _with_plugins(tuple(analyses()))


@lru_cache(8)
def _with_plugins(installed: tuple[Analysis, ...]) -> tuple[TableKind, ...]:
    shapes = (shape for analysis in installed for shape in analysis.tables)
    return (*map(kind_of_shape, shapes), *_BUILT_IN)
