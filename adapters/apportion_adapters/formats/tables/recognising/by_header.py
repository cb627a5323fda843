"""Which kind of table a row of titles makes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from apportion import InputError
from apportion.sdk import Analysis, Place, Standard, analyses, standards
from apportion_adapters.formats.tables.fields import FOR_PEOPLE, OF_OTHER_TOPICS, SHARED, SKIP
from apportion_adapters.formats.tables.kinds.catalogue import all_kinds
from apportion_adapters.formats.tables.kinds.kind import Titles
from apportion_adapters.formats.tables.titles import MAYBE_LEVEL, Field, Vocabulary, word_of

COMMON = "common"
"""Stands for a header whose titles are common. Only its cells show if it is of the study."""

RESEMBLES = "?"
"""Goes before the name of a kind that a header resembles, though it lacks a column."""

_OTHER_NAMES = {"events": "elements", "mcs": "cut sets"}
_FACTS = {"description", "kind", "eventtype", "type", "category", "probability", "rate", "name"}


def vocabulary() -> Vocabulary:
    """Return the titles of all kinds of table, those of the installed plugins too."""
    return _vocabulary(tuple(standards()), tuple(analyses()))


@lru_cache(8)
def _vocabulary(in_use: tuple[Standard, ...], installed: tuple[Analysis, ...]) -> Vocabulary:
    built_in = [field for kind in all_kinds() if not kind.shape for field in kind.fields]
    of_plugins = [field for kind in all_kinds() if kind.shape for field in kind.fields]
    of_plugins += (
        Field(title.casefold(), ", ".join([title, *spellings]))
        for analysis in installed
        for title, spellings in analysis.attributes.items()
    )
    return Vocabulary([*SHARED, *built_in, *FOR_PEOPLE, *OF_OTHER_TOPICS, *of_plugins], in_use)


def kind_by_header(titles: Sequence[str], fields: Sequence[str] | None = None) -> str:
    """Return the kind that a header makes, or COMMON, or one that it RESEMBLES, or ""."""
    if fields is None:
        fields = ["level" if f == MAYBE_LEVEL else f for f in vocabulary().fields_of(titles)]
    if not any(fields):
        return ""
    header = Titles(titles, fields)
    kinds = all_kinds()
    for kind in kinds:
        if kind.fits(header):
            return kind.name
    signs = header.has if "element" in header.words else header.has - {"element"}
    for kind in kinds:  # "Item | Value" is any list, so only the title "Element" is a sign
        if any(sign <= signs for sign in kind.signs):
            return RESEMBLES + kind.name
    if len(header.words - {""}) < 2:
        return ""
    has_levels = header.has_any("level", "severity") or header.has_risk
    has_facts = header.has_any("id", "other id", "name", "hazard", "gate") and header.has & _FACTS
    return COMMON if has_levels or header.has_subject or has_facts else ""


def kind_called(name: str) -> str:
    """Return the kind that --sheet means by a name."""
    kinds = [kind.name for kind in all_kinds()]
    by_word = {word_of(kind): kind for kind in kinds} | _OTHER_NAMES
    if word_of(name) not in by_word:
        message = f"unknown role '{name}'; choose from {', '.join([*kinds, SKIP])}"
        raise InputError(message, Place(detail="--sheet"))
    return by_word[word_of(name)]


def refuse_unknown_field(field: str) -> None:
    """Refuse a field of --column that no kind of table has."""
    if (
        field != SKIP
        and word_of(field) != "s"
        and vocabulary().field_of(field) in ("", MAYBE_LEVEL)
    ):
        fields = [*SHARED, *(field for kind in all_kinds() for field in kind.fields), *FOR_PEOPLE]
        choices = ", ".join(dict.fromkeys(known.name for known in fields if known.titles))
        raise InputError(
            f"unknown field '{field}'; choose from {choices}", Place(detail="--column")
        )
