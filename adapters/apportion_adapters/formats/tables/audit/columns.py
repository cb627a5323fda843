"""The columns that are not read, in a table that is."""

from __future__ import annotations

import re
from collections.abc import Iterator

from apportion.sdk import Answer, Question, analyses, some
from apportion_adapters.formats.tables.asking import (
    brief,
    cell_means,
    columns_are,
    excerpt,
    quoted,
    skip_column,
)
from apportion_adapters.formats.tables.audit.remarks import is_telling
from apportion_adapters.formats.tables.audit.scope import Scope
from apportion_adapters.formats.tables.audit.texts import NAMING_USES
from apportion_adapters.formats.tables.cells.alternatives import SEVERAL_SETS
from apportion_adapters.formats.tables.cells.contents import content_of, repeats
from apportion_adapters.formats.tables.cells.keywords import YES_OR_NO
from apportion_adapters.formats.tables.cells.levels import level_in, rank_in
from apportion_adapters.formats.tables.cells.names import pieces, shape, word_count
from apportion_adapters.formats.tables.fields import NAME_LISTS, OF_NO_BEARING
from apportion_adapters.formats.tables.kinds.catalogue import all_kinds
from apportion_adapters.formats.tables.kinds.elements import BEARING
from apportion_adapters.formats.tables.kinds.independence import AFTER_SIDES, BEFORE_SIDES
from apportion_adapters.formats.tables.reading import NOT_BINDING, Reading
from apportion_adapters.formats.tables.recognising.by_header import vocabulary
from apportion_adapters.formats.tables.recognising.proposals import as_pairs
from apportion_adapters.formats.tables.titles import ATTRIBUTE, word_of
from apportion_adapters.helpers.cell_text import BLANKS, UNMARKED
from apportion_adapters.helpers.event_kinds import is_known_kind

_MAY_BE_MISSPELT = {
    "cut sets": ("hazard", "level", "event", "cut set"),
    "gates": ("inputs", "level", "event"),
    "hazards": ("level", "severity", "gate", "event", "cut set"),
    "elements": ("min", "max", "fixed", "weight", "component", "kind", "contained", "monitors"),
    "dependencies": ("element",),
}
_ABOUT_HAZARDS = ("hazards", "descriptions")
_WIDEST_LIST_OF_TARGETS = 4  # a wider table is a hazard analysis, with many columns of words
_WORDS_OF_A_DESCRIPTION = 3
_SERIAL_MARK = re.compile(r"\d+$|\s[A-H]$")


def questions(reading: Reading, scope: Scope) -> dict[int, Question]:
    """Return the question, if there is one, about each column that is not read."""
    table, by_column = reading.table, {}
    for column in unread_columns(reading):
        audit = _ColumnAudit(reading, column, scope)
        if table.kind == "independence":
            question = audit.second_verdict()
        else:
            question = audit.misspelt() or audit.names() or audit.levels() or audit.short_values()
        if question:
            by_column[column] = question
    for column in sorted(table.chosen):
        if question := _ColumnAudit(reading, column, scope).chosen_in_vain():
            by_column[column] = question
    return by_column


def about_levels_of_events(reading: Reading, scope: Scope) -> Iterator[Question]:
    """Ask about the levels that stand beside events in a table of gates."""
    table = reading.table
    if reading.levels_of_events and not scope.holds_the_allocation(table):
        stated = [f"{name} {level}" for name, (level, _) in reading.levels_of_events.items()]
        yield Question.open(
            "column",
            ["levels of events", *stated],
            f"a level beside an event does not bind `solve`: {some(stated, 3)}. If it is the least "
            "that the event may have, give it in a Min or Fixed column. Is it?",
            next(iter(reading.levels_of_events.values()))[1],
            as_it_is="No, it is only an earlier allocation",
        )


def unread_columns(reading: Reading) -> list[int]:
    """Return the filled columns that nothing has read, and that the user has not explained."""
    table, unread = reading.table, []
    for column, title in enumerate(table.titles):
        use, why = reading.uses.get(column, ("attribute", ""))
        is_unread = use in ("attribute", "kept") or (
            table.fields[column] == "level" and why == NOT_BINDING
        )
        is_explained = column in table.chosen or title.startswith(ATTRIBUTE)
        is_settled = column in reading.settled or column in reading.labels
        if is_unread and not (is_explained or is_settled or table.fields[column] == "skip"):
            unread.append(column)
    return [column for column in unread if table.filled(column)]


