"""Comments in the style of C, as Cecilia, DALculator and Galileo files have them."""

from __future__ import annotations

import re

from apportion import InputError
from apportion.sdk import Source

_COMMENT = r"//[^\n]*|/\*.*?(\*/|\Z)"


def without_comments(text: str, source: Source, quote: str = "'") -> str:
    """The text with its comments blanked. Line numbers stay as they are."""

    def blank(part: re.Match[str]) -> str:
        if part[1] == "":
            line = text.count("\n", 0, part.start()) + 1
            raise InputError(
                "the file is cut short: this comment has no end", source.place.at(line)
            )
        return part[0] if part[0][0] == quote else " " + "\n" * part[0].count("\n")

    if "/" not in text:
        return text
    last = max(text.rfind("//"), text.rfind("/*"), text.rfind("*/"))
    unclosed = text.rfind("/*") > text.rfind("*/")
    end = len(text) if unclosed else (text + "\n").find("\n", last) if last >= 0 else 0
    parts = re.compile(rf"{quote}[^{quote}\n]*{quote}|{_COMMENT}", re.DOTALL)
    return parts.sub(blank, text[:end]) + text[end:]
