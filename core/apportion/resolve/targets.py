"""The study's standard, and each hazard's target: as the input states it, or as overridden."""

from __future__ import annotations

import re
from collections.abc import Iterator

from apportion.hooks.standards import standards
from apportion.resolve.levels import one_standard, rank_of, standard_named_in
from apportion.study.model import Target
from apportion.study.records import Hazard, Override
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.names import shell_word, suggestion

_TARGET_FLAG = Place(detail="--target")


def named_standard(study: Study) -> Standard | None:
    """The one standard that the options and the input name, if they name any."""
    name = study.standard.name if isinstance(study.standard, Standard) else study.standard
    statements = [(name, Place())] if name else []
    levels = [(hazard.target, hazard.place) for hazard in study.hazards]
    levels += [(level, _TARGET_FLAG) for level in study.targets.values()]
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
        choices = " or ".join(f"--standard {known.name}" for known in standards())
        raise InputError(
            "nothing says which standard the levels belong to, and one letter can be high in one "
            f"and low in another; give {choices}",
            hazards[0].place if hazards else Place(),
        )
    return standard


def targets_of(
    study: Study, standard: Standard, hazards: list[Hazard], warnings: list[str]
) -> dict[str, Target]:
    """The target of each of these hazards that has one."""
    stated = _stated(study, standard)
    names = dict.fromkeys(hazard.name for hazard in hazards)
    overrides = {key: study.overrides.get(key, Override(_TARGET_FLAG)) for key in study.targets}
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


def refuse_missing(hazards: list[Hazard], targets: dict[str, Target]) -> None:
    """A hazard with no target is an error, never the lowest level."""
    for name, _, _, _, place, _ in hazards:
        if name not in targets:
            flag = f"--target {shell_word(f'{name}=LEVEL')}"
            raise InputError(
                f"hazard '{name}' has no target; give {flag}, or a hazards table", place
            )


def decomposed_target_caveats(study: Study, standard: Standard) -> Iterator[str]:
    """A target written as a part of a decomposition hides the target that was decomposed."""
    written = [(h.name, h.target, h.place) for h in study.hazards if h.name not in study.targets]
    written += [(name or "all", level, _TARGET_FLAG) for name, level in study.targets.items()]
    for name, level, place in written:
        parts = re.fullmatch(r"(.+?)\s*\((.+)\)", str(level).strip())
        own, whole = map(standard.rank, parts.groups()) if parts else (None, None)
        if own is not None and whole is not None and own < whole:
            yield place.says(
                f"the target of '{name}' is written as {level}, and read as "
                f"{standard.levels[own]}. That holds only if the rest of its decomposition from "
                f"{standard.levels[whole]} is met elsewhere; if not, levels are too low"
            )


def _stated(study: Study, standard: Standard) -> dict[str, Target]:
    """The targets in the input. Two that differ are an error, unless an override settles it."""
    stated: dict[str, Target] = {}
    for hazard in study.hazards:
        if hazard.target is None:
            continue
        own = Target(rank_of(standard, hazard.target, hazard.place), hazard.place)
        first = stated.setdefault(hazard.name, own)
        if first.rank != own.rank and hazard.name not in study.targets:
            flag = f"--target {shell_word(f'{hazard.name}=LEVEL')}"
            raise InputError(
                f"hazard '{hazard.name}' has target {standard.levels[own.rank]} here, but "
                f"{standard.levels[first.rank]} at {str(first.place) or 'another place'}; "
                f"correct one, or give {flag}",
                hazard.place,
            )
        stated[hazard.name] = max(first, own, key=lambda target: target.rank)
    return stated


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
