"""What a study asks of a budget: a limit for each hazard, and what is known of each event."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from apportion import Gate, InputError, Study
from apportion.sdk import (
    Budget,
    Model,
    Place,
    ResolvedHazard,
    UnsupportedError,
    as_listed,
    bottom_up,
    folded,
    logic_model,
    resolved_hazards,
    shell_word,
    some,
    suggestion,
)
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
    """`limits` has the highest probability an hour of each of the `hazards`, by its name.

    `gates` are those of all their trees, in every variant.
    """

    model: Model
    hazards: dict[str, ResolvedHazard]
    gates: dict[str, Gate]
    limits: dict[str, float]
    events: dict[str, Event]
    hours: float
    warnings: list[str]

    def tops(self, hazard: str) -> list[str]:
        """Return the top gates of a hazard's trees."""
        return [part.gate for part in self.hazards[hazard].logic if part.gate is not None]

    def listed(self, hazard: str) -> list[Sequence[str]]:
        """Return a hazard's listed cut sets, as they are listed."""
        return [events for part in self.hazards[hazard].logic for events in part.cut_sets or ()]


def demands_of(study: Study, budget: Budget) -> Demands:
    """Work out the demands. No cut set is left out for its order, whatever the study says."""
    whole = replace(study, max_order=None, members=None)
    model = logic_model(whole)
    warnings = list(model.warnings)
    resolved = resolved_hazards(whole, model)
    limits = _limits(study, model, resolved, warnings)
    hazards = {
        hazard.name: _each_cut_set_once(hazard, model, budget)
        for hazard in resolved
        if hazard.name in limits
    }
    gates: dict[str, Gate] = {}
    used: set[str] = set()
    for hazard in resolved:
        if hazard.name in limits:
            tops = [part.gate for part in hazard.logic if part.gate is not None]
            gates |= {name: hazard.gates[name] for name in bottom_up(hazard.gates, tops)}
            used.update(*(events for part in hazard.logic for events in part.cut_sets or ()))
    used.update(*(gate.events for gate in gates.values()))
    _check_names(study, model)
    events = {e: _event(e, study, model) for e in model.element_of if e in used}
    if model.dependences or model.couplings:
        warnings.append(
            "the study has elements that are not independent, but a budget takes all random "
            "failures to be; put each common cause into the logic as an event of its own"
        )
    hours = study.settings.get("flight_time", 1.0)
    return Demands(model, hazards, gates, limits, events, hours, warnings)


def _each_cut_set_once(hazard: ResolvedHazard, model: Model, budget: Budget) -> ResolvedHazard:
    """List the trees of a hazard that has more logic than one tree, as they may share cut sets.

    A tree that is too large for that stays. What it shares then counts twice, which is safe.
    """
    if len(hazard.logic) == 1:
        return hazard
    logic = [part for part in hazard.logic if part.gate is None]
    seen = {frozenset(events) for part in logic for events in part.cut_sets or ()}
    for tree in (part for part in hazard.logic if part.gate is not None):
        try:
            listed = as_listed(tree, hazard.gates, None, budget, conditions=model.conditions)
        except UnsupportedError:
            logic.append(tree)
        else:
            unseen = [events for events in listed.cut_sets or () if frozenset(events) not in seen]
            seen.update(map(frozenset, unseen))
            logic.append(listed._replace(cut_sets=unseen))
    return hazard._replace(logic=logic)


def _limits(
    study: Study, model: Model, hazards: Sequence[ResolvedHazard], warnings: list[str]
) -> dict[str, float]:
    """Return each hazard's limit: the one that is given, or else that of its strictest level."""
    given: Mapping[str, float] = study.settings.get("probability", {})
    places = {hazard.name: hazard.logic[0].place for hazard in hazards}
    for name in given:
        if name and name not in (*places, *model.targets):
            message = f"unknown hazard '{name}'{suggestion(name, places)}"
            raise InputError(message, Place(detail="--probability"))
    by_rank = model.standard.hourly_limits
    limits, free = {}, []
    for hazard in hazards:
        name, rank = hazard.name, hazard.strictest
        by_level = by_rank[rank] if by_rank and rank is not None else None
        if limit := _given_limit(hazard, given) or by_level:
            limits[name] = limit
            if by_level and limit > by_level:
                warnings.append(
                    f"'{name}' is budgeted at {limit:g}; its level asks for {by_level:g}"
                )
        elif by_rank and rank is not None:
            free.append(name)
        else:
            flag = f"--probability {shell_word(f'{name}=1e-7')}"
            message = f"hazard '{name}' has no probability; give one as in {flag}"
            raise InputError(message, places[name])
    if not limits:
        raise InputError(
            "no hazard's level sets a probability; give --probability", places[free[0]]
        )
    if free:
        warnings.append(f"the level of {some(free)} sets no probability, so it is not budgeted")
    return limits


def _given_limit(hazard: ResolvedHazard, given: Mapping[str, float]) -> float | None:
    """Return the probability that is given for a hazard in its variants, or in all."""
    return given.get(hazard.name) or given.get(hazard.stated_as) or given.get("")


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
        offered = {
            read_flights(text, name, place) for text in facts["Check interval"].split(" or ")
        }
        return Event(low, high, tuple(sorted(offered)), True, place)
    if not _LATENT[mark]:
        return Event(low, high, place=place)
    if "intervals" not in study.settings:
        raise InputError(
            f"'{name}' is latent; give it a Check interval, or give --intervals N,N", place
        )
    return Event(low, high, tuple(map(int, study.settings["intervals"].split(","))), True, place)
