"""The study as the plain tables that check.py reads, and a person can compare with the sources."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from apportion import Result
from apportion.sdk import Model, bottom_up, csv_bytes, shown

_Rows = Iterable[Sequence[object]]
_CONSTRAINT_TITLES = ("Element", "Relation", "Level", "Other element")


def plain_tables(result: Result) -> dict[str, bytes]:
    """The files, by their names in the bundle."""
    study, model = result.study, result.study.model
    standard, levels = model.standard, model.standard.levels
    stated = set(study.constraints)
    settings = {
        "standard": standard.name,
        "variant": model.variant,
        "groups share a level": "no" if standard.pairwise else "yes",
    }
    if model.least_independent > 2:
        settings["members"] = str(model.least_independent)
    tables: dict[str, tuple[Sequence[str], _Rows]] = {
        "settings": (("Setting", "Value"), settings.items()),
        "levels": (("Level, from the lowest up",), zip(levels, strict=True)),
        "rules": (("Target", "Floor", "Independent members that excuse a cut set"), _rules(model)),
        "hazards": (
            ("Hazard", "Target", "Top gate"),
            dict.fromkeys((g.hazard.name, levels[g.target], g.hazard.gate) for g in model.goals),
        ),
        "cut_sets": (
            ("Hazard", "Events"),
            ((g.hazard.name, *events) for g in model.goals for events in g.hazard.cut_sets or ()),
        ),
        "gates": (("Gate", "Type", "Input is", "Input"), _gates(model)),
        "events": (
            ("Event", "Counts as (blank for a condition)", "Has the level of"),
            [
                *((event, member.name, member.element) for event, member in model.members.items()),
                *((event, "", "") for event in model.conditions),
            ],
        ),
        "costs": (
            ("Element", *levels),
            ((e, *("" if c is None else shown(c) for c in own)) for e, own in model.costs.items()),
        ),
        # check.py works out the limits of hosts for itself.
        "constraints": (
            _CONSTRAINT_TITLES,
            (_limit_row(*limit[:3], levels) for limit in model.limits if limit.stated in stated),
        ),
        "dependencies": (
            ("Group", "Element"),
            (
                (f"{number} {group.name}", element)
                for number, (elements, group) in enumerate(model.dependences, 1)
                for element in elements
            ),
        ),
        "couplings": (
            ("Not independent", "Side", "Member"),
            (
                (f"{number} {coupling.cause}", position, name)
                for number, coupling in enumerate(model.couplings, 1)
                for position, side in enumerate(coupling.sides, 1)
                for name in side
            ),
        ),
        "hosts": (
            ("Host", "Element", "Contained"),
            (
                (host, element, "yes" if is_contained else "no")
                for host, elements in model.hosts.items()
                for element, is_contained in elements.items()
            ),
        ),
        "allocation": (("Element", "Level"), result.allocation.items()),
    }
    if model.derived_limits:
        tables["derived_constraints"] = (
            (*_CONSTRAINT_TITLES, "Reason"),
            ((*_limit_row(*lim[:3], levels), lim.stated.reason) for lim in model.derived_limits),
        )
    return {
        f"tables/{name}.csv": csv_bytes([titles, *rows]) for name, (titles, rows) in tables.items()
    }


def _limit_row(
    element: str, relation: str, value: int | str, levels: Sequence[str]
) -> Sequence[str]:
    if isinstance(value, str):
        return element, relation, "", value
    return element, relation, levels[value], ""


def _rules(model: Model) -> Iterator[Sequence[str]]:
    levels = model.standard.levels
    for target, floor, schemes in dict.fromkeys(map(model.rule, model.goals)):
        for ranks in [scheme.ranks for scheme in schemes] or [()]:
            yield levels[target], levels[floor], *(levels[rank] for rank in ranks)


def _gates(model: Model) -> Iterator[Sequence[str]]:
    tops = [goal.hazard.gate for goal in model.goals if goal.hazard.gate is not None]
    for name in reversed(bottom_up(model.gates, tops)):
        gate = model.gates[name]
        kind = f"at least {gate.k}" if gate.kind == "atleast" else gate.kind
        inputs = [*(("event", own) for own in gate.events), *(("gate", own) for own in gate.gates)]
        yield from ((name, kind, *own) for own in inputs or [("", "")])
