"""The columns beside events that a budget reads, and their values."""

from __future__ import annotations

import re
from contextlib import suppress

from apportion import Description, InputError
from apportion.sdk import Answer, Place, Question, folded

TITLES = {
    "Fixed rate": ("Known rate", "Fixed failure rate"),
    "Min rate": ("Minimum rate", "Min failure rate"),
    "Max rate": ("Maximum rate", "Max failure rate"),
    "Check interval": ("Interval", "Test interval", "Proof test interval"),
    "Latent": (),
}
"""Each title, with its other spellings."""
RATES = ("Min rate", "Max rate", "Fixed rate")

_PER_HOUR = {
    **dict.fromkeys(("", "/h", "1/h", "perhour", "/hour", "h-1", "/fh", "perflighthour"), 1.0),
    **dict.fromkeys(("fpmh", "per10^6h", "/10^6h", "permillionhours"), 1e-6),
    **dict.fromkeys(("fit", "per10^9h", "/10^9h"), 1e-9),
}
_NUMBER = re.compile(r"\s*([\d.,]+(?:e[-+]?\d+)?)\s*(.*)", re.DOTALL)
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MOST_FLIGHTS = 1e9


def split_title(title: str) -> tuple[str, str]:
    """Return the title in `TITLES` that a title means, or "", and its unit in brackets."""
    name, _, unit = title.replace("[", "(").partition("(")
    word = _word(name)
    usual = (t for t, others in TITLES.items() if word in map(_word, (t, *others)))
    return next(usual, ""), unit.rstrip(")] ")


def _word(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def facts_of(described: Description) -> dict[str, str]:
    """Return the cells that bear on a budget, by their usual titles, each with its unit."""
    unit_of_row = next(
        (v for t, v in described.attributes.items() if _word(t) in ("unit", "units")), ""
    )
    facts = {}
    for title, text in described.attributes.items():
        usual, unit = split_title(title)
        is_bare = bool((number := _NUMBER.fullmatch(text.casefold())) and not number[2])
        if usual in RATES and is_bare:
            unit = unit or unit_of_row
        if usual:
            facts[usual] = f"{text} {unit}".strip()
    return facts


def rate_in(text: str) -> float | None:
    """Return the failures an hour that a number with its unit stands for, if it is one."""
    number = _NUMBER.fullmatch(text.casefold())
    scale = _PER_HOUR.get(folded(number[2])) if number else None
    with suppress(ValueError):
        if number and scale:
            rate = float(f"{float(number[1].replace(',', '.')) * scale:.15g}")
            return rate if 0 < rate < 1 else None
    return None


def read_rate(text: str, event: str, place: Place) -> float:
    """Return the failures an hour in a cell."""
    _refuse_if_grouped(text, place, ",")
    if rate := rate_in(text):
        return rate
    message = f"a rate of '{event}' is '{text}'; give one number of failures an hour, such as 1e-6"
    raise InputError(message, place)


def read_flights(text: str, event: str, place: Place) -> int:
    """Return the check interval in a cell."""
    _refuse_if_grouped(text, place, ".,")
    with suppress(ValueError):
        number = float(re.sub(r"(flight|drive|cycle)s?$", "", text))
        if 1 <= number < _MOST_FLIGHTS and number.is_integer():
            return int(number)
    message = f"the check interval of '{event}' is '{text}'; give a whole number of flights"
    raise InputError(message, place)


def _refuse_if_grouped(text: str, place: Place, marks: str) -> None:
    """Refuse a number such as 1,500, in which one of these marks may part the thousands."""
    number = _NUMBER.fullmatch(text.casefold())
    if not number or not _GROUPED.fullmatch(number[1]) or number[1][-4] not in marks:
        return
    whole, fraction = number[1][:-4], number[1][-3:]
    readings = (whole + fraction, f"{float(f'{whole}.{fraction}'):g}")
    answers = [Answer(f"It is {n}", [("read", f"{number[1]}={n}")]) for n in readings]
    question = f"'{number[1]}' can be read two ways. Which number is it?"
    raise InputError.asking(Question.blocking("number", [number[1]], question, place, answers))
