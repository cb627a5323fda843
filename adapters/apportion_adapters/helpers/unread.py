"""The question about whatever a reader passed over in another tool's file.

A reader lists each table, element, attribute or statement that it did not use. Which of them could
bear on a level is decided here, by what they hold and never by their titles.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from apportion.sdk import Answer, Draft, Place, Question, Standard, folded, some, top_gates
from apportion_adapters.helpers.mentions import NameFinder, highest_level_in
from apportion_adapters.helpers.named_standard import named_standard
from apportion_adapters.helpers.postponing import when_tables_are_read
from apportion_adapters.helpers.shared_values import Property, SharedValues

_MOST_NAMED = 4  # names or parts in the text of the question
_MOST_ANSWERS = 6  # more would bury the answer that accepts
_LONGEST_QUOTE = 40  # characters of a value that the question repeats
_AT_LEAST = (">=", "=", ">")  # the relations by which a constraint gives a least level


class UnreadPart(NamedTuple):
    """Something in a file that its reader did not use.

    title        what the question calls it: "the table Groups"
    text         what it holds, with each value on a line of its own
    owner        the event, gate or hazard that it stands on, if any
    is_on_logic  whether any value there could change the logic, as an unknown mark on a gate can
    attribute    its name among the attributes of its owner, if it is kept as one
    refers_to    the names that it gives in the format's own way, such as by ID or by position
    bearers      the events or components whose property it is, if they may share it with others.
                 An `attribute` of an event needs none
    is_level     whether its text is a level and nothing else, so that it names nothing
    """

    title: str
    text: str
    place: Place
    owner: str = ""
    is_on_logic: bool = False
    attribute: str = ""
    refers_to: Sequence[str] = ()
    bearers: Sequence[str] = ()
    is_level: bool = False


class _Doubt(NamedTuple):
    part: UnreadPart
    why: str
    answer: Answer | None = None


def ask_about_unread(parts: Sequence[UnreadPart], draft: Draft) -> None:
    """Ask about these parts once the names and targets of all inputs are known."""
    if parts:
        when_tables_are_read(lambda: ask_at_once(parts, draft), draft)


def ask_at_once(parts: Sequence[UnreadPart], draft: Draft) -> None:
    """Ask one question about those of the parts that could bear on a level of the draft so far."""
    judge = _Judge(parts, draft)
    doubts = [doubt for part in parts if (doubt := judge.doubt_about(part))]
    if not doubts:
        return
    first = doubts[0]
    text = f"{first.part.title} is not read, but {first.why}"
    titles = list(dict.fromkeys(doubt.part.title for doubt in doubts))
    if len(titles) > 1:
        text += f". Nor is {some(titles[1:], _MOST_NAMED)}"
    answers = {doubt.answer.typed: doubt.answer for doubt in doubts if doubt.answer}
    question = Question.open(
        "unread",
        sorted({_cause(doubt.part) for doubt in doubts}),
        f"{text}. Does that state a common cause, more logic or a level? If so, state it in a "
        "table of your own, or levels may be too low",
        first.part.place,
        list(answers.values())[:_MOST_ANSWERS],
        as_it_is="It bears on no level, or the study states it another way",
        is_exhaustive=False,
    )
    draft.ask(question, is_caveat=any(doubt.part.is_on_logic for doubt in doubts))


class _Judge:
    """Holds each part against the names and targets of a draft."""

    def __init__(self, parts: Sequence[UnreadPart], draft: Draft) -> None:
        self._draft = draft
        self._events = draft.event_names()
        self._coupled = {folded(title) for title in draft.option("coupled") or ()}
        self._shared = SharedValues(filter(None, map(self._property_of, parts)))

    def doubt_about(self, part: UnreadPart) -> _Doubt | None:
        """Say why a part could bear on a level, if it could."""
        is_coupled = self._can_couple(part) and folded(part.attribute) in self._coupled
        if doubt := self._doubt_about_sharing(part, is_coupled=is_coupled):
            return doubt
        if is_coupled:
            return None
        if names := self._other_names_in(part):
            return _Doubt(part, f"it names {some(names, _MOST_NAMED)}")
        if (level := self._level_in(part)) and (doubt := self._doubt_about_level(part, *level)):
            return doubt
        if part.is_on_logic:
            where = f" for '{part.owner}'" if part.owner else ""
            return _Doubt(part, f"it holds {_quoted(part.text)}{where}")
        return None

    def _can_couple(self, part: UnreadPart) -> bool:
        return bool(part.attribute) and part.owner in self._events

    def _property_of(self, part: UnreadPart) -> Property | None:
        can_couple = self._can_couple(part)
        bearers = [part.owner] if can_couple else part.bearers
        field = part.attribute or part.title
        return Property(field, part.text, bearers, can_couple) if bearers else None

    def _doubt_about_sharing(self, part: UnreadPart, *, is_coupled: bool) -> _Doubt | None:
        """Say who shares a value. Coupling is an answer only where it would reach all of them."""
        value = self._property_of(part)
        for sharing in self._shared.sharings(value.field, value.text) if value else ():
            why = f"{some(sharing.bearers, _MOST_NAMED)} share {_quoted(sharing.piece)}"
            if not sharing.can_couple:
                return _Doubt(part, why)
            if not is_coupled:
                meaning = f"Events with the same {part.attribute} are not independent"
                return _Doubt(part, why, Answer(meaning, [("coupled", part.attribute)]))
        return None

    def _other_names_in(self, part: UnreadPart) -> list[str]:
        if part.is_level:
            return []
        names = dict.fromkeys([*part.refers_to, *self._finder.names_in(part.text)])
        of_owner = (part.owner, part.owner.rpartition(".")[0])
        return [name for name in names if name not in of_owner]

    def _level_in(self, part: UnreadPart) -> tuple[Standard, int] | None:
        """Return the level that a part states. On a gate or a hazard, a bare letter can be one."""
        if level := highest_level_in(f"{part.attribute} {part.text}"):
            return level
        standard = self._standard
        if standard and part.owner in self._logic and part.text in standard.levels:
            return standard, standard.levels.index(part.text)
        return None

    def _doubt_about_level(self, part: UnreadPart, standard: Standard, rank: int) -> _Doubt | None:
        if part.owner:
            in_force = max(
                self._target_of(part.owner, standard), self._minimum_of(part.owner, standard)
            )
        else:
            in_force = min((self._target_of(name, standard) for name in self._hazards), default=0)
        if rank <= in_force:
            return None
        level = standard.labelled(standard.levels[rank])
        why = f"it states {level}" + (f" for '{part.owner}'" if part.owner else "")
        if part.owner not in self._logic or self._standard not in (None, standard):
            return _Doubt(part, why)
        answer = Answer(
            f"'{part.owner}' is a hazard at {level}", [("target", f"{part.owner}={level}")]
        )
        return _Doubt(part, why, answer)

    def _target_of(self, name: str, standard: Standard) -> int:
        """Return the rank of the target of a hazard or its top gate. Anything else has rank 0."""
        given: Mapping[str, str] = self._draft.option("target") or {}
        names = {name, *(hazard.name for hazard in self._draft.hazards if hazard.gate == name)}
        targets: list[str | int | None] = [given[other] for other in names if other in given]
        if not targets and "" in given and not names.isdisjoint(self._hazards):
            targets = [given[""]]
        if not targets:
            targets = [hazard.target for hazard in self._draft.hazards if hazard.name in names]
        return max((standard.rank(target) or 0 for target in targets if target), default=0)

    def _minimum_of(self, name: str, standard: Standard) -> int:
        """Return the rank that the constraints demand of an element by its name."""
        ranks = (
            standard.rank(constraint.value) or 0
            for constraint in self._draft.constraints
            if constraint.element == name and constraint.relation in _AT_LEAST
            if constraint.against == "level"
            or (constraint.against is None and constraint.value not in self._names)
        )
        return max(ranks, default=0)

    @cached_property
    def _standard(self) -> Standard | None:
        return named_standard(self._draft)

    @cached_property
    def _hazards(self) -> set[str]:
        hazards = self._draft.hazards
        unclaimed = set(top_gates(self._draft.gates)) - {hazard.gate for hazard in hazards}
        return unclaimed | {hazard.name for hazard in hazards}

    @cached_property
    def _logic(self) -> set[str]:
        return self._hazards | set(self._draft.gates)

    @cached_property
    def _names(self) -> set[str]:
        components = {event.rpartition(".")[0] for event in self._events}
        return self._events | components | self._logic

    @cached_property
    def _finder(self) -> NameFinder:
        return NameFinder(self._names)


def _cause(part: UnreadPart) -> str:
    """Return what makes the question's ID. It is asked anew when one more event uses a record."""
    users = sorted(part.bearers) if len(part.bearers) > 1 else []
    return " ".join([part.title, part.owner, part.text, *users])


def _quoted(value: str) -> str:
    text = " ".join(value.split())
    return f"'{text[:_LONGEST_QUOTE]}...'" if len(text) > _LONGEST_QUOTE else f"'{text}'"
