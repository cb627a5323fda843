"""Reading a model from TOML."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from apportion import InputError
from apportion.sdk import Place, Source, amount, folded, suggestion, tidy
from apportion_plugins.architecture.blocks import check_structure
from apportion_plugins.architecture.model import (
    COSTS,
    KINDS,
    LEVELS,
    LOCATION_RATE,
    RATES,
    STANDARD,
    Architecture,
    Edge,
    Node,
    Resource,
)

FORMAT_VERSION = 1
_TOP = (
    "format_version name hours edges links connections nodes "
    "resources locations failure_rates costs"
)


def read_model(source: Source) -> Architecture:
    """The model in a file, checked for dangling edges, unknown names and unclosed blocks."""
    model = _Reader(source).model()
    check_structure(model)
    return model


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._text = source, source.text()
        try:
            self._data = tomllib.loads(self._text, parse_float=Decimal)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"this is not valid TOML: {error}", source.place) from None

    def model(self) -> Architecture:
        data = self._table(self._data, "", _TOP.split())
        if (version := data.get("format_version", FORMAT_VERSION)) not in (
            FORMAT_VERSION,
            str(FORMAT_VERSION),
        ):
            raise self._error(
                "format_version", f"version {version} is not known; upgrade apportion"
            )
        locations = {
            n: self._rate(own, at) for n, own, at in self._entries("locations", ["failure_rate"])
        }
        resources = {
            name: Resource(
                *self._kind_and_asil(own, at),
                self._names(own.get("locations", []), at, locations, "location"),
                self._rate(own, at),
                self._five(own["costs"], at) if "costs" in own else None,
            )
            for name, own, at in self._entries(
                "resources", ["type", "asil", "locations", "failure_rate", "costs"]
            )
        }
        nodes = {
            name: Node(
                *self._kind_and_asil(own, at),
                self._names(own.get("resources", []), at, resources, "resource"),
            )
            for name, own, at in self._entries("nodes", ["type", "asil", "resources"])
        }
        rates = self._table(data.get("failure_rates", {}), "failure_rates", [*KINDS, "location"])
        costs = self._table(data.get("costs", {}), "costs", KINDS)
        self._edges("connections", locations, "location")
        return Architecture(
            nodes=nodes,
            edges=self._edges("edges", nodes, "node"),
            resources=resources,
            links=self._edges("links", resources, "resource"),
            locations=locations,
            rates=RATES
            | {
                k: (*map(float, self._five(rates[k], f"failure_rates.{k}")),)
                for k in KINDS
                if k in rates
            },
            costs=COSTS | {kind: self._five(own, f"costs.{kind}") for kind, own in costs.items()},
            location_rate=float(
                self._number(rates.get("location", LOCATION_RATE), "failure_rates.location")
            ),
            hours=float(self._number(data.get("hours", 1), "hours")),
            place=self._source.place,
        )

    def _place(self, key: str, text: str = "") -> Place:
        """The line on which a key, or a text under it, first stands."""
        position = 0
        for part in [*key.split(".", 1), text]:
            found = re.compile(rf"^[^#\n]*?(?<![\w]){re.escape(part)}(?!\w)", re.MULTILINE).search(
                self._text, position
            )
            position = found.start() if found and part else position
        return self._source.place.at(self._text.count("\n", 0, position) + 1, key)

    def _error(self, key: str, message: str, text: str = "") -> InputError:
        return InputError(message, self._place(key, text))

    def _table(
        self, value: object, key: str, known: Collection[str] | None = None
    ) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise self._error(key, "this must be a table")
        for name in value if known is not None else ():
            if name not in (known or ()):
                raise self._error(key, f"unknown key '{name}'{suggestion(name, known or ())}", name)
        return value

    def _entries(self, section: str, keys: list[str]) -> Iterator[tuple[str, dict[str, Any], str]]:
        spellings: dict[str, str] = {}
        for name, own in self._table(self._data.get(section, {}), section).items():
            key = f"{section}.{name}"
            if (first := spellings.setdefault(folded(name), name)) != name:
                raise self._error(key, f"'{name}' differs from '{first}' only by case or spacing")
            if not name or "->" in name or tidy(name) != name:
                raise self._error(
                    key, "a name must not be empty, hold '->', or start or end with a space"
                )
            yield name, self._table(own, key, keys), key

    def _kind_and_asil(self, own: dict[str, Any], key: str) -> tuple[str, int]:
        kind = tidy(str(own.get("type", ""))).casefold()
        if kind not in KINDS:
            raise self._error(key, f"the type is '{kind}'; choose from {', '.join(KINDS)}")
        rank = STANDARD.rank(str(own.get("asil", "")))
        if rank is None:
            raise self._error(
                key, f"the asil is '{own.get('asil', '')}'; choose from {', '.join(LEVELS)}"
            )
        return kind, rank

    def _number(self, value: object, key: str) -> Decimal:
        try:
            return amount(str(value), "this")
        except InputError as error:
            raise self._error(key, str(error)) from None

    def _rate(self, own: dict[str, Any], key: str) -> float | None:
        return float(self._number(own["failure_rate"], key)) if "failure_rate" in own else None

    def _five(self, values: object, key: str) -> tuple[Decimal, ...]:
        if not isinstance(values, list) or len(values) != len(LEVELS):
            raise self._error(key, f"this needs a number for each of {', '.join(LEVELS)}")
        return tuple(self._number(value, key) for value in values)

    def _names(self, value: object, key: str, known: Collection[str], what: str) -> tuple[str, ...]:
        names = [tidy(str(name)) for name in (value if isinstance(value, list) else [value])]
        for name in names:
            if name not in known:
                raise self._error(key, f"unknown {what} '{name}'{suggestion(name, known)}", name)
        return tuple(dict.fromkeys(names))

    def _edges(self, key: str, known: Collection[str], what: str) -> tuple[Edge, ...]:
        """Each item is a path: "a -> b -> c", or ["a", "b", "c"]."""
        paths, edges = self._data.get(key, []), list[Edge]()
        for path in paths if isinstance(paths, list) else [paths]:
            names = [
                tidy(str(n)) for n in (path if isinstance(path, list) else str(path).split("->"))
            ]
            if len(names) < 2 or not all(names):
                raise self._error(
                    key, f"the edge '{path}' dangles: it needs two ends", names[0] if names else ""
                )
            self._names(names, key, known, what)
            edges += pairwise(names)
        return tuple(dict.fromkeys(edges))
