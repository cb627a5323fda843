"""The witness tree as Open-PSA, or as a table of gates."""

from __future__ import annotations

import re
from itertools import zip_longest

from lxml import etree
from lxml.builder import E

from apportion import Gate, Result
from apportion.sdk import Output, UnsupportedError, csv_bytes, shell_word
from apportion_adapters.helpers.versions import FORMAT_VERSION
from apportion_adapters.helpers.xml_files import Node
from apportion_adapters.outputs.witness.tree import Witness


def render(result: Result, output: Output) -> bytes:
    """A table if the file ends in .csv, else Open-PSA. Both say how to use them."""
    if not result.ranks:
        raise UnsupportedError(f"{output.path.name} is not written, since there is no allocation")
    witness, is_table = Witness(result), output.path.suffix.lower() == ".csv"
    run = "list its minimal cut sets in your fault tree tool"
    run = run if is_table else f"run: scram -l {witness.order} {shell_word(output.path.name)}"
    how = (
        f"to confirm the allocation with {output.path.name}, {run}. No top gate may have a cut set "
        f"of order {witness.order} or less. One that is found names the elements that fall short, "
        "but for those with no credit"
    )
    gaps = [f"the witness does not cover {gap}" for gap in witness.uncovered]
    output.warnings.extend([f"note: {how}", *gaps])
    notes = [f"apportion witness tree, format version {FORMAT_VERSION}", how, *gaps]
    notes += result.remarks
    return _table(witness, notes) if is_table else _open_psa(witness, notes)


def _table(witness: Witness, notes: list[str]) -> bytes:
    rows = [
        (
            name,
            f"{gate.k} of {len(gate.gates)}" if gate.kind == "atleast" else gate.kind.upper(),
            "; ".join([*gate.events, *gate.gates]),
            witness.labels[name],
        )
        for name, gate in reversed(witness.gates.items())
    ]
    notes[len(rows) - 1 :] = ["; ".join(notes[len(rows) - 1 :])]
    noted = [(*row, note or "") for row, note in zip_longest(rows, notes)]
    return csv_bytes([("Gate", "Type", "Inputs", "Description", "Note"), *noted])


def _open_psa(witness: Witness, notes: list[str]) -> bytes:
    def defined(tag: str, name: str, *content: Node) -> Node:
        node: Node = E(tag, E.label(_printable(witness.labels[name])), *content, name=name)
        return node

    gates = (defined("define-gate", name, _formula(gate)) for name, gate in witness.gates.items())
    events = (
        defined("define-basic-event", name, E.float(value="0.1"))
        for name in dict.fromkeys(name for gate in witness.gates.values() for name in gate.events)
    )
    houses = (
        E("define-house-event", E.constant(value=state), name=f"_{state}")
        for state in ("true", "false")
        if any(gate.kind == state for gate in witness.gates.values())
    )
    comments = (etree.Comment(f" {re.sub('-(?=-)', '- ', _printable(note))} ") for note in notes)
    root = E(
        "opsa-mef",
        *comments,
        E("define-fault-tree", *gates, name="Witness"),
        E("model-data", *events, *houses),
    )
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _formula(gate: Gate) -> Node:
    inputs: list[Node] = [E("basic-event", name=name) for name in gate.events]
    inputs += [E.gate(name=name) for name in gate.gates]
    inputs = inputs or [E("house-event", name=f"_{gate.kind}")]
    if len(inputs) == 1 and gate.kind != "not":
        return inputs[0]
    node: Node = E(gate.kind, *inputs, **{"min": str(gate.k)} if gate.kind == "atleast" else {})
    return node


def _printable(text: str) -> str:
    return "".join(own if own.isprintable() else " " for own in text).strip() or "?"
