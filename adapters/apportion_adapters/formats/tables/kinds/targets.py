"""The target in a row: a level, a severity class, or the classes of a risk graph."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from apportion import Description, InputError
from apportion.sdk import Answer, Place, Question, RiskFactor, Standard, some, standards
from apportion_adapters.formats.tables.asking import (
    brief,
    cell_means,
    columns_are,
    quoted,
    refusal,
    skip_column,
)
from apportion_adapters.formats.tables.cells.keywords import meaning_answers, unknown_word
from apportion_adapters.formats.tables.cells.levels import (
    class_in,
    highest_class_mentioned,
    level_in,
    read_level,
)
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.stored_targets import BY_VARIANT
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import Field, nearest_of, standard_in, word_of
from apportion_adapters.helpers.cell_text import UNMARKED, Row, for_people

FIELDS = (
    Field(
        "severity",
        """Severity, Severity class, Classification, Severity classification, Hazard class,
        Hazard classification, Failure condition classification, FC classification, Schwere,
        Schweregrad, Schadensschwere, Schadensausmaß, Einstufung, Klassifizierung, Sévérité,
        Gravité, 严重度, 严重性, 严重程度, 严重等级, 影响等级""",
    ),
    Field("exposure", "Exposure, Exposure class, Exposition, 暴露率, 暴露度, 暴露概率"),
    Field(
        "controllability",
        """Controllability, Controllability class, Beherrschbarkeit, Kontrollierbarkeit,
        Contrôlabilité, 可控性, 可控度""",
    ),
)

_UNRANKED = 1000  # while no standard is named. Such a level is kept, and the core judges it
_SHORTEST_ABBREVIATION = 3
_MAY_HOLD_CLASSES = ("", "severity", "probability", "rate", "category", "attribute")


class Target(NamedTuple):
    """A level as a row states it, and its rank."""

    rank: int
    level: str
    place: Place

    @property
    def is_ranked(self) -> bool:
        """Tell whether the level is known, so that it can be compared with others."""
        return self.rank != _UNRANKED

    @property
    def lacks_standard(self) -> bool:
        """Tell a level such as "B" that was read before anything named the standard."""
        return not self.is_ranked and not any(s.named_in(self.level) for s in standards())


class _Higher(NamedTuple):
    """A higher level that a row gives reason for, beside the target that it states."""

    hazard: str
    rank: int
    level: str
    reason: str
    place: Place


def note_standard(reading: Reading, columns: Iterable[int]) -> list[Standard]:
    """Record the standards that these columns' titles name, and return them."""
    table = reading.table
    titles = [row[column] for column in columns for row in (table.titles, table.read_as)]
    named = list(dict.fromkeys(filter(None, map(standard_in, titles))))
    for standard in named:
        reading.statements.says_standard(standard.name, table.place)
    return named


def risk_columns(table: Table) -> tuple[Standard, list[list[int]]] | None:
    """Return the standard whose risk graph has columns here for each factor, and those columns.

    A column is known by its title, or by cells such as "S3" whatever its title.
    """
    for standard in standards():
        if not standard.risk_graph:
            continue
        by_factor = []
        for factor in standard.risk_graph.factors:
            columns = [c for c in range(len(table.titles)) if _holds_classes(table, c, factor)]
            if not columns:
                break
            by_factor.append(columns)
        else:
            return standard, by_factor
    return None


def _holds_classes(table: Table, column: int, factor: RiskFactor) -> bool:
    title, field = table.read_as[column], table.fields[column]
    if field == "skip":
        return False
    is_titled = field == factor.name or word_of(title) in (factor.name, word_of(factor.letter))
    if not is_titled and field not in _MAY_HOLD_CLASSES:
        return False
    cells = table.filled(column)
    if is_titled or (not field and nearest_of(title, [factor.name])):
        has_class = any(class_in(cell, factor) is not None for cell in cells)
        return has_class or (not cells and not table.columns("member"))
    lettered = [c for c in cells if c[0] == factor.letter and class_in(c, factor) is not None]
    return field != "attribute" and 2 * len(lettered) > len(cells)


def target_answer(levels: dict[str, str], text: str) -> Answer:
    """Make the answer that gives hazards these targets."""
    return Answer(text, [("target", f"{hazard}={level}") for hazard, level in levels.items()])


