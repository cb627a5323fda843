"""Which tables belong to the study. An FMEDA or a list of requirements has much the same titles."""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion import InputError
from apportion.sdk import standards
from apportion_adapters.formats.tables.context import Context
from apportion_adapters.formats.tables.elements import LIMITS, subject_columns
from apportion_adapters.formats.tables.hazards import joining_column
from apportion_adapters.formats.tables.headers import example
from apportion_adapters.formats.tables.levels import mostly_levels
from apportion_adapters.formats.tables.matrix import marked_columns
from apportion_adapters.formats.tables.settings import holds_settings
from apportion_adapters.formats.tables.spellings import LEVEL_AS_SOLVED
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.targets import risk_columns
from apportion_adapters.formats.tables.titles import word_of
from apportion_adapters.helpers.cell_text import is_date
from apportion_adapters.helpers.gate_types import is_gate_type

_TOPICS = {
    "fmeda": ("an FMEA", r"fme[cd]?a"),
    "requirement": (
        "requirements",
        r"[fths]srs?|fsc|tsc|req(uirement)?s?|anforderung(en)?|exigences?|需求",
    ),
    "allocated": ("requirements", r"(?!)"),
    "test": ("tests", r"tests?|testcases?|verification|validation|测试"),
    "signal": ("signals", r"signals?|signale|signaux|信号"),
    "part": ("parts", r"bom|stückliste|nomenclature"),
}
"""For each role that gives another topic away: what to call it, and the names of such a sheet."""
_EXAMPLE = re.compile(
    r"(?i)(?<![a-z])(examples?|samples?|template|beispiele?|muster|exemples?)(?![a-z])|示例|范例"
)
NO_TABLE = "no table of a study is in it"


def topic_of(table: Table, *roles: str) -> str:
    """What else a table is about, among these topics, by its titles or its sheet's name."""
    words = re.split(r"[\W_\d]+", table.grid.name.casefold())
    for role in roles or _TOPICS:
        topic, names = _TOPICS[role]
        if table.columns(role) or any(re.fullmatch(names, word) for word in words):
            return topic
    return ""


def sort_by_shape(table: Table) -> None:
    """Settle what a table's own cells tell, before anything else is read."""
    if LEVEL_AS_SOLVED in table.titles:
        _drop_unused_rows(table)
    if table.is_chosen:
        return
    kind, topic = table.kind, topic_of(table)
    has_gates = any(
        is_gate_type(cell) or is_date(cell)
        for c in table.columns("type")
        for cell in table.filled(c)
    )
    is_titled = bool(table.columns("gate")) or word_of(table.grid.name) == "gates"
    if kind in ("gates", "?gates") and not has_gates and (topic or not is_titled):
        table.leave(f"it is about {topic}" if topic else NO_TABLE)
    elif kind.startswith("?"):
        if not topic:
            raise InputError(
                f"this looks like a {kind[1:]} table, but its header cannot be read; it needs "
                "titles such as "
                f'"{example(kind[1:])}". Name its columns with --column TITLE=FIELD, or give '
                f"{table.sheet_option('skip')}",
                table.place,
            )
        table.leave(f"it is about {topic}")
    elif not kind or (kind == "settings" and not holds_settings(table)):
        table.leave(NO_TABLE)
    elif kind in ("hazards", "levels") and table.columns("hazard"):
        marked = marked_columns(table)
        crosses = any(row[column] in ("x", "X") for row in table.rows for column in marked)
        if len(marked) > 1 and not topic and (crosses or not risk_columns(table)):
            table.kind = "cut sets"


def _drop_unused_rows(table: Table) -> None:
    """apportion lists each element for the user to fill in. Until then, its row says nothing."""
    entered = [c for c, role in enumerate(table.roles) if role not in ("element", "skip")]
    rows = dict(zip(table.lines, table.rows, strict=True))
    used = {line: row for line, row in rows.items() if any(row[column] for column in entered)}
    table.grid.not_blank |= rows.keys() - used.keys()
    table.lines, table.rows = list(used), list(used.values())


