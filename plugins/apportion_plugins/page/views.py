"""What the page shows of a run, as JSON. Costs are text, so that they stay exact."""

from __future__ import annotations

import time
from decimal import Decimal
from typing import Any

from apportion import Result, Study
from apportion.sdk import Claim, Findings, Standard, TableUse, scales, shown, standards
from apportion_plugins.page.downloads import on_offer
from apportion_plugins.page.plan import SETTABLE
from apportion_plugins.page.questions import answers_given, open_questions, refusal_of
from apportion_plugins.page.run import Run
from apportion_plugins.page.samples import SAMPLES
from apportion_plugins.page.wording import all_with_controls, with_controls
from apportion_plugins.page.workspace import Workspace

Json = dict[str, Any]
_MOST_CELLS = 50


def progress(workspace: Workspace) -> Json:
    """What changes from moment to moment."""
    run = workspace.run
    return {
        "version": workspace.version,
        "message": run.progress or run.phase,
        "seconds": time.monotonic() - run.started,
        "limit": run.time_limit,
    }


def state(workspace: Workspace) -> Json:
    """All that the page shows, but for the logic of the hazards."""
    version, run = workspace.version, workspace.run
    phase, study, result, register = run.phase, run.study, run.result, workspace.register
    standard = _standard_of(run)
    rows = [*register.claims, *register.others] if register else []
    asked = set(map(str, run.questions))
    known = result or run.inspection
    warnings = [text for text in (known.warnings if known else ()) if text not in asked]
    caveats = [text for text in (result.caveats if result else ()) if text not in asked]
    return {
        "version": version,
        "run": run.number,
        "phase": phase,
        "can_undo": workspace.can_undo,
        "can_redo": workspace.can_redo,
        "unsaved": workspace.has_unsaved_choices,
        "samples": [{"name": name, "text": own.text} for name, own in SAMPLES.items()],
        "files": [source.name for source in run.plan.given.sources],
        "file_hashes": [source.sha256 for source in run.plan.given.sources],
        "choices": [choice._asdict() for choice in run.plan.choices()],
        "options": _options(run, standard),
        "reading": _reading(run),
        "verdict": _verdict(run),
        "questions": open_questions(run),
        "are_questions_known": result is not None or phase == "done",
        "replies": {key: reply._asdict() for key, reply in run.plan.replies.items()},
        "answers_given": answers_given(run),
        "refusal": refusal_of(run),
        "standard": standard and _standard(standard),
        "elements": _elements(run, study, result, workspace.before) if study else [],
        "result": result and _result(run, result, workspace.before),
        "claims": register and [_claim(run, claim) for claim in rows],
        "are_claims_known": run.register is not None,
        "claims_complete": bool(register and register.complete),
        "warnings": all_with_controls(warnings),
        "caveats": all_with_controls(caveats),
        "findings": [_findings(findings, asked) for findings in result.findings] if result else [],
        "downloads": [offer._asdict() for offer in on_offer(run)],
    }


def _verdict(run: Run) -> Json | None:
    """Return the verdict, once it is known. Green waits for the analyses, which may yet ask."""
    is_done, result = run.phase == "done", run.result
    if result is None or run.failure:
        return None
    if result.valid and not result.questions and run.register is None:
        return None
    verdict = result.verdict()
    return verdict._asdict() if is_done or verdict.colour != "green" else None


def _standard_of(run: Run) -> Standard | None:
    if run.study:
        return run.study.model.standard
    name = run.inspection and run.inspection.standard
    return next((standard for standard in standards() if standard.name == name), None)


def _standard(standard: Standard) -> Json:
    return {
        "title": standard.title,
        "label": standard.label,
        "levels": standard.levels,
        "labelled": [standard.labelled(level) for level in standard.levels],
        "colours": [f"#{standard.colour(rank)}" for rank in standard.ranks],
    }


def _options(run: Run, standard: Standard | None) -> list[Json]:
    """The options that the page can set, each with the value that is in force."""
    values = {**(run.study.options if run.study else {}), **run.plan.given.options}
    values |= run.plan.options_of_replies()
    offers = {"standard": [own.name for own in standards()]}
    if standard:
        values["standard"] = standard.name
        is_priced = run.study is None or any(own.costs for own in run.study.elements)
        values.setdefault("costs", "" if is_priced else standard.default_costs)
        offers |= {"costs": list(scales(standard, standards())), "dal_rule": [*standard.variants]}
    installed = dict.fromkeys(("standards", "scales", "variants", "solvers"), "one of the list")
    return [
        {
            "name": name,
            "title": option.title,
            "flag": option.flag,
            "stage": option.stage,
            "help": option.help.format_map(installed),
            "form": option.metavar,
            "repeats": option.repeats,
            "offers": [own for own in offers.get(name, option.choices) if own],
            "roles": option.roles,
            "value": "" if option.repeats else _text(values.get(name, option.default)),
        }
        for name, option in SETTABLE.items()
        if offers.get(name) != [""]  # a standard with no variants
    ]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _reading(run: Run) -> Json | None:
    if (found := run.inspection) is None:
        return None
    hazards = [
        hazard | {"target_from": with_controls(hazard["target_from"])}
        for hazard in found.to_json()["hazards"]
    ]
    return {
        "is_whole": found.read,
        "tables": [_table(table) for table in found.tables],
        "hazards": hazards,
        "conditions": {event: with_controls(why) for event, why in found.conditions.items()},
        "element_count": len(found.elements),
    }


