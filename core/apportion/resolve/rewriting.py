"""Letting the analyses of plugins rewrite a study's logic, before anything else looks at it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from apportion.hooks.analyses import FailureLogic
from apportion.hooks.registry import analyses
from apportion.resolve.logic import Logic, hazards_with_logic, read_logic
from apportion.study.gates import bottom_up, checked
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError
from apportion.support.names import some


def is_rewritten(study: Study) -> bool:
    """Whether any analysis changes this study's logic."""
    shapes = {shape.kind for analysis in analyses() for shape in analysis.tables}
    if unknown := sorted({record.kind for record in study.records} - shapes):
        raise InputError(f"no installed plugin reads records of the kind {some(unknown)}")
    return any(analysis.rewrite and analysis.applies(study) for analysis in analyses())


def rewritten(
    study: Study, standard: Standard | None = None, ranks: Mapping[str, int] = {}
) -> tuple[Study, Logic]:
    """The study with the logic that counts, and that logic. `ranks` are the hazards' targets."""
    if not is_rewritten(study):
        return study, read_logic(study)
    gates, hazards = checked(study.gates), hazards_with_logic(study)
    levels = {n: standard.labelled(standard.levels[r]) for n, r in ranks.items() if standard}
    tops = [hazard.gate for hazard in hazards if hazard.gate is not None]
    events = chain(
        *(gates[name].events for name in bottom_up(gates, tops)),
        *(cut_set for hazard in hazards for cut_set in hazard.cut_sets or ()),
    )
    hazards = [hazard._replace(target=levels.get(hazard.name)) for hazard in hazards]
    logic = FailureLogic(hazards, gates, list(dict.fromkeys(events)), standard)
    for analysis in analyses():
        if analysis.rewrite and analysis.applies(study):
            logic = analysis.rewrite(study, logic)
    tops = [hazard.gate for hazard in logic.hazards if hazard.gate is not None]
    changed = replace(
        study,
        hazards=logic.hazards,
        gates={name: logic.gates[name] for name in bottom_up(logic.gates, tops)},
        targets={},
        caveats=[*study.caveats, *logic.caveats],
    )
    return changed, read_logic(changed, logic.events)