def insist_comparable(one: Target, other: Target) -> None:
    """Ask for the standard where only that can tell which of two levels is the higher."""
    for bare, beside in ((one, other), (other, one)):
        if bare.lacks_standard and bare.level != beside.level:
            raise _no_standard(bare, beside.level)


def _no_standard(bare: Target, other: str) -> InputError:
    fitting = [s for s in standards() if level_in(bare.level, s) and level_in(other, s)]
    answers = [
        Answer(f"{standard.label}, as in {standard.title}", [("standard", standard.name)])
        for standard in fitting or standards()
    ]
    text = (
        f"'{brief(bare.level)}' names no standard, so it cannot be compared with '{brief(other)}'. "
        "Which standard is it in?"
    )
    return InputError.asking(Question.blocking("standard", (), text, bare.place, answers))


class TargetColumns:
    """The columns of a table that give targets. Read rows with `of`, then `ask_about_doubts`."""

    def __init__(self, reading: Reading, known: Known) -> None:
        table = reading.table
        self._reading, self._table, self._known = reading, table, known
        self._levels = table.preferred(table.columns("level"))
        named = note_standard(reading, self._levels)
        if len(named) > 1:
            labels = " and ".join(standard.label for standard in named)
            text = f"this has columns for both {labels}, and a study has one standard. Which goes?"
            raise refusal(table, "column", text, [skip_column(table, c) for c in self._levels])
        risk = risk_columns(table)
        self._risk = risk if risk and named in ([], [risk[0]]) else None
        # Blank columns of classes, as a template leaves them, tell nothing of the standard.
        has_classes = risk and any(table.filled(c) for columns in risk[1] for c in columns)
        by_classes = risk[0] if risk and has_classes else None
        self.standard = next(iter(named), None) or known.standard or by_classes
        classes = [column for columns in self._risk[1] for column in columns] if self._risk else []
        self._severities = [] if self._risk else table.columns("severity")
        self.columns = [*self._levels, *self._severities, *classes]
        for column in self.columns:
            reading.use(
                column, "target" if column in self._levels else "class, which gives a target"
            )
        for column in set(table.columns("level")) - set(self._levels):
            reading.use(column, "", "--column chooses another")
        self._higher: list[_Higher] = []
        self._unknown_severities: dict[tuple[int, str], Place] = {}

    def of(self, row: Row, place: Place, hazard: str) -> Target | None:
        """Return a row's target, checked against whatever else in the row gives one."""
        if not any(row[column] for column in self.columns):
            return None
        stated = self._agreed(row, place, hazard, self._levels)
        if self._risk:
            return self._with_risk(row, place, hazard, stated, *self._risk)
        if stated is None:
            return self._agreed(row, place, hazard, self._severities)
        for column in self._severities:
            self._hold_against_severity(hazard, stated, row[column], column)
        return stated

    def ask_about_doubts(self) -> None:
        """Ask once about all rows that give reason for a higher target than they state."""
        table, reading = self._table, self._reading
        higher = [d for d in self._higher if not self._known.is_raised_to(d.hazard, d.rank)]
        if higher:
            by_rank = sorted(higher, key=lambda doubt: doubt.rank)
            levels = {doubt.hazard: doubt.level for doubt in by_rank}
            reasons = list(dict.fromkeys(doubt.reason for doubt in higher))
            raised = some([f"{hazard} is {level}" for hazard, level in levels.items()], 3)
            reading.ask(
                "target",
                sorted(reasons),
                f"{some(reasons, 2)}. Is the lower target justified?",
                higher[0].place,
                [target_answer(levels, f"No: {raised}")],
                as_it_is="Yes, it is justified",
            )
        for (column, cell), place in self._unknown_severities.items():
            reading.ask(
                "word",
                ["severity", cell],
                f"the severity '{brief(cell)}' is not known, so the target beside it cannot be "
                "checked. What does it mean?",
                place,
                meaning_answers(table, column, cell, _severity_offers()),
                as_it_is="Go by the target that is stated",
            )

    def _hold_against_severity(self, hazard: str, stated: Target, cell: str, column: int) -> None:
        if stated.lacks_standard and self._has_logic(hazard):
            written = _abbreviated_class(cell) or cell
            if self._standard_of(written):
                raise _no_standard(stated, written)
        standard = self._standard_of(stated.level)
        if not standard or not standard.classes or cell in UNMARKED:
            return
        severity = level_in(cell, standard) or _abbreviated_class(cell)
        if not severity:
            if stated.rank < len(standard.levels) - 1:
                self._unknown_severities.setdefault((column, cell), stated.place)
            return
        rank = standard.rank(severity) or 0
        if standard.named_in(severity) and rank > stated.rank:
            level = standard.labelled(standard.levels[rank])
            reason = (
                f"hazard '{hazard}' is {severity.casefold()}, which asks for {level}, but its "
                f"target is {stated.level}"
            )
            # The core asks about it, by this attribute, for a study from any format.
            statements, kept = self._reading.statements, {"Severity class": severity}
            statements.descriptions.append(Description("hazard", hazard, "", kept, stated.place))
            given = self._known.options.get("target", {}).get(hazard)
            if given is None or (standard.rank(given) or 0) < rank:
                caveat = f"{reason}; unless that is justified, levels are too low"
                statements.caveats.append(stated.place.says(caveat))

    def _has_logic(self, hazard: str) -> bool:
        """Tell whether a hazard's target bears on any level. A bare analysis raises no doubts."""
        return self._table.kind != "hazards" or hazard in self._known.hazards

    def _standard_of(self, text: str) -> Standard | None:
        named = (s for s in standards() if (part := level_in(text, s)) and s.named_in(part))
        return self.standard or next(named, None)

    def _agreed(self, row: Row, place: Place, hazard: str, columns: list[int]) -> Target | None:
        """Return the level in these columns. Two that disagree are a question."""
        table = self._table
        by_column = {
            column: target
            for column in columns
            if table.text(row, column, place) and (target := self._in(row, place, hazard, column))
        }
        if not by_column:
            return None
        low, high = (pick(by_column, key=lambda c: by_column[c].rank) for pick in (min, max))
        for target in by_column.values():
            insist_comparable(by_column[high], target)
        is_settled = self._known.is_overridden(hazard) or table.chosen.issuperset(by_column)
        if by_column[low].rank < by_column[high].rank < _UNRANKED and not is_settled:
            text = (
                f"hazard '{hazard}' is at {by_column[low].level} under {table.quoted(low)}, but at "
                f"{by_column[high].level} under {table.quoted(high)}. Which counts?"
            )
            fields = {column: table.fields[column] for column in columns}
            answers = [
                columns_are(table, fields, "In each row, the higher one"),
                skip_column(table, low),
                skip_column(table, high),
            ]
            raise refusal(table, "column", text, answers, place, high)
        return by_column[high]

    def _in(self, row: Row, place: Place, hazard: str, column: int) -> Target | None:
        """Return the target in one cell. What is no level is asked, unless the user gave one."""
        table, cell = self._table, row[column]
        if cell == BY_VARIANT:
            return None
        standard = self._standard_of(cell)
        level = standard and level_in(cell, standard)
        if standard and standard.classes:
            level = level or _abbreviated_class(cell)
        if standard and not level and self._known.is_overridden(hazard):
            return None
        if column in self._severities:
            level = level or _abbreviated_class(cell) or for_people(cell)
            if not any(other.named_in(level) for other in standards()):
                offers, skip = _severity_offers(), skip_column(table, column)
                raise unknown_word(table, column, cell, place, "severity", offers, skip)
        level = level or read_level(table, column, cell, place, standard)
        standard = standard or self._standard_of(level)
        rank = standard.rank(level) if standard else None
        return Target(_UNRANKED if rank is None else rank, level, table.cell_place(place, column))

    def _with_risk(
        self,
        row: Row,
        place: Place,
        hazard: str,
        stated: Target | None,
        standard: Standard,
        columns: list[list[int]],
    ) -> Target | None:
        graph = standard.risk_graph
        if not graph or all(row[c] in UNMARKED - {"0"} for group in columns for c in group):
            return stated
        factors = list(zip(columns, graph.factors, strict=True))
        given = [self._class(row, place, group, factor) for group, factor in factors]
        # A missing class counts as the highest, which settles it only if the result is the lowest.
        classes = [f.highest if c is None else c for c, f in zip(given, graph.factors, strict=True)]
        rank = graph.rank(classes)
        if None in given and rank:
            if stated:
                if standard is self.standard:  # the rank of the stated level rests on that
                    self._reading.statements.says_standard(standard.name, place)
                return stated
            group, factor = factors[given.index(None)]
            raise self._bad_class(row, place, group[0], factor)
        self._reading.statements.says_standard(standard.name, place)
        both = zip(graph.factors, given, strict=True)
        written = ", ".join(f"{factor.letter}{c}" for factor, c in both if c is not None)
        level = standard.labelled(standard.levels[rank])
        derived = Target(rank, level, place.at(place.line, written))
        target = derived if stated is None else self._reconciled(hazard, stated, derived, classes)
        self._look_for_second_classes(row, hazard, target, classes, factors)
        return target

    def _reconciled(
        self, hazard: str, stated: Target, derived: Target, classes: list[int]
    ) -> Target:
        """Return the stated target, unless the row's classes give a higher one."""
        if stated.rank >= derived.rank or not self.standard or not self.standard.risk_graph:
            return stated
        graph, table = self.standard.risk_graph, self._table
        *others, last = (factor.letter for factor in graph.factors)
        reason = (
            f"hazard '{hazard}' is stated as {stated.level}, but {', '.join(others)} and {last} "
            f"give {self.standard.levels[derived.rank]}"
        )
        if not stated.rank and (clause := dict(graph.lenient).get(tuple(classes))):
            reason += f"; {clause} allows that if it is justified"
            self._reading.statements.warn(reason, stated.place)
            if self._has_logic(hazard):
                self._higher.append(
                    _Higher(hazard, derived.rank, derived.level, reason, stated.place)
                )
            return stated
        if self._known.is_overridden(hazard):
            return derived
        answers = [
            target_answer({hazard: derived.level}, f"It is {derived.level}"),
            columns_are(
                table, dict.fromkeys(self._levels, "skip"), "Go by the classes in all rows"
            ),
            target_answer({hazard: stated.level}, f"It is {stated.level}"),
        ]
        raise refusal(table, "target", f"{reason}. Which counts?", answers, stated.place)

    def _look_for_second_classes(
        self,
        row: Row,
        hazard: str,
        target: Target,
        classes: list[int],
        factors: Sequence[tuple[list[int], RiskFactor]],
    ) -> None:
        """Note a row whose cells mention higher classes, as "S2 (S3 at speed)" does."""
        if not self.standard or not self.standard.risk_graph or not self._has_logic(hazard):
            return
        highest, cells = list(classes), []
        for position, (columns, factor) in enumerate(factors):
            for column in columns:
                if (mentioned := highest_class_mentioned(row[column], factor)) > highest[position]:
                    highest[position] = mentioned
                    cells.append(row[column])
        if (rank := self.standard.risk_graph.rank(highest)) > target.rank:
            level = self.standard.labelled(self.standard.levels[rank])
            reason = (
                f"hazard '{hazard}' is read as {target.level}, but {quoted(cells)} gives {level}"
            )
            self._higher.append(_Higher(hazard, rank, level, reason, target.place))

    def _class(self, row: Row, place: Place, columns: list[int], factor: RiskFactor) -> int | None:
        classes = []
        for column in columns:
            number = class_in(self._table.text(row, column, place), factor)
            if number is not None:
                if number > factor.highest:
                    raise self._bad_class(row, place, column, factor)
                classes.append(number)
        return max(classes, default=None)

    def _bad_class(self, row: Row, place: Place, column: int, factor: RiskFactor) -> InputError:
        table, (letter, name, highest) = self._table, factor
        text = (
            f"the {name} is '{brief(row[column])}', which is none of {letter}0 to "
            f"{letter}{highest}. What does it mean?"
        )
        classes = [f"{letter}{number}" for number in range(highest, -1, -1)]
        answers = [cell_means(table, column, row[column], meant, meant) for meant in classes]
        return refusal(table, "word", text, answers, table.cell_place(place, column), column)


def _abbreviated_class(cell: str) -> str | None:
    """Return the one severity class that a cell such as "CAT" or "Maj." is the start of."""
    start = cell.casefold().rstrip(".")
    classes = [word for word in _severity_offers() if word.startswith(start)]
    return classes[0] if len(classes) == 1 and len(start) >= _SHORTEST_ABBREVIATION else None


def _severity_offers() -> dict[str, str]:
    """Return one word for each severity class, the worst first."""
    offers = {}
    for standard in standards():
        for rank in sorted(set(standard.classes.values()), reverse=True):
            word = next(word for word, its_rank in standard.classes.items() if its_rank == rank)
            offers[word] = f"{word.capitalize()} ({standard.labelled(standard.levels[rank])})"
    return offers
