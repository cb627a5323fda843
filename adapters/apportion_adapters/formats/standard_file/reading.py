"""From a standard's TOML file to a `Standard`. docs/standards.md describes the file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from apportion import InputError
from apportion.sdk import (
    Demand,
    Place,
    Rule,
    Scheme,
    Source,
    Standard,
    amount,
    demand_for,
    folded,
    shown,
    suggestion,
)
from apportion_adapters.helpers.toml_files import read_toml

T = TypeVar("T")
_KEYS = "name label title levels costs colours dependence repeat classes targets".split()
_MOST_LEVELS, _MOST_MEMBERS = 10, 10
_PAIRWISE = {"pairwise": True, "shared level": False}
_Ranks = tuple[int, ...]  # those of a scheme's members, highest first


@dataclass(frozen=True)
class _ByTarget(Generic[T]):
    """A table that answers like a standard's `rule` or `demand`. Unlike a closure, it pickles."""

    values: tuple[T, ...]

    def __call__(self, target: int, _variant: str) -> T:
        return self.values[target]


def read_standard(source: Source) -> Standard:
    """The standard, or an error that names the key at fault."""
    return _Reader(source).standard()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._data = source, read_toml(source)
        self._refuse_unknown(self._data, _KEYS, "")
        self._levels = self._read_levels()

    def standard(self) -> Standard:
        name = self._matching("name", r"[A-Za-z][\w-]*", "letters, digits and hyphens")
        label = self._matching("label", r"[A-Za-z]{2,}", "two or more letters", name.upper())
        dependence = self._matching("dependence", "|".join(_PAIRWISE), " or ".join(_PAIRWISE))
        rules = self._rules(_PAIRWISE[dependence])
        return Standard(
            name=name.casefold(),
            label=label,
            title=self._value("title", str, name),
            levels=self._levels,
            default_costs=self._costs(),
            pairwise=_PAIRWISE[dependence],
            rule=_ByTarget(tuple(rules)),
            demand=_ByTarget(tuple(map(self._demand, rules))),
            classes=self._classes(),
            colours=self._colours(),
            definition=self._source.text().strip(),
        )

    def _read_levels(self) -> tuple[str, ...]:
        levels = self._value("levels", list)
        if not 2 <= len(levels) <= _MOST_LEVELS:
            raise self._error("levels", f"there must be 2 to {_MOST_LEVELS} levels, lowest first")
        for level in levels:
            if not isinstance(level, str) or not re.fullmatch(r"\w[\w +*-]*(?<! )", level):
                message = f"{level!r} must be a name in quotes, of letters, digits, spaces, + or -"
                raise self._error("levels", message)
        if len(set(map(folded, levels))) < len(levels):
            raise self._error("levels", "two levels have one name")
        return tuple(levels)

    def _rules(self, pairwise: bool) -> list[Rule]:
        """A rule for each target. One with no scheme permits no decomposition."""
        stated = {
            self._rank(level, "targets"): table
            for level, table in self._value("targets", dict).items()
        }
        rules: list[Rule] = []
        for target, level in enumerate(self._levels):
            key, table = f"targets.{level}", stated.get(target, {})
            if not isinstance(table, dict):
                raise self._error(key, "this must be a table with floor and schemes")
            self._refuse_unknown(table, ("floor", "schemes"), f"{key}.")
            floor = self._rank(table.get("floor", self._levels[0]), f"{key}.floor")
            if floor > target:
                raise self._error(f"{key}.floor", "the floor is above the target")
            steps = self._schemes(table.get("schemes", []), target, f"{key}.schemes")
            if self._value("repeat", bool, False):
                steps = _repeated(steps, rules)
            if pairwise and any(len(step) > 2 for step in steps):
                message = 'pairwise dependence allows schemes of two; use "shared level"'
                raise self._error(f"{key}.schemes", message)
            schemes = tuple(Scheme(step, self._scheme_name(target, step)) for step in steps)
            rules.append(Rule(target, floor if schemes else target, schemes))
        return rules

    def _schemes(self, stated: object, target: int, key: str) -> list[_Ranks]:
        sizes = range(2, _MOST_MEMBERS + 1)
        if not isinstance(stated, list) or not all(
            isinstance(scheme, list) and len(scheme) in sizes for scheme in stated
        ):
            example = f'[["{self._levels[target]}", "{self._levels[0]}"]]'
            message = f"each scheme is a list of 2 to {_MOST_MEMBERS} levels, as in {example}"
            raise self._error(key, message)
        steps = [_highest_first([self._rank(level, key) for level in own]) for own in stated]
        if any(step[0] > target for step in steps):
            raise self._error(key, "a scheme has a member above the target")
        return steps

    def _scheme_name(self, target: int, ranks: _Ranks) -> str:
        return f"{self._levels[target]} = {' + '.join(self._levels[rank] for rank in ranks)}"

    def _demand(self, rule: Rule) -> Demand:
        if demand := demand_for(rule, len(self._levels)):
            return demand
        raise self._error(
            f"targets.{self._levels[rule.target]}.schemes",
            "these schemes cannot be put as a sum, which the solvers need: no credit for each "
            "level makes exactly these combinations reach one total. Check that one member at the "
            "target is enough, and that no combination is missing; `repeat = true` adds those "
            "that follow from applying the schemes again to their parts",
        )

    def _costs(self) -> str:
        costs = self._value("costs", list, [])
        if costs and len(costs) != len(self._levels):
            raise self._error("costs", f"give a cost for each of the {len(self._levels)} levels")
        exact = (amount(cost, "a cost", self._place("costs")) for cost in costs)
        return ",".join(map(shown, exact)) or "linear"

    def _colours(self) -> tuple[str, ...]:
        colours = tuple(str(own).lstrip("#").upper() for own in self._value("colours", list, []))
        are_hex = all(re.fullmatch("[0-9A-F]{6}", colour) for colour in colours)
        if colours and (len(colours) != len(self._levels) or not are_hex):
            raise self._error("colours", 'give one for each level, such as "#F2A09A"')
        return colours

    def _classes(self) -> dict[str, int]:
        stated = self._value("classes", dict, {})
        return {name: self._rank(level, f"classes.{name}") for name, level in stated.items()}

    def _rank(self, level: object, key: str) -> int:
        if level not in self._levels:
            raise self._error(key, f"unknown level {level!r}; use {', '.join(self._levels)}")
        return self._levels.index(level)

    def _matching(self, key: str, pattern: str, wanted: str, default: str | None = None) -> str:
        text = self._data.get(key, default)
        if not isinstance(text, str) or not re.fullmatch(pattern, text):
            raise self._error(key, f"this must be given in quotes, as {wanted}")
        return text

    def _value(self, key: str, kind: type[T], default: T | None = None) -> T:
        value = self._data.get(key, default)
        if not isinstance(value, kind):
            names: dict[type, str] = {str: "text", list: "a list", dict: "a table"}
            raise self._error(key, f"this must be given, as {names.get(kind, 'true or false')}")
        return value

    def _refuse_unknown(self, table: Mapping[str, Any], known: Sequence[str], path: str) -> None:
        for key in table:
            if key not in known:
                raise self._error(path + key, f"unknown key{suggestion(key, known)}")

    def _place(self, key: str) -> Place:
        return self._source.place._replace(detail=key)

    def _error(self, key: str, message: str) -> InputError:
        return InputError(message, self._place(key))


def _repeated(steps: list[_Ranks], lower: Sequence[Rule]) -> list[_Ranks]:
    """The steps, and all that follow when a member is decomposed again by a lower target's rule."""
    found = list(dict.fromkeys(steps))
    for step in found:
        for position, rank in enumerate(step):
            for parts, _ in lower[rank].schemes if rank < len(lower) else ():
                longer = _highest_first([*step[:position], *step[position + 1 :], *parts])
                # A part that stays at its level only adds members.
                if parts[0] < rank and longer not in found and len(longer) <= _MOST_MEMBERS:
                    found.append(longer)
    return found


def _highest_first(ranks: list[int]) -> _Ranks:
    return tuple(sorted(ranks, reverse=True))
