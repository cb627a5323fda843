"""An allocation, set out by function and item."""

from __future__ import annotations

from apportion import Result
from apportion.sdk import Findings, Listing, counted
from apportion_plugins.implementation.items import items_of


def findings(result: Result) -> Findings:
    """Each function's level beside those of its items. A component has its highest event's."""
    model, items = result.study.model, items_of(result.study)
    standard, allocation = model.standard, result.allocation
    levels = result.component_levels
    levels |= {event: allocation[own] for event, own in model.element_of.items() if allocation}
    labels = {"FDAL", "IDAL"} <= {*standard.other_labels}
    of_function, of_item = ("FDAL", "IDAL") if labels else (f"Its {standard.label}",) * 2
    pairs = [
        (function, item) for function, own in items.items() for item in own if item != function
    ]
    rows = [(f, levels.get(f, ""), item, levels.get(item, "")) for f, item in pairs]
    data = {
        "functions": {function: levels.get(function) for function, _ in pairs},
        "items": {item: levels.get(item) for _, item in pairs},
    }
    scope = (
        f"{counted(len(data['functions']), 'function')} and {counted(len(data['items']), 'item')}"
    )
    return Findings(
        name="implementation",
        title="Functions and items",
        summary=[("Allocated together", f"{scope}; the rule holds in mixed cut sets too")],
        listings=[Listing("Levels", ("Function", of_function, "Item", of_item), rows)],
        data=data,
    )
