"""Names that may be one event spelled twice, or no event at all. Each would fake a redundancy."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher

from apportion import InputError
from apportion.sdk import Draft, Place, folded, shell_word, some

_JOINTS = re.compile(r"[,;\n/+&()\[\]:]|\s(?:-|and|or|und|oder|et|ou)\s", re.IGNORECASE)
_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[\s_.-]+(?=\d)")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_PUNCTUATION = re.compile(r"(?<=.)[-_.]")
_POINTER = re.compile(r"^(\S+ \S+.*) [\d./]+$")
_SAYS_NOTHING = re.compile(
    r"(?i)\b(applicable|redundan\w*|second|partner|further|backup|single|note|see|siehe|voir|"
    r"zweite\w*|weitere\w*|deuxième|autre)\b"
)
_DENIAL = re.compile(
    r"(?i)(no|not|none|non|without|see|only|kein\w*|nicht|ohne|siehe|pas|sans|aucun\w*|voir)\b"
)


def skeleton(name: str) -> str:
    """What is left of a name without case, punctuation between its parts, and leading zeros."""
    plain = folded(_BETWEEN_NUMBERS.sub(":", name))
    return _LEADING_ZEROS.sub("", _PUNCTUATION.sub("", plain))


def shape(name: str) -> str:
    """The pattern of a name, such as "A-9" for "EV-017"."""
    letters = re.sub(r"[^\W\d_]", lambda letter: "A" if letter[0].isupper() else "a", name)
    return re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "9", letters))


def warn_of_lookalikes(
    seen: Mapping[str, Place], events: Collection[str], listed: Collection[str], draft: Draft
) -> None:
    """Warn where a name from a table is another event's, spelled otherwise or with more words."""
    by_skeleton: dict[str, str] = {}
    for event in sorted(events):
        first = by_skeleton.setdefault(skeleton(event), event)
        if first == event:
            continue
        doubted = [name for name in (event, first) if name in seen and name not in listed]
        if folded(first) != folded(event) and doubted:
            message = (
                f"'{first}' and '{event}' are read as two events; if they are one, spell it one way"
            )
            draft.warn(message, seen[doubted[0]])
    for name, place in seen.items():
        if name not in listed and (inside := _events_inside(name, events)):
            draft.warn(
                f"'{' '.join(name.split())}' is read as an event of its own, although it holds the "
                f"name of {some(inside)}; correct it, or confirm it with --failure "
                f"{shell_word(name)}",
                place,
            )


def _events_inside(name: str, events: Collection[str]) -> list[str]:
    """The other events that a name lists, or the one that it starts with as an ID."""
    if " " not in name and not _JOINTS.search(name):
        return []
    parts = [part.strip() for part in _JOINTS.split(name) if part.strip()]
    words = name.split()
    if len(words) > 1 and re.search(r"\d", words[0]) and not words[0].isdecimal():
        parts.append(words[0])
    parts += words if all(word in events for word in words) else []
    return [part for part in dict.fromkeys(parts) if part != name and part in events]


def odd_ones(sets: Sequence[Sequence[str]], names: set[str], listed: Collection[str]) -> list[str]:
    """Those of the sets' `names` that only ever follow another, and read like a remark."""
    suspects = {name for name in names if name not in listed and not _has_id(name)}
    if not suspects:
        return []
    firsts = {events[0] for events in sets if events}
    styles = {name: _style(name) for name in names}
    usual = {style for name, style in styles.items() if name in firsts or style == "ID"}
    usual_count = sum(style in usual for style in styles.values())
    unusual = {"lower case", "another script", *(["words"] if usual == {"ID"} else [])} - usual

    def is_odd(name: str) -> bool:
        is_denial = _DENIAL.match(name) and _SAYS_NOTHING.search(name)
        is_word = len(name) > (2 if name.isascii() else 1)
        is_outnumbered = usual_count > 1 or " " in name or not name.isascii()
        return bool(is_denial) or (styles[name] in unusual and is_word and is_outnumbered)

    return sorted(filter(is_odd, suspects - firsts))


def _has_id(name: str) -> bool:
    """Whether a name holds a number, other than one that a remark points to: "see note 3"."""
    return any(map(str.isdigit, _POINTER.sub(r"\1", name) if " " in name else name))


def _style(name: str) -> str:
    if re.search(r"[^\x00-\u024f]", name):
        return "another script"
    if name[0].islower() and "_" not in name and not _has_id(name):
        return "lower case"
    if _has_id(name) or len(name) < 3:
        return "ID" if name.isupper() or " " not in name else "name"
    return "words" if " " in name or (not name.isascii() and name.istitle()) else "name"


def check_against_list(
    seen: Mapping[str, Place], listed: Mapping[str, str], known: Collection[str], draft: Draft
) -> None:
    """Hold the names in the logic against the study's list of events, with their descriptions.

    One that is not `known` in any way gives a warning, or an error if it is close to a listed one.
    A list that covers under half of the names is not meant to be whole.
    """
    missing = [name for name in seen if name not in known and name.rpartition(".")[0] not in known]
    is_whole = 2 * len(missing) <= len(seen)
    plain = {skeleton(text): name for name, text in listed.items() if text}
    plain |= {skeleton(name): name for name in listed}
    for name in missing:
        near = plain.get(skeleton(name)) or next(iter(_events_inside(name, listed)), None)
        near = near or (_misspelt(name, listed) if is_whole and len(missing) < 200 else None)
        if near:
            raise InputError(
                f"'{' '.join(name.split())}' is not on the list of events, but is close to "
                f"'{near}'; correct it, or give --failure {shell_word(name)} if it is an event of "
                "its own",
                seen[name],
            )
    if missing and is_whole:
        draft.warn(f"not on the list of events: {some(missing, 20)}", seen[missing[0]])


def _misspelt(name: str, listed: Iterable[str]) -> str | None:
    """The listed name that this one differs from by a slip. "Pump B" is no slip for "Pump A"."""
    word = folded(name)
    for other in listed:
        own = folded(other)
        if re.findall(r"\d+", own) == re.findall(r"\d+", word) and own[:-1] != word[:-1]:
            is_swapped = sorted(own) == sorted(word) and len(word) > 3 and own[0] == word[0]
            if is_swapped or SequenceMatcher(None, own, word).ratio() > 0.86:
                return other
        elif own == word.replace("o", "0") or own.replace("0", "", 1) == word:
            return other
    return None
