"""Functions with their items: FDALs and IDALs, or requirements and components, allocated as one."""

from __future__ import annotations

from collections.abc import Iterable

from apportion import Constraint, Result, Study, hookimpl
from apportion.sdk import Analysis, Budget, FailureLogic, Findings, Model, TableShape

SHAPE = TableShape(
    kind="implementation",
    columns={
        "Function": ("Functions", "Function ID", "Requirement", "Funktion", "Fonction"),
        "Item": ("Items", "Item ID", "Component", "Element", "Komponente", "Composant"),
    },
    required=("Function", "Item"),
    key="Function",
    new_events="Item",
)


def _applies(study: Study) -> bool:
    return any(record.kind == SHAPE.kind for record in study.records)


def _rewrite(study: Study, logic: FailureLogic) -> FailureLogic:
    from apportion_plugins.implementation.expanding import expanded

    return expanded(study, logic)


def _constrain(study: Study, model: Model) -> Iterable[Constraint]:
    from apportion_plugins.implementation.inheriting import item_constraints

    return item_constraints(study, model)


def _find(result: Result, _budget: Budget) -> Findings:
    from apportion_plugins.implementation.levels import findings

    return findings(result)


@hookimpl
def register_analyses() -> list[Analysis]:
    description = "levels for functions and for the items that implement them"
    return [
        Analysis(
            "implementation",
            description,
            _applies,
            _find,
            _rewrite,
            [SHAPE],
            order=2,
            constrain=_constrain,
        )
    ]
