"""A study as its author states it: hazards, their failure logic, costs and constraints."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

from apportion.study.account import TableUse
from apportion.study.descriptions import Description, Header, Subject, by_name
from apportion.study.model import Model
from apportion.study.options import OPTIONS
from apportion.study.records import (
    Assignment,
    Constraint,
    Element,
    Gate,
    Group,
    Hazard,
    Hosting,
    Kind,
    Level,
    Number,
    Override,
    Record,
    Review,
)
from apportion.study.standard import Standard
from apportion.support.errors import InputError, Place
from apportion.support.frozen import frozen
from apportion.support.questions import Question, distinct
from apportion.support.source import Source


class Origin(NamedTuple):
    """The files and options that a study was loaded from."""

    sources: tuple[Source, ...]
    options: Mapping[str, Any]
    baseline: Source | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """Everything that an allocation depends on. `apportion.load` builds one from files.

    A study keeps its own copy of what it is given, and cannot be changed afterwards.
    `dataclasses.replace` makes a new one.

    `standard` is the name of an installed standard, or a `Standard` itself.
    `targets` overrides the hazards' own; its key "" serves every hazard that no other key names.
    `records` are for the analyses of plugins, which may rewrite the logic by them.
    With `members` at 3, a cut set needs an independent triple for any level to be lowered.
    `own_costs` overrides what elements cost, each with a text such as "0,10,-,40,50".
    `independent` holds groups stated to be independent, which must not contradict `dependencies`.
    `settings` holds defaults for `solve`. `caveats` are warnings that every output must carry.
    `descriptions` and `header` are for people; read the former through `describe`. But elements
    with one value of an attribute that `coupled` names are not independent.
    `tables` records how the files were read, and `overrides` where each of `targets` was stored.
    `stored_options` has the row of each option that a table of settings holds, under a key such as
    "variant", or "probability Loss" for one entry.
    `questions` are what the readers did not understand. `accept` has the ID of each question that
    the user has accepted, with the reason. With `strict`, a command fails while one is open.
    Each text of `same_level` names elements, with ";" between them, that get one level.
    """

    hazards: Sequence[Hazard]
    standard: str | Standard | None = None
    gates: Mapping[str, Gate] = field(default_factory=dict)
    elements: Sequence[Element] = ()
    constraints: Sequence[Constraint] = ()
    dependencies: Sequence[Group] = ()
    independent: Sequence[Group] = ()
    targets: Mapping[str, Level] = field(default_factory=dict)
    costs: str | Sequence[Number] | None = None
    by: str = "event"
    cost_per: str = "element"
    count_modes: bool = False
    dal_rule: str | None = None
    max_order: int | None = None
    baseline: Sequence[Assignment] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    caveats: Sequence[str] = ()
    kinds: Sequence[Kind] = ()
    hosts: Sequence[Hosting] = ()
    register: Sequence[Review] = ()
    coupled: Sequence[str] = ()
    descriptions: Sequence[Description] = ()
    tables: Sequence[TableUse] = field(default=(), repr=False)
    overrides: Mapping[str, Override] = field(default_factory=dict, repr=False)
    stored_options: Mapping[str, Place] = field(default_factory=dict, repr=False)
    header: Header = field(default_factory=Header)
    records: Sequence[Record] = ()
    members: int | None = None
    own_costs: Mapping[str, str] = field(default_factory=dict)
    questions: Sequence[Question] = ()
    accept: Mapping[str, str] = field(default_factory=dict)
    strict: bool | None = None
    same_level: Sequence[str] = ()
    # How long it took to read the files, and so how long it will take to try an answer.
    reading_seconds: float = field(default=0.0, init=False, repr=False)
    # Not an argument, so that a changed copy of a study does not claim the original's files.
    origin: Origin | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        for own in fields(self):
            object.__setattr__(self, own.name, frozen(getattr(self, own.name)))

    def describe(self, subject: Subject, name: str) -> Description:
        """All that is said about one event, component, gate or hazard. It may be empty.

        The copy of a gate or hazard that an analysis calls "name [remark]" is described as "name".
        """
        original = name.partition(" [")[0] if subject in ("gate", "hazard") else name
        found = self._described.get((subject, name)) or self._described.get((subject, original))
        return found or Description(subject, name)

    def unanswered(self, questions: Iterable[Question]) -> list[Question]:
        """Return those of these questions that the user has not accepted, each once."""
        return [question for question in distinct(questions) if question.id not in self.accept]

    @property
    def options(self) -> dict[str, Any]:
        """The options that have a value, under the names that `load` takes."""
        found = {**self.settings, **self.header._asdict(), "target": self.targets}
        found |= {o.name: getattr(self, o.name) for o in OPTIONS if o.stage == "study"}
        return {name: value for name, value in found.items() if value not in (None, "", {}, [], ())}

    @cached_property
    def _described(self) -> dict[tuple[str, str], Description]:
        return by_name(self.descriptions)

    @cached_property
    def model(self) -> Model:
        """The study with every name and level resolved. Raises InputError where it is unclear."""
        from apportion.resolve.resolve import resolve

        try:
            return resolve(self)
        except InputError as error:
            error.add_questions(self.unanswered(self.questions))
            raise
