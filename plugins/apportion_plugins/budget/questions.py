"""What is asked about numbers that a budget does not apply: known rates, intervals and limits."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from apportion import Description, Study
from apportion.sdk import Answer, Question, some
from apportion_plugins.budget.columns import rate_in, split_title
from apportion_plugins.budget.demands import Demands

_NUMBER = re.compile(r"[<~\u2264]?\s*\d[\d.,]*(?:[eE][-+]?\d+)?\s*\S{0,6}")
_ONLY_COUNTS = re.compile(
    r"(?i)\W*(no|nr|#|id|rev\w*|version|qty|quantity|cost|price|mass|page)\W*"
)


def questions(study: Study, limits: Mapping[str, float]) -> Iterator[Question]:
    """Yield a question for each column of numbers beside the events or the hazards."""
    beside_events: dict[str, list[Description]] = {}
    for described in study.descriptions:
        for title, text in described.attributes.items():
            if (
                split_title(title)[0]
                or not _NUMBER.fullmatch(text)
                or _ONLY_COUNTS.fullmatch(title)
            ):
                continue
            if described.subject == "hazard":
                yield from _about_limit(described, title, study, limits)
            elif described.subject != "gate" and _is_from_table(described, title, study):
                beside_events.setdefault(title, []).append(described)
    for title, rows in beside_events.items():
        yield _about_column(title, rows)


def stored_limit_questions(study: Study, demands: Demands) -> Iterator[Question]:
    """Ask where a stored probability is above that of a hazard's level, which may have risen."""
    by_rank, given = demands.model.standard.hourly_limits, study.settings.get("probability", {})
    for name, hazard in demands.hazards.items():
        by_level = by_rank[hazard.strictest] if by_rank and hazard.strictest else None
        key = next((key for key in (name, hazard.stated_as) if key in given), "")
        place = study.stored_options.get(f"probability {key}".strip())
        if place and by_level and by_level < demands.limits[name]:
            yield Question.open(
                "stored",
                ["probability", name, f"{demands.limits[name]:g}", f"{by_level:g}"],
                f"hazard '{name}' is budgeted at {demands.limits[name]:g} an hour by this row, but "
                f"its level asks for {by_level:g}. Is that still meant?",
                place,
                [Answer(f"No: it is {by_level:g}", [("probability", f"{name}={by_level:g}")])],
                as_it_is="Yes, the higher probability is justified",
            )


def _is_from_table(described: Description, title: str, study: Study) -> bool:
    """Tell a user's column from what another tool's file says of its events, or --column of it."""
    return any(
        table.place.at(0) == described.place.at(0) and column.title == title and not column.why
        for table in study.tables
        for column in table.columns
    )


def _unit_in(title: str) -> str:
    """Return the unit that a title gives in brackets, or FIT where that is one of its words."""
    return split_title(title)[1] or ("FIT" if re.search(r"\bFIT\b", title) else "")


def _about_column(title: str, rows: list[Description]) -> Question:
    values = [row.attributes[title] for row in rows]
    unit = _unit_in(title)
    answers = []
    if all(rate_in(f"{value} {unit}") for value in values):
        fixed = f"Fixed rate ({unit})" if unit else "Fixed rate"
        answers.append(Answer("These are known rates", [("column", f"{title}={fixed}")]))
    elif all(map(str.isdecimal, values)) and "0" not in values:
        text = "These are check intervals, in flights or drives"
        answers.append(Answer(text, [("column", f"{title}=Check interval")]))
    return Question.open(
        "budget",
        [title, *sorted(values)],
        f"{title} is not applied; a known rate goes under Fixed rate, and the flights between two "
        f"checks under Check interval. What is {some(values, 3)}?",
        rows[0].place,
        answers,
        as_it_is="It does not bind the budget",
        is_exhaustive=False,
    )


def _about_limit(
    described: Description, title: str, study: Study, limits: Mapping[str, float]
) -> Iterator[Question]:
    """Ask about a rate beside a hazard that is lower than the limit which its level gives."""
    name, text = described.name, described.attributes[title].lstrip("<~\u2264 ")
    unit = _unit_in(title)
    rate = rate_in(text) or rate_in(f"{text} {unit}")
    if rate and rate < limits.get(name, 0) and name not in study.settings.get("probability", {}):
        yield Question.open(
            "budget",
            [name, title, text],
            f"hazard '{name}' is budgeted at {limits[name]:g} an hour, but {title} says {text}. "
            "Is that its limit?",
            described.place,
            [Answer(f"Yes, it is {rate:g} an hour", [("probability", f"{name}={rate:g}")])],
            as_it_is="No, go by its level",
        )
