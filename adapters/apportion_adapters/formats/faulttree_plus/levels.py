"""Levels in a FaultTree+ export. They go into a notes column, as free text is sure to import."""

from __future__ import annotations

from collections.abc import Mapping
from xml.sax.saxutils import escape

from apportion.sdk import Assignment, Source, UnsupportedError
from apportion_adapters.formats.faulttree_plus.facts import is_written_level
from apportion_adapters.helpers.xml_edit import Editor
from apportion_adapters.helpers.xml_files import child_text, parse, place_of

_NOTES = [f"Notes{number}" for number in range(1, 9)]


def read_notes(source: Source) -> list[Assignment]:
    """The level in the notes of each event that has one."""
    return [
        Assignment(child_text(row, "Id"), child_text(row, column), place_of(source, row))
        for row in parse(source).iterchildren("PrimaryEvents")
        for column in _NOTES
        if is_written_level(child_text(row, column))
    ]


def write_notes(source: Source, levels: Mapping[str, str], editor: Editor) -> str:
    """Use the first notes column that holds none of the user's text. Returns a note on that."""
    rows = list(editor.root.iterchildren("PrimaryEvents"))
    texts = {column: {child_text(row, column) for row in rows} - {""} for column in _NOTES}
    free = [column for column in _NOTES if all(map(is_written_level, texts[column]))]
    if not free:
        raise UnsupportedError(f"{source.name}: every notes column of PrimaryEvents is in use")
    column = next((column for column in free if texts[column]), free[0])
    for row in rows:
        if (level := levels.get(child_text(row, "Id"))) is not None:
            xml, old = f"<{column}>{escape(level)}</{column}>", row.find(column)
            if old is None:
                editor.insert(row, len(row), xml)
            else:
                editor.replace(old, xml)
    # .NET drops a column that the inline schema does not declare.
    for columns in editor.root.iterfind("schema//element[@name='PrimaryEvents']//sequence"):
        if columns.find(f"element[@name='{column}']") is None:
            xs = editor.prefix(columns)
            declared = f'<{xs}element name="{column}" type="{xs}string" minOccurs="0" />'
            editor.insert(columns, len(columns), declared)
    return f"the levels are in the column {column} of PrimaryEvents"
