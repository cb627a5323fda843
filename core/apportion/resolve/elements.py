"""What receives a level, and what each level costs it."""

from __future__ import annotations

from decimal import Decimal

from apportion.hooks.standards import standards
from apportion.resolve.levels import rank_of
from apportion.resolve.logic import Logic, two_spellings
from apportion.study.costs import EXACT, Costs, amount, scale, total
from apportion.study.records import Element
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import InputError, Place
from apportion.support.names import folded, natural, some, suggestion
from apportion.support.questions import Answer, Question

_Price = tuple[Decimal | None, Costs | None]  # a weight on the scale, or costs of its own


class Elements:
    """The events of a study, their components, and the names by which users may call them."""

    def __init__(self, study: Study, standard: Standard, logic: Logic, warnings: list[str]) -> None:
        _check_options(study)
        self._study, self._standard, self._warnings = study, standard, warnings
        self.questions: list[Question] = []
        stated = self._stated_components()
        self.component_of = {e: stated.get(e) or e.rpartition(".")[0] or e for e in logic.events}
        self._conditions = {stated.get(e) or e.rpartition(".")[0] or e for e in logic.conditions}
        self._conditions -= {*self.component_of, *self.component_of.values()}
        self._conditions |= {*logic.conditions}
        self._declare_others(stated)
        # In one order however the input is arranged, so that ties break the same way.
        self.component_of = dict(sorted(self.component_of.items()))
        self._events_of: dict[str, list[str]] = {}
        for event, component in self.component_of.items():
            self._events_of.setdefault(component, []).append(event)
        by_component = study.by == "component"
        if by_component and (clash := two_spellings(list(self._events_of))):
            raise InputError(
                f"components '{clash[0]}' and '{clash[1]}' differ only by case or spacing, "
                "which would fake a redundancy; spell it one way, or rename one",
                study.hazards[0].place._replace(line=0) if study.hazards else Place(),
            )
        self.element_of = {e: c if by_component else e for e, c in self.component_of.items()}
        if study.count_modes and not by_component:
            warnings.append("--count-modes has no effect without --by component")

    def knows(self, name: str) -> bool:
        """Whether this is an event or a component."""
        return name in self.component_of or name in self._events_of

    def named(self, name: str, place: Place) -> list[str]:
        """The elements that a name stands for. By event, a component is all of its events."""
        if name in self._events_of and self._study.by == "component":
            return [name]
        if name in self.element_of:
            if others := [event for event in self._events_of.get(name, ()) if event != name]:
                self.questions.append(_event_or_component(name, others, place))
            return [self.element_of[name]]
        if name in self._events_of:
            return self._events_of[name]
        if name in self._conditions:
            text = f"'{name}' is a condition, which has no level. Remove this, unless it is wrong"
            answer = Answer(f"'{name}' is a failure of something developed", [("failure", name)])
            raise InputError.asking(Question.blocking("limit", [name], text, place, [answer]))
        hint = suggestion(name, [*self._events_of, *self.component_of])
        raise InputError(f"unknown element '{name}'{hint}", place)

    def in_group(self, name: str, place: Place) -> list[str]:
        """The elements that a group's member stands for.

        A name of both an event and a component stands for both, and a condition for nothing.
        """
        own = [name] if name in self.element_of else []
        if events := [*own, *self._events_of.get(name, ())]:
            is_component = name in self._events_of and self._study.by == "component"
            return [name] if is_component else [self.element_of[event] for event in events]
        return [] if name in self._conditions else self.named(name, place)

    def costs(self) -> dict[str, Costs]:
        """The cost of each rank for each element, in display order."""
        study = self._study
        prices = self._prices()
        chosen = self._standard.default_costs if study.costs is None else study.costs
        steps = scale(chosen, self._standard, standards())
        names = sorted(set(self.element_of.values()), key=natural)
        if study.costs is None and any(own for _, own in prices.values()):
            steps = (Decimal(0),) * len(steps)
        costs: dict[str, Costs] = {}
        unpriced, overriding = [], self._overriding_costs(names)
        for name in names:
            if name in overriding:
                costs[name] = overriding[name]
                continue
            parts = [_costs_of(price, steps) for price in self._charged(name, prices)]
            costs[name] = parts[0] if len(parts) == 1 else _added(parts)
            if study.costs is None and not any(steps) and not any(costs[name]):
                unpriced += [] if prices.get(name, (None, None))[1] else [name]
        if unpriced:
            self._warnings.append(
                f"no cost is given for {some(unpriced, 50)}, so every level costs 0 there; "
                "give costs of their own, or a scale with --costs"
            )
        return costs

    def _overriding_costs(self, elements: list[str]) -> dict[str, Costs]:
        """What --own-costs says."""
        levels, place, found = self._standard.levels, Place(detail="--own-costs"), {}
        for name, text in self._study.own_costs.items():
            if name not in elements:
                message = f"'{name}' is not among what receives a level{suggestion(name, elements)}"
                raise InputError(message, place)
            cells = [cell.strip() for cell in text.split(",")]
            if len(cells) != len(levels) or {*cells} == {"-"}:
                message = f"'{name}' needs a cost for each of {', '.join(levels)}, and has {text}"
                raise InputError(message, place)
            what = f"a cost of '{name}'"
            found[name] = tuple(None if own == "-" else amount(own, what, place) for own in cells)
        return found

    def _charged(self, name: str, prices: dict[str, _Price]) -> list[_Price]:
        """The prices that add up to an element's cost."""
        own = prices.get(name)
        if self._study.by == "event":
            return [own or (None, None)]
        events = self._events_of[name]
        per_event = self._study.cost_per == "event"
        if own and (own[1] or not per_event):
            return [own]
        if per_event:
            return [prices.get(event) or own or (None, None) for event in events]
        distinct = {prices[event] for event in events if event in prices}
        if len(distinct) > 1:
            text = (
                f"the events of component '{name}' have different costs or weights; give the "
                "component a row of its own, or choose here"
            )
            place = next(e.place for e in self._study.elements if e.name in events)
            answer = Answer("Charge a component for each of its events", [("cost_per", "event")])
            raise InputError.asking(Question.blocking("costs", [name], text, place, [answer]))
        return [*distinct] or [(None, None)]

    def _prices(self) -> dict[str, _Price]:
        prices: dict[str, _Price] = {}
        for element in self._study.elements:
            is_unpriced = element.weight is None and element.costs is None
            if is_unpriced or (element.name in self._conditions and not self.knows(element.name)):
                continue
            name, price = element.name, self._price(element)
            if self._study.by == "event" and name not in self.component_of:
                text = (
                    f"'{name}' is a component, but levels go to events; give the costs of its "
                    "events, or choose here"
                )
                answer = Answer("Give levels to components", [("by", "component")])
                question = Question.blocking("by", [name], text, element.place, [answer])
                raise InputError.asking(question)
            if prices.setdefault(name, price) != price:
                raise InputError(f"'{name}' has other costs in an earlier row", element.place)
        return prices

    def _price(self, element: Element) -> _Price:
        name, place = element.name, element.place
        weight = None
        if element.weight is not None:
            weight = amount(element.weight, f"the weight of '{name}'", place)
        if element.costs is None:
            return weight, None
        if weight not in (None, 1):
            raise InputError(f"'{name}' has both a weight and costs of its own; give one", place)
        own = {
            rank_of(self._standard, level, place): amount(cost, f"a cost of '{name}'", place)
            for level, cost in element.costs.items()
        }
        if not own:
            raise InputError(f"'{name}' has no level on offer", place)
        return None, tuple(own.get(rank) for rank in self._standard.ranks)

    def _stated_components(self) -> dict[str, str]:
        stated: dict[str, str] = {}
        for name, component, _, _, place in self._study.elements:
            if component and stated.setdefault(name, component) != component:
                message = f"'{name}' is in both '{stated[name]}' and '{component}'"
                raise InputError(f"{message}; an event has one component", place)
        return stated

    def _declare_others(self, stated: dict[str, str]) -> None:
        """Keep the listed elements that no hazard names, unless they look like slips."""
        known = {*self.component_of, *self.component_of.values()}
        by_fold = {folded(name): name for name in known}
        # What runs on a host, or monitors another element, has a level for that reason alone.
        has_duties = {hosting.name for hosting in self._study.hosts if hosting.host}
        constraints = self._study.constraints
        has_duties.update(
            c.element for c in constraints if c.relation == ">=" and c.against == "element"
        )
        limited = {(c.element, c.place[:3]) for c in constraints if c.element not in has_duties}
        stated_conditions = {kind.name for kind in self._study.kinds if kind.kind == "condition"}
        others: list[str] = []
        on_hosts = (Element(own.name, place=own.place) for own in self._study.hosts if own.host)
        for name, _, weight, costs, place in (*self._study.elements, *on_hosts):
            if name in known or name in self._conditions or name in stated_conditions:
                continue
            if folded(name) in by_fold:
                other = by_fold[folded(name)]
                raise InputError(f"'{name}' differs from '{other}' only by case or spacing", place)
            if place.line and (name, place[:3]) in limited:
                raise InputError(f"unknown element '{name}'{suggestion(name, known)}", place)
            is_new = name not in self.component_of
            self.component_of[name] = stated.get(name) or name.rpartition(".")[0] or name
            # A tool's own list of events has no row, and says nothing that could get lost.
            if is_new and (weight is not None or costs is not None or place.line):
                others.append(name + suggestion(name, known) if len(others) < 8 else name)
        if self._study.by == "component":
            # A row for the component of such events is not one more event to charge for.
            for name in {c for e, c in self.component_of.items() if c != e} - known:
                if stated.get(name, name) == name:
                    self.component_of.pop(name, None)
        if others:
            self._warnings.append(f"no hazard's logic names {some(others)}")


def _event_or_component(name: str, other_events: list[str], place: Place) -> Question:
    return Question.open(
        "component",
        [name, *other_events],
        f"'{name}' is taken for the event, not for the component of {some(other_events)}; name "
        "those too if they are meant",
        place,
        as_it_is="Only the event is meant",
    )


def _check_options(study: Study) -> None:
    if study.by not in ("event", "component"):
        raise InputError(f"--by is '{study.by}'; choose from event, component")
    if study.cost_per not in ("element", "event"):
        raise InputError(f"--cost-per is '{study.cost_per}'; choose from element, event")


def _costs_of(price: _Price, steps: tuple[Decimal, ...]) -> Costs:
    weight, own = price
    return own or (steps if weight is None else tuple(EXACT.multiply(weight, s) for s in steps))


def _added(parts: list[Costs]) -> Costs:
    return tuple(None if None in column else total(column) for column in zip(*parts, strict=True))