def sort_single_events(table: Table, context: Context, is_only_logic: bool) -> None:
    """A hazard beside one event is a cut set, unless this is a hazard analysis or an FMEA."""
    column = (table.columns("event") or table.columns("element"))[0]
    title, cells = word_of(table.read_as[column]), table.filled(column)
    is_known = any(cell in context.events for cell in cells)
    is_analysis = bool(risk_columns(table) or table.columns("situation", "malfunction"))
    is_worded = not is_only_logic or any(" " in cell for cell in cells)
    has_target = bool(is_analysis or table.columns("level", "severity"))
    topic = topic_of(table, "fmeda", "requirement", "allocated", "test")
    if (
        not topic
        and title == "failuremode"
        and table.columns("component")
        and table.columns("rate")
    ):
        topic = "an FMEA"
    # In a hazard analysis, "Item" is the system, and "Event" the hazardous event in words.
    names_item = title == "item" and (is_analysis or (has_target and not is_only_logic))
    words_hazard = title in ("event", "failuremode") and is_analysis and is_worded
    has_other_columns = bool(table.columns("component")) or len(table.columns("")) > 1
    if column in table.chosen:
        table.kind = "cut sets"
    elif topic and not is_only_logic and (topic == "an FMEA" or not is_analysis):
        table.leave(f"it is about {topic}")
    elif not is_known and (names_item or words_hazard):
        table.kind = "hazards"
    elif not is_known and not is_only_logic and has_other_columns:
        table.leave("none of its events is in the logic")
        message = f"this is not read, as {table.why}; if its rows are cut sets, give"
        context.draft.warn(
            f"{message} {table.sheet_option('cut sets')}, else {table.sheet_option('skip')}",
            table.place,
        )
    else:
        table.kind = "cut sets"


def sort_by_names(tables: Sequence[Table], context: Context) -> None:
    """Settle the rest, now that the logic is known."""
    for table in tables:
        if table.is_chosen:
            continue
        if table.kind in ("hazards", "levels", "allocation") and (
            topic := _about_requirements(table)
        ):
            table.leave(f"it is about {topic}")
        elif table.kind in ("levels", "list", "ids", "") and table.why in ("", NO_TABLE):
            _sort_weak(table, context)
        elif table.kind in ("elements", "allocation", "constraints", "dependencies"):
            _sort_about_elements(table, context)
    analyses = [table for table in tables if table.kind == "hazards"]
    examples = [table for table in analyses if not table.is_chosen and _is_example(table)]
    for table in examples if len(examples) < len(analyses) else ():
        table.leave("it is an example")


def _is_example(table: Table) -> bool:
    captions = [
        cell
        for line, row in table.aside
        if line < table.place.line
        for cell in row
        if len(cell) < 80
    ]
    return any(map(_EXAMPLE.search, [table.place.sheet, table.grid.heading])) or any(
        _EXAMPLE.match(c) for c in captions
    )


def _about_requirements(table: Table) -> str:
    """Requirements and tests quote their goals and levels. Their own column comes first."""
    topic = topic_of(table, "requirement", "allocated", "test", "fmeda")
    if not topic or risk_columns(table):
        return ""
    own = min(table.columns("requirement", "test", "fmeda"), default=-1)
    hazard = min(table.columns("hazard"), default=len(table.titles))
    has_own_id = any(
        column < hazard
        for column in table.columns("id", "other id", "component", "element", "event")
    )
    return topic if own < hazard or has_own_id or table.columns("allocated") else ""


