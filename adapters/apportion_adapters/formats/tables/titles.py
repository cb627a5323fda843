"""The role of a column, as far as its title tells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from apportion.sdk import Standard, standards
from apportion_adapters.formats.tables import spellings

ASIDE = ("description", "name", "attribute", "probability", "rate", "reason", "situation", "skip")
"""The roles of columns that hold no logic and no level."""

ATTRIBUTE = "Attribute: "
"""Starts the title of a free attribute that would otherwise be taken for more."""

_BRACKETED = re.compile(r"(?<=\S)\s*[(\[](\D*)[)\]]")
_ABOUT = (
    r"description|rationale|justification|comment|remark|beschreibung|begrundung|描述|说明|理由"
)
_NAMING = ("hazard", "gate", "event", "element", "component", "requirement", "test", "signal")
_IDENTIFYING = re.compile(r"(.+?)(id|identifier|no|nr|number|ref|编号)|id(.+)")


@lru_cache(65536)
def word_of(title: str) -> str:
    """A title without case, accents, spaces, punctuation or a unit in brackets."""
    plain = _BRACKETED.sub("", unicodedata.normalize("NFKD", title)).casefold()
    return re.sub(r"[^\w#%]|_", "", plain.replace("\u00b0", "o"))


def _listed(titles: str) -> list[str]:
    return [title.strip() for title in titles.split(",")]


_ROLES = {word_of(t): role for role, titles in spellings.TITLES.items() for t in _listed(titles)}
_NUMBERED = {
    **dict.fromkeys(map(word_of, _listed(spellings.MEMBER_STEMS)), "member"),
    **dict.fromkeys(map(word_of, _listed(spellings.INPUT_STEMS)), "input"),
    **dict.fromkeys(map(word_of, _listed(spellings.SIDE_STEMS)), "side"),
}


def role_of(title: str) -> str:
    """What a column holds, or "" if its title is not known."""
    return _role_of(title, tuple(standards()))


def roles_of(titles: Collection[str]) -> list[str]:
    """The role of each of these titles."""
    in_use = tuple(standards())
    return [_role_of(title, in_use) if title else "" for title in titles]


@lru_cache(65536)
def _role_of(title: str, in_use: tuple[Standard, ...]) -> str:
    if title.startswith(ATTRIBUTE) or len(title) > 120:
        return "attribute" if title.startswith(ATTRIBUTE) else ""
    role = _plain_role(title, in_use)
    about = _BRACKETED.search(title)
    if about and role in ("member", "event", "events", "cut set", "input", "inputs"):
        # "Event 1 (description)" must not be read as one more event.
        inner = _plain_role(about[1], in_use)
        return inner if inner in (*ASIDE, "order") and inner != "name" else role
    return role or _role_of_parts(title, in_use)


def _plain_role(title: str, in_use: tuple[Standard, ...]) -> str:
    word = word_of(title)
    stem = word.rstrip("0123456789")
    if stem != word and stem in _NUMBERED:
        return _NUMBERED[stem]
    return _known_words(in_use).get(word) or ("cost" if _cost_level(title, in_use) else "")


def _role_of_parts(title: str, in_use: tuple[Standard, ...]) -> str:
    """The role of a longer title: in two languages, or a known word with others."""
    word = word_of(title)
    if re.search(_ABOUT, word):
        subject = re.sub(_ABOUT, "", word).removeprefix("of")
        is_own = "descr" in word or "beschr" in word or "描述" in word
        own_roles = (*_NAMING, "member", "input")
        return (
            "description" if is_own and _plain_role(subject, in_use) in own_roles else "attribute"
        )
    if (named := _plain_role(re.sub("name$|名称$", "", word), in_use)) in _NAMING:
        return named
    if identifying := _IDENTIFYING.fullmatch(word):
        if (role := _plain_role(identifying[1] or identifying[3], in_use)) in _NAMING:
            return role
        if re.search(r"(?i)(^|[\W_])id$|编号$", title.strip()):
            return "other id"
    for pattern in (r"[\x00-\u024f]+|[^\x00-\u024f]+", r"[^/\n]+"):
        parts = [part for part in re.findall(pattern, title) if word_of(part)]
        roles = {_plain_role(part, in_use) for part in parts} if len(parts) > 1 else set()
        roles -= {""} if not title.isascii() else set()
        if len(roles) == 1 and roles != {"cost"} and roles != {""}:
            return roles.pop()
    return "level?" if _labelled_word(title, in_use) else ""


def is_identifier(title: str) -> bool:
    """Whether a title says that its column holds short IDs, not names in words."""
    return bool(_IDENTIFYING.fullmatch(word_of(title))) or role_of(title) == "id"


@lru_cache(8)
def _known_words(in_use: tuple[Standard, ...]) -> dict[str, str]:
    labels = [label for own in in_use for label in (own.label, *own.other_labels)]
    return _ROLES | {
        word_of(pattern.format(label)): role
        for role, patterns in spellings.WITH_LABEL.items()
        for pattern in _listed(patterns)
        for label in labels
    }


def nearest_title(title: str, roles: Collection[str]) -> str | None:
    """The known title of one of these roles that a misspelt one is close to, if there is one."""
    from difflib import get_close_matches

    known = [t for role in roles for t in _listed(spellings.TITLES.get(role, ""))]
    known += [standard.label for standard in standards() if "level" in roles]
    by_word = {word_of(own): own for own in reversed(known) if len(word_of(own)) > 3}
    word = word_of(title)
    stem = word.strip("0123456789")
    # A number makes a title more likely to be one of a series, so less likeness is enough.
    near = get_close_matches(stem, by_word, 1, 0.88 if stem == word else 0.75)
    near = near or [own for own in by_word if sorted(own) == sorted(stem)]
    return by_word[near[0]] if near else None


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
    return {
        _squeezed(text): text
        for own in reversed(in_use)
        for level in own.levels
        for text in (level, own.labelled(level))
    }


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w+*]|_", "", text.casefold())


def standard_in(title: str) -> Standard | None:
    """The standard that a title names. Where one label is part of another, the longer counts."""
    in_use = tuple(standards())
    if role_of(title) in ("level?", ""):
        return _labelled_word(title, in_use)
    named = [own for own in in_use if word_of(own.label) in _squeezed(title)]
    return max(named, key=lambda own: len(own.label), default=None)


def _labelled_word(title: str, in_use: tuple[Standard, ...]) -> Standard | None:
    """The standard whose label is one of a title's words."""
    words = re.findall("[a-z]+", title.casefold())
    labels = ((own, label) for own in in_use for label in (own.label, *own.other_labels))
    return next((own for own, label in labels if label.casefold() in words), None)
