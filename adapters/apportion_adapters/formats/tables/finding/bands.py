"""Tables that stand side by side under one row of titles."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from apportion_adapters.formats.tables.recognising.by_header import (
    COMMON,
    RESEMBLES,
    kind_by_header,
    vocabulary,
)
from apportion_adapters.helpers.cell_text import Row

_KEYS = {"hazard", "gate", "element", "event", "component", "group"}


def bands(titles: Row, rows: Sequence[Row]) -> list[range]:
    """Return the columns of each table. An empty column within one table is only a spacer."""
    whole = [range(max([len(titles), *map(len, rows)]))]
    starts = [column for column, title in enumerate(titles) if title == titles[0]]
    repeats = [titles[start : start + starts[-1] // (len(starts) - 1)] for start in starts[1:]]
    is_hazard = vocabulary().fields_of(titles[:1]) == ["hazard"]
    if is_hazard and repeats and all(len(r) > 1 and r == titles[: len(r)] for r in repeats):
        return list(map(range, starts, [*starts[1:], whole[0].stop]))  # one header, several times
    if "" not in titles[1:]:
        return whole

    def is_filled(column: int) -> bool:
        return any(column < len(row) and row[column] for row in (titles, *rows))

    runs = (list(run) for filled, run in groupby(whole[0], is_filled) if filled)
    parts = [range(run[0], run[-1] + 1) for run in runs]
    headers = [titles[part.start : part.stop] for part in parts]
    if len(parts) < 2 or any(sum(map(bool, header)) < 2 for header in headers):
        return whole
    keys = [_KEYS.intersection(vocabulary().fields_of(header)) for header in headers]
    kinds = [kind_by_header(header) for header in headers]
    are_tables = all(kind not in ("", COMMON) and not kind.startswith(RESEMBLES) for kind in kinds)
    share_a_key = all(key & keys[0] for key in keys)
    lists_lack_hazards = any(
        k == "cut sets" and "hazard" not in f for k, f in zip(kinds, keys, strict=True)
    )
    return parts if share_a_key or (are_tables and not lists_lack_hazards) else whole


def within(row: Row, band: range) -> Row:
    """Return a row with the cells of other bands blank, so that each column keeps its letter."""
    return [""] * band.start + row[band.start : band.stop]
