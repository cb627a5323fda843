"""The kinds of a draft's events: those stated, those that options give, and those inferred."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from apportion.resolve.kind_questions import BY_OPTION
from apportion.study.answers import kind_answers
from apportion.study.draft import Draft, Inhibit
from apportion.study.gates import events_under
from apportion.study.records import Kind
from apportion.support.errors import InputError, Place
from apportion.support.names import natural, some
from apportion.support.questions import Question

_KINDS: tuple[Literal["condition", "failure"], ...] = ("condition", "failure")


def kinds_of(draft: Draft) -> list[Kind]:
    """Every record of a kind. Call this once all inputs are read."""
    kinds = [*draft.kinds, *_from_options(draft)]
    kinds += _certain_events(draft)
    for inhibit in draft.inhibits:
        kinds += _inhibit_condition(draft, inhibit, kinds)
    return kinds


def _from_options(draft: Draft) -> Iterator[Kind]:
    for kind in _KINDS:
        given = draft.options.get(kind, ())
        for name in draft.option(kind) or ():
            place = Place(detail=f"--{kind}") if name in given else draft.set_at(kind)
            # Naming an event that is only ever negated is no slip, though no logic holds it.
            place = Place(draft.negated[name].file) if name in draft.negated else place
            yield Kind(name, kind, BY_OPTION.format(kind), False, place)


def _certain_events(draft: Draft) -> Iterator[Kind]:
    """Events with probability 1, unless most have it: then the analysis is qualitative."""
    if not draft.certain:
        return
    by_file: dict[str, set[str]] = {}
    for gate in draft.gates.values():
        by_file.setdefault(gate.place.file, set()).update(gate.events)
    for hazard in draft.hazards:
        by_file.setdefault(hazard.place.file, set()).update(*hazard.cut_sets or ())
    qualitative: set[str] = set()
    for events in (set().union(*by_file.values()), *by_file.values()):
        if 2 * len(events & draft.certain.keys()) > len(events):
            qualitative |= events
    for event, place in draft.certain.items():
        if event not in qualitative:
            yield Kind(event, "condition", "its probability is 1", True, place)


def _inhibit_condition(draft: Draft, inhibit: Inhibit, kinds: list[Kind]) -> list[Kind]:
    """The last input of an INHIBIT gate, if no other is marked as its condition."""
    gate = draft.gates[inhibit.gate]
    stated = [kind for kind in kinds if not kind.inferred]
    marked = {kind.name for kind in stated if kind.kind == "condition"}
    has_house = any(draft.gates[child].kind in ("true", "false") for child in gate.gates)
    if len(gate.events) + len(gate.gates) < 2 or has_house or not marked.isdisjoint(gate.events):
        return []
    if not inhibit.last_is_gate:
        reason = "it is the last input of an INHIBIT gate"
        return [Kind(inhibit.last, "condition", reason, True, gate.place)]
    below = events_under(draft.gates, inhibit.last)
    with_kind = {kind.name for kind in stated}
    unclear = [event for event in below if event not in with_kind]
    if unclear and marked.isdisjoint(below):
        text = (
            f"the last input of INHIBIT gate '{inhibit.gate}' is the gate '{inhibit.last}', so it "
            f"is not clear which of {some(unclear)} are conditions. Give each a Kind"
        )
        answers = kind_answers(unclear, "condition")
        if not answers:
            raise InputError(text, gate.place)
        cause = [inhibit.gate, *unclear]
        raise InputError.asking(Question.blocking("inhibit", cause, text, gate.place, answers))
    return []


def doubt_questions(draft: Draft, kinds: list[Kind]) -> Iterator[Question]:
    """Ask about the events that an importer had doubts about, and whose kind nobody states."""
    if not draft.kind_doubts:
        return
    without_kind = draft.event_names() - {kind.name for kind in kinds}
    for doubted, reason, place in draft.kind_doubts:
        events = sorted(without_kind.intersection(doubted), key=natural)
        if events:
            subject = f"'{events[0]}'" if len(events) == 1 else f"any of {some(events)}"
            yield Question.open(
                "flag",
                [reason, *events],
                f"is {subject} a flag or another condition? It counts as a failure, but {reason}. "
                "A condition lends no credit, so the other members of its cut sets would need more",
                place,
                kind_answers(events, "condition"),
                is_exhaustive=len(events) == 1,
            )
