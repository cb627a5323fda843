"""What a study asks of a budget: a limit for each hazard, and what is known of each event."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from apportion import InputError, Study
from apportion.sdk import Model, Place, folded, logic_model, shell_word, some, suggestion
from apportion_plugins.budget.columns import RATES, facts_of, read_flights, read_rate

LOWEST_RATE, HIGHEST_RATE = 1e-12, 1e-2
_LATENT = {
    **dict.fromkeys(("yes", "y", "x", "true", "1", "latent"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}


class Event(NamedTuple):
    """The range of an event's rate, and its check intervals on offer, the shortest first."""

    low: float = LOWEST_RATE
    high: float = HIGHEST_RATE
    intervals: tuple[int, ...] = (1,)
    is_latent: bool = False
    place: Place = Place()


class Demands(NamedTuple):
    """`limits` has the highest probability an hour of each hazard that has one."""

    model: Model
    limits: dict[str, float]
    events: dict[str, Event]
    hours: float
    warnings: list[str]


def demands_of(study: Study) -> Demands:
    """No cut set is left out for its order, whatever the study says."""
    model = logic_model(replace(study, max_order=None, members=None))
    warnings = list(model.warnings)
    limits = _limits(study, model, warnings)
    goals = (goal for goal in model.goals if goal.hazard.name in limits)
    used = set().union(*map(model.events_of, goals))
    _check_names(study, model)
    events = {e: _event(e, study, model) for e in model.element_of if e in used}
    if model.dependences or model.couplings:
        warnings.append(
            "the study has elements that are not independent, but a budget takes all random "
            "failures to be; put each common cause into the logic as an event of its own"
        )
    return Demands(model, limits, events, study.settings.get("flight_time", 1.0), warnings)


def _limits(study: Study, model: Model, warnings: list[str]) -> dict[str, float]:
    given: Mapping[str, float] = study.settings.get("probability", {})
    places = {goal.hazard.name: goal.hazard.place for goal in model.goals}
    for name in (own for own in given if own and own not in (*places, *model.targets)):
        message = f"unknown hazard '{name}'{suggestion(name, places)}"
        raise InputError(message, Place(detail="--probability"))
    limits, free = {}, []
    for name, place in places.items():
        original = name if name in given else name.partition(" [")[0]
        by_level = _limit_by_level(study, model, name)
        if limit := given.get(original) or given.get("") or by_level:
            limits[name] = limit
            if by_level and limit > by_level:
                warnings.append(
                    f"'{name}' is budgeted at {limit:g}; its level asks for {by_level:g}"
                )
        elif name in model.targets and model.standard.hourly_limits:
            free.append(name)
        else:
            flag = f"--probability {shell_word(f'{name}=1e-7')}"
            raise InputError(f"hazard '{name}' has no probability; give one as in {flag}", place)
    if not limits:
        raise InputError(
            "no hazard's level sets a probability; give --probability", places[free[0]]
        )
    if free:
        warnings.append(f"the level of {some(free)} sets no probability, so it is not budgeted")
    return limits


def _limit_by_level(study: Study, model: Model, hazard: str) -> float | None:
    """A target that was decomposed, or lies below its severity, does not relax the probability."""
    standard, target = model.standard, model.targets.get(hazard)
    if target is None or not standard.hourly_limits:
        return None
    written = [own.target for own in study.hazards if own.name == hazard]
    written += [study.targets.get(hazard, study.targets.get("", ""))]
    texts = [text for level in written for text in re.findall(r"\((.+)\)", str(level))]
    texts += [study.describe("hazard", hazard).attributes.get("Severity class", "")]
    ranks = [target.rank, target.stated or 0, *(standard.rank(text) or 0 for text in texts)]
    return standard.hourly_limits[max(ranks)]


def _check_names(study: Study, model: Model) -> None:
    known = {*model.component_of, *model.component_of.values(), *model.conditions}
    described = [own for own in study.descriptions if own.subject not in ("gate", "hazard")]
    for own in described:
        if facts_of(own) and own.name not in known:
            raise InputError(f"unknown event '{own.name}'{suggestion(own.name, known)}", own.place)


def _event(name: str, study: Study, model: Model) -> Event:
    """What is said of a component holds for each of its events."""
    own, owner = (study.describe("element", n) for n in (name, model.component_of[name]))
    facts, place = facts_of(owner) | facts_of(own), own.place if facts_of(own) else owner.place
    rates = {key: read_rate(facts[key], name, place) for key in RATES if key in facts}
    low = max(rates.get("Min rate", 0), rates.get("Fixed rate", 0)) or min(
        LOWEST_RATE, rates.get("Max rate", 1)
    )
    high = min(rates.get("Max rate", 1), rates.get("Fixed rate", 1))
    high = high if rates.keys() & {"Max rate", "Fixed rate"} else max(low, HIGHEST_RATE)
    if low > high:
        raise InputError(
            f"the rate of '{name}' must be at least {low:g}, but at most {high:g}", place
        )
    mark = folded(facts.get("Latent", "no"))
    if mark not in _LATENT:
        raise InputError(
            f"'{facts['Latent']}' does not say if '{name}' is latent; write yes or no", place
        )
    if "Check interval" in facts:
        return Event(low, high, (read_flights(facts["Check interval"], name, place),), True, place)
    if not _LATENT[mark]:
        return Event(low, high, place=place)
    if "intervals" not in study.settings:
        raise InputError(
            f"'{name}' is latent; give it a Check interval, or give --intervals N,N", place
        )
    return Event(low, high, tuple(map(int, study.settings["intervals"].split(","))), True, place)
