"""The Hazards tables that format version 1 wrote beside a table of variants.

Such a table gives each hazard its highest target, though that may hold in some variants only. In
any other table, a target with no variant holds in all.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion_adapters.formats.tables.kinds import hazards, settings
from apportion_adapters.formats.tables.table import Table

_HAZARD_TITLES = re.compile(r"Hazard\|(Description\|)?[^|]+\|Gate(\|(?!Description).*)?")
_VARIANT_TITLES = ("Variant", "House event", "State", "Hazard", "Level", "Cut set")
_FILES_IN_EVIDENCE = ("hazards.csv", "variants.csv", "settings.csv")


def summed_up_hazards(table: Table, tables: Sequence[Table]) -> set[str]:
    """Return the hazards whose targets in this table only sum up those of their variants."""
    if table.kind != hazards.KIND.name or not _HAZARD_TITLES.fullmatch("|".join(table.titles)):
        return set()
    if table.place.sheet.startswith("Hazards"):
        beside = [other for other in tables if other.place.file == table.place.file]
    elif table.place.file in _FILES_IN_EVIDENCE:
        beside = [other for other in tables if other.place.file in _FILES_IN_EVIDENCE]
    else:
        return set()
    if not any(map(settings.is_of_version_1, beside)):
        return set()
    names: set[str] = set()
    for other in beside:
        titles = [title for title in other.titles if title in _VARIANT_TITLES]
        is_as_written = titles == [title for title in _VARIANT_TITLES if title in titles]
        if other.kind == "variants" and is_as_written and "Hazard" in titles:
            names.update(other.filled(other.titles.index("Hazard")))
    return names
