"""Column names as engineers spell them, and which table a header row makes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from apportion.sdk import Standard, standards

_SPELLINGS = {
    "hazard": "hazard hazards hazardname hazardid safetygoal safetygoalid sg failurecondition fc "
    "topevent hazardousevent fearedevent",
    "level": "level target targetlevel requiredlevel allocatedlevel safetylevel",
    "severity": "severity severityclass classification",
    "exposure": "exposure",
    "controllability": "controllability",
    "cut set": "cutset cutsets minimalcutset minimalcutsets mcs ffs functionalfailureset",
    "events": "events basicevents members elements items failures cutsetevents eventnames",
    "event": "event basicevent primaryevent eventname eventid failuremode member",
    "number": "set setno setnumber setid cutsetno cutsetnumber cutsetid mcsno mcsid mcsnumber "
    "ffsno ffsid no nr number # cs",
    "id": "id",
    "gate": "gate gatename gateid topgate",
    "type": "type gatetype logic",
    "vote": "vote",
    "inputs": "inputs input children",
    "element": "element item elementname",
    "component": "component componentname",
    "weight": "weight costweight",
    "min": "min minimum minlevel minimumlevel atleast",
    "max": "max maximum maxlevel maximumlevel atmost",
    "fixed": "fixed fixedlevel preferred preferredlevel",
    "relation": "relation operator op",
    "value": "value",
    "reason": "reason rationale justification",
    "group": "group dependentgroup dependencygroup commoncause ccfgroup",
    "baseline": "baseline",
    "setting": "setting",
    "order": "order size cardinality",
    "probability": "probability prob unavailability frequency",
    "objecttype": "objecttype",
    "objectindex": "objectindex",
    "eventtype": "eventtype failuremodel",
    "extra": "description descriptions comment comments note notes remark remarks name title "
    "importance contribution percent percentage % rank count qty quantity rev revision version "
    "status owner author date source reference ref failurerate rate lambda cost notation warning "
    "reviewed checked approved done include included supplier situation effect total sum index row",
}
_WITH_LABEL = {
    "level": "{} target{} {}level {}target required{} allocated{}",
    "min": "min{} minimum{}",
    "max": "max{} maximum{}",
    "fixed": "fixed{} preferred{}",
}
_ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_MEMBER = re.compile(r"(basicevent|event|member|item|element|failure|failuremode|cause|be|ev|e)\d+")
_ASIDE = ("extra", "probability", "order")
_INPUT = re.compile(r"(input|child)\d+")
_RESEMBLING = {
    "constraints": ({"element", "value"}, {"relation", "value"}, {"element", "relation"}),
    "gates": ({"gate", "type"}, {"gate", "inputs"}, {"type", "inputs"}),
    "dependencies": ({"group", "reason"},),
    "GateInputs": ({"objecttype"}, {"objectindex"}),
}
TITLES = {
    "cutsets": "cut sets",
    "mcs": "cut sets",
    **{name.casefold(): name for name in ("gates", "hazards", "elements", "constraints")},
    **{name.casefold(): name for name in ("dependencies", "GateInputs", "PrimaryEvents")},
}
NEEDED = {
    "cut sets": "Hazard, then Event 1, Event 2, ... or Cut set",
    "gates": "Gate, Type, then Input 1, Input 2, ... or Inputs",
    "hazards": "Hazard, then a level, a severity, or risk classes such as S, E and C",
    "elements": "Element, then Component, Weight, Min, Max, Fixed or a column for each level",
    "constraints": "Element, Relation, Value",
    "dependencies": "Group, Element",
    "GateInputs": "Gate, ObjectType, ObjectIndex",
    "PrimaryEvents": "Id",
}


@lru_cache(4096)
def word_of(title: str) -> str:
    """A column's title without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"(?<=\S)\s*[(\[]\D*[)\]]|[^\w#%]|_", "", title.casefold())


def known_words() -> dict[str, str]:
    """The role of each title, with those that the standards in use bring."""
    return _known_words(tuple(standards()))


@lru_cache(8)
def _known_words(in_use: tuple[Standard, ...]) -> dict[str, str]:
    labels = [word_of(label) for own in in_use for label in (own.label, *own.other_labels)]
    return _ROLES | {
        pattern.format(label): role
        for role, patterns in _WITH_LABEL.items()
        for pattern in patterns.split()
        for label in labels
    }


def cost_level(title: str) -> str | None:
    """The level that a cost column is for."""
    return _cost_level(title, tuple(standards()))


def _cost_level(title: str, in_use: tuple[Standard, ...]) -> str | None:
    levels = _level_titles(in_use)
    for word in (_squeezed(title), word_of(title)):
        level = re.sub(r"^cost(at)?|cost$", "", word)
        if level in levels:
            return levels[level]
    return None


