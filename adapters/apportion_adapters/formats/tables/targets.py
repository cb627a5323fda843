"""The target in a row: a level, a severity class, or the classes of a risk graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from apportion import Description, InputError
from apportion.sdk import Draft, Place, RiskFactor, Standard, shell_word, standards
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.levels import class_in, level_in
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import nearest_title, standard_in, word_of
from apportion_adapters.helpers.cell_text import UNMARKED, Row, for_people

_UNKNOWN = 1000  # the rank of what is no level, so that it is kept, and refused by name later


class Stated(NamedTuple):
    """A level as a row states it, and its rank."""

    rank: int
    level: str
    place: Place

    @property
    def is_ranked(self) -> bool:
        """Whether the level is known, so that it can be compared with others."""
        return self.rank != _UNKNOWN


def note_standard(table: Table, columns: Iterable[int], draft: Draft) -> list[Standard]:
    """Record the standards that these columns' titles name, and return them."""
    titles = [own[column] for column in columns for own in (table.titles, table.read_as)]
    named = list(dict.fromkeys(filter(None, map(standard_in, titles))))
    for standard in named:
        draft.says_standard(standard.name, table.place)
    return named


def risk_columns(table: Table) -> tuple[Standard, list[list[int]]] | None:
    """The standard whose risk graph has columns here for each factor, and those columns.

    A column is known by its title, or by cells such as "S3" whatever its title.
    """
    for standard in standards():
        factors = standard.risk_graph.factors if standard.risk_graph else ()
        found = []
        for factor in factors:
            if not (columns := [c for c in table.unused() if _holds(table, c, factor)]):
                break
            found.append(columns)
        if factors and len(found) == len(factors):
            return standard, found
    return None


def _holds(table: Table, column: int, factor: RiskFactor) -> bool:
    title, role = table.read_as[column], table.roles[column]
    is_titled = role == factor.name or word_of(title) in (factor.name, word_of(factor.letter))
    if not is_titled and role not in (
        "",
        "severity",
        "probability",
        "rate",
        "category",
        "attribute",
    ):
        return False
    cells = table.filled(column)
    is_titled = is_titled or (not role and bool(nearest_title(title, [factor.name])))
    if is_titled:
        has_class = any(class_in(cell, factor) is not None for cell in cells)
        return has_class or (not cells and not table.columns("member"))
    lettered = [c for c in cells if c[0] == factor.letter and class_in(c, factor) is not None]
    return role != "attribute" and 2 * len(lettered) > len(cells)


