"""Levels as attributes of Open-PSA basic events: reading them, and writing them back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from xml.sax.saxutils import quoteattr

from apportion.sdk import Assignment, Source, standards
from apportion_adapters.formats.open_psa.scopes import definitions
from apportion_adapters.helpers.xml_edit import Editor
from apportion_adapters.helpers.xml_files import Node, parse, place_of


def read_levels(source: Source) -> list[Assignment]:
    """The level on each basic event or common-cause group that has one."""
    by_label = {standard.label: standard for standard in reversed(standards())}
    found = []
    for definition in definitions(source, parse(source)):
        holder = _holder(definition.kind, definition.node)
        for node in () if holder is None else holder.iterfind("attributes/attribute"):
            label, _, member = node.get("name", "").partition("-")
            if label in by_label and member in ("", definition.node.get("name")):
                level = by_label[label].labelled(node.get("value", ""))
                found.append(Assignment(definition.name, level, place_of(source, node)))
    return found


def write_levels(
    source: Source, others: Sequence[Source], label: str, levels: Mapping[str, str], editor: Editor
) -> None:
    """Put a level on each event that the file defines, and define those that no file does."""
    wanted: dict[Node, dict[str, str]] = {}
    undefined = dict(levels)
    for other in others:
        for definition in definitions(other, parse(other)):
            undefined.pop(definition.name, None)
    for kind, name, _, _, node, _ in definitions(source, editor.root):
        undefined.pop(name, None)
        if (holder := _holder(kind, node)) is not None and name in levels:
            # The schema lets a group carry attributes, but not its members.
            key = label if kind == "basic-event" else f"{label}-{node.get('name')}"
            wanted.setdefault(holder, {})[key] = levels[name]
    for holder, attributes in wanted.items():
        _set(editor, holder, attributes)
    used = {node.get("name") for node in editor.root.iter("basic-event")}
    events = "".join(
        f"<define-basic-event name={quoteattr(name)}><attributes>{_attribute(label, level)}"
        "</attributes></define-basic-event>"
        for name, level in undefined.items()
        if name in used
    )
    if events:
        editor.insert(editor.root, len(editor.root), f"<model-data>{events}</model-data>")


def _holder(kind: str, node: Node) -> Node | None:
    if kind == "member":
        return next(node.iterancestors("define-CCF-group"))
    return node if kind == "basic-event" else None


def _attribute(name: str, level: str) -> str:
    return f"<attribute name={quoteattr(name)} value={quoteattr(level)}/>"


def _set(editor: Editor, holder: Node, attributes: dict[str, str]) -> None:
    block = holder.find("attributes")
    present = set()
    for node in () if block is None else block:
        if (name := node.get("name", "")) in attributes:
            present.add(name)
            if node.get("value") != attributes[name]:
                editor.replace(node, _attribute(name, attributes[name]))
    new = "".join(
        _attribute(name, level) for name, level in attributes.items() if name not in present
    )
    if block is None:
        editor.insert(
            holder, int(holder.find("label") is not None), f"<attributes>{new}</attributes>"
        )
    elif new:
        editor.insert(block, len(block), new)
