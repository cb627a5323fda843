"""The XML of FaultTree+: a flat .NET DataSet with one element for each row."""

from __future__ import annotations

from apportion.sdk import Draft, Question, Source, some, tidy
from apportion_adapters.formats.faulttree_plus.trees import Record, add_trees
from apportion_adapters.helpers.xml_files import Node, parse, place_of

_TABLES = ("Gates", "PrimaryEvents", "GateInputs")


def read_xml(source: Source, draft: Draft) -> None:
    """Add the trees of one export."""
    root = parse(source)
    gates, events, inputs = (
        [
            Record({str(c.tag): tidy(c.text or "") for c in row}, place_of(source, row))
            for row in root.iterchildren(table)
        ]
        for table in _TABLES
    )
    add_trees(gates, events, inputs, root.tag == "XMLDataSet", source.place, draft)
    _ask_about_other_tables(source, root, {row.get("id") for row in (*gates, *events)}, draft)


def _ask_about_other_tables(source: Source, root: Node, ids: set[str], draft: Draft) -> None:
    """Ask about the tables that are not read and refer to gates or events, as a group's would."""
    references: set[str] = set()
    first_rows: dict[str, Node] = {}
    for row in root.iterchildren("*"):
        if row.tag in _TABLES:
            continue
        for cell in row.iterchildren("*"):
            # A failure model often has the ID of its event, which refers to nothing.
            if cell.tag not in ("Id", "Description") and tidy(cell.text or "") in ids:
                references.add(f"{row.tag} {cell.tag} {tidy(cell.text or '')}")
                first_rows.setdefault(str(row.tag), row)
    if references:
        question = Question.open(
            "table",
            sorted(references),
            f"the table {some(list(first_rows))} names gates or events, but is not read. Does it "
            "hold common causes or logic? If so, state that in a table of your own",
            place_of(source, next(iter(first_rows.values()))),
            as_it_is="It bears on no level",
        )
        draft.ask(question)
