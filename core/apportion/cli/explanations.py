"""`why` and `tradeoff`."""

from __future__ import annotations

import json
from argparse import Namespace

from apportion.api.tradeoff import tradeoff
from apportion.api.why import why
from apportion.cli.questions import (
    lead_with_questions,
    strict_code,
)
from apportion.cli.reading import own_outputs, study_and_budget
from apportion.render.plot import Dot, scatter
from apportion.render.terminal import print_json, print_table, say
from apportion.result.result import Result
from apportion.study.costs import EXACT, shown
from apportion.support.csv_text import csv_bytes
from apportion.support.files import write_file
from apportion.support.names import braces, some

_MOST_SHOWN = 10


def run_why(arguments: Namespace) -> int:
    study, budget = study_and_budget(arguments)
    answer = why(study, arguments.element, time_limit=budget)
    result, element = answer.result, answer.element
    lead_with_questions(arguments, result.warnings, result.questions)
    code = strict_code(study, result.questions)
    if arguments.json:
        print_json(answer.to_json())
        return code
    standard, rank = study.model.standard, study.model.standard.levels.index(answer.level)
    say(
        f"{element} is at {standard.labelled(standard.levels[rank])} "
        f"in the {result.status} allocation, "
        f"which costs {shown(result.cost or 0)}."
    )
    if not answer.one_lower or not answer.any_lower:
        say("That is the lowest level.")
        return code
    below = standard.levels[rank - 1]
    if answer.tied_to:
        say(f"It shares its level with {some(answer.tied_to)}.")
    held = answer.cut_sets or answer.constraints
    say(
        f"\nAt {below}, with the rest as it is, "
        f"{'these would fail:' if held else 'nothing would fail.'}"
    )
    for constraint in answer.constraints:
        say(f"  {constraint}")
    for hazard, sets in answer.cut_sets.items():
        for cut_set in sorted(sets, key=len)[:_MOST_SHOWN]:
            say(f"  cut set {braces(cut_set)} of {hazard}")
        if len(sets) > _MOST_SHOWN:
            say(
                f"  ... and {len(sets) - _MOST_SHOWN:,} "
                f"{'' if answer.complete else 'or '}more of {hazard}"
            )
    for text in answer.not_independent[:_MOST_SHOWN]:
        say(f"  There, {text}")
    say()
    _show_lowered(f"At {below}", result, answer.one_lower)
    if answer.any_lower.cost != answer.one_lower.cost:
        _show_lowered(f"Below {below}", result, answer.any_lower)
    return code


def _show_lowered(title: str, result: Result, lowered: Result) -> None:
    if lowered.status == "infeasible":
        say(f"{title} it is impossible. These cannot all hold:")
        for cause in lowered.conflict:
            say(f"  {cause}")
    elif lowered.cost is None or result.cost is None:
        say(f"{title}, no allocation was found in the time allowed.")
    else:
        extra = EXACT.subtract(lowered.cost, result.cost)
        proof = "proven" if lowered.status == "optimal" else "not proven"
        if lowered.tolerance:
            proof += f" to within {shown(lowered.tolerance)}"
        sign = "+" * (extra >= 0)
        say(
            f"{title}, the best allocation costs {shown(lowered.cost)} "
            f"({sign}{shown(extra)}, {proof}):"
        )
        before, after = result.allocation, lowered.allocation
        moves = ((e, before[e], after[e]) for e in before if before[e] != after[e])
        print_table(("Element", "Now", "Then"), moves)


def run_tradeoff(arguments: Namespace) -> int:
    study, budget = study_and_budget(arguments)
    outputs = own_outputs(arguments, study, ("svg", "html", "csv", "json"))
    front = tradeoff(study, time_limit=budget)
    questions = front.questions
    lead_with_questions(arguments, front.warnings, questions)
    data = front.to_json()
    titles = ("Claims", "Cost", "Proven")
    rows = [
        (len(p.claims.hazards), shown(p.cost), "yes" if p.proven else "no") for p in front.points
    ]
    conditions = [f"{e} is a condition: {why}" for e, why in study.model.condition_reasons.items()]
    notes = [*study.model.caveats, *conditions, *([] if front.complete else front.warnings[-1:])]
    notes += (f"open question: {question}" for question in questions)
    for kind, path in outputs:
        if kind == "json":
            write_file(path, json.dumps(data, indent=2).encode())
        elif kind == "csv":
            full = [
                (*row, *p.allocation.values()) for row, p in zip(rows, front.points, strict=True)
            ]
            warnings = [(f"Warning: {note}",) for note in notes]
            write_file(path, csv_bytes([*warnings, (*titles, *study.model.elements), *full]))
        else:
            dots = [
                Dot(len(p.claims.hazards), float(p.cost), "", shown(p.cost), p.proven)
                for p in front.points
            ]
            title = "Cost against independence claims"
            plot = scatter(dots, title, "Independence claims", "Cost", notes, page=kind == "html")
            write_file(path, plot.encode())
    print_json(data) if arguments.json else print_table(titles, rows, 3)
    return strict_code(study, questions)
