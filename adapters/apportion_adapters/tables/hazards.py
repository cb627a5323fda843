"""The hazards table: targets as levels, severity classes, or the classes of a risk graph."""

from __future__ import annotations

import re

from apportion import Hazard, InputError
from apportion.sdk import Draft, Place, RiskFactor, Standard, some, standards
from apportion_adapters.tables.headers import risk_columns, standard_in, word_of
from apportion_adapters.tables.table import Row, Table


def hazard_column_of(table: Table) -> int | None:
    """The column that names the hazard. Beside a name, an ID is a mere label."""
    columns = table.columns("hazard")
    named = [c for c in columns if not word_of(table.titles[c]).endswith("id")] or columns
    return named[0] if len(named) == 1 else table.column("hazard", "gate")


def target_column(table: Table, draft: Draft) -> int | None:
    """The column of levels or severity classes. Its title may name the standard."""
    note_standard(table, table.columns("level"), draft)
    named = (standard_in(table.titles[column]) for column in table.columns("level"))
    if len(labels := sorted({own.label for own in named if own})) > 1:
        message = f"this has columns for both {' and '.join(labels)}; a study has one standard"
        raise InputError(message, table.place)
    return table.column("level", "severity")


def note_standard(table: Table, columns: list[int], draft: Draft) -> None:
    """Record the standards that these columns' titles name."""
    for column in columns:
        if standard := standard_in(table.titles[column]):
            draft.says_standard(standard.name, table.place)


def add_target(table: Table, name: str, row: Row, column: int, place: Place, draft: Draft) -> None:
    """Add a hazard's target, if the cell holds one."""
    if text := table.text(row, column, place):
        where = table.cell_place(place, column)
        if column in table.columns("severity") and not any(s.named_in(text) for s in standards()):
            classes = ", ".join(name for own in standards() for name in own.classes)
            raise InputError(
                f"unknown severity '{text}'; use {classes}, or a column for each risk class", where
            )
        draft.hazards.append(Hazard(name, text, place=where))


def add_hazards(table: Table, draft: Draft) -> None:
    """Add each hazard's target and top gate."""
    standard, risk = risk_columns(table.titles) or (None, [])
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
        if standard and standard.risk_graph and any(table.text(row, c, place) for c in risk):
            factors = zip(risk, standard.risk_graph.factors, strict=True)
            rank = standard.risk_graph.rank([_class(table, row, c, f, place) for c, f in factors])
            # A hazard that occurs in several situations takes the highest of their levels.
            derived[name] = max(derived.get(name, (rank, place)), (rank, place))
            text = table.text(row, level, place)
            if text and (
                name not in stated or _rank(standard, text) > _rank(standard, stated[name][0])
            ):
                stated[name] = text, place
        elif level is not None:
            add_target(table, name, row, level, place, draft)
    for name, (rank, place) in derived.items():
        assert standard
        text, where = stated.get(name, (standard.labelled(standard.levels[rank]), place))
        if _rank(standard, text) < rank:
            message = f"hazard '{name}' is stated as {text}, but S, E and C give"
            raise InputError(f"{message} {standard.levels[rank]}", where)
        draft.says_standard(standard.name, place)
        draft.hazards.append(Hazard(name, text, place=where))


def _rank(standard: Standard, text: str) -> int:
    rank = standard.rank(text)
    return len(standard.levels) if rank is None else rank  # kept, to be refused later


def _class(table: Table, row: Row, column: int, factor: RiskFactor, place: Place) -> int:
    letter, what, highest = factor
    text = table.needed(row, column, place)
    found = re.fullmatch(rf"{letter}?\s*([0-{highest}])", text, re.IGNORECASE)
    if not found:
        message = f"the {what} is '{text}'; use {letter}0 to {letter}{highest}"
        raise InputError(message, table.cell_place(place, column))
    return int(found[1])