class _ColumnAudit:
    """Looks at one column. Each method returns its question, if there is reason for one."""

    def __init__(self, reading: Reading, column: int, scope: Scope) -> None:
        self._reading, self._table, self._column = reading, reading.table, column
        self._scope, self._known = scope, scope.known
        self._field, self._cells = reading.table.fields[column], reading.table.filled(column)
        self._content = content_of(reading.table, column, scope.known)
        self._is_of_plugin = any(
            self._field == title.casefold()
            for analysis in analyses()
            for title in analysis.attributes
        )
        self._has_no_bearing = self._field in OF_NO_BEARING or self._is_of_plugin
        self._is_about_elements = reading.subject == "element"

    def chosen_in_vain(self) -> Question | None:
        """Ask about a column that the user gave a field which this kind of table does not read."""
        use = self._reading.uses.get(self._column, ("attribute", ""))[0]
        if use != "attribute" or self._has_no_bearing or not self._cells:
            return None
        why = f"it is said to be '{self._field}', which a table of {self._table.kind} does not have"
        return self._question(why, [])

    def misspelt(self) -> Question | None:
        """Refuse a title that is nearly one which this kind of table has."""
        table, column = self._table, self._column
        if self._field:
            return None
        near = vocabulary().nearest_title(
            table.titles[column], _MAY_BE_MISSPELT.get(table.kind, ())
        )
        if near:
            field = near.casefold()
            if vocabulary().field_of(near) in NAME_LISTS and table.titles[column][-1].isdigit():
                field = f"{field.removesuffix('s')} {column + 1}"
            why = f"its title is nearly known (did you mean '{near}'?)"
            return self._question(why, [self._is(field, f"It is '{near}'")], blocks=True)
        if table.kind == "hazards" and len(series := self._series()) > 1:
            fields = {other: f"event {other + 1}" for other in series}
            answer = columns_are(table, fields, "These are the events of cut sets", "cut sets")
            return self._question("it is one of a series, as events are", [answer], blocks=True)
        return None

    def names(self) -> Question | None:
        """Ask about a column in which cells hold events or gates that their own row does not."""
        table, known = self._table, self._known
        read = [
            c
            for c, (use, _) in self._reading.uses.items()
            if use not in ("", "attribute", "description")
        ]
        held: dict[str, None] = {}
        filled = holding = 0
        is_held = {
            cell: [
                p
                for p in pieces(cell)
                if (p in known.events or p in known.gates) and not p.isdecimal()
            ]
            for cell in self._cells
        }
        if not any(is_held.values()):
            return None
        for row in table.rows:
            if row[self._column] not in UNMARKED:
                in_row = {piece for other in read for piece in pieces(row[other])}
                new = [name for name in is_held[row[self._column]] if name not in in_row]
                filled, holding = filled + 1, holding + bool(new)
                held.update(dict.fromkeys(new))
        if not held or (self._has_no_bearing and 2 * holding < filled):
            return None
        why = f"it holds {some(list(held), 3)}"
        if self._is_about_elements:
            sides = [*self._reading.columns_used_as("element"), self._column]
            answers = list(as_pairs(table, sides, []))
            if self._reading.has_facts:
                answers.append(self._is("monitors", "It names what each element monitors"))
                answers.append(self._is("monitored by", "It names what monitors each element"))
            else:
                answers = self._as_new_events()
            return self._question(why, answers)
        answers = self._as_logic()
        if table.kind == "hazards" and next(iter(held)) in known.gates:
            answers.insert(0, self._is("gate", "It names each hazard's top gate"))
        blocks = 2 * holding >= filled and not self._has_no_bearing
        return self._question(why, answers, blocks=blocks)

    def levels(self) -> Question | None:
        """Ask about levels beside elements, and about those above their hazard's target."""
        if self._content != "levels" and self._field != "level":
            return None
        if self._is_about_elements:
            return self._limits()
        standard, table = self._known.standard, self._table
        if self._reading.subject is None:  # beside groups or constraints
            return self._question("it holds levels", [])
        if not standard:
            return None
        for (row, place), names in zip(table, self._reading.subjects, strict=True):
            cell = row[self._column]
            rank = rank_in(cell, standard)
            # Under another known title, such as Revision, a bare letter is no level.
            is_level = self._field in ("", "min", "fixed")
            if rank is None or not (is_level or standard.named_in(level_in(cell, standard) or "")):
                continue
            for name in names:
                target = self._known.targets.get(name)
                if name in self._known.hazards and target is None:
                    return self._question("it holds levels", [self._as_targets()], line=place.line)
                if target is not None and self._scope.is_above(rank, [name]):
                    level = standard.levels[target]
                    why = f"it says {brief(cell)}, and hazard '{name}' has the target {level}"
                    return self._question(
                        why,
                        [self._as_targets()],
                        line=place.line,
                        blocks=not self._known.is_overridden(name),
                    )
        return None

    def short_values(self) -> Question | None:
        """Ask about words, marks or small numbers beside elements or logic."""
        table = self._table
        if self._has_no_bearing or self._content not in ("words", "marks", "digits", "classes"):
            return None
        if self._field == "status" and not self._differs():
            return None
        if table.kind in _ABOUT_HAZARDS:
            return self._events_beside_hazards()
        if self._content == "digits" and not self._digits_may_matter():
            return None
        if self._is_description():
            return None
        answers = []
        if not self._is_about_elements or not self._reading.has_facts:
            answers += self._as_logic()
        if self._reading.has_facts:
            answers += self._as_facts()
        return self._question(f"it holds {quoted(self._cells)}", answers)

    def second_verdict(self) -> Question | None:
        """Ask about a user's column in the register that may deny what the status says."""
        table, standard = self._table, self._known.standard
        usual = (
            *BEFORE_SIDES,
            *AFTER_SIDES,
            "Evidence",
            *(standard.coupling_factors if standard else ()),
        )
        if table.titles[self._column] in usual or self._has_no_bearing:
            return None
        status = self._reading.columns_used_as("status")[0]
        rows = (row for row in table.rows if word_of(row[status]) != "rejected")
        cells = {row[self._column] for row in rows} - BLANKS
        is_verdict = self._content == "marks" or (
            self._content == "words" and any(map(is_telling, cells))
        )
        if not cells or not is_verdict:
            return None
        answer = self._is("status", "It says whether the sides are independent")
        return self._question(f"it holds {quoted(self._cells)}, like a second status", [answer])

    def _limits(self) -> Question | None:
        table = self._table
        is_result = "Notation" in table.titles
        is_allocation = table.kind == "allocation" and table.is_chosen
        if self._field == "level" and (
            is_result or is_allocation or self._scope.holds_the_allocation(table)
        ):
            return None
        are_letters = all(len(cell) == 1 for cell in self._cells)
        if self._has_no_bearing and are_letters:
            return None  # a revision, say
        answers = [
            self._is("min", "The lowest level that each element may have"),
            self._is("max", "The highest level that each element can have"),
            self._is("fixed", "The level that each element must have"),
        ]
        if self._field == "level":
            why = "it is taken for an allocation, which does not bind `solve` (`check` tests one)"
            return self._question(why, answers, is_exhaustive=True)
        return self._question("it holds levels", answers, blocks=not (are_letters or self._field))

    def _events_beside_hazards(self) -> Question | None:
        """Ask about a short list of targets with a column that is named like the events."""
        is_narrow = sum(map(bool, self._table.titles)) <= _WIDEST_LIST_OF_TARGETS
        if not is_narrow or self._content != "words":
            return None
        shapes = {shape(event) for event in self._known.events}
        is_like_events = 2 * sum(shape(cell) in shapes for cell in self._cells) > len(self._cells)
        if self._known.hazards and not is_like_events:
            return None
        answers = self._as_logic()
        if self._table.kind == "hazards":
            answers.append(self._is("gate", "It names each hazard's top gate"))
        return self._question(f"{some(self._cells, 3)} may be events", answers)

    def _series(self) -> list[int]:
        """Return the numbered columns like this one, if the table has few others."""
        words = list(map(word_of, self._table.titles))
        stems = [word_of(_SERIAL_MARK.sub("", title)) for title in self._table.titles]
        series = [c for c, stem in enumerate(stems) if stem == stems[self._column] != words[c]]
        return series if len(stems) < len(series) + _WIDEST_LIST_OF_TARGETS else []

    def _differs(self) -> bool:
        return len({row[self._column] for row in self._table.rows}) > 1

    def _digits_may_matter(self) -> bool:
        """Tell whether small numbers may be shared cores or channels, levels, or events."""
        if not self._is_about_elements:
            return any(event.isdecimal() for event in self._known.events)
        standard = self._known.standard
        are_levels = standard and all(standard.rank(cell) is not None for cell in self._cells)
        return bool(are_levels) or repeats(self._table, self._column)

    def _is_description(self) -> bool:
        is_each_row_its_own = len(self._cells) == len(self._table.rows) > 1
        words = sum(map(word_count, self._cells)) / len(self._cells)
        is_as_long_as_events = not self._is_about_elements and words <= self._known.longest_event
        is_worded = words >= _WORDS_OF_A_DESCRIPTION and not is_as_long_as_events
        return is_each_row_its_own and is_worded and not any(map(is_telling, self._cells))

    def _as_logic(self) -> list[Answer]:
        table, column = self._table, self._column
        if table.kind == "gates":
            return [self._is(f"input {column + 1}", "It holds more inputs")]
        if table.kind == "dependencies":
            return [self._is(f"element {column + 1}", "It holds more members of the group")]
        if table.kind in _ABOUT_HAZARDS:
            answers = [columns_are(table, {column: "cut set"}, "It holds cut sets", "cut sets")]
            if len(unknown := [c for c in table.columns("") if table.filled(c)]) > 1:
                fields = {other: f"event {other + 1}" for other in unknown}
                text = f"{', '.join(map(table.quoted, unknown))} hold the events of cut sets"
                answers.insert(0, columns_are(table, fields, text, "cut sets"))
            return answers
        if table.kind != "cut sets":
            return self._as_new_events()
        answers = []
        if not table.columns(SEVERAL_SETS):
            answers.append(self._is(f"event {column + 1}", "It holds more events of the cut set"))
        if not table.columns("hazard"):
            answers.append(self._is("hazard", "It names the hazard"))
        pairs = [self._is("status", "It says whether the events of each row are independent")]
        if any(
            r.table.kind in ("cut sets", "gates") and r.table is not table
            for r in self._scope.readings
        ):
            pairs[:0] = as_pairs(table, self._reading.columns_used_as("event"), [column])
        is_verdict = self._content == "marks" or any(map(is_telling, self._cells))
        return [*pairs, *answers] if is_verdict else [*answers, *pairs]

    def _as_facts(self) -> list[Answer]:
        table, column = self._table, self._column
        contained = []
        if table.columns("host") and any(cell.casefold() in YES_OR_NO for cell in self._cells):
            contained = [self._is("contained", "It marks those that cannot disturb their host")]
        if self._content == "marks":
            settings = list(self._is("kind", "").settings)
            for cell in self._cells:
                meaning = "condition" if YES_OR_NO.get(cell.casefold()) else "failure"
                settings += cell_means(table, column, cell, meaning, "").settings
            return [*contained, Answer("It marks the conditions, which get no level", settings)]
        answers = [self._is("host", "It names the host that each element runs on")]
        if self._known.options.get("by") == "component":
            answers.insert(0, self._is("component", "It names each event's component"))
        if table.kind == "elements":
            answers.append(self._is("group", "Elements with one value depend on each other"))
            if table.titles[column]:
                text = "Elements with one value are not independent, but may differ in level"
                answers.append(Answer(text, [("coupled", table.title(column))]))
        as_kinds = self._is("kind", "It says which events are conditions")
        are_like_kinds = any(is_known_kind(cell) or is_telling(cell) for cell in self._cells)
        answers.insert(0 if are_like_kinds else len(answers), as_kinds)
        if self._content == "digits":
            answers.append(self._is("min", "The lowest level that each element may have"))
        return [*contained, *answers, *self._as_new_events()]

    def _as_new_events(self) -> list[Answer]:
        """Offer the column as that in which a plugin's table names new events, such as items."""
        table, answers = self._table, []
        for kind in all_kinds():
            if not kind.shape or not kind.shape.new_events:
                continue
            new, key = kind.shape.new_events.casefold(), kind.shape.key.casefold()
            text = f"Each row is about a {key}, and this is its {new}"
            if table.kind == kind.name:
                fields = dict.fromkeys([*self._reading.columns_used_as(new), self._column], new)
                answers.append(columns_are(table, fields, text))
            elif table.kind == "elements" and not table.columns(*BEARING):
                fields = {self._reading.columns_used_as("element")[0]: key, self._column: new}
                answers.append(columns_are(table, fields, text, kind.name))
        return answers

    def _as_targets(self) -> Answer:
        table = self._table
        unread = unread_columns(self._reading)
        alike = [
            c
            for c in unread
            if not table.fields[c] and content_of(table, c, self._known) == "levels"
        ]
        columns = [*self._reading.columns_used_as("target"), self._column, *alike]
        text = "It gives targets; in each row, the higher one counts"
        return columns_are(self._table, dict.fromkeys(columns, "level"), text)

    def _is(self, field: str, text: str) -> Answer:
        return columns_are(self._table, {self._column: field}, text)

    def _question(
        self,
        why: str,
        answers: list[Answer],
        *,
        line: int = 0,
        blocks: bool = False,
        is_exhaustive: bool = False,
    ) -> Question:
        table, column = self._table, self._column
        text = f"the column {table.quoted(column)} is not read, but {why}. What is it?"
        place = table.cell_place(table.place.at(line), column) if line else table.place
        cells = excerpt(table, [line] if line else (), column)
        naming = [*self._reading.columns_used_as(*NAMING_USES, "hazard", "gate"), column]
        beside = {"|".join(row[c] for c in naming) for row in table.rows if row[column]}
        cause = [
            table.name,
            table.kind,
            table.title(column),
            table.read_as[column],
            *sorted(beside),
        ]
        if blocks:
            answers = [*answers, skip_column(table, column)]
            return Question.blocking("column", cause, text, place, answers, cells=cells)
        return Question.open(
            "column",
            cause,
            text,
            place,
            answers,
            as_it_is="It bears on no level",
            cells=cells,
            is_exhaustive=is_exhaustive,
        )
