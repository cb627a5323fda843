"""From a study as stated to a model: targets, elements, constraints and groups."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from apportion.circuits.listing import as_listed
from apportion.hooks.standards import standard_called, standards, using
from apportion.resolve.allocation import baseline_of
from apportion.resolve.conditions import inference_caveats
from apportion.resolve.elements import Elements
from apportion.resolve.independence import with_independence
from apportion.resolve.kind_questions import (
    inference_questions,
    lone_conditions_question,
    look_alike_question,
    lost_condition_question,
)
from apportion.resolve.limits import limits_of, with_derived_limits
from apportion.resolve.logic import Logic, hazards_with_logic, read_logic
from apportion.resolve.max_order import max_order_question
from apportion.resolve.missing_logic import missing_logic_question
from apportion.resolve.questions import with_questions
from apportion.resolve.rewriting import is_rewritten, rewritten
from apportion.resolve.stated_targets import strictest_ranks
from apportion.resolve.target_questions import (
    decomposed_question,
    refuse_missing,
    severity_question,
    stored_target_question,
)
from apportion.resolve.targets import named_standard, standard_of, targets_of
from apportion.study.agreement import confirm
from apportion.study.model import Dependence, Goal, Model, Target
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.budget import DEFAULT_TIME_LIMIT, Budget
from apportion.support.errors import NOWHERE, InputError
from apportion.support.frozen import FrozenDict, FrozenList


def resolve(study: Study) -> Model:
    """Check a study and resolve its names and levels."""
    with using(stated_standard(study)):
        return _resolved(study, needs_targets=True)


def logic_model(study: Study) -> Model:
    """The model for an analysis that needs no levels: a standard or a target may be missing.

    A hazard with no target is not among the model's `targets`, and its goals have the highest rank.
    With no standard, the model has the first one in which dependence is pairwise.
    """
    with using(stated_standard(study)):
        if named_standard(study) is None:
            pairwise = next(own for own in standards() if own.pairwise)
            unranked = [hazard._replace(target=None) for hazard in study.hazards]
            study = replace(study, standard=pairwise, hazards=unranked, constraints=())
        return _resolved(study, needs_targets=False)


def stated_standard(study: Study) -> Standard | None:
    """The standard in the study's own field, if it has one."""
    stated = study.standard or None
    return standard_called(stated) if isinstance(stated, str) else stated


def _resolved(stated: Study, *, needs_targets: bool) -> Model:
    study, logic = stated, None if is_rewritten(stated) else read_logic(stated)
    hazards = logic.hazards if logic else hazards_with_logic(stated)
    standard = standard_of(stated, hazards)
    confirm(standard)
    of_targets: list[str] = []
    targets = targets_of(stated, standard, hazards, of_targets)
    if needs_targets:
        refuse_missing(stated, standard, hazards, targets)
    decomposed = decomposed_question(stated, standard, targets)
    below_severity = severity_question(stated, standard, targets)
    if logic is None:
        study, logic = rewritten(stated, standard, {n: own.rank for n, own in targets.items()})
        for name, own in targets_of(study, standard, logic.hazards, []).items():
            if name not in targets or targets[name].rank != own.rank:
                targets[name] = own
    highest = Target(standard.ranks[-1], NOWHERE)
    warnings = [*study.warnings, *logic.warnings, *of_targets]
    elements = Elements(study, standard, logic, warnings)
    limits = [limit for c in study.constraints for limit in limits_of(c, standard, elements)]
    hazards = logic.hazards
    if study.members not in (None, 2, 3):
        raise InputError(f"--members is {study.members}; it must be 2 or 3")
    if study.max_order is not None or study.members == 3:
        budget = Budget(study.settings.get("time_limit", DEFAULT_TIME_LIMIT))
        hazards = [
            as_listed(hazard, study.gates, study.max_order, budget, conditions=logic.conditions)
            for hazard in hazards
        ]
    caveats = list(dict.fromkeys(caveats_of(study, logic)))
    if decomposed:
        caveats.append(str(decomposed))
    model = Model(
        standard=standard,
        variant=_variant(study, standard),
        goals=FrozenList(
            Goal(hazard, targets.get(hazard.name, highest).rank) for hazard in hazards
        ),
        gates=study.gates,
        element_of=FrozenDict(elements.element_of),
        component_of=FrozenDict(elements.component_of),
        costs=FrozenDict(elements.costs()),
        limits=FrozenList(limits),
        dependences=FrozenList(_dependences(study, elements)),
        count_modes=study.count_modes,
        warnings=list(dict.fromkeys([*caveats, *warnings])),
        caveats=caveats,
        targets=FrozenDict(targets),
        conditions=FrozenDict(logic.conditions),
        least_independent=study.members or 2,
        strictest=FrozenDict(strictest_ranks(stated, standard, targets)),
        caused_by_conditions=frozenset(alone.hazard for alone in logic.sets_of_conditions),
    )
    model = with_derived_limits(with_independence(model, study, elements), stated, elements)
    questions = [
        missing_logic_question(stated, model),
        decomposed,
        below_severity,
        stored_target_question(stated, standard, targets),
        *inference_questions(logic.conditions),
        lone_conditions_question(logic.sets_of_conditions, logic.conditions),
        lost_condition_question(stated, model),
        look_alike_question(stated, model),
        *elements.questions,
        max_order_question(study, logic),
    ]
    model = with_questions(model, stated, filter(None, questions))
    if study.baseline is None:
        return model
    return replace(model, baseline=baseline_of(model, study.baseline))


def caveats_of(study: Study, logic: Logic) -> Iterator[str]:
    """The warnings about whatever can make levels too low."""
    yield from study.caveats
    yield from inference_caveats(logic.conditions)
    if study.max_order is not None:
        yield (
            f"--max-order {study.max_order} leaves out cut sets of higher order, "
            "which can raise levels: this result may be too low"
        )
    if study.count_modes and study.by == "component":
        yield (
            "--count-modes counts two events of one component as redundant with each other, "
            "which holds only if they are shown to be independent"
        )


def _variant(study: Study, standard: Standard) -> str:
    if study.dal_rule is None:
        return standard.variants[0]
    if study.dal_rule not in standard.variants:
        choices = ", ".join(standard.variants)
        cause = f"choose from {choices}" if choices else f"it does not apply to {standard.label}"
        raise InputError(f"--dal-rule is '{study.dal_rule}', but {cause}")
    return study.dal_rule


def _dependences(study: Study, elements: Elements) -> list[Dependence]:
    found = []
    for group in study.dependencies:
        names = (e for name in group.members for e in elements.in_group(name, group.place))
        found.append(Dependence(tuple(dict.fromkeys(names)), group))
    for group in study.independent:
        parts = [set(elements.in_group(name, group.place)) for name in group.members]
        for dependence in found:
            inside = [n for n, p in zip(group.members, parts, strict=True) if p & {*dependence[0]}]
            for a, b in combinations(inside, 2):
                where = dependence.stated.place
                message = f"'{a}' and '{b}' are stated independent here, but dependent at {where}"
                raise InputError(message, group.place)
    return found
