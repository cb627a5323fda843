"""Users' names: tidying, near misses, and short lists for messages."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_LOOK_ALIKE = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019", "------''")


def tidy(text: str) -> str:
    """The text without stray, non-breaking or invisible spaces."""
    if text.isascii():
        return text.strip()
    plain = text.translate(_INVISIBLE).replace("\u00a0", " ").replace("\u202f", " ")
    return unicodedata.normalize("NFC", plain).strip()


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    plain = name
    if not name.isascii():
        plain = unicodedata.normalize("NFKC", tidy(name)).translate(_LOOK_ALIKE)
    plain = "".join(plain.casefold().split())
    # A spreadsheet turns the name 007 into 7, and 7 into 7.0.
    return re.sub(r"^0*(\d+?)(\.0)?$", r"\1", plain) if plain[:1].isdigit() else plain


def natural(name: str) -> list[str]:
    """A sort key that puts e2 before e10."""
    return [*(p.zfill(20) if p.isdigit() else p for p in re.split(r"(\d+)", name.casefold())), name]


def suggestion(name: str, known: Iterable[str], likeness: float = 0.5) -> str:
    """A phrase that offers the nearest known name, if any is near."""
    from difflib import get_close_matches

    by_fold = {folded(other): other for other in known}
    near = get_close_matches(folded(name), by_fold, n=1, cutoff=likeness)
    return f" (did you mean '{by_fold[near[0]]}'?)" if near else ""


def some(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def braces(names: Iterable[str]) -> str:
    """A cut set as it is usually written."""
    return "{" + ", ".join(names) + "}"


def counted(number: int, noun: str) -> str:
    """'1 cut set', '2 cut sets'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shell_word(text: str) -> str:
    """Text as it can be typed after a flag, in any common shell."""
    return text if re.fullmatch(r"\w[\w.=:-]*", text) else _quoted(text)


def _quoted(text: str) -> str:
    """Put text in quotes. Within double ones, a Unix shell would still act on ! $ ` and "."""
    if sys.platform != "win32" and re.search(r'[!$`"\\]', text):
        return "'" + text.replace("'", "'\\''") + "'"
    return '"' + text.replace('"', '\\"') + '"'
