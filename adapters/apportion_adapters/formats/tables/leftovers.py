"""Columns and tables that nothing has claimed. None with logic or a level is passed over."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from apportion import Description, InputError
from apportion.sdk import some, standards
from apportion_adapters.formats.tables.context import Context, Doubt
from apportion_adapters.formats.tables.levels import level_in, mostly_levels, rank_in
from apportion_adapters.formats.tables.lookalikes import shape
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import ASIDE, ATTRIBUTE, nearest_title, word_of
from apportion_adapters.helpers.cell_text import BLANKS, NUMBER, UNMARKED, Row, for_people, is_date
from apportion_adapters.helpers.event_names import is_filler

Subject = Literal["hazard", "gate", "element"]
_LISTS = ("event", "events", "member", "input", "inputs", "cut set")
_EXPECTED = {
    "cut sets": (("hazard", "level", "event", "cut set"), "event"),
    "gates": (("inputs", "level", "event"), "input"),
    "hazards": (("level", "severity", "gate", "event", "cut set"), "event"),
    "elements": (("min", "max", "fixed", "weight", "component", "kind", "contained"), "component"),
    "dependencies": (("element",), "event 2"),
    "constraints": ((), "value"),
}
"""For each kind of table, the roles whose titles may be misspelt, and the field for more names."""


def account_for_columns(
    table: Table, subject: Subject | None, names: Sequence[Sequence[str]], context: Context
) -> None:
    """Keep the columns that are left as attributes of what each row `names`.

    Whether they hold logic is looked at in `check_columns`, once all names are known.
    """
    if not any(use == "description" for use, _ in table.uses.values()) and subject:
        described = [c for c in table.columns("description", "name") if c in table.unused()]
        described.sort(key=lambda column: table.roles[column] != "description")
        table.use(next(iter(described), None), "description")
    left = [column for column in table.unused() if table.filled(column)]
    context.leftovers.append(
        (table, left, names if subject == "hazard" else [()] * len(table.rows))
    )
    if subject is None:
        return
    text = [column for column, (use, _) in table.uses.items() if use == "description"]
    kept = [column for column in left if table.titles[column]]
    if table.kind == "cut sets":
        # A row is a cut set, so only what a hazard's rows share is the hazard's own.
        kept = [column for column in kept if _is_shared(table, column, names)]
        if text and not _is_shared(table, text[0], names):
            table.use(text.pop(), "", "it describes single cut sets")
    titles = {c: table.title(c).removeprefix(ATTRIBUTE) for c in kept}
    for column in kept:
        table.use(column, "attribute")
    seen = set()
    for (row, place), own in zip(table, names, strict=True) if text or kept else ():
        words = "".join(for_people(row[column]) for column in text if row[column] not in BLANKS)
        attributes = {titles[c]: for_people(row[c]) for c in kept if row[c] not in BLANKS}
        for name in own if words or attributes else ():
            if (key := (name, words, *attributes.items())) not in seen:
                seen.add(key)
                context.draft.descriptions.append(
                    Description(subject, name, words, attributes, place)
                )


def _is_shared(table: Table, column: int, names: Sequence[Sequence[str]]) -> bool:
    if table.roles[column] in ("probability", "rate", "number", "set", "order", "id"):
        return False
    first: dict[Sequence[str], str] = {}
    rows = zip(table.rows, names, strict=True)
    return all(
        first.setdefault(own, row[column]) == row[column] or not row[column] for row, own in rows
    )


def check_columns(context: Context) -> None:
    """Refuse or tell of each column left that is titled like logic, or holds names or levels."""
    for table, columns, hazards in context.leftovers:
        for column in columns:
            if column in table.chosen or table.roles[column] not in (
                "",
                "cost",
                "element",
                *_LISTS,
            ):
                _doubt_levels(table, column, hazards, context, only_labelled=True)
            else:
                _check_title(table, column)
                _check_cells(table, column, hazards, context)


def _remedy(table: Table, column: int, field: str = "") -> str:
    field = field or _EXPECTED.get(table.kind, ((), "attribute"))[1]
    return f"give {table.option(column, field)}, or {table.option(column, 'skip')}"


def _check_title(table: Table, column: int) -> None:
    roles, _ = _EXPECTED.get(table.kind, ((), ""))
    if not table.roles[column] and (near := nearest_title(table.titles[column], roles)):
        message = f"unknown column {table.quoted(column)} (did you mean '{near}'?)"
        raise InputError(f"{message}; {_remedy(table, column, near.casefold())}", table.place)
    if table.kind == "hazards" and _is_in_series(table, column):
        message = f"column {table.quoted(column)} is not read; if it holds events, call it Event 1"
        raise InputError(f"{message}, or {_remedy(table, column)}", table.place)


def _check_cells(
    table: Table, column: int, hazards: Sequence[Sequence[str]], context: Context
) -> None:
    unread = f"column {table.quoted(column)} is not read, but"
    known = _known_names(table, column, context)
    if table.kind == "elements":
        if known:
            message = f"{unread} holds {some(known, 3)}, so no dependence follows from it"
            context.draft.warn(message, table.place)
        else:
            _check_limits(table, column, context)
    elif known:
        holds_tops = table.kind == "hazards" and known[0] in context.draft.gates
        remedy = _remedy(table, column, "gate" if holds_tops else "")
        raise InputError(f"{unread} holds {some(known, 3)}; {remedy}", table.place)
    elif not _doubt_levels(
        table, column, hazards, context, only_labelled=False
    ) and _are_like_events(table, column, context):
        message = f"{unread} {some(table.filled(column), 3)} may be events"
        context.draft.warn(f"{message}; {_remedy(table, column)}", table.place)


def _is_in_series(table: Table, column: int) -> bool:
    """Whether a column is one of several numbered ones, in a table that has few others."""
    stems = [word_of(title).rstrip("0123456789") for title in table.titles]
    series = [
        c for c, stem in enumerate(stems) if stem == stems[column] != word_of(table.titles[c])
    ]
    return len(series) > 1 and len(stems) <= len(series) + 3


def _known_names(table: Table, column: int, context: Context) -> list[str]:
    """The events and gates in a column, if half its cells hold some that their row does not."""
    read = [c for c, (use, _) in table.uses.items() if use not in ("", "attribute", "description")]
    found, filled, holding = dict[str, None](), 0, 0
    for row in table.rows:
        if row[column] in UNMARKED:
            continue
        names = [
            part
            for part in _parts(row[column])
            if part in context.events or part in context.draft.gates
        ]
        own = {part for other in read for part in _parts(row[other])} if names else set()
        new = [name for name in names if name not in own and not name.isdecimal()]
        filled, holding = filled + 1, holding + bool(new)
        found.update(dict.fromkeys(new))
    return list(found) if 2 * holding >= filled else []


def _parts(cell: str) -> list[str]:
    return [cell, *(part.strip() for part in re.split(r"[,;&*\n{}]", cell))]


def _are_like_events(table: Table, column: int, context: Context) -> bool:
    """Whether a column's cells are named like the events, or its place suggests that they are."""
    cells = [
        cell for cell in table.filled(column) if not NUMBER.fullmatch(cell) and not is_filler(cell)
    ]
    if (
        not cells
        or table.kind not in ("cut sets", "gates", "hazards")
        or table.roles[column] == "element"
    ):
        return False
    if table.roles[column] in _LISTS and table.kind != "hazards":
        return True
    if table.kind == "hazards" and len(table.titles) > 4:
        return False  # a hazard analysis has many columns of words
    shapes = {shape(event) for event in context.events}
    is_beside = table.kind == "hazards" or table.roles[column - 1] in _LISTS
    alike = [
        cell for cell in cells if shape(cell) in shapes and (is_beside or re.search(r"\d", cell))
    ]
    return 2 * len(alike) > len(cells)


