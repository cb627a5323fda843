"""From constraints to limits on elements: the stated ones, and those that follow from the study."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from apportion.hooks.registry import analyses
from apportion.resolve.elements import Elements
from apportion.resolve.levels import rank_of, standard_named_in
from apportion.study.model import Limit, Model
from apportion.study.option_values import names_in
from apportion.study.records import Constraint
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.frozen import FrozenList

_RELATIONS = ("<", "<=", "=", ">=", ">")
_SAME_LEVEL_FLAG = Place(detail="--same-level")


def limits_of(stated: Constraint, standard: Standard, elements: Elements) -> Iterator[Limit]:
    """Return a limit for each element, or pair of elements, that a constraint bears on."""
    if stated.relation not in _RELATIONS:
        message = f"unknown relation '{stated.relation}'; use {', '.join(_RELATIONS)}"
        raise InputError(message, stated.place)
    subjects = elements.named(stated.element, stated.place)
    value, against = stated.value, stated.against
    if against is None:
        is_level, is_element = standard.rank(value) is not None, elements.knows(str(value))
        if is_level and is_element and isinstance(value, str):
            raise InputError(
                f"'{value}' is both a level and an element; write '{standard.labelled(value)}' "
                f"for the level or 'element {value}' for the element",
                stated.place,
            )
        looks_like_level = len(str(value)) <= 2 or standard_named_in(value)
        against = "level" if is_level or (looks_like_level and not is_element) else "element"
    values: list[int | str] = []
    if against == "level":
        values.append(rank_of(standard, value, stated.place))
    else:
        values += elements.named(str(value), stated.place)
    return (Limit(one, stated.relation, other, stated) for one in subjects for other in values)


def with_derived_limits(model: Model, study: Study, elements: Elements) -> Model:
    """Return the model with the limits that --same-level and the analyses of plugins add."""
    constraints = list(_same_levels(study))
    for analysis in analyses():
        if analysis.constrain and analysis.applies(study):
            constraints += analysis.constrain(study, model)
    if not constraints:
        return model
    derived: list[Limit] = []
    for constraint in constraints:
        element, relation, value = constraint[:3]
        if constraint.against == "element" and element in model.costs and value in model.costs:
            derived.append(Limit(element, relation, value, constraint))
        else:
            derived += limits_of(constraint, model.standard, elements)
    return replace(
        model, limits=FrozenList([*model.limits, *derived]), derived_limits=FrozenList(derived)
    )


def _same_levels(study: Study) -> Iterator[Constraint]:
    for entry in [study.same_level] if isinstance(study.same_level, str) else study.same_level:
        names = names_in(entry)
        if len(names) < 2:
            message = f"'{entry}' must name two elements or more, with ; between them"
            raise InputError(message, _SAME_LEVEL_FLAG)
        for other in names[1:]:
            reason = "they are to have the same level"
            yield Constraint(names[0], "=", other, reason, "element", _SAME_LEVEL_FLAG)
