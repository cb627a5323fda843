"""Under ISO 26262 and IEC 61508, an item is at least at the level of each of its functions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from apportion import Constraint, Study
from apportion.sdk import Model
from apportion_plugins.implementation.items import items_of

# ARP4754A is not among these, since it assigns an IDAL by its own options, apart from the FDAL.
_INHERITING_STANDARDS = ("asil", "sil")


def item_constraints(study: Study, model: Model) -> Iterator[Constraint]:
    """Yield a constraint for each element of an item and each element of its function."""
    if model.standard.name not in _INHERITING_STANDARDS:
        return
    elements_of: dict[str, dict[str, None]] = {}
    for event, element in model.element_of.items():
        for name in (event, model.component_of[event]):
            elements_of.setdefault(name, {})[element] = None
    for function, items in items_of(study).items():
        for item, place in items.items():
            if item == function:
                continue
            # An item that is a condition has no element.
            for higher, lower in product(elements_of.get(item, ()), elements_of.get(function, ())):
                if higher != lower:
                    reason = f"{item} implements {function}"
                    yield Constraint(higher, ">=", lower, reason, "element", place)
