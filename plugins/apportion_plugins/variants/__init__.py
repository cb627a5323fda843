"""Product variants: one allocation for a whole line, and what each variant would need alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from apportion import Result, Study, hookimpl
from apportion.sdk import Analysis, Budget, FailureLogic, Findings, Model, Question, TableShape

SHAPE = TableShape(
    kind="variants",
    columns={
        "Variant": ("Variants", "Product variant", "Product variants", "Variante", "Varianten"),
        "House event": ("House", "House events"),
        "State": ("Value", "Zustand"),
        "Hazard": ("Safety goal", "Failure condition"),
        "Level": ("Target", "ASIL", "DAL", "SIL"),
        "Cut set": (),
    },
    required=("Variant", "House event"),
    beside_hazards="Variant",
)


def _applies(study: Study) -> bool:
    return "variant" in study.settings or any(own.kind == SHAPE.kind for own in study.records)


def _rewrite(study: Study, logic: FailureLogic) -> FailureLogic:
    from apportion_plugins.variants.combining import combined

    return combined(study, logic)


def _split(study: Study) -> Mapping[str, Study]:
    from apportion_plugins.variants.line import each_alone

    return each_alone(study)


def _ask(study: Study, _model: Model) -> Iterable[Question]:
    from apportion_plugins.variants.questions import questions

    return questions(study)


def _find(result: Result, budget: Budget) -> Findings:
    from apportion_plugins.variants.comparing import findings

    return findings(result, budget)


@hookimpl
def register_analyses() -> list[Analysis]:
    description = "one allocation for all product variants, and the cost of each alone"
    return [
        Analysis(
            "variants",
            description,
            _applies,
            _find,
            _rewrite,
            [SHAPE],
            order=1,
            ask=_ask,
            split=_split,
        )
    ]
