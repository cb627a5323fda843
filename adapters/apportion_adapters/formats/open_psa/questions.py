"""What is asked where an Open-PSA model leaves open something that bears on the levels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from apportion import InputError
from apportion.sdk import Answer, Draft, Place, Question, folded, some
from apportion_adapters.formats.open_psa.scopes import Definition
from apportion_adapters.helpers.named_standard import named_standard

_MOST_SINGLED_OUT = 6  # names with an answer of their own; more would bury the other answers
_SLIP_LIKENESS = 0.85  # about one wrong letter in seven


def ask_about_roots(roots: Sequence[str], draft: Draft) -> None:
    """Ask whether the top of a tree that another tree uses is a hazard too, with its own target."""

    def ask() -> None:
        named = {name for hazard in draft.hazards for name in (hazard.name, hazard.gate)}
        named.update(draft.option("target") or {})
        unclaimed = [root for root in roots if root not in named]
        if unclaimed:
            draft.ask(_roots_question(unclaimed, draft))

    draft.when_all_read(ask)  # once more, so that it comes after the tables


def _roots_question(roots: Sequence[str], draft: Draft) -> Question:
    answers = []
    if standard := named_standard(draft):
        for level in reversed(standard.levels[1:]):
            text = f"'{roots[0]}' is a hazard at {standard.labelled(level)}"
            answers.append(Answer(text, [("target", f"{roots[0]}={level}")]))
    return Question.open(
        "top",
        sorted(roots),
        f"{some(roots)} tops a fault tree, but another tree uses it, so it is not taken for a "
        "hazard. Is it one? If so, it needs a target",
        draft.gates[roots[0]].place,
        answers,
        as_it_is="It is only a part of the other tree",
        is_exhaustive=len(roots) == 1,
    )


def ask_about_undefined(
    undefined: Mapping[str, Place], defined: Sequence[Definition], event_count: int, draft: Draft
) -> None:
    """Ask about events with no definition. They need none, but may be a second name of others."""
    by_last_part = {folded(event.path.rpartition(".")[2]): event.name for event in defined}
    stated = {*(draft.option("failure") or ()), *(draft.option("condition") or ())}
    names = [name for name in undefined if name not in stated]
    for name in names:
        other = by_last_part.get(folded(name.rpartition(".")[2]))
        if other and ("." not in name or "." not in other):
            text = f"'{name}' is not defined here, but '{other}' is. Are they one event?"
            separate = Answer("It is an event of its own", [("failure", name)])
            answers = [_same_event(name, other), separate]
            raise InputError.asking(
                Question.blocking("undefined", [name, other], text, undefined[name], answers)
            )
    if not names or 2 * len(undefined) > event_count:  # most have none, so that is the custom here
        return
    answers = []
    for name in names[:_MOST_SINGLED_OUT]:
        if close := get_close_matches(folded(name), by_last_part, 1, _SLIP_LIKENESS):
            answers.append(_same_event(name, by_last_part[close[0]]))
    question = Question.open(
        "undefined",
        sorted(names),
        f"used, but not defined like the other events: {some(names)}. Is that a second name of "
        "another event? It would fake a redundancy",
        undefined[names[0]],
        answers,
        as_it_is="Each is an event of its own",
        is_exhaustive=False,
    )
    draft.ask(question)


def _same_event(name: str, other: str) -> Answer:
    return Answer(f"'{name}' is '{other}'", [("read", f"{name}={other}")])


def ask_about_houses(stateless: Mapping[str, Place], draft: Draft) -> None:
    """Ask for the state of the house events that have none. They are false, as in SCRAM."""
    names = sorted(stateless)
    if not names:
        return
    answers: list[Answer] = []
    if len(names) <= _MOST_SINGLED_OUT:
        answers += (Answer(f"'{name}' is true", [("house", f"{name}=true")]) for name in names)
    question = Question.open(
        "house",
        names,
        f"house event {some([repr(name) for name in names])} has no state, so it is false, as in "
        "SCRAM. Is it true? That can add cut sets",
        stateless[names[0]],
        answers,
        as_it_is="It is false" if len(names) == 1 else "All are false",
        is_exhaustive=len(names) == 1,
    )
    draft.ask(question)


def ask_about_other_parts(unread: Sequence[Definition], draft: Draft) -> None:
    """Ask about event trees and the like, whose sequences may be hazards of their own."""
    if not unread:
        return
    tags = list(dict.fromkeys(f"<{part.name}>" for part in unread))
    question = Question.open(
        "unread",
        sorted(f"{part.name} {part.node.get('name', '')}" for part in unread),
        f"{some(tags)} is not applied; only fault trees are read. Does that hold a hazard, or a "
        "cause of one? If so, give it as a fault tree",
        unread[0].place,
        as_it_is="The fault trees hold all the hazards",
    )
    draft.ask(question)
