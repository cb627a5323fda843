"""What a table is, by the names of the logic that it holds.

An FMEDA or a list of requirements has much the same titles as a study's tables. Leaving a table
unread here is never the last word, since the audit looks at what it holds.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from apportion.sdk import TableShape, standards
from apportion_adapters.formats.tables.cells.contents import content_of, mostly_holds, names_held
from apportion_adapters.formats.tables.cells.levels import mostly_levels
from apportion_adapters.formats.tables.fields import REMARKS
from apportion_adapters.formats.tables.kinds import descriptions, elements, hazards
from apportion_adapters.formats.tables.kinds.facts import LIMITS
from apportion_adapters.formats.tables.kinds.from_plugins import chosen_columns
from apportion_adapters.formats.tables.kinds.targets import risk_columns
from apportion_adapters.formats.tables.known import Known
from apportion_adapters.formats.tables.recognising.by_cells import NO_TABLE, topic_of
from apportion_adapters.formats.tables.recognising.by_header import COMMON
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import word_of

EXAMPLE = "it is an example"
_EXAMPLE_WORDS = re.compile(
    r"(?i)(?<![a-z])(examples?|samples?|template|beispiele?|muster|exemples?)(?![a-z])|示例|范例"
)
_NAMES_NOTHING = "it names nothing of the study"
_MOST_UNKNOWN_COLUMNS = 3  # a table with more is asked about as a whole, not column by column
_ABOUT_ELEMENTS = ("elements", "allocation", "constraints", "dependencies")


def single_events_by_names(table: Table, known: Known) -> Table:
    """Take a hazard beside one event for a cut set, unless this is a hazard analysis or an FMEA."""
    column = (table.columns("event") or table.columns("element"))[0]
    if column in table.chosen:
        return table
    title, cells = word_of(table.read_as[column]), table.filled(column)
    is_only_logic = not known.hazards
    is_known = not known.events.isdisjoint(cells)
    is_analysis = bool(risk_columns(table) or table.columns("situation", "malfunction"))
    topic = topic_of(table, "fmeda", "requirement", "allocated", "test")
    if title == "failuremode" and table.columns("component") and table.columns("rate"):
        topic = topic or "an FMEA"
    if topic and not is_only_logic and (topic == "an FMEA" or not is_analysis):
        return table.left(f"it is about {topic}")
    if is_known:
        return table
    # In a hazard analysis, "Item" is the system, and "Event" the hazardous event in words.
    has_target = is_analysis or bool(table.columns("level", "severity"))
    names_system = title == "item" and (is_analysis or (has_target and not is_only_logic))
    is_worded = not is_only_logic or any(" " in cell for cell in cells)
    if names_system or (title in ("event", "failuremode") and is_analysis and is_worded):
        return table.taken_for("hazards")
    if not is_only_logic and (table.columns("component") or len(table.columns("")) > 1):
        return table.left("none of its events is in the logic")
    return table


def by_plugins_key(table: Table, shape: TableShape, known: Known) -> Table:
    """Take a table with common titles for a plugin's, if its key names the logic's events."""
    if table.is_chosen or not shape.key:
        return table
    columns = chosen_columns(table, shape, known)
    if not set(shape.required) <= columns.keys():
        return table
    naming = {title for title, c in columns.items() if names_held(table, c, known.is_element)}
    if table.kind == "elements":  # beside costs, say, and then it must bring new elements
        return table.also_read_as(shape.kind) if naming == {shape.key} else table
    is_plain = not naming and table.read_as == list(shape.required)
    if table.kind in ("", COMMON) and (shape.key in naming or is_plain):
        return table.taken_for(shape.kind)
    return table


def by_names(tables: Sequence[Table], known: Known) -> list[Table]:
    """Give the last verdict on each table that holds no logic."""
    settled = [table if table.is_chosen else _by_names(table, known) for table in tables]
    settled = list(map(_with_groups, settled))
    analyses = [table for table in settled if table.kind == "hazards"]
    examples = [table for table in analyses if not table.is_chosen and _is_example(table)]
    if len(examples) == len(analyses):
        return settled
    return [table.left(EXAMPLE) if table in examples else table for table in settled]


def _by_names(table: Table, known: Known) -> Table:
    if table.kind in ("hazards", "allocation") and (topic := _about_requirements(table)):
        return table.left(f"it is about {topic}")
    if table.kind == COMMON or (not table.kind and not table.recognition.why):
        return _with_common_titles(table, known)
    if table.kind in _ABOUT_ELEMENTS:
        return _about_elements(table, known)
    if table.kind == "independence" and not _is_register_of_study(table, known):
        return table.left(_NAMES_NOTHING)
    return table


def _with_groups(table: Table) -> Table:
    """Let a column of groups beside elements be read as dependencies."""
    has_groups = table.kind in ("elements", "allocation") and table.columns("group")
    return table.also_read_as("dependencies") if has_groups else table


def _is_example(table: Table) -> bool:
    captions = [cell for note in table.notes if note.line < table.place.line for cell in note.row]
    is_named_so = any(map(_EXAMPLE_WORDS.search, [table.place.sheet, *table.grid.headings[:1]]))
    return is_named_so or any(map(_EXAMPLE_WORDS.match, captions))


def _about_requirements(table: Table) -> str:
    """Tell requirements and tests, which quote their goals and levels, by their first column."""
    topic = topic_of(table, "requirement", "allocated", "test", "fmeda")
    if not topic or risk_columns(table):
        return ""
    of_topic = min(table.columns("requirement", "test", "fmeda"), default=-1)
    hazard = min(table.columns("hazard"), default=len(table.titles))
    naming = table.columns("id", "other id", "component", "element", "event")
    is_about_topic = of_topic < hazard or any(column < hazard for column in naming)
    return topic if is_about_topic or table.columns("allocated") else ""


def _with_common_titles(table: Table, known: Known) -> Table:
    """Take a table with common or unknown titles for what the names in it show."""
    topic = topic_of(table, "requirement", "test")
    if topic:
        return table.left(f"it is about {topic}")
    has_targets = bool(table.columns("level", "severity") or risk_columns(table))
    joining = hazards.joining_column(table, known) if has_targets else None
    if joining is not None and not _is_decomposed(table):
        return table.taken_for("hazards", f"{table.quoted(joining)} names the study's hazards")
    if about_elements := _as_elements(table, known):
        return about_elements
    if has_targets and _is_analysis(table):
        is_sure = not known.hazards or risk_columns(table)
        return table.taken_for("hazards") if is_sure else table.left(NO_TABLE)
    if not known.hazards and table.kind == COMMON and table.columns("event", "element"):
        return table.taken_for("elements")
    if descriptions.naming_column(table, known) is not None:
        return table.taken_for(descriptions.KIND.name)
    return table.left(NO_TABLE)


def _as_elements(table: Table, known: Known) -> Table | None:
    """Return the table as one about elements, if a column names them and no other the hazards."""
    columns = range(len(table.titles))
    if any(mostly_holds(table, column, known.hazards.__contains__) for column in columns):
        return None
    titled = elements.subject_columns(table)
    unknown = [c for c in table.columns("") if content_of(table, c, known) in ("words", "marks")]
    is_foreign = len(unknown) > _MOST_UNKNOWN_COLUMNS or bool(topic_of(table, "fmeda"))
    if any(names_held(table, column, known.is_element) for column in titled):
        has_use = table.columns("description", *elements.BEARING)
        return None if is_foreign and not has_use else table.taken_for("elements")
    unclaimed = [
        c for c in columns if table.fields[c] not in {*REMARKS, *elements.BEARING} - {"name"}
    ]
    untitled = [column for column in unclaimed if mostly_holds(table, column, known.is_element)]
    # The first column is the subject, where a later one only refers to some others.
    is_sole = len(untitled) == 1 or (
        untitled and all(len(table.filled(c)) < len(table.rows) for c in untitled[1:])
    )
    if not is_sole or is_foreign or not table.titles[untitled[0]]:
        return None
    if any(known.is_element(title) for title in table.titles):  # its first row is no header
        return None
    why = f"{table.quoted(untitled[0])} names the study's elements"
    fields = dict.fromkeys(table.columns("element", "event"), "") | {untitled[0]: "element"}
    return table.taken_for("elements", why, fields)


def _is_analysis(table: Table) -> bool:
    """Tell a hazard analysis alone: it has IDs and levels, or classes with words beside them."""
    if risk_columns(table):
        return bool(table.columns("id", "other id", "description", "situation", "malfunction"))
    levels = [cell for column in table.columns("level") for cell in table.filled(column)]
    has_ids = bool(table.columns("id", "other id"))
    return has_ids and mostly_levels(levels, standards()) and not _is_decomposed(table)


def _is_decomposed(table: Table) -> bool:
    cells = [row[column] for column in table.columns("level") for row in table.rows if row[column]]
    return 2 * sum(bool(re.fullmatch(r".*\w ?\(\w+\)", cell)) for cell in cells) > len(cells) > 1


def _about_elements(table: Table, known: Known) -> Table:
    """Keep a table whose header is about elements, unless it is about those of something else."""
    subjects = [*elements.subject_columns(table), *table.columns("member", "events", "monitors")]
    is_known = not known.hazards or any(names_held(table, c, known.is_element) for c in subjects)
    if not is_known and (untitled := _as_elements(table, known)) and table.kind == "elements":
        return untitled
    limit_columns = table.columns(*LIMITS, "value", "level")
    limits = [cell for column in limit_columns for cell in table.filled(column)]
    has_levels = mostly_levels(limits, standards())
    is_titled = any(word_of(table.read_as[column]) == "element" for column in subjects)
    topic = topic_of(table)
    if not is_known and not is_titled:
        is_measured = bool(limits) and not has_levels and not all(c in "01234" for c in limits)
        looks_foreign = topic or is_measured or table.columns("", "attribute", "description")
        lists_events = table.columns("event") and table.columns("description") and not topic
        if table.kind == "allocation" or (looks_foreign and not has_levels and not lists_events):
            return table.left(f"it is about {topic}" if topic else _NAMES_NOTHING)
    if table.kind not in ("elements", "allocation"):
        return table
    unread = _masses(table, is_titled)
    if topic_of(table, "signal") and not has_levels:  # the range of a signal limits no level
        unread |= dict.fromkeys(set(table.columns(*LIMITS)) - table.chosen, "")
    return table.taken_for("elements", fields=unread)


def _masses(table: Table, is_titled: bool) -> dict[int, str]:
    """Return the columns of weights that are masses: those with a unit, or in a list of parts."""
    is_parts_list = bool(topic_of(table, "part")) and not is_titled
    return {
        column: elements.MASS
        for column in set(table.columns("weight")) - table.chosen
        if is_parts_list or elements.MASS_UNIT.search(table.titles[column])
    }


def _is_register_of_study(table: Table, known: Known) -> bool:
    statuses = {word_of(cell) for c in table.columns("status") for cell in table.filled(c)}
    cells = " ".join(cell for column in table.columns("side") for cell in table.filled(column))
    return (
        "Required at" in table.titles
        or not statuses.isdisjoint(("confirmed", "rejected"))
        or any(map(known.is_element, cells.split()))
        or any(names_held(table, column, known.is_element) for column in table.columns("side"))
    )
