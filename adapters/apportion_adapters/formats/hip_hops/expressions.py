"""HiP-HOPS failure expressions: names joined by AND and OR, with brackets."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from apportion import InputError
from apportion.sdk import LIMITS, Place

_SEPARATOR = re.compile(r"([()*+]|(?<![^\s()])(?:and|or|not|xor|pand|sand|por)(?![^\s()]))", re.I)
_OPERATORS = {"or": ("or", "+"), "and": ("and", "*", "pand", "sand")}


class Joined(NamedTuple):
    kind: Literal["and", "or"]
    parts: list[Expression]


Expression = Joined | str


def parse_expression(text: str, place: Place, notes: list[str]) -> Expression:
    """AND binds more tightly than OR. A name may hold spaces."""
    tokens = [" ".join(part.split()) for part in _SEPARATOR.split(text) if part.strip()][::-1]

    def fail(cause: str) -> InputError:
        return InputError(f'cannot read the expression "{text[:80]}": {cause}', place)

    def joined(kind: Literal["and", "or"], depth: int) -> Expression:
        parts = []
        while True:
            parts.append(joined("and", depth) if kind == "or" else operand(depth))
            if not tokens or tokens[-1].casefold() not in _OPERATORS[kind]:
                return Joined(kind, parts) if len(parts) > 1 else parts[0]
            if tokens.pop().casefold() in ("pand", "sand"):
                notes.append(place.says("a sequence gate counts as AND"))

    def operand(depth: int) -> Expression:
        token = tokens.pop() if tokens else ""
        if token == "(":
            if depth >= LIMITS.nesting:
                raise fail(f"it is nested past the limit of {LIMITS.nesting}")
            inner = joined("or", depth + 1)
            if not tokens or tokens.pop() != ")":
                raise fail("a bracket is not closed")
            return inner
        if not token or _SEPARATOR.fullmatch(token):
            raise fail(f"'{token}' is not supported here" if token else "it ends too early")
        return token

    expression = joined("or", 0)
    if tokens:
        raise fail(f"'{tokens[-1]}' is not supported here")
    return expression
