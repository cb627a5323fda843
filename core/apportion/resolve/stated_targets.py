"""What a study says of a hazard beside its target: its severity, and what was decomposed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from apportion.study.model import Target
from apportion.study.standard import Standard
from apportion.study.study import Study
from apportion.support.errors import Place

# The attributes under which readers keep what a hazard's one target cannot say.
_SEVERITY = "Severity class"
DECOMPOSED = "Decomposed target"  # such as B(D), on a row that is not the hazard's highest


def strictest_ranks(
    study: Study, standard: Standard, targets: Mapping[str, Target]
) -> dict[str, int]:
    """Return each hazard's rank as it would be with nothing decomposed, overridden or lowered."""
    ranks = {name: max(target.rank, target.stated or 0) for name, target in targets.items()}
    for name, level, _ in (*levels_in_input(study), *overriding_levels(study, targets)):
        if name in ranks:
            ranks[name] = max(ranks[name], rank_in_brackets(level, standard) or 0)
    for name in ranks:
        ranks[name] = max([ranks[name], *severity_classes(study, standard, name).values()])
    return ranks


def levels_in_input(study: Study) -> Iterator[tuple[str, str, Place]]:
    """Yield each hazard with each target that the input writes for it, and the place."""
    for hazard in study.hazards:
        if hazard.target is not None:
            yield hazard.name, str(hazard.target), hazard.place
    for _, cells, place in study.records:
        if cells.get("Hazard") and cells.get("Level"):
            yield cells["Hazard"], cells["Level"], place
    for described in study.descriptions:
        if described.subject == "hazard" and DECOMPOSED in described.attributes:
            for level in described.attributes[DECOMPOSED].split("; "):
                yield described.name, level, described.place


def overriding_levels(
    study: Study, targets: Mapping[str, Target]
) -> Iterator[tuple[str, str, Place]]:
    """Yield each hazard that an option gives a target, with that as written and the place."""
    for name, target in targets.items():
        level = study.targets.get(name, study.targets.get(""))
        if level is not None:
            yield name, str(level), target.place


def rank_in_brackets(level: str, standard: Standard) -> int | None:
    """Return the rank that was decomposed, which is that of D in B(D)."""
    parts = re.fullmatch(r".+?\s*\((.+)\)", level.strip())
    return standard.rank(parts[1]) if parts else None


def severity_classes(study: Study, standard: Standard, hazard: str) -> dict[str, int]:
    """Return the severity classes that stand beside a hazard's target, each with its rank."""
    stated = study.describe("hazard", hazard).attributes.get(_SEVERITY, "").split("; ")
    ranks = {severity: standard.rank(severity) for severity in stated}
    return {severity: rank for severity, rank in ranks.items() if rank is not None}