class TargetColumns:
    """The columns of a table that give targets. `of` reads one row."""

    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context = table, context
        levels = table.columns("level")
        self._levels = [column for column in levels if column in table.chosen] or levels
        named = note_standard(table, self._levels, context.draft)
        if len(named) > 1:
            labels = " and ".join(standard.label for standard in named)
            remedy = f"leave one out, as with {table.option(self._levels[-1], 'skip')}"
            message = f"this has columns for both {labels}; a study has one standard, so {remedy}"
            raise InputError(message, table.place)
        risk = risk_columns(table)
        self._risk = risk if risk and named in ([], [risk[0]]) else None
        self.standard = next(iter(named), None) or (risk and risk[0]) or context.standard
        classes = [column for columns in self._risk[1] for column in columns] if self._risk else []
        self._severities = [] if self._risk else table.columns("severity")
        self.columns = [*self._levels, *self._severities, *classes]
        for column in self.columns:
            table.use(column, "target" if column in self._levels else "class, which gives a target")
        for column in set(levels) - set(self._levels):
            table.use(column, "", "--column chooses another")

    def of(self, row: Row, place: Place, hazard: str) -> Stated | None:
        """A row's target, checked against whatever else in the row gives one."""
        if not any(row[column] for column in self.columns):
            return None
        stated = self._agreed(row, place, hazard, self._levels)
        if self._risk:
            return self._with_risk(row, place, hazard, stated, *self._risk)
        if stated is None:
            return self._agreed(row, place, hazard, self._severities)
        standard = self._standard_of(stated.level)
        for column in self._severities:
            if standard and (severity := level_in(row[column], standard)):
                self._warn_if_below(hazard, stated, severity, standard)
        return stated

    def _warn_if_below(
        self, hazard: str, stated: Stated, severity: str, standard: Standard
    ) -> None:
        asked = standard.rank(severity) or 0
        if standard.named_in(severity) and asked > stated.rank:
            message = (
                f"hazard '{hazard}' is {severity.casefold()}, which asks for "
                f"{standard.labelled(standard.levels[asked])}, but its target is {stated.level}; "
                "unless that is justified, levels are too low"
            )
            draft, kept = self._context.draft, {"Severity class": severity}
            draft.caveats.append(stated.place.says(message))
            draft.descriptions.append(Description("hazard", hazard, "", kept, stated.place))

    def _standard_of(self, text: str) -> Standard | None:
        named = (s for s in standards() if (part := level_in(text, s)) and s.named_in(part))
        return self.standard or next(named, None)

    def _agreed(self, row: Row, place: Place, hazard: str, columns: list[int]) -> Stated | None:
        """The level in these columns. Two that disagree are an error."""
        table = self._table
        found = {c: self._stated(row, place, c) for c in columns if table.text(row, c, place)}
        highest = max(found, key=lambda column: found[column].rank, default=None)
        for column, own in found.items():
            if (
                highest is not None
                and own.rank < found[highest].rank < _UNKNOWN
                and not self._context.is_overridden(hazard)
            ):
                raise InputError(
                    f"hazard '{hazard}' is at {own.level} under {table.quoted(column)}, but at "
                    f"{found[highest].level} under {table.quoted(highest)}; say which counts, as "
                    f"with {table.option(column, 'skip')}",
                    place,
                )
        return None if highest is None else found[highest]

    def _stated(self, row: Row, place: Place, column: int) -> Stated:
        table, cell = self._table, row[column]
        where, standard = table.cell_place(place, column), self._standard_of(cell)
        level = (standard and level_in(cell, standard)) or for_people(cell)
        if column in self._severities and not any(own.named_in(level) for own in standards()):
            classes = [
                next(n for n, r in own.classes.items() if r == rank)
                for own in standards()
                for rank in sorted({*own.classes.values()})
            ]
            raise InputError(
                f"unknown severity '{level}'; use {', '.join(classes)}. Risk classes need a column "
                f"each. If it gives no target, give {table.option(column, 'attribute')}",
                where,
            )
        rank = standard.rank(level) if standard else None
        return Stated(_UNKNOWN if rank is None else rank, level, where)

    def _with_risk(
        self,
        row: Row,
        place: Place,
        hazard: str,
        stated: Stated | None,
        standard: Standard,
        columns: list[list[int]],
    ) -> Stated | None:
        graph = standard.risk_graph
        if not graph or all(row[c] in UNMARKED - {"0"} for own in columns for c in own):
            return stated
        found = [
            self._class(row, place, own, f) for own, f in zip(columns, graph.factors, strict=True)
        ]
        # A missing class counts as the highest, which settles it only if the result is the lowest.
        classes = [f.highest if c is None else c for c, f in zip(found, graph.factors, strict=True)]
        rank = graph.rank(classes)
        if None in found and rank:
            if stated:
                return stated
            raise self._bad_class(
                row, place, columns[found.index(None)][0], graph.factors[found.index(None)]
            )
        self._context.draft.says_standard(standard.name, place)
        written = ", ".join(
            f"{f.letter}{c}" for f, c in zip(graph.factors, found, strict=True) if c is not None
        )
        derived = Stated(
            rank, standard.labelled(standard.levels[rank]), place.at(place.line, written)
        )
        if stated is None or stated.rank >= rank:
            return stated or derived
        *others, last = (factor.letter for factor in graph.factors)
        message = (
            f"hazard '{hazard}' is stated as {stated.level}, but {', '.join(others)} and {last} "
            f"give {standard.levels[rank]}"
        )
        if not stated.rank and (clause := dict(graph.lenient).get(tuple(classes))):
            self._context.draft.warn(
                f"{message}; {clause} allows that if it is justified", stated.place
            )
            return stated
        if self._context.is_overridden(hazard):
            return derived
        raise InputError(
            f"{message}; correct it, or give {self._table.option(self._levels[0], 'skip')} to go "
            f"by the classes, or --target {shell_word(f'{hazard}=LEVEL')}",
            stated.place,
        )

    def _class(self, row: Row, place: Place, columns: list[int], factor: RiskFactor) -> int | None:
        found = []
        for column in columns:
            own = class_in(self._table.text(row, column, place), factor)
            if own is not None and own > factor.highest:
                raise self._bad_class(row, place, column, factor)
            found += [] if own is None else [own]
        return max(found, default=None)

    def _bad_class(self, row: Row, place: Place, column: int, factor: RiskFactor) -> InputError:
        letter, name, highest = factor
        message = f"the {name} is '{for_people(row[column])}'; use {letter}0 to {letter}{highest}"
        return InputError(message, self._table.cell_place(place, column))