def _table(table: TableUse) -> Json:
    """Describe a table. Its `name` is the one by which an option can point at it alone."""
    facts, place = table.to_json(), table.place
    cells = sorted(facts["cells"], key=lambda cell: cell["use"] == "used")[:_MOST_CELLS]
    for explained in (facts, *facts["columns"], *cells):
        explained["why"] = with_controls(explained["why"])
    name = place.detail or place.sheet or place.file
    return facts | {"name": name, "cells": cells, "cell_count": len(table.cells)}


def _elements(run: Run, study: Study, result: Result | None, before: Result | None) -> list[Json]:
    model, ranks = study.model, result.ranks if result and result.valid else {}
    earlier = before.allocation if before and _is_comparable(before, result) else {}
    events: dict[str, list[str]] = {}
    for event, element in model.element_of.items():
        events.setdefault(element, []).append(event)
    rows = []
    for name, costs in model.costs.items():
        described = study.describe("element", name)
        row: Json = {
            "name": name,
            "text": described.text,
            "attributes": dict(described.attributes),
            "events": events[name],
            "costs": [None if cost is None else shown(cost) for cost in costs],
            "limit": run.plan.limits.get(name),
        }
        if (rank := ranks.get(name)) is not None:
            was = earlier.get(name)
            row |= {
                "rank": rank,
                "level": model.standard.notation(rank, model.inherited[name]),
                "was": was if was != model.standard.levels[rank] else None,
            }
        rows.append(row)
    return rows


def _is_comparable(before: Result, result: Result | None) -> bool:
    """Whether two results are of one system, so that their difference means something."""
    return (
        result is not None
        and result.valid
        and before.study.model.standard.name == result.study.model.standard.name
        and not before.ranks.keys().isdisjoint(result.ranks)
    )


def _result(run: Run, result: Result, before: Result | None) -> Json:
    is_comparable = before is not None and _is_comparable(before, result)
    return {
        "status": result.status,
        "valid": result.valid,
        "cost": None if result.cost is None else shown(result.cost),
        "bound": None if result.lower_bound is None else shown(result.lower_bound),
        "tolerance": shown(result.tolerance) if result.tolerance else None,
        "change": cost_change(before, result) if before and is_comparable else None,
        "summary": [line for line in result.summary() if line[0] != "Independence claims"],
        "conflict": conflict(run, result),
    }


def cost_change(before: Result, after: Result) -> str:
    """The difference in cost, with its sign."""
    change = (after.cost or Decimal(0)) - (before.cost or Decimal(0))
    return f"+{shown(change)}" if change > 0 else shown(change)


def conflict(run: Run, result: Result) -> list[Json]:
    """What cannot all hold. A part that the user chose on the page has its `choice`."""
    choices = {(choice.kind, choice.key): choice for choice in run.plan.choices()}
    parts = []
    for cause in result.conflict:
        key = run.choices_at.get(cause.place, ("", ""))
        if cause.kind == "offer":
            key = "own_costs", cause.text.rpartition(" is on offer")[0]
        choice = choices.get(key)
        text, place = (choice.text, "") if choice else (cause.text, str(cause.place))
        text, place = with_controls(text), with_controls(place)
        parts.append({"text": text, "place": place, "choice": choice and choice._asdict()})
    return parts


def _findings(findings: Findings, asked: set[str]) -> Json:
    lines = [(label, with_controls(text)) for label, text in findings.lines() if text not in asked]
    listings = [listing._asdict() for listing in findings.listings if listing.rows]
    return {"title": findings.title, "lines": lines, "listings": listings}


def _claim(run: Run, claim: Claim) -> Json:
    study = run.study
    gate_text = study.describe("gate", claim.gate).text if study and claim.gate else ""
    key = claim.id or "\n".join(sorted(name for side in claim.sides for name in side))
    return claim.to_json() | {
        "gate_text": gate_text,
        "evidence": claim.cells.get("Evidence", ""),
        "is_relied_on": bool(claim.required_at),
        "review": key if key in run.plan.reviews else None,
        "place": str(claim.place),
    }
