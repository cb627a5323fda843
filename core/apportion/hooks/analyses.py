"""What a plugin supplies to add an analysis: its tables, its rewriting and its findings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from apportion.result.findings import Findings
from apportion.result.result import Result
from apportion.study.model import Model
from apportion.study.records import Constraint, Gate, Hazard
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.budget import Budget
from apportion.support.questions import Question


@dataclass(frozen=True, kw_only=True)
class TableShape:
    """A table whose rows become `Record`s of this `kind`.

    columns    each title, with its other spellings
    required   the titles that its header must have
    key        where those titles are common: the one that must hold events or components
    new_events the title under which it names events that the logic may not have. Here and
               under `key`, a record has ";" between several names
    beside_hazards  a title that may also stand in a table of hazards or cut sets. Each row there
               then gives a record with that cell, "Hazard", "Level" and "Cut set", an event a line.
               Once a hazard has such a record, each of its other targets gives one with "all"
    """

    kind: str
    columns: Mapping[str, Sequence[str]]
    required: Sequence[str]
    key: str = ""
    new_events: str = ""
    beside_hazards: str = ""


class FailureLogic(NamedTuple):
    """Hazards that each have cut sets or a gate, and a labelled target where that is known.

    `events` stay in the study even if no hazard names them. Conditions are still among them.
    """

    hazards: Sequence[Hazard]
    gates: Mapping[str, Gate]
    events: Sequence[str]
    standard: Standard | None
    caveats: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Analysis:
    """Something more that is worked out for the studies that it `applies` to.

    `rewrite` changes the logic before anything is solved or checked; a lower `order` goes first.
    A hazard that it gives another target than the others of its name needs a name of its own.
    `ask` gives its questions about a resolved study. `attributes` are the titles, each with its
    other spellings, of the columns beside elements that it reads through `Study.describe`.
    `constrain` gives the constraints that follow from its rule, which every allocation must meet.
    `split` gives a study for each product variant alone, by its name, for `resolved_hazards`.
    """

    name: str
    description: str
    applies: Callable[[Study], bool]
    find: Callable[[Result, Budget], Findings]
    rewrite: Callable[[Study, FailureLogic], FailureLogic] | None = None
    tables: Sequence[TableShape] = field(default=())
    order: int = 0
    ask: Callable[[Study, Model], Iterable[Question]] | None = None
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    constrain: Callable[[Study, Model], Iterable[Constraint]] | None = None
    split: Callable[[Study], Mapping[str, Study]] | None = None
