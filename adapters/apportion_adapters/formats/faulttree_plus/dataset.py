"""The XML of FaultTree+: a flat .NET DataSet with one element for each row."""

from __future__ import annotations

from apportion.sdk import Draft, Source, tidy
from apportion_adapters.formats.faulttree_plus.records import Export, Record
from apportion_adapters.formats.faulttree_plus.trees import add_trees
from apportion_adapters.formats.faulttree_plus.unread import unread_table
from apportion_adapters.helpers.unread import ask_about_unread
from apportion_adapters.helpers.unread_xml import attributes_in, values_in
from apportion_adapters.helpers.xml_files import Node, parse, place_of


def read_xml(source: Source, draft: Draft) -> None:
    """Add the trees of one export."""
    root = parse(source)
    tables: dict[str, list[Record]] = {}
    for row in root.iterchildren("*"):
        if row.tag != "schema":
            tables.setdefault(str(row.tag), []).append(Record(_cells(row), place_of(source, row)))
    export = Export(
        gates=tables.pop("Gates", []),
        events=tables.pop("PrimaryEvents", []),
        inputs=tables.pop("GateInputs", []),
        failure_models=tables.get("FailureModels", []),
        is_numbered=root.tag == "XMLDataSet",
        place=source.place,
    )
    unread = add_trees(export, draft)
    for table, rows in tables.items():
        unread += unread_table(table, rows, export)
    ask_about_unread(unread, draft)


def _cells(row: Node) -> dict[str, str]:
    """Return the columns of a row. .NET can also write one as an attribute, or as bare text."""
    columns = [*attributes_in(row).items(), ("text", tidy(row.text or ""))]
    for cell in row:
        columns.append((str(cell.tag), tidy(cell.text or "")))
        if len(cell) or attributes_in(cell):
            columns.append((f"{cell.tag} (inside)", values_in(cell)))
    cells: dict[str, str] = {}
    for title, text in columns:
        if title not in cells:
            cells[title] = text
        elif text != cells[title]:
            cells[f"{title} (again, as column {len(cells) + 1})"] = text
    return cells