def _sort_weak(table: Table, context: Context) -> None:
    """A table with common titles belongs to the study if it names the study's hazards or events."""
    subjects = subject_columns(table)
    has_elements = any(
        context.is_element(cell) for column in subjects for cell in table.filled(column)
    )
    has_targets = bool(table.columns("level", "severity") or risk_columns(table))
    has_logic = bool(context.hazards)
    topic = topic_of(table, "requirement", "test", "signal")
    joining = joining_column(table, context) if has_targets and not topic else None
    if joining is not None and not _is_decomposed(table):
        table.kind = "hazards"
        if any(column < joining for column in table.columns("id", "other id")):
            message = (
                f"targets are taken from this table by {table.quoted(joining)}; if it is no hazard "
                "analysis, give"
            )
            context.draft.warn(f"{message} {table.sheet_option('skip')}", table.place)
    elif has_elements and not topic:
        table.kind = "elements"
    elif not has_logic and has_targets and not topic and _is_analysis(table):
        table.kind = "hazards"
    elif not has_logic and table.columns("event", "element") and table.kind == "list" and not topic:
        table.kind = "elements"
    elif table.kind in ("list", "ids") and not topic and _describes_hazards(table, context):
        table.kind = "descriptions"
    else:
        table.leave(f"it is about {topic}" if topic else NO_TABLE)


def _is_analysis(table: Table) -> bool:
    """With no logic to go by: it has IDs and levels, or classes with words beside them."""
    levels = [cell for column in table.columns("level") for cell in table.filled(column)]
    if risk_columns(table):
        return bool(table.columns("id", "other id", "description", "situation", "malfunction"))
    return (
        bool(table.columns("id", "other id"))
        and mostly_levels(levels, standards())
        and not _is_decomposed(table)
    )


def _is_decomposed(table: Table) -> bool:
    cells = [row[column] for column in table.columns("level") for row in table.rows if row[column]]
    return 2 * sum(bool(re.fullmatch(r".*\w ?\(\w+\)", cell)) for cell in cells) > len(cells) > 1


def _describes_hazards(table: Table, context: Context) -> bool:
    columns = table.columns("hazard", "gate", "id", "other id")
    return any(
        cell in context.hazards or cell in context.draft.gates
        for c in columns
        for cell in table.filled(c)
    )


def _sort_about_elements(table: Table, context: Context) -> None:
    subjects = [*subject_columns(table), *table.columns("member", "events")]
    is_known = not context.hazards or any(
        context.is_element(part.strip())
        for column in subjects
        for cell in table.filled(column)
        for part in (cell, *re.split("[,;]", cell))
    )
    limits = [
        cell for column in table.columns(*LIMITS, "value", "level") for cell in table.filled(column)
    ]
    has_levels = mostly_levels(limits, standards())
    is_titled = any(word_of(table.read_as[column]) == "element" for column in subjects)
    is_measured = bool(limits) and not has_levels and not all(cell in "01234" for cell in limits)
    topic = topic_of(table)
    lists_events = bool(table.columns("event") and table.columns("description")) and not topic
    looks_foreign = bool(topic or is_measured or table.columns("", "attribute", "description"))
    is_stranger = not is_known and not is_titled
    if topic_of(table, "signal") and limits and not has_levels:
        table.leave("it is about signals")
    elif is_stranger and looks_foreign and not has_levels and not lists_events:
        table.leave(f"it is about {topic}" if topic else "it names nothing of the study")
    elif is_stranger and table.kind == "allocation":
        table.leave("it names nothing of the study")
    elif table.kind in ("elements", "allocation"):
        table.kind = "elements"
        _leave_masses(table, context, is_titled)


def _leave_masses(table: Table, context: Context, is_titled: bool) -> None:
    """In a list of parts, a weight is a mass."""
    for column in table.columns("weight"):
        has_unit = re.search(r"(?i)[(\[]\s*(k?g|lbs?|oz|t)\s*[)\]]", table.titles[column])
        if column not in table.chosen and (has_unit or (topic_of(table, "part") and not is_titled)):
            table.roles[column] = "attribute"
            message = f"{table.quoted(column)} is read as a mass; if it weighs the costs, give"
            if not has_unit:
                context.draft.warn(f"{message} {table.option(column, 'weight')}", table.place)
