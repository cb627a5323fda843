"""Comments in the style of C, as Cecilia and DALculator files have them."""

from __future__ import annotations

import re

from apportion import InputError
from apportion.sdk import Source

_PARTS = re.compile(r"'[^'\n]*'|//[^\n]*|/\*.*?(\*/|\Z)", re.DOTALL)


def without_comments(text: str, source: Source) -> str:
    """The text with its comments blanked. Line numbers stay as they are."""

    def blank(part: re.Match[str]) -> str:
        if part[1] == "":
            line = text.count("\n", 0, part.start()) + 1
            raise InputError(
                "the file is cut short: this comment has no end", source.place.at(line)
            )
        return part[0] if part[0][0] == "'" else " " + "\n" * part[0].count("\n")

    if "/" not in text:
        return text
    last = max(text.rfind("//"), text.rfind("/*"), text.rfind("*/"))
    unclosed = text.rfind("/*") > text.rfind("*/")
    end = len(text) if unclosed else (text + "\n").find("\n", last) if last >= 0 else 0
    return _PARTS.sub(blank, text[:end]) + text[end:]
