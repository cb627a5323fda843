"""The XML of FaultTree+: a flat .NET DataSet with one element for each row."""

from __future__ import annotations

from apportion.sdk import Draft, Source, tidy
from apportion_adapters.formats.faulttree_plus.trees import Record, add_trees
from apportion_adapters.helpers.xml_files import parse, place_of


def read_xml(source: Source, draft: Draft) -> None:
    """Add the trees of one export."""
    root = parse(source)
    gates, events, inputs = (
        [
            Record({str(c.tag): tidy(c.text or "") for c in row}, place_of(source, row))
            for row in root.iterchildren(table)
        ]
        for table in ("Gates", "PrimaryEvents", "GateInputs")
    )
    add_trees(gates, events, inputs, root.tag == "XMLDataSet", source.place, draft)
