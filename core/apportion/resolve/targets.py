"""The study's standard, and each hazard's target: as the input states it, or as overridden."""

from __future__ import annotations

from apportion.resolve.levels import one_standard, rank_of, standard_named_in
from apportion.resolve.target_questions import TARGET_FLAG, no_standard, several_targets
from apportion.study.model import Target
from apportion.study.records import Hazard, Override
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.names import shell_word, suggestion


def named_standard(study: Study) -> Standard | None:
    """The one standard that the options and the input name, if they name any."""
    name = study.standard.name if isinstance(study.standard, Standard) else study.standard
    statements = [(name, Place())] if name else []
    levels = [(hazard.target, hazard.place) for hazard in study.hazards]
    levels += [(level, TARGET_FLAG) for level in study.targets.values()]
    for level, place in levels:
        if named := standard_named_in(level):
            statements.append((named.name, place))
    if not statements:
        # Only as a last resort, and with its label: a constraint's value may be an element's name.
        for c in study.constraints:
            named = standard_named_in(c.value) if c.against != "element" else None
            if named and named.label.upper() in str(c.value).upper():
                statements.append((named.name, c.place))
    return one_standard(statements)


def standard_of(study: Study, hazards: list[Hazard]) -> Standard:
    """The study's standard, which it must name."""
    if (standard := named_standard(study)) is None:
        raise no_standard(study, hazards[0].place if hazards else Place())
    return standard


def targets_of(
    study: Study, standard: Standard, hazards: list[Hazard], warnings: list[str]
) -> dict[str, Target]:
    """The target of each of these hazards that has one."""
    stated = _stated(study, standard)
    names = dict.fromkeys(hazard.name for hazard in hazards)
    overrides = {key: study.overrides.get(key, Override(TARGET_FLAG)) for key in study.targets}
    for key, override in overrides.items():
        if key and key not in names:
            raise InputError(f"unknown hazard '{key}'{suggestion(key, names)}", override.place)
    targets = {}
    for name in names:
        key = name if name in study.targets else ""
        if key in study.targets:
            given = Target(
                rank_of(standard, study.targets[key], overrides[key].place), overrides[key].place
            )
            targets[name] = _overridden(
                name, stated.get(name), given, overrides[key], standard, warnings
            )
        elif name in stated:
            targets[name] = stated[name]
    return targets


def _stated(study: Study, standard: Standard) -> dict[str, Target]:
    """Return the targets in the input. Two that differ are refused, unless one is overridden."""
    by_rank: dict[str, dict[int, Target]] = {}
    for hazard in study.hazards:
        if hazard.target is not None:
            rank = rank_of(standard, hazard.target, hazard.place)
            by_rank.setdefault(hazard.name, {}).setdefault(rank, Target(rank, hazard.place))
    at_odds = {
        name: list(targets.values())
        for name, targets in by_rank.items()
        if len(targets) > 1 and name not in study.targets
    }
    if at_odds:
        raise several_targets(at_odds, standard)
    return {name: targets[max(targets)] for name, targets in by_rank.items()}


def _overridden(
    name: str,
    own: Target | None,
    given: Target,
    override: Override,
    standard: Standard,
    warnings: list[str],
) -> Target:
    """What is left of the input's `own` target under the `given` one."""
    if own is None or given.rank >= own.rank:
        return given._replace(stated=own.rank if own else None)
    low, high = standard.levels[given.rank], standard.levels[own.rank]
    source = f"the target stored at {given.place}" if given.place.file else "--target"
    if override.lowers is not None:
        was = override.lowers.get(name)
        if was is None or rank_of(standard, was, given.place) < own.rank:
            flag = f"--target {shell_word(f'{name}={low}')}"
            message = f"hazard '{name}' is now at {high}, so {source} no longer sets it to {low}"
            warnings.append(own.place.says(f"{message}; clear that row, or confirm it with {flag}"))
            return own
    warnings.append(own.place.says(f"{source} lowers hazard '{name}' from {high} to {low}"))
    return given._replace(stated=own.rank)
