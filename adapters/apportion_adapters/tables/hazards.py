"""The hazards table: targets as levels, severity classes, or ISO 26262's S, E and C."""

from __future__ import annotations

import re

from apportion import Hazard, InputError
from apportion.sdk import Draft, Place, some, standards
from apportion_adapters.tables.headers import word_of
from apportion_adapters.tables.table import Row, Table

_ASILS = ("QM", "A", "B", "C", "D")
_RISK = (("s", "severity", 3), ("e", "exposure", 4), ("c", "controllability", 3))


def asil_rank(severity: int, exposure: int, controllability: int) -> int:
    """ISO 26262-3's table: S3, E4 and C3 give D, and each class less gives one ASIL less."""
    classes = (severity, exposure, controllability)
    return max(0, sum(classes) - 6) if all(classes) else 0


def hazard_column_of(table: Table) -> int | None:
    """The column that names the hazard. Beside a name, an ID is a mere label."""
    columns = table.columns("hazard")
    named = [c for c in columns if not word_of(table.titles[c]).endswith("id")] or columns
    return named[0] if len(named) == 1 else table.column("hazard", "gate")


def target_column(table: Table, draft: Draft) -> int | None:
    """The column of levels or severity classes. Its title may name the standard."""
    note_standard(table, table.columns("level"), draft)
    if len({table.label(column) for column in table.columns("level")} - {""}) > 1:
        raise InputError(
            "this has both an ASIL and a DAL column; a study has one standard", table.place
        )
    return table.column("level", "severity")


def note_standard(table: Table, columns: list[int], draft: Draft) -> None:
    """Record the standards that these columns' titles name."""
    for label in filter(None, map(table.label, columns)):
        draft.says_standard(next(s.name for s in standards() if s.label == label), table.place)


def add_target(table: Table, name: str, row: Row, column: int, place: Place, draft: Draft) -> None:
    """Add a hazard's target, if the cell holds one."""
    if text := table.text(row, column, place):
        where = table.cell_place(place, column)
        if column in table.columns("severity") and not any(s.named_in(text) for s in standards()):
            classes = "catastrophic, hazardous, major, minor or no safety effect"
            raise InputError(
                f"unknown severity '{text}'; use {classes}, or S, E and C columns", where
            )
        draft.hazards.append(Hazard(name, text, place=where))


def add_hazards(table: Table, draft: Draft) -> None:
    """Add each hazard's target and top gate."""
    words = [word_of(title) for title in table.titles]
    risk = [words.index(w) for short, long, _ in _RISK for w in (short, long) if w in words]
    risk = risk if len(risk) == len(_RISK) else []
    level, gate, hazard = target_column(table, draft), table.column("gate"), hazard_column_of(table)
    level = None if level in risk else level
    unknown = table.unknown_columns(risk, ("level", "severity", "gate", "event", "cut set"))
    derived: dict[str, tuple[int, Place]] = {}
    stated: dict[str, tuple[str, Place]] = {}
    name, seen = "", set()
    for row, place in table:
        name = table.text(row, hazard, place) or (name if risk else "")
        name = name or table.needed(row, hazard, place)
        if name in seen and unknown and not risk:
            message = f"hazard '{name}' has several rows; if {some(unknown)} hold its events"
            raise InputError(f"{message}, call them Event 1, Event 2, ...", place)
        seen.add(name)
        draft.hazards.append(Hazard(name, None, None, table.text(row, gate, place) or None, place))
        if any(table.text(row, column, place) for column in risk):
            rank = asil_rank(
                *(_class(table, row, c, r, place) for c, r in zip(risk, _RISK, strict=True))
            )
            # A hazard that occurs in several situations takes the highest of their ASILs.
            derived[name] = max(derived.get(name, (rank, place)), (rank, place))
            if text := table.text(row, level, place):
                stated[name] = max(stated.get(name, (text, place)), (text, place), key=_stated_rank)
        elif level is not None:
            add_target(table, name, row, level, place, draft)
    for name, (rank, place) in derived.items():
        text, where = stated.get(name, (f"ASIL {_ASILS[rank]}", place))
        if _stated_rank((text, where)) < rank:
            message = f"hazard '{name}' is stated as {text}, but S, E and C give {_ASILS[rank]}"
            raise InputError(message, where)
        draft.says_standard("asil", place)
        draft.hazards.append(Hazard(name, text, place=where))


def _stated_rank(stated: tuple[str, Place]) -> int:
    rank = next(s for s in standards() if s.name == "asil").rank(stated[0])
    return len(_ASILS) if rank is None else rank  # an unknown level is kept, to be refused later


def _class(table: Table, row: Row, column: int, risk: tuple[str, str, int], place: Place) -> int:
    letter, what, highest = risk
    text = table.needed(row, column, place)
    found = re.fullmatch(rf"{letter}?\s*([0-{highest}])", text, re.IGNORECASE)
    if not found:
        message = f"the {what} is '{text}'; use {letter.upper()}0 to {letter.upper()}{highest}"
        raise InputError(message, table.cell_place(place, column))
    return int(found[1])
