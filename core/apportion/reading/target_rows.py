"""Joining all rows that give a hazard a target, from whatever table or format.

A hazard has one target, its highest. What the other rows add must not be lost with them: a row that
names no product variant holds in all, and one such as B(D) tells of a stricter limit.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from apportion.hooks.registry import analyses
from apportion.resolve.levels import standard_named_in
from apportion.resolve.stated_targets import DECOMPOSED, rank_in_brackets
from apportion.study.descriptions import Description
from apportion.study.draft import Draft
from apportion.study.gates import top_gates
from apportion.study.records import Hazard, Record
from apportion.study.standard import Standard


def join_target_rows(draft: Draft, standard: Standard | None) -> None:
    """State what follows from all of a hazard's rows together."""
    statements = [hazard for hazard in draft.hazards if hazard.target is not None]
    for shape in (shape for analysis in analyses() for shape in analysis.tables):
        if shape.beside_hazards:
            draft.records += _rows_for_all(draft, statements, shape.kind, shape.beside_hazards)
    in_records = _targets_in_records(draft)
    for hazard in (*statements, *in_records):
        standard = standard or standard_named_in(hazard.target)
    if standard is None:  # no levels can be compared, and the model asks for the standard
        return
    _note_decomposed(draft, statements, standard)
    _keep_highest(draft, in_records, standard)


def _rows_for_all(draft: Draft, statements: list[Hazard], kind: str, title: str) -> list[Record]:
    """Return a record for each target that stands in a row with no cell under `title`.

    Only a hazard that has other records needs them. Any other holds everywhere as it is.
    """
    records = [record for record in draft.records if record.kind == kind]
    hazards = {record.cells.get("Hazard") for record in records}
    rows = {(record.cells.get("Hazard"), record.place.at(record.place.line)) for record in records}
    for_all: dict[object, Record] = {}
    for hazard in (*statements, *draft.row_targets):
        name, place = hazard.name, hazard.place.at(hazard.place.line)
        if name in hazards and (name, place) not in rows and hazard not in draft.summed_targets:
            cells = {title: "all", "Hazard": name, "Level": str(hazard.target)}
            for_all.setdefault((name, hazard.target), Record(kind, cells, place))
    return list(for_all.values())


def _targets_in_records(draft: Draft) -> list[Hazard]:
    """Return the targets that records give. A hazard that is unknown is refused by their plugin."""
    if not draft.records:
        return []
    known = {hazard.name for hazard in draft.hazards} | {*top_gates(draft.gates)}
    return [
        Hazard(cells["Hazard"], cells["Level"], place=place)
        for _, cells, place in draft.records
        if cells.get("Hazard") in known and cells.get("Level")
    ]


def _note_decomposed(draft: Draft, statements: Sequence[Hazard], standard: Standard) -> None:
    """Keep, as an attribute, each decomposed target that the hazard's own would hide."""
    highest = _highest(statements, standard)
    in_records = {(cells.get("Hazard"), cells.get("Level")) for _, cells, _ in draft.records}
    for hazard in (*statements, *draft.row_targets):
        level, kept = str(hazard.target), highest.get(hazard.name)
        if kept is None or (hazard.name, level) in in_records:
            continue
        if (rank_in_brackets(level, standard) or 0) > max(_strictness(kept, standard)):
            attributes = {DECOMPOSED: level}
            described = Description("hazard", hazard.name, "", attributes, hazard.place)
            draft.descriptions.append(described)


def _keep_highest(draft: Draft, in_records: Sequence[Hazard], standard: Standard) -> None:
    """Leave each hazard that has targets in records with one target. The records have them all."""
    names = {hazard.name for hazard in in_records}
    statements = [hazard for hazard in draft.hazards if hazard.name in names]
    highest = _highest([*statements, *in_records], standard)
    for position, hazard in enumerate(draft.hazards):
        is_ranked = hazard.target is not None and standard.rank(hazard.target) is not None
        if hazard.name in highest and is_ranked:
            draft.hazards[position] = hazard._replace(target=None)
    draft.hazards += (Hazard(h.name, h.target, place=h.place) for h in highest.values())


def _highest(hazards: Iterable[Hazard], standard: Standard) -> dict[str, Hazard]:
    """Return the first statement with each hazard's highest target. No unknown level counts."""
    highest: dict[str, Hazard] = {}
    for hazard in hazards:
        if hazard.target is not None and standard.rank(hazard.target) is not None:
            before = highest.setdefault(hazard.name, hazard)
            if _strictness(hazard, standard) > _strictness(before, standard):
                highest[hazard.name] = hazard
    return highest


def _strictness(hazard: Hazard, standard: Standard) -> tuple[int, int]:
    """Return the rank of a target, and the rank that it was decomposed from."""
    rank = standard.rank(hazard.target or 0) or 0
    return rank, rank_in_brackets(str(hazard.target), standard) or 0
