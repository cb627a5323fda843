"""The facts that the report's template shows."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from apportion import InputError, Result, Study, inspect
from apportion.sdk import OPTIONS, Budget, Findings, Question, TreeDrawer, logic_model, shown
from apportion_adapters.formats.tables.register import users_titles
from apportion_adapters.helpers.libraries import versions_behind, versions_with
from apportion_adapters.helpers.scope import NOT_ESTABLISHED, REASONS_SECONDS
from apportion_adapters.helpers.versions import FORMAT_VERSION
from apportion_adapters.outputs.report.answers import answers_given
from apportion_adapters.outputs.report.ties import ties

_MOST_ROWS = 500
_MOST_TIGHT = 50
_MOST_ON_SIDE = 40
_MOST_FIGURES, _MOST_FIGURES_OF_ONE = 1000, 60


class Bar(NamedTuple):
    """One bar of a chart; `share` is its length, from 0 to 1."""

    label: str
    text: str
    share: float
    colour: str


def render(result: Result, budget: Budget, *, as_read: bool = False) -> str:
    """The page. Every name in it is escaped, and it loads nothing.

    Unless `as_read`, an input that was updated since has the hash that it has now.
    """
    study, model = result.study, result.study.model
    sources = [*study.origin.sources, study.origin.baseline] if study.origin else []
    hazards: dict[str, tuple[int, int, bool]] = {}
    for hazard, target in model.goals:
        _, listed, tree = hazards.get(hazard.name, (target, 0, False))
        hazards[hazard.name] = (
            target,
            listed + len(hazard.cut_sets or ()),
            tree or bool(hazard.gate),
        )
    register = result.register(budget.part(budget.left * 0.8))
    reasons = result.reasons(budget.part(REASONS_SECONDS)) if result.ranks else None
    drawer = TreeDrawer(result, register.decompositions)
    trees: dict[str, list[tuple[str, range, bool]]] = {name: [] for name in hazards}
    room = _MOST_FIGURES
    for hazard, _ in model.goals:
        if hazard.gate is not None:
            numbers, is_whole = drawer.add(hazard.gate, min(room, _MOST_FIGURES_OF_ONE))
            trees[hazard.name].append((hazard.gate, numbers, is_whole))
            room -= len(numbers)
    users = users_titles(study)
    stored = {"format_version": FORMAT_VERSION, "standard": model.standard.name}
    return _template("report.html.j2").render(
        result=result,
        verdict=result.verdict(budget),
        answers=answers_given(study, result.accepted),
        caveats=_other_than(result.questions, result.caveats),
        warnings=_other_than(result.questions, result.warnings),
        model=model,
        standard=model.standard,
        stored=json.dumps(stored | {"allocation": result.allocation}),
        sources=[source for source in (*sources, result.source) if source],
        versions=versions_behind(result),
        header=_header(study),
        rewritten={} if as_read else result.rewritten,
        describe=lambda subject, name: study.describe(subject, name).text,
        options=_options(result),
        hazards=hazards,
        inspection=inspect(study),
        reasons=reasons,
        register=register,
        pair_count=len(result.claims().hazards) if result.is_sound else 0,
        notes=lambda claim: {t: claim.cells[t] for t in users if claim.cells.get(t)},
        relied_on=result.relied_on,
        ties=ties(result, budget),
        drawer=drawer,
        trees=trees,
        most_figures=(_MOST_FIGURES_OF_ONE, _MOST_FIGURES),
        most_on_side=_MOST_ON_SIDE,
        charts=_charts(result) if result.ranks else {},
        not_established=[
            t.format(analysis=model.standard.independence_analysis) for t in NOT_ESTABLISHED
        ],
        most_rows=_MOST_ROWS,
        most_tight=_MOST_TIGHT,
    )


def render_findings(study: Study, findings: Findings) -> str:
    """The page of one analysis by itself."""
    accepted: Sequence[Question] = study.questions
    with suppress(InputError):  # an analysis may need less of the study than a model does
        accepted = logic_model(study).accepted
    return _template("findings.html.j2").render(
        findings=findings,
        verdict=findings.verdict(),
        answers=answers_given(study, accepted),
        header=_header(study),
        sources=study.origin.sources if study.origin else (),
        versions=versions_with(findings.libraries),
        format_version=FORMAT_VERSION,
        disclaimer=NOT_ESTABLISHED[-1],
    )


def _other_than(questions: Sequence[Question], warnings: Iterable[str]) -> list[str]:
    """Return the warnings that are not shown as open questions already."""
    asked = set(map(str, questions))
    return [warning for warning in warnings if warning not in asked]


def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cost"] = lambda cost: "not on offer" if cost is None else shown(cost)
    environment.filters["css"] = lambda text: "".join(f"\\{ord(own):06x}" for own in text)
    return environment.get_template(name)


def _header(study: Study) -> dict[str, str]:
    return {o.title: study.options.get(o.name, "") for o in OPTIONS if o.stage == "document"}


def _options(result: Result) -> dict[str, object]:
    study, model = result.study, result.study.model
    costs = study.costs if isinstance(study.costs, str | None) else ",".join(map(str, study.costs))
    if any(element.costs for element in study.elements):
        costs = f"the elements' own; for others, {costs or 0}"
    options = {
        "standard": model.standard.title,
        "by": study.by,
        "costs": costs or model.standard.default_costs,
        "cost per": study.cost_per,
        "count modes": "yes" if study.count_modes else None,
        f"{model.standard.label} rule": model.variant or None,
        "coupled by": ", ".join(study.coupled) or None,
        "independent members": study.members,
        "own costs": "; ".join(f"{n}={own}" for n, own in study.own_costs.items()) or None,
        "variant": study.settings.get("variant"),
        "max order": study.max_order,
        "targets given": ", ".join(f"{n or 'all'}={t}" for n, t in study.targets.items()) or None,
        "house events": ", ".join(f"{n}={s}" for n, s in study.settings.get("house", {}).items())
        or None,
        **{n: ", ".join(v) if isinstance(v, list) else v for n, v in result.options.items()},
    }
    return {name: value for name, value in options.items() if value is not None}


def _charts(result: Result) -> dict[str, list[Bar]]:
    model = result.study.model
    levels = model.standard.levels
    colours = [model.standard.colour(rank) for rank in model.standard.ranks]
    counts, costs = [Decimal(0)] * len(levels), [Decimal(0)] * len(levels)
    for element, rank in result.ranks.items():
        counts[rank] += 1
        costs[rank] += model.costs[element][rank] or 0
    optimum = result.optimum.cost if result.optimum else None
    compared = [
        ("This", result.cost, "7FA6CF"),
        ("Best found", optimum, "B9CDE3"),
        ("Bound", result.lower_bound if result.status == "feasible" else None, "B9CDE3"),
        ("Undecomposed", result.undecomposed_cost, "C9CDD2"),
    ]
    return {
        "Elements at each level": _bars(list(zip(levels, counts, colours, strict=True))[::-1]),
        "Cost at each level": _bars(list(zip(levels, costs, colours, strict=True))[::-1]),
        "Total cost": _bars(
            [(n, value, colour) for n, value, colour in compared if value is not None]
        ),
    }


def _bars(rows: list[tuple[str, Decimal, str]]) -> list[Bar]:
    longest = max((value for _, value, _ in rows), default=0) or 1
    return [
        Bar(label, shown(value), float(value / longest), colour) for label, value, colour in rows
    ]
