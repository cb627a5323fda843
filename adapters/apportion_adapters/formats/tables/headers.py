"""Which table a row of titles makes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion.sdk import standards
from apportion_adapters.formats.tables.shapes import shape_by_header
from apportion_adapters.formats.tables.titles import roles_of, word_of

EXAMPLES = {
    "cut sets": "Hazard, {label}, Event 1, Event 2",
    "gates": "Gate, Type, {label}, Input 1, Input 2",
    "hazards": "Hazard, {label}",
    "elements": "Element, Description, Kind, Component, Weight, Min, Max, Fixed",
    "constraints": "Element, Relation, Value",
    "dependencies": "Group, Element",
    "independence": "Side 1, Side 2, Status",
    "GateInputs": "Gate, ObjectType, ObjectIndex",
    "PrimaryEvents": "Id, EventType",
}
BY_SHEET_NAME = {word_of(kind): kind for kind in EXAMPLES if kind != "independence"} | {
    "mcs": "cut sets"
}
WEAK = ("levels", "list")
"""Kinds whose titles are common. Only their cells show if they belong to the study."""

_RESEMBLING = {
    "constraints": ({"element", "value"}, {"relation", "value"}, {"element", "relation"}),
    "gates": ({"gate", "type"}, {"gate", "inputs"}, {"type", "inputs"}),
    "dependencies": ({"group", "reason"},),
    "GateInputs": ({"objecttype"}, {"objectindex"}),
}
_TERSE = re.compile(r"(e|ev|be)\d+")
_FACTS = {"description", "kind", "eventtype", "type", "category", "probability", "rate", "name"}


def example(kind: str) -> str:
    """A header that makes a table of this kind."""
    return EXAMPLES[kind].format(label=standards()[0].label)


def kind_of(titles: Sequence[str], roles: Sequence[str] | None = None) -> str | None:
    """The table that this header makes. "?name" resembles one, but lacks a column.

    The cells may yet say otherwise: "hazards" may be a cut set matrix, "single events" a hazard
    analysis, and "ids" one of FaultTree+'s tables.
    """
    if defined := shape_by_header(titles):
        return defined
    each = roles_of(titles) if roles is None else roles
    has = {{"level?": "level", "input": "inputs"}.get(role, role) for role in each}
    words = {word_of(title) for title, role in zip(titles, each, strict=True) if role != "skip"}
    subject, single = has & {"element", "event", "component"}, has & {"element", "event"}
    lowest = {word for s in standards() if len(word := word_of(s.levels[0])) > 1}
    has_risk = _has_risk_titles(has, words)
    priced = (each.count("cost") > 1 and not has_risk) or words & lowest
    # E1 and E2 alone are too common as data to make a header.
    spelled_out = any(
        r == "member" and not _TERSE.fullmatch(word_of(t))
        for t, r in zip(titles, each, strict=True)
    )
    rules = (
        ("independence", each.count("side") > 1 and "status" in words),
        ("GateInputs", {"gate", "objecttype", "objectindex"} <= has),
        ("gates", {"type", "inputs"} <= has and has & {"gate", "id", "name"}),
        ("constraints", subject and {"relation", "value"} <= has),
        ("dependencies", "group" in has and (subject or has & {"events", "member"})),
        ("settings", {"setting", "value"} <= has),
        ("baseline", subject and "baseline" in has),
        ("cut sets", "cut set" in has or spelled_out or {"member", "hazard"} <= has),
        ("cut sets", has & {"hazard", "number", "set"} and "events" in has),
        ("cut sets", single and {"set", "hazard"} <= has),
        ("single events", "hazard" in has and single),
        ("elements", subject and (priced or has & {"weight", "min", "max", "fixed"})),
        ("allocation", subject and "level" in has and "set" not in has and not has_risk),
        ("cut sets", single and "set" in has),
        ("elements", single and has & {"component", "kind"}),
        ("elements", subject and has & {"host", "contained"}),
        ("hazards", "hazard" in has and (has & {"level", "severity", "gate"} or has_risk)),
        ("hazards", {"gate", "level"} <= has and "type" not in has),
        ("hazards", has_risk and has & {"id", "other id", "malfunction", "event"}),
        ("ids", "id" in has and has & {"type", "eventtype", "failuremodel"}),
    )
    if kind := next((kind for kind, applies in rules if applies), None):
        return kind
    signs = has if "element" in words else has - {"element"}  # "Item | Value" is any list
    for name, resembling in _RESEMBLING.items():
        if any(sign <= signs for sign in resembling):
            return f"?{name}"
    if len(words - {""}) < 2:
        return None
    if has & {"level", "severity"} or has_risk:
        return "levels"
    return (
        "list"
        if subject or (has & {"id", "other id", "name", "hazard", "gate"} and has & _FACTS)
        else None
    )


def _has_risk_titles(roles: set[str], words: set[str]) -> bool:
    graphs = (standard.risk_graph for standard in standards() if standard.risk_graph)
    return any(
        all(name in roles or words & {name, word_of(letter)} for letter, name, _ in graph.factors)
        for graph in graphs
    )


def nearest_kind(titles: Sequence[str]) -> str:
    """The table that a header which makes none has most in common with."""
    has = set(roles_of(titles)) - {""}

    def shared(kind: str) -> float:
        wanted = set(roles_of(example(kind).split(", ")))
        return len(has & wanted) - len(wanted) / 100 * (kind != "cut sets")

    return max(EXAMPLES, key=shared)
