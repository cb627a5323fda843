"""The members of cut sets and the inputs of gates that read like a remark rather than a name."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

from apportion.sdk import Answer, Place
from apportion_adapters.formats.tables.asking import brief, quoted
from apportion_adapters.formats.tables.reading import Reading

_POINTER = re.compile(r"^(\S+ \S+.*) [\d./]+$")
_SAYS_NOTHING = re.compile(
    r"(?i)\b(applicable|redundan\w*|second|partner|further|backup|single|note|see|siehe|voir|"
    r"zweite\w*|weitere\w*|deuxième|autre)\b|冗余|备份|冗長"
)
_DENIAL = re.compile(
    r"(?i)(no|not|none|non|without|see|only|kein\w*|nicht|ohne|siehe|pas|sans|aucun\w*|voir)\b|"
    r"无|没有|無"
)
_MOST_ANSWERS = 5


def ask_about_remarks(
    reading: Reading,
    sets: Sequence[Sequence[str]],
    names: set[str],
    listed: Collection[str],
    place_of: Callable[[str], Place],
) -> None:
    """Ask about the `names` in the sets that only ever follow another, and read like a remark."""
    odd = _odd_ones(sets, names, listed)
    if not odd:
        return
    answers = [Answer("No, it is a remark", [("condition", name) for name in odd])]
    if len(odd) > 1:
        answers += [
            Answer(f"Only '{brief(name)}' is a remark", [("condition", name)])
            for name in odd[:_MOST_ANSWERS]
        ]
    reading.ask(
        "name",
        ["remark", *odd],
        f"{quoted(odd, 5)} is read as an event that backs up the one before it. Is it one?",
        place_of(odd[0]),
        answers,
        as_it_is="Yes, it is an event",
    )


def _odd_ones(sets: Sequence[Sequence[str]], names: set[str], listed: Collection[str]) -> list[str]:
    suspects = {name for name in names if name not in listed and not _has_id(name)}
    if not suspects:
        return []
    firsts = {events[0] for events in sets if events}
    styles = {name: _style(name) for name in names}
    usual = {style for name, style in styles.items() if name in firsts or style == "ID"}
    usual_count = sum(style in usual for style in styles.values())
    unusual = {"lower case", "another script"} - usual
    if usual == {"ID"}:
        unusual.add("words")

    def is_odd(name: str) -> bool:
        is_denial = _DENIAL.match(name) and _SAYS_NOTHING.search(name)
        is_word = len(name) > (2 if name.isascii() else 1)
        is_outnumbered = usual_count > 1 or " " in name or not name.isascii()
        return bool(is_denial) or (styles[name] in unusual and is_word and is_outnumbered)

    return sorted(filter(is_odd, suspects - firsts))


def _has_id(name: str) -> bool:
    """Tell whether a name holds a number, other than one that a remark points to: "see note 3"."""
    return any(map(str.isdigit, _POINTER.sub(r"\1", name) if " " in name else name))


def _style(name: str) -> str:
    if re.search(r"[^\x00-\u024f]", name):
        return "another script"
    if name[0].islower() and "_" not in name and not _has_id(name):
        return "lower case"
    if _has_id(name) or len(name) < 3:
        return "ID" if name.isupper() or " " not in name else "name"
    return "words" if " " in name or (not name.isascii() and name.istitle()) else "name"
