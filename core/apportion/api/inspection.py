"""`inspect`: what was read, and what it was taken for. It needs neither logic nor targets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from apportion.hooks.standards import using
from apportion.reading.gathering import gather
from apportion.reading.loading import PathLike, finished
from apportion.resolve.elements import Elements
from apportion.resolve.logic import Logic, hazards_with_logic, read_logic
from apportion.resolve.missing_logic import NO_LOGIC, has_logic
from apportion.resolve.resolve import caveats_of, stated_standard
from apportion.resolve.targets import standard_of, targets_of
from apportion.result.result import FORMAT_VERSION
from apportion.study.account import TableUse
from apportion.study.descriptions import Description
from apportion.study.draft import Draft
from apportion.study.options import read_options
from apportion.study.records import Hazard
from apportion.study.study import Study
from apportion.support.errors import NOWHERE, ApportionError, InputError, Place
from apportion.support.names import counted, natural
from apportion.support.questions import Question, questions_json


class HazardFacts(NamedTuple):
    """A hazard as it was read. `target` is None if it has none."""

    name: str
    target: str | None
    target_from: str
    logic: str
    description: str
    attributes: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """What the readers made of a study.

    `problems` is what would stop `solve`, and `refused_at` where. Unless `read`, a file was
    refused, and only `tables` is filled, as far as the reading got. `questions` are the open
    ones; their answers have not been tried.
    """

    read: bool = True
    standard: str | None = None
    hazards: Sequence[HazardFacts] = ()
    elements: Mapping[str, Description] = field(default_factory=dict)
    conditions: Mapping[str, str] = field(default_factory=dict)
    tables: Sequence[TableUse] = ()
    warnings: Sequence[str] = ()
    problems: Sequence[str] = ()
    refused_at: Place = NOWHERE
    questions: Sequence[Question] = ()

    def to_json(self) -> dict[str, Any]:
        """The object that --json prints."""
        return {
            "format_version": FORMAT_VERSION,
            **({} if self.read else {"status": "refused"}),
            **questions_json(self.questions),
            "standard": self.standard,
            "hazards": [h._asdict() | {"attributes": dict(h.attributes)} for h in self.hazards],
            "elements": list(self.elements),
            "descriptions": {
                name: {"text": own.text, "attributes": dict(own.attributes)}
                for name, own in self.elements.items()
                if own.text or own.attributes
            },
            "conditions": dict(self.conditions),
            "tables": [table.to_json() for table in self.tables],
            "problems": list(self.problems),
            "warnings": list(self.warnings),
        }


def inspect(*inputs: PathLike | Study, **options: Any) -> Inspection:
    """Look at a study, or at files with the options that `load` takes."""
    if len(inputs) == 1 and isinstance(inputs[0], Study) and not options:
        return _inspected(inputs[0])
    paths = [Path(given) for given in inputs if not isinstance(given, Study)]
    if len(paths) < len(inputs):
        raise InputError("inspect takes either one study, or files with options")
    sources, options, warnings, unread = gather(paths, read_options(options))
    return read_and_inspect(Draft(sources, options, unread), warnings)[1]


def read_and_inspect(draft: Draft, warnings: Sequence[str]) -> tuple[Study | None, Inspection]:
    """The study of a new draft, unless a file is refused, and what was read."""
    try:
        study = finished(draft, warnings)
    except InputError as error:
        return None, Inspection(
            read=False,
            tables=draft.tables,
            warnings=[*warnings, *draft.warnings],
            problems=[str(error)],
            refused_at=error.place,
            questions=error.questions,
        )
    return study, _inspected(study)


def _inspected(study: Study) -> Inspection:
    try:
        model = study.model
    except ApportionError as error:
        with using(stated_standard(study)):
            return _as_far_as_it_goes(study, error)
    levels = model.standard.levels
    targets = {name: (levels[own.rank], str(own.place)) for name, own in model.targets.items()}
    return Inspection(
        standard=model.standard.name,
        hazards=_facts(study, [goal.hazard for goal in model.goals], targets),
        elements={name: study.describe("element", name) for name in model.costs},
        conditions=model.condition_reasons,
        tables=study.tables,
        warnings=model.warnings,
        problems=[] if has_logic(study) else [NO_LOGIC],
        questions=model.questions,
    )


def _as_far_as_it_goes(study: Study, error: ApportionError) -> Inspection:
    """Whatever can be told of a study that does not resolve. Each step may fail on its own."""
    named = {event for gate in study.gates.values() for event in gate.events}
    named = named.union(*(events for hazard in study.hazards for events in hazard.cut_sets or ()))
    logic = Logic(list(study.hazards), list(named), [], {})
    with suppress(ApportionError):
        logic = logic._replace(hazards=hazards_with_logic(study))
        logic = read_logic(study)
    warnings = [*caveats_of(study, logic), *study.warnings, *logic.warnings]
    name, elements = None, logic.events
    targets = {h.name: (str(h.target), str(h.place)) for h in study.hazards if h.target is not None}
    with suppress(ApportionError):
        standard = standard_of(study, logic.hazards)
        name = standard.name
        with suppress(ApportionError):
            elements = list(Elements(study, standard, logic, warnings).element_of.values())
        for hazard, own in targets_of(study, standard, logic.hazards, warnings).items():
            targets[hazard] = standard.levels[own.rank], str(own.place)
    questions = getattr(error, "questions", study.unanswered(study.questions))
    warnings += (str(question) for question in questions if not question.blocks)
    return Inspection(
        standard=name,
        hazards=_facts(study, logic.hazards, targets),
        elements={own: study.describe("element", own) for own in sorted(elements, key=natural)},
        conditions={event: kind.reason for event, kind in logic.conditions.items()},
        tables=study.tables,
        warnings=list(dict.fromkeys(warnings)),
        problems=[str(error)],
        refused_at=getattr(error, "place", NOWHERE),
        questions=questions,
    )


def _facts(
    study: Study, hazards: Sequence[Hazard], targets: Mapping[str, tuple[str, str]]
) -> list[HazardFacts]:
    records: dict[str, list[Hazard]] = {}
    for hazard in hazards:
        records.setdefault(hazard.name, []).append(hazard)
    found = []
    for name, own in records.items():
        tops = [hazard.gate for hazard in own if hazard.gate is not None]
        listed = sum(len(hazard.cut_sets or ()) for hazard in own)
        parts = [f"the tree under {top}" for top in tops] + [counted(listed, "cut set")] * bool(
            listed
        )
        target, source = targets.get(name, (None, ""))
        described = study.describe("hazard", name)
        text = described.text or next((study.describe("gate", top).text for top in tops), "")
        found.append(
            HazardFacts(name, target, source, ", ".join(parts), text, described.attributes)
        )
    return found
