"""The kinds of a draft's events: those stated, those that options give, and those inferred."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from apportion.study.draft import Draft, Inhibit
from apportion.study.gates import events_under
from apportion.study.records import Kind
from apportion.support.errors import InputError, Place
from apportion.support.names import shell_word, some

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
            yield Kind(name, kind, f"the option {kind} names it", False, place)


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
    if marked.isdisjoint(below) and not {kind.name for kind in stated}.issuperset(below):
        raise InputError(
            f"the last input of INHIBIT gate '{inhibit.gate}' is the gate '{inhibit.last}', so it "
            f"is not clear which of {some(below)} are conditions. Give each a Kind, or give "
            f"--condition {shell_word(below[0])} or --failure {shell_word(below[0])}, and so on",
            gate.place,
        )
    return []
