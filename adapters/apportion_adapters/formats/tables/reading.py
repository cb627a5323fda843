"""What a kind made of one table: its statements, and an account of each column and odd cell."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Literal

from apportion.sdk import Answer, CellUse, ColumnUse, Draft, Place, Question, TableUse
from apportion_adapters.formats.tables.asking import excerpt
from apportion_adapters.formats.tables.fields import SKIP
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.table import Note, Table
from apportion_adapters.helpers.cell_text import Row, for_people

NOT_BINDING = "an allocation, which does not bind"
"""Why a column of levels among the inputs is not applied. The audit looks at such a column."""

Subject = Literal["hazard", "gate", "element"]
_MOST_CELLS_RECORDED = 2000  # a list of a million cut sets can have a filler in each


class Reading:
    """The kind that reads a table fills this and returns it. No later step changes it.

    statements  what the table says, for the reader to merge into the study
    uses        for each column that was looked at, what it was read as and why
    subjects    for each row, the names that it is about, which are of the sort `subject`
    events      each event that its logic names, with the first place
    new_events  likewise those that a plugin will add to the logic
    references  likewise each name by which it refers to an element. Those `needed` must exist
    listed      the events that it lists, with their descriptions
    outside_logic     the elements that need a level although no logic names them
    levels_of_events  the levels that stand beside events among gates
    settled     the columns that the kind has judged itself, so the audit need not
    has_facts   whether a row is about one element, and could state its host or its kind
    count       how many cut sets it lists
    labels      the columns whose equal values tie elements together, with what such a value is
    """

    def __init__(self, table: Table, known: Known) -> None:
        self.table = table
        self.statements = Draft((), known.options)
        self.uses: dict[int, tuple[str, str]] = {}
        self.subject: Subject | None = None
        self.subjects: Sequence[Sequence[str]] = ()
        self.events: dict[str, Place] = {}
        self.references: dict[str, Place] = {}
        self.needed: set[str] = set()
        self.new_events: dict[str, Place] = {}
        self.listed: dict[str, str] = {}
        self.outside_logic: set[str] = set()
        self.levels_of_events: dict[str, tuple[str, Place]] = {}
        self.settled: set[int] = set()
        self.has_facts = False
        self.count = 0
        self.notes = list(table.notes)
        self.labels: dict[int, str] = {}
        self.cells: list[CellUse] = []
        self._unrecorded = 0

    def use(self, column: int | None, use: str, why: str = "") -> int | None:
        """Record what a column is read as, and return it. With "", record why it is not read."""
        if column is not None:
            self.uses[column] = (
                use,
                why or ("set by --column" if column in self.table.chosen else ""),
            )
        return column

    def unused(self) -> list[int]:
        """Return the columns that nothing has claimed so far, and that are not skipped."""
        fields = enumerate(self.table.fields)
        return [column for column, field in fields if column not in self.uses and field != SKIP]

    def columns_used_as(self, *uses: str) -> list[int]:
        """Return the columns that were read as one of these."""
        return sorted(column for column, (use, _) in self.uses.items() if use in uses)

    def refer(self, name: str, place: Place, *, is_needed: bool = False) -> None:
        """Record a name that should be an element of the logic."""
        self.references.setdefault(name, place)
        if is_needed:
            self.needed.add(name)

    def leave_row(self, line: int, row: Row, why: str) -> None:
        """Record a row that turns out to be no data."""
        self.notes.append(Note(line, row, why))

    def note(
        self, place: Place, use: Literal["used", "split", "left"], text: str, why: str
    ) -> None:
        """Record what is made of a row or a cell."""
        if len(self.cells) < _MOST_CELLS_RECORDED:
            self.cells.append(CellUse(place, use, for_people(text), why))
        else:
            self._unrecorded += 1

    def ask(
        self,
        topic: str,
        cause: Iterable[str],
        text: str,
        place: Place,
        answers: Iterable[Answer] = (),
        *,
        as_it_is: str,
        is_exhaustive: bool = True,
    ) -> None:
        """Raise an open question about the row at `place`, which is shown with it."""
        cells = excerpt(self.table, [place.line])
        self.statements.ask(
            Question.open(
                topic, cause, text, place, answers,
                as_it_is=as_it_is, cells=cells, is_exhaustive=is_exhaustive,
            )
        )  # fmt: skip

    def record(self) -> TableUse:
        """Return the account that `inspect` and the report show."""
        table, columns = self.table, []
        for column, title in enumerate(table.titles):
            if table.kind and (column in table.chosen or any(row[column] for row in table.rows)):
                is_skipped = table.fields[column] == SKIP and column in table.chosen
                why = "skipped by --column" if is_skipped else "no level rests on it"
                use = self.uses.get(column, ("", why))
                columns.append(ColumnUse(for_people(title) or table.title(column), *use))
        notes = [CellUse(table.place.at(n.line), "left", n.text, n.why) for n in self.notes]
        cells = sorted([*notes, *self.cells], key=lambda cell: cell.place.line)
        if self._unrecorded:
            more = f"{self._unrecorded:,} more cells"
            cells.append(CellUse(table.place, cells[-1].use, more, "too many to list"))
        place = table.place
        if table.name not in (place.sheet, table.grid.name, place.file):
            place = place._replace(detail=table.name)
        return TableUse(place, table.kind, table.recognition.why, len(table.rows), columns, cells)


def combined(
    readings: Sequence[Reading], cells: Sequence[CellUse] = (), table: Table | None = None
) -> Reading:
    """Return one reading for all that several kinds made of a table, with more cells on record."""
    main = next((reading for reading in readings if reading.subject), readings[0])
    whole = copy(main)
    whole.table = table or main.table
    whole.cells = [*cells, *(cell for reading in readings for cell in reading.cells)]
    for other in readings:
        if other is not main:
            whole.uses = whole.uses | other.uses
            whole.labels = whole.labels | other.labels
            whole.references = other.references | whole.references
    return whole
