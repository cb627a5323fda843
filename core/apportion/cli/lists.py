"""`enumerate` and `cutsets`. Their lists can be long, so they are written as they come."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace

from apportion.api.enumeration import Enumeration
from apportion.api.listing import CutSets, cut_sets
from apportion.cli.questions import (
    lead_with_questions,
    strict_code,
)
from apportion.cli.reading import own_outputs, study_and_budget
from apportion.render.terminal import (
    print_conditions,
    print_json,
    print_pieces,
    print_table,
    say,
)
from apportion.study.costs import shown
from apportion.study.model import Model
from apportion.study.study import Study
from apportion.support.csv_text import csv_bytes, write_csv
from apportion.support.errors import InputError
from apportion.support.files import writing
from apportion.support.names import braces, counted


def run_cutsets(arguments: Namespace) -> int:
    study, budget = study_and_budget(arguments)
    outputs = own_outputs(arguments, study, ("json",) if arguments.count else ("csv", "json"))
    found = cut_sets(study, count_only=arguments.count, time_limit=budget)
    counts, hazards, warnings, _ = found
    lead_with_questions(arguments, warnings, found.questions)
    total, code = sum(counts.values()), strict_code(study, found.questions) if found.complete else 3
    for kind, path in outputs:
        with writing(path) as file:
            file.write(
                json.dumps(found.to_json()).encode()
                if kind == "json"
                else csv_bytes(_table(study, found))
            )
    if arguments.json:
        print_json(found.to_json()) if total < 10_000 else say(json.dumps(found.to_json()))
        return code
    for name, sets in ({} if outputs else hazards or {}).items():
        say("\n  ".join([f"{name}:", *map(braces, sets)]) + "\n")
    print_conditions(found.conditions)
    total_row = [("total", total)] if len(counts) > 1 else []
    print_table(("Hazard", "Cut sets"), [*counts.items(), *total_row], 1)
    return code


def _table(study: Study, found: CutSets) -> Iterator[Sequence[str]]:
    """A cut sets table, with the targets if the study has them all."""
    try:
        model = replace(study, max_order=None).model
        label = [model.standard.label]
        targets = {goal.hazard.name: [model.standard.levels[goal.target]] for goal in model.goals}
    except InputError:
        label, targets = [], {}
    hazards = found.hazards or {}
    width = max((len(events) for sets in hazards.values() for events in sets), default=1)
    warnings = dict.fromkeys([*found.caveats, *(f"open question: {q}" for q in found.questions)])
    yield from ((f"Warning: {warning}",) for warning in warnings)
    yield from ((f"Condition, struck: {e} ({why})",) for e, why in found.conditions.items())
    yield "Hazard", *label, *(f"Event {number + 1}" for number in range(width))
    for name, sets in hazards.items():
        yield from ((name, *targets.get(name, ()), *s, *[""] * (width - len(s))) for s in sets)


def run_enumerate(arguments: Namespace) -> int:
    if arguments.limit is not None and arguments.limit < 1:
        raise InputError(f"--limit is {arguments.limit}; it must be 1 or more")
    study, budget = study_and_budget(arguments)
    outputs = own_outputs(arguments, study, ("json",) if arguments.count else ("csv", "json"))
    found = Enumeration(study, arguments.kind, limit=arguments.limit, time_limit=budget)
    lead_with_questions(arguments, found.warnings, study.model.questions)
    for kind, path in outputs:
        with writing(path) as file:
            if kind == "csv":
                write_csv(_rows(found, study.model), file)
            else:
                file.writelines(
                    part.encode() for part in found.json_text(count_only=arguments.count)
                )
    if found.reason:
        say(found.reason, aside=arguments.json)
    if arguments.json:
        print_pieces(found.json_text(count_only=arguments.count))
    elif found.count:
        _show(found, study.model, arguments.kind, listing=not arguments.count and not outputs)
    return strict_code(study, study.model.questions) if found.count else 1


def _cost(model: Model, allocation: dict[str, str]) -> str:
    rank = model.standard.levels.index
    return shown(model.cost({element: rank(level) for element, level in allocation.items()}) or 0)


def _rows(found: Enumeration, model: Model) -> Iterator[Sequence[object]]:
    cut_short = [] if found.complete else ["this list is cut short: there are or may be more"]
    yield from ((f"Warning: {caveat}",) for caveat in [*model.caveats, *cut_short])
    yield from ((f"Warning: open question: {question}",) for question in model.questions)
    yield from ((f"Condition: {e} ({why})",) for e, why in model.condition_reasons.items())
    yield "Allocation", "Cost", *model.elements
    for number, allocation in enumerate(found, 1):
        yield number, _cost(model, allocation), *allocation.values()


def _show(found: Enumeration, model: Model, kind: str, listing: bool) -> None:
    varying = [element for element, levels in found.levels.items() if len(levels) > 1]
    for number, allocation in enumerate(found if listing and varying else (), 1):
        levels = ", ".join(f"{element}={allocation[element]}" for element in varying)
        say(f"{number}. cost {_cost(model, allocation)}: {levels}")
    if listing and varying:
        say()
    print_conditions(model.condition_reasons)
    rows = [
        (e, f"always {ls[0]}" if len(ls) == 1 else ", ".join(ls)) for e, ls in found.levels.items()
    ]
    print_table(("Element", model.standard.label), sorted(rows, key=lambda row: row[0] in varying))
    count = counted(found.count, f"{kind} allocation")
    say(f"\n{count}" if found.complete else f"\nAt least {count}: the count was cut short")