@lru_cache(8)
def _level_titles(in_use: tuple[Standard, ...]) -> dict[str, str]:
    spellings = (
        text
        for own in reversed(in_use)
        for level in own.levels
        for text in (level, own.labelled(level))
    )
    return {_squeezed(text): text for text in spellings}


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w+*]|_", "", text.casefold())


def standard_in(title: str) -> Standard | None:
    """The standard that a title names. Where one label is part of another, the longer counts."""
    named = [own for own in standards() if word_of(own.label) in _squeezed(title)]
    return max(named, key=lambda own: len(own.label), default=None)


def risk_columns(titles: Sequence[str]) -> tuple[Standard, list[int]] | None:
    """The standard whose risk graph has a column here for each factor, and those columns."""
    words = [word_of(title) for title in titles]
    for standard in standards():
        factors = standard.risk_graph.factors if standard.risk_graph else ()
        names = (name.casefold() for factor in factors for name in factor[:2])
        columns = [words.index(name) for name in names if name in words]
        if factors and len(columns) == len(factors):
            return standard, columns
    return None


def role_of(title: str) -> str:
    """What a column holds, or "" if its title is not known."""
    return _role_of(title, tuple(standards()))


@lru_cache(4096)
def _role_of(title: str, in_use: tuple[Standard, ...]) -> str:
    word = word_of(title)
    about = re.search(r"(?<=\S)\s*[(\[](\D*)[)\]]", title)
    if about and _lists_names(word) and word_of(about[1]) != "name" and role_of(about[1]) in _ASIDE:
        return "extra"  # "Event 1 (description)" must not be read as one more event
    if _MEMBER.fullmatch(word):
        return "member"
    if _INPUT.fullmatch(word):
        return "inputs"
    return _known_words(in_use).get(word) or ("cost" if _cost_level(title, in_use) else "")


def _lists_names(word: str) -> bool:
    return role_of(word) in ("member", "event", "events", "cut set", "inputs")


def kind_of(titles: Sequence[str]) -> str | None:
    """The table that this header makes. "?name" resembles one, but lacks a column.

    "hazards" may still be a cut set matrix, and "ids" one of FaultTree+'s tables.
    """
    roles = {role_of(title) for title in titles}
    words = {word_of(title) for title in titles}
    subject = bool(roles & {"element", "event", "component"})
    lowest = (word for s in standards() if len(word := word_of(s.levels[0])) > 1)
    priced = sum(role_of(title) == "cost" for title in titles) > 1 or not words.isdisjoint(lowest)
    rules = (
        ("GateInputs", {"gate", "objecttype", "objectindex"} <= roles),
        ("gates", {"type", "inputs"} <= roles and bool(roles & {"gate", "id"} or "name" in words)),
        ("constraints", subject and {"relation", "value"} <= roles),
        ("dependencies", "group" in roles and (subject or bool(roles & {"events", "member"}))),
        ("settings", {"setting", "value"} <= roles),
        ("baseline", subject and "baseline" in roles),
        ("cut sets", bool(roles & {"cut set"}) or _has_members(titles, roles)),
        ("cut sets", bool(roles & {"hazard", "number"}) and "events" in roles),
        ("cut sets", "hazard" in roles and bool(roles & {"event", "element"})),
        ("elements", subject and (priced or bool(roles & {"weight", "min", "max", "fixed"}))),
        ("allocation", subject and "level" in roles and not words & _SET_NUMBERS),
        ("cut sets", bool(roles & {"event", "element"}) and bool(words & _SET_NUMBERS)),
        ("elements", "component" in roles and bool(roles & {"element", "event"})),
        ("hazards", "hazard" in roles and bool(roles & {"level", "severity", "gate"})),
        ("hazards", "hazard" in roles and risk_columns(titles) is not None),
        ("hazards", {"gate", "level"} <= roles and "type" not in roles),
        ("ids", "id" in roles and bool(roles & {"type", "eventtype"})),
    )
    kind = next((kind for kind, applies in rules if applies), None)
    if "element" not in words:
        roles.discard("element")  # "Item | Value" is any list, not a broken constraints table
    for name, signs in _RESEMBLING.items() if kind is None else ():
        if any(sign <= roles for sign in signs):
            return f"?{name}"
    return kind


_SET_NUMBERS = {word for word, role in _ROLES.items() if role == "number" and "set" in word}
_SET_NUMBERS |= {"mcsno", "mcsid", "mcsnumber", "ffsno", "ffsid", "cs"}


def _has_members(titles: Sequence[str], roles: set[str]) -> bool:
    """E1 and E2 alone are too common as data to make a header."""
    spelled_out = any(role_of(t) == "member" and len(word_of(t)) > 4 for t in titles)
    return "member" in roles and (spelled_out or "hazard" in roles)