def _doubt_levels(
    table: Table,
    column: int,
    hazards: Sequence[Sequence[str]],
    context: Context,
    *,
    only_labelled: bool,
) -> bool:
    """Whether a column holds levels. Each is held against its row's hazard later."""
    cells, standard = table.filled(column), context.standard
    if (
        not standard
        or column in table.chosen
        or len(cells) > 50
        or not mostly_levels(cells, [standard])
    ):
        return False
    remedy = f"{table.option(column, 'level')}, or {table.option(column, 'skip')}"
    for (row, place), names in zip(table, hazards, strict=True):
        level = level_in(row[column], standard)
        if level and (not only_labelled or standard.named_in(level)):
            where = table.cell_place(place, column)
            context.doubts += (Doubt(name, row[column], where, remedy) for name in names)
    return True


def _check_limits(table: Table, column: int, context: Context) -> None:
    """Levels beside elements bind nothing unless their title says how."""
    cells = table.filled(column)
    if mostly_levels(cells, standards()):
        message = (
            f"column {table.quoted(column)} holds levels, but is not read; give "
            f"{table.option(column, 'min')} (or max, or fixed), or {table.option(column, 'skip')}"
        )
        if any(len(cell) > 1 for cell in cells):
            raise InputError(message, table.place)
        context.draft.warn(message, table.place)


