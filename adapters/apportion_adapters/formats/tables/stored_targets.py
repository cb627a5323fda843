"""Where a stored study keeps its targets, so that each row reads back as it was meant.

A level in the Hazards table holds in every product variant. A hazard whose target does not, has
`BY_VARIANT` there, and its levels in the plugin's table. What --target overrides stays as stated.
"""

from __future__ import annotations

from collections.abc import Sequence

from apportion import Study
from apportion.sdk import Record

BY_VARIANT = "by variant"
"""Stands for a hazard's level where the table of variants has its levels."""
EVERYWHERE = "all"
"""Stands for the variant in a row that holds in all."""
SUMS_UP = "in format version 1, its levels only sum up those of the table of variants"
"""The reason on record for a Hazards table that was stored before there was `BY_VARIANT`."""


class StoredTargets:
    """What to write of the targets of a study. What came from the file `kept` is there already.

    cells    each hazard's cell in the Hazards table
    records  the records of plugins, less those that such a cell says again
    overrides_are_cells  whether --target only fills gaps, and so can be stored in those cells
    """

    def __init__(self, study: Study, kept: str | None) -> None:
        self._standard = study.model.standard
        rows_of: dict[str, list[Record]] = {}
        for record in study.records:
            if hazard_name := record.cells.get("Hazard"):
                rows_of.setdefault(hazard_name, []).append(record)
        stated = [hazard for hazard in study.hazards if hazard.target is not None]
        # Of several that are stated, the strictest comes last, and so stays.
        stated.sort(key=lambda hazard: (self._rank(hazard.target), self._whole(hazard.target)))
        self.cells = {hazard.name: self._written(hazard.target) for hazard in stated}

        overrides = {
            name: study.targets.get(name, study.targets.get(""))
            for name in study.model.targets
            if study.targets.keys() & {name, ""}
        }
        self.overrides_are_cells = not kept and overrides.keys().isdisjoint({*self.cells, *rows_of})
        if self.overrides_are_cells:
            self.cells |= {name: self._written(level) for name, level in overrides.items()}

        changed: dict[int, Record | None] = {}
        for name in rows_of.keys() & self.cells.keys():
            changed |= self._settle(name, rows_of[name], may_drop_rows=not kept)
        records = (changed.get(id(record), record) for record in study.records)
        self.records = [record for record in records if record is not None]

        is_old_form = any(t.why == SUMS_UP and t.place.file == kept for t in study.tables)
        self.needs_version_2 = bool(rows_of) and not is_old_form

    def _settle(
        self, name: str, rows: Sequence[Record], *, may_drop_rows: bool
    ) -> dict[int, Record | None]:
        """Decide on a hazard's cell. Return, by identity, its rows that change or go."""
        level, rank = self.cells[name], self._rank(self.cells[name])
        of_whole_hazard = [row for row in rows if not row.cells.get("Cut set")]
        if all(self._rank(row.cells.get("Level")) < rank for row in rows):
            # No row accounts for the target. It holds wherever the hazard does.
            if not of_whole_hazard:
                return {}
            self.cells[name] = BY_VARIANT
            return {
                id(row): row._replace(cells={**row.cells, "Level": level})
                for row in rows
                if row.cells.get("Level") or not row.cells.get("Cut set")
            }
        said_again = [
            row
            for row in of_whole_hazard
            if row.cells.get("Variant", "").casefold() in ("", EVERYWHERE)
            and not row.cells.get("House event")
            and row.cells.get("Level")
            and self._written(row.cells["Level"]) == level
        ]
        if said_again and may_drop_rows:
            return dict.fromkeys(map(id, said_again))
        self.cells[name] = BY_VARIANT
        return {}

    def _rank(self, level: str | int | None) -> int:
        """Return a level's rank. No level at all is below every rank."""
        rank = None if level is None else self._standard.rank(level)
        return -1 if rank is None else rank

    def _whole(self, level: str | int | None) -> int:
        """Return the rank in the brackets of a level such as B(D), or else its own."""
        in_brackets = str(level).partition("(")[2].removesuffix(")")
        return max(self._rank(level), self._rank(in_brackets.strip()))

    def _written(self, level: str | int | None) -> str:
        """Return a level as the standard spells it, with what it was decomposed from."""
        levels, rank, whole = self._standard.levels, self._rank(level), self._whole(level)
        return f"{levels[rank]}({levels[whole]})" if whole > rank else levels[rank]
