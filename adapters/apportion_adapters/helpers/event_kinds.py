"""The words by which tables and tools say that an event is a condition, or a failure."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from apportion import Kind
from apportion.sdk import Place

_CONDITIONS = """condition conditional conditioning external human operator pilot crew flag weather
    environment environmental situation mode operatingmode operationalmode enabling enabler house
    driveraction drivererror misuse bedingung randbedingung extern externes umwelt umgebung mensch
    menschlich fehlbedienung fahrer betriebszustand externe humain humaine erreurhumaine
    environnement meteo conditionnel 条件 外部 人为 环境 标志"""
_FAILURES = """failure fault error developed hardware software hw sw systematic random ausfall
    fehler defaillance panne 失效 故障"""
_NEUTRAL = "basic event undeveloped dormant latent primary basis basisereignis ereignis base 基本"
_SUFFIX = re.compile(r"(?<=.)(event|error|action|condition|factor|input|ereignis|事件|失误|因素)$")
_WRITTEN = re.compile(r"condition \((inferred: )?(.+)\)", re.DOTALL)


def _words(text: str) -> set[str]:
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())
    return {word, _SUFFIX.sub("", word)}


def is_known_kind(text: str) -> bool:
    """Whether a text is one of the words for a kind of event."""
    known = f"{_CONDITIONS} {_FAILURES} {_NEUTRAL} driver".split()
    return bool(_WRITTEN.fullmatch(text)) or not _words(text).isdisjoint(known)


@lru_cache(1024)
def is_event_type(text: str) -> bool:
    """Whether a type in a table of gates says that its row is an event. A house event is a gate."""
    return is_known_kind(text) and "house" not in _words(text)


def kind_in(event: str, text: str, title: str, place: Place, *, is_stated: bool) -> Kind | None:
    """The record for a cell under `title`, if it says more than that this is an event.

    Unless the column `is_stated` to hold kinds, a condition is only inferred: an "external" part
    may be a bought one.
    """
    if written := _WRITTEN.fullmatch(text):
        return Kind(event, "condition", written[2], bool(written[1]), place)
    words = _words(text)
    if not words.isdisjoint(_CONDITIONS.split()) or (is_stated and "driver" in words):
        return Kind(event, "condition", f"its {title} is '{text}'", not is_stated, place)
    if is_stated and not words.isdisjoint(_FAILURES.split()):
        return Kind(event, "failure", f"its {title} is '{text}'", False, place)
    return None


def written(kind: Kind) -> str:
    """A record as a cell that `kind_in` reads back."""
    if kind.kind == "failure":
        return "failure"
    return f"condition ({'inferred: ' * kind.inferred}{kind.reason})"