def check_notes(table: Table, context: Context) -> None:
    """A caption or a note may give a hazard a level: "Hazard: | SG-01 | ASIL: | D"."""
    standard = context.standard
    for line, row in table.aside if standard else ():
        text = " ".join(map(for_people, row))
        words = set(re.split(r"[\s,;:()]+", text.rstrip(". "))) | set(row)
        hazards = words & context.hazards or ({table.grid.name} & context.hazards)
        label = re.escape(standard.label) if standard else ""
        for level in re.findall(rf"\b{label}\W+(\w+)\b", text) if len(hazards) == 1 else ():
            context.doubts += (Doubt(name, level, table.place.at(line)) for name in hazards)


def check_unread(table: Table, context: Context, *, is_known: bool) -> None:
    """Tell of a table that is not read, if it could hold logic or a higher target.

    Of one that `is_known` to be about something else, only the levels matter.
    """
    standard, levels = context.standard, table.columns("level", "severity")
    rows = [
        *table.aside,
        (table.place.line, table.titles),
        *zip(table.lines, table.rows, strict=True),
    ]
    for line, row in rows:
        hazards = [cell for cell in row if cell in context.hazards]
        if not standard or not hazards:
            continue
        for column, cell in enumerate(row):
            if rank_in(cell, standard) is not None and (
                column in levels or standard.named_in(cell)
            ):
                context.doubts += (Doubt(name, cell, table.place.at(line)) for name in hazards)
    if is_known:
        return
    suspect = next((own for own in rows if _could_be_logic(table, own[1], context)), None)
    if suspect:
        text = " | ".join(filter(None, map(for_people, suspect[1])))
        context.draft.warn(
            f"this is not read, as its header is not known, but '{text[:80]}' names parts of the "
            f"study. If it holds logic or limits, say what with --sheet and --column; if not, give "
            f"{table.sheet_option('skip')}",
            table.place.at(suspect[0]),
        )


def _could_be_logic(table: Table, row: Row, context: Context) -> bool:
    """Two events in a row, an event with a level, or a hazard with a name after it."""
    cells = {
        c: cell
        for c, cell in enumerate(row)
        if cell and not NUMBER.fullmatch(cell) and not is_date(cell)
    }
    events = {part for cell in cells.values() for part in _parts(cell) if part in context.events}
    standard = context.standard
    has_level = (
        events
        and standard
        and any(
            rank_in(cell, standard) is not None for cell in cells.values() if cell not in events
        )
    )
    if len(events) > 1 or (events and has_level):
        return True
    owners = [
        c for c, cell in cells.items() if cell in context.hazards or cell in context.draft.gates
    ]
    after = [
        c
        for c in cells
        if owners and c > owners[0] and c < len(table.roles) and table.roles[c] not in ASIDE
    ]
    return bool(owners) and bool(events or any(len(cells[c].split()) < 5 for c in after))


def check_doubts(context: Context) -> None:
    """Hold the levels that were not read against the targets that were."""
    standard = context.standard
    if not standard:
        return
    targets: dict[str, int] = {}
    for hazard in context.draft.hazards:
        if hazard.target is not None and (rank := standard.rank(hazard.target)) is not None:
            targets[hazard.name] = max(rank, targets.get(hazard.name, 0))
    told = set()
    for name, cell, place, remedy in context.doubts:
        rank = rank_in(cell, standard) or 0
        if rank > targets.get(name, rank) and not context.is_overridden(name) and name not in told:
            told.add(name)
            message = (
                f"hazard '{name}' has the target {standard.levels[targets[name]]}, but this says "
                f"{for_people(cell)}"
            )
            if remedy:
                raise InputError(f"{message}; give {remedy}", place)
            context.draft.warn(f"{message}, which is not read as a target", place)
