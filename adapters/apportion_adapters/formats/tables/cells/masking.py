"""Hiding what stands in brackets or quotes, since no split of a cell may fall there."""

from __future__ import annotations

import re

QUOTED = re.compile(r"""(?<![^\s,;&*({\[])(['"])(.+?)\1(?![^\s,;&*)}\].])|\u201c.+?\u201d""")
_OPENING, _CLOSING = "([{\uff08", ")]}\uff09"
_SPECIAL = re.compile(r"""[(\[{\uff08'"\u201c\n]""")


def masked(cell: str) -> str:
    """Return the cell with "_" for whatever is in quotes or brackets."""
    if not _SPECIAL.search(cell):
        return cell
    text = QUOTED.sub(lambda quote: quote[0][0] + "_" * (len(quote[0]) - 2) + quote[0][-1], cell)
    characters, depth = [], 0
    for character in text:
        if character in _CLOSING and depth:
            depth -= 1
        characters.append("_" if depth else character)
        if character in _OPENING:
            depth += 1
    return "".join(characters)


def cut_like(cell: str, hidden: str, pieces: list[str]) -> list[str]:
    """Return the parts of a cell that stand where these pieces of its masked form do."""
    parts, start = [], 0
    for piece in pieces:
        start = hidden.index(piece, start)
        parts.append(cell[start : start + len(piece)])
        start += len(piece)
    return parts


def split_outside_brackets(cell: str, pattern: str) -> list[str]:
    """Split a cell at a pattern, but not inside brackets or quotes. Empty pieces are left out."""
    hidden = masked(cell)
    parts = cut_like(cell, hidden, re.split(pattern, hidden))
    return [part.strip() for part in parts if part.strip()]


def unwrapped(cell: str) -> str:
    """Return the cell without the brackets around all of it."""
    if cell[:1] and cell[0] in _OPENING and cell[-1] in _CLOSING:
        inside = masked(cell)[1:-1]
        if inside == "_" * len(inside):
            return cell[1:-1].strip()
    return cell
