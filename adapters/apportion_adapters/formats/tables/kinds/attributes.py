"""The columns that a kind has no use for. They are kept, to be shown beside each row's subject."""

from __future__ import annotations

from apportion import Description
from apportion_adapters.formats.tables.fields import REMARKS
from apportion_adapters.formats.tables.reading import Reading
from apportion_adapters.formats.tables.table import Table
from apportion_adapters.formats.tables.titles import ATTRIBUTE
from apportion_adapters.helpers.cell_text import BLANKS, for_people

_OF_ONE_CUT_SET = ("probability", "rate", "number", "set", "order", "id")


def keep_attributes(reading: Reading, *, only_shared: bool = False) -> None:
    """Keep the description and the other columns as words about `reading.subjects`.

    With `only_shared`, a column is kept only if all rows of one subject agree in it.
    """
    table, subject = reading.table, reading.subject
    if subject is None:
        return
    if not reading.columns_used_as("description"):
        described = [c for c in table.columns("description", "name") if c in reading.unused()]
        described.sort(key=lambda column: table.fields[column] != "description")
        reading.use(next(iter(described), None), "description")
    texts = reading.columns_used_as("description")
    kept = [column for column in reading.unused() if table.titles[column] and table.filled(column)]
    if only_shared:
        kept = [column for column in kept if _is_shared(reading, column)]
        if texts and not _is_shared(reading, texts[0]):
            reading.use(texts.pop(), "", "it describes single cut sets")
    if not texts and not kept:
        return
    titles = {column: _title(reading.table, column) for column in kept}
    for column in kept:
        reading.use(column, "attribute")
    seen = set()
    for (row, place), names in zip(table, reading.subjects, strict=True):
        text = "".join(for_people(row[column]) for column in texts if row[column] not in BLANKS)
        attributes = {titles[c]: for_people(row[c]) for c in kept if row[c] not in BLANKS}
        for name in names:
            key = (name, text, *attributes.items())
            if (text or attributes) and key not in seen:
                seen.add(key)
                described_as = Description(subject, name, text, attributes, place)
                reading.statements.descriptions.append(described_as)


def _title(table: Table, column: int) -> str:
    """Return the title to keep a column under. A plugin finds its own by the one --column gives."""
    if column in table.chosen and table.fields[column] not in REMARKS:
        return table.read_as[column]
    return table.title(column).removeprefix(ATTRIBUTE)


def _is_shared(reading: Reading, column: int) -> bool:
    if reading.table.fields[column] in _OF_ONE_CUT_SET:
        return False
    first: dict[tuple[str, ...], str] = {}
    for row, names in zip(reading.table.rows, reading.subjects, strict=True):
        if first.setdefault(tuple(names), row[column]) != row[column] and row[column]:
            return False
    return True
