"""The chain that adds tables to a study, whether they came from text files or from sheets.

A table is understood by the names that it shares with the others, so none is read before all inputs
are in. The logic comes first, then what is said about it, then the audit of what is left. A kind
writes to a part of its own, which is merged into the draft here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from apportion import InputError
from apportion.sdk import Draft, Place, some, top_gates
from apportion_adapters.formats.tables import audit
from apportion_adapters.formats.tables.applying import note_applied
from apportion_adapters.formats.tables.audit.notes import caveats
from apportion_adapters.formats.tables.choices import Choices
from apportion_adapters.formats.tables.fields import NAME_LISTS
from apportion_adapters.formats.tables.finding.notes import without_notes, without_unused_form_rows
from apportion_adapters.formats.tables.finding.struck import struck_cells
from apportion_adapters.formats.tables.finding.tables import find_tables
from apportion_adapters.formats.tables.grid import Grid
from apportion_adapters.formats.tables.kinds import (
    cut_sets,
    elements,
    faulttree_plus,
    gates,
    hazards,
    settings,
)
from apportion_adapters.formats.tables.kinds.catalogue import all_kinds
from apportion_adapters.formats.tables.kinds.kind import TableKind
from apportion_adapters.formats.tables.kinds.targets import risk_columns
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.reading import Reading, combined
from apportion_adapters.formats.tables.recognising.by_cells import by_cells
from apportion_adapters.formats.tables.recognising.by_header import COMMON, RESEMBLES
from apportion_adapters.formats.tables.recognising.by_names import (
    by_names,
    by_plugins_key,
    single_events_by_names,
)
from apportion_adapters.formats.tables.recognising.summaries import summed_up_hazards
from apportion_adapters.formats.tables.stored_targets import SUMS_UP
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import standard_in
from apportion_adapters.helpers.named_standard import named_standard

_SIDE_KINDS = ("descriptions", "elements", "allocation")
_RELATING_KINDS = ("constraints", "dependencies", "independence", "baseline", "settings")
_ROWS_SEARCHED_FOR_SETTINGS = 2000


def add_grids(grids: Sequence[Grid], draft: Draft) -> None:
    """Set the options in these grids now, and read their other tables once all inputs are in."""
    draft.when_all_gathered(_read, grids)
    with_settings = [grid for grid in grids if _mentions_setting(grid)]
    tables = find_tables(with_settings, Choices({"sheet": draft.option("sheet") or {}}))
    tables = [t for t in tables if t.kind == settings.KIND.name and settings.holds_settings(t)]
    for table in sorted(tables, key=settings.is_written_by_apportion):
        settings.set_options(table, draft)


def _mentions_setting(grid: Grid) -> bool:
    return any(
        "setting" in map(str.casefold, row) for row in grid.rows[:_ROWS_SEARCHED_FOR_SETTINGS]
    )


def _read(grids: Sequence[Grid], draft: Draft) -> None:
    options = draft.part().options
    if options.get("struck") == "drop":
        grids = [grid.without_struck() for grid in grids]
    tables = find_tables(grids, Choices(options))
    note_applied(tables, draft)
    chain = _Chain([by_cells(without_unused_form_rows(table)) for table in tables], draft)
    try:
        known = chain.read_logic(_known_at_first(chain.tables, draft))
        known = chain.read_tables_of_plugins(known)
        known = chain.read_the_rest(known)
        chain.audit(known)
    finally:
        chain.record()


def _known_at_first(tables: Sequence[Table], draft: Draft) -> Known:
    """Collect what all tables say of names and the standard, to settle doubts in the logic."""
    options = draft.part().options
    declared = {*options.get("condition", ()), *options.get("failure", ())}
    listed = declared | {element.name for element in draft.elements}
    analysed = set(options.get("target", {})) - {""}
    in_element_tables = set(listed)
    standard = named_standard(draft)
    for table in tables:
        has_levels = bool(table.columns("level", "severity") or risk_columns(table))
        if table.kind == hazards.KIND.name or (table.kind == COMMON and has_levels):
            analysed.update(*map(table.filled, table.columns(*hazards.NAMING) or [0]))
        elif table.kind in (*_SIDE_KINDS, COMMON, faulttree_plus.LISTS.name):
            listed |= elements.names_listed(table)
            declared |= elements.names_declared(table)
        if table.kind == elements.KIND.name:
            in_element_tables |= elements.names_listed(table)
        if table.kind in (cut_sets.KIND.name, gates.KIND.name, hazards.KIND.name):
            for column in table.columns("level"):
                standard = standard or standard_in(table.titles[column])
    return Known(
        options=options,
        standard=standard,
        listed=listed,
        declared=declared,
        in_element_tables=in_element_tables,
        analysed=analysed,
    )


class _Chain:
    """Holds the latest verdict on each table, and what the kinds have made of it so far."""

    def __init__(self, tables: Sequence[Table], draft: Draft) -> None:
        self._draft = draft
        self._verdicts = {table.place: table for table in tables}
        self._readings: dict[Place, list[Reading]] = {}
        self._kinds = {kind.name: kind for kind in all_kinds()}

    @property
    def tables(self) -> list[Table]:
        """Return each table under its latest verdict."""
        return list(self._verdicts.values())

    def read_logic(self, known: Known) -> Known:
        """Read the cut sets and the trees, and return what is known then."""
        lists = self._of_kind(cut_sets.KIND.name)
        doubtful = [table for table in lists if cut_sets.has_single_events(table)]
        self._read(cut_sets.KIND, [table for table in lists if table not in doubtful], known)
        self._read(gates.KIND, self._of_kind(gates.KIND.name), known)
        self._read(faulttree_plus.LISTS, faulttree_plus.parts_of_export(self.tables), known)
        known = known.with_logic(self._draft)
        # Those with fewer columns are less likely to be about something else.
        for table in sorted(doubtful, key=lambda table: len(table.titles)):
            (table,) = self._settle([single_events_by_names(table, known)])
            if table.kind == cut_sets.KIND.name:
                self._read(cut_sets.KIND, [table], known)
                known = known.with_logic(self._draft)
        self._settle(table.taken_for(COMMON) for table in self._of_kind(faulttree_plus.LISTS.name))
        return known.with_components(elements.components_listed(self.tables, known))

    def read_tables_of_plugins(self, known: Known) -> Known:
        """Read the tables that plugins define. They may bring events that the logic lacks."""
        for kind in self._kinds.values():
            if shape := kind.shape:
                self._settle(by_plugins_key(table, shape, known) for table in self._unread())
                readings = self._read(kind, self._of_kind(kind.name), known)
                known = known.with_events(name for r in readings for name in r.new_events)
        return known

    def read_the_rest(self, known: Known) -> Known:
        """Read the targets, then what is said of elements, then what relates them."""
        self._settle(by_names(self._unread(), known))
        for reading in self._read(hazards.KIND, self._of_kind(hazards.KIND.name), known):
            self._note_summed_targets(reading)
        known = known.with_hazards(self._draft)
        for name in _SIDE_KINDS:
            self._read(self._kinds[name], self._of_kind(name), known)
        known = known.with_elements(self._draft)
        for name in _RELATING_KINDS:
            self._read(self._kinds[name], self._of_kind(name), known)
        self._warn_of_tops()
        return known

    def audit(self, known: Known) -> None:
        """Ask about whatever no step used."""
        for table in self._unread():
            if table.kind.startswith(RESEMBLES):
                self._settle([table.left(table.kind)])
        readings = self._one_reading_for_each(known)
        self._draft.caveats += (caveat for reading in readings for caveat in caveats(reading))
        for question in audit.questions(readings, known):
            if question.blocks:
                raise InputError.asking(question)
            self._draft.ask(question)
        for question in self._draft.questions:
            if question.blocks:
                self._draft.questions.remove(question)
                raise InputError.asking(question)

    def record(self) -> None:
        """Account for each table, as far as the reading has got."""
        known = Known(options={})
        self._settle(
            t.left("") for t in self.tables if t.kind == COMMON or t.kind.startswith(RESEMBLES)
        )
        for reading in self._one_reading_for_each(known):
            self._draft.tables.append(reading.record())

    def _read(self, kind: TableKind, tables: Sequence[Table], known: Known) -> list[Reading]:
        """Let a kind read its tables, without their notes, and add what they state to the draft."""
        if not tables:
            return []
        tables = self._settle(self._without_notes(table, kind, known) for table in tables)
        struck = [struck_cells(table, known.options.get("struck")) for table in tables]
        readings = kind.read(tables, known)
        for reading, cells in zip(readings, struck, strict=True):
            earlier = self._readings.setdefault(reading.table.place, [])
            earlier.append(reading if earlier else combined([reading], cells))
            self._draft.merge(reading.statements)
        return readings

    def _note_summed_targets(self, reading: Reading) -> None:
        """Mark the targets that format version 1 wrote as a summary of a table of variants."""
        table, draft = reading.table, self._draft
        names = summed_up_hazards(table, self.tables)
        if names:
            stated = (*reading.statements.hazards, *reading.statements.row_targets)
            draft.summed_targets += (hazard for hazard in stated if hazard.name in names)
            self._settle([table.taken_for(table.kind, SUMS_UP)])
            message = (
                f"as in format version 1, the table of variants says where {some(sorted(names))} "
                "has the level that is given here; for a level in every variant, add a row there "
                "with the variant 'all'"
            )
            draft.warn(message, table.place)

    def _without_notes(self, table: Table, kind: TableKind, known: Known) -> Table:
        if table.place in self._readings or kind.name in ("settings", "independence"):
            return table
        if kind is faulttree_plus.LISTS or (kind.shape and not kind.shape.key):
            return table
        if kind is cut_sets.KIND:
            return without_notes(
                table, table.columns(*NAME_LISTS, "element"), known.listed.__contains__
            )
        if kind is gates.KIND:
            return without_notes(table, gates.input_columns(table), known.listed.__contains__)
        if kind is hazards.KIND:
            return without_notes(table, (), {*known.hazards, *known.gates}.__contains__)
        return without_notes(table, (), known.is_element)

    def _settle(self, tables: Iterable[Table]) -> list[Table]:
        settled = list(tables)
        self._verdicts |= {table.place: table for table in settled}
        return settled

    def _of_kind(self, kind: str) -> list[Table]:
        return [table for table in self.tables if kind in (table.kind, *table.recognition.also)]

    def _unread(self) -> list[Table]:
        """Return the tables that their own kind has not read, though another may have."""
        return [
            table
            for table in self.tables
            if table.place not in self._readings or table.recognition.also
        ]

    def _one_reading_for_each(self, known: Known) -> list[Reading]:
        return [
            combined(self._readings.get(place) or [Reading(table, known)], table=table)
            for place, table in self._verdicts.items()
        ]

    def _warn_of_tops(self) -> None:
        """Tell of the gates that nothing uses and no table names. Each needs a target."""
        draft = self._draft
        sheets = {table.place.at(0) for table in self._of_kind(gates.KIND.name)}
        of_tables = {n: gate for n, gate in draft.gates.items() if gate.place.at(0) in sheets}
        named = {name for hazard in draft.hazards for name in (hazard.name, hazard.gate)}
        tops = [top for top in top_gates(of_tables) if of_tables[top].kind not in ("true", "false")]
        if len(tops) > 1 and (unnamed := [top for top in tops if top not in named]):
            message = f"no gate has {some(unnamed)} as an input, so each is a top event"
            draft.warn(message, of_tables[unnamed[0]].place)
