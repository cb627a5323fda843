"""The verdict: whether a result can be signed. Every output for people leads with it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from apportion.support.names import counted
from apportion.support.questions import Question


class Verdict(NamedTuple):
    """A few words, and their colour. Printed pages of a provisional result are a draft."""

    text: str
    colour: Literal["red", "amber", "green"]
    is_provisional: bool = False


def provisional(questions: Sequence[Question]) -> Verdict:
    """Return the verdict while these questions are open."""
    verb = "is" if len(questions) == 1 else "are"
    return Verdict(f"Provisional: {counted(len(questions), 'question')} {verb} open", "red", True)


def valid_if(open_claims: int | None) -> Verdict:
    """Return the verdict of a valid allocation. None means that its claims are not all known."""
    if open_claims is None:
        return Verdict("Valid if its independence claims hold", "amber")
    if open_claims == 0:
        return Verdict("Valid", "green")
    verb = "holds" if open_claims == 1 else "hold"
    return Verdict(f"Valid if {counted(open_claims, 'claim')} {verb}", "amber")
