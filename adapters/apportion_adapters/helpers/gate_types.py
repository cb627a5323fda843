"""Gate types as tables and FaultTree+ spell them."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

from apportion import InputError
from apportion.sdk import Draft, Place

Kind = Literal["and", "or", "atleast", "not", "xor", "true", "false"]
_SEQUENCE = ("priority", "priorityand", "pand", "seq", "sequence")
_INHIBIT = ("inhibit", "inh", "inhibition", "禁止", "禁止门", "禁门")
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("and", "und", "et", "与", "与门", *_INHIBIT, *_SEQUENCE), "and"),
    **dict.fromkeys(("or", "oder", "ou", "或", "或门", "null", "transfer"), "or"),
    **dict.fromkeys(("vote", "voting", "atleast", "koon", "kofn", "k/n"), "atleast"),
    **dict.fromkeys(("xor", "exclusiveor"), "xor"),
    **dict.fromkeys(("true", "housetrue"), "true"),
    **dict.fromkeys(("false", "housefalse"), "false"),
    **dict.fromkeys(("not", "nicht", "non", "非", "非门"), "not"),
}
_VOTE = re.compile(r"(?:vote|atleast)?(\d+)(?:(?:/|oo|of|outof)(\d+))?")


@lru_cache(1024)
def _word(text: str) -> str:
    return re.sub(r"[\s_:=()-]|gate$|gatter$|^porte", "", text.casefold())


def is_gate_type(text: str) -> bool:
    """Whether a text is a type of gate."""
    return _word(text) in _KINDS or (
        not _word(text).isdecimal() and bool(_VOTE.fullmatch(_word(text)))
    )


def is_or(text: str) -> bool:
    """Tell whether a type is OR, under which no input lends another credit."""
    return _KINDS.get(_word(text)) == "or"


def is_inhibit(text: str) -> bool:
    """Whether a type is INHIBIT: an AND gate, one of whose inputs is a condition."""
    return _word(text) in _INHIBIT


def gate_type(name: str, text: str, vote: str, size: int, place: Place) -> tuple[Kind, int]:
    """The kind and vote of a gate with `size` inputs. `vote` is a column of its own, if any."""
    word = _word(text)
    spelled = None if word.isdecimal() else _VOTE.fullmatch(word)
    if re.match(r"\d{4}-\d\d-\d\d|\d+[-. ][a-z]{3}$", text.casefold()):
        message = f"the type of gate '{name}' became a date; write a vote as '2 of 3', not 2/3"
        raise InputError(message, place)
    if word not in _KINDS and not spelled:
        choices = "AND, OR, a vote such as 2/3, NOT, XOR, TRUE or FALSE"
        raise InputError(f"gate '{name}' has the unknown type '{text}'; use {choices}", place)
    if word in ("null", "transfer") and size != 1:
        raise InputError(f"{text} gate '{name}' takes one input, and has {size}", place)
    if _KINDS.get(word) == "xor" and size > 2:
        message = f"XOR gate '{name}' has {size} inputs, which may mean one or any odd number"
        raise InputError(f"{message}; nest gates of two inputs", place)
    if _KINDS.get(word, "atleast") != "atleast":
        return _KINDS[word], 0
    spelled = spelled or _VOTE.fullmatch(_word(vote))
    if not spelled:
        raise InputError(f"vote gate '{name}' does not say how many inputs must fail", place)
    if spelled[2] and int(spelled[2]) != size:
        raise InputError(f"gate '{name}' is {text}, but has {size} inputs", place)
    return "atleast", int(spelled[1])


def note_sequence_gate(name: str, text: str, place: Place, draft: Draft) -> None:
    """Say so where the order of failures is ignored."""
    if _word(text) in _SEQUENCE:
        draft.warn(f"sequence gate '{name}' counts as AND", place)
